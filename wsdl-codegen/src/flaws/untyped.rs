//! Reads a field or a part of an undefined type as `xs:anyType`, so that its operation can still be called.

use std::collections::HashSet;

use super::units::{Dependents, Unit};
use super::{Reading, is_error};
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::load::Sources;
use crate::model::{Contract, TypeDef};

/// What comes of reading those fields so.
#[derive(Default)]
pub(super) struct Untyped {
    pub warnings: Vec<Diagnostic>,
    /// The units that need such a field.
    pub dependents: HashSet<Span>,
    /// An error for each of them that would change the shape of a sound definition, and so is still left out.
    pub flaws: Vec<Diagnostic>,
}

pub(super) fn forgive(sources: &mut Sources, whole: &Reading) -> Untyped {
    let places: HashSet<_> = whole.contract.undefined_types.iter().copied().collect();
    let (mut dependents, mut untyped, mut causes) =
        (Dependents::of(sources, &whole.contract), Untyped::default(), Vec::new());
    for error in whole.report.clone().into_distinct().filter(is_error) {
        let Some(place) = error.span().filter(|span| places.contains(span)) else { continue };
        let Some(flawed) = Unit::around(sources, place) else { continue };
        let units = dependents.take(flawed);
        untyped.dependents.extend(units.iter().map(|unit| unit.span()));
        causes.push((error, sources.tag_at(place), flawed, units));
    }
    let reshaping = reshaping_definitions(&whole.contract, &untyped.dependents);
    // A fault would add a variant to an enum, and a header a field to a struct.
    let changes_others = |unit: &Unit<'_>| match unit.operation() {
        Some(operation) => !untyped.dependents.contains(&operation.span()),
        None => reshaping.contains(&unit.span()),
    };
    for (error, field, flawed, units) in causes {
        let flaw_in = |unit: Unit<'_>| {
            Diagnostic::error(error.message()).at(unit.span()).help(error.advice().unwrap_or_default())
        };
        if changes_others(&flawed) {
            untyped.flaws.push(error);
        } else {
            untyped.flaws.extend(units.into_iter().filter(changes_others).map(flaw_in));
            let stand_in = if field.local() == "attribute" && field.attribute("type").is_some() {
                "a `String`"
            } else {
                "an `Element`"
            };
            untyped.warnings.push(error.with_severity(Severity::Warning).and(&format!("; the value is {stand_in}")));
        }
    }
    sources.untyped = places.into_iter().map(|span| sources.tag_at(span).id()).collect();
    untyped
}

/// Those of `dependents` that would give a sound type its first subtype, or a sound element another substitute.
fn reshaping_definitions(contract: &Contract, dependents: &HashSet<Span>) -> HashSet<Span> {
    let is_sound = |ty: &TypeDef| ty.origin.span.is_none_or(|span| !dependents.contains(&span));
    let named = || contract.types.iter().filter(|ty| ty.name().is_some());
    let with_subtype: HashSet<_> = named().filter(|ty| is_sound(ty)).filter_map(TypeDef::parent).collect();
    let is_first_subtype = |ty: &&TypeDef| {
        let base = ty.parent().filter(|base| !with_subtype.contains(base)).map(|base| &contract[base]);
        base.is_some_and(|base| is_sound(base) && base.complex().is_some_and(|complex| !complex.is_abstract))
    };
    let sound_heads = contract.elements.iter().filter(|element| !dependents.contains(&element.span));
    let substitutes = sound_heads.flat_map(|head| &head.substitutes).map(|&member| &contract[member]);
    let types = named().filter(is_first_subtype).filter_map(|ty| ty.origin.span);
    types.chain(substitutes.map(|element| element.span)).filter(|span| dependents.contains(span)).collect()
}
