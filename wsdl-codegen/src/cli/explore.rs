//! `wsdl-codegen operations`, `sample` and `call`.

use std::fmt::Write;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use serde_json::{Value, json};
use wsdl_codegen::__private::{Direction, Explorer, Outcome, Post, Summary, explore};
use wsdl_codegen::Error;

use crate::{options, terminal};

#[derive(clap::Args)]
#[group(skip)]
struct Options {
    #[command(flatten)]
    reading: options::Reading,

    #[command(flatten)]
    naming: options::Naming,
}

impl Options {
    fn explore(
        &self,
        inputs: &[PathBuf],
        work: impl FnOnce(Explorer<'_>) -> Result<ExitCode, Error> + Send,
    ) -> Result<ExitCode, Error> {
        explore(&self.naming.apply(self.reading.config()), inputs, |explorer, warnings| {
            terminal::report(warnings);
            work(explorer)
        })
    }
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Operations {
    /// WSDL files
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// How to print the list
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn operations(arguments: Operations) -> Result<ExitCode, Error> {
    arguments.options.explore(&arguments.inputs, |explorer| {
        let all: Vec<_> = explorer.operations().map(|operation| operation.summary()).collect();
        Ok(terminal::print(&match arguments.format {
            Format::Text => to_text(&all),
            Format::Json => format!("{:#}\n", json!({ "operations": all.iter().map(to_json).collect::<Vec<_>>() })),
        }))
    })
}

fn signature(Summary { method, input, output, fault_enum, .. }: &Summary<'_>) -> String {
    let parameter = input.as_ref().map(|input| format!("&{input}")).unwrap_or_default();
    format!("fn {method}({parameter}) -> Result<{output}, CallError<{fault_enum}>>")
}

fn to_text(all: &[Summary<'_>]) -> String {
    let mut text = String::new();
    for operations in all.chunk_by(|first, second| first.module == second.module) {
        let Summary { port_type, module, address, .. } = &operations[0];
        let address = address.map_or("with no address".into(), |address| format!("at {}", terminal::plain(address)));
        let _ = writeln!(text, "{} = {module}::Client, {address}\n", terminal::plain(port_type));
        for operation in operations {
            let kind = if operation.is_one_way { " (one-way)" } else { "" };
            let _ = writeln!(text, "  {}{kind}\n    {}", terminal::plain(operation.name), signature(operation));
            text.extend(operation.faults.iter().map(|(variant, ty)| format!("    fault {variant}({ty})\n")));
        }
        text.push('\n');
    }
    if all.is_empty() {
        "The contract has no operation with a SOAP binding.\n".into()
    } else {
        text.trim_end().to_owned() + "\n"
    }
}

fn to_json(operation: &Summary<'_>) -> Value {
    let faults = operation.faults.iter().map(|(variant, ty)| json!({ "variant": variant, "type": ty }));
    json!({
        "name": operation.name,
        "port_type": operation.port_type,
        "module": operation.module,
        "method": operation.method,
        "signature": signature(operation),
        "input": operation.input,
        "output": operation.output,
        "one_way": operation.is_one_way,
        "style": if operation.is_rpc { "rpc" } else { "document" },
        "encoded": operation.is_encoded,
        "fault_enum": operation.fault_enum,
        "faults": faults.collect::<Vec<_>>(),
        "address": operation.address,
        "soap_action": operation.soap_action,
    })
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Sample {
    /// WSDL files
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// `Operation`, `PortType.Operation` or `module::method`
    #[arg(long, value_name = "NAME")]
    operation: String,

    /// Print its response, and not its request
    #[arg(long)]
    response: bool,

    /// Print this fault of it, by the name of the variant or of its element
    #[arg(long, value_name = "NAME", conflicts_with = "response")]
    fault: Option<String>,

    #[command(flatten)]
    options: Options,
}

pub fn sample(arguments: Sample) -> Result<ExitCode, Error> {
    let direction = match &arguments.fault {
        Some(name) => Direction::Fault(name),
        None if arguments.response => Direction::Response,
        None => Direction::Request,
    };
    arguments.options.explore(&arguments.inputs, |explorer| {
        let (xml, warnings) = explorer.operation(&arguments.operation)?.sample(direction)?;
        terminal::report(&warnings);
        Ok(terminal::print(&xml))
    })
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Call {
    /// A WSDL file
    #[arg(value_name = "CONTRACT")]
    input: PathBuf,

    /// The envelope to send, or - for standard input
    #[arg(value_name = "FILE")]
    envelope: PathBuf,

    /// `Operation`, `PortType.Operation` or `module::method`
    #[arg(long, value_name = "NAME")]
    operation: String,

    /// Where to send it. The contract's own address is never used
    #[arg(long, value_name = "URL")]
    address: String,

    /// Add an HTTP header
    #[arg(long, value_name = "NAME: VALUE", value_parser = http_header)]
    header: Vec<(String, String)>,

    /// How long the call may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u32,

    #[command(flatten)]
    options: Options,
}

fn http_header(text: &str) -> Result<(String, String), &'static str> {
    text.split_once(':').map(|(name, value)| (name.trim().into(), value.trim().into())).ok_or("expected `Name: value`")
}

fn read_envelope(path: &Path) -> std::io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

pub fn call(arguments: Call) -> Result<ExitCode, Error> {
    let fail = |message: &str| {
        terminal::note(&format!("error: {}", terminal::plain(message)));
        Ok(ExitCode::FAILURE)
    };
    arguments.options.explore(std::slice::from_ref(&arguments.input), |explorer| {
        let operation = explorer.operation(&arguments.operation)?;
        let envelope = match read_envelope(&arguments.envelope) {
            Ok(bytes) => bytes,
            Err(error) => return fail(&format!("cannot read `{}`: {error}", arguments.envelope.display())),
        };
        let (action, timeout) = (operation.summary().soap_action, Duration::from_secs(arguments.timeout.into()));
        let response =
            Post { address: &arguments.address, action, headers: &arguments.header, timeout }.send(&envelope)?;
        let printed = terminal::print_received(response.body());
        match operation.explain(response) {
            Outcome::Success => Ok(printed),
            Outcome::Fault(lines) => {
                lines.iter().for_each(|line| terminal::note(&terminal::plain(line)));
                Ok(ExitCode::FAILURE)
            }
            Outcome::Failure(reason) => fail(&reason),
        }
    })
}
