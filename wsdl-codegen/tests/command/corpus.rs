//! `check` and `faults` on the real contracts in the folder that `WSDL_SHARED` names.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Run, command_in};

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn shared(path: &str) -> PathBuf {
    workspace().join(std::env::var_os("WSDL_SHARED").expect("WSDL_SHARED is set")).join(path)
}

fn run(arguments: &[&str]) -> Run {
    Run::of(command_in(&shared("corpus"), &[arguments, &["--catalog", "catalog.xml"]].concat()))
}

/// The name and entry file of each contract.
fn contracts() -> Vec<(String, String)> {
    let index = fs::read_to_string(shared("corpus/contracts.tsv")).unwrap();
    let rows = index.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    rows.map(|cells| (cells[0].to_owned(), cells[1].to_owned())).collect()
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_findings_are_those_in_the_manual() {
    let manual = fs::read_to_string(workspace().join("docs/testing.md")).unwrap();
    assert_eq!(contracts().len(), 26);
    for (name, entry) in contracts() {
        let (report, mut counts) = (run(&["check", &entry, "--format", "json"]).json(), BTreeMap::new());
        for finding in report["findings"].as_array().unwrap() {
            *counts.entry(finding["rule"].as_str().unwrap_or("compiler")).or_insert(0) += 1;
        }
        let counts: Vec<_> = counts.iter().map(|(rule, count)| format!("{rule}: {count} ")).collect();
        let row = format!(
            "| {name} | {} | {} | {}|",
            report["errors"],
            report["warnings"],
            counts.join(", ").replace(" ,", ",")
        );
        assert!(manual.contains(&row), "docs/testing.md lacks the row\n{row}");
    }
    assert_eq!(run(&["check", "../bench/storage.wsdl"]).succeeds().out, "0 errors, 0 warnings\n");
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_manual_lists_every_rule_of_the_profile_once() {
    let files = ["specs/ws-i-basic-profile-1.1.txt", "specs/ws-i-basic-profile-1.1-rest.tsv"];
    let text = files.map(|file| fs::read_to_string(shared(file)).unwrap()).join("\n");
    let starts = text.lines().filter_map(|line| line.split_whitespace().next());
    // The Profile explains its notation with R9999.
    let is_rule =
        |word: &&str| word.strip_prefix('R').is_some_and(|digits| digits.parse::<u16>().is_ok_and(|n| n != 9999));
    let rules: BTreeSet<_> = starts.filter(is_rule).collect();
    let mut documented: Vec<_> = crate::check::documented_rules().into_iter().map(|(rule, _)| rule).collect();
    documented.retain(|rule| rule.starts_with('R'));
    documented.sort();
    assert_eq!(documented, Vec::from_iter(rules));
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn every_contract_has_a_fault_tree_and_the_largest_stays_readable() {
    for (name, entry) in contracts() {
        let text = run(&["faults", &entry]).succeeds().out;
        if name == "vim25" {
            let tree = run(&["faults", &entry, "--format", "json"]).json();
            let types = tree["types"].as_array().unwrap().iter().filter(|ty| ty["fault"] == true).count();
            assert_eq!(types, 473);
            assert!(text.lines().count() <= 3 * types && text.lines().all(|line| line.chars().count() <= 110));
        }
    }
}
