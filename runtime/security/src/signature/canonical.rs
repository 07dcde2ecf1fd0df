//! Canonical XML 1.0 and Exclusive XML Canonicalization 1.0, of a whole document or of one element.
//!
//! Names and attributes come from the parsed document, which is the one that is decoded. That keeps neither comments
//! nor instructions, so the tokens of the source are walked beside it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::__private::signatures::{Parts, expand_text};
use wsdl_runtime::__private::xml::{Attribute, Node, NodeId, XML, split_prefix};
use xmlparser::{ElementEnd, Token, Tokenizer};

use super::markup::{self, ancestors, attribute_name, escape_attribute, escape_text, in_scope};
use super::names::EXCLUSIVE;
use crate::error::{Error, Result};

const INCLUSIVE: &str = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";

/// How XML is turned into the bytes that are hashed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Canonicalization {
    /// Exclusive XML Canonicalization 1.0: an element declares only the namespaces that its names use.
    Exclusive,
    /// Canonical XML 1.0: the first element declares every namespace that it inherits.
    Inclusive,
}

#[derive(Clone)]
pub(super) struct Method {
    pub form: Canonicalization,
    pub has_comments: bool,
    /// The prefixes that the exclusive form treats as the inclusive one does. The default namespace's is empty.
    pub prefixes: BTreeSet<String>,
}

impl Method {
    pub fn new(form: Canonicalization) -> Self {
        Self { form, has_comments: false, prefixes: BTreeSet::new() }
    }

    pub fn from_uri(uri: &str) -> Option<Self> {
        let (form, has_comments) = match (uri.strip_prefix(EXCLUSIVE), uri.strip_prefix(INCLUSIVE)) {
            (Some(rest @ ("" | "WithComments")), _) => (Canonicalization::Exclusive, !rest.is_empty()),
            (_, Some(rest @ ("" | "#WithComments"))) => (Canonicalization::Inclusive, !rest.is_empty()),
            _ => return None,
        };
        Some(Self { has_comments, ..Self::new(form) })
    }

    /// The URI of its form without comments.
    pub fn uri(&self) -> &'static str {
        if self.form == Canonicalization::Exclusive { EXCLUSIVE } else { INCLUSIVE }
    }

    /// Adds the words of a `PrefixList`.
    pub fn add_prefixes<'a>(&mut self, words: impl IntoIterator<Item = &'a str>) {
        self.prefixes.extend(words.into_iter().map(|word| if word == "#default" { "" } else { word }.to_owned()));
    }
}

/// What is made canonical.
#[derive(Clone, Copy)]
pub(super) struct Subject<'d> {
    pub element: Node<'d>,
    /// Whether the instructions and comments around the root belong to it.
    pub is_document: bool,
    /// An enveloped signature, which is left out.
    pub without: Option<NodeId>,
}

impl<'d> Subject<'d> {
    pub fn element(element: Node<'d>) -> Self {
        Self { element, is_document: false, without: None }
    }
}

/// What all the canonical forms of one message share.
pub(super) struct Canonicalizer<'a> {
    parts: Parts<'a>,
    /// The indexes of the MIME parts that have been written in place of an `xop:Include`.
    pub included: BTreeSet<usize>,
    /// How many more bytes may be written. The exclusive form repeats a namespace on each element that uses it.
    budget: usize,
}

impl<'a> Canonicalizer<'a> {
    /// For a message of one's own.
    pub fn unlimited(parts: Parts<'a>) -> Self {
        Self { parts, included: BTreeSet::new(), budget: usize::MAX }
    }

    /// For a message that was received, whose cost must follow its size.
    pub fn limited(source: &str, parts: Parts<'a>) -> Self {
        let budget = (source.len().saturating_mul(32)).saturating_add(parts.total_size().saturating_mul(4));
        Self { budget: budget.saturating_add(1 << 20), ..Self::unlimited(parts) }
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        let left = self.budget.checked_sub(bytes);
        self.budget = left.ok_or_else(|| Error::new("the canonical form is out of all proportion to the message"))?;
        Ok(())
    }

