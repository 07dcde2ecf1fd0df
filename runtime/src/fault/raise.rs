//! Fills in the parts of a `BaseFaultType` by their XML names.
//!
//! A contract's own copy may lack a part. The functions then return `None` and change nothing.

use std::error::Error;

use super::outline::Part;
use super::summary;
use super::view::{self, Subject};
use crate::value::reflect::{self, BASE, Shape, Value, cast_mut};
use crate::value::scalar::DateTime;
use crate::value::table::{Fit, Holder, Role, Slot, Type};
use crate::value::{Content, Dynamic, Element, RawElement, Text};
use crate::xml::{QName, replace_illegal};

/// Names a cause whose own element is in the namespace that `FaultCause` excludes.
const CAUSE: QName = QName::from_static("urn:wsdl-codegen:fault", "Cause");

/// The struct inside `value`, and its type.
fn open(mut value: &mut dyn Value) -> Option<(&mut dyn Value, &'static Type)> {
    if matches!(value.reflect(), Shape::Poly) {
        value = &mut *reflect::dynamic_mut(value)?.value;
    }
    let Shape::Struct(ty) = value.reflect() else { return None };
    Some((value, ty))
}

/// A new occurrence of a field, or its only one.
fn add<'a>(slot: &Slot, owner: &'a mut dyn Value) -> Option<&'a mut dyn Value> {
    let mut value = slot.push(owner)?;
    if slot.field.nillable {
        value = value.reflect_part_mut(0)?;
    }
    if let Some(boxed) = reflect::dynamic_mut(value) {
        *boxed = Dynamic::blank(slot.ty);
    }
    Some(value)
}

fn add_child<'a>(owner: &'a mut dyn Value, names: &[&str]) -> Option<&'a mut dyn Value> {
    let (owner, ty) = open(owner)?;
    add(names.iter().find_map(|local| ty.layout().particle_named(local))?, owner)
}

fn set_text(value: &mut dyn Value, text: &str) -> Option<()> {
    let text = replace_illegal(text);
    if let Some(string) = cast_mut::<String>(value) {
        *string = text;
        return Some(());
    }
    let (value, ty) = open(value)?;
    match &ty.layout().text {
        Some(slot) => *cast_mut::<Text>(slot.of_mut(value)?)? = text.into(),
        None => *cast_mut(ty.layout().value?.of_mut(value)?)? = text,
    }
    Some(())
}

fn set_attribute(value: &mut dyn Value, local: &str, text: &str) -> Option<()> {
    let (value, ty) = open(value)?;
    set_text(ty.layout().attributes.iter().find(|slot| slot.local == local)?.push(value)?, text)
}

pub(super) fn set_timestamp(fault: &mut dyn Value, timestamp: DateTime) -> Option<()> {
    *cast_mut(add_child(fault, &["Timestamp"])?)? = timestamp;
    Some(())
}

pub(super) fn add_description(fault: &mut dyn Value, language: Option<&str>, text: &str) -> Option<()> {
    let description = add_child(fault, &["Description"])?;
    set_text(description, text)?;
    set_attribute(description, "lang", language?)
}

pub(super) fn set_error_code(fault: &mut dyn Value, dialect: &str, code: &str) -> Option<()> {
    let error_code = add_child(fault, &["ErrorCode"])?;
    set_text(error_code, code)?;
    set_attribute(error_code, "dialect", dialect)
}

pub(super) fn set_originator(fault: &mut dyn Value, address: &str) -> Option<()> {
    set_text(add_child(add_child(fault, &["Originator", "OriginatorReference"])?, &["Address"])?, address)
}

/// The `BaseFaultType` that `fault` descends from.
fn root_of(fault: &dyn Value) -> Option<&'static Type> {
    Subject::of(fault)?.ty.lineage().last()
}

