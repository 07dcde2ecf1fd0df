//! The command `wsdl-codegen`. It exits with 1 for bad input, and with 2 for bad usage.

mod access;
mod call;
mod check;
mod explore;
mod faults;
mod generate;
mod http_server;
mod mock;
mod options;
mod outcome;
mod terminal;
mod validate;
mod vendor;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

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
    /// List a contract's operations, with their Rust signatures, faults and addresses
    Operations(explore::Operations),
    /// Print a valid request, response or fault of an operation
    Sample(explore::Sample),
    /// List the types that derive from a type
    Subtypes(explore::Subtypes),
    /// Send a request to an address, read the reply as a client does, and explain a fault
    Call(call::Arguments),
    /// Validate messages against a contract, and list every error
    Validate(validate::Arguments),
    /// Serve a contract with sample replies, and raise its faults on request
    Mock(mock::Arguments),
    /// Check a contract or a captured message against WS-I Basic Profile 1.1 and WS-BaseFaults
    Check(check::Arguments),
    /// Show a contract's fault hierarchy, and the operations that can raise each fault
    Faults(faults::Arguments),
    /// Download a contract and all that it imports, with a catalog for offline builds
    Vendor(vendor::Arguments),
}

/// A first word that is no file, and looks like none, was meant as a subcommand.
fn unknown_subcommand() -> Option<String> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let command = Arguments::command();
    let names: Vec<_> = command.get_subcommands().map(clap::Command::get_name).collect();
    let is_word = word.bytes().all(|byte| byte.is_ascii_alphabetic()) && !std::path::Path::new(&word).exists();
    if !is_word || word == "help" || names.contains(&&*word) {
        return None;
    }
    let help = match wsdl_codegen::__private::closest(&word, names.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the subcommands are {}; generating needs none", names.join(", ")),
    };
    Some(format!("error: `{word}` is neither a subcommand nor a file\n  = help: {help}"))
}

fn main() -> ExitCode {
    if let Some(message) = unknown_subcommand() {
        terminal::note(&message);
        return ExitCode::from(2);
    }
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => generate::run(arguments.generate),
        Some(Command::Operations(arguments)) => explore::operations(arguments),
        Some(Command::Sample(arguments)) => explore::sample(arguments),
        Some(Command::Call(arguments)) => call::run(arguments),
        Some(Command::Subtypes(arguments)) => explore::subtypes(arguments),
        Some(Command::Validate(arguments)) => validate::run(arguments),
        Some(Command::Mock(arguments)) => mock::run(arguments),
        Some(Command::Check(arguments)) => Ok(check::run(arguments)),
        Some(Command::Faults(arguments)) => faults::run(arguments),
        Some(Command::Vendor(arguments)) => vendor::run(arguments),
    };
    outcome.unwrap_or_else(|error| {
        terminal::report(error.diagnostics());
        ExitCode::FAILURE
    })
}
