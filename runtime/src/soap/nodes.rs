//! Finds the Header, Body and Fault of a message, for whole envelopes and for the messages of operations alike.

use super::{Fault, Header, Version, fault_reader};
use crate::codec::Decoder;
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

    /// The `Fault` element. Some servers leave it unqualified, or take the other version's.
    pub fn fault(self) -> Option<Node<'d>> {
        let has_code =
            |fault: Node<'_>| fault.children().any(|child| matches!(child.local(), "faultcode" | "faultstring"));
        (self.body.children()).find(|&child| {
            child.local() == "Fault"
                && (Version::of_namespace(child.namespace()).is_some()
                    || (child.namespace().is_empty() && has_code(child)))
        })
    }

    pub fn headers(self, decoder: &mut Decoder<'_>) -> Vec<Header> {
        self.header.into_iter().flat_map(Node::children).map(|node| Header::read(decoder, node, self.version)).collect()
    }

    /// The fault in its body, with the message's header blocks.
    pub fn read_fault(self, decoder: &mut Decoder<'_>) -> Option<Fault> {
        let (node, headers) = (self.fault()?, self.headers(decoder));
        Some(fault_reader::read(decoder, node, headers))
    }
}
