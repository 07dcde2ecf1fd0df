//! The main job: from contracts to Rust source.

use std::path::PathBuf;
use std::process::ExitCode;

use wsdl_codegen::Error;

use crate::{options, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// WSDL or XSD files. The first one's namespace is at the root of the output
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// Write to this file, if it changes, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write nothing, and fail if the output file is not up to date
    #[arg(long, requires = "output")]
    check: bool,

    #[command(flatten)]
    reading: options::Reading,

    #[command(flatten)]
    binding: options::Binding,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Error> {
    let generated = arguments.binding.apply(arguments.reading.config()).generate(&arguments.inputs)?;
    terminal::report(generated.warnings());
    match arguments.output {
        None => return Ok(terminal::print(generated.source())),
        Some(path) if !arguments.check => generated.write(path)?,
        Some(path) if generated.is_written_at(&path) => {}
        Some(path) => {
            let state = if path.exists() { "is out of date" } else { "does not exist" };
            terminal::note(&format!(
                "error: `{}` {state}\n  = help: run this command again without `--check`",
                path.display()
            ));
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}
