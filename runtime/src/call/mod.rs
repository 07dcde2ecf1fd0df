//! Calling a service.
//!
//! The generated `Client` of a port type has a method for each operation, which gives a [`Call`].
//! What the client was made with decides how the call is sent:
//!
//! | Made with | Feature | Sent by |
//! |---|---|---|
//! | `AsyncClient` | `client` | `.await` |
//! | `BlockingClient` | `blocking` | `.call()` |
//! | [`Endpoint`] | none | your own code, between [`Call::request`] and [`Call::read`] |
//!
//! Without a generated client, [`Response::decode`] reads any reply.

mod address;
#[cfg(any(feature = "blocking", feature = "client"))]
mod attempts;
#[cfg(feature = "blocking")]
mod blocking;
#[cfg(feature = "__command")]
pub(crate) mod by_route;
#[cfg(feature = "__transport")]
mod certificates;
mod challenge;
mod departure;
mod endpoint;
mod error;
mod fake;
mod hooks;
#[cfg(any(feature = "blocking", feature = "client"))]
mod lanes;
#[cfg(feature = "__transport")]
pub mod login;
mod message;
#[cfg(any(feature = "blocking", feature = "client", feature = "delivery"))]
pub(crate) mod network;
#[cfg(feature = "client")]
mod nonblocking;
pub(crate) mod packaging;
mod reader;
mod reception;
mod retry;
#[cfg(feature = "security")]
mod security;
mod service_error;
#[cfg(feature = "security")]
pub(crate) mod signing;
mod slips;
#[cfg(feature = "client")]
mod tower;
#[cfg(any(feature = "blocking", feature = "client"))]
mod transport;
mod writer;

use std::fmt;
use std::marker::PhantomData;
use std::time::Duration;

#[cfg(feature = "blocking")]
pub use blocking::BlockingClient;
#[cfg(feature = "__transport")]
pub use certificates::ClientCertificate;
pub use endpoint::Endpoint;
pub use error::{CallError, HttpError, TransportError};
pub use hooks::Traffic;
pub use message::{Reply, Request, Response};
#[cfg(feature = "client")]
pub use nonblocking::{AsyncClient, CallFuture};
#[cfg(feature = "security")]
pub use security::UsernameToken;
pub use service_error::ServiceError;

#[cfg(feature = "delivery")]
pub(crate) use address::for_logs;

use crate::error::Error;
use crate::operation::Port;
use crate::operation::faults::OperationFault;
use crate::soap::{Attachment, Header};
use crate::value::reflect::{Blank, Value};
use reader::Arrival;
use writer::Draft;

/// The output of an operation: a generated type, a scalar or `()`. Nothing else implements it.
///
/// ```
/// use wsdl_runtime::call::{Call, CallError, Endpoint, Output, Response};
/// use wsdl_runtime::soap::OperationFault;
///
/// fn replay<O: Output, F: OperationFault>(call: Call<Endpoint, O, F>, xml: &str) -> Result<O, CallError<F>> {
///     Ok(call.read(Response::new(200, xml))?.into_output())
/// }
/// ```
pub trait Output: Value + Blank {}

impl<T: Value + Blank> Output for T {}

/// One call of an operation, not yet sent. It goes through a `T`, and gives an `O` or one of the faults `F`.
///
/// ```
/// use std::time::Duration;
/// use wsdl_runtime::{RawElement, call::Call};
///
/// fn in_session<'a, T, O, F>(call: Call<'a, T, O, F>, id: &str) -> Call<'a, T, O, F> {
///     call.with_header(RawElement::new("{urn:example}Session").with_text(id)).with_timeout(Duration::from_secs(5))
/// }
/// ```
#[must_use = "nothing is sent until you add `.call()` for a `BlockingClient`, or `.await` for an `AsyncClient`"]
pub struct Call<'a, T, O, F> {
    transport: &'a T,
    draft: Draft<'a>,
    outcome: PhantomData<fn() -> (O, F)>,
}

impl Port {
    /// A call of the operation with this index. `O` and `F` are the Rust types that its table describes.
    #[inline]
    pub fn call<'a, T, O, F>(&'static self, transport: &'a T, index: usize, input: &'a dyn Value) -> Call<'a, T, O, F> {
        Call { transport, draft: Draft::new(self.route(index), input), outcome: PhantomData }
    }
}

impl<'a, T, O, F> Call<'a, T, O, F> {
    /// Adds a SOAP header block to this call. It replaces any of the endpoint's with its name.
    pub fn with_header(mut self, header: impl Into<Header>) -> Self {
        self.draft.headers.push(header.into());
        self
    }

    /// Adds an attachment to this call.
    pub fn with_attachment(mut self, attachment: Attachment) -> Self {
        self.draft.attachments.push(attachment);
        self
    }

    /// Sets whether it is sent as MTOM, as [`Endpoint::with_mtom`] does for every call.
    pub fn with_mtom(mut self, is_on: bool) -> Self {
        self.draft.is_mtom = Some(is_on);
        self
    }

    /// Adds an HTTP header to this call. It replaces any of the endpoint's with its name.
    pub fn with_http_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.draft.http_headers.push(name.into(), value.into());
        self
    }

    /// Sets how long this call may take in all.
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.draft.timeout = Some(timeout);
        self
    }

    /// Sets whether its input must keep to facets, as [`Endpoint::with_facet_checks`] does for every call.
    pub fn with_facet_checks(mut self, is_on: bool) -> Self {
        self.draft.checks_facets = Some(is_on);
        self
    }
}

impl<O: Output, F: OperationFault> Call<'_, Endpoint, O, F> {
    /// The HTTP request to send. It fails if the input is not valid for its schema.
    pub fn request(&self) -> Result<Request, Error> {
        self.draft.request(self.transport, None)
    }

    /// Reads the HTTP response to that request, whatever its status.
    pub fn read(&self, response: Response) -> Result<Reply<O>, CallError<F>> {
        reader::finish(self.transport, self.draft.route, Ok(Arrival { response, interruption: None }))
    }
}

impl<T, O, F> fmt::Debug for Call<'_, T, O, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("operation", &self.draft.route.operation.name).finish_non_exhaustive()
    }
}
