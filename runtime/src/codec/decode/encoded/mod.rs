//! What SOAP encoding changes about reading a value.

mod array;

use super::Decoder;
use crate::codec::ENCODING_12;
use crate::value::table::{Kind, Type};
use crate::xml::{Node, SOAP_ENCODING, XSD, trim};

impl Decoder<'_> {
    /// Says whether what is read next has `use="encoded"`.
    pub fn set_encoded(&mut self, is_encoded: bool) {
        self.is_encoded = is_encoded;
    }

    /// Whether the schema alone says what the XML may be: its order, its names, and that it has no references.
    pub fn is_strictly_literal(&self) -> bool {
        self.strict && !self.is_encoded
    }
}

/// The type that an array gives those of its items that name none.
#[inline(never)]
pub(super) fn implied_type(item: Node<'_>) -> Option<&str> {
    let array = item.parent()?;
    let written = array.find_attribute(SOAP_ENCODING, "arrayType").or(array.find_attribute(ENCODING_12, "itemType"));
    let written = trim(written?.value());
    let name = written.rsplit_once('[').map_or(written, |(name, _)| name);
    Some(name).filter(|name| !name.contains('[') && item.resolve(name).is_some_and(|name| !is_general(name)))
}

/// Whether an `xsi:type` adds nothing to the declared type. Peers name a simple value or an array as their own
/// language has it, whatever the contract says.
#[inline(never)]
pub(super) fn says_nothing(node: Node<'_>, written: &str, declared: &Type) -> bool {
    declared.is_simple() || matches!(declared.kind, Kind::Array(_)) || node.resolve(written).is_some_and(is_general)
}

fn is_general(name: (&str, &str)) -> bool {
    matches!(name, (XSD, "anyType" | "ur-type") | (SOAP_ENCODING | ENCODING_12, "Struct"))
}
