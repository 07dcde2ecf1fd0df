//! No public item of a release disappears or changes.

use std::collections::BTreeSet;
use std::process::Command;

use wsdl_tests::workspace;

/// Marks the lines that promise nothing: the absence of an impl, unstable traits, and the runtime's hidden ones.
const NO_PROMISE: [&str; 8] = [
    " !",
    "Freeze for",
    "UnsafeUnpin for",
    "StructuralPartialEq for",
    "Value for",
    "Blank for",
    "::reflect",
    "::blank(",
];

/// One line for each public item of a crate, with its signature.
fn public_items(package: &str) -> BTreeSet<String> {
    let target = workspace().join("target");
    let output = Command::new(env!("CARGO"))
        .args(["rustdoc", "--lib", "--all-features", "--package", package, "--target-dir"])
        .arg(&target)
        .args(["--", "-Zunstable-options", "--output-format=json"])
        // rustdoc's JSON is not stable yet. Naming the crate keeps unstable features from its dependencies.
        .env("RUSTC_BOOTSTRAP", package.replace('-', "_"))
        .current_dir(workspace())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let json = target.join("doc").join(package.replace('-', "_")).with_extension("json");
    let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build().unwrap();
    let lines: Vec<_> = api.items().map(ToString::to_string).collect();
    let modules: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("pub mod ")).collect();
    let lines = lines.iter().map(|line| without_private_modules(line, &modules));
    lines.filter(|line| !NO_PROMISE.iter().any(|mark| line.contains(mark))).collect()
}

/// Shortens `core::iter::traits::Iterator` to `core::Iterator`, since an item may move between modules that no
/// program names.
fn without_private_modules(line: &str, public: &[&str]) -> String {
    let shorten = |word: &str| {
        let Some(item) = word.find(char::is_uppercase).filter(|&item| word[..item].ends_with("::")) else {
            return word.to_owned();
        };
        let module = &word[..item - 2];
        let kept = if public.contains(&module) { module } else { module.split("::").next().unwrap() };
        format!("{kept}::{}", &word[item..])
    };
    line.split_inclusive(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | ':')).map(shorten).collect()
}

#[test]
#[ignore = "needs a rustdoc whose JSON the crate public-api reads"]
fn the_released_api_is_still_there() {
    for package in ["wsdl-codegen", "wsdl-macros", "wsdl-runtime"] {
        let (path, today) = (workspace().join(format!("tests/released/api/{package}.txt")), public_items(package));
        let released = std::fs::read_to_string(&path).unwrap();
        let lost: Vec<_> = released.lines().filter(|&line| !today.contains(line)).collect();
        assert!(lost.is_empty(), "{package} has lost or changed:\n{}", lost.join("\n"));
        if std::env::var_os("RECORD_API").is_some() {
            std::fs::write(path, today.iter().map(|line| format!("{line}\n")).collect::<String>()).unwrap();
        }
    }
}
