//! The command `wsdl-codegen`. It exits with 1 for bad input, and with 2 for bad usage.

mod check;
mod faults;
mod generate;
mod options;
mod terminal;
mod vendor;

use std::process::ExitCode;

use clap::Parser;

/// Generates Rust from WSDL and XSD, with SOAP faults as ordinary errors.
#[derive(Parser)]
#[command(name = "wsdl-codegen", version, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    generate: generate::Arguments,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Check a contract or a captured message against WS-I Basic Profile 1.1 and WS-BaseFaults
    Check(check::Arguments),
    /// Show a contract's fault hierarchy, and the operations that can raise each fault
    Faults(faults::Arguments),
    /// Download a contract and all that it imports, with a catalog for offline builds
    Vendor(vendor::Arguments),
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => generate::run(arguments.generate),
        Some(Command::Check(arguments)) => Ok(check::run(arguments)),
        Some(Command::Faults(arguments)) => faults::run(arguments),
        Some(Command::Vendor(arguments)) => vendor::run(arguments),
    };
    outcome.unwrap_or_else(|error| {
        terminal::report(error.diagnostics());
        ExitCode::FAILURE
    })
}
