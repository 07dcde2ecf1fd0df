//! Whole messages.

use super::{Fault, Header, Version, fault_reader, fault_writer};
use crate::decode::Decoder;
use crate::encode::Encoder;
use crate::error::{Error, ErrorKind, Result};
use crate::xml::{Document, Node};
use crate::{DecodeOptions, Element, Schema};

/// A SOAP message: header blocks, and either body elements or a fault.
///
/// ```
/// use wsdl_runtime::soap::{Envelope, Fault, Version};
///
/// let xml = Envelope::from_fault(Version::Soap12, Fault::sender("No such volume")).to_xml()?;
/// let envelope = Envelope::decode(xml.as_bytes(), &wsdl_runtime::Schema::EMPTY)?;
/// assert_eq!(envelope.into_result().unwrap_err().reason(), "No such volume");
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Envelope {
    version: Version,
    /// Empty with a fault, which keeps the headers so that they stay with it.
    headers: Vec<Header>,
    body: Vec<Element>,
    fault: Option<Fault>,
}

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

impl Envelope {
    /// A message with an empty body.
    pub fn new(version: Version) -> Self {
        Self { version, headers: Vec::new(), body: Vec::new(), fault: None }
    }

    /// A message that carries a fault and the fault's headers.
    pub fn from_fault(version: Version, fault: impl Into<Fault>) -> Self {
        Self { fault: Some(fault.into()), ..Self::new(version) }
    }

    /// Appends a header block.
    #[must_use]
    pub fn with_header(mut self, header: impl Into<Header>) -> Self {
        self.fault.as_mut().map_or(&mut self.headers, Fault::headers_mut).push(header.into());
        self
    }

    /// Appends an element to the body.
    #[must_use]
    pub fn with_body(mut self, element: impl Into<Element>) -> Self {
        self.body.push(element.into());
        self
    }

    /// The same message in a version of SOAP.
    #[must_use]
    pub fn with_version(mut self, version: Version) -> Self {
        self.version = version;
        self
    }

    /// Reads a message of either version, leniently.
    ///
    /// A malformed body element is an error. A malformed header block or fault detail is not: it
    /// stays raw, with its [error](Element::error) beside it.
    pub fn decode(bytes: &[u8], schema: &Schema) -> Result<Self> {
        Self::decode_with(bytes, schema, &DecodeOptions::new())
    }

    /// Reads a message of either version. A fault arrives even when reading is strict.
    pub fn decode_with(bytes: &[u8], schema: &Schema, options: &DecodeOptions) -> Result<Self> {
        let document = Document::read(bytes, options)?;
        let outline = Outline::of(&document, false)?;
        let mut decoder = Decoder::new(schema, options.strict);
        let (version, headers) = (outline.version, outline.headers(&mut decoder));
        if let Some(node) = outline.fault() {
            let beside = outline.body.children().filter(|child| child.id() != node.id());
            let body = beside.map(|child| decoder.global_or_raw(child)).collect();
            return Ok(Self { body, ..Self::from_fault(version, fault_reader::read(&mut decoder, node, headers)) });
        }
        if options.strict {
            Outline::of(&document, true)?;
            headers.iter().find_map(|header| header.error()).cloned().map_or(Ok(()), Err)?;
        }
        let body = outline.body.children().map(|child| decoder.root(child)).collect::<Result<_>>()?;
        Ok(Self { version, headers, body, fault: None })
    }

    /// Its version of SOAP.
    pub fn version(&self) -> Version {
        self.version
    }

    /// Its header blocks.
    pub fn headers(&self) -> &[Header] {
        self.fault.as_ref().map_or(&self.headers, Fault::headers)
    }

    /// The children of its body, other than a fault.
    pub fn body(&self) -> &[Element] {
        &self.body
    }

    /// Its fault, if it is one.
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }

    /// The children of its body, or its fault.
    pub fn into_result(self) -> Result<Vec<Element>, Fault> {
        self.fault.map_or(Ok(self.body), Err)
    }

    /// Writes it. There is no XML declaration, since UTF-8 needs none.
    pub fn to_xml(&self) -> Result<String> {
        write_envelope(self.version, self.headers(), &mut |encoder| {
            if let Some(fault) = &self.fault {
                fault_writer::write(encoder, fault, self.version)?;
            }
            self.body.iter().try_for_each(|element| encoder.any_element(element))
        })
    }
}

/// Writes an envelope around whatever `body` writes.
pub(crate) fn write_envelope(
    version: Version,
    headers: &[Header],
    body: &mut dyn FnMut(&mut Encoder<'_>) -> Result<()>,
) -> Result<String> {
    let namespace = version.namespace();
    Encoder::document(&mut |encoder| {
        let envelope = encoder.writer.start(namespace, "Envelope");
        if !headers.is_empty() {
            let tag = encoder.writer.start(namespace, "Header");
            headers.iter().try_for_each(|header| header.write(encoder, version))?;
            encoder.writer.end(tag);
        }
        let tag = encoder.writer.start(namespace, "Body");
        body(encoder)?;
        encoder.writer.end(tag);
        encoder.writer.end(envelope);
        Ok(())
    })
}
