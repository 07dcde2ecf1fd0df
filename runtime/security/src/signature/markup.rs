//! Changes XML as text, so that all that is not changed stays byte for byte.

use std::collections::BTreeMap;
use std::ops::Range;

use wsdl_runtime::__private::xml::{Doctype, Document, Node, split_prefix};
use wsdl_runtime::Limits;
use wsdl_runtime::soap::Version;
use xmlparser::{Token, Tokenizer};

use crate::error::{Error, Result};

/// For what the user or our own writer gives, which may be of any size.
pub(super) fn parse(xml: &str) -> Result<Document<'_>> {
    let limits = Limits::new().max_size(usize::MAX).max_nodes(usize::MAX).max_depth(4096);
    Document::parse(xml.into(), limits, Doctype::Refuse).map_err(Error::new)
}

pub(super) fn escape_text(text: &str, out: &mut String) {
    escape(text, &['&', '<', '>', '\r'], out);
}

pub(super) fn escape_attribute(text: &str, out: &mut String) {
    escape(text, &['&', '<', '"', '\t', '\n', '\r'], out);
}

/// Escapes as the canonical forms do.
fn escape(mut text: &str, special: &[char], out: &mut String) {
    while let Some(index) = text.bytes().position(|byte| special.contains(&byte.into())) {
        out.push_str(&text[..index]);
        out.push_str(match text.as_bytes()[index] {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\t' => "&#x9;",
            b'\n' => "&#xA;",
            _ => "&#xD;",
        });
        text = &text[index + 1..];
    }
    out.push_str(text);
}

/// ` name="value"`.
pub(super) fn attribute(name: &str, value: &str) -> String {
    let mut text = format!(" {name}=\"");
    escape_attribute(value, &mut text);
    text + "\""
}

