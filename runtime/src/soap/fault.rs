//! One model of a fault for both versions of SOAP.

use std::fmt;

use super::{Code, Header, Version};
use crate::codec::{Attachment, Deviation, Forgiven};
use crate::fault::outline::Part;
use crate::fault::view::{self, Subject};
use crate::fault::{BaseFault, Cause};
use crate::value::reflect::XmlType;
use crate::value::{Attributes, Element, RawElement, Text};
use crate::ws::transfer;
use crate::xml::{QName, replace_illegal};

/// A SOAP fault, with the header blocks of its message.
///
/// As a Rust error it displays one line, with its code, its reason and its details. `{:#}` gives a report of several
/// lines. A first detail that is a fault type is its source, and is left out of the line.
///
/// ```
/// use wsdl_runtime::soap::Fault;
///
/// let fault = Fault::sender("No such profile").with_subcode("{urn:camera}NoProfile");
/// assert!(fault.has_subcode("NoProfile"));
/// assert_eq!(fault.to_string(), "SOAP fault Sender/NoProfile: No such profile");
/// ```
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Fault(pub(crate) Box<Parts>);

/// A language, and the sentence in it.
pub(crate) type Reason = (Option<String>, String);

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Parts {
    pub code: QName,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub subcodes: Vec<QName>,
    #[cfg_attr(feature = "serde", serde(with = "reasons"))]
    pub reasons: Vec<Reason>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub node: Option<String>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub role: Option<String>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub details: Vec<Element>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Text::has_no_runs"))]
    pub detail_text: Text,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Attributes::is_empty"))]
    pub detail_attributes: Attributes,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub other_children: Vec<RawElement>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub headers: Vec<Header>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub attachments: Vec<Attachment>,
    /// The `Retry-After` of the HTTP response that turned the call away with this fault.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub http_delay: Option<std::time::Duration>,
    /// The status of that response, if it is 401, 407 or 429.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub http_refusal: Option<u16>,
    /// The schemes of authentication that the response offers, in words.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub http_offer: Option<String>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Forgiven::is_empty"))]
    pub deviations: Forgiven,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub recognised: Recognised,
    /// `None` if no signature was asked for.
    #[cfg(feature = "security")]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub signature: Option<Result<super::SignedBy, crate::error::Error>>,
}

/// The typed value of a raw detail that only its operation could recognise. It is no part of the fault's value.
#[derive(Debug, Clone, Default)]
pub(crate) struct Recognised(pub Option<Element>);

impl PartialEq for Recognised {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Each reason as an object, which says what its two strings are.
#[cfg(feature = "serde")]
mod reasons {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Reason {
        #[serde(skip_serializing_if = "Option::is_none")]
        language: Option<String>,
        text: String,
    }

    pub fn serialize<S: Serializer>(reasons: &[super::Reason], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(reasons.iter().cloned().map(|(language, text)| Reason { language, text }))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<super::Reason>, D::Error> {
        Ok(Vec::<Reason>::deserialize(deserializer)?.into_iter().map(|it| (it.language, it.text)).collect())
    }
}

impl Fault {
    pub(super) fn with_code_name(code: QName) -> Self {
        Self(Box::new(Parts {
            code,
            subcodes: Vec::new(),
            reasons: Vec::new(),
            node: None,
            role: None,
            details: Vec::new(),
            detail_text: Text::default(),
            detail_attributes: Attributes::default(),
            other_children: Vec::new(),
            headers: Vec::new(),
            attachments: Vec::new(),
            http_delay: None,
            http_refusal: None,
            http_offer: None,
            deviations: Forgiven::default(),
            recognised: Recognised::default(),
            #[cfg(feature = "security")]
            signature: None,
        }))
    }

    /// A fault with a reason in English.
    pub fn new(code: Code, reason: impl Into<String>) -> Self {
        Self::with_code_name(code.name(Version::Soap12)).with_reason(reason)
    }

    /// A fault that blames the message.
    pub fn sender(reason: impl Into<String>) -> Self {
        Self::new(Code::Sender, reason)
    }

    /// A fault that blames the service.
    pub fn receiver(reason: impl Into<String>) -> Self {
        Self::new(Code::Receiver, reason)
    }

    /// A `Receiver` fault that carries `detail`, and gives the detail's descriptions as its reasons.
    pub fn from_detail(detail: impl Into<Element>) -> Self {
        let detail = detail.into();
        let mut fault = Self::with_code_name(Code::Receiver.name(Version::Soap12));
        fault.0.reasons = Self::reasons_for(&detail, || detail.to_string());
        fault.with_detail(detail)
    }

