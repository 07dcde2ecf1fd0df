//! Turns each page into a doctest, and supplies what the reader should not see: paths, `mod` lines and an empty `main`.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

/// The folder of each contract that the pages name by its file alone.
const CONTRACTS: [(&str, &str); 7] = [
    ("library.wsdl", "../../examples/macro"),
    ("library.xsd", "../../examples/macro"),
    ("bank.wsdl", "../../examples/session"),
    ("fleet.wsdl", "../contracts/calls"),
    ("office.wsdl", "../contracts/binding"),
    ("archive.wsdl", "../contracts/interop"),
    ("gallery.wsdl", "../contracts/interop"),
];

fn complete(example: &str) -> String {
    let mut code = example.to_owned();
    for module in ["library", "bank"] {
        if code.contains(&format!("{module}::")) && !code.contains(&format!("mod {module} ")) {
            code += &format!("mod {module} {{ wsdl_macros::include_wsdl!(\"{module}.wsdl\"); }}\n");
        }
    }
    if !code.contains("fn main(") {
        code += "fn main() {}\n";
    }
    CONTRACTS
        .iter()
        .fold(code, |code, (file, folder)| code.replace(&format!("\"{file}\""), &format!("\"{folder}/{file}\"")))
}

fn with_complete_examples(page: &str) -> String {
    let blocks =
        page.split("```").enumerate().map(|(index, block)| match index % 2 == 1 && block.starts_with("rust") {
            true => complete(block),
            false => block.to_owned(),
        });
    blocks.collect::<Vec<_>>().join("```")
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../../README.md\ncargo::rerun-if-changed=../../docs");
    let (out, mut modules) = (PathBuf::from(std::env::var("OUT_DIR")?), String::new());
    let pages = fs::read_dir("../../docs")?.map(|entry| entry.map(|entry| entry.path()));
    for path in pages.chain([Ok("../../README.md".into())]) {
        let path = path?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().replace('-', "_");
        let copy = out.join(&name).with_extension("md");
        fs::write(&copy, with_complete_examples(&fs::read_to_string(&path)?))?;
        modules += &format!("#[doc = include_str!({copy:?})]\nmod {name} {{}}\n");
    }
    Ok(fs::write(out.join("pages.rs"), modules)?)
}