/// ` xmlns:prefix="namespace"`.
pub(super) fn declaration(prefix: &str, namespace: &str) -> String {
    attribute(&if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") }, namespace)
}

/// An id that no other element has.
pub(super) fn new_id(kind: &str) -> Result<String> {
    let mut random = [0; 16];
    getrandom::fill(&mut random).map_err(Error::new)?;
    Ok(format!("{kind}-{:032x}", u128::from_le_bytes(random)))
}

pub(super) fn ancestors(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(node.parent(), |node| node.parent())
}

/// The namespace of each prefix that is bound at an element.
pub(super) fn in_scope(node: Node<'_>) -> BTreeMap<&str, &str> {
    let mut bound = BTreeMap::new();
    for (prefix, namespace) in [node].into_iter().chain(ancestors(node)).flat_map(Node::declarations) {
        bound.entry(prefix).or_insert(namespace);
    }
    bound
}

/// Those of them that the element does not declare itself.
pub(super) fn inherited(node: Node<'_>) -> BTreeMap<&str, &str> {
    let mut bound = node.parent().map(in_scope).unwrap_or_default();
    for (prefix, _) in node.declarations() {
        bound.remove(prefix);
    }
    bound
}

/// The prefixes of what may be QNames in an element's own attribute values and text.
pub(super) fn prefixes_in_values(node: Node<'_>) -> impl Iterator<Item = &str> {
    let values = node.attributes().map(|attribute| attribute.value()).chain([node.text()]);
    let words = values.flat_map(str::split_ascii_whitespace);
    let prefixed = words.filter(move |word| word.contains(':') && node.resolve(word).is_some());
    let bare_type =
        node.find_attribute(wsdl_runtime::__private::xml::XSI, "type").filter(|it| !it.value().contains(':'));
    prefixed.map(|word| split_prefix(word).0).chain(bare_type.map(|_| ""))
}

/// The prefixes in an element's attributes: in their names, and in their values and its text.
pub(super) fn prefixes_in_content(node: Node<'_>) -> impl Iterator<Item = &str> {
    let names = node.attributes().map(move |attribute| split_prefix(attribute_name(node, attribute)).0);
    names.filter(|prefix| !prefix.is_empty()).chain(prefixes_in_values(node))
}

/// An attribute's name as it is written.
pub(super) fn attribute_name<'d>(node: Node<'d>, attribute: wsdl_runtime::__private::xml::Attribute<'d>) -> &'d str {
    node.document().source()[attribute.range()].split('=').next().unwrap_or_default().trim()
}

/// The bytes of an element's start tag, or of its only tag.
pub(super) fn start_tag(node: Node<'_>) -> Range<usize> {
    let (source, start) = (node.document().source(), node.range().start);
    let mut tokens = Tokenizer::from_fragment(source, start..source.len()).map_while(Result::ok);
    let end = tokens.find_map(|token| if let Token::ElementEnd { span, .. } = token { Some(span.end()) } else { None });
    start..end.unwrap_or(source.len())
}

/// The bytes of an element's end tag. `None` if it has only one tag.
pub(super) fn end_tag(node: Node<'_>) -> Option<Range<usize>> {
    let whole = node.outer_range();
    let start = whole.start + node.document().source()[whole.clone()].rfind('<')?;
    (start > whole.start).then_some(start..whole.end)
}

/// Replacements that do not overlap. Those at one place are made in the order in which they were given.
#[derive(Default)]
pub(super) struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.0.push((range, text.into()));
    }

    pub fn insert(&mut self, offset: usize, text: impl Into<String>) {
        self.replace(offset..offset, text);
    }

    pub fn add_attributes(&mut self, node: Node<'_>, text: impl Into<String>) {
        self.insert(node.range().end, text);
    }

    pub fn append_child(&mut self, node: Node<'_>, text: &str) {
        match end_tag(node) {
            Some(end) => self.insert(end.start, text),
            None => {
                let end = start_tag(node).end;
                self.replace(end - "/>".len()..end, format!(">{text}</{}>", node.written_name()));
            }
        }
    }

    /// The part `within` of `source`, changed.
    pub fn apply(mut self, source: &str, within: Range<usize>) -> String {
        self.0.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut changed, mut copied) = (String::with_capacity(within.len()), within.start);
        for (range, text) in self.0 {
            changed.extend([&source[copied.min(range.start)..range.start], &text]);
            copied = copied.max(range.end);
        }
        changed + &source[copied.min(within.end)..within.end]
    }

    pub fn apply_to(self, document: &Document<'_>) -> String {
        self.apply(document.source(), 0..document.source().len())
    }
}

/// The parts of a document that is an envelope and nothing else.
pub(super) struct Envelope<'d> {
    pub version: Version,
    pub header: Option<Node<'d>>,
    pub body: Node<'d>,
}

impl<'d> Envelope<'d> {
    pub fn of(document: &'d Document<'d>) -> Result<Self> {
        let root = document.root();
        let version = [Version::Soap11, Version::Soap12].into_iter().find(|it| root.is(it.namespace(), "Envelope"));
        let version = version.ok_or_else(|| Error::new("the message is not a SOAP envelope"))?;
        let mut children = root.children().peekable();
        let header = children.next_if(|child| child.is(version.namespace(), "Header"));
        match (children.next(), children.next()) {
            (Some(body), None) if body.is(version.namespace(), "Body") => Ok(Self { version, header, body }),
            _ => Err(Error::new("an envelope must hold an optional Header, then a Body, and nothing else")),
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = Node<'d>> + use<'d> {
        self.header.into_iter().flat_map(Node::children)
    }

    /// The Security header for the last node.
    pub fn security(&self) -> Result<Option<Node<'d>>> {
        let is_ours = |&block: &Node<'_>| wsdl_runtime::__private::signatures::is_security_header(block, self.version);
        let mut blocks = self.blocks().filter(is_ours);
        match (blocks.next(), blocks.next()) {
            (first, None) => Ok(first),
            _ => Err(Error::new("the message has more than one Security header")),
        }
    }
}
