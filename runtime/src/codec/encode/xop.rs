//! Moves base64Binary content out of the XML, as MTOM does.

use super::{Declaration, Encoder};
use crate::codec::XOP;
use crate::codec::attachment::unique_id;
use crate::error::Result;
use crate::value::reflect::{Value, cast};
use crate::value::scalar::Primitive;
use crate::value::table::{Constraint, Kind, Layout, Type};

/// The `xmime:contentType` of a value, or the empty string.
pub(super) fn media_type_of<'v>(layout: &Layout, value: &'v dyn Value) -> &'v str {
    let slot =
        layout.attributes.iter().find(|slot| slot.local == "contentType" && slot.namespace.ends_with("/xmlmime"));
    slot.and_then(|slot| cast::<String>(slot.occurrences(value).next()?)).map_or("", String::as_str)
}

impl Encoder<'_> {
    /// Writes the content of an element as an `xop:Include` if it is binary, and else as text.
    #[inline(never)]
    pub(super) fn optimised_content(
        &mut self,
        ty: &'static Type,
        declaration: Declaration,
        value: &dyn Value,
        media_type: &str,
    ) -> Result<()> {
        let is_base64 = matches!(ty.rules().representation.kind, Kind::Atomic(Primitive::Base64));
        let Some(bytes) = cast::<Vec<u8>>(value).filter(|bytes| is_base64 && !bytes.is_empty()) else {
            return self.text_content(ty, declaration, value);
        };
        let has_rules = !matches!((ty.kind, declaration.constraint), (Kind::Atomic(_), Constraint::None));
        if has_rules || declaration.narrowed.is_some() {
            self.spell(ty, declaration, value)?;
        }
        let id = unique_id();
        self.parts.as_mut().map_or(Ok(()), |parts| parts.add(&id, media_type, bytes))?;
        let tag = self.writer.start(XOP, "Include");
        self.writer.attribute("", "href", &format!("cid:{id}"))?;
        self.writer.end(tag);
        Ok(())
    }
}
