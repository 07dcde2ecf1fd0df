//! The command's samples for the corpus, read strictly by the generated code and validated by libxml2.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use wsdl_codegen::__private::{Direction, Operation, SampleOptions, explore};
use wsdl_codegen::Config;
use wsdl_tests::{Consumer, python, rows, shared};

use crate::driver::{Case, Root, Validity};

/// Contracts with the number of `input`, `output`, `fault` and `headerfault` elements of their bound operations.
/// The numbers are counted in the WSDL files, so that an operation that the compiler drops is missed.
type MessageCounts = &'static [(&'static str, usize)];

const WITH_RPC_OR_ENCODING: MessageCounts =
    &[("wsrf-servicegroup", 23), ("qpid-qman-wsdm", 47), ("jira", 487), ("wsi-retailer", 8)];

/// libxml2 refuses the schemas of Exchange and ONVIF, whose content models are ambiguous.
const FOR_LIBXML2: MessageCounts = &[
    ("vim25", 2274),
    ("salesforce-partner", 201),
    ("paypal", 114),
    ("cxf-wsn", 99),
    ("google-adwords-campaign", 12),
    ("wcf-rio2", 12),
    ("jaxws-wasmuth", 14),
];

fn sample(operation: Operation, direction: Direction<'_>) -> String {
    let (xml, warnings) =
        operation.sample(direction, SampleOptions::default()).unwrap_or_else(|error| panic!("{error}"));
    assert!(warnings.is_empty(), "{}: {warnings:?}", operation.summary().name);
    xml
}

fn is_document(operation: &Operation) -> bool {
    !operation.summary().is_rpc && !operation.summary().is_encoded
}

struct Documents {
    files: Vec<PathBuf>,
    /// Includes the repeated and the empty ones, which get no file.
    sampled: usize,
}

/// Writes the request, the response and each distinct fault of every operation in document style.
fn write_documents(config: &Config, entry: &Path, folder: &Path) -> Documents {
    drop(std::fs::remove_dir_all(folder));
    std::fs::create_dir_all(folder).unwrap();
    let written = explore(config, &[entry.to_owned()], |explorer, _| {
        let (mut files, mut seen) = (Vec::new(), std::collections::HashSet::new());
        let mut sampled = 0;
        for operation in explorer.operations().filter(is_document) {
            let summary = operation.summary();
            let faults = summary.faults.iter().map(|&(name, _)| (name, Direction::Fault(name)));
            let response = (!summary.is_one_way).then_some(("response", Direction::Response));
            for (name, direction) in [("request", Direction::Request)].into_iter().chain(response).chain(faults) {
                let (xml, file) =
                    (sample(operation, direction), format!("{}-{}-{name}.xml", files.len(), summary.method));
                sampled += 1;
                // An empty Body has nothing to validate.
                if !xml.contains(":Body/>") && seen.insert(xml.clone()) {
                    std::fs::write(folder.join(&file), xml).unwrap();
                    files.push(folder.join(file));
                }
            }
        }
        Ok(Documents { files, sampled })
    });
    written.unwrap()
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("samples").join(name)
}

pub fn of_documents(config: &Config, entries: &[PathBuf]) -> Vec<Case> {
    let files = entries.iter().enumerate().flat_map(|(index, entry)| {
        write_documents(config, entry, &folder(&index.to_string())).files.into_iter().map(move |file| (index, file))
    });
    files
        .map(|(index, document)| Case {
            contract: Some(index),
            document,
            root: Root::Envelope,
            validity: Validity::Valid,
        })
        .collect()
}

fn corpus() -> (Config, Vec<(String, PathBuf)>) {
    let folder = shared("corpus");
    let entries =
        rows(&folder.join("contracts.tsv")).into_iter().map(|row| (row["name"].clone(), folder.join(&row["entry"])));
    (Config::new().catalog(folder.join("catalog.xml")), entries.collect())
}

