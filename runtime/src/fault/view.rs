//! Reads the parts of a fault by their XML names, so that every copy of every generation works.

use std::borrow::Cow;
use std::error::Error;
use std::fmt;

use super::{Cause, ErrorCode};
use crate::codec;
use crate::error::{Excerpt, start_of};
use crate::value::reflect::{self, Shape, Value, cast};
use crate::value::scalar::Primitive;
use crate::value::table::{Kind, Role, Slot, Type};
use crate::value::{Dynamic, Element, RawElement, Text};

/// A struct, out of whatever box held it.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub value: &'a dyn Value,
    pub ty: &'static Type,
    pub boxed: Option<&'a Dynamic>,
}

/// Fields that say what went wrong in faults outside WS-BaseFaults, best first.
const MESSAGES: [&str; 10] = [
    "description",
    "message",
    "exceptionMessage",
    "localizedMessage",
    "errorMessage",
    "faultstring",
    "reason",
    "msg",
    "errorString",
    "text",
];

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
        slot.occurrences(self.value)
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

    /// The direct causes: `FaultCause`, or in other hierarchies the fields that are named as causes.
    pub fn causes(self) -> impl Iterator<Item = Cause<'a>> {
        let is_base_fault = self.is_base_fault();
        let is_named_as_cause = move |slot: &Slot| match is_base_fault {
            true => slot.local == "FaultCause",
            false => ["cause", "Cause", "InnerException", "InnerFault"].iter().any(|end| slot.local.ends_with(end)),
        };
        let named = self.values(is_named_as_cause).flat_map(|value| {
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

    /// The text that best says what went wrong.
    pub fn message(self) -> Option<Cow<'a, str>> {
        let named = |name: &&str| {
            let slot = self.ty.layout().particles.iter().find(|slot| slot.local.eq_ignore_ascii_case(name))?;
            self.present(slot).filter_map(plain_text).find(|text| !text.trim().is_empty())
        };
        MESSAGES[..if self.is_base_fault() { 1 } else { MESSAGES.len() }].iter().find_map(named)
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

/// `Display` of a fault, a `Poly` of one, or an element.
pub fn display_fault(fault: &dyn Value, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let element = cast::<Element>(fault);
    match (Subject::of(fault), element) {
        (Some(subject), _) if subject.is_fault() => display_subject(subject, subject.name(), f),
        (Some(subject), _) => {
            display_subject(subject, element.map_or(subject.name(), |element| element.name.local()), f)
        }
        (None, Some(element)) => match element.as_raw() {
            Some(raw) => display_raw(raw, f),
            None => name_and_text(element.name.local(), &element.text(), f),
        },
        (None, None) => Ok(()),
    }
}

fn display_subject(subject: Subject<'_>, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if let Some(message) = subject.message().or_else(|| plain_text(subject.value)) {
        return name_and_text(name, &message, f);
    }
    f.write_str(name)?;
    if let Some(code) = ErrorCode::of(subject).filter(|_| subject.is_base_fault()) {
        return write!(f, ": error code {code}");
    }
    // Without a message, the scalar fields are the best that there is to act on.
    let scalars =
        subject.ty.layout().particles.iter().filter(|slot| {
            slot.ty.is_simple() && !slot.ty.is_open() && slot.local != "Timestamp" && !slot.field.is_secret
        });
    let values = scalars.filter_map(|slot| Some((slot, codec::text_of(slot.ty, subject.present(slot).next()?))));
    for (index, (slot, text)) in values.take(4).enumerate() {
        write!(f, "{} {} = ", if index == 0 { ":" } else { "," }, slot.local)?;
        match slot.ty.rules().representation.kind {
            Kind::Atomic(primitive) if primitive.is_number() || primitive == Primitive::Boolean => {
                f.write_str(start_of(&text, 80))?
            }
            _ => write!(f, "{}", Excerpt(&text))?,
        }
    }
    Ok(())
}

pub(super) fn display_raw(raw: &RawElement, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let named = |name: &&str| raw.children().iter().find(|child| child.name.local().eq_ignore_ascii_case(name));
    let type_name = raw.type_name().filter(|_| raw.name.local() == "FaultCause");
    let text = first_text(MESSAGES.iter().find_map(named).unwrap_or(raw));
    name_and_text(type_name.as_ref().unwrap_or(&raw.name).local(), &text, f)
}

/// The element's own text, or else the first inside it that is about this fault.
fn first_text(raw: &RawElement) -> Cow<'_, str> {
    let is_relevant = |child: &&RawElement| !matches!(child.name.local(), "Timestamp" | "Originator" | "FaultCause");
    let mut pending = vec![raw];
    while let Some(element) = pending.pop() {
        if !element.text.is_blank() {
            return element.text();
        }
        pending.extend(element.children().iter().rev().filter(is_relevant));
    }
    "".into()
}

pub(crate) fn name_and_text(name: &str, text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match text.trim() {
        "" => f.write_str(name),
        text => write!(f, "{name}: {text}"),
    }
}