    pub fn write(&mut self, subject: Subject<'_>, method: &Method, sink: &mut dyn FnMut(&[u8])) -> Result<()> {
        let (text, rendered, open) = Default::default();
        Walk { shared: self, subject, method, sink, out: String::new(), text, rendered, open }.run()
    }

    pub fn bytes(&mut self, subject: Subject<'_>, method: &Method) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(subject, method, &mut |chunk| bytes.extend_from_slice(chunk)).map(|()| bytes)
    }
}

struct Walk<'w, 'a, 'd> {
    shared: &'w mut Canonicalizer<'a>,
    subject: Subject<'d>,
    method: &'w Method,
    sink: &'w mut dyn FnMut(&[u8]),
    out: String,
    /// Room for a run of text with its references expanded.
    text: String,
    /// The namespace that each prefix has in the output.
    rendered: HashMap<&'d str, &'d str>,
    open: Vec<Open<'d>>,
}

struct Open<'d> {
    element: Node<'d>,
    /// What `rendered` held before this element's declarations.
    shadowed: Vec<(&'d str, &'d str)>,
}

impl<'d> Walk<'_, '_, 'd> {
    fn run(&mut self) -> Result<()> {
        let Subject { element, is_document, without } = self.subject;
        let source = element.document().source();
        let start = if is_document { after_declaration(source) } else { element.range().start };
        let mut elements = element.descendants();
        // How many tags are open inside what is being passed over, and whether the root has ended.
        let (mut hidden_depth, mut is_after_root) = (0_usize, false);
        for token in Tokenizer::from_fragment(source, start..source.len()) {
            match token.map_err(Error::new)? {
                Token::ElementStart { .. } => {
                    let next = elements.next().ok_or_else(|| Error::new("the document has a second root"))?;
                    if hidden_depth > 0 || Some(next.id()) == without {
                        hidden_depth += 1;
                    } else {
                        self.start(next)?;
                        hidden_depth = usize::from(self.include(next)?);
                        if hidden_depth > 0 {
                            self.end();
                        }
                    }
                }
                Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, .. } => {
                    if hidden_depth > 0 {
                        hidden_depth -= 1;
                    } else {
                        self.end();
                    }
                    is_after_root = self.open.is_empty() && hidden_depth == 0;
                    if is_after_root && !is_document {
                        break;
                    }
                }
                _ if hidden_depth > 0 => {}
                Token::Text { text } if !self.open.is_empty() => self.characters(&text, false)?,
                Token::Cdata { text, .. } => self.characters(&text, true)?,
                Token::Comment { text, .. } if self.method.has_comments => {
                    self.aside(&["<!--", &text, "-->"], is_after_root)?;
                }
                Token::ProcessingInstruction { target, content, .. } => {
                    let (space, content) = content.map_or(("", ""), |content| (" ", content.as_str()));
                    self.aside(&["<?", &target, space, content, "?>"], is_after_root)?;
                }
                _ => {}
            }
            if self.out.len() > 8192 {
                self.flush()?;
            }
        }
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        self.shared.spend(self.out.len())?;
        (self.sink)(self.out.as_bytes());
        self.out.clear();
        Ok(())
    }

    fn characters(&mut self, written: &str, is_literal: bool) -> Result<()> {
        self.text.clear();
        expand_text(written, is_literal, &mut self.text).map_err(Error::new)?;
        escape_text(&self.text, &mut self.out);
        Ok(())
    }

    /// A comment or an instruction. Outside the root, a line break parts it from the root.
    fn aside(&mut self, pieces: &[&str], is_after_root: bool) -> Result<()> {
        let before = if is_after_root { "\n" } else { "" };
        let after = if self.open.is_empty() && !is_after_root { "\n" } else { "" };
        let mut all = [&before].into_iter().chain(pieces).chain([&after]);
        all.try_for_each(|piece| expand_text(piece, true, &mut self.out)).map_err(Error::new)
    }

    /// MTOM is signed as the base64 that an `xop:Include` stands for. Gives whether the element has one.
    fn include(&mut self, element: Node<'d>) -> Result<bool> {
        // Anything more on the `Include` would go unsigned.
        let is_bare = |include: Node<'_>| include.attributes().len() == 1 && !include.has_children();
        let found = self.shared.parts.included_by(element).filter(|_| element.children().all(is_bare));
        let Some((index, bytes)) = found else { return Ok(false) };
        self.shared.included.insert(index);
        for chunk in bytes.chunks(3 * 2048) {
            BASE64_STANDARD.encode_string(chunk, &mut self.out);
            self.flush()?;
        }
        Ok(true)
    }

    fn start(&mut self, element: Node<'d>) -> Result<()> {
        let (is_first, is_inclusive) = (self.open.is_empty(), self.method.form == Canonicalization::Inclusive);
        let mut namespaces = if is_first { in_scope(element) } else { element.declarations().collect() };
        self.shared.spend(namespaces.len())?;
        let mut attributes: Vec<_> = element.attributes().map(|it| (attribute_name(element, it), it)).collect();
        if !is_inclusive {
            namespaces.retain(|prefix, _| self.method.prefixes.contains(*prefix));
            namespaces.insert(split_prefix(element.written_name()).0, element.namespace());
            let prefixed = attributes.iter().filter(|(_, attribute)| !attribute.namespace().is_empty());
            namespaces.extend(prefixed.map(|(name, attribute)| (split_prefix(name).0, attribute.namespace())));
        } else if is_first {
            attributes.extend(inherited_xml_attributes(element));
        }
        // Sorting and comparing read the namespaces, which may be long.
        self.shared.spend(
            attributes.iter().map(|(_, it)| it.namespace().len() / 16).sum::<usize>() + element.namespace().len() / 16,
        )?;
        attributes.sort_by_key(|(_, attribute)| (attribute.namespace(), attribute.local()));

        self.out.extend(["<", element.written_name()]);
        let mut shadowed = Vec::new();
        for (prefix, namespace) in namespaces {
            let before = self.rendered.get(prefix).copied().unwrap_or_default();
            if before != namespace && prefix != "xml" {
                self.out.push_str(&markup::declaration(prefix, namespace));
                self.rendered.insert(prefix, namespace);
                shadowed.push((prefix, before));
            }
        }
        for (name, attribute) in attributes {
            self.out.extend([" ", name, "=\""]);
            escape_attribute(attribute.value(), &mut self.out);
            self.out.push('"');
        }
        self.out.push('>');
        self.open.push(Open { element, shadowed });
        Ok(())
    }

    fn end(&mut self) {
        if let Some(Open { element, shadowed }) = self.open.pop() {
            self.out.extend(["</", element.written_name(), ">"]);
            self.rendered.extend(shadowed);
        }
    }
}

