//! Our limits on the versions of other crates bind only the users who need them.

use wsdl_tests::Consumer;

fn resolve(name: &str, features: &[&str], own: &str) -> Result<(), String> {
    let dependencies = format!("wsdl-runtime = {{ path = \"WORKSPACE/runtime\", features = {features:?} }}\n{own}");
    let consumer = Consumer::new(name, "2024", &dependencies);
    let output = consumer.write("src/lib.rs", "").cargo(&["generate-lockfile"]).output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
}

#[test]
#[ignore = "needs the registry"]
fn serde_resolves_beside_an_old_or_a_new_inventory() {
    for version in ["=0.3.20", "0.3.26"] {
        assert_eq!(resolve("beside-inventory", &["serde"], &format!("inventory = {version:?}")), Ok(()));
    }
}

#[test]
#[ignore = "needs the registry"]
fn only_the_blocking_client_limits_the_version_of_ureq() {
    let other_ureq = r#"ureq = "~3.1""#;
    assert_eq!(resolve("beside-ureq", &["client", "tls", "delivery"], other_ureq), Ok(()));
    let conflict = resolve("beside-ureq", &["blocking"], other_ureq).unwrap_err();
    assert!(conflict.contains("wsdl-ureq"), "{conflict}");
}
