//! What goes to and comes from the transport.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::address::for_logs;
use crate::codec::{Attachment, Deviation, Forgiven, Package};
use crate::operation::{MediaType, Route};
use crate::soap::{Header, Version};
use crate::value::reflect::XmlType;

/// HTTP headers. Any value may be a secret, so `Debug` shows only their names.
#[derive(Clone, Default)]
pub(crate) struct HttpHeaders(Vec<(String, String)>);

impl HttpHeaders {
    pub fn with_capacity(count: usize) -> Self {
        Self(Vec::with_capacity(count))
    }

    pub fn push(&mut self, name: String, value: String) {
        self.0.push((name, value));
    }

    pub fn set(&mut self, name: String, value: String) {
        self.remove(&name);
        self.push(name, value);
    }

    pub fn remove(&mut self, unwanted: &str) {
        self.0.retain(|(name, _)| !name.eq_ignore_ascii_case(unwanted));
    }

    pub fn override_with(&mut self, others: &Self) {
        self.0.retain(|(name, _)| others.get(name).is_none());
        self.0.extend_from_slice(&others.0);
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| value)
    }

    pub fn all<'a>(&'a self, wanted: &'a str) -> impl Iterator<Item = &'a str> {
        self.iter().filter(move |(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

impl fmt::Debug for HttpHeaders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(name, _)| name)).finish()
    }
}

/// An HTTP POST for a transport to send. It must not be sent again to where a redirect points.
///
/// ```
/// use wsdl_runtime::call::Request;
///
/// fn head(request: &Request) -> String {
///     let headers: String = request.headers().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
///     format!("POST {} HTTP/1.0\r\n{headers}Content-Length: {}\r\n\r\n", request.address(), request.bytes().len())
/// }
/// ```
#[derive(Clone)]
pub struct Request {
    /// Its tables never change, so no panic can leave them half done.
    pub(super) route: Arc<AssertUnwindSafe<Route>>,
    pub(super) version: Version,
    pub(super) address: String,
    pub(super) headers: HttpHeaders,
    pub(super) body: Package,
    /// The body as text, if it is not text already.
    pub(super) text: OnceLock<String>,
    /// The bytes to send, where they are not those of `body`.
    pub(super) recoded: Option<Vec<u8>>,
    pub(super) timeout: Duration,
}

impl Request {
    /// The name of the operation, as the contract has it.
    pub fn operation(&self) -> &str {
        self.route.operation.name
    }

    /// The URL to post to.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Its HTTP headers, all of them well-formed.
    pub fn headers(&self) -> impl Iterator<Item = (&str, &str)> {
        self.headers.iter()
    }

    /// The first HTTP header of this name, in any case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)
    }

    /// The body to send.
    pub fn bytes(&self) -> &[u8] {
        self.recoded.as_ref().unwrap_or(&self.body.bytes)
    }

    /// The body as text: the envelope, or with attachments the same multipart message with binary parts in base64.
    /// It is never in ISO-8859-1 or gzip, so with those options a transport must send [`bytes`](Self::bytes).
    pub fn body(&self) -> &str {
        std::str::from_utf8(&self.body.bytes).unwrap_or_else(|_| self.text.get_or_init(|| self.body.to_text()))
    }

    /// How long the exchange may take.
    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    /// Replaces the URL. The headers stay, credentials included.
    pub fn set_address(&mut self, address: impl Into<String>) {
        self.address = address.into();
    }

    /// Sets an HTTP header, in place of any with its name.
    pub fn set_header(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.headers.set(name.into(), value.into());
    }

    /// Removes every HTTP header of this name.
    pub fn remove_header(&mut self, name: &str) {
        self.headers.remove(name);
    }

    /// Replaces the body.
    pub fn set_body(&mut self, body: impl Into<Vec<u8>>) {
        (self.body, self.text, self.recoded) = (Package::plain(body, ""), OnceLock::new(), None);
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let address = for_logs(&self.address);
        f.debug_struct("Request").field("address", &address).field("headers", &self.headers).finish_non_exhaustive()
    }
}

