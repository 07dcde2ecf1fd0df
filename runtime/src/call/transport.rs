//! What the async and the blocking client share.

use std::time::Duration;

use tracing::Span;

use super::endpoint::for_logs;
use super::error::Problem;
use super::message::HttpHeaders;
use super::reader::Untyped;
use super::{CallError, Endpoint, Reply, Request, Response, TransportError};
use crate::codec::Deviation;
use crate::operation::Route;
use crate::soap::Fault;

pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
pub(super) const USER_AGENT: &str = concat!("wsdl-runtime/", env!("CARGO_PKG_VERSION"));

/// The HTTP clients add the time-out to the present, which `Duration::MAX` would overflow.
pub(super) fn timeout_of(request: &Request) -> Duration {
    request.timeout.min(Duration::from_secs(u32::MAX.into()))
}

/// Refuses an address with a clearer reason than the HTTP clients give, and without quoting its secrets.
pub(super) fn check_address(address: &str, has_tls: bool) -> Result<(), TransportError> {
    let (scheme, rest) = address.split_once("://").unwrap_or_default();
    let reason = match scheme.to_ascii_lowercase().as_str() {
        "https" if !has_tls => "HTTPS needs the `tls` feature of wsdl-runtime, or an HTTP client of your own",
        "http" | "https" if !rest.is_empty() => return Ok(()),
        _ => "the address must start with `http://` or `https://` and a host",
    };
    Err(TransportError::new(Problem::Setup(reason), address, None))
}

pub(super) fn response<'a>(status: u16, headers: impl Iterator<Item = (&'a str, &'a [u8])>) -> Response {
    let mut all = HttpHeaders::default();
    headers.for_each(|(name, value)| all.push(name.to_owned(), String::from_utf8_lossy(value).into_owned()));
    Span::current().record("status", status);
    Response { status, headers: all, body: Vec::new() }
}

pub(super) fn span(endpoint: &Endpoint, Route { port, operation }: Route) -> Span {
    tracing::info_span!(
        "soap_call",
        port_type = port.name,
        operation = operation.name,
        address = for_logs(endpoint.address()),
        status = tracing::field::Empty,
    )
}

/// Logs how a call ended. Reasons and excerpts may quote the request, so they are left to the caller.
pub(super) fn log(outcome: Result<&Reply<()>, &Untyped>) {
    let fault = outcome.err().and_then(CallError::fault);
    Deviation::log(outcome.map_or(fault.map_or(&[], Fault::deviations), Reply::deviations));
    match outcome.err() {
        None => tracing::debug!("the call succeeded"),
        Some(CallError::Undeclared(fault) | CallError::Declared(_, fault)) => {
            tracing::debug!(code = %fault.code_name(), "the call ended in a fault");
        }
        Some(CallError::Http(error)) => tracing::debug!(status = error.status(), "the response is no SOAP reply"),
        Some(CallError::Transport(error)) => tracing::debug!(%error, "the transport failed"),
        Some(CallError::Decode(error)) => tracing::debug!(path = error.path(), "the response cannot be read"),
        Some(CallError::Encode(error)) => tracing::debug!(path = error.path(), "the request cannot be written"),
    }
}
