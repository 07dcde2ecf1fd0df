//! Reads the attributes of an element.

use std::cell::OnceCell;

use super::absent::{may_mean_nothing, means_nothing};
use super::children::is_row_number;
use super::references::{is_for_encoding, is_reference};
use super::{Decoder, unexpected};
use crate::codec::problems::Subject;
use crate::codec::{DeviationKind, ENCODING_12};
use crate::error::{Error, ErrorKind, Result};
use crate::value::reflect::{Value, cast_mut};
use crate::value::scalar::{Names, mismatch};
use crate::value::table::{Layout, Slot};
use crate::value::{Attributes, Refinement};
use crate::xml::{Attribute, Node, QName, SOAP_ENCODING, XSI};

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
        // Which fields come under their exact names. Looking that up for each attribute would be quadratic.
        let exact_fields = OnceCell::<Vec<bool>>::new();
        let has_exact = |index: usize| {
            let has_come = |slot: &Slot| node.find_attribute(slot.namespace, slot.local).is_some();
            exact_fields.get_or_init(|| layout.attributes.iter().map(has_come).collect())[index]
        };
        for (node, attribute) in self.with_those_of_referrer(node) {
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
            let meant =
                || self.wrongly_qualified(layout, local, only_required, seen).filter(|&index| !has_exact(index));
            if let Some(index) = exact.or_else(meant) {
                if exact.is_none() {
                    self.record.attribute(DeviationKind::WrongName, node, attribute);
                }
                if self.counts[seen + index] > 0 {
                    let message = format!("the attribute `{local}` is one too many: its field is already filled");
                    return Err(unexpected(node, message));
                }
                let is_present = self.attribute(node, attribute, &layout.attributes[index], target);
                self.counts[seen + index] = (is_present != Ok(false)).into();
                self.go_on_after(is_present.map(drop), Subject::Other)?;
            } else if let Some((slot, _)) = wildcard {
                if self.strict {
                    let outcome = self.check_wildcard_attribute(node, attribute, layout, slot);
                    self.go_on_after(outcome, Subject::Other)?;
                }
                self.has_read_data = true;
                slot.of_mut(target).and_then(cast_mut::<Attributes>).ok_or_else(mismatch)?.keep(node, attribute);
            } else {
                let outcome = self.undeclared_attribute(node, attribute, refinement.as_deref_mut());
                self.go_on_after(outcome, Subject::Attribute(node, attribute, layout))?;
            }
        }
        for (index, slot) in layout.attributes.iter().enumerate() {
            if self.counts[seen + index] == 0 {
                let outcome = self.absent_attribute(node, slot, target);
                self.go_on_after(outcome, Subject::Field(node, slot))?;
            }
        }
        self.counts.truncate(seen);
        Ok(())
    }

    /// The attributes of an element, each with its holder, and then those that the element which refers to it adds.
    #[inline]
    pub(super) fn with_those_of_referrer<'d>(
        &self,
        node: Node<'d>,
    ) -> impl Iterator<Item = (Node<'d>, Attribute<'d>)> + use<'d> {
        let added = self.references.referrer_of(node).into_iter().flat_map(move |referrer| {
            let is_new = move |attribute: &Attribute<'_>| {
                let own = node.find_attribute(attribute.namespace(), attribute.local());
                own.is_none_or(|own| own.value() != attribute.value())
            };
            beside_reference(referrer).filter(is_new).map(move |attribute| (referrer, attribute))
        });
        node.attributes().map(move |attribute| (node, attribute)).chain(added)
    }

    /// Whether an attribute of a header block or of an encoded value speaks to a SOAP node, not to the element's type.
    fn is_for_envelope(&self, node: Node<'_>, attribute: Attribute<'_>) -> bool {
        self.header == Some((node.id(), attribute.namespace())) || (self.is_encoded && is_for_encoding(attribute))
    }

    /// The only field that an attribute in the wrong namespace can mean.
    fn wrongly_qualified(&self, layout: &Layout, local: &str, only_required: bool, seen: usize) -> Option<usize> {
        let mut named = layout.attributes.iter().enumerate().filter(|(_, slot)| slot.local == local && slot.max > 0);
        let (index, slot) = named.next().filter(|_| !self.strict && named.next().is_none())?;
        let is_free = self.counts[seen + index] == 0 && (slot.min > 0 || !only_required);
        is_free.then_some(index)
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
        self.has_read_data = true;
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
        if !node.has_attributes() {
            return Ok(());
        }
        for (node, attribute) in self.with_those_of_referrer(node) {
            if !is_for_validator(attribute)
                && !self.is_for_envelope(node, attribute)
                && !self.references.explains(node, attribute)
            {
                let outcome = self.undeclared_attribute(node, attribute, refinement.as_deref_mut());
                self.go_on_after(outcome, Subject::Other)?;
            }
        }
        Ok(())
    }

    /// Whether an attribute is data, and does not say how a value is typed, encoded or shared.
    fn is_data(&self, node: Node<'_>, attribute: Attribute<'_>) -> bool {
        let is_id = is_for_encoding(attribute) && (!attribute.namespace().is_empty() || self.is_referred_to(node));
        let is_encoding =
            matches!(attribute.namespace(), SOAP_ENCODING | ENCODING_12) || attribute.local() == "arrayType";
        !(attribute.is_instance() || is_id || is_encoding || self.is_for_envelope(node, attribute))
    }

    pub(super) fn has_own_attributes(&self, node: Node<'_>) -> bool {
        node.attributes().any(|attribute| self.is_data(node, attribute))
    }

    /// The attributes of an array, an rpc wrapper or a nil element, where no field can keep them.
    pub fn note_skipped_attributes(&mut self, node: Node<'_>) {
        for (node, attribute) in self.with_those_of_referrer(node) {
            if self.is_data(node, attribute) {
                self.record.skip_attribute(node, attribute);
            }
        }
    }

    /// The same for an element whose reference leads to no value.
    pub(super) fn note_skipped_attributes_of_referrer(&mut self, node: Node<'_>) {
        for attribute in beside_reference(node) {
            if self.is_data(node, attribute) {
                self.record.skip_attribute(node, attribute);
            }
        }
    }

    /// A nil element's attributes, with `xsi:type` spelled so that it needs no default namespace.
    pub(super) fn nil_attributes(&self, node: Node<'_>) -> Attributes {
        let mut attributes = Attributes::default();
        for (holder, attribute) in self.with_those_of_referrer(node) {
            if !attribute.is_instance() && !self.references.explains(holder, attribute) {
                attributes.keep(holder, attribute);
            }
        }
        if let Some(name) = node.type_attribute().and_then(|name| node.resolve_owned(name.value())) {
            attributes.insert_qname(QName::from_static(XSI, "type"), &name);
        }
        attributes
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
            None if is_row_number(attribute) => {}
            None if self.is_data(node, attribute) => self.record.skip_attribute(node, attribute),
            None => self.record.attribute(DeviationKind::UnknownAttribute.losing(false), node, attribute),
        }
        Ok(())
    }
}

/// The attributes of a referring element that say something about its value.
fn beside_reference(referrer: Node<'_>) -> impl Iterator<Item = Attribute<'_>> {
    referrer.attributes().filter(|&it| !it.is_instance() && !is_for_encoding(it) && !is_reference(it))
}

#[inline]
fn is_for_validator(attribute: Attribute<'_>) -> bool {
    attribute.is_instance()
        && matches!(attribute.local(), "type" | "nil" | "null" | "schemaLocation" | "noNamespaceSchemaLocation")
}
