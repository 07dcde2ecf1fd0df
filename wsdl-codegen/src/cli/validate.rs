//! `wsdl-codegen validate`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::{Value, json};
use wsdl_codegen::__private::{Finding, Reading, SavedMessage, Verdict, check_envelope};
use wsdl_codegen::Error;
use wsdl_runtime::Deviation;
use wsdl_runtime::soap::Version;

use crate::options::{Exploring, Format};
use crate::{check, outcome, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// WSDL or XSD files
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// Envelopes, bare documents, or saved HTTP requests or responses. - is standard input
    #[arg(long, required = true, num_args = 1.., value_name = "FILE")]
    message: Vec<PathBuf>,

    /// Read each as a message of this operation. Without it, the operation is found from the Body
    #[arg(long, value_name = "NAME")]
    operation: Option<String>,

    /// Read as a client does by default, and say what it would return, forgive and lose
    #[arg(long)]
    lenient: bool,

    /// How to print the results
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    options: Exploring,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Error> {
    arguments.options.explore(&arguments.inputs, |explorer| {
        let only = arguments.operation.as_deref().map(|name| explorer.operation(name)).transpose()?;
        let (mut text, mut objects, mut errors) = (String::new(), Vec::new(), 0);
        for path in &arguments.message {
            let message = match terminal::read(path) {
                Ok(bytes) => SavedMessage::new(path, &bytes),
                Err(why) => return Ok(terminal::fail(&why)),
            };
            let mut verdict = explorer.validate(&message, only, !arguments.lenient);
            if !arguments.lenient {
                check_envelope(&message, &mut verdict);
            }
            errors += verdict.findings.len();
            match arguments.format {
                Format::Text => text += &to_text(path, &verdict, arguments.lenient),
                Format::Json => objects.push(to_json(path, &verdict, message.version().unwrap_or(Version::Soap11))),
            }
        }
        let printed = match arguments.format {
            Format::Text => terminal::print(&text),
            Format::Json => {
                terminal::print_received(format!("{:#}\n", json!({ "errors": errors, "messages": objects })).as_bytes())
            }
        };
        Ok(if errors > 0 { ExitCode::FAILURE } else { printed })
    })
}

fn kind(reading: &Reading) -> &'static str {
    match reading {
        _ if reading.fault().is_some() => "fault",
        Reading::Document(_) => "document",
        Reading::Envelope(_) => "envelope",
        Reading::Message { is_request: true, .. } => "request",
        Reading::Message { is_request: false, .. } => "response",
        Reading::Unknown => "message",
    }
}

/// The name of its operation. An undeclared fault could come from any.
fn operation_name(reading: &Reading) -> Option<String> {
    let Reading::Message { operation, .. } = reading else { return None };
    (reading.fault().is_none() || variant(reading).is_some()).then(|| operation.full_name())
}

fn variant(reading: &Reading) -> Option<&'static str> {
    let Reading::Message { operation, outcome, .. } = reading else { return None };
    Some(operation.variant_name(outcome.as_ref().as_ref().err()?.declared()?))
}

fn deviations(reading: &Reading) -> &[Deviation] {
    match (reading, reading.fault()) {
        (_, Some(fault)) => fault.deviations(),
        (Reading::Document(Ok((_, deviations))), _) => deviations,
        (Reading::Envelope(Ok(envelope)), _) => envelope.deviations(),
        (Reading::Message { outcome, .. }, _) => outcome::deviations(outcome),
        _ => &[],
    }
}

/// What a program would be given.
fn returned(reading: &Reading) -> Option<String> {
    match reading {
        Reading::Document(outcome) => outcome.as_ref().ok().map(|(element, _)| format!("Ok({element:#?})")),
        Reading::Envelope(Ok(envelope)) => Some(format!("Ok({:#?})", envelope.body())),
        Reading::Envelope(Err(error)) => error.fault().map(|fault| format!("{fault:#}")),
        Reading::Message { operation, outcome, .. } => match &**outcome {
            Ok(reply) => Some(format!("Ok({:#?})", reply.output())),
            Err(error) => outcome::report(*operation, error),
        },
        Reading::Unknown => None,
    }
}

fn to_text(path: &Path, Verdict { reading, findings }: &Verdict, is_lenient: bool) -> String {
    let colour = terminal::has_colour(&std::io::stdout());
    let errors: String = findings.iter().map(|finding| finding.diagnostic.render(colour) + "\n\n").collect();
    let mut lines = Vec::new();
    if is_lenient {
        lines.extend(returned(reading));
        lines.extend(deviations(reading).iter().map(outcome::deviation_line));
    }
    let what = match (kind(reading), operation_name(reading), variant(reading)) {
        (_, Some(operation), Some(variant)) => format!("the fault {variant} of {operation}"),
        (kind, Some(operation), None) => format!("the {kind} of {operation}"),
        ("fault", ..) => "an undeclared fault".to_owned(),
        ("envelope", ..) => "an envelope of no operation".to_owned(),
        (kind, ..) => format!("a {kind}"),
    };
    let result = match findings.len() {
        0 if is_lenient => {
            let losses = deviations(reading).iter().filter(|deviation| deviation.is_loss()).count();
            format!("read, {} forgiven, {losses} lost", deviations(reading).len() - losses)
        }
        0 => "valid".to_owned(),
        count => terminal::count(count, "error"),
    };
    lines.push(format!("{}: {what}: {result}", path.display()));
    errors + &terminal::plain_lines(&lines.join("\n"))
}

fn to_json(path: &Path, Verdict { reading, findings }: &Verdict, version: Version) -> Value {
    let error = |Finding { diagnostic, path, suggestion }: &Finding| {
        let object = json!({ "message": diagnostic.message(), "path": path, "help": diagnostic.advice(), "suggestion": suggestion });
        check::at(diagnostic.location(), object)
    };
    let deviation =
        |it: &Deviation| json!({ "kind": it.kind(), "path": it.path(), "text": it.text(), "loss": it.is_loss() });
    let value = match reading {
        Reading::Document(outcome) => outcome.as_ref().ok().and_then(|(element, _)| serde_json::to_value(element).ok()),
        Reading::Envelope(outcome) => outcome.as_ref().ok().and_then(|envelope| serde_json::to_value(envelope).ok()),
        Reading::Message { outcome, .. } => {
            outcome::to_json(outcome).ok().and_then(|json| serde_json::from_str(&json).ok())
        }
        Reading::Unknown => None,
    };
    json!({
        "file": path.to_string_lossy(),
        "kind": kind(reading),
        "operation": operation_name(reading),
        "variant": variant(reading),
        "ok": findings.is_empty(),
        "errors": findings.iter().map(error).collect::<Vec<_>>(),
        "deviations": deviations(reading).iter().map(deviation).collect::<Vec<_>>(),
        "value": value,
        "xml": reading.written_back(version).and_then(Result::ok),
    })
}
