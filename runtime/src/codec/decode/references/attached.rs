//! Reads a value from the attachment that its `xop:Include` or its `href` names.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::super::{Decoder, unexpected};
use crate::codec::attachment::{after_cid, missing_attachment};
use crate::codec::{Attachment, DeviationKind};
use crate::error::{Excerpt, Result};
use crate::value::Text;
use crate::value::reflect::{Value, cast_mut};
use crate::value::scalar::{Names, Primitive, mismatch};
use crate::value::table::{Kind, Type};
use crate::xml::{Node, trim};

fn holds(ty: &'static Type, is_wanted: fn(Primitive) -> bool) -> bool {
    let value = if ty.is_simple() { Some(ty) } else { ty.layout().value.map(|value| value.ty) };
    value.is_some_and(|ty| matches!(ty.rules().representation.kind, Kind::Atomic(primitive) if is_wanted(primitive)))
}

fn is_binary(ty: &'static Type) -> bool {
    holds(ty, |primitive| matches!(primitive, Primitive::Base64 | Primitive::Hex))
}

fn has_only_attributes(ty: &'static Type) -> bool {
    matches!(ty.kind, Kind::Struct) && !ty.layout().attributes.is_empty() && !ty.layout().has_content()
}

impl<'a> Decoder<'a> {
    /// The URL of the `xop:Include` that is all of an element's content.
    #[inline]
    pub(in crate::codec::decode) fn included_url<'d>(&self, node: Node<'d>) -> Option<&'d str> {
        self.attachments?.included_url(node)
    }

    /// The `href` of an empty element, if it says that the value is outside the envelope.
    #[inline(never)]
    pub(in crate::codec::decode) fn outside_href<'d>(&self, node: Node<'d>, ty: &'static Type) -> Option<&'d str> {
        let href = node.find_attribute("", "href").filter(|_| !self.is_strictly_literal())?;
        let url = trim(href.value());
        let is_attached = after_cid(url).is_some() || self.attachments.is_some_and(|it| it.is_at_location(url));
        // In SOAP encoding it is never a link.
        let may_be_link = is_attached || !self.is_encoded;
        let is_kept = super::has_attribute_wildcard(ty) && may_be_link && !(is_attached && is_binary(ty));
        let is_added_link = !is_attached && !self.is_encoded && has_only_attributes(ty);
        (!super::declares(ty, href) && !is_kept && !is_added_link).then_some(url)
    }

    /// The content of an attachment, counted against the limit once more.
    pub(super) fn fetch(&mut self, node: Node<'_>, url: &str) -> Result<&'a [u8]> {
        let found = self.attachments.map_or_else(|| Err(missing_attachment(url)), |received| received.at(url));
        let bytes = found.map_err(|error| node.locate(error))?.bytes();
        self.references.budget.open(node, self.attachments)?;
        self.references.budget.spend_on_bytes(node, bytes.len())?;
        Ok(bytes)
    }

    #[inline(never)]
    pub(in crate::codec::decode) fn by_href(
        &mut self,
        node: Node<'_>,
        url: &str,
        ty: &'static Type,
        target: &mut dyn Value,
    ) -> Result<()> {
        if !is_binary(ty) && after_cid(url).is_none() {
            let message =
                format!("the reference {} cannot be followed: it names no element of the message", Excerpt(url));
            return Err(unexpected(node, message));
        } else if !is_binary(ty) {
            return Err(unexpected(
                node,
                format!("`{}` is not binary, so it cannot hold {}", node.local(), Excerpt(url)),
            ));
        } else if !self.is_encoded {
            self.record.attribute_named(DeviationKind::Reference, node, "href", url);
        }
        self.references.attached = Some(node.id());
        self.attached(node, url, ty, target)
    }

    /// Reads the attributes of `node`, and the attachment as its content.
    #[inline(never)]
    pub(in crate::codec::decode) fn attached(
        &mut self,
        node: Node<'_>,
        url: &str,
        ty: &'static Type,
        target: &mut dyn Value,
    ) -> Result<()> {
        let bytes = self.fetch(node, url)?;
        self.has_read_data = true;
        if ty.is_simple() {
            self.undeclared_attributes(node, None)?;
            return self.binary(node, ty, bytes, target);
        }
        let layout = ty.layout();
        self.attributes(node, layout, target, None)?;
        match (&layout.value, &layout.text) {
            (Some(value), _) => self.binary(node, value.ty, bytes, value.of_mut(target).ok_or_else(mismatch)?),
            (None, Some(text)) => {
                *text.of_mut(target).and_then(cast_mut::<Text>).ok_or_else(mismatch)? = STANDARD.encode(bytes).into();
                Ok(())
            }
            (None, None) => Err(unexpected(node, format!("`{}` holds elements, not an attachment", node.local()))),
        }
    }

    /// XOP stands for base64 text, which is made only where the bytes will not do.
    fn binary(&mut self, node: Node<'_>, ty: &'static Type, bytes: &[u8], target: &mut dyn Value) -> Result<()> {
        let needs_no_check = !self.strict || matches!(ty.kind, Kind::Atomic(_));
        if let Some(target) = cast_mut::<Vec<u8>>(target).filter(|_| needs_no_check && is_binary(ty)) {
            bytes.clone_into(target);
            return Ok(());
        }
        self.simple(ty, &STANDARD.encode(bytes), Names::At(node), target).map(drop).map_err(|error| node.locate(error))
    }

    /// The attachment for a part that the contract names.
    pub fn attachment_named(&self, name: &str) -> Option<&'a Attachment> {
        self.attachments?.all.iter().find(|attachment| attachment.name() == Some(name))
    }

    /// A `swaRef` must name an attachment, where the message has come with its attachments. Many services send none
    /// with a fault, whose detail is still of use.
    #[inline]
    pub(in crate::codec::decode) fn check_reference(&mut self, ty: &Type, text: &str) -> Result<()> {
        let is_reference = |_: &_| ty.is_attachment_reference() && after_cid(trim(text)).is_some();
        match self.attachments.filter(is_reference).map(|received| received.at(trim(text))) {
            Some(Err(error)) if self.is_in_fault => self.record.message(DeviationKind::Packaging, error.message()),
            Some(Err(error)) => return Err(error),
            _ => {}
        }
        Ok(())
    }
}
