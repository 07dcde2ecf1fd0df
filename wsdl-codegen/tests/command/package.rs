//! Writing a contract as a crate.

use std::path::Path;
use std::process::Command;

use crate::support::{Folder, schema};

const WRITE: [&str; 4] = ["shop.wsdl", "extra.xsd", "--crate", "shop-api"];

fn shop() -> Folder {
    let folder = Folder::with_shop(&[]);
    folder.write("extra.xsd", schema("urn:extra", r#"<xs:complexType name="Paper"/>"#));
    folder
}

fn with<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&WRITE, more].concat()
}

#[test]
fn the_crate_builds_whatever_its_modules_are_called() {
    let (folder, workspace) = (shop(), Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap());
    let runtime = workspace.to_str().unwrap();
    for (flag, module, files) in [
        ("urn:shop=store", "store", "extra.rs lib.rs store store.rs"),
        ("urn:shop=lib", "lib", "extra.rs lib lib.rs"),
        ("urn:shop=main", "main", "extra.rs lib.rs main"),
        ("urn:shop=type", "r#type", "extra.rs lib.rs type type.rs"),
    ] {
        folder.run(&with(&["--module", flag, "--runtime", runtime])).succeeds();
        assert_eq!(folder.names_in("shop-api/src"), Vec::from_iter(files.split(' ')));
        let uses =
            format!("fn main() {{ let _: Option<(shop_api::{module}::shop::Client<()>, shop_api::extra::Paper)>; }}");
        folder.write("shop-api/examples/uses.rs", uses);
        folder.write("shop-api/Cargo.lock", std::fs::read(workspace.join("Cargo.lock")).unwrap());
        let output = Command::new(env!("CARGO"))
            .args(["check", "--quiet", "--all-targets", "--target-dir"])
            .arg(workspace.join("target/consumers/target"))
            .current_dir(folder.join("shop-api"))
            .output()
            .unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn only_what_differs_is_written_and_check_tells() {
    let folder = shop();
    folder.run(&with(&["--check"])).fails_with("does not exist");
    folder.run(&WRITE).succeeds();
    folder.run(&with(&["--check"])).succeeds();
    let (root, extra) = (folder.watch("shop-api/src/lib.rs"), folder.watch("shop-api/src/extra.rs"));
    folder.write(
        "extra.xsd",
        schema("urn:extra", r#"<xs:complexType name="Paper"><xs:attribute name="a"/></xs:complexType>"#),
    );
    folder.run(&with(&["--check"])).fails_with("is out of date");
    assert!(!extra());
    folder.run(&WRITE).succeeds();
    assert!(extra() && !root());
    folder.write("shop-api/src/gone.rs", folder.read("shop-api/src/extra.rs"));
    folder.run(&with(&["--check"])).fails_with("is out of date");
}

#[test]
fn the_files_of_the_user_stay() {
    let folder = shop();
    folder.run(&with(&["--serde"])).succeeds();
    let manifest = folder.read("shop-api/Cargo.toml");
    assert!(manifest.contains(r#"name = "shop-api""#) && manifest.contains(r#"features = ["serde"]"#), "{manifest}");
    for file in ["Cargo.toml", "src/notes.rs"] {
        folder.write(&format!("shop-api/{file}"), "// mine");
        folder.run(&WRITE).succeeds();
        assert_eq!(folder.read(&format!("shop-api/{file}")), "// mine");
    }
    folder.write("own/src/lib.rs", "// mine");
    folder.run(&["shop.wsdl", "--crate", "own"]).fails_with("was not generated");
    assert_eq!((folder.names_in("own"), folder.names_in("own/src")), (vec!["src".into()], vec!["lib.rs".into()]));
}

#[test]
fn a_folder_that_cannot_name_a_crate_is_refused() {
    let folder = shop();
    folder.run(&["shop.wsdl", "--crate", "my shop"]).fails_with("cannot name one");
    assert_eq!(folder.names_in("."), ["extra.xsd", "shop.wsdl"]);
}

#[test]
fn the_runtime_comes_from_a_path_or_a_git_url_and_the_default_is_said() {
    let folder = shop();
    folder.write("tools/runtime/Cargo.toml", "[package]\nname = \"wsdl-runtime\"\n");
    for (name, runtime, expected) in [
        ("checkout", "tools", r#"{ path = "../tools/runtime" }"#),
        ("deep/er", "./tools/runtime", r#"{ path = "../../tools/runtime" }"#),
        ("cloned", "https://git.example/soap.git", r#"{ git = "https://git.example/soap.git" }"#),
    ] {
        let run = folder.run(&["shop.wsdl", "--crate", name, "--runtime", runtime]).succeeds();
        assert!(folder.read(&format!("{name}/Cargo.toml")).contains(expected) && run.err.is_empty(), "{name}");
    }
    let misused = folder.run(&with(&["--runtime", "shop.wsdl"]));
    assert!(misused.code == 2 && misused.err.contains("expected the folder of wsdl-runtime"), "{}", misused.err);
    assert!(folder.run(&WRITE).succeeds().err.contains("`--runtime PATH`"));
    assert_eq!(folder.run(&WRITE).succeeds().err, "");
    assert!(folder.run(&with(&["--runtime", "tools"])).succeeds().err.contains("`--runtime` has no effect"));
}
