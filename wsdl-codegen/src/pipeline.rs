//! Runs the stages in order: load, parse, resolve, bind, emit.

use crate::check::{extensions, rules};
use crate::config::Config;
use crate::diagnostic::{Diagnostic, Error, Report};
use crate::load::{self, Input, Sources};
use crate::model::Contract;
use crate::output::Generated;
use crate::{bind, emit, parse, resolve};

pub(crate) fn generate(config: &Config, inputs: &[Input<'_>]) -> Result<Generated, Error> {
    with_room(config, || {
        let mut report = Report::default();
        let (sources, contract) = read(config, inputs, &mut report);
        extensions::refuse_unknown(config, &sources, &mut report);
        let program = (!report.has_errors()).then(|| bind::bind(&contract, config, &mut report));
        let warnings = finish(config, report, &sources)?;
        let source = emit::render(&program.unwrap_or_default(), &sources.entry_names());
        Ok(Generated::new(source, warnings, sources.files_read()))
    })
}

/// The stages up to the contract model. After errors the model is whole, with stand-ins for what is missing.
pub(crate) fn read(config: &Config, inputs: &[Input<'_>], report: &mut Report) -> (Sources, Contract) {
    let sources = load::load(config, inputs, report);
    let contract = resolve::resolve(&parse::index(&sources, report), config, report);
    (sources, contract)
}

/// The warnings that the user has not allowed, or everything if there is an error.
pub(crate) fn finish(config: &Config, mut report: Report, sources: &Sources) -> Result<Vec<Diagnostic>, Error> {
    rules::report_unknown(config, &mut report);
    report.silence(|rule| rules::is_allowed(config, rule));
    report.finish(sources)
}

/// Runs `work` on a stack that fits the limit on nesting, whatever thread the caller is on.
pub(crate) fn with_room<T: Send>(config: &Config, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let builder = std::thread::Builder::new().stack_size((16 << 20) + config.limits.depth * (32 << 10));
    std::thread::scope(|scope| match builder.spawn_scoped(scope, work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Diagnostic::error(format!("cannot start the compiler's thread: {error}")).into()),
    })
}
