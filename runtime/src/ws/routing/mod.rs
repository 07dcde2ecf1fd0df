//! Decides where a fault goes. Nothing here does I/O.
//!
//! The first of these that a request has is its faults' destination:
//!
//! 1. `failure-destination`, an address or a path
//! 2. `FaultTo`
//! 3. `response-address`
//! 4. `ReplyTo`
//! 5. `original-source`
//! 6. the caller
//!
//! ```
//! use wsdl_runtime::soap::destination::FailureHeaders;
//! use wsdl_runtime::soap::routing::{Destination, Policy, Route};
//! use wsdl_runtime::soap::Fault;
//!
//! let policy = Policy::new().allow("http://ops.example/faults")?;
//! let request = FailureHeaders::new().with_message_id("urn:job:17").with_destination("http://OPS.example:80/faults");
//! let request = request.to_headers();
//!
//! let route = policy.route(&request).unwrap_or_else(|_| Route::to_caller(&request));
//! assert_eq!(route.destination(), Destination::Address("http://ops.example/faults"));
//! let fault = route.address(Fault::receiver("The disk is full"));
//! assert_eq!(FailureHeaders::read(fault.headers())?.references(), ["urn:job:17"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;

pub use error::RoutingError;

use url::Url;

use super::addressing::{self, AddressingVersion, EndpointReference, MessageHeaders};
use super::destination::{FAILURE_DESTINATION, FailureHeaders, REFERENCES};
use crate::soap::{Fault, Header};

/// The action that WS-Addressing 1.0 gives the faults of SOAP itself.
const SOAP_FAULT_ACTION: &str = "http://www.w3.org/2005/08/addressing/soap/fault";

/// The addresses that faults may be sent to. A reply to the caller is always allowed, and by default
/// nothing else is, since a request could otherwise make the service contact any host.
///
/// ```
/// use wsdl_runtime::soap::routing::Policy;
///
/// let policy = Policy::new().allow("https://ops.example/faults")?;
/// assert!(policy.allows("https://ops.example:443/a/../faults"));
/// assert!(!policy.allows("https://ops.example/faults/more"));
/// # Ok::<(), wsdl_runtime::soap::routing::RoutingError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Policy {
    allowed: Vec<Url>,
}

/// Where a fault is sent.
///
/// ```
/// use wsdl_runtime::soap::routing::{Destination, Route};
///
/// assert_eq!(Route::to_caller(&[]).destination(), Destination::Caller);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination<'a> {
    /// Back to the sender, as the reply to its request.
    Caller,
    /// To an allowed URL, spelled as it was compared.
    Address(&'a str),
    /// Nowhere: the request gave the `none` address of WS-Addressing.
    Discard,
}

/// Where the faults of one request go, and the header blocks that they carry there.
///
/// ```
/// use wsdl_runtime::soap::addressing::{AddressingVersion, MessageHeaders};
/// use wsdl_runtime::soap::{Fault, routing::Policy};
///
/// let request = MessageHeaders::request(AddressingVersion::V1_0, "http://store.example/", "urn:store:Put");
/// let fault = Policy::new().route(&request.to_headers())?.address(Fault::receiver("The disk is full"));
/// let reply = MessageHeaders::read(fault.headers())?.expect("addressing headers");
/// assert_eq!(reply.relates_to(), request.message_id());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Route {
    path: Vec<String>,
    is_discarded: bool,
    addressing: Option<MessageHeaders>,
    /// The id for `references`, if the request uses that feature.
    reference: Option<String>,
}

/// The headers of a request that bear on its faults.
struct Request {
    addressing: Option<MessageHeaders>,
    failure: FailureHeaders,
    problem: Option<Fault>,
}

