//! Recognises a fault, in its place or out of it.

use super::{EnvelopeNodes, Version};
use crate::codec::Record;
use crate::codec::failure::{is_named, looks_like_fault};
use crate::xml::Node;

/// Looks for a fault in one document.
pub(crate) struct FaultFinder<'a> {
    /// Whether a child of the Body or a header block is data that the contract declares, whatever it looks like.
    pub is_payload: &'a dyn Fn(Node<'_>) -> bool,
}

impl FaultFinder<'_> {
    /// The fault in the Body, or else in the Header. Some servers give it another namespace, and some leave out the
    /// element around its parts.
    pub fn in_envelope<'d>(&self, envelope: EnvelopeNodes<'d>) -> Option<Node<'d>> {
        let body = envelope.body;
        let is_data = |child: Node<'_>| !child.namespace().is_empty() && (self.is_payload)(child);
        let is_fault = |&child: &Node<'_>| is_soap_fault(child) || (looks_like_fault(child) && !is_data(child));
        let has_part = |local| body.children().any(|child| is_named(child, local) && !(self.is_payload)(child));
        let in_body = body.children().find(is_fault);
        let in_body = in_body.or_else(|| (has_part("faultcode") && has_part("faultstring")).then_some(body));
        in_body.or_else(|| envelope.blocks().find(is_fault))
    }

    /// A fault at any depth, for a document that is of no other use.
    pub fn anywhere<'d>(&self, root: Node<'d>) -> Option<Node<'d>> {
        let payload_in =
            |body: Node<'d>| body.children().find(|&child| body.local() == "Body" && (self.is_payload)(child));
        let payload = root.children().find_map(payload_in);
        let is_data =
            |node: Node<'_>| !node.namespace().is_empty() && payload.is_some_and(|payload| payload.contains(node.id()));
        root.descendants().find(|&node| is_soap_fault(node) || (looks_like_fault(node) && !is_data(node)))
    }

    /// A fault in what reading an output has skipped, or the element whose skipped children are the parts of one.
    pub fn among_skipped<'d>(root: Node<'d>, record: &Record) -> Option<Node<'d>> {
        let skipped = || record.skipped_elements().map(|id| root.document().node(id));
        let whole = skipped().flat_map(Node::descendants).find(|&node| is_soap_fault(node) || looks_like_fault(node));
        let holder = |local| skipped().find(|&node| is_named(node, local)).and_then(Node::parent);
        whole.or_else(|| holder("faultcode").filter(|it| Some(it.id()) == holder("faultstring").map(Node::id)))
    }
}

fn is_soap_fault(node: Node<'_>) -> bool {
    is_named(node, "Fault") && Version::of_namespace(node.namespace()).is_some()
}
