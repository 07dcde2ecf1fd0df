//! The addressing properties of one message.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use super::{AddressingFault, AddressingVersion, EndpointReference, ProblemHeader, W3C};
use crate::soap::{Fault, Header, Version};
use crate::value::RawElement;
use crate::xml::{QName, trim};

const REPLY: &str = "http://www.w3.org/2005/08/addressing/reply";
const PROPERTIES: [&str; 7] = ["To", "Action", "MessageID", "From", "ReplyTo", "FaultTo", "RelatesTo"];

/// The WS-Addressing header blocks of one message.
///
/// ```
/// use wsdl_runtime::soap::addressing::{AddressingVersion, MessageHeaders};
///
/// let request = MessageHeaders::request(AddressingVersion::V1_0, "http://store.example/", "urn:store:Put");
/// let reply = request.reply("urn:store:PutResponse");
/// assert_eq!(reply.relates_to(), request.message_id());
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MessageHeaders {
    version: AddressingVersion,
    to: Option<EndpointReference>,
    action: Option<String>,
    message_id: Option<String>,
    from: Option<EndpointReference>,
    reply_to: Option<EndpointReference>,
    fault_to: Option<EndpointReference>,
    /// Each message id, with its relationship unless that is a reply.
    relationships: Vec<(Option<String>, String)>,
}

impl MessageHeaders {
    /// No header block yet.
    pub fn new(version: AddressingVersion) -> Self {
        let (to, action, message_id, from, reply_to, fault_to) = Default::default();
        Self { version, to, action, message_id, from, reply_to, fault_to, relationships: Vec::new() }
    }

    /// A request with a new message id, whose reply comes back on the same connection.
    pub fn request(version: AddressingVersion, to: impl Into<String>, action: impl Into<String>) -> Self {
        let reply_to = Some(EndpointReference::new(version.anonymous()));
        let request = Self { reply_to, ..Self::new(version) }.with_to(EndpointReference::new(to));
        request.with_action(action).with_message_id(new_message_id())
    }

    /// The headers of the reply to this message: to its `ReplyTo`, and related to its id.
    pub fn reply(&self, action: impl Into<String>) -> Self {
        self.answer(self.reply_to.clone()).with_action(action)
    }

    pub(crate) fn answer(&self, to: Option<EndpointReference>) -> Self {
        let to = to.unwrap_or_else(|| EndpointReference::new(self.version.anonymous()));
        self.message_id.iter().fold(Self::new(self.version).with_to(to), Self::with_relates_to)
    }

    /// Reads the blocks that are meant for the ultimate receiver. `None` if there are none.
    ///
    /// A repeated block, an invalid endpoint reference or a missing action gives the fault to send,
    /// in the message's version of WS-Addressing.
    pub fn read(headers: &[Header]) -> Result<Option<Self>, Fault> {
        let Some((read, problem)) = Self::read_leniently(headers) else { return Ok(None) };
        let missing = || AddressingFault::HeaderRequired { header: Some(read.version.name("Action")) };
        match problem.or_else(|| read.action.is_none().then(missing)) {
            Some(problem) => Err(problem.to_fault_in(read.version)),
            None => Ok(Some(read)),
        }
    }

    /// What can be trusted, and the first problem. A property that is repeated is left out.
    pub(crate) fn read_leniently(headers: &[Header]) -> Option<(Self, Option<AddressingFault>)> {
        let own = || headers.iter().filter(|header| header.is_for_ultimate_receiver() && Self::defines(header.name()));
        let is_used =
            |version: &AddressingVersion| own().any(|header| header.name().namespace() == version.namespace());
        let version = AddressingVersion::ALL.into_iter().find(is_used)?;
        let (mut read, mut first_problem) = (Self::new(version), None);
        for local in PROPERTIES {
            let name = version.name(local);
            let blocks: Vec<_> = own().filter(|header| *header.name() == name).collect();
            let problem = if blocks.len() > 1 && local != "RelatesTo" {
                Some(AddressingFault::InvalidCardinality { header: Some(ProblemHeader::Name(name)) })
            } else {
                blocks.into_iter().find_map(|block| read.take(block).err())
            };
            first_problem = first_problem.or(problem);
        }
        Some((read, first_problem))
    }

    fn take(&mut self, block: &Header) -> Result<(), AddressingFault> {
        let header = || Some(ProblemHeader::Name(block.name().clone()));
        let raw = block.to_raw().map_err(|_| AddressingFault::InvalidHeader { header: header() })?;
        let text = trim(&raw.text()).to_owned();
        let endpoint = || match EndpointReference::from_element(&raw) {
            Some(endpoint) if can_be_echoed(&endpoint) => Ok(endpoint),
            None if raw.child("Address").is_none() => Err(AddressingFault::MissingAddressInEpr { header: header() }),
            _ => Err(AddressingFault::InvalidEpr { header: header() }),
        };
        match block.name().local() {
            "From" => self.from = Some(endpoint()?),
            "ReplyTo" => self.reply_to = Some(endpoint()?),
            "FaultTo" => self.fault_to = Some(endpoint()?),
            "To" => self.to = Some(EndpointReference::new(text)),
            _ if text.is_empty() => return Err(AddressingFault::InvalidHeader { header: header() }),
            "Action" => self.action = Some(text),
            "MessageID" => self.message_id = Some(text),
            _ => self.relationships.push((relationship(&raw, self.version), text)),
        }
        Ok(())
    }

    /// Whether [`read`](Self::read) processes the header block called `name`.
    pub fn defines(name: &QName) -> bool {
        AddressingVersion::of(name).is_some() && PROPERTIES.contains(&name.local())
    }

