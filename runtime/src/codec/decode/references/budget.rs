//! Keeps what the references of a message cost in proportion to its size, and within its limits.

use crate::codec::Received;
use crate::error::{Error, ErrorKind, Result};
use crate::xml::{Document, Limits, Node};

/// What a copied element or attribute costs beyond its bytes.
const NODE_COST: usize = 16;

/// What references have added to a message so far.
#[derive(Default)]
pub(super) struct Budget {
    /// The size of the message with its attachments, once a reference needs it.
    size: Option<usize>,
    bytes: usize,
    nodes: usize,
    /// Bytes that were looked at and not copied.
    looks: usize,
    /// The first limit that was passed. From then on no reference is followed, and no success is given.
    pub refusal: Option<Error>,
}

impl Budget {
    /// Must come before any spending on the reference at `node`.
    pub fn open(&mut self, node: Node<'_>, attachments: Option<&Received>) -> Result<()> {
        self.size.get_or_insert_with(|| {
            let attached = attachments.iter().flat_map(|received| &received.all).map(|it| it.bytes().len());
            node.document().source().len() + attached.sum::<usize>()
        });
        self.refusal.clone().map_or(Ok(()), Err)
    }

    /// Counts one more copy of `value` for the reference at `from`. Its element would be `depth` levels down.
    pub fn spend_on_copy(&mut self, from: Node<'_>, value: Node<'_>, depth: usize) -> Result<()> {
        // Following takes a step for each level, and compares the attributes of the two elements.
        let pairs = (from.attributes().len() - 1).saturating_mul(from.attributes().len() + value.attributes().len());
        self.spend_on_look(from, pairs.saturating_mul(NODE_COST).saturating_add(depth))?;
        let most_levels = value.document().limits().depth;
        let mut open: Vec<Node<'_>> = Vec::new();
        for node in value.descendants() {
            while open.pop_if(|around| !around.contains(node.id())).is_some() {}
            let tail = if open.is_empty() { 0 } else { node.tail().len() };
            self.nodes += 1 + node.attributes().len();
            self.spend_on_bytes(from, node.range().len() + attribute_bytes(node) + node.text().len() + tail)?;
            if depth + open.len() > most_levels {
                return self.refuse(from, too_much(most_levels, "levels"));
            }
            open.push(node);
        }
        Ok(())
    }

    pub fn spend_on_bytes(&mut self, from: Node<'_>, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.check(from)
    }

    pub fn spend_on_look(&mut self, from: Node<'_>, bytes: usize) -> Result<()> {
        self.looks = self.looks.saturating_add(bytes);
        self.check(from)
    }

    fn check(&mut self, from: Node<'_>) -> Result<()> {
        self.excess(from.document()).map_or(Ok(()), |message| self.refuse(from, message))
    }

    fn excess(&self, document: &Document<'_>) -> Option<String> {
        let Limits { size, nodes, expansion_factor, expansion_floor, .. } = document.limits();
        let allowed = self.size.unwrap_or(0).saturating_mul(expansion_factor).max(expansion_floor);
        if self.bytes.saturating_add(document.source().len()) > size {
            Some(too_much(size, "bytes"))
        } else if self.nodes + document.node_count() > nodes {
            Some(too_much(nodes, "nodes"))
        } else if self.bytes.saturating_add(self.looks).saturating_add(self.nodes * NODE_COST) > allowed {
            Some(format!(
                "the references of the message expand to more than the {allowed} bytes that `Limits::max_expansion` allows it"
            ))
        } else {
            None
        }
    }

    fn refuse(&mut self, from: Node<'_>, message: String) -> Result<()> {
        Err(self.refusal.insert(from.locate(Error::new(ErrorKind::Limit, message))).clone())
    }
}

pub(super) fn attribute_bytes(node: Node<'_>) -> usize {
    node.attributes().map(|attribute| attribute.range().len()).sum()
}

fn too_much(limit: usize, unit: &str) -> String {
    format!("with what it refers to, the message is over the limit of {limit} {unit}")
}
