//! Takes a payload out of an envelope, and puts one in without changing what its signature covers.
//!
//! Inclusive canonicalisation hashes every prefix that an element inherits, and XML 1.0 cannot undeclare one. So the
//! elements around such a payload are rewritten to use only default namespaces, and their other children get the
//! declarations. The payload then verifies both where it stands and on its own.

use std::collections::{BTreeMap, BTreeSet};

use wsdl_runtime::__private::xml::{Document, Node, NodeId, split_prefix};

use super::canonical::{Canonicalization, Method};
use super::markup::{
    Edits, ancestors, declaration, end_tag, in_scope, inherited, parse, prefixes_in_content, start_tag,
};
use super::names::DS;
use crate::error::Result;

/// Whether a signature inside `element` depends on the prefixes around it.
pub(super) fn has_inclusive_signature(element: Node<'_>) -> bool {
    let form = |node: Node<'_>| Some(Method::from_uri(node.attribute("Algorithm")?)?.form);
    element.descendants().filter(|node| node.namespace() == DS).any(|node| match node.local() {
        "CanonicalizationMethod" => form(node) == Some(Canonicalization::Inclusive),
        "Reference" => node.descendants().all(|transform| form(transform) != Some(Canonicalization::Exclusive)),
        _ => false,
    })
}

/// The declarations that an element needs from its ancestors in order to stand alone.
pub(super) fn needed_declarations(element: Node<'_>) -> String {
    let used: BTreeSet<_> = element
        .descendants()
        .flat_map(|node| prefixes_in_content(node).chain([split_prefix(node.written_name()).0]))
        .collect();
    let needed =
        inherited(element).into_iter().filter(|(prefix, namespace)| used.contains(prefix) && !namespace.is_empty());
    needed.map(|(prefix, namespace)| declaration(prefix, namespace)).collect()
}

/// An element as a document of its own.
pub(super) fn cut_out(element: Node<'_>) -> String {
    let mut edits = Edits::default();
    edits.add_attributes(element, needed_declarations(element));
    edits.apply(element.document().source(), element.outer_range())
}

/// The envelope with each of these elements replaced by a payload, which is a document of its own.
pub(super) fn embed(envelope: &Document<'_>, payloads: &[(Node<'_>, String)]) -> Result<String> {
    let documents = payloads.iter().map(|(_, xml)| parse(xml)).collect::<Result<Vec<_>>>()?;
    let is_inclusive = documents.iter().any(|document| has_inclusive_signature(document.root()));
    let mut edits = Edits::default();
    if is_inclusive {
        remove_prefixes_around(payloads.iter().map(|(place, _)| *place), &mut edits);
    }
    for ((place, _), document) in payloads.iter().zip(&documents) {
        let default_namespace = place.parent().and_then(|parent| match is_inclusive {
            true => Some(parent.namespace()),
            false => in_scope(parent).get("").copied(),
        });
        let (root, mut own) = (document.root(), Edits::default());
        // This changes neither the canonical form nor the meaning.
        if default_namespace.is_some_and(|it| !it.is_empty())
            && root.declarations().all(|(prefix, _)| !prefix.is_empty())
        {
            own.add_attributes(root, declaration("", ""));
        }
        edits.replace(place.outer_range(), own.apply(document.source(), root.outer_range()));
    }
    Ok(edits.apply_to(envelope))
}

fn remove_prefixes_around<'d>(places: impl Iterator<Item = Node<'d>> + Clone, edits: &mut Edits) {
    let around: BTreeMap<NodeId, Node<'d>> = places.clone().flat_map(ancestors).map(|node| (node.id(), node)).collect();
    let places: BTreeSet<NodeId> = places.map(Node::id).collect();
    for &element in around.values() {
        let (source, bound) = (element.document().source(), in_scope(element));
        let mut tag = format!("<{}{}", element.local(), declaration("", element.namespace()));
        for prefix in prefixes_in_content(element).filter(|prefix| !prefix.is_empty()).collect::<BTreeSet<_>>() {
            tag.extend(bound.get(prefix).map(|namespace| declaration(prefix, namespace)));
        }
        element.attributes().for_each(|attribute| tag.extend([" ", &source[attribute.range()]]));
        edits.replace(start_tag(element), tag + ">");
        if let Some(end) = end_tag(element) {
            edits.replace(end, format!("</{}>", element.local()));
        }
        for child in element.children().filter(|it| !around.contains_key(&it.id()) && !places.contains(&it.id())) {
            let has_default = in_scope(child).get("").is_some_and(|namespace| !namespace.is_empty());
            let declares_default = child.declarations().any(|(prefix, _)| prefix.is_empty());
            let no_default = if has_default || declares_default { String::new() } else { declaration("", "") };
            edits.add_attributes(child, needed_declarations(child) + &no_default);
        }
    }
}
