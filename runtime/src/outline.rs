//! The frame of a SOAP message, for whole envelopes and for the messages of operations alike.

use crate::decode::Decoder;
use crate::encode::Encoder;
use crate::error::{Error, ErrorKind, Result};
use crate::soap::{Header, Version};
use crate::xml::{Document, Node};

/// The parts of an envelope, not yet decoded.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'d> {
    pub version: Version,
    pub header: Option<Node<'d>>,
    pub body: Node<'d>,
}

impl<'d> Outline<'d> {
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
}

/// Writes the children of an element.
pub(crate) type Children<'a> = &'a mut dyn FnMut(&mut Encoder<'_>) -> Result<()>;

/// Writes an envelope around whatever `body` writes.
pub(crate) fn write_envelope(version: Version, headers: &[Header], body: Children<'_>) -> Result<String> {
    let mut blocks = |encoder: &mut Encoder<'_>| headers.iter().try_for_each(|header| header.write(encoder, version));
    write_parts(version, if headers.is_empty() { None } else { Some(&mut blocks) }, body)
}

/// The same, for header blocks that are not all [`Header`]s.
pub(crate) fn write_parts(version: Version, mut header: Option<Children<'_>>, body: Children<'_>) -> Result<String> {
    let namespace = version.namespace();
    Encoder::document(&mut |encoder| {
        let envelope = encoder.writer.start(namespace, "Envelope");
        if let Some(blocks) = &mut header {
            let tag = encoder.writer.start(namespace, "Header");
            blocks(encoder)?;
            encoder.writer.end(tag);
        }
        let tag = encoder.writer.start(namespace, "Body");
        body(encoder)?;
        encoder.writer.end(tag);
        encoder.writer.end(envelope);
        Ok(())
    })
}