/// A `Service` whose methods all fail, and a `check` that sends it each request and reads each response and fault.
fn checks(operations: &[Operation]) -> String {
    let (mut services, mut calls) = (String::new(), String::new());
    for operations in operations.chunk_by(|first, second| first.summary().module == second.summary().module) {
        let module = operations[0].summary().module;
        writeln!(services, "impl {module}::Service for crate::Refuser {{").unwrap();
        for &operation in operations {
            let (it, request) = (operation.summary(), sample(operation, Direction::Request));
            let parameter = it.input.iter().map(|input| format!("_: {input},")).collect::<String>();
            let signature = format!("async fn {}(&self, {parameter} _: &crate::Context)", it.method);
            writeln!(
                services,
                "{signature} -> Result<{}, crate::Failure<{}>> {{ crate::refuse() }}",
                it.output, it.fault_enum
            )
            .unwrap();
            let input = if it.input.is_some() { "&wsdl_runtime::__private::blank()" } else { "" };
            let (call, action) =
                (format!("{module}::Client::new(crate::strict()).{}({input})", it.method), it.soap_action);
            writeln!(calls, "crate::serve({module}::routes(crate::Refuser), {action:?}, {request:?});").unwrap();
            if !it.is_one_way {
                writeln!(calls, "crate::read({call}, {:?}, false);", sample(operation, Direction::Response)).unwrap();
            }
            for (name, _) in it.faults {
                writeln!(calls, "crate::read({call}, {:?}, true);", sample(operation, Direction::Fault(name))).unwrap();
            }
        }
        services.push_str("}\n");
    }
    format!("#[allow(unused_imports)] use wsdl_runtime::*;\n{services}pub fn check() {{\n{calls}}}\n")
}

/// Only an operation knows its rpc wrapper, so these go through servers and clients.
#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_samples_of_rpc_and_encoded_operations_are_read_strictly() {
    let dependencies = r#"
        wsdl-runtime = { path = "WORKSPACE/runtime", features = ["patterns", "server"] }
        http = "1"
        tower-service = "0.3""#;
    let (consumer, (config, entries)) = (Consumer::new("samples", "2024", dependencies), corpus());
    let (mut modules, mut calls) = (String::new(), String::new());
    let mut contracts = Vec::new();
    for (index, (name, entry)) in entries.iter().enumerate() {
        let code = explore(&config, std::slice::from_ref(entry), |explorer, _| {
            Ok((!explorer.operations().all(|it| is_document(&it)))
                .then(|| checks(&Vec::from_iter(explorer.operations()))))
        });
        let Some(code) = code.unwrap() else { continue };
        contracts.push(name.as_str());
        consumer.write(&format!("src/m{index}.rs"), &(config.generate([entry]).unwrap().source().to_owned() + &code));
        writeln!(modules, "mod m{index};").and(writeln!(calls, "m{index}::check();")).unwrap();
    }
    assert_eq!(contracts, Vec::from_iter(WITH_RPC_OR_ENCODING.iter().map(|&(name, _)| name)));
    consumer
        .write("src/main.rs", &format!("{modules}{}\nfn main() {{ {calls} }}", include_str!("programs/samples.rs")));
    let count = consumer.succeed(&["run", "--quiet"]).stdout.iter().filter(|&&byte| byte == b'\n').count();
    println!("{count} samples of contracts with rpc or encoding pass");
    assert_eq!(count, WITH_RPC_OR_ENCODING.iter().map(|(_, messages)| messages).sum::<usize>());
}

#[test]
#[ignore = "needs WSDL_SHARED and lxml"]
fn libxml2_validates_the_samples() {
    let (config, entries) = corpus();
    for &(name, messages) in FOR_LIBXML2 {
        let (_, entry) = entries.iter().find(|(known, _)| known == name).unwrap();
        let Documents { files, sampled } = write_documents(&config, entry, &folder(name));
        assert_eq!(sampled, messages, "{name}");
        let mut python = python("validate.py");
        python.arg(entry).arg(folder(name));
        let output = python.env("XML_CATALOG_FILES", shared("corpus/catalog.xml")).output().unwrap();
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), files.len().to_string(), "{name}");
        println!("libxml2 validates {} samples of {name}", files.len());
    }
}
