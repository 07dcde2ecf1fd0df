//! A parsed document.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::position::Checkpoints;
use super::prefixes::{IndexedBindings, Shortcut};
use super::tree::{Span, Tree, XML_NAMESPACE};
use super::{Limits, Node, Prefixes, XML};
use crate::xml::Shared;

/// A well-formed document with its namespaces resolved.
pub struct Document<'a> {
    pub(super) source: Cow<'a, str>,
    pub(super) tree: Tree,
    limits: Limits,
    checkpoints: OnceLock<Checkpoints>,
    indexed_bindings: OnceLock<Arc<IndexedBindings>>,
}

/// Names an element of a [`Document`] without borrowing it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(super) u32);

impl NodeId {
    /// The element that starts after this many others.
    pub(crate) fn nth(number: usize) -> Self {
        Self(number as u32)
    }

    /// How many elements start before it.
    pub(crate) fn number(self) -> usize {
        self.0 as usize
    }
}

impl<'a> Document<'a> {
    pub(super) fn new(source: Cow<'a, str>, tree: Tree, limits: Limits) -> Self {
        Self { source, tree, limits, checkpoints: OnceLock::new(), indexed_bindings: OnceLock::new() }
    }

    /// The document element.
    pub fn root(&self) -> Node<'_> {
        self.node(NodeId(0))
    }

    /// The element with an id that this document gave out.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { document: self, index: id.0 }
    }

    /// The last element that starts at or before a byte offset, or else the root.
    pub fn element_at(&self, offset: usize) -> Node<'_> {
        let count =
            self.tree.elements.partition_point(|element| element.name_start(&self.source) as usize <= offset + 1);
        self.node(NodeId::nth(count.saturating_sub(1)))
    }

    /// The text that was parsed.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The limits that it was parsed under.
    pub(crate) fn limits(&self) -> Limits {
        self.limits
    }

    /// How many elements, attributes and namespace declarations it has.
    pub(crate) fn node_count(&self) -> usize {
        self.tree.elements.len() + self.tree.attributes.len() + self.tree.bindings.len()
    }

    /// The version in the XML declaration.
    pub fn version(&self) -> Option<&str> {
        Some(self.text(self.tree.version)).filter(|version| !version.is_empty())
    }

    /// The offset of the first processing instruction.
    pub fn processing_instruction(&self) -> Option<usize> {
        self.tree.instruction
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        self.checkpoints.get_or_init(|| Checkpoints::new(&self.source)).position(&self.source, offset)
    }

    #[inline]
    pub(super) fn text(&self, span: Span) -> &str {
        self.tree.text(&self.source, span)
    }

    pub(super) fn shared_uri(&self, binding: u32) -> Shared {
        match self.tree.bindings.get(binding as usize) {
            Some(binding) => binding.shared.get_or_init(|| self.text(binding.uri).into()).clone(),
            None if binding == XML_NAMESPACE => Shared::Static(XML),
            None => Shared::Static(""),
        }
    }

    pub(super) fn shared_scope(&self, innermost: u32) -> Prefixes {
        let mut shared = Prefixes::default();
        let mut unshared = Vec::new();
        let mut next = innermost;
        while let Some(data) = self.tree.scopes.get(next as usize) {
            if let Some(known) = data.shared.get() {
                shared = known.clone();
                break;
            }
            unshared.push((next, data));
            next = data.parent;
        }
        while let Some((scope, data)) = unshared.pop() {
            let bindings = (data.bindings.start..data.bindings.end)
                .map(|index| (self.text(self.tree.bindings[index as usize].prefix).into(), self.shared_uri(index)));
            shared = data.shared.get_or_init(|| shared.nest(bindings.collect(), self.shortcut(scope))).clone();
        }
        shared
    }

    fn shortcut(&self, scope: u32) -> Option<Shortcut> {
        let index = self.tree.prefix_index.as_deref()?;
        let document = self.indexed_bindings.get_or_init(|| {
            let namespaces = (0..self.tree.bindings.len() as u32).map(|binding| self.shared_uri(binding)).collect();
            Arc::new(IndexedBindings { index: index.clone(), namespaces })
        });
        Some(Shortcut { document: Arc::clone(document), scope })
    }
}
