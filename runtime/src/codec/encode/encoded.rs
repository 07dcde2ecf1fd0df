//! Writes what SOAP encoding adds to a value: its type, and the item type and size of an array.

use super::Encoder;
use crate::codec::Encoding;
use crate::error::{Error, Result};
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
    pub(super) fn array(&mut self, ty: &'static Type, value: &dyn Value) -> Result<()> {
        let (lengths, items) = flatten(value, ty.head.dimensions)?;
        let item = item_type(ty).ok_or_else(mismatch)?;
        let encoding = self.encoding.unwrap_or(Encoding::Soap11);
        // An inner array that has no name is written as a rank: `int[][2]`.
        let (mut leaf, mut ranks) = (item, String::new());
        while let (Some(inner), "", Encoding::Soap11) = (item_type(leaf), leaf.head.local, encoding) {
            ranks = format!("[{}]{ranks}", ",".repeat(usize::from(leaf.head.dimensions.saturating_sub(1))));
            leaf = inner;
        }
        let mut name = String::new();
        let named = leaf.ancestry().chain([xs::any_type()]).find_map(Type::qname);
        self.writer.spell(&named.ok_or_else(mismatch)?, &mut name)?;
        let lengths: Vec<_> = lengths.iter().map(usize::to_string).collect();
        if encoding == Encoding::Soap11 {
            self.writer.attribute(
                encoding.namespace(),
                "arrayType",
                &format!("{name}{ranks}[{}]", lengths.join(",")),
            )?;
        } else {
            self.writer.attribute(encoding.namespace(), "itemType", &name)?;
            self.writer.attribute(encoding.namespace(), "arraySize", &lengths.join(" "))?;
        }
        let mut slot = Slot::array_item(item);
        if let Some(&name) = ty.head.item_name {
            (slot.namespace, slot.local) = name;
        }
        items.into_iter().try_for_each(|item| self.element(&slot, item))
    }
}

/// The type of an array's items, below all its dimensions. `None` if it is no array.
fn item_type(array: &'static Type) -> Option<&'static Type> {
    (0..array.head.dimensions).try_fold(array, |level, _| match level.kind {
        Kind::Array(item) => Some(item.get()),
        _ => None,
    })
}

/// The length of each dimension, and the items row by row.
fn flatten(array: &dyn Value, dimensions: u8) -> Result<(Vec<usize>, Vec<&dyn Value>)> {
    let (mut lengths, mut level) = (Vec::new(), vec![array]);
    for _ in 0..dimensions {
        let mut common = None;
        for row in std::mem::take(&mut level) {
            let Shape::List(length) = row.reflect() else { return Err(mismatch()) };
            let first = *common.get_or_insert(length);
            if length != first {
                return Err(Error::value(format!(
                    "the rows of an array must be equally long, not {first} and {length}"
                )));
            }
            level.extend((0..length).filter_map(|index| row.reflect_part(index)));
        }
        lengths.push(common.unwrap_or(0));
    }
    Ok((lengths, level))
}
