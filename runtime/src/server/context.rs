//! What a handler knows about a request beyond its input.

use std::fmt;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::codec::{Attachment, Deviation, Received};
use crate::soap::{Header, Version};
use crate::value::reflect::XmlType;

/// The headers of the request that a handler is answering, and a place for those of its reply.
///
/// ```
/// use wsdl_runtime::{RawElement, server::Context};
///
/// // To test a handler without a server, make one.
/// let context = Context::default().with_header(RawElement::new("{urn:example}Session").with_text("42"));
/// assert_eq!(context.headers()[0].text(), "42");
/// ```
pub struct Context {
    pub(super) version: Version,
    pub(super) headers: Vec<Header>,
    /// Set once the input is read, when the handler's borrow of the context has begun.
    pub(super) deviations: OnceLock<Vec<Deviation>>,
    pub(super) username: OnceLock<String>,
    pub(super) attachments: Received,
    /// Whether the request is MTOM, and so the reply.
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub(super) is_mtom: bool,
    #[cfg(feature = "security")]
    pub(super) verified: Option<crate::soap::signatures::Verified>,
    #[cfg(feature = "security")]
    pub(super) xml: Option<String>,
    reply_headers: Mutex<Vec<Header>>,
    reply_attachments: Mutex<Vec<Attachment>>,
    #[cfg(feature = "server")]
    http: http::request::Parts,
}

impl Context {
    /// Appends a header block to the request.
    #[must_use]
    pub fn with_header(mut self, header: impl Into<Header>) -> Self {
        self.headers.push(header.into());
        self
    }

    /// Appends an attachment to the request.
    #[must_use]
    pub fn with_attachment(mut self, attachment: Attachment) -> Self {
        self.attachments.all.push(attachment);
        self
    }

    /// Sets the user, as if a token had proved it.
    #[must_use]
    pub fn with_username(self, username: impl Into<String>) -> Self {
        Self { username: username.into().into(), ..self }
    }

    /// Sets the head of the HTTP request.
    #[cfg(feature = "server")]
    #[must_use]
    pub fn with_http(self, http: http::request::Parts) -> Self {
        Self { http, ..self }
    }

    /// The head of the HTTP request, with the extensions that middleware gave it.
    #[cfg(feature = "server")]
    pub fn http(&self) -> &http::request::Parts {
        &self.http
    }

    /// The request's version of SOAP.
    pub fn version(&self) -> Version {
        self.version
    }

    /// Every header block of the request, declared or not.
    pub fn headers(&self) -> &[Header] {
        &self.headers
    }

    /// The first header block for this node that is a `T` or descends from one.
    pub fn header<T: XmlType>(&self) -> Option<&T> {
        self.headers.iter().filter(|header| header.is_for_ultimate_receiver()).find_map(|header| header.downcast_ref())
    }

    /// The user whose UsernameToken the server has verified. `None` if it verifies none.
    pub fn username(&self) -> Option<&str> {
        self.username.get().map(String::as_str)
    }

    /// Who signed the request. `None` if the server verifies no signatures.
    #[cfg(feature = "security")]
    pub fn signed_by(&self) -> Option<&crate::soap::SignedBy> {
        self.verified.as_ref().map(|verified| &verified.signed_by)
    }

    /// The request's envelope as it came, if `Server::with_request_xml` is on.
    #[cfg(feature = "security")]
    pub fn xml(&self) -> Option<&str> {
        self.xml.as_deref()
    }

    /// What was forgiven in reading the request.
    pub fn deviations(&self) -> &[Deviation] {
        self.deviations.get().map_or(&[], Vec::as_slice)
    }

    /// Every attachment that came with the request.
    pub fn attachments(&self) -> &[Attachment] {
        &self.attachments.all
    }

    /// The attachment that `key` names: a `cid:` URL such as a `swaRef`, an id, or a part of the contract.
    pub fn attachment(&self, key: &str) -> Option<&Attachment> {
        Attachment::find(self.attachments(), key)
    }

    /// Adds an attachment to the output. A fault has [its own](crate::soap::Fault::with_attachment).
    pub fn add_reply_attachment(&self, attachment: Attachment) {
        self.reply_attachments().push(attachment);
    }

    pub(super) fn reply_attachments(&self) -> MutexGuard<'_, Vec<Attachment>> {
        self.reply_attachments.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a header block to the reply, whether that is the output or a fault.
    pub fn add_reply_header(&self, header: impl Into<Header>) {
        let header = header.into();
        self.reply_headers().push(header);
    }

    pub(super) fn reply_headers(&self) -> MutexGuard<'_, Vec<Header>> {
        self.reply_headers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for Context {
    /// That of a SOAP 1.1 request without headers.
    fn default() -> Self {
        Self {
            version: Version::Soap11,
            headers: Vec::new(),
            deviations: OnceLock::new(),
            username: OnceLock::new(),
            attachments: Received::default(),
            is_mtom: false,
            #[cfg(feature = "security")]
            verified: None,
            #[cfg(feature = "security")]
            xml: None,
            reply_headers: Mutex::default(),
            reply_attachments: Mutex::default(),
            #[cfg(feature = "server")]
            http: http::Request::new(()).into_parts().0,
        }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headers: Vec<_> = self.headers.iter().map(|header| header.name()).collect();
        f.debug_struct("Context").field("version", &self.version).field("headers", &headers).finish_non_exhaustive()
    }
}
