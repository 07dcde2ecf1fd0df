//! A parsed document: its elements in one flat list that points into the source text.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use super::position::Checkpoints;
use super::{Scope, XML, same, split_prefix, trim};
use crate::error::Error;
use crate::qname::{QName, Shared};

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
    pub bindings: Span,
    pub shared: OnceLock<Scope>,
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
        match prefix {
            "" => Some(NO_NAMESPACE),
            "xml" => Some(XML_NAMESPACE),
            _ => None,
        }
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

/// A well-formed document with its namespaces resolved.
pub struct Document<'a> {
    source: Cow<'a, str>,
    tree: Tree,
    checkpoints: OnceLock<Checkpoints>,
}

/// Names an element of a [`Document`] without borrowing it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl<'a> Document<'a> {
    pub(super) fn new(source: Cow<'a, str>, tree: Tree) -> Self {
        Self { source, tree, checkpoints: OnceLock::new() }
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

    /// The text that was parsed.
    pub fn source(&self) -> &str {
        &self.source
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
    fn text(&self, span: Span) -> &str {
        self.tree.text(&self.source, span)
    }

    fn shared_uri(&self, binding: u32) -> Shared {
        match self.tree.bindings.get(binding as usize) {
            Some(binding) => binding.shared.get_or_init(|| self.text(binding.uri).into()).clone(),
            None if binding == XML_NAMESPACE => Shared::Static(XML),
            None => Shared::Static(""),
        }
    }

    fn shared_scope(&self, innermost: u32) -> Scope {
        let mut shared = Scope::default();
        let mut unshared = Vec::new();
        let mut next = innermost;
        while let Some(data) = self.tree.scopes.get(next as usize) {
            if let Some(known) = data.shared.get() {
                shared = known.clone();
                break;
            }
            unshared.push(data);
            next = data.parent;
        }
        for data in unshared.into_iter().rev() {
            let bindings = (data.bindings.start..data.bindings.end)
                .map(|index| (self.text(self.tree.bindings[index as usize].prefix).into(), self.shared_uri(index)));
            shared = data.shared.get_or_init(|| shared.nest(bindings.collect())).clone();
        }
        shared
    }
}

/// An element of a [`Document`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    document: &'a Document<'a>,
    index: u32,
}

