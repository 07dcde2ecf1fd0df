//! What the HTTP headers of a request say about its envelope.

use http::header::CONTENT_TYPE;
use http::request::Parts;

use super::Context;
use crate::operation::MediaType;
use crate::soap::Version;

pub(super) fn media_type(head: &Parts) -> MediaType<'_> {
    let value = head.headers.get(CONTENT_TYPE).and_then(|value| std::str::from_utf8(value.as_bytes()).ok());
    MediaType::parse(value.unwrap_or_default())
}

/// The media type of the envelope inside a multipart request.
pub(super) fn envelope_type(media: &MediaType<'_>) -> Option<String> {
    media.is("multipart/related").then(|| media.parameter("start-info").or_else(|| media.parameter("type")))?
}

/// The action that the transport names.
pub(super) fn action(context: &Context) -> Option<String> {
    if context.version() == Version::Soap12 {
        let media = media_type(context.http());
        return media.parameter("action").or_else(|| MediaType::parse(&envelope_type(&media)?).parameter("action"));
    }
    Some(context.http().headers.get("soapaction")?.to_str().ok()?.trim_matches('"').to_owned())
}
