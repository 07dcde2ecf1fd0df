//! Whole messages.

use super::writer::{write_envelope, write_fault};
use super::{Damage, EnvelopeNodes, Fault, FaultFinder, Header, Version, WriteOptions, read_fault};
use crate::codec::{Attachment, Decoder, Deviation, Encoding, Forgiven};
use crate::error::Result;
use crate::value::{Element, Schema};
use crate::ws::addressing;
use crate::xml::{DecodeOptions, Document, Node};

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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Envelope {
    version: Version,
    /// Empty with a fault, which keeps the headers so that they stay with it.
    headers: Vec<Header>,
    body: Vec<Element>,
    fault: Option<Fault>,
    /// Empty with a fault, as the headers are.
    deviations: Forgiven,
    pub(crate) attachments: Vec<Attachment>,
}

impl Envelope {
    /// A message with an empty body.
    pub fn new(version: Version) -> Self {
        Self::of_parts(version, Vec::new(), Vec::new(), Forgiven::default())
    }

    pub(crate) fn of_parts(version: Version, headers: Vec<Header>, body: Vec<Element>, deviations: Forgiven) -> Self {
        Self { version, headers, body, fault: None, deviations, attachments: Vec::new() }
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
    ///
    /// It must be well-formed. To repair a service's reply, use [`Response::decode`](crate::call::Response::decode).
    pub fn decode(bytes: &[u8], schema: &Schema) -> Result<Self> {
        Self::decode_with(bytes, schema, &DecodeOptions::new())
    }

    /// Reads a message of either version. A fault arrives even when reading is strict.
    pub fn decode_with(bytes: &[u8], schema: &Schema, options: &DecodeOptions) -> Result<Self> {
        Self::read(bytes, schema, options).map_err(|error| schema.secrets().screen(error))
    }

    fn read(bytes: &[u8], schema: &Schema, options: &DecodeOptions) -> Result<Self> {
        let document = Document::read(bytes, options)?;
        let envelope = EnvelopeNodes::of(&document, false)?;
        let mut decoder = Decoder::new(schema, options);
        let (version, headers) = (envelope.version, envelope.headers(&mut decoder));
        let is_payload = |child: Node<'_>| schema.find_element(child.namespace(), child.local()).is_some();
        if let Some(node) = (FaultFinder { is_payload: &is_payload }).in_envelope(envelope) {
            envelope.note_strays(&mut decoder.record);
            let (mut beside, mut body) = (Vec::new(), Vec::new());
            for child in envelope.body.children() {
                if !node.contains(child.id()) && !decoder.is_referred_to(child) {
                    beside.push(child);
                }
            }
            for &child in &beside {
                body.push(decoder.global_or_raw(child));
            }
            let fault = read_fault(&mut decoder, node, headers, &Damage::default());
            return Ok(Self { body, ..Self::from_fault(version, fault) });
        }
        envelope.check_success(&mut decoder)?;
        if options.strict {
            headers.iter().find_map(|header| header.error()).cloned().map_or(Ok(()), Err)?;
        }
        let body = decoder.roots(envelope.body)?;
        Ok(Self::of_parts(version, headers, body, decoder.conclude(&document)?))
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

    /// What was forgiven in reading it. Two envelopes may be equal and differ in this.
    pub fn deviations(&self) -> &[Deviation] {
        self.fault.as_ref().map_or(&self.deviations.0, Fault::deviations)
    }

    /// Every attachment that came with it.
    pub fn attachments(&self) -> &[Attachment] {
        self.fault.as_ref().map_or(&self.attachments, Fault::attachments)
    }

    /// The attachment that `key` names: a `cid:` URL such as a `swaRef`, an id, or a part of the contract.
    pub fn attachment(&self, key: &str) -> Option<&Attachment> {
        Attachment::find(self.attachments(), key)
    }

    /// The children of its body, or its fault.
    pub fn into_result(self) -> Result<Vec<Element>, Fault> {
        self.fault.map_or(Ok(self.body), Err)
    }

    /// Writes it. There is no XML declaration, since UTF-8 needs none.
    pub fn to_xml(&self) -> Result<String> {
        self.write(true, None)
    }

    /// The same, for people to read. White space is added only inside elements that have no text.
    pub fn to_xml_indented(&self) -> Result<String> {
        self.to_xml().map(|xml| crate::xml::indented(&xml))
    }

    pub(crate) fn write(&self, checks_facets: bool, encoding: Option<Encoding>) -> Result<String> {
        let fault = self.fault.as_ref().map(|fault| addressing::in_soap_version(fault, self.version));
        write_envelope(
            WriteOptions { version: self.version, checks_facets, encoding },
            fault.as_deref().map_or(&self.headers, Fault::headers),
            &mut |encoder| {
                if let Some(fault) = &fault {
                    write_fault(encoder, fault, self.version)?;
                }
                self.body.iter().try_for_each(|element| encoder.any_element(element))
            },
        )
    }
}
