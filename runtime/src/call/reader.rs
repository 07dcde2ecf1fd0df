//! Turns an HTTP response into the output of an operation, or into the reason that there is none.

use std::borrow::Cow;
use std::convert::Infallible;

use super::error::Problem;
use super::{CallError, Endpoint, HttpError, Output, Reply, Response, TransportError, mtom};
use crate::codec::Decoder;
use crate::error::{Error, ErrorKind};
use crate::operation::faults::OperationFault;
use crate::operation::{MediaType, Route};
use crate::soap::{EnvelopeNodes, Header};
use crate::value::reflect::Value;
use crate::xml::{DecodeOptions, Document};

/// A failure before its fault is matched with the operation's.
pub(super) type Untyped = CallError<Infallible>;

/// The only part of a call that is compiled for each operation in use.
pub(super) fn finish<O: Output, F: OperationFault>(
    endpoint: &Endpoint,
    route: Route,
    response: Result<Response, Untyped>,
) -> Result<Reply<O>, CallError<F>> {
    let mut output = O::blank();
    Err(match settle(endpoint, route, response, &mut output) {
        Ok(Reply { headers, http_headers, .. }) => return Ok(Reply { output, headers, http_headers }),
        Err(CallError::Undeclared(fault) | CallError::Declared(_, fault)) => match F::from_fault(&fault) {
            Some(declared) => CallError::Declared(declared, fault),
            None => CallError::Undeclared(fault),
        },
        Err(CallError::Http(error)) => CallError::Http(error),
        Err(CallError::Transport(error)) => CallError::Transport(error),
        Err(CallError::Decode(error)) => CallError::Decode(error),
        Err(CallError::Encode(error)) => CallError::Encode(error),
    })
}

fn settle(
    endpoint: &Endpoint,
    route: Route,
    response: Result<Response, Untyped>,
    output: &mut dyn Value,
) -> Result<Reply<()>, Untyped> {
    let outcome = response.and_then(|response| {
        let headers = read(endpoint, route, &response, output)?;
        Ok(Reply { output: (), headers, http_headers: response.headers })
    });
    #[cfg(any(feature = "blocking", feature = "client"))]
    super::transport::log(outcome.as_ref().err());
    outcome
}

fn read(
    Endpoint(settings): &Endpoint,
    route: Route,
    response: &Response,
    output: &mut dyn Value,
) -> Result<Vec<Header>, Untyped> {
    let limit = settings.max_response_size;
    if response.body.len() > limit {
        return Err(CallError::Transport(TransportError::new(Problem::TooLarge(limit), &settings.address, None)));
    }
    let options = settings.options.clone().limits(settings.options.limits.max_size(limit));
    let (strict, message) = (options.strict, route.operation.output.as_ref());
    let unreadable = |error| match message {
        _ if !response.is_success() => Err(CallError::Http(HttpError::of(response))),
        None if !is_web_page(response) => Ok(Vec::new()),
        _ => Err(not_an_envelope(response, error)),
    };
    let (xml, options) = match unwrap(response, options) {
        Ok(unwrapped) => unwrapped,
        Err(error) => return unreadable(error),
    };
    let document = match Document::read(&xml, &options) {
        Ok(document) => document,
        Err(error) => return unreadable(error),
    };
    let envelope = match EnvelopeNodes::of(&document, false) {
        Ok(envelope) => envelope,
        Err(error) => return unreadable(error),
    };
    let mut decoder = Decoder::new(settings.schema.unwrap_or(route.port.schema), strict);
    if let Some(fault) = envelope.read_fault(&mut decoder) {
        return Err(CallError::Undeclared(fault));
    } else if !response.is_success() {
        return Err(CallError::Http(HttpError::of(response)));
    }
    if let Some(message) = message {
        EnvelopeNodes::of(&document, strict).map_err(CallError::Decode)?;
        message.read(envelope, &mut decoder, strict, output).map_err(CallError::Decode)?;
    }
    Ok(envelope.headers(&mut decoder))
}

/// The XML of a response, and the options with its charset.
fn unwrap(response: &Response, mut options: DecodeOptions) -> Result<(Cow<'_, [u8]>, DecodeOptions), Error> {
    let media = media_type(response);
    if media.is("multipart/related") {
        return Ok((mtom::unwrap(&response.body, &media, &options)?.into_bytes().into(), options.charset("utf-8")));
    }
    options.charset = options.charset.or_else(|| media.parameter("charset"));
    Ok((Cow::Borrowed(&response.body), options))
}

fn media_type(response: &Response) -> MediaType<'_> {
    MediaType::parse(response.headers.get("content-type").unwrap_or_default())
}

/// A login or error page, which comes with 200 as often as not. Some servers call anything `text/html`.
fn is_web_page(response: &Response) -> bool {
    let start = response.body[..response.body.len().min(1024)].to_ascii_lowercase();
    let has = |text: &str| start.windows(text.len()).any(|window| window == text.as_bytes());
    !has("envelope") && (has("<html") || has("<!doctype html") || (has("<") && media_type(response).is("text/html")))
}

/// The error for a success status with something other than an envelope.
fn not_an_envelope(response: &Response, error: Error) -> Untyped {
    let media = media_type(response);
    let is_markup = response.body.trim_ascii_start().starts_with(b"<") || media.is("multipart/related");
    let is_meant_as_xml = is_markup || matches!(error.kind(), ErrorKind::Limit | ErrorKind::Encoding);
    if is_meant_as_xml && !is_web_page(response) {
        CallError::Decode(error)
    } else {
        CallError::Http(HttpError::of(response))
    }
}
