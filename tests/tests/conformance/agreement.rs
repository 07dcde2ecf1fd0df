//! The command builds its tables at run time, and must read every message as generated code does.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use wsdl_codegen::Config;
use wsdl_tests::{Consumer, command, rows, shared};

use crate::conclude;
use crate::driver::{Case, Outcome, Root, Validity};
use crate::infoset::{self, Children};

/// What `validate` says of each message.
pub fn validate(contract: &Path, messages: &[&Path], flags: &[&str]) -> Vec<Value> {
    let mut command = command();
    command.arg("validate").arg(contract).args(["--format", "json", "--catalog"]).arg(shared("corpus/catalog.xml"));
    let output = command.args(flags).arg("--message").args(messages).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{contract:?}: {output:?}"));
    let verdicts = report["messages"].as_array().unwrap().clone();
    assert_eq!(verdicts.len(), messages.len());
    verdicts
}

/// Compares the command with the outcomes that generated code gave.
pub fn expect(suite: &str, contracts: &[PathBuf], cases: &[Case], outcomes: &[Result<Outcome, String>]) {
    let mut by_contract: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (case, outcome) in cases.iter().zip(outcomes) {
        if let (Some(contract), Ok(outcome)) = (case.contract, outcome) {
            by_contract.entry(contract).or_default().push((case, outcome));
        }
    }
    let mut results = Vec::new();
    for (contract, cases) in by_contract {
        for is_strict in [true, false] {
            let chosen =
                Vec::from_iter(cases.iter().filter(|(case, _)| (case.validity != Validity::Sloppy) == is_strict));
            let files = Vec::from_iter(chosen.iter().map(|(case, _)| &*case.document));
            if !files.is_empty() {
                let verdicts = validate(&contracts[contract], &files, if is_strict { &[] } else { &["--lenient"] });
                let pairs = chosen.iter().zip(verdicts);
                results.extend(
                    pairs.map(|((case, outcome), it)| {
                        (case.document.display().to_string(), compare(case, outcome, &it))
                    }),
                );
            }
        }
    }
    conclude(&format!("the command on {suite}"), results);
}

fn compare(case: &Case, generated: &Outcome, verdict: &Value) -> Result<(), String> {
    let xml = verdict["xml"].as_str().unwrap_or_default();
    let is_alike = match (case.validity, case.root) {
        (Validity::Invalid, _) => verdict["ok"] == false,
        (_, Root::Element) => verdict["ok"] == true && xml == generated.xml,
        _ if verdict["ok"] == false || (verdict["kind"] == "fault") != generated.code.is_some() => false,
        // An operation's output holds only the declared headers, where the generated program keeps the whole envelope.
        _ => {
            return infoset::compare(
                &without_headers(&generated.xml),
                &without_headers(xml),
                Root::Envelope,
                Children::InOrder,
            );
        }
    };
    is_alike.then_some(()).ok_or_else(|| format!("{verdict}\n{}", generated.xml))
}

fn without_headers(xml: &str) -> String {
    let document = roxmltree::Document::parse(xml).unwrap();
    let header = document.root_element().children().find(|node| node.has_tag_name("Header")).map(|node| node.range());
    header.map_or_else(|| xml.to_owned(), |range| [&xml[..range.start], &xml[range.end..]].concat())
}

/// Sends a saved response, byte for byte, to whoever connects.
fn serve(response: Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten().take(2) {
            drop(stream.read(&mut [0; 1]).and_then(|_| stream.write_all(&response)));
            drop(stream.shutdown(Shutdown::Write).and_then(|()| std::io::copy(&mut stream, &mut std::io::sink())));
        }
    });
    address
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn call_and_a_generated_client_agree_on_every_field_case() {
    let (folder, consumer) = (shared("field"), Consumer::new("field", "2024", DEPENDENCIES));
    let (cases, mut modules, mut arms) = (rows(&folder.join("cases.tsv")), BTreeMap::new(), String::new());
    for case in &cases {
        let count = modules.len();
        let module = modules.entry(&case["contract"]).or_insert_with(|| {
            let generated = Config::new().serde(true).generate([folder.join("contracts").join(&case["contract"])]);
            consumer.write(&format!("src/m{count}.rs"), generated.unwrap().source());
            format!("m{count}")
        });
        let (port, method) = case["method"].split_once('.').unwrap();
        arms += &format!(
            "{:?} => show({module}::{port}::Client::new(transport).{method}(&Default::default())),\n",
            case["name"]
        );
    }
    let modules: String = modules.values().map(|module| format!("mod {module};\n")).collect();
    let program =
        consumer.write("src/main.rs", &(modules + &include_str!("programs/field.rs").replace("ARMS", &arms))).build();
    let request = consumer.directory().join("request.xml");
    let results = cases.iter().map(|case| {
        let address = serve(std::fs::read(folder.join(format!("replies/{}.http", case["name"]))).unwrap());
        let theirs = Command::new(&program).args([&case["name"], &address]).arg(&request).output().unwrap();
        let mut call = command();
        call.arg("call").arg(folder.join("contracts").join(&case["contract"])).arg(&request);
        let ours = call
            .args(["--json", "--address", &address, "--operation", &case["method"].replace('.', "::")])
            .output()
            .unwrap();
        let [a, b] = [&theirs, &ours].map(|it| (it.status.code(), serde_json::from_slice::<Value>(&it.stdout).ok()));
        (case["name"].clone(), (a == b).then_some(()).ok_or_else(|| format!("{theirs:?}\n{ours:?}")))
    });
    conclude("the command on field cases", results.collect());
}

const DEPENDENCIES: &str = r#"
    wsdl-runtime = { path = "WORKSPACE/runtime", features = ["blocking", "encodings", "serde"] }
    serde = "1"
    serde_json = "1""#;
