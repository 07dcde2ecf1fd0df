//! Runs the stages in order: load, index, resolve, flaws and bind, and then emit, check or the fault tree.

use crate::bind::{self, Program};
use crate::check::{self, extensions, rules};
use crate::diagnostic::{Diagnostic, Error, Report, Severity};
use crate::fault_tree::{self, FaultTree};
use crate::load::{self, Input, Sources};
use crate::model::Contract;
use crate::options::Options;
use crate::output::{Generated, ModuleFile};
use crate::resolve::{self, omissions};
use crate::{emit, flaws, index};

pub(crate) fn generate(options: &Options, inputs: &[Input<'_>]) -> Result<Generated, Error> {
    render(options, inputs).map(|(whole, _)| whole)
}

/// The root module, and the modules that have files of their own.
pub(crate) fn render(options: &Options, inputs: &[Input<'_>]) -> Result<(Generated, Vec<ModuleFile>), Error> {
    read_then(options, inputs, flaws::resolve_around, |sources, contract, mut report| {
        extensions::refuse_unknown(options, &contract, &mut report);
        let program = bind_if_sound(options, sources, &contract, &mut report);
        let published =
            if options.embed_contract { load::publish::documents(sources, &mut report) } else { Vec::new() };
        let (left_out, warnings) = (report.left_out(), finish(options, report, sources)?);
        let (root, modules) = emit::render(&program, &sources.entry_names(), &left_out, &published, options.layout);
        Ok((Generated::new(root, warnings, sources.files_read()), modules))
    })
}

pub(crate) fn faults(options: &Options, inputs: &[Input<'_>]) -> Result<FaultTree, Error> {
    // The tree has no use for warnings about operations that cannot be called.
    let options = &Options { faults_only: true, is_for_fault_tree: true, ..options.clone() };
    read_then(options, inputs, flaws::resolve_around, |sources, contract, mut report| {
        let program = bind_if_sound(options, sources, &contract, &mut report);
        let warnings = finish(options, report, sources)?;
        Ok(fault_tree::build(&program, !options.operations.is_empty(), warnings))
    })
}

/// Gives `work` the contract and its warnings.
#[cfg(feature = "cli")]
pub(crate) fn explore<T: Send>(
    options: &Options,
    inputs: &[Input<'_>],
    work: impl FnOnce(crate::explore::Explorer, &[Diagnostic]) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    read_then(options, inputs, flaws::resolve_around, |sources, contract, mut report| {
        let program = bind_if_sound(options, sources, &contract, &mut report);
        let published =
            if options.embed_contract { load::publish::documents(sources, &mut report) } else { Vec::new() };
        let warnings = finish(options, report, sources)?;
        work(crate::explore::Explorer::new(contract, program, published), &warnings)
    })
}

pub(crate) fn check(options: &Options, inputs: &[Input<'_>]) -> Result<Vec<Diagnostic>, Error> {
    let resolve_whole: Resolve =
        |options, sources, report| resolve::resolve(&index::build(sources, report), options, report);
    read_then(options, inputs, resolve_whole, |sources, contract, mut report| {
        if !report.has_errors() {
            // The warnings of `bind` are about the Rust that would be generated, or repeat a rule.
            let mut of_bind = Report::default();
            bind::bind(&contract, options, &mut of_bind);
            let errors = of_bind.into_distinct().filter(|diagnostic| diagnostic.severity() == Severity::Error);
            errors.for_each(|error| report.add(error));
        }
        let findings = check::apply_rules(options, inputs, sources, &contract, report);
        finish(options, findings, sources).map_err(|error| error.headed("the check found errors"))
    })
}

/// Runs index and resolve.
type Resolve = fn(&Options, &mut Sources, &mut Report) -> Contract;

/// Runs the stages up to the model, and then `rest`. After errors the model is whole, with stand-ins for what is missing.
fn read_then<T: Send>(
    options: &Options,
    inputs: &[Input<'_>],
    resolve: Resolve,
    rest: impl FnOnce(&Sources, Contract, Report) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    on_large_stack(options.limits.depth, || {
        let mut report = Report::default();
        let mut sources = load::load(options, inputs, &mut report);
        let contract = resolve(options, &mut sources, &mut report);
        rest(&sources, contract, report)
    })
}

fn bind_if_sound(options: &Options, sources: &Sources, contract: &Contract, report: &mut Report) -> Program {
    omissions::report_all(contract, report);
    report.extend(sources.written_roots().filter_map(load::vocabulary::draft_of_xsd));
    flaws::silence_unkept(options, sources, contract, report);
    if report.has_errors() { Program::default() } else { bind::bind(contract, options, report) }
}

/// The warnings that the user has not allowed, or everything if there is an error.
fn finish(options: &Options, mut report: Report, sources: &Sources) -> Result<Vec<Diagnostic>, Error> {
    rules::report_unknown(options, &mut report);
    report.silence(|warning| warning.rule().is_some_and(|rule| rules::is_allowed(options, rule)));
    if options.deny_warnings {
        report.make_warnings_errors();
    }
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
