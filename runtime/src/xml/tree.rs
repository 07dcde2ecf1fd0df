//! The flat lists that a document is kept in. They point into the source text.

use std::ops::Range;
use std::sync::OnceLock;

use super::prefix_index::PrefixIndex;
use super::{Prefixes, XML};
use crate::xml::Shared;

/// A stretch of the source or, past the source's end, of the unescaped text.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct ElementData {
    /// Where the name starts, prefix included.
    pub name_start: u32,
    pub local: Span,
    pub binding: u32,
    pub scope: u32,
    pub parent: u32,
    /// The index after its last descendant.
    pub end: u32,
    pub attributes: Span,
    /// The text before the first child.
    pub text: Span,
    /// The text between its end tag and the next tag.
    pub tail: Span,
    /// Whether its text or the tail of a child is written with more than white space.
    pub has_text: bool,
}

#[derive(Clone, Copy)]
pub(super) struct AttributeData {
    pub source: Span,
    pub local: Span,
    pub binding: u32,
    pub value: Span,
}

pub(super) struct Binding {
    pub prefix: Span,
    pub uri: Span,
    /// Whether it is the namespace of `xsi:type`, which every attribute is asked about.
    pub is_instance: bool,
    pub shared: OnceLock<Shared>,
}

/// The declarations of one element, sorted by prefix.
pub(super) struct ScopeData {
    pub parent: u32,
    /// How many scopes are around it.
    pub depth: u32,
    pub bindings: Span,
    pub shared: OnceLock<Prefixes>,
}

/// Two binding indexes stand for the namespaces that need no declaration.
pub(super) const NO_NAMESPACE: u32 = u32::MAX;
pub(super) const XML_NAMESPACE: u32 = u32::MAX - 1;
/// No scope, or no parent.
pub(super) const NONE: u32 = u32::MAX;

/// Everything but the source, which the reader borrows while it fills this.
#[derive(Default)]
pub(super) struct Tree {
    pub unescaped: String,
    pub elements: Vec<ElementData>,
    pub attributes: Vec<AttributeData>,
    pub bindings: Vec<Binding>,
    pub scopes: Vec<ScopeData>,
    pub prefix_index: Option<Box<PrefixIndex>>,
    pub instruction: Option<usize>,
    pub version: Span,
}

impl Tree {
    #[inline]
    pub fn text<'a>(&'a self, source: &'a str, span: Span) -> &'a str {
        let (start, end) = (span.start as usize, span.end as usize);
        source.get(start..end).unwrap_or_else(|| self.unescaped(source, span))
    }

    #[inline(never)]
    fn unescaped(&self, source: &str, span: Span) -> &str {
        let within = |offset: u32| (offset as usize).saturating_sub(source.len());
        self.unescaped.get(within(span.start)..within(span.end)).unwrap_or_default()
    }

    #[inline]
    pub fn uri<'a>(&'a self, source: &'a str, binding: u32) -> &'a str {
        match self.bindings.get(binding as usize) {
            Some(binding) => self.text(source, binding.uri),
            None if binding == XML_NAMESPACE => XML,
            None => "",
        }
    }

    /// The binding of `prefix` as seen from `scope`.
    #[inline]
    pub fn lookup(&self, source: &str, mut scope: u32, prefix: &str) -> Option<u32> {
        let source_bytes = source.as_bytes();
        while let Some(data) = self.scopes.get(scope as usize) {
            if let Some(index) = &self.prefix_index {
                return index.lookup(scope, prefix).or_else(|| predefined(prefix));
            }
            let bindings = &self.bindings[data.bindings.range()];
            let prefix_of = |binding: &Binding| &source_bytes[binding.prefix.range()];
            let found = if bindings.len() <= 8 {
                bindings.iter().position(|binding| same_bytes(prefix_of(binding), prefix.as_bytes()))
            } else {
                bindings.binary_search_by(|binding| prefix_of(binding).iter().cmp(prefix.as_bytes())).ok()
            };
            if let Some(index) = found {
                return Some(data.bindings.start + index as u32);
            }
            scope = data.parent;
        }
        predefined(prefix)
    }

    /// Adds a scope for the bindings in this range.
    pub fn add_scope(&mut self, source: &str, parent: u32, bindings: Span) {
        let depth = self.scopes.get(parent as usize).map_or(0, |parent| parent.depth + 1);
        self.scopes.push(ScopeData { parent, depth, bindings, shared: OnceLock::new() });
        let first_unindexed = match self.prefix_index {
            Some(_) => self.scopes.len() - 1,
            None if depth > PrefixIndex::DEEPEST_WITHOUT => 0,
            None => return,
        };
        let index = self.prefix_index.get_or_insert_default();
        for number in first_unindexed..self.scopes.len() {
            let ScopeData { parent, bindings, .. } = self.scopes[number];
            let prefix = |binding: u32| (&source[self.bindings[binding as usize].prefix.range()], binding);
            index.add(number as u32, parent, (bindings.start..bindings.end).map(prefix));
        }
    }
}

#[inline]
fn predefined(prefix: &str) -> Option<u32> {
    match prefix {
        "" => Some(NO_NAMESPACE),
        "xml" => Some(XML_NAMESPACE),
        _ => None,
    }
}

/// For a prefix of a few bytes, a loop beats the call to `memcmp`.
#[inline]
fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b)
}

impl Span {
    #[inline]
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}
