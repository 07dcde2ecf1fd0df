//! Finds the Header and Body of a message, for whole envelopes and for the messages of operations alike.

use super::{Header, Version};
use crate::codec::{Decoder, DeviationKind, Record};
use crate::error::{Error, ErrorKind, Result};
use crate::xml::{Document, Node};

/// The parts of an envelope, not yet decoded.
#[derive(Clone, Copy)]
pub(crate) struct EnvelopeNodes<'d> {
    pub version: Version,
    header: Option<Node<'d>>,
    pub body: Node<'d>,
}

impl<'d> EnvelopeNodes<'d> {
    pub fn of(document: &'d Document<'d>, strict: bool) -> Result<Self> {
        let root = document.root();
        let refuse = |node: Node<'_>, message: String| node.locate(Error::new(ErrorKind::Envelope, message));
        let version = Version::of_namespace(root.namespace()).filter(|_| root.local() == "Envelope");
        let version = version
            .ok_or_else(|| refuse(root, format!("expected a SOAP 1.1 or 1.2 envelope, found {}", root.name())))?;
        let part = |local: &str| {
            let exact = root.children().find(|child| child.is(version.namespace(), local));
            exact.or_else(|| root.children().find(|child| child.local() == local && !strict))
        };
        let (header, body) =
            (part("Header"), part("Body").ok_or_else(|| refuse(root, "the envelope has no Body".into()))?);
        let mut expected = header.into_iter().chain([body]).map(Node::id);
        if let Some(stray) = root.children().find(|child| strict && Some(child.id()) != expected.next()) {
            return Err(refuse(stray, "an envelope holds an optional Header, then a Body, and nothing else".into()));
        }
        if let Some(offset) = document.processing_instruction().filter(|_| strict) {
            let error = Error::new(ErrorKind::Envelope, "a SOAP message must not have a processing instruction");
            return Err(error.at(document.position(offset)));
        }
        Ok(Self { version, header, body })
    }

    /// What a success must keep to, and a fault need not. What is neither a header block nor in the Body is recorded.
    pub fn check_success(self, decoder: &mut Decoder<'_>) -> Result<()> {
        let document = self.body.document();
        if decoder.is_strict() {
            Self::of(document, true)?;
            for part in self.containers() {
                decoder.stray_text(part, None)?;
            }
        }
        if let Some(second) = document.root().children().filter(|child| child.local() == "Body").nth(1) {
            return Err(second.locate(Error::new(ErrorKind::Envelope, "the envelope has a second Body")));
        }
        self.note_strays(&mut decoder.record);
        Ok(())
    }

    /// A proxy may add a Header of its own beside the first.
    fn header_elements(self) -> impl Iterator<Item = Node<'d>> + Clone {
        let namespace = self.header.map(Node::namespace);
        let is_header = move |child: &Node<'_>| child.local() == "Header" && Some(child.namespace()) == namespace;
        self.body.document().root().children().filter(is_header)
    }

    fn containers(self) -> impl Iterator<Item = Node<'d>> {
        [self.body.document().root(), self.body].into_iter().chain(self.header_elements())
    }

    /// Its header blocks, not yet decoded.
    pub fn blocks(self) -> impl Iterator<Item = Node<'d>> + Clone {
        self.header_elements().flat_map(Node::children)
    }

    pub fn headers(self, decoder: &mut Decoder<'_>) -> Vec<Header> {
        let mut headers = Vec::new();
        for node in self.blocks() {
            headers.push(Header::read(decoder, node, self.version));
        }
        headers
    }

    /// Records what is neither a header block nor an element of the Body.
    pub fn note_strays(self, record: &mut Record) {
        let is_header = |child: Node<'_>| self.header.is_some_and(|header| child.is(header.namespace(), "Header"));
        for child in self.body.document().root().children() {
            let is_first = child.id() == self.body.id() || Some(child.id()) == self.header.map(Node::id);
            if !is_first && is_header(child) {
                record.element(DeviationKind::WrongCount, child);
            } else if !is_first {
                record.skip(child);
            } else if child.namespace() != self.version.namespace() {
                record.element(DeviationKind::WrongName, child);
            }
        }
        for part in self.containers().filter(|part| part.has_text()) {
            if let Some(text) = part.first_text() {
                record.text(DeviationKind::StrayText, part, text);
            }
        }
    }
}
