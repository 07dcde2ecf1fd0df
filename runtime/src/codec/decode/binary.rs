//! Text that came as base64 or hexadecimal where the contract has a string, or the other of the two.
//! SOAP::Lite sends every string that is not ASCII this way.

use super::{Decoder, Instance, TypeName};
use crate::codec::DeviationKind;
use crate::error::{Error, Result};
use crate::value::scalar::{Names, Primitive};
use crate::value::table::{Kind, Type};
use crate::xml::{Node, SOAP_ENCODING, XSD, trim};

/// The coding that `written` names, and the one that the `declared` type has, if they differ.
#[inline]
fn codings(name @ TypeName { written, .. }: TypeName<'_>, declared: &'static Type) -> Option<(Primitive, Primitive)> {
    if !(written.ends_with("Binary") || written.ends_with("base64")) || declared.is_open() {
        return None;
    }
    let came = match name.resolve()? {
        (XSD | SOAP_ENCODING, "base64Binary" | "base64") => Primitive::Base64,
        (XSD | SOAP_ENCODING, "hexBinary") => Primitive::Hex,
        _ => return None,
    };
    let value = if declared.is_simple() { declared } else { declared.layout().value?.ty };
    let wanted = match value.rules().representation.kind {
        Kind::Atomic(binary @ (Primitive::Base64 | Primitive::Hex)) => binary,
        _ => Primitive::String,
    };
    (came != wanted).then_some((came, wanted))
}

impl Decoder<'_> {
    /// Takes away an `xsi:type` that says only how the text is coded, and remembers it for [`Self::recoded_text`].
    #[inline]
    pub(super) fn take_coding(&mut self, node: Node<'_>, declared: &'static Type, instance: &mut Instance<'_>) {
        let written = instance.type_name.filter(|_| !self.is_strictly_literal());
        if let Some((came, wanted)) = written.and_then(|written| codings(written, declared)) {
            self.recoding = Some((node.id(), came, wanted));
            instance.type_name = None;
        }
    }

    /// The text of `node` as its declared type would have it, if it came in another coding.
    #[inline(never)]
    pub(super) fn recoded_text(&mut self, node: Node<'_>) -> Result<Option<String>> {
        let Some((_, came, wanted)) = self.recoding.take().filter(|&(id, ..)| id == node.id()) else { return Ok(None) };
        let mut bytes = Vec::<u8>::new();
        came.read(trim(node.text()), Names::Expanded, &mut bytes).map_err(|error| node.locate(error))?;
        self.record.text(DeviationKind::Respelled, node, node.text());
        if wanted == Primitive::String {
            let not_text = |_| node.locate(Error::value("binary data came for text, and it is not UTF-8"));
            return String::from_utf8(bytes).map(Some).map_err(not_text);
        }
        let mut text = String::new();
        wanted.write(&bytes, &mut text)?;
        Ok(Some(text))
    }
}
