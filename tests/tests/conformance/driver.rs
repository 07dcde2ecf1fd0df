//! Builds programs around generated code, and has them decode and encode documents.

use std::path::PathBuf;
use std::process::Command;

use wsdl_codegen::Config;
use wsdl_tests::Consumer;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Root {
    Element,
    Envelope,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Validity {
    /// Strict reading must take it, and what is written from it.
    Valid,
    /// Only lenient reading must take it.
    Sloppy,
    /// Strict reading must refuse it, and nothing is written.
    Invalid,
}

#[derive(Clone)]
pub struct Case {
    /// The index of its contract. Without one, it is read with the empty schema.
    pub contract: Option<usize>,
    pub document: PathBuf,
    pub root: Root,
    pub validity: Validity,
}

pub struct Outcome {
    pub code: Option<String>,
    pub is_typed: bool,
    pub xml: String,
}

const DEPENDENCIES: &str = r#"
    wsdl-runtime = { path = "WORKSPACE/runtime", features = ["encodings", "patterns", "serde"] }
    serde_json = { version = "1", features = ["float_roundtrip"] }"#;

/// Runs each case. A contract that does not generate or compile fails the test at once.
pub fn run(
    name: &str,
    config: &Config,
    contracts: &[PathBuf],
    batch: usize,
    cases: &[Case],
) -> Vec<Result<Outcome, String>> {
    run_each(name, &Vec::from_iter(contracts.iter().map(|contract| (config.clone(), contract.clone()))), batch, cases)
}

/// The same, with options for each contract.
pub fn run_each(
    name: &str,
    contracts: &[(Config, PathBuf)],
    batch: usize,
    cases: &[Case],
) -> Vec<Result<Outcome, String>> {
    let consumer = Consumer::new(name, "2024", DEPENDENCIES);
    for (index, (config, contract)) in contracts.iter().enumerate() {
        let generated = config.generate([contract]).unwrap_or_else(|error| panic!("{error}"));
        consumer.write(&format!("src/m{index}.rs"), generated.source());
    }
    let indexes: Vec<_> = (0..contracts.len()).collect();
    for (number, group) in indexes.chunks(batch).enumerate() {
        let modules: String =
            group.iter().map(|index| format!("mod m{index} {{ include!(\"../m{index}.rs\"); }}\n")).collect();
        let schemas: String = group.iter().map(|index| format!("(\"{index}\", &m{index}::SCHEMA), ")).collect();
        let table = format!("static SCHEMAS: &[(&str, &Schema)] = &[{schemas}];");
        consumer.write(
            &format!("src/bin/{name}{number}.rs"),
            &format!("#![deny(warnings)]\n{modules}{table}\n{}", include_str!("programs/recode.rs")),
        );
    }
    let programs = consumer.build();
    cases
        .iter()
        .map(|case| {
            recode(Command::new(programs.with_file_name(format!("{name}{}", case.contract.unwrap_or(0) / batch))), case)
        })
        .collect()
}

fn recode(mut program: Command, case: &Case) -> Result<Outcome, String> {
    program.arg(case.contract.map(|index| index.to_string()).unwrap_or_default());
    let output = program
        .args([format!("{:?}", case.root), format!("{:?}", case.validity)])
        .arg(&case.document)
        .output()
        .unwrap();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    let text = String::from_utf8(output.stdout).unwrap();
    let [is_typed, code, xml] = text.splitn(3, '\n').collect::<Vec<_>>()[..] else { panic!("{text}") };
    Ok(Outcome {
        code: code.strip_prefix("fault ").map(str::to_owned),
        is_typed: is_typed == "true",
        xml: xml.to_owned(),
    })
}
