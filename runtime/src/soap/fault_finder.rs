//! Recognises a fault, in its place or out of it.

use super::{EnvelopeNodes, Version};
use crate::xml::{Node, NodeId};

/// Looks for a fault in one document.
pub(crate) struct FaultFinder<'a> {
    /// Whether a child of the Body is data that the contract declares, whatever it looks like.
    pub is_payload: &'a dyn Fn(Node<'_>) -> bool,
}

impl FaultFinder<'_> {
    /// The fault in the Body. Some servers give it another namespace, and some leave out the element around its parts.
    pub fn in_body<'d>(&self, EnvelopeNodes { body, .. }: EnvelopeNodes<'d>) -> Option<Node<'d>> {
        let is_data = |child: Node<'_>| !child.namespace().is_empty() && (self.is_payload)(child);
        let fault = body.children().find(|&child| is_soap_fault(child) || (looks_like_fault(child) && !is_data(child)));
        let has_part = |local| body.children().any(|child| is_named(child, local) && !(self.is_payload)(child));
        fault.or_else(|| (has_part("faultcode") && has_part("faultstring")).then_some(body))
    }

    /// A fault at any depth, for a document that is of no other use.
    pub fn anywhere<'d>(&self, root: Node<'d>) -> Option<Node<'d>> {
        let payload_in =
            |body: Node<'d>| body.children().find(|&child| body.local() == "Body" && (self.is_payload)(child));
        let payload = root.children().find_map(payload_in);
        let is_data = |node: Node<'_>| payload.is_some_and(|payload| payload.contains(node.id()));
        root.descendants().find(|&node| is_soap_fault(node) || (looks_like_fault(node) && !is_data(node)))
    }

    /// A fault in one of the elements that reading an output has skipped.
    pub fn among<'d>(root: Node<'d>, skipped: &[NodeId]) -> Option<Node<'d>> {
        skipped.iter().find_map(|&id| root.document().node(id).descendants().find(|&node| is_soap_fault(node)))
    }
}

fn is_named(node: Node<'_>, local: &str) -> bool {
    node.local().eq_ignore_ascii_case(local)
}

fn is_soap_fault(node: Node<'_>) -> bool {
    is_named(node, "Fault") && Version::of_namespace(node.namespace()).is_some()
}

/// Whether it has the name and the parts of a fault of either version.
fn looks_like_fault(node: Node<'_>) -> bool {
    let is_part = |child: Node<'_>| {
        let holds = |local| child.children().any(|inner| is_named(inner, local));
        is_named(child, "faultcode")
            || is_named(child, "faultstring")
            || (is_named(child, "Code") && holds("Value"))
            || (is_named(child, "Reason") && holds("Text"))
    };
    is_named(node, "Fault") && node.children().any(is_part)
}
