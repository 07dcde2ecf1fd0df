//! `wsdl-codegen check`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::{Value, json};
use wsdl_codegen::__private::SavedMessage;
use wsdl_codegen::{Diagnostic, Location, Severity};

use crate::options::Format;
use crate::{options, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The WSDL or XSD files of one contract, or SOAP messages
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,

    /// Fail on warnings too
    #[arg(long, value_name = "LEVEL")]
    deny: Option<Level>,

    /// How to print the findings
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: options::Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Level {
    Warnings,
}

pub fn run(arguments: Arguments) -> ExitCode {
    let outcome = arguments.reading.config().check(&arguments.inputs);
    let findings = outcome.as_deref().unwrap_or_else(|error| error.diagnostics());
    let errors = findings.iter().filter(|finding| finding.severity() == Severity::Error).count();
    let warnings = findings.len() - errors;
    let printed = terminal::print(&match arguments.format {
        Format::Text => {
            let colour = terminal::has_colour(&std::io::stdout());
            let text: String = findings.iter().map(|finding| finding.render(colour) + "\n\n").collect();
            let (errors, warnings) = (terminal::count(errors, "error"), terminal::count(warnings, "warning"));
            format!("{text}{errors}, {warnings}{}\n", by_rule(findings))
        }
        Format::Json => {
            let findings: Vec<_> = findings.iter().map(to_json).collect();
            format!("{:#}\n", json!({ "errors": errors, "warnings": warnings, "findings": findings }))
        }
    });
    let is_envelope =
        |path: &PathBuf| std::fs::read(path).is_ok_and(|it| SavedMessage::new(path, &it).version().is_some());
    for path in arguments.inputs.iter().filter(|path| is_envelope(path)) {
        let path = terminal::plain(&path.display().to_string());
        terminal::note(&format!(
            "note: `{path}` was checked against the Profile, and not validated against a contract; \
             for that, run `wsdl-codegen validate CONTRACT --message {path}`"
        ));
    }
    if errors > 0 || (warnings > 0 && arguments.deny.is_some()) { ExitCode::FAILURE } else { printed }
}

fn by_rule(findings: &[Diagnostic]) -> String {
    let mut counts = BTreeMap::new();
    findings.iter().filter_map(Diagnostic::rule).for_each(|rule| *counts.entry(rule).or_insert(0) += 1);
    let counts: Vec<_> = counts.iter().map(|(rule, count)| format!("{rule}: {count}")).collect();
    if counts.is_empty() { String::new() } else { format!(" ({})", counts.join(", ")) }
}

fn to_json(finding: &Diagnostic) -> Value {
    let related: Vec<_> =
        finding.related().map(|(location, label)| at(Some(location), json!({ "label": label }))).collect();
    let severity = if finding.severity() == Severity::Error { "error" } else { "warning" };
    let (rule, message, help) = (finding.rule(), finding.message(), finding.advice());
    at(
        finding.location(),
        json!({ "rule": rule, "severity": severity, "message": message, "help": help, "related": related }),
    )
}

/// Adds the keys of a place to an object.
pub fn at(location: Option<&Location>, mut object: Value) -> Value {
    object["file"] = json!(location.map(|location| location.path().to_string_lossy()));
    object["line"] = json!(location.map(Location::line));
    object["column"] = json!(location.map(Location::column));
    object["source"] = json!(location.map(Location::source_line));
    object
}
