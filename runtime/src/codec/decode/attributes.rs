//! Reads the attributes of an element.

use super::absent::{may_mean_nothing, means_nothing};
use super::references::is_for_encoding;
use super::{Decoder, unexpected};
use crate::codec::DeviationKind;
use crate::error::{Error, ErrorKind, Result};
use crate::value::reflect::{Value, cast_mut};
use crate::value::scalar::{Names, mismatch};
use crate::value::table::{Layout, Slot};
use crate::value::{Attributes, Refinement};
use crate::xml::{Attribute, Node};

impl Decoder<'_> {
    #[inline(never)]
    pub(super) fn attributes(
        &mut self,
        node: Node<'_>,
        layout: &Layout,
        target: &mut dyn Value,
        mut refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        let seen = self.counts.len();
        self.counts.resize(seen + layout.attributes.len(), 0);
        for attribute in node.attributes() {
            if is_for_validator(attribute) {
                continue;
            }
            let (namespace, local) = (attribute.namespace(), attribute.local());
            let exact = layout.attributes.iter().position(|slot| slot.has_name(namespace, local) && slot.max > 0);
            // A copy of a value must not claim the `z:Id` of its original, even if the type has a field for it.
            let is_own = exact.is_some() && namespace.is_empty();
            if (exact.is_none() && self.is_for_envelope(node, attribute))
                || (!is_own && self.references.explains(node, attribute))
            {
                continue;
            }
            let wildcard =
                layout.any_attribute.as_ref().filter(|(_, taken)| taken.iter().any(|taken| taken.contains(namespace)));
            let only_required = wildcard.is_some() || refinement.is_some();
            if let Some(index) = exact.or_else(|| self.wrongly_qualified(node, layout, local, only_required, seen)) {
                if exact.is_none() {
                    self.record.attribute(DeviationKind::WrongName, node, attribute);
                }
                let is_present = self.attribute(node, attribute, &layout.attributes[index], target)?;
                self.counts[seen + index] = is_present.into();
            } else if let Some((slot, _)) = wildcard {
                if self.strict {
                    self.check_wildcard_attribute(node, attribute, layout, slot)?;
                }
                slot.of_mut(target).and_then(cast_mut::<Attributes>).ok_or_else(mismatch)?.keep(node, attribute);
            } else {
                self.undeclared_attribute(node, attribute, refinement.as_deref_mut())?;
            }
        }
        for (index, slot) in layout.attributes.iter().enumerate() {
            if self.counts[seen + index] == 0 {
                self.absent_attribute(node, slot, target)?;
            }
        }
        self.counts.truncate(seen);
        Ok(())
    }

    /// Whether an attribute of a header block or of an encoded value speaks to a SOAP node, not to the element's type.
    fn is_for_envelope(&self, node: Node<'_>, attribute: Attribute<'_>) -> bool {
        self.header == Some((node.id(), attribute.namespace())) || (self.is_encoded && is_for_encoding(attribute))
    }

    /// The only field that an attribute in the wrong namespace can mean.
    fn wrongly_qualified(
        &self,
        node: Node<'_>,
        layout: &Layout,
        local: &str,
        only_required: bool,
        seen: usize,
    ) -> Option<usize> {
        let mut named = layout.attributes.iter().enumerate().filter(|(_, slot)| slot.local == local && slot.max > 0);
        let (index, slot) = named.next().filter(|_| !self.strict && named.next().is_none())?;
        let is_free = self.counts[seen + index] == 0 && (slot.min > 0 || !only_required);
        (is_free && node.find_attribute(slot.namespace, local).is_none()).then_some(index)
    }

    /// `false` if the attribute stands for none.
    fn attribute(
        &mut self,
        node: Node<'_>,
        attribute: Attribute<'_>,
        slot: &Slot,
        target: &mut dyn Value,
    ) -> Result<bool> {
        let text = attribute.value();
        if slot.min == 0 && !self.strict && may_mean_nothing(text) && means_nothing(slot.ty, text) {
            self.record.attribute(DeviationKind::TakenAsAbsent, node, attribute);
            return Ok(false);
        }
        self.attribute_value(node, attribute, slot, slot.push(target).ok_or_else(mismatch)?).map(|()| true)
    }

    #[inline]
    pub(super) fn attribute_value(
        &mut self,
        node: Node<'_>,
        attribute: Attribute<'_>,
        slot: &Slot,
        value: &mut dyn Value,
    ) -> Result<()> {
        let (text, names) = (attribute.value(), Names::At(node));
        let locate = |error: Error| node.locate_at(error.within(&format!("@{}", slot.local)), attribute.range().start);
        if let Some(kind) = self.simple(slot.ty, text, names, value).map_err(locate)? {
            self.record.attribute(kind, node, attribute);
        }
        self.check_declaration(slot.ty, slot.narrowed, slot.constraint, text, names).map_err(locate)
    }

    fn absent_attribute(&mut self, node: Node<'_>, slot: &Slot, target: &mut dyn Value) -> Result<()> {
        let literal = slot.constraint.literal().filter(|_| slot.max > 0 && (slot.min == 0 || !self.strict));
        // A default that its own type refuses is the contract's mistake, not the message's.
        match literal.filter(|literal| slot.ty.rules().validate(literal, Names::Expanded).is_ok()) {
            Some(literal) => {
                if slot.min > 0 {
                    self.record.attribute_named(DeviationKind::Missing, node, slot.local, "");
                }
                self.simple(slot.ty, literal, Names::Expanded, slot.push(target).ok_or_else(mismatch)?).map(drop)
            }
            None if slot.min == 0 => Ok(()),
            None => Err(node.locate(Error::new(ErrorKind::Missing, format!("{} is missing", slot.label())))),
        }
    }

    /// The attributes of an element of simple type.
    #[inline]
    pub(super) fn undeclared_attributes(
        &mut self,
        node: Node<'_>,
        mut refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        for attribute in node.attributes() {
            if !is_for_validator(attribute)
                && !self.is_for_envelope(node, attribute)
                && !self.references.explains(node, attribute)
            {
                self.undeclared_attribute(node, attribute, refinement.as_deref_mut())?;
            }
        }
        Ok(())
    }

    /// The attributes of a nil element whose field cannot keep them.
    pub(super) fn note_skipped_attributes(&mut self, node: Node<'_>) {
        for attribute in node.attributes().filter(|attribute| !attribute.is_instance()) {
            if !self.references.explains(node, attribute) && !self.is_for_envelope(node, attribute) {
                self.record.attribute(DeviationKind::UnknownAttribute, node, attribute);
            }
        }
    }

    #[inline(never)]
    fn undeclared_attribute(
        &mut self,
        node: Node<'_>,
        attribute: Attribute<'_>,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        match refinement {
            Some(refinement) => refinement.attributes.keep(node, attribute),
            None if self.strict => {
                return Err(unexpected(node, format!("the attribute {} is not allowed", attribute.name())));
            }
            None => self.record.attribute(DeviationKind::UnknownAttribute, node, attribute),
        }
        Ok(())
    }
}

#[inline]
fn is_for_validator(attribute: Attribute<'_>) -> bool {
    attribute.is_instance()
        && matches!(attribute.local(), "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation")
}
