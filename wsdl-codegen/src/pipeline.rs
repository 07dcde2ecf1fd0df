//! Runs the stages in order: load, index, resolve and bind, and then emit, check or the fault tree.

use crate::bind::{self, Program};
use crate::check::{self, extensions, rules};
use crate::diagnostic::{Diagnostic, Error, Report, Severity};
use crate::fault_tree::{self, FaultTree};
use crate::load::{self, Input, Sources};
use crate::model::Contract;
use crate::options::Options;
use crate::output::Generated;
use crate::resolve::{self, omissions};
use crate::{emit, index};

pub(crate) fn generate(options: &Options, inputs: &[Input<'_>]) -> Result<Generated, Error> {
    read_then(options, inputs, |sources, contract, mut report| {
        extensions::refuse_unknown(options, contract, &mut report);
        let (program, warnings) = bind_and_finish(options, sources, contract, report)?;
        Ok(Generated::new(emit::render(&program, &sources.entry_names()), warnings, sources.files_read()))
    })
}

pub(crate) fn faults(options: &Options, inputs: &[Input<'_>]) -> Result<FaultTree, Error> {
    // The tree has no use for warnings about operations that cannot be called.
    let options = &Options { faults_only: true, ..options.clone() };
    read_then(options, inputs, |sources, contract, report| {
        let (program, warnings) = bind_and_finish(options, sources, contract, report)?;
        Ok(fault_tree::build(&program, !options.operations.is_empty(), warnings))
    })
}

pub(crate) fn check(options: &Options, inputs: &[Input<'_>]) -> Result<Vec<Diagnostic>, Error> {
    read_then(options, inputs, |sources, contract, mut report| {
        if !report.has_errors() {
            // The warnings of `bind` are about the Rust that would be generated, or repeat a rule.
            let mut of_bind = Report::default();
            bind::bind(contract, options, &mut of_bind);
            let errors = of_bind.into_distinct().filter(|diagnostic| diagnostic.severity() == Severity::Error);
            errors.for_each(|error| report.add(error));
        }
        let findings = check::apply_rules(options, inputs, sources, contract, report);
        finish(options, findings, sources).map_err(|error| error.headed("the check found errors"))
    })
}

/// Runs the stages up to the model, and then `rest`. After errors the model is whole, with stand-ins for what is missing.
fn read_then<T: Send>(
    options: &Options,
    inputs: &[Input<'_>],
    rest: impl FnOnce(&Sources, &Contract, Report) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    on_large_stack(options.limits.depth, || {
        let mut report = Report::default();
        let sources = load::load(options, inputs, &mut report);
        let contract = resolve::resolve(&index::build(&sources, &mut report), options, &mut report);
        rest(&sources, &contract, report)
    })
}

fn bind_and_finish(
    options: &Options,
    sources: &Sources,
    contract: &Contract,
    mut report: Report,
) -> Result<(Program, Vec<Diagnostic>), Error> {
    omissions::report_all(contract, &mut report);
    let program = if report.has_errors() { Program::default() } else { bind::bind(contract, options, &mut report) };
    Ok((program, finish(options, report, sources)?))
}

/// The warnings that the user has not allowed, or everything if there is an error.
fn finish(options: &Options, mut report: Report, sources: &Sources) -> Result<Vec<Diagnostic>, Error> {
    rules::report_unknown(options, &mut report);
    report.silence(|rule| rules::is_allowed(options, rule));
    report.finish(|span| sources.locate(span))
}

/// Runs `work` on a stack that fits this many levels of nesting, whatever thread the caller is on.
fn on_large_stack<T: Send>(levels: usize, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let builder = std::thread::Builder::new().stack_size((16 << 20) + levels * (32 << 10));
    std::thread::scope(|scope| match builder.spawn_scoped(scope, work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Diagnostic::error(format!("cannot start the compiler's thread: {error}")).into()),
    })
}