impl Request {
    fn read(headers: &[Header]) -> Self {
        let (addressing, invalid) = MessageHeaders::read_leniently(headers).unzip();
        let invalid = invalid.flatten().zip(addressing.as_ref()).map(|(fault, read)| fault.to_fault_in(read.version()));
        let (failure, repeated) = FailureHeaders::read_leniently(headers);
        Self { addressing, failure, problem: invalid.or(repeated) }
    }

    /// The endpoints that it asks its faults to go through, and whether WS-Addressing names them.
    fn wish(&self) -> (Vec<EndpointReference>, bool) {
        let plain = |address: Option<&str>| address.map(|address| (vec![EndpointReference::new(address)], false));
        let endpoint = |pick: fn(&MessageHeaders) -> Option<&EndpointReference>| {
            self.addressing.as_ref().and_then(pick).map(|endpoint| (vec![endpoint.clone()], true))
        };
        let path: Vec<_> = self.failure.destination().iter().map(EndpointReference::new).collect();
        ((!path.is_empty()).then_some((path, false)))
            .or_else(|| endpoint(MessageHeaders::fault_to))
            .or_else(|| plain(self.failure.response_address()))
            .or_else(|| endpoint(MessageHeaders::reply_to))
            .or_else(|| plain(self.failure.original_source()))
            .unwrap_or_default()
    }

    fn id(&self) -> Option<&str> {
        self.failure.message_id().or_else(|| self.addressing.as_ref()?.message_id())
    }

    fn route(&self, path: Vec<String>, to: Option<EndpointReference>) -> Route {
        let is_discarded = to.as_ref().is_some_and(EndpointReference::is_none);
        let reference = self.id().filter(|_| self.failure != FailureHeaders::new()).map(str::to_owned);
        Route { path, is_discarded, addressing: self.addressing.as_ref().map(|request| request.answer(to)), reference }
    }
}

/// Such a parameter would come back as a header block that redirects the fault or changes its subject.
fn has_routing_parameter(endpoint: &EndpointReference) -> bool {
    endpoint.parameters().any(|parameter| FailureHeaders::defines(parameter.name()))
}

impl Policy {
    /// Allows only a reply to the caller.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows one absolute URL. Every part must be equal after parsing, the path and query too.
    pub fn allow(mut self, url: &str) -> Result<Self, RoutingError> {
        self.allowed.push(parse(url)?);
        Ok(self)
    }

    /// Whether a fault may be sent to `url`.
    pub fn allows(&self, url: &str) -> bool {
        self.check(url).is_ok()
    }

    fn check(&self, address: &str) -> Result<String, RoutingError> {
        let url = parse(address)?;
        if self.allowed.contains(&url) { Ok(url.into()) } else { Err(RoutingError::NotAllowed(address.to_owned())) }
    }

    /// Decides where the faults of the request with these headers go. Every address of a path must be allowed.
    ///
    /// After an error, [`Route::to_caller`] still gets the fault to someone.
    pub fn route(&self, request: &[Header]) -> Result<Route, RoutingError> {
        let mut request = Request::read(request);
        if let Some(problem) = request.problem.take() {
            return Err(RoutingError::InvalidHeader(problem));
        }
        let (wish, is_addressing) = request.wish();
        if wish.iter().any(has_routing_parameter) {
            let reason = "A reference parameter is a header of the failure-destination feature";
            return Err(RoutingError::InvalidHeader(Fault::sender(reason)));
        }
        let path = match wish.as_slice() {
            [only] if only.is_anonymous() || only.is_none() => Vec::new(),
            path => path.iter().map(|endpoint| self.check(endpoint.address())).collect::<Result<_, _>>()?,
        };
        // On its own connection a fault needs no id to be matched, unless the feature is asked for.
        if request.id().is_none() && (!path.is_empty() || (!is_addressing && !wish.is_empty())) {
            return Err(RoutingError::NoMessageId);
        }
        Ok(request.route(path, wish.into_iter().next()))
    }

