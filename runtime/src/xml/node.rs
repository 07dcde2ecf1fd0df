//! Borrowed views of a document's elements and attributes.

use std::ops::Range;

use xmlparser::{ElementEnd, Token, Tokenizer};

use super::tree::{AttributeData, ElementData, NONE};
use super::{Document, NodeId, Prefixes, same, split_prefix, trim};
use crate::error::{Error, start_of};
use crate::xml::QName;

/// An element of a [`Document`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) document: &'a Document<'a>,
    pub(super) index: u32,
}

impl<'a> Node<'a> {
    #[inline]
    fn data(self) -> &'a ElementData {
        &self.document.tree.elements[self.index as usize]
    }

    #[inline]
    fn end(self) -> u32 {
        self.document.tree.ends[self.index as usize]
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

    /// The same for a name in a table, whose namespace is compared once for each declaration.
    #[inline(always)]
    pub(crate) fn is_declared_as(self, namespace: &'static str, local: &str) -> bool {
        let (Document { source, tree, .. }, data) = (self.document, self.data());
        source.as_bytes().get(data.local.range()) == Some(local.as_bytes())
            && tree.binds(source, data.binding, namespace)
    }

    /// Its name as an owned value.
    pub fn name(self) -> QName {
        QName { namespace: self.document.shared_uri(self.data().binding), local: self.local().into() }
    }

    /// The bytes of `<prefix:name` in the source.
    pub fn range(self) -> Range<usize> {
        self.data().name_start(&self.document.source) as usize - 1..self.data().local.end as usize
    }

    /// The element around it.
    pub fn parent(self) -> Option<Self> {
        Some(self.document.tree.parent_of(self.index as usize))
            .filter(|&parent| parent != NONE)
            .map(|parent| self.at(parent))
    }

    /// Whether it has a child element.
    #[inline]
    pub fn has_children(self) -> bool {
        self.data().has_children
    }

    /// Its child elements.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let (mut next, end) = (self.index + 1, self.end());
        std::iter::from_fn(move || {
            let child = (next < end).then(|| self.at(next))?;
            next = child.end();
            Some(child)
        })
    }

    /// Itself and every element inside it, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> + Clone {
        (self.index..self.end()).map(move |index| self.at(index))
    }

    /// The text before its first child.
    #[inline]
    pub fn text(self) -> &'a str {
        self.document.text(self.data().text)
    }

    /// The text after its end tag.
    pub fn tail(self) -> &'a str {
        self.document.tree.tails.get(self.index as usize).map_or("", |&tail| self.document.text(tail))
    }

    /// Whether any of its own text is written with more than white space.
    #[inline]
    pub(crate) fn has_text(self) -> bool {
        self.data().has_text
    }

    /// The first run of its own text that is more than white space, trimmed.
    pub(crate) fn first_text(self) -> Option<&'a str> {
        std::iter::once(self.text()).chain(self.children().map(Node::tail)).map(trim).find(|run| !run.is_empty())
    }

    /// All the text inside it, that of its descendants included.
    pub fn all_text(self) -> String {
        let mut text = String::new();
        let mut open: Vec<Self> = Vec::new();
        for node in self.descendants() {
            while let Some(closed) = open.pop_if(|open| open.end() <= node.index) {
                text.push_str(closed.tail());
            }
            text.push_str(node.text());
            open.push(node);
        }
        for depth in (1..open.len()).rev() {
            text.push_str(open[depth].tail());
        }
        text
    }

    /// Its attributes, without namespace declarations.
    #[inline]
    pub fn attributes(self) -> impl ExactSizeIterator<Item = Attribute<'a>> + Clone {
        let document = self.document;
        let all = document.tree.attributes_of(self.index as usize);
        all.iter().map(move |data| Attribute { document, data })
    }

    #[inline]
    pub(crate) fn has_attributes(self) -> bool {
        self.data().has_attributes
    }

    /// The attribute at this place among its [attributes](Self::attributes).
    pub(crate) fn attribute_at(self, place: usize) -> Option<Attribute<'a>> {
        let data = self.document.tree.attributes_of(self.index as usize).get(place)?;
        Some(Attribute { document: self.document, data })
    }

    /// Its name as it is written, prefix included.
    pub fn written_name(self) -> &'a str {
        &self.document.source[self.range().start + 1..self.range().end]
    }

    /// The attribute with this name.
    pub fn find_attribute(self, namespace: &str, local: &str) -> Option<Attribute<'a>> {
        self.attributes().find(|attribute| attribute.is(namespace, local))
    }

    /// Its `xsi:type`, in any edition of that namespace.
    pub(crate) fn type_attribute(self) -> Option<Attribute<'a>> {
        self.attributes().find(|attribute| attribute.is_instance() && attribute.local() == "type")
    }

    /// Its `xsi:nil` or `xsi:null`.
    pub(crate) fn nil_attribute(self) -> Option<Attribute<'a>> {
        self.attributes().find(|attribute| attribute.is_nil_flag())
    }

    /// The value of an attribute in no namespace.
    pub fn attribute(self, local: &str) -> Option<&'a str> {
        let Document { source, tree, .. } = self.document;
        // Contracts are asked for many attributes, often in a build script, which is not optimised.
        for data in tree.attributes_of(self.index as usize) {
            if (data.source.start, data.local.end - data.local.start) == (data.local.start, local.len() as u32)
                && source.as_bytes()[data.local.range()] == *local.as_bytes()
            {
                return Some(self.document.text(data.value));
            }
        }
        None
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
        let name = trim(name);
        let (prefix, local) = split_prefix(name);
        Some((self.document.tree.lookup(&self.document.source, self.data().scope, name, 0..prefix.len())?, local))
    }

    pub(crate) fn prefixes(self) -> Prefixes {
        self.document.shared_scope(self.data().scope)
    }

    /// Gives `error` this element's position and path.
    #[cold]
    pub(crate) fn locate(self, error: Error) -> Error {
        self.locate_at(error, self.range().start)
    }

    #[cold]
    pub(crate) fn locate_at(self, error: Error, offset: usize) -> Error {
        error.at(self.document.position(offset)).below(self.path())
    }

    /// The local names from the root down to it. Only the end of a long path is kept, so that it costs the same at any depth.
    pub(crate) fn path(self) -> String {
        const MOST_STEPS: usize = 32;
        const LONGEST_STEP: usize = 100;
        const LONGEST_PATH: usize = 600;
        let mut around = std::iter::successors(Some(self), |node| node.parent());
        let (mut steps, mut length) = (Vec::new(), 0);
        while steps.len() < MOST_STEPS
            && length < LONGEST_PATH
            && let Some(node) = around.next()
        {
            let step = start_of(node.local(), LONGEST_STEP);
            steps.push(step);
            length += step.len();
        }
        let mut path = String::from(if around.next().is_some() { "…" } else { "" });
        steps.iter().rev().for_each(|step| path.extend(["/", step]));
        path
    }

    /// The bytes of the whole element in the source. It reads them again to find their end.
    pub fn outer_range(self) -> Range<usize> {
        let start = self.range().start;
        start..start + self.source(usize::MAX).len()
    }

    /// The element as the source has it, cut after `most` bytes.
    pub(crate) fn source(self, most: usize) -> &'a str {
        let text = start_of(&self.document.source[self.range().start..], most);
        let mut depth = 0_usize;
        for token in Tokenizer::from_fragment(text, 0..text.len()).map_while(Result::ok) {
            let Token::ElementEnd { end, span } = token else { continue };
            match end {
                ElementEnd::Open => depth += 1,
                ElementEnd::Close(..) => depth = depth.saturating_sub(1),
                ElementEnd::Empty => {}
            }
            if depth == 0 {
                return &text[..span.end()];
            }
        }
        text
    }

    /// Whether `id` is this element or one inside it.
    pub fn contains(self, id: NodeId) -> bool {
        (self.index..self.end()).contains(&id.0)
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

    #[inline]
    pub(crate) fn is_nil_flag(self) -> bool {
        self.is_instance() && super::drafts::is_nil_flag(self.namespace(), self.local())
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
