//! A crate outside the checkout builds from the packages, and from a git URL.

use std::fs;
use std::path::Path;
use std::process::Command;

use wsdl_tests::{Folder, workspace};

const CRATES: [&str; 5] = ["wsdl-codegen", "wsdl-macros", "wsdl-runtime", "wsdl-security", "wsdl-ureq"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

fn run(program: impl AsRef<Path>, arguments: &[&str], directory: &Path) -> String {
    let mut command = Command::new(program.as_ref());
    let output = command
        .args(arguments)
        .current_dir(directory)
        .env("CARGO_TARGET_DIR", workspace().join("target/outside"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Uses all three ways in. `source` gives a crate's dependency line, and `install` is for `cargo install`.
fn consume(source: &str, patches: &str, install: &[&str]) {
    let example = |path: &str| fs::read_to_string(workspace().join("examples").join(path)).unwrap();
    let manifest = format!(
        "[package]\nname = \"outside\"\nversion = \"0.0.0\"\nedition = \"2021\"\n[profile.dev]\ndebug = false\n\
         [dependencies]\nwsdl-runtime = {{ {source} }}\nwsdl-macros = {{ {source} }}\n\
         [build-dependencies]\nwsdl-codegen = {{ {source}, default-features = false }}\n{patches}"
    );
    let folder = Folder::with(&[("Cargo.toml", &manifest), ("src/bin/raise.rs", &example("macro/src/main.rs"))]);
    for name in ["build.rs", "src/main.rs", "library.wsdl", "library.xsd", "refusal.xml"] {
        folder.write(name, example(&format!("build-script/{name}")));
    }
    let (cargo, app, root) = (env!("CARGO"), folder.path(), folder.join("installed"));
    assert_eq!(run(cargo, &["run", "--bin", "outside"], app), "m-17 already has 5 books\n");
    assert!(run(cargo, &["run", "--bin", "raise"], app).contains("LoanLimitFaultType"));
    run(cargo, &[&["install", "--debug", "--root", root.to_str().unwrap()], install].concat(), app);
    assert!(run(root.join("bin/wsdl-codegen"), &["library.wsdl"], app).contains("pub enum BorrowFault"));
}

#[test]
#[ignore = "needs the registry, tar and minutes of building"]
fn the_packages_build_outside_the_checkout() {
    // Verifying would build each package once more, which the consumer below does anyway.
    run(env!("CARGO"), &["package", "--workspace", "--allow-dirty", "--no-verify"], workspace());
    let unpacked = Folder::with(&[]);
    let path = |name: &str| unpacked.join(&format!("{name}-{VERSION}")).to_string_lossy().into_owned();
    for name in CRATES {
        let package = workspace().join(format!("target/outside/package/{name}-{VERSION}.crate"));
        run("tar", &["xzf", package.to_str().unwrap()], unpacked.path());
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            let text = fs::read_to_string(Path::new(&path(name)).join(file));
            let text = text.unwrap_or_else(|error| panic!("{name} lacks {file}: {error}"));
            assert!(text.len() > 500, "{name} has only this in {file}: {text}");
        }
    }
    let patches = CRATES.map(|name| format!("patch.crates-io.{name}.path = {:?}", path(name)));
    let table = format!("[patch.crates-io]\n{}", patches.join("\n").replace("patch.crates-io.", ""));
    let install =
        ["--path", &path(CRATES[0]), "--config", &patches[2], "--config", &patches[3], "--config", &patches[4]];
    consume(&format!("version = \"{VERSION}\""), &table, &install);
}

#[test]
#[ignore = "needs the registry, git and minutes of building"]
fn the_last_commit_builds_from_a_git_url() {
    let url = format!("file://{}", workspace().display());
    consume(&format!("git = {url:?}"), "", &["--git", &url, "wsdl-codegen"]);
}

/// Each example has its own files, so that it can be packaged or copied away.
#[test]
fn the_examples_copies_of_a_file_agree() {
    let read = |example: &str, name: &str| fs::read(workspace().join("examples").join(example).join(name)).unwrap();
    for (original, copy, names) in [
        ("macro", "build-script", &["library.wsdl", "library.xsd"][..]),
        ("build-script", "checked-in", &["refusal.xml"]),
        ("server", "client", &["storage.wsdl", "storage.xsd", "storage-base-faults.xsd"]),
    ] {
        names.iter().for_each(|name| {
            assert!(read(original, name) == read(copy, name), "{copy}/{name} differs from {original}'s")
        });
    }
}
