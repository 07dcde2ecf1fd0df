//! Holds a message to its limits as if every reference were written out.

use crate::error::{Error, ErrorKind, Result};
use crate::xml::{Document, Limits, Node};

/// What references have added to a message so far.
#[derive(Default)]
pub(super) struct Budget {
    bytes: usize,
    nodes: usize,
}

impl Budget {
    /// Counts one more copy of `value`, whose element would be `depth` levels down.
    pub fn spend_on(&mut self, value: Node<'_>, depth: usize) -> Result<()> {
        let document = value.document();
        let mut open: Vec<Node<'_>> = Vec::new();
        for node in value.descendants() {
            while open.pop_if(|around| !around.contains(node.id())).is_some() {}
            let attributes: usize = node.attributes().map(|attribute| attribute.range().len()).sum();
            let tail = if open.is_empty() { 0 } else { node.tail().len() };
            self.nodes += 1 + node.attributes().len();
            self.spend_bytes(document, node.range().len() + attributes + node.text().len() + tail)?;
            if depth + open.len() > document.limits().depth {
                return Err(too_much(document.limits().depth, "levels"));
            }
            open.push(node);
        }
        Ok(())
    }

    pub fn spend_bytes(&mut self, document: &Document<'_>, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        let Limits { size, nodes, .. } = document.limits();
        if self.bytes.saturating_add(document.source().len()) > size {
            return Err(too_much(size, "bytes"));
        }
        if self.nodes + document.node_count() > nodes { Err(too_much(nodes, "nodes")) } else { Ok(()) }
    }
}

fn too_much(limit: usize, unit: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("with what it refers to, the message is over the limit of {limit} {unit}"))
}
