//! Refuses a value of another shape than its type: text, a struct or an array, each where another belongs.

use super::{Decoder, TypeName, unexpected};
use crate::codec::failure::{is_part_of_fault, looks_like_fault, speaks_of_failure};
use crate::codec::{DeviationKind, ENCODING_12};
use crate::error::{Excerpt, Result};
use crate::value::table::{Kind, Layout, Type};
use crate::value::{Refinement, Text};
use crate::xml::{Node, SOAP_ENCODING, XSD};

const APACHE_SOAP: &str = "http://xml.apache.org/xml-soap";

impl Decoder<'_> {
    /// Text beside the children that are read, which is skipped or kept for an unknown type.
    #[inline(never)]
    pub fn stray_text(&mut self, node: Node<'_>, refinement: Option<&mut Refinement>) -> Result<()> {
        let Some(first) = node.first_text() else { return Ok(()) };
        match refinement {
            Some(refinement) => refinement.text = Text::of(node),
            None if self.strict => return Err(unexpected(node, format!("the text {} is not allowed", Excerpt(first)))),
            None => self.record.text(DeviationKind::StrayText, node, first),
        }
        Ok(())
    }

    /// Text where only elements belong. It is an error if it stands in their place, and not beside them.
    #[inline(never)]
    pub fn text_among_elements(&mut self, node: Node<'_>, has_content: bool) -> Result<()> {
        match node.first_text() {
            Some(text) if !has_content && !self.strict => {
                Err(unexpected(node, format!("`{}` holds elements, not the text {}", node.local(), Excerpt(text))))
            }
            _ => self.stray_text(node, None),
        }
    }

    #[inline(never)]
    pub(super) fn text_in_struct(
        &mut self,
        node: Node<'_>,
        layout: &Layout,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        if refinement.is_some() {
            return self.stray_text(node, refinement);
        }
        self.text_among_elements(node, has_a_field(node, layout))
    }

    /// Refuses an array where a struct belongs. PHP writes a struct that has no members as an empty array.
    #[inline]
    pub(super) fn check_not_array(&self, node: Node<'_>, layout: &Layout) -> Result<()> {
        if self.is_encoded && node.has_children() && says_array(node) && !has_a_field(node, layout) {
            return Err(unexpected(node, format!("`{}` is a struct, but an array came", node.local())));
        }
        Ok(())
    }

    /// Refuses a simple `xsi:type` on an element whose `declared` type holds no text.
    #[inline(never)]
    pub(super) fn check_not_simple(&self, node: Node<'_>, declared: &'static Type) -> Result<()> {
        let Some((namespace, local)) = written_type(node).filter(|_| holds_elements(declared)) else { return Ok(()) };
        let is_simple = match (namespace, local) {
            (XSD | SOAP_ENCODING | ENCODING_12, _) => {
                !["anyType", "ur-type", "Array", "Struct"].iter().any(|general| general.eq_ignore_ascii_case(local))
            }
            _ => self.schema.find_type(namespace, local, &|ty| ty.is_simple()).is_some(),
        };
        if is_simple {
            let message = format!("`{}` holds elements, not a value of the type {}", node.local(), Excerpt(local));
            return Err(unexpected(node, message));
        }
        Ok(())
    }

    /// Refuses an empty struct or array where a simple value belongs, which would be read as empty text.
    #[inline(never)]
    pub(super) fn check_not_complex(&self, node: Node<'_>, name: TypeName<'_>, declared: &'static Type) -> Result<()> {
        let Some((namespace, local)) = name.resolve().filter(|_| !node.has_children()) else { return Ok(()) };
        let is_complex = match (namespace, local) {
            (SOAP_ENCODING | ENCODING_12, "Array" | "Struct") | (APACHE_SOAP, "Map") => true,
            (XSD | SOAP_ENCODING | ENCODING_12, _) => false,
            _ => match self.schema.find_type(namespace, local, &|_| true) {
                Some(ty) => holds_elements(ty),
                None => speaks_of_failure(local, &[declared.label()]) && !speaks_of_failure(node.local(), &[]),
            },
        };
        if is_complex && !self.is_in_fault {
            return Err(unexpected(node, format!("`{}` holds a value, not an empty {}", node.local(), Excerpt(local))));
        }
        Ok(())
    }

    /// Refuses a map or an exception that came for a struct, and has none of its fields.
    pub(super) fn check_not_other_struct(
        &self,
        node: Node<'_>,
        name: TypeName<'_>,
        declared: &'static Type,
    ) -> Result<()> {
        let Some(name @ (_, local)) = name.resolve().filter(|_| node.has_children() && !self.is_in_fault) else {
            return Ok(());
        };
        let is_other = name == (APACHE_SOAP, "Map") || is_unexpected_failure(local, node, declared);
        if is_other && !has_a_field(node, declared.layout()) {
            return Err(unexpected(
                node,
                format!("`{}` has none of its fields, and a {} came", node.local(), Excerpt(local)),
            ));
        }
        Ok(())
    }

    /// Refuses a reference to a child of the Body such as `<Error id="a">`. One that is named after its type is data.
    #[inline(never)]
    pub(super) fn check_not_failure(&self, node: Node<'_>, shared: Node<'_>, declared: &'static Type) -> Result<()> {
        let is_independent = shared.parent().is_some_and(|parent| parent.local() == "Body");
        let is_type =
            || self.schema.find_type(shared.namespace(), shared.local(), &|ty| ty.derives_from(declared)).is_some();
        if is_independent && !self.is_in_fault && is_unexpected_failure(shared.local(), node, declared) && !is_type() {
            return Err(unexpected(
                node,
                format!("`{}` refers to {}, which speaks of failure", node.local(), Excerpt(shared.local())),
            ));
        }
        Ok(())
    }

    /// Refuses what came for an array of `item`, and is none. The names of items mean nothing, so any children would do.
    pub(super) fn check_array(&mut self, node: Node<'_>, array: &'static Type, item: &'static Type) -> Result<()> {
        if node.has_text() {
            self.text_among_elements(node, node.has_children())?;
        }
        self.check_not_simple(node, array)?;
        if let Some(fault) = node.children().find(|&child| is_fault_among_items(child, item)) {
            return Err(unexpected(fault, "an item of the array is a fault"));
        }
        let has_rows = matches!(item.kind, Kind::Array(_)) || item.is_open();
        if let Some(row) = node.children().find(|&child| !has_rows && says_array(child)) {
            return Err(unexpected(row, "an item of the array is an array itself"));
        }
        if !says_array(node) && (self.has_struct_type(node) || has_members(node, array, item)) {
            return Err(unexpected(node, format!("`{}` is an array, but a struct came", node.local())));
        }
        Ok(())
    }

    fn has_struct_type(&self, node: Node<'_>) -> bool {
        let is_list = node.children().nth(1).is_some() && have_one_name(node);
        written_type(node).is_some_and(|name @ (namespace, local)| {
            let is_struct = |ty: &'static Type| matches!(ty.kind, Kind::Struct) && !ty.is_open() && local != "Array";
            name == (APACHE_SOAP, "Map") || (!is_list && self.schema.find_type(namespace, local, &is_struct).is_some())
        })
    }
}

