//! No public item of a release disappears or changes, and none is added without being recorded.

use std::collections::BTreeSet;
use std::process::Command;

use wsdl_tests::workspace;

const RECORD: &str = "RECORD_API=1 cargo test -p wsdl-tests --test release -- --ignored api";

/// Marks the lines that promise nothing: the absence of an impl, unstable traits, and the runtime's hidden ones.
const NO_PROMISE: [&str; 9] = [
    " !",
    "Freeze for",
    "UnsafeUnpin for",
    "StructuralPartialEq for",
    "Value for",
    "Blank for",
    "::reflect",
    "::blank(",
    "wsdl_runtime::Received",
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

/// Why the listing of a package cannot stand, if it cannot. Recording accepts additions, and never a loss.
fn objection(listing: &str, today: &BTreeSet<String>, is_recording: bool) -> Option<String> {
    let recorded: BTreeSet<_> = listing.lines().map(str::to_owned).collect();
    let (lost, added) = (listing_of(recorded.difference(today)), listing_of(today.difference(&recorded)));
    if !lost.is_empty() {
        Some(format!("has lost or changed:\n{lost}"))
    } else if !added.is_empty() && !is_recording {
        Some(format!("has gained:\n{added}If these are meant to be public for good, record them with\n{RECORD}\n"))
    } else {
        None
    }
}

fn listing_of<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    lines.into_iter().map(|line| format!("{line}\n")).collect()
}

#[test]
#[ignore = "needs a rustdoc whose JSON the crate public-api reads"]
fn the_api_is_the_recorded_one() {
    let is_recording = std::env::var_os("RECORD_API").is_some();
    let mut objections = Vec::new();
    for package in ["wsdl-codegen", "wsdl-macros", "wsdl-runtime", "wsdl-security"] {
        let (path, today) = (workspace().join(format!("tests/released/api/{package}.txt")), public_items(package));
        match objection(&std::fs::read_to_string(&path).unwrap(), &today, is_recording) {
            Some(objection) => objections.push(format!("{package} {objection}")),
            None if is_recording => std::fs::write(path, listing_of(&today)).unwrap(),
            None => {}
        }
    }
    assert!(objections.is_empty(), "{}", objections.join("\n"));
}

#[test]
fn recording_accepts_an_addition_but_not_a_loss() {
    let today = BTreeSet::from(["pub fn kept()".to_owned(), "pub fn new()".to_owned()]);
    assert_eq!(objection("pub fn kept()\npub fn new()\n", &today, false), None);

    let unrecorded = objection("pub fn kept()\n", &today, false).unwrap();
    assert!(unrecorded.starts_with("has gained:\npub fn new()\n") && unrecorded.contains(RECORD), "{unrecorded}");
    assert_eq!(objection("pub fn kept()\n", &today, true), None);

    for is_recording in [false, true] {
        let lost = objection("pub fn kept()\npub fn old()\n", &today, is_recording);
        assert_eq!(lost.as_deref(), Some("has lost or changed:\npub fn old()\n"));
    }
}

/// The releases define `call` for a `BlockingClient` alone. The listing has its generic form, so this pins the released one.
#[allow(dead_code, reason = "compiling is the check")]
mod call_keeps_its_released_signature {
    use wsdl_runtime::call::{BlockingClient, Call, CallError, Output};
    use wsdl_runtime::soap::OperationFault;

    type Released<'a, O, F> = fn(Call<'a, BlockingClient, O, F>) -> Result<O, CallError<F>>;
    fn by_path<'a, O: Output, F: OperationFault>() -> Released<'a, O, F> {
        Call::call
    }
}