    /// Its header blocks, with the reference parameters of its destination. None is mandatory.
    pub fn to_headers(&self) -> Vec<Header> {
        let version = self.version;
        let text = |local, text: Option<&str>| text.map(|text| RawElement::new(version.name(local)).with_text(text));
        let endpoint = |local, endpoint: &Option<EndpointReference>| {
            endpoint.as_ref().map(|endpoint| endpoint.to_element(version.name(local), version))
        };
        let single = [
            text("To", self.to.as_ref().map(|to| to.address_in(version))),
            text("Action", self.action()),
            text("MessageID", self.message_id()),
            endpoint("From", &self.from),
            endpoint("ReplyTo", &self.reply_to),
            endpoint("FaultTo", &self.fault_to),
        ];
        let mut headers = Vec::new();
        for block in single.into_iter().flatten() {
            headers.push(Header::new(block));
        }
        for (kind, id) in self.relationships() {
            let block = RawElement::new(version.name("RelatesTo")).with_text(id);
            headers.push(Header::new(match (kind, version) {
                (None, _) => block,
                (Some(kind), AddressingVersion::V1_0) => block.with_attribute("RelationshipType", kind),
                (Some(kind), _) => block.with_qname_attribute("RelationshipType", &kind.into()),
            }));
        }
        if let Some(to) = &self.to {
            for header in to.parameter_headers(version) {
                headers.push(header);
            }
        }
        headers
    }

    /// Sets the destination. Its reference parameters become header blocks.
    #[must_use]
    pub fn with_to(self, to: EndpointReference) -> Self {
        Self { to: Some(to), ..self }
    }

    /// Sets the action.
    #[must_use]
    pub fn with_action(self, action: impl Into<String>) -> Self {
        Self { action: Some(action.into()), ..self }
    }

    /// Sets the message id.
    #[must_use]
    pub fn with_message_id(self, id: impl Into<String>) -> Self {
        Self { message_id: Some(id.into()), ..self }
    }

    /// Sets where the message comes from.
    #[must_use]
    pub fn with_from(self, from: EndpointReference) -> Self {
        Self { from: Some(from), ..self }
    }

    /// Sets where the reply goes.
    #[must_use]
    pub fn with_reply_to(self, reply_to: EndpointReference) -> Self {
        Self { reply_to: Some(reply_to), ..self }
    }

    /// Sets where a fault goes.
    #[must_use]
    pub fn with_fault_to(self, fault_to: EndpointReference) -> Self {
        Self { fault_to: Some(fault_to), ..self }
    }

    /// Makes it a reply to the message `id`.
    #[must_use]
    pub fn with_relates_to(mut self, id: impl Into<String>) -> Self {
        self.relationships.push((None, id.into()));
        self
    }

    /// Relates it to the message `id` in another way: a URI in 1.0, and `{namespace}local` in 2004/08.
    #[must_use]
    pub fn with_relationship(mut self, kind: impl Into<String>, id: impl Into<String>) -> Self {
        self.relationships.push((Some(kind.into()), id.into()));
        self
    }

    /// Its version of WS-Addressing.
    pub fn version(&self) -> AddressingVersion {
        self.version
    }

    /// The address of its destination.
    pub fn to(&self) -> Option<&str> {
        self.to.as_ref().map(EndpointReference::address)
    }

    /// Its action.
    pub fn action(&self) -> Option<&str> {
        self.action.as_deref()
    }

    /// Its id.
    pub fn message_id(&self) -> Option<&str> {
        self.message_id.as_deref()
    }

    /// Where it comes from.
    pub fn from(&self) -> Option<&EndpointReference> {
        self.from.as_ref()
    }

    /// Where the reply goes.
    pub fn reply_to(&self) -> Option<&EndpointReference> {
        self.reply_to.as_ref()
    }

    /// Where a fault goes.
    pub fn fault_to(&self) -> Option<&EndpointReference> {
        self.fault_to.as_ref()
    }

    /// The id of the message that it replies to.
    pub fn relates_to(&self) -> Option<&str> {
        self.relationships().find_map(|(kind, id)| kind.is_none().then_some(id))
    }

    /// Each related message's id, after its relationship. That is `None` for a reply.
    pub fn relationships(&self) -> impl Iterator<Item = (Option<&str>, &str)> {
        self.relationships.iter().map(|(kind, id)| (kind.as_deref(), id.as_str()))
    }
}

/// Each reference parameter comes back as a header block. That must not change what the reply means, and must not make
/// the reply much larger than its request.
fn can_be_echoed(endpoint: &EndpointReference) -> bool {
    const MOST_PARAMETERS: usize = 64;
    endpoint.parameters().count() <= MOST_PARAMETERS && endpoint.parameters().all(|it| !is_reserved(it.name()))
}

fn is_reserved(name: &QName) -> bool {
    AddressingVersion::of(name).is_some() || Version::of_namespace(name.namespace()).is_some()
}

fn relationship(block: &RawElement, version: AddressingVersion) -> Option<String> {
    let written = trim(block.attributes().get("RelationshipType")?);
    match block.attributes().get_qname("RelationshipType").filter(|_| version.namespace() != W3C) {
        Some(name) => (name != version.name("Reply")).then(|| name.to_string()),
        None => (written != REPLY).then(|| written.to_owned()),
    }
}

/// A version 4 UUID. The standard library seeds its hashers from the system, which makes it unique.
fn new_message_id() -> String {
    let half = || RandomState::new().hash_one((SystemTime::now(), std::process::id()));
    let (high, low) = (half() & !0xF000 | 0x4000, half() >> 2 | 1 << 63);
    let hex = format!("{high:016x}{low:016x}");
    format!("urn:uuid:{}-{}-{}-{}-{}", &hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..])
}
