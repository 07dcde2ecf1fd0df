//! The flat lists that a document is kept in. They point into the source text.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::prefix_index::PrefixIndex;
use super::{Prefixes, XML};
use crate::xml::Shared;

/// A stretch of the source or, past the source's end, of the unescaped text.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

/// A long message has one of these for every thirty bytes or so, and touching fresh memory is slow. So it holds only
/// what reading needs for every element.
#[derive(Clone, Copy)]
#[cfg_attr(any(test, fuzzing), derive(Debug))]
pub(super) struct ElementData {
    pub local: Span,
    /// The length of its prefix and the colon, or `u8::MAX` for any that is as long or longer.
    pub prefix_length: u8,
    pub binding: u32,
    pub scope: u32,
    /// Its attributes end where those of the next element start.
    pub first_attribute: u32,
    /// The text before the first child.
    pub text: Span,
    /// Whether its text or the tail of a child is written with more than white space.
    pub has_text: bool,
    pub has_children: bool,
    pub has_attributes: bool,
}

impl ElementData {
    /// Where its name starts, prefix included.
    #[inline]
    pub fn name_start(&self, source: &str) -> u32 {
        match self.prefix_length {
            u8::MAX => after_last_bracket(&source[..self.local.start as usize]),
            length => self.local.start - u32::from(length),
        }
    }
}

#[derive(Clone, Copy)]
#[cfg_attr(any(test, fuzzing), derive(Debug))]
pub(super) struct AttributeData {
    pub source: Span,
    pub local: Span,
    pub binding: u32,
    pub value: Span,
}

pub(super) struct Binding {
    pub prefix: Span,
    /// See [`prefix_key`].
    pub key: u64,
    pub uri: Span,
    /// Whether it is the namespace of `xsi:type`, which every attribute is asked about.
    pub is_instance: bool,
    pub shared: OnceLock<Shared>,
    /// The address of a static string that was found equal to the namespace.
    pub equal_at: AtomicUsize,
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
    /// For each element, the index after its last descendant. Going from sibling to sibling reads only this short list.
    pub ends: Vec<u32>,
    /// For each element, the text between its end tag and the next tag. It ends early if the rest have none.
    pub tails: Vec<Span>,
    /// For each element, the one around it. Few messages need it.
    pub parents: OnceLock<Vec<u32>>,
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
        super::steps::look_at(end - start);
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

    #[inline]
    pub fn attributes_of(&self, element: usize) -> &[AttributeData] {
        let end = self.elements.get(element + 1).map_or(self.attributes.len(), |next| next.first_attribute as usize);
        &self.attributes[self.elements[element].first_attribute as usize..end]
    }

    /// The element around this one, or [`NONE`].
    pub fn parent_of(&self, element: usize) -> u32 {
        let find_all = || {
            let mut parents = vec![NONE; self.ends.len()];
            for parent in 0..self.ends.len() {
                let mut child = parent + 1;
                while child < self.ends[parent] as usize {
                    parents[child] = parent as u32;
                    child = self.ends[child] as usize;
                }
            }
            parents
        };
        self.parents.get_or_init(find_all)[element]
    }

    /// Whether `binding` stands for `namespace`.
    #[inline(always)]
    pub fn binds(&self, source: &str, binding: u32, namespace: &'static str) -> bool {
        let Some(Binding { uri, equal_at, .. }) = self.bindings.get(binding as usize) else {
            return if binding == XML_NAMESPACE { namespace == XML } else { namespace.is_empty() };
        };
        let compare = || {
            let is_equal = self.text(source, *uri) == namespace;
            if is_equal {
                equal_at.store(namespace.as_ptr().addr(), Relaxed);
            }
            is_equal
        };
        uri.range().len() == namespace.len() && (equal_at.load(Relaxed) == namespace.as_ptr().addr() || compare())
    }

    /// The binding, as seen from `scope`, of the prefix in this range of `text`.
    #[inline(always)]
    pub fn lookup(&self, source: &str, scope: u32, text: &str, prefix: Range<usize>) -> Option<u32> {
        const MOST_SCANNED: u32 = 32;
        let (key, mut next) = (prefix_key(text.as_bytes(), prefix.clone()), scope);
        while let Some(&ScopeData { bindings, parent, .. }) = self.scopes.get(next as usize) {
            if key == LONG_PREFIX || bindings.end - bindings.start > MOST_SCANNED || self.prefix_index.is_some() {
                return self.search(source, next, &text[prefix]);
            } else if let Some(index) = self.bindings[bindings.range()].iter().position(|it| it.key == key) {
                return Some(bindings.start + index as u32);
            }
            next = parent;
        }
        if prefix.is_empty() { Some(NO_NAMESPACE) } else { predefined(&text[prefix]) }
    }

    /// The same, at a cost that stays low with any number of prefixes.
    #[inline(never)]
    fn search(&self, source: &str, mut scope: u32, prefix: &str) -> Option<u32> {
        if let Some(index) = &self.prefix_index {
            return index.lookup(scope, prefix).or_else(|| predefined(prefix));
        }
        while let Some(&ScopeData { bindings, parent, .. }) = self.scopes.get(scope as usize) {
            let own = &self.bindings[bindings.range()];
            if let Ok(index) = own.binary_search_by(|binding| source[binding.prefix.range()].cmp(prefix)) {
                return Some(bindings.start + index as u32);
            }
            scope = parent;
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

#[cold]
fn after_last_bracket(text: &str) -> u32 {
    text.rfind('<').map_or(0, |bracket| bracket as u32 + 1)
}

#[inline]
fn predefined(prefix: &str) -> Option<u32> {
    match prefix {
        "" => Some(NO_NAMESPACE),
        "xml" => Some(XML_NAMESPACE),
        _ => None,
    }
}

const LONG_PREFIX: u64 = u64::MAX;

/// The prefix in this range of `text` as a number, or [`LONG_PREFIX`]. No name has a zero byte, so no two share one.
#[inline(always)]
pub(super) fn prefix_key(text: &[u8], prefix: Range<usize>) -> u64 {
    match text[prefix.start..].first_chunk::<8>() {
        _ if prefix.len() >= 8 => LONG_PREFIX,
        Some(&word) => u64::from_le_bytes(word) & ((1 << (8 * prefix.len())) - 1),
        None => text[prefix].iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte)),
    }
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
