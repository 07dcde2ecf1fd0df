//! The main job: from contracts to Rust source.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use wsdl_codegen::__private::{Package, RuntimeSource};
use wsdl_codegen::Error;

use crate::{options, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// WSDL or XSD files. The first one's namespace is at the root of the output
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// Write to this file, if it changes, and not to standard output
    #[arg(short, long, value_name = "FILE", group = "destination")]
    output: Option<PathBuf>,

    /// Write a library crate into this folder, with a file for each module
    #[arg(long = "crate", value_name = "FOLDER", group = "destination")]
    package: Option<PathBuf>,

    /// Where a new crate takes wsdl-runtime from: a folder or a git URL [default: the registry]
    #[arg(long, value_name = "PATH|URL", requires = "package", conflicts_with = "output")]
    runtime: Option<RuntimeSource>,

    /// Write nothing, and fail if the output file or the crate is not up to date
    #[arg(long, requires = "destination")]
    check: bool,

    #[command(flatten)]
    reading: options::Reading,

    #[command(flatten)]
    binding: options::Binding,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Error> {
    let config = arguments.binding.apply(arguments.reading.config());
    if let Some(folder) = &arguments.package {
        let package = wsdl_codegen::__private::package(&config, &arguments.inputs, folder, arguments.runtime.clone())?;
        terminal::report(package.warnings());
        return if arguments.check {
            Ok(verdict(folder, package.is_written()))
        } else {
            write_crate(&package, arguments.runtime.is_some()).map(|()| ExitCode::SUCCESS)
        };
    }
    let generated = config.generate(&arguments.inputs)?;
    terminal::report(generated.warnings());
    match arguments.output {
        None => Ok(terminal::print(generated.source())),
        Some(path) if arguments.check => Ok(verdict(&path, generated.is_written_at(&path))),
        Some(path) => generated.write(path).map(|()| ExitCode::SUCCESS),
    }
}

fn write_crate(package: &Package, is_runtime_given: bool) -> Result<(), Error> {
    let had_manifest = package.has_manifest();
    package.write()?;
    match (had_manifest, is_runtime_given) {
        (false, false) => terminal::note(
            "note: the new Cargo.toml takes wsdl-runtime from the registry, and resolves only if it is published there\n  \
             = help: otherwise edit that line, or remove Cargo.toml and run again with `--runtime PATH` or `--runtime GIT_URL`",
        ),
        (true, true) => {
            terminal::note("note: Cargo.toml is there already and stays as it is, so `--runtime` has no effect")
        }
        _ => {}
    }
    Ok(())
}

fn verdict(path: &Path, is_up_to_date: bool) -> ExitCode {
    if is_up_to_date {
        return ExitCode::SUCCESS;
    }
    let state = if path.exists() { "is out of date" } else { "does not exist" };
    terminal::note(&format!("error: `{}` {state}\n  = help: run this command again without `--check`", path.display()));
    ExitCode::FAILURE
}
