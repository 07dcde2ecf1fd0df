//! The ways in which a call fails.

use std::error::Error as StdError;
use std::fmt;

use super::address::for_logs;
use super::challenge::describe_offer;
use super::message::{HttpHeaders, Response};
use crate::error::{Error, OneLine};
use crate::fault::summary::is_said;
use crate::fault::{BaseFault, probe};
use crate::soap::Fault;
use crate::xml::decode_text;

/// Why a call gave no output. `F` is the enum of the faults that the operation declares.
///
/// It displays one line, with every detail of a fault, and its sources are the fault's causes. `{:#}` gives a report of
/// several lines.
///
/// ```
/// use wsdl_runtime::call::CallError;
///
/// fn is_forbidden<F>(error: &CallError<F>) -> bool {
///     match error {
///         CallError::Http(error) => error.status() == 403,
///         _ => error.fault().is_some_and(|fault| fault.has_subcode("NotAuthorized")),
///     }
/// }
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum CallError<F> {
    /// A fault that the operation declares, and the SOAP fault that carried it.
    Declared(F, Fault),
    /// Any other SOAP fault. A declared detail that is malformed is here too, raw and with its error.
    Undeclared(Fault),
    /// A response that is no SOAP message, or that has a failure status but no fault.
    Http(HttpError),
    /// No whole response arrived. The service may or may not have acted.
    Transport(TransportError),
    /// The service reported success, but its message cannot be read. [`response`](Self::response) gives that.
    Decode(Error),
    /// The request is not valid, and was not sent.
    Encode(Error),
}

impl<F> CallError<F> {
    /// The declared fault, if it is one.
    pub fn declared(&self) -> Option<&F> {
        match self {
            Self::Declared(declared, _) => Some(declared),
            _ => None,
        }
    }

    /// The SOAP fault, declared or not, with its code, reason, details and header blocks.
    pub fn fault(&self) -> Option<&Fault> {
        match self {
            Self::Declared(_, fault) | Self::Undeclared(fault) => Some(fault),
            _ => None,
        }
    }

    /// The fault's detail if it descends from a WS-BaseFaults `BaseFaultType`, as the type that came.
    pub fn base_fault(&self) -> Option<&dyn BaseFault> {
        self.fault()?.base_fault()
    }

    /// Takes the declared fault, or gives the error back.
    pub fn into_declared(self) -> Result<F, Self> {
        match self {
            Self::Declared(declared, _) => Ok(declared),
            other => Err(other),
        }
    }

    /// Takes the SOAP fault, declared or not, or gives the error back.
    pub fn into_fault(self) -> Result<Fault, Self> {
        match self {
            Self::Declared(_, fault) | Self::Undeclared(fault) => Ok(fault),
            other => Err(other),
        }
    }

    /// The same error with another type for its declared fault.
    pub(crate) fn map_declared<G>(self, convert: impl FnOnce(F) -> G) -> CallError<G> {
        match self {
            Self::Declared(declared, fault) => CallError::Declared(convert(declared), fault),
            Self::Undeclared(fault) => CallError::Undeclared(fault),
            Self::Http(error) => CallError::Http(error),
            Self::Transport(error) => CallError::Transport(error),
            Self::Decode(error) => CallError::Decode(error),
            Self::Encode(error) => CallError::Encode(error),
        }
    }

    /// The response that could not be read, if it is a `Decode` error. Its body is unpacked.
    pub fn response(&self) -> Option<&Response> {
        match self {
            Self::Decode(error) => error.input(),
            _ => None,
        }
    }
}

impl<F: fmt::Display> fmt::Display for CallError<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Declared(declared, fault) => display_fault(Some(declared), fault, f),
            Self::Undeclared(fault) => display_fault(None, fault, f),
            Self::Http(error) => error.fmt(f),
            Self::Transport(error) => error.fmt(f),
            Self::Decode(error) => write!(f, "cannot read the response: {error}"),
            Self::Encode(error) => write!(f, "cannot write the request: {error}"),
        }
    }
}

fn display_fault(declared: Option<&dyn fmt::Display>, fault: &Fault, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut line = declared.map_or_else(|| fault.headline(), |declared| with_reason(declared.to_string(), fault));
    if !f.alternate() {
        fault.add_details(&mut line, 0);
    }
    f.write_str(&line)?;
    if let Some(offer) = &fault.0.http_offer {
        write!(f, " ({})", OneLine::whole(offer))?;
    }
    if f.alternate() { fault.report(f) } else { Ok(()) }
}

/// Many services explain a fault only in its reason.
fn with_reason(text: String, fault: &Fault) -> String {
    let reason = fault.reason_in_one_line();
    match text.split_once(": ") {
        _ if text.contains(&reason) || is_said(&text, &reason) => text,
        Some((name, message)) if reason.contains(message) => format!("{name}: {reason}"),
        _ => format!("{text} ({reason})"),
    }
}

impl<F: StdError> StdError for CallError<F> {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.source_by(F::source)
    }
}