/// A plain `BaseFaultType` for each link of a chain of errors.
fn describing(root: &'static Type, error: &dyn Error) -> Option<Dynamic> {
    const LONGEST_CHAIN: usize = 100;
    let links: Vec<_> = std::iter::successors(Some(error), |&error| error.source()).take(LONGEST_CHAIN).collect();
    links.into_iter().rfold(None, |inner, link| {
        let mut fault = Dynamic::blank(root);
        set_timestamp(&mut *fault.value, DateTime::now());
        add_description(&mut *fault.value, None, &link.to_string());
        inner.and_then(|inner| add_cause(&mut *fault.value, Element::named_after_type(inner)));
        Some(fault)
    })
}

pub(super) fn add_source(fault: &mut dyn Value, error: &dyn Error) -> Option<()> {
    let cause = describing(root_of(fault)?, error)?;
    add_cause(fault, Element::named_after_type(cause))
}

pub(super) fn add_cause(fault: &mut dyn Value, cause: Element) -> Option<()> {
    let (fault, ty) = open(fault)?;
    let slot = ty.layout().particle_named("FaultCause")?;
    if slot.ty.head.as_base_fault.is_some() {
        let cause = as_descendant(cause, slot.ty)?;
        *reflect::dynamic_mut(add(slot, fault)?)? = cause;
        return Some(());
    }
    let wildcard_of = |ty: &'static Type| ty.layout().particles.iter().find(|slot| matches!(slot.role, Role::Any(_)));
    let is_full = slot.field.holder != Holder::Vec && slot.occurrences(fault).next().is_some();
    let (owner, wildcard) = match wildcard_of(ty) {
        Some(wildcard) if is_full => (fault, wildcard),
        _ => (open(add(slot, fault)?)?.0, wildcard_of(slot.ty)?),
    };
    *cast_mut(wildcard.push(owner)?)? = named_for(wildcard, cause);
    Some(())
}

/// `cause` as a value for a field of type `root`.
fn as_descendant(cause: Element, root: &'static Type) -> Option<Dynamic> {
    match cause.content {
        Content::Typed(value) if value.ty.extends(root) => Some(value),
        _ => {
            let mut stand_in = describing(root, &cause)?;
            describe_in_full(&cause, &mut *stand_in.value);
            Some(stand_in)
        }
    }
}

pub(super) fn as_named_ancestor(fault: &dyn Value) -> Option<Dynamic> {
    let Subject { value, ty, .. } = Subject::of(fault)?;
    let mut levels = ty.lineage().zip(std::iter::successors(Some(value), |value| value.reflect_part(BASE)));
    let (ancestor, part) = levels.find(|(ty, _)| ty.qname().is_some() && !ty.head.is_abstract)?;
    let mut stand_in = Dynamic::blank(ancestor);
    reflect::copy(part, &mut *stand_in.value);
    describe_in_full(fault, &mut *stand_in.value);
    Some(stand_in)
}

/// Puts the name, the message and the fields of `fault` into the first description of `stand_in`.
fn describe_in_full(fault: &dyn Value, stand_in: &mut dyn Value) -> Option<()> {
    let text = summary::line_with_all_fields(&view::name_of(fault), &Part::of(fault)?);
    let (owner, ty) = open(stand_in)?;
    let slot = ty.layout().particle_named("Description")?;
    if slot.field.holder != Holder::Vec || slot.occurrences(owner).next().is_none() {
        return add_description(owner, None, &text);
    }
    set_text(slot.of_mut(owner)?.reflect_part_mut(0)?, &text)
}

fn named_for(wildcard: &Slot, mut cause: Element) -> Element {
    let fits = |name: &QName| wildcard.fit(name.namespace(), name.local()) != Fit::No;
    if fits(&cause.name) {
        return cause;
    }
    match cause.content {
        Content::Raw(raw, _) => RawElement::new(CAUSE).with_child(*raw).into(),
        _ => {
            cause.name = cause.type_name().filter(fits).unwrap_or(CAUSE);
            Element { declared: None, declaration: None, ..cause }
        }
    }
}
