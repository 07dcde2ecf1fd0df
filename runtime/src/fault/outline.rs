//! A view of any detail as named members, whether it is typed or raw, for the text of a fault.

use std::borrow::Cow;

use super::Cause;
use super::view::Subject;
use crate::codec;
use crate::value::reflect::{self, Shape, Value, cast};
use crate::value::scalar::Primitive;
use crate::value::table::{Kind, Role, Slot, Type};
use crate::value::{Attributes, Element, RawElement, Text};
use crate::xml::{XML, XSI};

/// Members that say what went wrong, best first.
const MESSAGES: [&str; 12] = [
    "description",
    "message",
    "exceptionMessage",
    "localizedMessage",
    "errorMessage",
    "errorDescription",
    "faultstring",
    "reason",
    "msg",
    "errorString",
    "desc",
    "text",
];

/// A value in a detail.
#[derive(Clone)]
pub(crate) enum Part<'a> {
    Text(Cow<'a, str>),
    /// A number or a boolean, which needs no quotes.
    Figure(Cow<'a, str>),
    Hidden,
    Struct(Subject<'a>),
    Raw(&'a RawElement),
    List(Vec<Part<'a>>),
}

/// A field, child or attribute with all its occurrences. The text of an element has the empty name.
pub(crate) struct Member<'a> {
    pub name: &'a str,
    pub items: Vec<Part<'a>>,
}

impl<'a> Part<'a> {
    /// A fault, a `Poly` of one, or an element. `None` if it is nil.
    pub fn of(value: &'a dyn Value) -> Option<Self> {
        let Some(element) = cast::<Element>(value) else { return Subject::of(value).map(Self::Struct) };
        match (element.as_raw(), element.dynamic()) {
            _ if element.is_secret() => Some(Self::Hidden),
            (Some(raw), _) => Some(Self::of_raw(raw)),
            (None, boxed) => {
                boxed.and_then(|boxed| Self::typed(boxed.ty, Subject::of(value).map_or(&*boxed.value, |_| value)))
            }
        }
    }

    pub fn of_raw(raw: &'a RawElement) -> Self {
        if raw.is_secret {
            Self::Hidden
        } else if raw.children.is_empty() && attribute_members(&raw.attributes).next().is_none() {
            Self::untyped(raw.text())
        } else {
            Self::Raw(raw)
        }
    }

    fn untyped(text: Cow<'a, str>) -> Self {
        let digits = text.trim().trim_start_matches('-');
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        if is_number { Self::Figure(text) } else { Self::Text(text) }
    }

    pub fn typed(ty: &'static Type, value: &'a dyn Value) -> Option<Self> {
        if let Some(subject) = Subject::of(value) {
            return Some(Self::Struct(subject));
        } else if cast::<Element>(value).is_some() {
            return Self::of(value);
        }
        Some(match ty.item_type() {
            Some(item) => {
                let items = (0..).map_while(|index| value.reflect_part(index));
                Self::List(items.filter_map(|value| Self::typed(item, value)).collect())
            }
            None => match (cast::<String>(value), ty.rules().representation.kind) {
                (Some(text), _) => Self::Text(text.into()),
                (None, Kind::Atomic(primitive)) if primitive.is_number() || primitive == Primitive::Boolean => {
                    Self::Figure(codec::text_of(ty, value).into())
                }
                (None, _) => Self::Text(codec::text_of(ty, value).into()),
            },
        })
    }

    /// Its text, if that is all that it has, or all but attributes.
    pub fn text(&self) -> Option<Cow<'a, str>> {
        match self {
            Self::Text(text) | Self::Figure(text) => Some(text.clone()),
            _ => self.members().into_iter().find(|member| member.name.is_empty())?.items.pop()?.text(),
        }
    }

    /// The text that best says what went wrong.
    pub fn message(&self) -> Option<Cow<'a, str>> {
        let names = &MESSAGES[..if self.is_base_fault() { 1 } else { MESSAGES.len() }];
        let (members, is_blank) = (self.members(), |text: &Cow<'_, str>| text.trim().is_empty());
        let named = names.iter().find_map(|name| {
            let member = members.iter().find(|member| member.name.eq_ignore_ascii_case(name))?;
            member.items.iter().filter_map(Self::text).find(|text| !is_blank(text))
        });
        named.or_else(|| self.text().filter(|text| !is_blank(text)))
    }

    /// Raw XML counts if it has the one part that every `BaseFaultType` has.
    pub fn is_base_fault(&self) -> bool {
        match self {
            Self::Struct(subject) => subject.is_base_fault(),
            Self::Raw(raw) => raw.child("Timestamp").is_some() && raw.child("Description").is_some(),
            _ => false,
        }
    }

    /// What it holds, without nil values and without the faults that are its causes.
    pub fn members(&self) -> Vec<Member<'a>> {
        let mut members = Vec::new();
        match *self {
            Self::Struct(subject) => {
                add_fields(subject.ty, subject.value, subject.is_fault().then_some(subject), &mut members);
                if let Some(refinement) = subject.boxed.and_then(|boxed| boxed.unknown_refinement()) {
                    add_untyped(&refinement.attributes, &refinement.text, &refinement.children, &mut members);
                }
            }
            Self::Raw(raw) => add_untyped(&raw.attributes, &raw.text, &raw.children, &mut members),
            _ => {}
        }
        members
    }
}

/// Occurrences that follow each other under one name are one member.
fn add<'a>(name: &'a str, item: Part<'a>, members: &mut Vec<Member<'a>>) {
    match members.last_mut() {
        _ if matches!(&item, Part::Text(text) if text.trim().is_empty()) => {}
        Some(last) if last.name == name => last.items.push(item),
        _ => members.push(Member { name, items: vec![item] }),
    }
}

