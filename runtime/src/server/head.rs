//! What the HTTP headers of a request say about its envelope.

use http::header::{CONTENT_TYPE, HeaderName};
use http::request::Parts;

use super::Context;
use crate::operation::MediaType;
use crate::soap::Version;

pub(super) fn media_type(head: &Parts) -> MediaType<'_> {
    MediaType::parse(text(head, CONTENT_TYPE).unwrap_or_default())
}

/// The media type of the envelope inside a multipart request, if the head says it. The W3C spells it `startinfo`.
pub(super) fn envelope_type(media: &MediaType<'_>) -> Option<String> {
    if !media.is("multipart/related") {
        return None;
    }
    let named = ["start-info", "startinfo", "type"].into_iter().find_map(|name| media.parameter(name));
    named.filter(|named| !MediaType::parse(named).is("application/xop+xml"))
}

pub(super) fn text(head: &Parts, name: HeaderName) -> Option<&str> {
    std::str::from_utf8(head.headers.get(name)?.as_bytes()).ok()
}

/// The action that the transport names.
pub(super) fn action(context: &Context) -> Option<String> {
    if context.version() == Version::Soap12 {
        let media = media_type(context.http());
        return media.parameter("action").or_else(|| MediaType::parse(&envelope_type(&media)?).parameter("action"));
    }
    Some(context.http().headers.get("soapaction")?.to_str().ok()?.trim_matches('"').to_owned())
}
