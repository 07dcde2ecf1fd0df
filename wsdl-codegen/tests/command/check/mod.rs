//! `check`: for each rule, what breaks it and the nearest thing that does not.

mod base_faults;
mod command;
mod description;
mod envelope;

use std::path::Path;

use wsdl_codegen::{Config, Diagnostic, Severity};

use crate::support::{Edits, Folder, description, edited, schema};

/// A rule, edits that break only it, text on the line that is reported, and edits that break nothing.
type Case = (&'static str, Edits<'static>, &'static str, Edits<'static>);

const WARNINGS: [&str; 12] =
    ["R1004", "R1031", "R1033", "R2026", "R2027", "R2112", "R2209", "R2711", "R2740", "R4005", "BF6", "SCOPE"];

fn findings(config: &Config, path: &Path) -> Vec<Diagnostic> {
    config.check([path]).unwrap_or_else(|error| error.diagnostics().to_vec())
}

fn listed(findings: &[Diagnostic]) -> String {
    findings.iter().map(|finding| format!("{finding}\n")).collect()
}

/// Files for the cases to import.
fn surroundings() -> Folder {
    let folder = Folder::new();
    let paper = schema("urn:extra", r#"<xs:element name="Paper" type="xs:int"/>"#);
    let message = r#"<message name="Empty"/>"#;
    folder.write("extra.xsd", &paper);
    folder.write("latin.xsd", format!(r#"<?xml version="1.0" encoding="ISO-8859-1"?>{paper}"#));
    folder.write("wide.xsd", format!("\u{FEFF}{paper}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.write("newer.xsd", format!(r#"<?xml version="1.1"?>{paper}"#));
    folder.write("marked.xsd", format!("\u{FEFF}<?xml version='1.0'?>{paper}"));
    folder
        .write("middle.xsd", schema("urn:middle", r#"<xs:import namespace="urn:extra" schemaLocation="extra.xsd"/>"#));
    folder.write("extra.wsdl", description("urn:extra", message));
    folder.write("typed.wsdl", description("urn:typed", &format!("<types>{paper}</types>")));
    folder.write("relative.wsdl", description("extra", message));
    folder.write("middle.wsdl", description("urn:middle", r#"<import namespace="urn:extra" location="extra.wsdl"/>"#));
    folder.write("second.wsdl", r#"<description xmlns="http://www.w3.org/ns/wsdl" targetNamespace="urn:extra"/>"#);
    folder.write("notes.xml", "<notes/>");
    folder
}

fn run_cases(base: &str, cases: &[Case]) {
    let (folder, mut failures) = (surroundings(), Vec::new());
    let check = |config: &Config, edits: Edits<'_>| findings(config, &folder.write("input.xml", edited(base, edits)));
    for &(rule, breaking, line, harmless) in cases {
        let found = check(&Config::new(), breaking);
        let severity = if WARNINGS.contains(&rule) { Severity::Warning } else { Severity::Error };
        let is_right = matches!(found.as_slice(), [only] if only.rule() == Some(rule)
            && only.severity() == severity
            && only.advice().is_some()
            && only.location().is_some_and(|location| location.source_line().contains(line)));
        if !is_right {
            failures.push(format!("expected one {rule} at `{line}` after {breaking:?}, found:\n{}", listed(&found)));
        }
        let allowed = check(&Config::new().allow(rule), breaking);
        if allowed.iter().any(|finding| finding.rule().is_some() || finding.severity() == Severity::Warning) {
            failures.push(format!("{rule} is allowed, yet found:\n{}", listed(&allowed)));
        }
        let found = check(&Config::new(), harmless);
        if !found.is_empty() {
            failures.push(format!("expected nothing for {rule} after {harmless:?}, found:\n{}", listed(&found)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The manual's rules, each with the word that says how it is handled.
pub fn documented_rules() -> Vec<(String, String)> {
    let manual = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/check.md")).unwrap();
    let (mut rules, mut section) = (Vec::new(), "");
    for line in manual.lines() {
        section = line.strip_prefix("## ").unwrap_or(section);
        let ids = line.strip_prefix("| ").and_then(|row| row.split(" |").next()).unwrap_or_default().split(", ");
        let is_id =
            |id: &&str| id.starts_with(['R', 'B']) && id.ends_with(|c: char| c.is_ascii_digit()) && id.len() <= 5;
        rules.extend(ids.filter(is_id).map(|id| (id.to_owned(), section.split(' ').next().unwrap().to_owned())));
    }
    rules
}

#[test]
fn the_manual_lists_as_checked_exactly_the_rules_that_have_cases() {
    let cases = description::CASES.into_iter().flatten().chain(envelope::CASES).chain(base_faults::CASES);
    // R1034 is reported as R4005, which says the same.
    let mut tested: Vec<_> = cases.map(|case| case.0).filter(|rule| *rule != "SCOPE").chain(["R1034"]).collect();
    tested.sort();
    tested.dedup();
    let documented = documented_rules();
    let mut checked: Vec<_> = documented.iter().filter(|(_, how)| how == "Checked").map(|(rule, _)| rule).collect();
    checked.sort();
    assert_eq!(checked, tested);
}