    /// The descriptions of `detail`, or else its message, or else `otherwise`.
    pub(crate) fn reasons_for(detail: &Element, otherwise: impl FnOnce() -> String) -> Vec<Reason> {
        let mut reasons: Vec<Reason> = Vec::new();
        let part = Part::of(detail).filter(|_| Subject::of(detail).is_some());
        // A secret description is no message.
        let message = part.and_then(|part| part.message());
        for (language, text) in view::descriptions(detail).into_iter().filter(|_| message.is_some()) {
            if reasons.iter().all(|(known, _)| known.as_deref() != language) {
                reasons.push((language.map(str::to_owned), text.to_owned()));
            }
        }
        if reasons.is_empty() {
            reasons.push((Some("en".into()), message.map_or_else(otherwise, String::from)));
        }
        reasons
    }

    /// Replaces the code. An application's own SOAP 1.1 `faultcode` stays, as the first subcode.
    #[must_use]
    pub fn with_code(mut self, code: Code) -> Self {
        self.0.subcodes = self.subcodes().cloned().collect();
        self.0.code = code.name(Version::Soap12);
        self
    }

    /// Appends a more specific subcode. SOAP 1.1 carries one: the last that has a namespace, as
    /// Basic Profile R1004 wants.
    #[must_use]
    pub fn with_subcode(mut self, subcode: impl Into<QName>) -> Self {
        self.0.subcodes.push(subcode.into());
        self
    }

    /// Replaces all reasons with one in English.
    #[must_use]
    pub fn with_reason(mut self, reason: impl Into<String>) -> Self {
        self.0.reasons = vec![(Some("en".into()), reason.into())];
        self
    }

    /// Sets the reason in one language. SOAP 1.1 carries only the first.
    #[must_use]
    pub fn with_reason_in(mut self, language: &str, reason: impl Into<String>) -> Self {
        match self
            .0
            .reasons
            .iter_mut()
            .find(|(known, _)| known.as_deref().is_some_and(|known| known.eq_ignore_ascii_case(language)))
        {
            Some(known) => known.1 = reason.into(),
            None => self.0.reasons.push((Some(language.to_owned()), reason.into())),
        }
        self
    }

    /// Sets the URI of the node that failed, which is `faultactor` in SOAP 1.1.
    #[must_use]
    pub fn with_node(mut self, node: impl Into<String>) -> Self {
        self.0.node = Some(node.into());
        self
    }

    /// Sets the role that the node was acting in. SOAP 1.1 has no place for it beside a node.
    #[must_use]
    pub fn with_role(mut self, role: impl Into<String>) -> Self {
        self.0.role = Some(role.into());
        self
    }

    /// Appends a detail.
    #[must_use]
    pub fn with_detail(mut self, detail: impl Into<Element>) -> Self {
        self.0.details.push(detail.into());
        self
    }

    /// Replaces the text that stands directly in its detail.
    #[must_use]
    pub fn with_detail_text(mut self, text: &str) -> Self {
        self.0.detail_text = replace_illegal(text).into();
        self
    }

    /// Appends a header block.
    #[must_use]
    pub fn with_header(mut self, header: impl Into<Header>) -> Self {
        self.0.headers.push(header.into());
        self
    }

    /// Appends an attachment, which a server sends with it.
    #[must_use]
    pub fn with_attachment(mut self, attachment: Attachment) -> Self {
        self.0.attachments.push(attachment);
        self
    }

    pub(crate) fn http_status(&self, version: Version) -> u16 {
        if version == Version::Soap12 && self.code() == Some(Code::Sender) { 400 } else { 500 }
    }

    /// The code and subcodes that it has in SOAP 1.2. What SOAP 1.1 left out is restored for the
    /// subcodes of WS-Addressing and WS-ResourceTransfer; other faults blame the receiver.
    pub(crate) fn full_code(&self) -> (Code, Vec<QName>) {
        let known = self.code().map(|code| (code, Vec::new())).or_else(|| transfer::standard_code(&self.0.code));
        let (code, mut subcodes) = known.unwrap_or((Code::Receiver, Vec::new()));
        for subcode in self.subcodes() {
            subcodes.push(subcode.clone());
        }
        (code, subcodes)
    }

    /// Its code, unless `faultcode` is empty or an application's own.
    pub fn code(&self) -> Option<Code> {
        Code::of(&self.0.code)
    }

    /// `faultcode` or `Code/Value` as it came. With an unbound prefix, it is in no namespace.
    pub fn code_name(&self) -> &QName {
        &self.0.code
    }