/// An HTTP response that a transport received.
///
/// ```
/// use wsdl_runtime::call::Response;
///
/// let response = Response::new(503, "Back soon").with_header("Content-Type", "text/plain");
/// ```
#[derive(Clone)]
pub struct Response {
    pub(super) status: u16,
    pub(super) headers: HttpHeaders,
    pub(super) body: Vec<u8>,
}

impl Response {
    /// A response without headers.
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, headers: HttpHeaders::default(), body: body.into() }
    }

    /// Appends an HTTP header. Reading needs `Content-Type` and `Content-Encoding`.
    #[must_use]
    pub fn with_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.push(name.into(), value.into());
        self
    }

    /// The HTTP status.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// Every HTTP header.
    pub fn headers(&self) -> impl Iterator<Item = (&str, &str)> {
        self.headers.iter()
    }

    /// The first HTTP header of this name, in any case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)
    }

    /// Its body.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    #[cfg(any(feature = "blocking", feature = "client"))]
    pub(super) fn closes_connection(&self) -> bool {
        let mut options = self.headers.all("connection").flat_map(|list| list.split(','));
        options.any(|option| option.trim().eq_ignore_ascii_case("close"))
    }

    /// Replaces the status.
    pub fn set_status(&mut self, status: u16) {
        self.status = status;
    }

    /// Sets an HTTP header, in place of any with its name.
    pub fn set_header(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.headers.set(name.into(), value.into());
    }

    /// Replaces the body.
    pub fn set_body(&mut self, body: impl Into<Vec<u8>>) {
        self.body = body.into();
    }

    pub(super) fn media_type(&self) -> MediaType<'_> {
        MediaType::parse(self.header("content-type").unwrap_or_default())
    }

    pub(super) fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }
}

impl fmt::Debug for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Response").field("status", &self.status).field("headers", &self.headers).finish_non_exhaustive()
    }
}

/// The output of a call, with the SOAP and HTTP headers that it came with.
///
/// ```
/// use wsdl_runtime::call::Reply;
///
/// fn request_id<O>(reply: &Reply<O>) -> Option<&str> {
///     reply.http_header("x-request-id")
/// }
/// ```
#[derive(Clone)]
pub struct Reply<O> {
    pub(super) output: O,
    pub(super) headers: Vec<Header>,
    pub(super) http_headers: HttpHeaders,
    pub(super) deviations: Forgiven,
    pub(super) attachments: Vec<Attachment>,
    #[cfg(feature = "security")]
    pub(super) evidence: super::signing::Evidence,
}

impl<O> Reply<O> {
    pub(crate) fn with_output<P>(self, output: P) -> Reply<P> {
        Reply {
            output,
            headers: self.headers,
            http_headers: self.http_headers,
            deviations: self.deviations,
            attachments: self.attachments,
            #[cfg(feature = "security")]
            evidence: self.evidence,
        }
    }

    /// The output.
    pub fn output(&self) -> &O {
        &self.output
    }

    /// The output alone.
    pub fn into_output(self) -> O {
        self.output
    }

    /// Every SOAP header block, declared or not.
    pub fn headers(&self) -> &[Header] {
        &self.headers
    }

    /// The first SOAP header block that is a `T` or descends from one.
    pub fn header<T: XmlType>(&self) -> Option<&T> {
        self.headers.iter().find_map(|header| header.downcast_ref())
    }

    /// Every HTTP header.
    pub fn http_headers(&self) -> impl Iterator<Item = (&str, &str)> {
        self.http_headers.iter()
    }

    /// The first HTTP header of this name, in any case.
    pub fn http_header(&self, name: &str) -> Option<&str> {
        self.http_headers.get(name)
    }

    /// What was forgiven in reading it.
    pub fn deviations(&self) -> &[Deviation] {
        &self.deviations.0
    }

    /// Every attachment that came with it.
    pub fn attachments(&self) -> &[Attachment] {
        &self.attachments
    }

    /// The attachment that `key` names: a `cid:` URL such as a `swaRef`, an id, a `Content-Location`, or a part
    /// of the contract.
    pub fn attachment(&self, key: &str) -> Option<&Attachment> {
        Attachment::find(self.attachments(), key)
    }
}

impl<O: fmt::Debug> fmt::Debug for Reply<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reply").field("output", &self.output).finish_non_exhaustive()
    }
}
