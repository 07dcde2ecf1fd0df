//! Writes what SOAP encoding adds to a value: its type, and the item type and size of an array.

use super::Encoder;
use crate::codec::Encoding;
use crate::error::Result;
use crate::value::reflect::{Shape, Value};
use crate::value::scalar::mismatch;
use crate::value::table::{Kind, Slot, Type, xs};
use crate::xml::{QName, XSI};

impl Encoder<'_> {
    /// In an encoded message, gives the next element `encodingStyle`, in the namespace `envelope`.
    pub fn impose_style(&mut self, envelope: &'static str) {
        if let Some(encoding) = self.encoding {
            self.impose(QName::from_static(envelope, "encodingStyle"), encoding.namespace());
        }
    }

    /// A part that has no value. Peers count the accessors of an rpc, so none is left out.
    pub fn null_part(&mut self, slot: &Slot) -> Result<()> {
        let tag = self.writer.start(slot.namespace, slot.local);
        self.started()?;
        self.writer.attribute(XSI, "nil", "true")?;
        self.writer.end(tag);
        Ok(())
    }

    /// The `xsi:type` of a value of `ty`, if it or an ancestor has a name.
    #[inline(never)]
    pub(super) fn encoded_type(&mut self, encoding: Encoding, ty: &'static Type) {
        if matches!(ty.kind, Kind::Array(_)) {
            self.writer.type_attribute(encoding.namespace(), "Array");
        } else if let Some(named) = ty.ancestry().find(|ty| !ty.head.local.is_empty()) {
            self.writer.type_attribute(named.head.namespace, named.head.local);
        }
    }

    #[inline(never)]
    pub(super) fn array(&mut self, item: &'static Type, items: &dyn Value) -> Result<()> {
        let Shape::List(length) = items.reflect() else { return Err(mismatch()) };
        let encoding = self.encoding.unwrap_or(Encoding::Soap11);
        // An inner array that has no name is written as a rank: `int[][2]`.
        let (mut leaf, mut ranks) = (item, String::new());
        while let (Kind::Array(inner), "", Encoding::Soap11) = (leaf.kind, leaf.head.local, encoding) {
            leaf = inner();
            ranks.push_str("[]");
        }
        let mut name = String::new();
        let named = leaf.ancestry().chain([xs::any_type()]).find_map(Type::qname);
        self.writer.spell(&named.ok_or_else(mismatch)?, &mut name)?;
        if encoding == Encoding::Soap11 {
            self.writer.attribute(encoding.namespace(), "arrayType", &format!("{name}{ranks}[{length}]"))?;
        } else {
            self.writer.attribute(encoding.namespace(), "itemType", &name)?;
            self.writer.attribute(encoding.namespace(), "arraySize", &length.to_string())?;
        }
        let slot = Slot::array_item(item);
        for index in 0..length {
            self.element(&slot, items.reflect_part(index).ok_or_else(mismatch)?)?;
        }
        Ok(())
    }
}