/// `xml:lang` and the like, from the nearest ancestor that has each, where the element has none of its own.
fn inherited_xml_attributes(element: Node<'_>) -> impl Iterator<Item = (&str, Attribute<'_>)> {
    let mut nearest = BTreeMap::new();
    for holder in [element].into_iter().chain(ancestors(element)) {
        for attribute in holder.attributes().filter(|attribute| attribute.namespace() == XML) {
            nearest.entry(attribute.local()).or_insert((holder, attribute));
        }
    }
    let inherited = nearest.into_values().filter(move |(holder, _)| holder.id() != element.id());
    inherited.map(|(holder, attribute)| (attribute_name(holder, attribute), attribute))
}

/// Where the XML declaration ends, or 0.
fn after_declaration(source: &str) -> usize {
    let rest = source.trim_start_matches(['\u{FEFF}', ' ', '\t', '\r', '\n']).strip_prefix("<?xml");
    let is_declared = rest.is_some_and(|rest| rest.starts_with([' ', '\t', '\r', '\n']));
    source.find("?>").filter(|_| is_declared).map_or(0, |end| end + 2)
}

/// The canonical form of the element that starts after `element` others, or with `None` of the whole document.
pub fn canonical_form(
    xml: &str,
    element: Option<usize>,
    form: Canonicalization,
    has_comments: bool,
) -> Result<Vec<u8>> {
    let document = markup::parse(xml)?;
    let chosen =
        document.root().descendants().nth(element.unwrap_or(0)).ok_or_else(|| Error::new("no such element"))?;
    let subject = Subject { element: chosen, is_document: element.is_none(), without: None };
    Canonicalizer::unlimited(Parts::default()).bytes(subject, &Method { has_comments, ..Method::new(form) })
}
