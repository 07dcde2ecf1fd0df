//! Reads the parts of a fault by their XML names, so that every copy of every generation works.

use std::borrow::Cow;
use std::error::Error;
use std::fmt;

use super::outline::Part;
use super::{Cause, summary};
use crate::value::reflect::{self, Shape, Value, cast};
use crate::value::table::{Role, Slot, Type};
use crate::value::{Dynamic, Element, RawElement, Text};

/// A struct, out of whatever box held it.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub value: &'a dyn Value,
    pub ty: &'static Type,
    pub boxed: Option<&'a Dynamic>,
}

impl<'a> Subject<'a> {
    pub fn of(value: &'a dyn Value) -> Option<Self> {
        let boxed = reflect::dynamic(value).or_else(|| cast::<Element>(value)?.dynamic());
        let value = boxed.map_or(value, |boxed| &*boxed.value);
        match value.reflect() {
            Shape::Struct(ty) => Some(Self { value, ty, boxed }),
            _ => None,
        }
    }

    /// The occurrences of a field that are not nil.
    fn present(self, slot: &'static Slot) -> impl Iterator<Item = &'a dyn Value> {
        Self::present_in(self.value, slot)
    }

    pub fn present_in(owner: &'a dyn Value, slot: &'static Slot) -> impl Iterator<Item = &'a dyn Value> {
        slot.occurrences(owner)
            .filter_map(|value| if slot.field.nillable { value.reflect_part(0) } else { Some(value) })
    }

    pub fn children(self, local: &str) -> impl Iterator<Item = &'a dyn Value> + use<'a> {
        self.ty.layout().particle_named(local).into_iter().flat_map(move |slot| self.present(slot))
    }

    pub fn is_fault(self) -> bool {
        self.ty.is_fault()
    }

    pub fn is_base_fault(self) -> bool {
        self.ty.head.as_base_fault.is_some()
    }

    pub fn name(self) -> &'a str {
        self.boxed
            .and_then(Dynamic::unknown_refinement)
            .map_or(self.ty.label(), |refinement| refinement.type_name.local())
    }

    /// Whether a field is `FaultCause`, or in other hierarchies is named as a cause.
    pub fn holds_causes(self, slot: &Slot) -> bool {
        match self.is_base_fault() {
            true => slot.local == "FaultCause",
            false => ["cause", "Cause", "InnerException", "InnerFault"].iter().any(|end| slot.local.ends_with(end)),
        }
    }

    /// The direct causes.
    pub fn causes(self) -> impl Iterator<Item = Cause<'a>> {
        let is_base_fault = self.is_base_fault();
        let named = self.values(move |slot| self.holds_causes(slot)).flat_map(|value| {
            let cause = Cause::of(value);
            let wrapper = Subject::of(value).filter(|_| cause.is_none());
            let wrapped = wrapper.into_iter().flat_map(|wrapper| wrapper.values(|_| true)).filter_map(Cause::of);
            cause.into_iter().chain(wrapped)
        });
        let in_wildcards = self.values(move |slot| is_base_fault && matches!(slot.role, Role::Any(_)));
        named.chain(in_wildcards.filter_map(Cause::of).filter(|cause| cause.is_fault()))
    }

    /// What the chosen children hold.
    fn values(self, is_chosen: impl Fn(&Slot) -> bool) -> impl Iterator<Item = &'a dyn Value> {
        self.ty.layout().particles.iter().filter(move |slot| is_chosen(slot)).flat_map(move |slot| self.present(slot))
    }
}

/// The text of a string, or of a struct with simple or mixed content.
pub(crate) fn plain_text(value: &dyn Value) -> Option<Cow<'_, str>> {
    if let Some(text) = cast::<String>(value) {
        return Some(text.into());
    }
    let Some(subject) = Subject::of(value) else { return cast::<Element>(value).map(Element::text) };
    match subject.ty.layout() {
        crate::value::table::Layout { text: Some(slot), .. } => cast(slot.of(subject.value)?).map(Text::joined),
        layout => cast::<String>(layout.value?.of(subject.value)?).map(Cow::from),
    }
}

pub(super) fn attribute_text<'a>(value: &'a dyn Value, local: &str) -> Option<&'a str> {
    let subject = Subject::of(value)?;
    let slot = subject.ty.layout().attributes.iter().find(|slot| slot.local == local)?;
    cast::<String>(slot.occurrences(subject.value).next()?).map(String::as_str)
}

/// Each description with its language.
pub(crate) fn descriptions(fault: &dyn Value) -> Vec<(Option<&str>, &str)> {
    let mut descriptions = Vec::new();
    let Some(fault) = Subject::of(fault) else { return descriptions };
    for value in fault.children("Description") {
        if let Some(Cow::Borrowed(text)) = plain_text(value) {
            descriptions.push((attribute_text(value, "lang"), text));
        }
    }
    descriptions
}

/// The text in `language`, or else the first in another variety of it.
pub(crate) fn in_language<'a>(texts: &[(Option<&str>, &'a str)], language: &str) -> Option<&'a str> {
    fn primary(tag: &str) -> &str {
        tag.split('-').next().unwrap_or(tag)
    }
    let find = |part: fn(&str) -> &str| {
        texts.iter().find(|(tag, _)| tag.is_some_and(|tag| part(tag).eq_ignore_ascii_case(part(language))))
    };
    find(|tag| tag).or_else(|| find(primary)).map(|(_, text)| *text)
}

/// `Error::source` of a fault, a `Poly` of one, or an element.
pub fn first_cause(fault: &dyn Value) -> Option<&(dyn Error + 'static)> {
    if let Some(itself) = super::probe::answer(fault) {
        return Some(itself);
    }
    match cast::<Element>(fault).and_then(Element::as_raw) {
        Some(raw) => raw.source(),
        None => Subject::of(fault)?.causes().next().map(Cause::as_error),
    }
}

/// The causes of a fault that is raw. The OASIS generations wrap each, and those of 2004 put its fields in `FaultCause`.
pub(super) fn raw_causes(fault: &RawElement) -> impl Iterator<Item = &RawElement> {
    let causes = fault.children().iter().filter(|child| child.name.local() == "FaultCause");
    causes
        .map(|cause| if cause.child("Timestamp").is_some() { cause } else { cause.children().first().unwrap_or(cause) })
}

/// What to call a fault, a `Poly` of one, or an element.
pub(crate) fn name_of(fault: &dyn Value) -> String {
    match (Subject::of(fault), cast::<Element>(fault)) {
        (Some(subject), element) if subject.is_fault() || element.is_none() => subject.name().to_owned(),
        (_, Some(element)) => element.as_raw().map_or_else(|| element.name.local().to_owned(), raw_name),
        (_, None) => String::new(),
    }
}

pub(super) fn raw_name(raw: &RawElement) -> String {
    let type_name = raw.type_name().filter(|_| raw.name.local() == "FaultCause");
    type_name.as_ref().unwrap_or(&raw.name).local().to_owned()
}

/// `Display` of a fault, a `Poly` of one, or an element.
pub fn display_fault(fault: &dyn Value, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_str(&summary::line(&name_of(fault), Part::of(fault).as_ref()))
}
