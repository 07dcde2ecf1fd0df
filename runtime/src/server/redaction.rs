//! Keeps a fault's reason from repeating what the redaction hook takes out of its detail.

use crate::soap::{Fault, Header, Reason};
use crate::value::Element;

/// Runs `redact`. A reason that comes from a detail, and that `redact` leaves alone, is derived again afterwards.
pub(super) fn apply(mut fault: Fault, redact: impl FnOnce(Fault) -> Fault) -> Fault {
    let gave_reason = |element: &&Element| in_full(element).iter().any(|reason| fault.0.reasons.contains(reason));
    let Some(source) = elements(&fault).find(gave_reason).cloned() else { return redact(fault) };
    // The hook may copy the reason, or remove the detail, so it must not see a list of the detail's fields there.
    let shown = Fault::reasons_for(&source, || source.name().local().to_owned());
    replace_reasons(&mut fault, &in_full(&source), &shown);
    let mut fault = redact(fault);
    let left = elements(&fault).find(|element| element.name() == source.name()).map(in_full);
    left.into_iter().for_each(|left| replace_reasons(&mut fault, &shown, &left));
    fault
}

/// The details, and the header blocks, which carry the details of header faults.
fn elements(fault: &Fault) -> impl Iterator<Item = &Element> {
    fault.details().iter().chain(fault.headers().iter().map(Header::element))
}

fn in_full(detail: &Element) -> Vec<Reason> {
    Fault::reasons_for(detail, || detail.to_string())
}

/// Puts `new` in the place of `old`, if the fault has any of those. Its other reasons keep their languages.
fn replace_reasons(fault: &mut Fault, old: &[Reason], new: &[Reason]) {
    let reasons = &mut fault.0.reasons;
    let Some(place) = reasons.iter().position(|reason| old.contains(reason)) else { return };
    reasons.retain(|reason| !old.contains(reason));
    let is_free = |(language, _): &&Reason| reasons.iter().all(|(taken, _)| taken != language);
    let new: Vec<_> = new.iter().filter(is_free).cloned().collect();
    reasons.splice(place..place, new);
}