fn holds_elements(ty: &'static Type) -> bool {
    match ty.kind {
        Kind::Struct => ty.layout().value.is_none() && ty.layout().text.is_none(),
        kind => matches!(kind, Kind::Array(_)),
    }
}

/// Whether `name` speaks of failure where neither the element nor its declared type does.
fn is_unexpected_failure(name: &str, node: Node<'_>, declared: &'static Type) -> bool {
    speaks_of_failure(name, &[]) && ![node.local(), declared.label()].iter().any(|own| speaks_of_failure(own, &[]))
}

fn has_a_field(node: Node<'_>, layout: &Layout) -> bool {
    node.children().any(|child| {
        layout.all.find(child.namespace(), child.local()).is_some() || layout.name_meant_by(child.local()).is_some()
    })
}

pub(super) fn says_array(node: Node<'_>) -> bool {
    let is_encoding = |namespace: &str| matches!(namespace, SOAP_ENCODING | ENCODING_12);
    node.attributes()
        .any(|it| matches!(it.local(), "arrayType" | "itemType" | "arraySize") && is_encoding(it.namespace()))
}

fn written_type(node: Node<'_>) -> Option<(&str, &str)> {
    TypeName::on(node)?.resolve()
}

/// Some toolkits number the names of their items.
fn have_one_name(array: Node<'_>) -> bool {
    let mut names = array.children().map(|item| item.local().trim_end_matches(|c: char| c.is_ascii_digit()));
    names.next().is_none_or(|first| names.all(|name| name == first))
}

/// Whether the children have the names of a struct's members. Items of several types may be named after their types.
fn has_members(node: Node<'_>, array: &'static Type, item: &'static Type) -> bool {
    let Some(first) = node.children().next() else { return false };
    let expects_failures = [node.local(), array.label(), item.label()].iter().any(|name| speaks_of_failure(name, &[]));
    let may_differ = !item.is_simple() || item.is_open() || first.namespace() == SOAP_ENCODING;
    (!may_differ && !have_one_name(node)) || (!expects_failures && speaks_of_failure(first.local(), &[]))
}

fn is_fault_among_items(node: Node<'_>, item: &'static Type) -> bool {
    let is_declared =
        |part: Node<'_>| matches!(item.kind, Kind::Struct) && item.layout().name_meant_by(part.local()).is_some();
    node.has_children()
        && looks_like_fault(node)
        && !node.children().filter(|&child| is_part_of_fault(child)).all(is_declared)
}