    /// For a node on a path: the next address of a fault that it received, and the fault to send there.
    /// `None` at the end of the path.
    pub fn relay(&self, fault: &Fault) -> Result<Option<(String, Fault)>, RoutingError> {
        let Request { addressing, failure, problem } = Request::read(fault.headers());
        problem.map_or(Ok(()), |problem| Err(RoutingError::InvalidHeader(problem)))?;
        let path = failure.destination().iter().map(|address| self.check(address)).collect::<Result<Vec<_>, _>>()?;
        let Some((next, rest)) = path.split_first() else { return Ok(None) };
        let mut fault = fault.clone();
        let to = addressing.map(|read| MessageHeaders::new(read.version()).with_to(EndpointReference::new(next)));
        let onward = rest.iter().fold(FailureHeaders::new(), FailureHeaders::with_destination);
        let is_to = |header: &Header| MessageHeaders::defines(header.name()) && header.name().local() == "To";
        fault.headers_mut().retain(|header| *header.name() != FAILURE_DESTINATION && !is_to(header));
        fault.headers_mut().extend(to.iter().flat_map(MessageHeaders::to_headers).chain(onward.to_headers()));
        Ok(Some((next.clone(), fault)))
    }
}

fn parse(address: &str) -> Result<Url, RoutingError> {
    Url::parse(address).map_err(|_| RoutingError::InvalidAddress(address.to_owned()))
}

impl Route {
    /// A reply to the caller, whatever the request asks for, with as much correlation as it allows.
    pub fn to_caller(request: &[Header]) -> Self {
        let request = Request::read(request);
        let is_caller = |endpoint: &EndpointReference| endpoint.is_anonymous() && !has_routing_parameter(endpoint);
        request.route(Vec::new(), request.wish().0.into_iter().next().filter(is_caller))
    }

    /// Where to send the fault. For a path, that is its first address.
    pub fn destination(&self) -> Destination<'_> {
        match self.path.first() {
            Some(address) => Destination::Address(address),
            None if self.is_discarded => Destination::Discard,
            None => Destination::Caller,
        }
    }

    /// Every address that the fault goes through, in order. Empty unless it goes to an address.
    pub fn path(&self) -> &[String] {
        &self.path
    }

    /// Gives a fault the header blocks for this route, in place of any that it had for another.
    ///
    /// With WS-Addressing these are `To`, `Action`, `RelatesTo` and the reference parameters, in the
    /// request's version. With the failure-destination feature they are `references`, and the rest
    /// of the path as the fault's own `failure-destination`.
    pub fn address(&self, fault: impl Into<Fault>) -> Fault {
        let mut fault = fault.into();
        let mut blocks = Vec::new();
        if let Some(headers) = &self.addressing {
            fault = addressing::in_addressing_version(fault, headers.version());
            let action = fault.action().unwrap_or_else(|| default_action(&fault, headers.version()).to_owned());
            blocks = headers.clone().with_action(action).to_headers();
        }
        let is_replaced = |header: &Header| {
            let name = header.name();
            let is_own = matches!(name.local(), "To" | "RelatesTo") || (name.local() == "Action" && !blocks.is_empty());
            (MessageHeaders::defines(name) && is_own) || [FAILURE_DESTINATION, REFERENCES].contains(name)
        };
        fault.headers_mut().retain(|header| !is_replaced(header));
        let onward = self.path.iter().skip(1).fold(FailureHeaders::new(), FailureHeaders::with_destination);
        blocks.extend(self.reference.iter().fold(onward, FailureHeaders::with_reference).to_headers());
        fault.headers_mut().extend(blocks);
        fault
    }
}

/// WS-Addressing 1.0 keeps its fault action for the faults that it defines. The submission has one for all.
fn default_action(fault: &Fault, version: AddressingVersion) -> &'static str {
    let is_own = fault.subcodes().any(|subcode| AddressingVersion::of(subcode).is_some());
    if version == AddressingVersion::V1_0 && !is_own { SOAP_FAULT_ACTION } else { version.fault_action() }
}
