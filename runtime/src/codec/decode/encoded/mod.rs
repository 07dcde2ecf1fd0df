//! What SOAP encoding changes about reading a value.

mod array;

use super::{Decoder, TypeName};
use crate::codec::ENCODING_12;
use crate::value::table::{Kind, Type};
use crate::xml::{Attribute, Document, Node, NodeId, SOAP_ENCODING, XSD, trim};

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

/// The type that an array gives those of its items that name none. It is found once for the whole array.
#[derive(Clone, Copy)]
pub(super) struct ItemType {
    array: NodeId,
    /// The place of the attribute among the array's, and of the name in its value.
    attribute: usize,
    name: (usize, usize),
}

impl ItemType {
    fn of(array: Node<'_>) -> Option<Self> {
        let states_it = |it: &Attribute<'_>| it.is(SOAP_ENCODING, "arrayType") || it.is(ENCODING_12, "itemType");
        let (attribute, value) = array.attributes().enumerate().find(|(_, it)| states_it(it))?;
        let (value, written) = (value.value(), trim(value.value()));
        let name = written.rsplit_once('[').map_or(written, |(name, _)| name);
        let start = value.len() - value.trim_ascii_start().len();
        let is_specific = !name.contains('[')
            && TypeName { written: name, scope: array }.resolve().is_some_and(|name| !is_general(name));
        let is_name = name.len() <= array.document().limits().name;
        (is_specific && is_name).then_some(Self { array: array.id(), attribute, name: (start, start + name.len()) })
    }

    fn name_in<'d>(self, document: &'d Document<'d>) -> Option<TypeName<'d>> {
        let scope = document.node(self.array);
        Some(TypeName { written: scope.attribute_at(self.attribute)?.value().get(self.name.0..self.name.1)?, scope })
    }
}

impl Decoder<'_> {
    /// The type of a value without `xsi:type` (SOAP 1.1 §5.1): what the element that refers to it says, or its own
    /// name where that is a type, or what its array says.
    #[inline(never)]
    pub(super) fn implied_type<'d>(&self, node: Node<'d>, declared: Option<&Type>) -> Option<TypeName<'d>> {
        let referrer = self.references.referrer_of(node);
        let in_array = self.item.filter(|&(item, _)| item == referrer.unwrap_or(node).id());
        let by_referrer = referrer.and_then(TypeName::on).filter(|name| !name.resolve().is_some_and(is_general));
        let by_own_name = || {
            let declared = declared.filter(|_| referrer.is_some() || in_array.is_some())?;
            // For a simple value, any of the encoding's own names counts: it may say that the text is base64.
            if !(declared.is_simple() && matches!(node.namespace(), SOAP_ENCODING | XSD)) {
                self.schema.find_type(node.namespace(), node.local(), &|ty| ty.derives_from(declared))?;
            }
            Some(TypeName { written: node.written_name(), scope: node })
        };
        by_referrer.or_else(by_own_name).or_else(|| in_array?.1?.name_in(node.document()))
    }
}

/// Whether an `xsi:type` adds nothing to the declared type. Peers name a simple value or an array as their own
/// language has it, whatever the contract says.
#[inline(never)]
pub(super) fn says_nothing(name: TypeName<'_>, declared: &Type) -> bool {
    declared.is_simple() || matches!(declared.kind, Kind::Array(_)) || name.resolve().is_some_and(is_general)
}

fn is_general(name: (&str, &str)) -> bool {
    matches!(name, (XSD, "anyType" | "ur-type") | (SOAP_ENCODING | ENCODING_12, "Struct"))
}
