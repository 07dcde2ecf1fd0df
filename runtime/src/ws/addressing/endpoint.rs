//! Endpoint references.

use super::{AddressingVersion, NONE};
use crate::soap::Header;
use crate::value::RawElement;
use crate::xml::{QName, trim};

/// Where to send a message: an address, and the header blocks that the receiver wants with it.
///
/// ```
/// use wsdl_runtime::RawElement;
/// use wsdl_runtime::soap::addressing::{AddressingVersion, EndpointReference};
///
/// let job = RawElement::new("{urn:example}Job").with_text("17");
/// let reference = EndpointReference::new("http://client.example/faults").with_parameter(job);
/// let xml = reference.to_element("{urn:example}Sink", AddressingVersion::V1_0);
/// assert_eq!(EndpointReference::from_element(&xml), Some(reference));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct EndpointReference {
    address: String,
    properties: Vec<RawElement>,
    parameters: Vec<RawElement>,
    metadata: Vec<RawElement>,
    extensions: Vec<RawElement>,
}

impl EndpointReference {
    /// A reference that is only an address.
    pub fn new(address: impl Into<String>) -> Self {
        let address = address.into();
        Self { address, properties: Vec::new(), parameters: Vec::new(), metadata: Vec::new(), extensions: Vec::new() }
    }

    /// The other end of the connection, in whichever version it is written.
    pub fn anonymous() -> Self {
        Self::new(AddressingVersion::V1_0.anonymous())
    }

    /// The endpoint that discards every message.
    pub fn none() -> Self {
        Self::new(NONE)
    }

    /// Appends a reference parameter.
    #[must_use]
    pub fn with_parameter(mut self, parameter: RawElement) -> Self {
        self.parameters.push(parameter);
        self
    }

    /// Appends an element that describes the endpoint.
    #[must_use]
    pub fn with_metadata(mut self, metadata: RawElement) -> Self {
        self.metadata.push(metadata);
        self
    }

    /// Reads a reference of either version. `None` unless it has exactly one address.
    ///
    /// For a contract's generated `EndpointReferenceType`, see [`Element::to_raw`](crate::Element::to_raw).
    pub fn from_element(element: &RawElement) -> Option<Self> {
        let mut reference = Self::new("");
        let mut addresses = 0;
        for child in element.children() {
            let is_own = AddressingVersion::of(child.name()).is_some() || child.name().namespace().is_empty();
            match if is_own { child.name().local() } else { "" } {
                "Address" => (reference.address, addresses) = (trim(&child.text()).to_owned(), addresses + 1),
                "ReferenceProperties" => reference.properties.extend_from_slice(child.children()),
                "ReferenceParameters" => reference.parameters.extend_from_slice(child.children()),
                "Metadata" => reference.metadata.extend_from_slice(child.children()),
                "PortType" | "ServiceName" => reference.metadata.push(child.clone()),
                _ => reference.extensions.push(child.clone()),
            }
        }
        (addresses == 1 && !reference.address.is_empty()).then_some(reference)
    }

    /// It as an element called `name`. In 1.0, the reference properties of 2004/08 become parameters.
    pub fn to_element(&self, name: impl Into<QName>, version: AddressingVersion) -> RawElement {
        let mut element = RawElement::new(name);
        element.children.push(RawElement::new(version.name("Address")).with_text(self.address_in(version)));
        let mut add_list = |local: &'static str, items: &[RawElement], more: &[RawElement]| {
            let mut list = RawElement::new(version.name(local));
            list.children.extend_from_slice(items);
            list.children.extend_from_slice(more);
            if !list.children.is_empty() {
                element.children.push(list);
            }
        };
        match version {
            AddressingVersion::V1_0 => {
                add_list("ReferenceParameters", &self.properties, &self.parameters);
                add_list("Metadata", &self.metadata, &[]);
            }
            AddressingVersion::V2004_08 => {
                add_list("ReferenceProperties", &self.properties, &[]);
                add_list("ReferenceParameters", &self.parameters, &[]);
                element.children.extend_from_slice(&self.metadata);
            }
        }
        element.children.extend_from_slice(&self.extensions);
        element
    }

    /// Its address.
    pub fn address(&self) -> &str {
        &self.address
    }

    pub(super) fn address_in(&self, version: AddressingVersion) -> &str {
        if self.is_anonymous() { version.anonymous() } else { &self.address }
    }

    /// Whether it stands for the other end of the connection.
    pub fn is_anonymous(&self) -> bool {
        AddressingVersion::ALL.iter().any(|version| version.anonymous() == self.address)
    }

    /// Whether messages to it are discarded.
    pub fn is_none(&self) -> bool {
        self.address == NONE
    }

    /// Its reference parameters, after the reference properties of 2004/08.
    pub fn parameters(&self) -> impl Iterator<Item = &RawElement> {
        self.properties.iter().chain(&self.parameters)
    }

    /// The elements that describe it.
    pub fn metadata(&self) -> &[RawElement] {
        &self.metadata
    }

    /// Its children that WS-Addressing does not define.
    pub fn extensions(&self) -> &[RawElement] {
        &self.extensions
    }

    /// Its parameters, as the header blocks of a message to it.
    pub(crate) fn parameter_headers(&self, version: AddressingVersion) -> impl Iterator<Item = Header> {
        self.parameters().cloned().map(move |parameter| match version {
            AddressingVersion::V1_0 => parameter.with_attribute(version.name("IsReferenceParameter"), "true").into(),
            AddressingVersion::V2004_08 => parameter.into(),
        })
    }
}
