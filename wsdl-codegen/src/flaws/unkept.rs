//! Drops the warnings about what only the operations that `keep_operation` leaves out need.

use std::collections::{HashMap, HashSet};

use super::units::{Unit, needs};
use crate::diagnostic::{Report, Span};
use crate::load::Sources;
use crate::model::Contract;
use crate::options::Options;

/// The units that some operation needs, and nothing that is kept.
pub(super) fn find(options: &Options, sources: &Sources, contract: &Contract) -> HashSet<Span> {
    if !options.keeps_by_name() {
        return HashSet::new();
    }
    let (mut needed_by, mut roots) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    for (from, to) in needs(sources, contract) {
        needed_by.entry(from.span()).or_default().push(to.span());
        roots.push(from);
    }
    let closure = |is_root: &dyn Fn(Unit<'_>) -> bool| {
        let mut pending: Vec<_> = roots.iter().filter(|&&unit| is_root(unit)).map(|unit| unit.span()).collect();
        let mut reached = HashSet::new();
        while let Some(unit) = pending.pop() {
            let is_new = reached.insert(unit);
            if is_new {
                pending.extend(needed_by.get(&unit).into_iter().flatten());
            }
        }
        reached
    };
    &closure(&|unit| unit.operation().is_some()) - &closure(&|unit| unit.keep_option(options, true).is_some())
}

pub(crate) fn silence(options: &Options, sources: &Sources, contract: &Contract, report: &mut Report) {
    let is_unkept = |unit: Unit<'_>| {
        let is_in_operation = unit.operation().is_some() || contract.unkept.contains(&unit.span());
        is_in_operation && unit.keep_option(options, true).is_none()
    };
    if options.keeps_by_name() {
        report.silence(|warning| warning.span().and_then(|span| Unit::around(sources, span)).is_some_and(is_unkept));
    }
}