    /// Its subcodes, from general to specific. An application's own `faultcode` counts as one,
    /// since that is where SOAP 1.1 carries a subcode. So does `Login` in `Client.Login`.
    pub fn subcodes(&self) -> impl DoubleEndedIterator<Item = &QName> {
        let own = Some(&self.0.code).filter(|code| !code.local().is_empty() && Code::of(code).is_none());
        own.into_iter().chain(&self.0.subcodes)
    }

    /// Whether it has the subcode `{namespace}local`, or `local` in any namespace.
    pub fn has_subcode(&self, subcode: impl Into<QName>) -> bool {
        let wanted = subcode.into();
        self.subcodes().any(|name| name.local() == wanted.local() && (wanted.namespace().is_empty() || *name == wanted))
    }

    /// Its first reason. Empty if it has none.
    pub fn reason(&self) -> &str {
        self.reasons().next().map_or("", |(_, text)| text)
    }

    /// Its reason in a language such as `de-AT`, or else in another variety of that language.
    pub fn reason_in(&self, language: &str) -> Option<&str> {
        view::in_language(&self.reasons().collect::<Vec<_>>(), language)
    }

    /// Each reason with its language.
    pub fn reasons(&self) -> impl Iterator<Item = (Option<&str>, &str)> {
        self.0.reasons.iter().map(|(language, text)| (language.as_deref(), text.as_str()))
    }

    /// The URI of the node that failed.
    pub fn node(&self) -> Option<&str> {
        self.0.node.as_deref()
    }

    /// The role that the node was acting in.
    pub fn role(&self) -> Option<&str> {
        self.0.role.as_deref()
    }

    /// The elements in its detail. One that is undeclared or malformed is raw.
    pub fn details(&self) -> &[Element] {
        &self.0.details
    }

    /// The details, to change or remove.
    pub fn details_mut(&mut self) -> &mut Vec<Element> {
        self.0.recognised = Recognised::default();
        &mut self.0.details
    }

    /// Text that stands directly in its detail, as some servers put a stack trace there.
    pub fn detail_text(&self) -> &Text {
        &self.0.detail_text
    }

    /// The attributes on its detail element.
    pub fn detail_attributes(&self) -> &Attributes {
        &self.0.detail_attributes
    }

    /// Children of the `Fault` element that SOAP does not define. They are not written again, since
    /// Basic Profile R1000 forbids them.
    pub fn other_children(&self) -> &[RawElement] {
        &self.0.other_children
    }

    /// The header blocks of its message.
    pub fn headers(&self) -> &[Header] {
        &self.0.headers
    }

    /// The header blocks, to change or remove.
    pub fn headers_mut(&mut self) -> &mut Vec<Header> {
        &mut self.0.headers
    }

    /// What was forgiven in reading its message. Two faults may be equal and differ in this.
    pub fn deviations(&self) -> &[Deviation] {
        &self.0.deviations.0
    }

    /// Every attachment that came with it.
    pub fn attachments(&self) -> &[Attachment] {
        &self.0.attachments
    }

    /// The attachment that `key` names: a `cid:` URL such as a `swaRef`, an id, or a part of the contract.
    pub fn attachment(&self, key: &str) -> Option<&Attachment> {
        Attachment::find(self.attachments(), key)
    }

    /// Its attachments, to change.
    pub fn attachments_mut(&mut self) -> &mut Vec<Attachment> {
        &mut self.0.attachments
    }

    /// The first value that is a `T` or descends from one, among its details and their causes.
    pub fn find<T: XmlType>(&self) -> Option<&T> {
        Cause::find(self.0.details.iter().chain(&self.0.recognised.0).map(|detail| detail as _))
    }

    /// The first detail or header fault that descends from a `BaseFaultType`, as the type that came.
    pub fn base_fault(&self) -> Option<&dyn BaseFault> {
        let (details, blocks) = (self.0.details.iter().chain(&self.0.recognised.0), self.0.headers.iter());
        details.chain(blocks.map(Header::element)).find_map(|element| Cause::of(element)?.as_base_fault())
    }
}

impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { code, subcodes, reasons, node, role, details, detail_text, headers, .. } = &*self.0;
        // Header blocks may hold credentials, so only their names are shown.
        let headers: Vec<_> = headers.iter().map(|header| header.name()).collect();
        (f.debug_struct("Fault").field("code", code).field("subcodes", subcodes).field("reasons", reasons))
            .field("node", node)
            .field("role", role)
            .field("details", details)
            .field("detail_text", detail_text)
            .field("headers", &headers)
            .finish()
    }
}
