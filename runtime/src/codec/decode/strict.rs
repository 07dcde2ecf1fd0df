//! What only strict reading asks of an element or attribute, beyond order, counts and facets.

use super::{Decoder, Instance, unexpected};
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::value::Element;
use crate::value::scalar::Names;
use crate::value::table::{Constraint, Layout, Processing, Role, Slot, Type, xs};
use crate::xml::{Attribute, Node, XML, trim};

impl Decoder<'_> {
    /// What the declaration of an element says about its name, its `xsi:type` and its `xsi:nil`.
    #[inline(never)]
    pub(super) fn check_use(&mut self, node: Node<'_>, slot: &Slot, instance: Instance<'_>) -> Result<()> {
        let refuse = |why: &str| Err(unexpected(node, format!("the element `{}` {why}", node.local())));
        if slot.field.is_forbidden {
            return refuse("is abstract, or may not stand for the head of its substitution group");
        } else if instance.is_nil && matches!(slot.constraint, Constraint::Fixed(_)) {
            return refuse("has a fixed value, so it cannot be nil");
        } else if !(instance.is_nil || slot.field.nillable || slot.field.drops_nil || self.is_encoded)
            && node.nil_attribute().is_some()
        {
            return refuse("is not nillable, so it cannot have xsi:nil");
        }
        let ty = match instance.type_name {
            Some(_) => self.choose(node, slot.ty, instance, Type::derives_from)?.0,
            None => slot.ty,
        };
        let is_blocked =
            |step: &Type| if step.is_extension() { slot.field.blocks_extension } else { slot.field.blocks_restriction };
        if ty.ancestry().take_while(|step| !step.is(slot.ty)).any(is_blocked) {
            return refuse(&format!("blocks the way in which {} is derived", ty.label()));
        }
        match (instance.is_nil, ty.is_simple()) {
            (true, true) => self.undeclared_attributes(node, None),
            (true, false) => self.attributes(node, ty.layout(), &mut *ty.make(), None),
            // A plain field is read as its declared type, which asks less than this one.
            (false, true) if !ty.is(slot.ty) => self.simple_content(node, ty, Some(slot), None, &mut *ty.make()),
            (false, _) => Ok(()),
        }
    }

    /// An element that a wildcard has taken.
    pub(super) fn check_wildcard_element(&self, node: Node<'_>, wildcard: &Slot, element: &Element) -> Result<()> {
        if wildcard.field.processing == Processing::Strict && !element.is_typed() && !self.knows(node) {
            return Err(unexpected(
                node,
                format!("the element {} is not in the schema, as its wildcard requires", node.name()),
            ));
        }
        Ok(())
    }

    /// An attribute that the field `wildcard` has taken.
    #[inline(never)]
    pub(super) fn check_wildcard_attribute(
        &mut self,
        node: Node<'_>,
        attribute: Attribute<'_>,
        layout: &Layout,
        wildcard: &Slot,
    ) -> Result<()> {
        let refuse = |why: &str| Err(unexpected(node, format!("the attribute {} {why}", attribute.name())));
        let (namespace, local) = (attribute.namespace(), attribute.local());
        let takes = |role: Role| matches!(role, Role::AnyAttribute(namespaces) if namespaces.contains(namespace));
        let own = layout.allowed_attributes.map(|wildcards| wildcards.iter().find(|wildcard| takes(wildcard.role)));
        let Some(field) = own.unwrap_or(Some(wildcard.field)) else { return refuse("is not allowed") };
        match (field.processing, self.schema.find_attribute(namespace, local)) {
            (Processing::Lax | Processing::Strict, Some(slot)) => {
                self.attribute_value(node, attribute, slot, &mut *slot.ty.make())
            }
            (Processing::Strict, None) if namespace != XML => refuse("is not in the schema, as its wildcard requires"),
            _ => Ok(()),
        }
    }

    /// No two elements may have the same `xs:ID`, and an `xs:anyURI` must be one. Writing asks neither.
    #[inline(never)]
    pub(super) fn check_id_and_uri(&mut self, ty: &'static Type, text: &str, names: Names<'_>) -> Result<()> {
        let is_a = |builtin: &Type| ty.ancestry().any(|ty| ty.is(builtin));
        if let (Names::At(node), true) = (names, is_a(xs::id()))
            && *self.ids.entry(trim(text).to_owned()).or_insert(node.id().number()) != node.id().number()
        {
            return Err(Error::value(format!("the ID {} is used twice", Excerpt(text))));
        }
        if is_a(xs::any_uri()) && !is_uri(text) { Err(Error::unreadable(text, "anyURI")) } else { Ok(()) }
    }
}

/// XML Schema escapes every other character that a URI may not have.
fn is_uri(text: &str) -> bool {
    let is_escape = |after: &str| {
        after.as_bytes().first_chunk::<2>().is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    let host = text.split_once("://").and_then(|(_, rest)| rest.split(['/', '?', '#']).next()).unwrap_or_default();
    text.split('%').skip(1).all(is_escape) && text.matches('#').count() < 2 && host.contains('[') == host.contains(']')
}

/// What a restriction allows of its base's groups and wildcards.
pub(super) fn check_child_count(node: Node<'_>, ty: &Type) -> Result<()> {
    let Some((min, max)) = ty.head.child_count else { return Ok(()) };
    match node.children().count() {
        count if (min as usize..=max as usize).contains(&count) => Ok(()),
        count => Err(unexpected(node, format!("{} does not allow {count} child elements", ty.label()))),
    }
}

/// Whether `count` occurrences of a field can be split into its runs.
#[inline]
pub(super) fn check_runs(slot: &Slot, count: u32, parent: Node<'_>) -> Result<()> {
    let (min, max) = slot.field.run;
    if min > 1 && count.div_ceil(max.max(min)).saturating_mul(min) > count {
        let message = format!("{} comes {min} to {max} at a time, so it cannot occur {count} times", slot.label());
        return Err(parent.locate(Error::new(ErrorKind::Missing, message)));
    }
    Ok(())
}