impl<F> CallError<F> {
    pub(super) fn source_by(
        &self,
        of_declared: fn(&F) -> Option<&(dyn StdError + 'static)>,
    ) -> Option<&(dyn StdError + 'static)> {
        match self {
            Self::Declared(_, fault) | Self::Undeclared(fault) if probe::is_on() => Some(fault),
            Self::Declared(declared, _) => of_declared(declared),
            Self::Undeclared(fault) => fault.source_after_details(),
            Self::Transport(error) => error.source(),
            Self::Http(_) | Self::Decode(_) | Self::Encode(_) => None,
        }
    }
}

/// A response that holds neither the output nor a fault, such as a proxy's error page or a redirect.
///
/// ```
/// use wsdl_runtime::call::HttpError;
///
/// fn seconds_to_wait(error: &HttpError) -> Option<u64> {
///     error.header("retry-after")?.parse().ok()
/// }
/// ```
#[derive(Debug, Clone)]
pub struct HttpError {
    status: u16,
    pub(super) headers: HttpHeaders,
    excerpt: String,
}

impl HttpError {
    const LONGEST_EXCERPT: usize = 500;

    pub(super) fn of(response: &Response) -> Self {
        let start = &response.body[..response.body.len().min(16 * Self::LONGEST_EXCERPT)];
        let charset = response.media_type().parameter("charset");
        let text = decode_text(start, charset.as_deref()).map_or_else(|_| String::from_utf8_lossy(start), |it| it.text);
        let mut excerpt = String::new();
        for word in text.split(|c: char| c.is_whitespace() || c.is_control()) {
            if !word.is_empty() && !excerpt.is_empty() {
                excerpt.push(' ');
            }
            excerpt.push_str(word);
        }
        if let Some((cut, _)) = excerpt.char_indices().nth(Self::LONGEST_EXCERPT) {
            excerpt.replace_range(cut.., "…");
        }
        Self { status: response.status, headers: response.headers.clone(), excerpt }
    }

    /// The HTTP status.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// The `Content-Type`.
    pub fn content_type(&self) -> Option<&str> {
        self.header("content-type")
    }

    /// The first HTTP header of this name, in any case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)
    }

    /// The first 500 characters of the body, on one line.
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }
}

impl fmt::Display for HttpError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HTTP {}", self.status)?;
        if let Some(location) = self.header("location").filter(|_| (300..400).contains(&self.status)) {
            return write!(f, ": the redirect to {} is not followed", OneLine::whole(&for_logs(location)));
        }
        self.content_type().map_or(Ok(()), |content_type| write!(f, " ({})", OneLine::whole(content_type)))?;
        describe_offer(self.status, &self.headers).map_or(Ok(()), |offer| write!(f, " ({offer})"))?;
        match self.excerpt() {
            "" => f.write_str(" with an empty body"),
            excerpt => write!(f, ": {}", OneLine::whole(excerpt)),
        }
    }
}

impl StdError for HttpError {}

/// A failure to exchange HTTP messages. Its source is the HTTP client's own error.
///
/// ```
/// use wsdl_runtime::call::TransportError;
///
/// fn may_have_acted(error: &TransportError) -> bool {
///     !error.is_connect()
/// }
/// ```
#[derive(Debug)]
pub struct TransportError {
    problem: Problem,
    address: String,
    source: Option<Box<dyn StdError + Send + Sync>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(not(any(feature = "blocking", feature = "client")), allow(dead_code))]
pub(crate) enum Problem {
    /// The client cannot be set up, for this reason.
    Setup(&'static str),
    Connect,
    /// No connection is made, and none will be until something is changed, for this reason.
    Refused(&'static str),
    /// The same after the request began to leave, as with TLS 1.3 or a renegotiation.
    RefusedLate(&'static str),
    /// The user's login gave an error.
    Login,
    Timeout,
    TooLarge(usize),
    Broken,
}

impl TransportError {
    pub(crate) fn new(problem: Problem, address: &str, source: Option<Box<dyn StdError + Send + Sync>>) -> Self {
        Self { problem, address: for_logs(address), source }
    }

    /// Whether it is certain that no connection was made, so that the service saw nothing of the call.
    /// A `ureq::Agent` of your own reports a failed name lookup or TLS handshake as plain I/O, so those give `false`.
    pub fn is_connect(&self) -> bool {
        matches!(self.problem, Problem::Connect | Problem::Refused(_) | Problem::Setup(_))
    }

    pub(super) fn is_permanent(&self) -> bool {
        matches!(self.problem, Problem::Refused(_) | Problem::RefusedLate(_) | Problem::Setup(_))
    }

    /// Whether the call's time-out passed.
    pub fn is_timeout(&self) -> bool {
        self.problem == Problem::Timeout
    }

    /// Whether the response is larger than the endpoint allows.
    pub fn is_too_large(&self) -> bool {
        matches!(self.problem, Problem::TooLarge(_))
    }
}

impl fmt::Display for TransportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let address = &self.address;
        match self.problem {
            Problem::Setup(reason) => write!(f, "cannot call {address:?}: {reason}"),
            Problem::Connect => write!(f, "cannot connect to {address}"),
            Problem::Refused(reason) => write!(f, "cannot connect to {address}: {reason}"),
            Problem::RefusedLate(reason) => write!(f, "the exchange with {address} failed: {reason}"),
            Problem::Login => write!(f, "the login to {address} failed"),
            Problem::Timeout => write!(f, "the call to {address} timed out"),
            Problem::TooLarge(limit) => write!(f, "the response from {address} is over the limit of {limit} bytes"),
            Problem::Broken => write!(f, "the exchange with {address} failed"),
        }
    }
}

impl StdError for TransportError {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(&**self.source.as_ref()?)
    }
}
