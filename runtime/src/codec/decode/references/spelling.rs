//! The attributes by which SOAP encoding and WCF name a shared value, and refer to it.

use std::collections::{HashMap, HashSet};

use crate::codec::ENCODING_12;
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::xml::{Attribute, Document, Node, NodeId, SOAP_ENCODING, trim};

pub(super) const WCF: &str = "http://schemas.microsoft.com/2003/10/Serialization/";

/// The two number their values apart, so one id can be in both.
#[derive(Clone, Copy)]
enum Family {
    Soap,
    Wcf,
}

/// An attribute that is spelled as a reference. Whether it is one depends on the type of its element.
#[derive(Clone, Copy)]
pub(super) struct Reference<'d> {
    pub attribute: Attribute<'d>,
    family: Family,
    pub id: &'d str,
}

impl<'d> Reference<'d> {
    pub fn on(node: Node<'d>) -> Option<Self> {
        node.attributes().filter(|_| may_refer(node)).find_map(Self::of)
    }

    fn of(attribute: Attribute<'d>) -> Option<Self> {
        let value = trim(attribute.value());
        let (family, id) = match (attribute.local(), attribute.namespace()) {
            ("href", "" | SOAP_ENCODING) => (Family::Soap, value.strip_prefix('#')?),
            // PHP writes a `#` here too.
            ("ref", "" | ENCODING_12) => (Family::Soap, value.strip_prefix('#').unwrap_or(value)),
            ("Ref", WCF) => (Family::Wcf, value),
            _ => return None,
        };
        Some(Self { attribute, family, id })
    }

    #[cold]
    pub fn error(self, node: Node<'_>, kind: ErrorKind, what: &str) -> Error {
        node.locate(Error::new(kind, format!("the reference to {} {what}", Excerpt(self.id))))
    }
}

/// Only an element with an attribute and no content can stand for another.
#[inline]
pub(in crate::codec::decode) fn may_refer(node: Node<'_>) -> bool {
    node.has_attributes() && !node.has_children() && !node.has_text()
}

pub(in crate::codec::decode) fn is_reference(attribute: Attribute<'_>) -> bool {
    Reference::of(attribute).is_some()
}

fn id_family(attribute: Attribute<'_>) -> Option<Family> {
    match (attribute.local(), attribute.namespace()) {
        ("id", "" | SOAP_ENCODING | ENCODING_12) => Some(Family::Soap),
        ("Id", WCF) => Some(Family::Wcf),
        _ => None,
    }
}

fn ids_of(node: Node<'_>) -> impl Iterator<Item = (Family, &str)> {
    node.attributes().filter_map(|attribute| Some((id_family(attribute)?, trim(attribute.value()))))
}

/// Whether an element says that it is only a value for references.
pub(crate) fn is_no_root(node: Node<'_>) -> bool {
    node.find_attribute(SOAP_ENCODING, "root").is_some_and(|it| matches!(trim(it.value()), "0" | "false"))
}

pub(super) fn has_id(node: Node<'_>) -> bool {
    ids_of(node).next().is_some()
}

/// Whether an attribute says how a value is encoded or shared, and is no part of the value.
pub(in crate::codec::decode) fn is_for_encoding(attribute: Attribute<'_>) -> bool {
    let is_shape = matches!(attribute.local(), "arrayType" | "itemType" | "arraySize" | "offset");
    let is_style = attribute.local() == "encodingStyle" && !attribute.namespace().is_empty();
    id_family(attribute).is_some()
        || (matches!(attribute.namespace(), SOAP_ENCODING | ENCODING_12)
            && !matches!(attribute.local(), "ref" | "href")
            && !is_shape)
        || is_style
}

/// The ids of a document, by family.
#[derive(Default)]
pub(super) struct Index {
    /// `None` for an id that several elements have.
    owners: [HashMap<String, Option<NodeId>>; 2],
    wanted: [HashSet<String>; 2],
}

impl Index {
    /// It holds only what is inside the elements `within`, or with none of those the whole document.
    pub fn of(document: &Document<'_>, within: &[NodeId]) -> Self {
        let mut index = Self::default();
        let whole = within.is_empty().then(|| document.root());
        for node in within.iter().map(|&id| document.node(id)).chain(whole).flat_map(Node::descendants) {
            for (family, id) in ids_of(node) {
                let owner = index.owners[family as usize].entry(id.to_owned()).or_insert(Some(node.id()));
                *owner = owner.filter(|&owner| owner == node.id());
            }
            if let Some(Reference { family, id, .. }) = Reference::on(node) {
                index.wanted[family as usize].insert(id.to_owned());
            }
        }
        index
    }

    /// The element that the reference on `node` names.
    pub fn find<'d>(&self, node: Node<'d>, reference: Reference<'_>) -> Result<Node<'d>> {
        match self.owners[reference.family as usize].get(reference.id) {
            Some(Some(owner)) => Ok(node.document().node(*owner)),
            Some(None) => Err(reference.error(node, ErrorKind::Unexpected, "fits several elements")),
            None => Err(reference.error(node, ErrorKind::Missing, "fits no element")),
        }
    }

    pub fn is_wanted(&self, node: Node<'_>) -> bool {
        ids_of(node).any(|(family, id)| self.wanted[family as usize].contains(id))
    }
}
