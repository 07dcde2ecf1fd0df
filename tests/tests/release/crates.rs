//! The crate that the second release wrote builds by its own manifest, and today's takes the same program.

use std::path::Path;

use wsdl_codegen::Config;
use wsdl_tests::{Consumer, workspace};

const DEPENDENCIES: &str = r#"stored = { package = "gallery", path = "WORKSPACE/tests/released/v2/gallery" }
today = { path = "WORKSPACE/target/consumers/today" }
wsdl-runtime = "*"
[patch.crates-io]
wsdl-runtime = { path = "WORKSPACE/runtime" }"#;

/// Uses an item of each module, from the crate that `GALLERY` stands for.
const STATEMENTS: &str = r#"{
    let notes: GALLERY::basic::SwaRef = "cid:notes".into();
    let xml = wsdl_runtime::Element::from(GALLERY::pictures::Frame::new(notes)).to_xml().unwrap();
    let read = GALLERY::SCHEMA.decode(xml.as_bytes()).unwrap();
    let client = GALLERY::studio::workshop::Client::new(wsdl_runtime::call::Endpoint::new("http://127.0.0.1/"));
    let request = client.scan(&GALLERY::studio::ScanInput::new(7, vec![1], "a")).request().unwrap();
    let media_type = request.header("Content-Type").unwrap().split(';').next().unwrap();
    println!("{} {media_type}", read.downcast_ref::<GALLERY::pictures::Frame>().unwrap().notes);
}"#;

/// With the options that the release was given.
pub fn write_todays_gallery(folder: &Path) {
    let config = Config::new().embed_contract(true).module("urn:gallery", "studio");
    let contract = workspace().join("tests/released/v2/contracts/gallery.wsdl");
    wsdl_codegen::__private::package(&config, &[contract], folder, None).unwrap().write().unwrap();
}

#[test]
fn a_program_depends_on_the_stored_crate_and_on_todays() {
    let today = workspace().join("target/consumers/today");
    // A manifest that is there would not be written again.
    let _ = std::fs::remove_file(today.join("Cargo.toml"));
    write_todays_gallery(&today);

    let consumer = Consumer::new("released-crate", "2024", DEPENDENCIES);
    let body = ["stored", "today"].map(|name| STATEMENTS.replace("GALLERY", name)).concat();
    consumer.write("src/main.rs", &format!("fn main() {{ {body} }}"));
    let printed = String::from_utf8(consumer.succeed(&["run", "--quiet"]).stdout).unwrap();
    assert_eq!(printed, "cid:notes multipart/related\n".repeat(2));
}
