//! `wsdl-codegen operations`, `sample` and `subtypes`.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::{Value, json};
use wsdl_codegen::__private::{Direction, Operation, SampleOptions, Summary};
use wsdl_codegen::Error;
use wsdl_runtime::call::{Endpoint, Response};

use crate::options::{Exploring, Format};
use crate::{outcome, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Operations {
    /// WSDL files
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// List only those whose name, method or port type holds this text, in any case
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,

    /// How to print the list
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    options: Exploring,
}

pub fn operations(arguments: Operations) -> Result<ExitCode, Error> {
    arguments.options.explore(&arguments.inputs, |explorer| {
        let filter = arguments.filter.as_deref().unwrap_or_default().to_lowercase();
        let is_wanted =
            |it: &Summary| format!("{}.{} {}", it.port_type, it.name, it.method).to_lowercase().contains(&filter);
        let all: Vec<_> = explorer.operations().map(Operation::summary).filter(is_wanted).collect();
        Ok(terminal::print(&match arguments.format {
            Format::Text if all.is_empty() && !filter.is_empty() => "No operation fits the filter.\n".to_owned(),
            Format::Text => to_text(&all),
            Format::Json => format!("{:#}\n", json!({ "operations": all.iter().map(to_json).collect::<Vec<_>>() })),
        }))
    })
}

fn signature(Summary { method, input, output, fault_enum, .. }: &Summary) -> String {
    let parameter = input.as_ref().map(|input| format!("&{input}")).unwrap_or_default();
    format!("fn {method}({parameter}) -> Result<{output}, CallError<{fault_enum}>>")
}

fn to_text(all: &[Summary]) -> String {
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

fn to_json(operation: &Summary) -> Value {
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

    /// Print this fault of it, by the name of the variant, of its element, or of a type that refines it
    #[arg(long, value_name = "NAME", conflicts_with = "response")]
    fault: Option<String>,

    /// Leave out all that is optional
    #[arg(long)]
    minimal: bool,

    /// Use this type wherever it can stand for the declared one
    #[arg(long, value_name = "TYPE")]
    subtype: Vec<String>,

    /// Print JSON, as `call --json` takes it, and not XML
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    options: Exploring,
}

pub fn sample(arguments: Sample) -> Result<ExitCode, Error> {
    let direction = match &arguments.fault {
        Some(name) => Direction::Fault(name),
        None if arguments.response => Direction::Response,
        None => Direction::Request,
    };
    arguments.options.explore(&arguments.inputs, |explorer| {
        let operation = explorer.operation(&arguments.operation)?;
        let (xml, warnings) = operation
            .sample(direction, SampleOptions { is_minimal: arguments.minimal, subtypes: &arguments.subtype })?;
        terminal::report(&warnings);
        if !arguments.json {
            return Ok(terminal::print(&xml));
        }
        let is_request = matches!(direction, Direction::Request);
        let read = operation.method().read(&Endpoint::new(""), is_request, Response::new(200, xml).into());
        Ok(outcome::to_json(&read).map_or_else(|why| terminal::fail(&why), |json| terminal::print(&(json + "\n"))))
    })
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Subtypes {
    /// WSDL or XSD files
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// The XML or Rust name of a type, or the name of a global element
    #[arg(long = "type", value_name = "NAME")]
    name: String,

    #[command(flatten)]
    options: Exploring,
}

pub fn subtypes(arguments: Subtypes) -> Result<ExitCode, Error> {
    arguments.options.explore(&arguments.inputs, |explorer| Ok(terminal::print(&explorer.subtypes(&arguments.name)?)))
}
