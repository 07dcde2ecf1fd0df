//! Lets a flaw cost only what depends on it.
//!
//! Each error lies in a unit: a definition, or a piece of one such as an operation. That unit and all that need it are
//! hidden, and the contract is read again, so later stages see a sound contract.

mod units;
mod unkept;
mod untyped;

use crate::diagnostic::{Diagnostic, Report, Severity};
use crate::index;
use crate::load::Sources;
use crate::load::vocabulary::Language;
use crate::model::Contract;
use crate::options::Options;
use crate::resolve;
use units::{Dependents, Unit};
pub(crate) use unkept::silence as silence_unkept;

/// One round is enough, unless hiding breaks a reference that is not recorded.
const MOST_ROUNDS: usize = 8;
const MOST_NAMED: usize = 4;

/// Reads the contract without its flaws, and reports those as warnings. `report` has the diagnostics of loading.
///
/// The errors stay errors where leaving something out cannot be what the user wants.
pub(crate) fn resolve_around(options: &Options, sources: &mut Sources, report: &mut Report) -> Contract {
    let is_wsdl = sources.entries.iter().any(|&file| sources.root(file).language() == Some(Language::Wsdl));
    let is_tolerated = !sources.lacks_an_input && (options.keeps_by_name() || (is_wsdl && !report.has_errors()));
    let whole = Reading::of(options, sources);
    let has_errors = report.has_errors() || whole.report.has_errors();
    let unkept = unkept::find(options, sources, &whole.contract);
    let read = if is_wsdl { read_with_untyped_fields } else { read_the_rest };
    let Some(rest) = (is_tolerated && has_errors).then(|| read(options, sources, &whole)).flatten() else {
        if is_wsdl && report.has_errors() && !is_tolerated && !sources.lacks_an_input {
            advise_keeping(options, sources, &whole, report);
        }
        report.append(whole.report);
        return Contract { unkept, ..whole.contract };
    };
    // A missing file is no error while nothing that is kept needs it.
    let of_files = if rest.report.has_errors() { Severity::Error } else { Severity::Warning };
    for diagnostic in std::mem::take(report).into_distinct() {
        report.add(if is_error(&diagnostic) { diagnostic.with_severity(of_files) } else { diagnostic });
    }
    report.append(rest.report);
    Contract { unkept, ..rest.contract }
}

/// Adds to the errors of loading that some operations can do without the missing files, if that is so.
fn advise_keeping(options: &Options, sources: &mut Sources, whole: &Reading, report: &mut Report) {
    let Some(rest) = read_the_rest(options, sources, whole) else { return };
    let mut operations = rest.contract.interfaces.iter().flat_map(|interface| &interface.operations);
    // One that has lost a fault or a header needs a missing file too.
    let Some(example) = operations.find(|operation| !sources.has_hidden_in(operation.span)) else { return };
    let more =
        format!("; or name only operations that do not need it, such as `{}`, with `keep_operation`", example.name);
    for diagnostic in std::mem::take(report).into_distinct() {
        let help = diagnostic.advice().filter(|_| is_error(&diagnostic)).map(|help| format!("{help}{more}"));
        report.add(if let Some(help) = help { diagnostic.help(help) } else { diagnostic });
    }
}

fn read_with_untyped_fields(options: &Options, sources: &mut Sources, whole: &Reading) -> Option<Reading> {
    if whole.contract.undefined_types.is_empty() {
        return read_the_rest(options, sources, whole);
    }
    let untyped = untyped::forgive(sources, whole);
    let mut forgiven = Reading::of(options, sources);
    forgiven.report.extend(untyped.flaws);
    let mut rest = read_the_rest(options, sources, &forgiven)?;
    rest.report.extend(untyped.warnings);
    rest.contract.with_untyped_fields = untyped.dependents;
    Some(rest)
}

/// One run of index and resolve.
struct Reading {
    contract: Contract,
    report: Report,
}

impl Reading {
    fn of(options: &Options, sources: &Sources) -> Self {
        let mut report = Report::default();
        let contract = resolve::resolve(&index::build(sources, &mut report), options, &mut report);
        Self { contract, report }
    }

    fn is_sound(&self) -> bool {
        !self.report.has_errors() && self.contract.unloaded.is_empty()
    }

    fn has_operations(&self) -> bool {
        self.contract.interfaces.iter().any(|interface| !interface.operations.is_empty())
    }

    fn has_declarations(&self) -> bool {
        let Contract { types, elements, .. } = &self.contract;
        types.iter().any(|ty| !ty.origin.is_supplied) || elements.iter().any(|element| !element.is_supplied)
    }
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}

/// What is left of `whole` without its flaws, with a diagnostic for each flaw. `None` if that is of no use.
fn read_the_rest(options: &Options, sources: &mut Sources, whole: &Reading) -> Option<Reading> {
    let mut flaws = leave_out(options, sources, whole)?;
    for _ in 0..MOST_ROUNDS {
        let mut rest = Reading::of(options, sources);
        if rest.is_sound() {
            let wants_operations = whole.has_operations() && options.types.is_empty();
            let is_usable = rest.has_operations() || (!wants_operations && rest.has_declarations());
            rest.report.append(flaws);
            return is_usable.then_some(rest);
        }
        flaws.append(leave_out(options, sources, &rest)?);
    }
    None
}

/// Hides what the errors of `reading` lie in and what needs that, and words each error with what it costs.
/// `None` if an error lies in no unit.
fn leave_out(options: &Options, sources: &mut Sources, reading: &Reading) -> Option<Report> {
    let (mut dependents, mut report) = (Dependents::of(sources, &reading.contract), Report::default());
    // What needs a missing file comes first, so that no other flaw takes the blame for it.
    let unloaded = reading.contract.unloaded.iter().map(|error| (error.clone(), true));
    let errors = reading.report.clone().into_distinct().filter(is_error).map(|error| (error, false));
    for (error, is_unloaded) in unloaded.chain(errors) {
        let flawed = Unit::around(sources, error.span()?)?;
        let mut lost = dependents.take(flawed);
        lost.sort_by_key(|unit| !unit.is_operation());
        let is_second_definition = error.has_label(index::SECOND_DEFINITION);
        // An operation can do without a fault or a header, unless a file that can be fetched would bring it.
        let needed =
            lost.iter().find_map(|unit| unit.keep_option(options, is_unloaded).filter(|_| !is_second_definition));
        let names: Vec<_> = match is_second_definition {
            true => flawed.description().map(|name| format!("the second definition of {name}")).into_iter().collect(),
            false => lost.iter().filter_map(|unit| unit.description()).collect(),
        };
        names.iter().for_each(|name| report.note_left_out(name, error.message()));
        report.add(match needed {
            Some(option) => error.and(&format!(", and {option} needs it")),
            None if is_unloaded && names.is_empty() => continue,
            None => as_warning(error, &names, flawed),
        });
    }
    dependents.into_taken().into_iter().for_each(|tag| sources.hide(tag));
    Some(report)
}

/// `names` is what no earlier flaw has cost.
fn as_warning(error: Diagnostic, names: &[String], flawed: Unit<'_>) -> Diagnostic {
    let listed = match names.len() {
        0 => flawed.description().unwrap_or_else(|| "what holds this".into()),
        1..=MOST_NAMED => names.join(", "),
        count => format!("{} and {} more", names[..MOST_NAMED].join(", "), count - MOST_NAMED),
    };
    error.with_severity(Severity::Warning).and(&format!("; left out: {listed}"))
}
