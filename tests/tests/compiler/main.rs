//! The compiler as a library, a build script and a macro.

mod builds;
mod diagnostics;
mod files;
mod flaws;
mod imports;
mod large;
mod literals;
mod options;
mod policies;
mod snapshots;

use wsdl_codegen::{Config, Error, Generated};
use wsdl_tests::Folder;

/// A schema for `namespace`, which the prefix `t` is bound to. `a` and `b` are `urn:a` and `urn:b`.
fn schema(namespace: &str, content: &str) -> String {
    let target = if namespace.is_empty() {
        String::new()
    } else {
        format!(r#"targetNamespace="{namespace}" xmlns:t="{namespace}""#)
    };
    format!(
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:a="urn:a" xmlns:b="urn:b" {target}>{content}</xs:schema>"#
    )
}

fn wsdl(content: &str) -> String {
    format!(
        r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:a="urn:a" targetNamespace="urn:a">{content}</definitions>"#
    )
}

/// A WSDL whose port type `Shop` has the operations `Ping` and `Old`, with each of `changes` made in its text.
fn shop(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(include_str!("../../contracts/compiler/shop.wsdl").to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}`");
        text.replacen(old, new, 1)
    })
}

fn warnings(generated: &Generated) -> Vec<&str> {
    generated.warnings().iter().map(|warning| warning.message()).collect()
}

/// A complex type with one element, `field`.
fn holder(name: &str, ty: &str) -> String {
    format!(
        r#"<xs:complexType name="{name}"><xs:sequence><xs:element name="field" type="{ty}" minOccurs="0"/></xs:sequence></xs:complexType>"#
    )
}

/// Compiles the first of the files.
fn generate_with(config: &Config, files: &[(&str, &str)]) -> Result<Generated, Error> {
    config.generate([Folder::with(files).join(files[0].0)])
}

fn generate(files: &[(&str, &str)]) -> Generated {
    generate_with(&Config::new(), files).unwrap()
}

fn failure(files: &[(&str, &str)]) -> Error {
    generate_with(&Config::new(), files).expect_err("the contract is wrong")
}

#[track_caller]
fn assert_has(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}
