//! Reads a binary value from the attachment that its `href` names.

use super::super::{Decoder, unexpected};
use crate::codec::DeviationKind;
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::value::reflect::Value;
use crate::value::scalar::{Names, Primitive, mismatch};
use crate::value::table::{Kind, Type};
use crate::xml::{Node, trim};

/// The attachments that came with a message.
pub(crate) trait AttachmentSource: Sync {
    /// The content of the one that `href` names, as base64.
    fn base64(&self, href: &str) -> Result<String>;
}

pub(crate) fn missing_attachment(href: &str) -> Error {
    Error::new(ErrorKind::Missing, format!("the attachment {} is missing", Excerpt(href)))
}

fn holds_base64(ty: &'static Type) -> bool {
    let value = if ty.is_simple() { Some(ty) } else { ty.layout().value.map(|value| value.ty) };
    value.is_some_and(|ty| matches!(ty.rules().representation.kind, Kind::Atomic(Primitive::Base64)))
}

impl Decoder<'_> {
    /// The `href` of an empty element, if it says that the value is outside the envelope.
    #[inline(never)]
    pub(in crate::codec::decode) fn outside_href<'d>(&self, node: Node<'d>, ty: &'static Type) -> Option<&'d str> {
        let href = node.find_attribute("", "href").filter(|_| !self.is_strictly_literal())?;
        let url = trim(href.value());
        let is_cid = url.get(..4).is_some_and(|scheme| scheme.eq_ignore_ascii_case("cid:"));
        let is_data = super::declares(ty, href) || (super::has_attribute_wildcard(ty) && !(is_cid && holds_base64(ty)));
        (!is_data && (is_cid || holds_base64(ty))).then_some(url)
    }

    #[inline(never)]
    pub(in crate::codec::decode) fn attached(
        &mut self,
        node: Node<'_>,
        href: &str,
        ty: &'static Type,
        target: &mut dyn Value,
    ) -> Result<()> {
        if !holds_base64(ty) {
            let message = format!("`{}` is not base64Binary, so it cannot hold {}", node.local(), Excerpt(href));
            return Err(unexpected(node, message));
        }
        let text = self.attachments.map_or_else(|| Err(missing_attachment(href)), |source| source.base64(href));
        let text = text.map_err(|error| node.locate(error))?;
        self.references.budget.spend_bytes(node.document(), text.len()).map_err(|error| node.locate(error))?;
        self.record.attribute_named(DeviationKind::Reference, node, "href", href);
        self.references.attached = Some(node.id());
        let (ty, target) = if ty.is_simple() {
            self.undeclared_attributes(node, None)?;
            (ty, target)
        } else {
            self.attributes(node, ty.layout(), target, None)?;
            let value = ty.layout().value.as_ref().ok_or_else(mismatch)?;
            (value.ty, value.of_mut(target).ok_or_else(mismatch)?)
        };
        self.simple(ty, &text, Names::At(node), target).map(drop).map_err(|error| node.locate(error))
    }
}
