//! Generates code for outside schemas, compiles it with warnings denied, and round-trips their documents.
//!
//! The material is in the folder that `WSDL_SHARED` names.

mod agreement;
mod canonical;
mod driver;
mod generated;
mod infoset;
mod options;
mod samples;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use driver::{Case, Outcome, Root, Validity};
use infoset::Children;
use wsdl_codegen::Config;
use wsdl_tests::{Consumer, rows, shared};

fn text_of(path: &Path) -> String {
    let bytes = std::fs::read(path).unwrap();
    wsdl_runtime::__private::xml::decode_text(&bytes, None).unwrap().text.into_owned()
}

fn conclude(suite: &str, results: Vec<(String, Result<(), String>)>) {
    let failures: Vec<_> =
        results.iter().filter_map(|(name, result)| Some(format!("{name}: {}", result.as_ref().err()?))).collect();
    println!("{suite}: {} of {} pass", results.len() - failures.len(), results.len());
    assert!(!results.is_empty() && failures.is_empty(), "{}", failures.join("\n"));
}

/// A sample of the W3C's test suite.
struct Sample {
    rows: Vec<HashMap<String, String>>,
    schemas: Vec<PathBuf>,
    cases: Vec<Case>,
}

fn sample(name: &str, validity: Validity) -> Sample {
    let folder = shared(name);
    let rows = rows(&folder.join("cases.tsv"));
    let schemas: Vec<PathBuf> =
        rows.iter().map(|row| folder.join(&row["schema"])).collect::<BTreeSet<_>>().into_iter().collect();
    let case = |row: &HashMap<String, String>| Case {
        contract: schemas.binary_search(&folder.join(&row["schema"])).ok(),
        document: folder.join(&row["instance"]),
        root: Root::Element,
        validity,
    };
    let cases = rows.iter().map(case).collect();
    Sample { rows, schemas, cases }
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn strict_reading_refuses_the_invalid_instances_of_the_w3c_suite() {
    // It counts on U+1371 being a digit, which that was only before Unicode 4.1.
    const OUTDATED: &str = "msData/regex/reT38.xml";
    let Sample { rows, schemas, cases } = sample("xsdtests-invalid", Validity::Invalid);
    let outcomes = driver::run("invalid", &Config::new(), &schemas, 300, &cases);
    agreement::expect("invalid instances", &schemas, &cases, &outcomes);
    let results = rows.iter().zip(outcomes).map(|(row, outcome)| (row["instance"].clone(), outcome.map(drop)));
    conclude("invalid instances", results.filter(|(name, _)| name != OUTDATED).collect());
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_vendors_contracts_compile_with_no_option() {
    let folder = shared("field/real");
    let contracts: Vec<_> = rows(&folder.join("sources.tsv")).iter().map(|row| folder.join(&row["file"])).collect();
    assert!(!contracts.is_empty());
    driver::run("vendors", &Config::new(), &contracts, contracts.len(), &[]);
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_w3c_suite_round_trips() {
    let Sample { rows, schemas, cases } = sample("xsdtests", Validity::Valid);
    let outcomes = driver::run("w3c", &Config::new(), &schemas, 300, &cases);
    agreement::expect("the W3C suite", &schemas, &cases, &outcomes);
    let judge = |case: &Case, outcome: Result<Outcome, String>| {
        let outcome = outcome?;
        outcome.is_typed.then_some(()).ok_or("kept as raw XML")?;
        let generated = Config::new().generate([&schemas[case.contract.unwrap()]]).unwrap();
        let has_all = generated.files().iter().any(|file| infoset::has_all(&text_of(file)));
        let children = if has_all { Children::InAnyOrder } else { Children::InOrder };
        infoset::compare(&text_of(&case.document), &outcome.xml, Root::Element, children)
    };
    let results = rows
        .iter()
        .zip(&cases)
        .zip(outcomes)
        .map(|((row, case), outcome)| (row["instance"].clone(), judge(case, outcome)));
    conclude("W3C XML Schema test suite", results.collect());
}

/// The entry file of each real contract, and a case for each of their messages.
fn corpus() -> (Vec<PathBuf>, Vec<Case>) {
    let folder = shared("corpus");
    let (contracts, messages) = (rows(&folder.join("contracts.tsv")), rows(&folder.join("messages.tsv")));
    let entries: Vec<_> = contracts.iter().map(|row| folder.join(&row["entry"])).collect();
    let case = |row: &HashMap<String, String>| Case {
        contract: contracts.iter().position(|contract| contract["name"] == row["contract"]),
        document: folder.join(&row["file"]),
        root: Root::Envelope,
        validity: if row["schema_valid"] == "yes" { Validity::Valid } else { Validity::Sloppy },
    };
    (entries, messages.iter().map(case).collect())
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn real_contracts_compile_and_their_messages_round_trip() {
    let (folder, (entries, mut cases)) = (shared("corpus"), corpus());
    let messages = rows(&folder.join("messages.tsv"));
    let config = Config::new().catalog(folder.join("catalog.xml")).serde(true);
    let samples = samples::of_documents(&config, &entries);
    cases.extend(samples.iter().cloned());
    let mut outcomes = driver::run("corpus", &config, &entries, 13, &cases);
    let of_samples = samples.iter().zip(outcomes.split_off(messages.len()));
    conclude(
        "samples of documents",
        of_samples.map(|(case, it)| (case.document.display().to_string(), it.map(drop))).collect(),
    );
    agreement::expect("real messages", &entries, &cases, &outcomes);
    let judge = |row: &HashMap<String, String>, case: &Case, outcome: Result<Outcome, String>| {
        let outcome = outcome?;
        if (row["kind"] == "fault") != outcome.code.is_some()
            || (row["code"].starts_with('{') && outcome.code.as_ref() != Some(&row["code"]))
        {
            return Err(format!("wanted the code {}, got {:?}", row["code"], outcome.code));
        }
        let children = match (case.validity == Validity::Valid, outcome.is_typed) {
            (true, false) => return Err("kept as raw XML".into()),
            (false, true) => Children::WithoutUnknown,
            _ => Children::InOrder,
        };
        infoset::compare(&text_of(&case.document), &outcome.xml, Root::Envelope, children)
    };
    let results = messages
        .iter()
        .zip(&cases)
        .zip(outcomes)
        .map(|((row, case), outcome)| (row["file"].clone(), judge(row, case, outcome)));
    println!("{} contracts compile", entries.len());
    conclude("messages of real contracts", results.collect());
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_documented_api_works_on_the_benchmark_contract() {
    let dependencies = r#"
        wsdl-macros = { path = "WORKSPACE/wsdl-macros" }
        wsdl-runtime = { path = "WORKSPACE/runtime" }
        [build-dependencies]
        wsdl-codegen = { path = "WORKSPACE/wsdl-codegen", default-features = false }"#;
    let consumer = Consumer::new("storage-api", "2021", dependencies);
    for name in ["storage.wsdl", "storage.xsd", "base-faults.xsd", "envelope.xml", "refined-small.xml"] {
        consumer.write(name, &text_of(&shared("bench").join(name)));
    }
    consumer
        .write("build.rs", "fn main() -> Result<(), wsdl_codegen::Error> { wsdl_codegen::compile(\"storage.wsdl\") }");
    consumer.write("src/main.rs", include_str!("programs/storage_api.rs")).succeed(&["run", "--quiet"]);
}
