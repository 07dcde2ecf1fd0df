//! What the async and the blocking client share.

use std::time::Duration;

use tracing::Span;

use super::address::for_logs;
use super::attempts::Outgoing;
use super::error::Problem;
use super::hooks::Cause;
use super::message::HttpHeaders;
use super::network::NetworkSettings;
use super::reader::Untyped;
use super::{CallError, Endpoint, Reply, Response, TransportError};
use crate::codec::Deviation;
use crate::operation::Route;
use crate::soap::Fault;

pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// What our own clients send unless the user says otherwise. One that the user has configured has its own defaults.
pub(super) const DEFAULT_HEADERS: &[(&str, &str)] =
    &[("User-Agent", concat!("wsdl-runtime/", env!("CARGO_PKG_VERSION"))), ("Accept", "*/*")];

/// Refuses an address with a clearer reason than the HTTP clients give, and without quoting its secrets.
pub(super) fn check_address(address: &str, has_tls: bool) -> Result<(), TransportError> {
    let (scheme, rest) = address.trim().split_once("://").unwrap_or_default();
    let reason = match scheme.to_ascii_lowercase().as_str() {
        "https" if !has_tls => "HTTPS needs the `tls` feature of wsdl-runtime, or an HTTP client of your own",
        "http" | "https" if !rest.is_empty() => return Ok(()),
        _ => "the address must start with `http://` or `https://` and a host",
    };
    Err(TransportError::new(Problem::Setup(reason), address, None))
}

/// Refuses at set-up what would make every call fail.
pub(super) fn check_settings(address: &str, settings: &NetworkSettings) -> Result<(), TransportError> {
    check_address(address, cfg!(feature = "__rustls"))?;
    settings.check(&super::address::for_http(address).0)
}

pub(super) fn response(status: http::StatusCode, headers: &http::HeaderMap) -> Response {
    let mut all = HttpHeaders::with_capacity(headers.len());
    for (name, value) in headers {
        all.push(name.as_str().to_owned(), String::from_utf8_lossy(value.as_bytes()).into_owned());
    }
    let status = status.as_u16();
    Span::current().record("status", status);
    Response { status, headers: all, body: Vec::new() }
}

fn unsendable(request: Outgoing<'_>, error: impl Into<Cause>) -> TransportError {
    TransportError::new(
        Problem::Setup("the address or a header is not valid in HTTP"),
        request.address,
        Some(error.into()),
    )
}

pub(super) fn header_map(request: Outgoing<'_>) -> Result<http::HeaderMap, TransportError> {
    let mut map = http::HeaderMap::new();
    for (name, value) in request.headers.iter() {
        let name = http::HeaderName::try_from(name).map_err(|error| unsendable(request, error))?;
        let mut value = http::HeaderValue::from_bytes(value.as_bytes()).map_err(|error| unsendable(request, error))?;
        value.set_sensitive(true);
        map.try_append(name, value).map_err(|error| unsendable(request, error))?;
    }
    Ok(map)
}

pub(super) fn to_http<B>(request: Outgoing<'_>, body: B) -> Result<http::Request<B>, TransportError> {
    let address = if request.address.is_empty() { "/" } else { request.address };
    let built = http::Request::builder().method(request.method).uri(address).body(body);
    let mut built = built.map_err(|error| unsendable(request, error))?;
    *built.headers_mut() = header_map(request)?;
    Ok(built)
}

/// The error of a transport that the user gave. Only a refused connection shows that nothing was sent.
pub(super) fn foreign_failure(error: Cause, address: &str) -> TransportError {
    let mut chain = std::iter::successors(Some(&*error as &dyn std::error::Error), |error| error.source());
    let problem = match chain.find_map(|error| error.downcast_ref::<std::io::Error>()).map(std::io::Error::kind) {
        Some(std::io::ErrorKind::ConnectionRefused) => Problem::Connect,
        Some(std::io::ErrorKind::TimedOut) => Problem::Timeout,
        _ => Problem::Broken,
    };
    TransportError::new(problem, address, Some(error))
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
    let deviations = outcome.map_or(fault.map_or(&[][..], Fault::deviations), Reply::deviations);
    Deviation::log(deviations);
    // `call()` shows no deviations, so this may be the only sign of a loss.
    if let Some(first) = deviations.iter().find(|deviation| deviation.is_loss()) {
        tracing::warn!(%first, "something in the reply was not read; `Reply::deviations` lists it");
    }
    match outcome.err() {
        None => tracing::debug!("the call succeeded"),
        Some(CallError::Undeclared(fault) | CallError::Declared(_, fault)) => {
            tracing::debug!(code = ?fault.code_name(), "the call ended in a fault");
        }
        Some(CallError::Http(error)) => tracing::debug!(status = error.status(), "the response is no SOAP reply"),
        Some(CallError::Transport(error)) => tracing::debug!(%error, "the transport failed"),
        Some(CallError::Decode(error)) => tracing::debug!(path = error.path(), "the response cannot be read"),
        Some(CallError::Encode(error)) => tracing::debug!(path = error.path(), "the request cannot be written"),
    }
}
