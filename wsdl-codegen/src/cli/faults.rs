//! `wsdl-codegen faults`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::{Value, json};
use wsdl_codegen::{Config, Error, FaultField, FaultType};

use crate::{options, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// WSDL or XSD files
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// Show only what this operation can raise: `Operation` or `PortType.Operation`
    #[arg(long, value_name = "NAME")]
    operation: Vec<String>,

    /// How to print the tree
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: options::Reading,

    #[command(flatten)]
    naming: options::Naming,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Mermaid,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Error> {
    let config = arguments.naming.apply(arguments.reading.config());
    let tree = arguments.operation.iter().fold(config, Config::keep_operation).faults(&arguments.inputs)?;
    terminal::report(tree.warnings());
    Ok(terminal::print(&match arguments.format {
        Format::Text => tree.to_string(),
        Format::Json => format!("{:#}\n", json!({ "types": tree.types().map(type_to_json).collect::<Vec<_>>() })),
        Format::Mermaid => tree.to_mermaid(),
    }))
}

fn type_to_json(fault: FaultType<'_>) -> Value {
    json!({
        "name": fault.name(),
        "namespace": fault.namespace(),
        "rust_path": fault.rust_path(),
        "parent": fault.parent().map(FaultType::rust_path),
        "fault": fault.is_fault(),
        "abstract": fault.is_abstract(),
        "fields": fault.fields().iter().map(field_to_json).collect::<Vec<_>>(),
        "declared_by": fault.declared_by(),
        "raised_by": fault.raised_by(),
    })
}

fn field_to_json(field: &FaultField) -> Value {
    json!({
        "name": field.name(),
        "rust_name": field.rust_name(),
        "type": field.type_name(),
        "attribute": field.is_attribute(),
        "required": field.is_required(),
        "repeated": field.is_repeated(),
    })
}
