//! Finds the Header and Body of a message, for whole envelopes and for the messages of operations alike.

use super::{Header, Version};
use crate::codec::{Decoder, DeviationKind, Record};
use crate::error::{Error, ErrorKind, Result};
use crate::xml::{Document, Node};

/// The parts of an envelope, not yet decoded.
#[derive(Clone, Copy)]
pub(crate) struct EnvelopeNodes<'d> {
    pub version: Version,
    pub header: Option<Node<'d>>,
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

    /// Its header blocks, not yet decoded.
    pub fn blocks(self) -> impl Iterator<Item = Node<'d>> {
        self.header.into_iter().flat_map(Node::children)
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
        let root = self.body.document().root();
        for child in root.children() {
            if child.id() != self.body.id() && Some(child.id()) != self.header.map(Node::id) {
                record.skip(child);
            } else if child.namespace() != self.version.namespace() {
                record.element(DeviationKind::WrongName, child);
            }
        }
        for part in [Some(root), Some(self.body), self.header] {
            if let Some(part) = part
                && part.has_text()
                && let Some(text) = part.first_text()
            {
                record.text(DeviationKind::StrayText, part, text);
            }
        }
    }
}