fn attribute_members(attributes: &Attributes) -> impl Iterator<Item = (&str, Part<'_>)> {
    let own = attributes.iter().filter(|(name, _)| !matches!(name.namespace(), XSI | XML));
    own.map(|(name, value)| {
        (name.local(), if attributes.is_secret { Part::Hidden } else { Part::untyped(value.into()) })
    })
}

fn add_untyped<'a>(
    attributes: &'a Attributes,
    text: &'a Text,
    children: &'a [RawElement],
    members: &mut Vec<Member<'a>>,
) {
    attribute_members(attributes).for_each(|(name, item)| add(name, item, members));
    add("", Part::untyped(text.joined()), members);
    for child in children.iter().filter(|child| !child.is_nil() && child.name.local() != "FaultCause") {
        add(child.name.local(), Part::of_raw(child), members);
    }
}

/// `fault` is the struct itself, if its causes are to be left out.
fn add_fields<'a>(ty: &'static Type, owner: &'a dyn Value, fault: Option<Subject<'a>>, members: &mut Vec<Member<'a>>) {
    let layout = ty.layout();
    let particles = match owner.reflect() {
        Shape::Variant(_, index) => layout.particles.get(index..=index).unwrap_or_default(),
        _ => &layout.particles,
    };
    let others = layout.any_attribute.iter().map(|(slot, _)| slot).chain(&layout.value).chain(&layout.text);
    for slot in layout.attributes.iter().filter(|slot| slot.namespace != XML).chain(others).chain(particles) {
        let holds_causes = fault.is_some_and(|fault| fault.holds_causes(slot) && fault.causes().next().is_some());
        if holds_causes && !slot.ty.is_simple() {
            continue;
        }
        for value in Subject::present_in(owner, slot) {
            let is_cause = matches!(slot.role, Role::Any(_)) && Cause::of(value).is_some_and(Cause::is_fault);
            if !(is_cause && fault.is_some_and(Subject::is_base_fault)) {
                add_occurrence(slot, value, members);
            }
        }
    }
}

fn add_occurrence<'a>(slot: &'static Slot, value: &'a dyn Value, members: &mut Vec<Member<'a>>) {
    let name =
        cast::<Element>(value).filter(|_| slot.local.is_empty()).map_or(slot.local, |element| element.name.local());
    let item = match slot.role {
        _ if slot.field.is_secret => Some(Part::Hidden),
        Role::Group => {
            let group = reflect::dynamic(value).map_or(value, |boxed| &*boxed.value);
            return add_fields(slot.ty, group, None, members);
        }
        Role::AnyAttribute(_) => {
            return cast(value)
                .into_iter()
                .flat_map(attribute_members)
                .for_each(|(name, item)| add(name, item, members));
        }
        Role::Text => cast::<Text>(value).map(|text| Part::untyped(text.joined())),
        _ => Part::typed(slot.ty, value),
    };
    if let Some(item) = item {
        add(name, item, members);
    }
}
