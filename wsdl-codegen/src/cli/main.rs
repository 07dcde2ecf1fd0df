//! The command `wsdl-codegen`. It exits with 1 for bad input, and with 2 for bad usage.

mod generate;
mod options;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

/// Generates Rust from WSDL and XSD, with SOAP faults as ordinary errors.
#[derive(Parser)]
#[command(name = "wsdl-codegen", version, arg_required_else_help = true)]
struct Arguments {
    #[command(flatten)]
    generate: generate::Arguments,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    generate::run(arguments.generate).unwrap_or_else(|error| {
        terminal::report(error.diagnostics());
        ExitCode::FAILURE
    })
}
