//! Calls for the command, whose operations have no Rust types, and whose requests may be written already.

use std::sync::Arc;

use super::address::for_http;
use super::attempts::Outgoing;
use super::packaging::{self, Flaws};
use super::reader::{Arrival, settle};
pub(crate) use super::reader::{Leg, Untyped};
use super::transport::DEFAULT_HEADERS;
use super::writer::{Draft, with_action};
use super::{BlockingClient, CallError, Endpoint, Reply, Response, TransportError};
use crate::codec::Package;
use crate::error::Result;
use crate::operation::Route;
use crate::soap::EnvelopeNodes;
use crate::value::reflect::Value;
use crate::ws::addressing::MessageHeaders;
use crate::xml::{Doctype, Document, Limits, decode_text, trim};

/// A response, and why the rest of its body did not come.
pub struct Received {
    /// As it came.
    pub response: Response,
    /// `None` if it is whole.
    pub interruption: Option<TransportError>,
}

impl From<Response> for Received {
    fn from(response: Response) -> Self {
        Self { response, interruption: None }
    }
}

/// Sends a GET to the client's address, with its login and its HTTP headers.
pub fn fetch(client: &BlockingClient) -> Result<Received, TransportError> {
    let (settings, mut headers) = (&client.endpoint().0, client.endpoint().0.http_headers.clone());
    let (address, authorization) = for_http(&settings.address);
    for (name, value) in authorization.as_deref().map(|it| ("Authorization", it)).iter().chain(DEFAULT_HEADERS) {
        if headers.get(name).is_none() {
            headers.push((*name).into(), (*value).into());
        }
    }
    let request = Outgoing { method: "GET", address: &address, headers: &headers, timeout: settings.timeout };
    client.send_as_is(request, &[]).map(|Arrival { response, interruption }| Received { response, interruption })
}

/// What is sent.
#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    Value(&'a dyn Value),
    Envelope(&'a [u8]),
}

pub(crate) fn send(client: &BlockingClient, route: Route, content: Content<'_>) -> Result<Received, Untyped> {
    let (endpoint, defaults) = (client.endpoint(), Some(DEFAULT_HEADERS));
    let request = match content {
        Content::Value(input) => Draft::new(route, input).request(endpoint, defaults),
        Content::Envelope(bytes) => {
            let draft = Draft::new(route, &());
            request_around(&draft, endpoint, bytes).and_then(|request| draft.dispatch(request, endpoint, defaults))
        }
    };
    let request = request.map_err(CallError::Encode)?;
    let Arrival { response, interruption } =
        client.send_as_is(request.outgoing(), request.bytes()).map_err(CallError::Transport)?;
    Ok(Received { response, interruption })
}

fn request_around(draft: &Draft<'_>, endpoint: &Endpoint, bytes: &[u8]) -> Result<super::Request> {
    let decoded = decode_text(bytes, None)?;
    let document = Document::parse(decoded.text, Limits::new().max_size(usize::MAX), Doctype::Refuse)?;
    let (envelope, soap_action) = (EnvelopeNodes::of(&document, false)?, draft.route.operation.soap_action);
    // WS-Addressing wants the transport's action to be the same as its own, or empty.
    let addressed = envelope.blocks().find(|block| block.local() == "Action" && MessageHeaders::defines(&block.name()));
    let action = addressed.filter(|_| !soap_action.is_empty()).map_or(soap_action, |block| trim(block.text()));
    let (headers, content_type) = with_action(envelope.version, action);
    let body = Package::plain(bytes, &content_type.replacen("utf-8", &decoded.encoding, 1));
    Ok(draft.around(body, envelope.version, headers, &endpoint.0))
}

pub(crate) fn read(
    endpoint: &Endpoint,
    (route, leg): (Route, Leg),
    Received { response, interruption }: Received,
    target: &mut dyn Value,
) -> Result<Reply<()>, Untyped> {
    settle(endpoint, route, leg, Ok(Arrival { response, interruption }), target)
}

/// The bytes of the envelope in a response, out of any gzip and MIME, and the charset that came with them.
pub fn envelope_of(mut response: Response, limit: usize) -> (Vec<u8>, Option<String>) {
    let mut flaws = Flaws::new(false);
    packaging::unpack(&mut response, limit, &mut flaws);
    let body = Arc::new(std::mem::take(&mut response.body));
    let contents = packaging::open(&body, &response.media_type(), None, &mut flaws);
    (contents.xml.into_owned(), contents.charset)
}
