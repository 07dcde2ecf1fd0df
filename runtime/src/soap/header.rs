//! Header blocks.

use super::Version;
use crate::codec::{Decoder, Encoder};
use crate::error::Result;
use crate::value::reflect::XmlType;
use crate::value::{Content, Element, RawElement};
use crate::xml::{Node, QName, trim};

const NEXT_11: &str = "http://schemas.xmlsoap.org/soap/actor/next";
const NEXT_12: &str = "http://www.w3.org/2003/05/soap-envelope/role/next";
const ULTIMATE_RECEIVER: &str = "http://www.w3.org/2003/05/soap-envelope/role/ultimateReceiver";

/// A header block: an element, and what SOAP says about processing it. It derefs to the element.
///
/// ```
/// use wsdl_runtime::{RawElement, soap::Header};
///
/// let header = Header::new(RawElement::new("{urn:example}Session").with_text("42")).with_must_understand(true);
/// assert_eq!(header.text(), "42");
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Header {
    element: Element,
    must_understand: bool,
    relay: bool,
    role: Option<String>,
}

impl Header {
    /// An optional block for the ultimate receiver.
    pub fn new(element: impl Into<Element>) -> Self {
        Self { element: element.into(), must_understand: false, relay: false, role: None }
    }

    /// Sets whether a receiver that does not know it must fail.
    #[must_use]
    pub fn with_must_understand(mut self, must_understand: bool) -> Self {
        self.must_understand = must_understand;
        self
    }

    /// Addresses it to a role, which SOAP 1.1 calls an actor.
    #[must_use]
    pub fn with_role(mut self, role: impl Into<String>) -> Self {
        self.role = Some(role.into());
        self
    }

    /// Its element.
    pub fn element(&self) -> &Element {
        &self.element
    }

    /// Whether a receiver that does not know it must fail.
    pub fn must_understand(&self) -> bool {
        self.must_understand
    }

    /// The role or actor that it is addressed to.
    pub fn role(&self) -> Option<&str> {
        self.role.as_deref()
    }

    /// Whether it is addressed to the last node of the message's path.
    pub fn is_for_ultimate_receiver(&self) -> bool {
        is_ultimate(self.role())
    }

    pub(crate) fn has_role_of(&self, other: &Self) -> bool {
        self.plain_role() == other.plain_role()
    }

    /// Its role, in one spelling for both versions of SOAP.
    fn plain_role(&self) -> &str {
        // A block that was parsed from text has its role as an attribute.
        let written = |version: Version| self.as_raw()?.attributes().find(version.namespace(), role_attribute(version));
        match self.role().or_else(|| written(Version::Soap11)).or_else(|| written(Version::Soap12)) {
            None | Some(ULTIMATE_RECEIVER) => "",
            Some(NEXT_11) => NEXT_12,
            Some(role) => role,
        }
    }

    /// Whether a block that is not yet read is addressed to the last node.
    pub(crate) fn is_node_for_ultimate_receiver(node: Node<'_>, version: Version) -> bool {
        is_ultimate(node.find_attribute(version.namespace(), role_attribute(version)).map(|role| trim(role.value())))
    }

    /// Whether a block that is not yet read must be understood by the last node.
    #[cfg(feature = "server")]
    pub(crate) fn is_node_mandatory(node: Node<'_>, version: Version) -> bool {
        is_set(node, version, "mustUnderstand") && Self::is_node_for_ultimate_receiver(node, version)
    }

    pub(crate) fn read(decoder: &mut Decoder<'_>, node: Node<'_>, version: Version) -> Self {
        let namespace = version.namespace();
        let attribute = |local: &str| node.find_attribute(namespace, local).map(|attribute| trim(attribute.value()));
        let flag = |local: &str| is_set(node, version, local);
        decoder.expect_header(node, namespace);
        let mut element = decoder.global_or_raw(node);
        if let Content::Raw(raw, _) = &mut element.content {
            let is_processing = |name: &QName| matches!(name.local(), "mustUnderstand" | "relay" | "actor" | "role");
            raw.attributes.items.retain(|(name, _)| name.namespace() != namespace || !is_processing(name));
        }
        let role = attribute(role_attribute(version)).map(str::to_owned);
        Self { element, must_understand: flag("mustUnderstand"), relay: flag("relay"), role }
    }

    pub(crate) fn write(&self, encoder: &mut Encoder<'_>, version: Version) -> Result<()> {
        let name = |local: &'static str| QName::from_static(version.namespace(), local);
        if self.must_understand {
            encoder.impose(name("mustUnderstand"), if version == Version::Soap11 { "1" } else { "true" });
        }
        if self.relay && version == Version::Soap12 {
            encoder.impose(name("relay"), "true");
        }
        match (self.role(), version) {
            (None, _) | (Some(ULTIMATE_RECEIVER), Version::Soap11) => {}
            (Some(NEXT_12), Version::Soap11) => encoder.impose(name("actor"), NEXT_11),
            (Some(NEXT_11), Version::Soap12) => encoder.impose(name("role"), NEXT_12),
            (Some(role), _) => encoder.impose(name(role_attribute(version)), role),
        }
        encoder.any_element(&self.element)
    }
}

fn is_set(block: Node<'_>, version: Version, flag: &str) -> bool {
    let value = block.find_attribute(version.namespace(), flag).map(|attribute| trim(attribute.value()));
    value.is_some_and(|value| value != "0" && !value.eq_ignore_ascii_case("false"))
}

fn is_ultimate(role: Option<&str>) -> bool {
    matches!(role, None | Some("" | NEXT_11 | NEXT_12 | ULTIMATE_RECEIVER))
}

fn role_attribute(version: Version) -> &'static str {
    if version == Version::Soap11 { "actor" } else { "role" }
}

impl std::ops::Deref for Header {
    type Target = Element;

    fn deref(&self) -> &Element {
        &self.element
    }
}

impl From<Element> for Header {
    fn from(element: Element) -> Self {
        Self::new(element)
    }
}

impl From<RawElement> for Header {
    fn from(element: RawElement) -> Self {
        Self::new(element)
    }
}

impl<T: XmlType> From<T> for Header {
    /// A generated value as a header block, in the global element of its type.
    fn from(value: T) -> Self {
        Self::new(value)
    }
}