impl<'a> Node<'a> {
    #[inline]
    fn data(self) -> &'a ElementData {
        &self.document.tree.elements[self.index as usize]
    }

    #[inline]
    fn at(self, index: u32) -> Self {
        Self { document: self.document, index }
    }

    /// Its id in its document.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId(self.index)
    }

    /// The document that it belongs to.
    #[inline]
    pub fn document(self) -> &'a Document<'a> {
        self.document
    }

    /// Its local name.
    #[inline]
    pub fn local(self) -> &'a str {
        self.document.text(self.data().local)
    }

    /// Its namespace, empty for none.
    #[inline]
    pub fn namespace(self) -> &'a str {
        self.document.tree.uri(&self.document.source, self.data().binding)
    }

    /// Whether it has this name.
    #[inline]
    pub fn is(self, namespace: &str, local: &str) -> bool {
        self.local() == local && same(self.namespace(), namespace)
    }

    /// Its name as an owned value.
    pub fn name(self) -> QName {
        QName { namespace: self.document.shared_uri(self.data().binding), local: self.local().into() }
    }

    /// The bytes of `<prefix:name` in the source.
    pub fn range(self) -> Range<usize> {
        self.data().name_start as usize - 1..self.data().local.end as usize
    }

    /// The element around it.
    pub fn parent(self) -> Option<Self> {
        Some(self.data().parent).filter(|&parent| parent != NONE).map(|parent| self.at(parent))
    }

    /// Whether it has a child element.
    #[inline]
    pub fn has_children(self) -> bool {
        self.data().end > self.index + 1
    }

    /// Its child elements.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let (mut next, end) = (self.index + 1, self.data().end);
        std::iter::from_fn(move || {
            let child = (next < end).then(|| self.at(next))?;
            next = child.data().end;
            Some(child)
        })
    }

    /// Itself and every element inside it, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> + Clone {
        (self.index..self.data().end).map(move |index| self.at(index))
    }

    /// The text before its first child.
    #[inline]
    pub fn text(self) -> &'a str {
        self.document.text(self.data().text)
    }

    /// The text after its end tag.
    pub fn tail(self) -> &'a str {
        self.document.text(self.data().tail)
    }

    /// All the text inside it, that of its descendants included.
    pub fn all_text(self) -> String {
        let mut text = String::new();
        let mut open: Vec<Self> = Vec::new();
        for node in self.descendants() {
            while let Some(closed) = open.pop_if(|open| open.data().end <= node.index) {
                text.push_str(closed.tail());
            }
            text.push_str(node.text());
            open.push(node);
        }
        text.extend(open.iter().skip(1).rev().map(|closed| closed.tail()));
        text
    }

    /// Its attributes, without namespace declarations.
    #[inline]
    pub fn attributes(self) -> impl ExactSizeIterator<Item = Attribute<'a>> + Clone {
        let document = self.document;
        let all = &document.tree.attributes[self.data().attributes.range()];
        all.iter().map(move |data| Attribute { document, data })
    }

    /// The attribute with this name.
    pub fn find_attribute(self, namespace: &str, local: &str) -> Option<Attribute<'a>> {
        self.attributes().find(|attribute| attribute.is(namespace, local))
    }

    /// The value of an attribute in no namespace.
    pub fn attribute(self, local: &str) -> Option<&'a str> {
        self.find_attribute("", local).map(Attribute::value)
    }

    /// The prefixes and namespaces that this element itself declares.
    pub fn declarations(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let (document, scope) = (self.document, self.data().scope);
        let own = scope != self.parent().map_or(NONE, |parent| parent.data().scope);
        let data = document.tree.scopes.get(scope as usize).filter(|_| own);
        let bindings = &document.tree.bindings[data.map_or(0..0, |data| data.bindings.range())];
        bindings.iter().map(|binding| (document.text(binding.prefix), document.text(binding.uri)))
    }

    /// The namespace and local name of a QName written here, or `None` for an unbound prefix.
    pub fn resolve<'t>(self, name: &'t str) -> Option<(&'a str, &'t str)> {
        let (binding, local) = self.bind(name)?;
        Some((self.document.tree.uri(&self.document.source, binding), local))
    }

    pub(crate) fn resolve_owned(self, name: &str) -> Option<QName> {
        let (binding, local) = self.bind(name)?;
        Some(QName { namespace: self.document.shared_uri(binding), local: local.into() })
    }

    fn bind(self, name: &str) -> Option<(u32, &str)> {
        let (prefix, local) = split_prefix(trim(name));
        Some((self.document.tree.lookup(&self.document.source, self.data().scope, prefix)?, local))
    }

    pub(crate) fn scope(self) -> Scope {
        self.document.shared_scope(self.data().scope)
    }

    /// Gives `error` this element's position and path.
    #[cold]
    pub(crate) fn locate(self, error: Error) -> Error {
        self.locate_at(error, self.range().start)
    }

    #[cold]
    pub(crate) fn locate_at(self, error: Error, offset: usize) -> Error {
        let steps = std::iter::successors(Some(self), |node| node.parent());
        steps.fold(error.at(self.document.position(offset)), |error, node| error.within(node.local()))
    }
}

/// An attribute of a [`Node`].
#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    document: &'a Document<'a>,
    data: &'a AttributeData,
}

impl<'a> Attribute<'a> {
    /// Its local name.
    #[inline]
    pub fn local(self) -> &'a str {
        self.document.text(self.data.local)
    }

    /// Its namespace, empty for none.
    #[inline]
    pub fn namespace(self) -> &'a str {
        self.document.tree.uri(&self.document.source, self.data.binding)
    }

    /// Whether it has this name.
    #[inline]
    pub fn is(self, namespace: &str, local: &str) -> bool {
        self.local() == local && same(self.namespace(), namespace)
    }

    /// Its name as an owned value.
    pub fn name(self) -> QName {
        QName { namespace: self.document.shared_uri(self.data.binding), local: self.local().into() }
    }

    /// Whether it is in the namespace of `xsi:type`.
    #[inline]
    pub(crate) fn is_instance(self) -> bool {
        self.document.tree.bindings.get(self.data.binding as usize).is_some_and(|binding| binding.is_instance)
    }

    /// Its normalised value.
    #[inline]
    pub fn value(self) -> &'a str {
        self.document.text(self.data.value)
    }

    /// The bytes of `name="value"` in the source.
    pub fn range(self) -> Range<usize> {
        self.data.source.range()
    }
}
