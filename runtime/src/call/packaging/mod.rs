//! Takes the XML of a message out of whatever is around it: chunks, compression and MIME.

mod attachments;
mod coding;
mod compression;
mod mime;
mod surroundings;

use std::borrow::Cow;
use std::sync::Arc;

use super::Response;
use crate::codec::{DeviationKind, Received};
use crate::error::{Error, ErrorKind};
use crate::operation::MediaType;
use crate::soap::Damage;
pub(crate) use attachments::check_includes;
#[cfg(feature = "server")]
pub(crate) use compression::gunzip;

/// What is wrong with a reply so far. None of it hides a fault.
pub(crate) struct Flaws {
    is_strict: bool,
    pub damage: Damage,
    /// The first reason that the reply cannot be a success.
    pub error: Option<Error>,
}

/// The XML of a reply, not yet decoded.
pub(crate) struct Contents<'a> {
    pub xml: Cow<'a, [u8]>,
    pub charset: Option<String>,
    /// `None` if the message is not multipart.
    pub attachments: Option<Received>,
}

impl Flaws {
    pub fn new(is_strict: bool) -> Self {
        Self { is_strict, damage: Damage::default(), error: None }
    }

    /// A flaw that loses nothing, so that only strict reading minds it.
    fn forgive(&mut self, message: &str) {
        if self.is_strict {
            self.refuse(malformed(message));
        } else {
            self.damage.note(DeviationKind::Packaging, None, message);
        }
    }

    /// A flaw after which the reply may not be whole.
    pub fn refuse(&mut self, error: Error) {
        self.damage.note(DeviationKind::Packaging, None, error.message());
        self.error.get_or_insert(error);
    }
}

fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

/// Undoes the codings of the body, as far as they can be. Past `limit` bytes, it stops.
pub(super) fn unpack(response: &mut Response, limit: usize, flaws: &mut Flaws) {
    // A proxy may chunk or compress what is chunked or compressed already.
    const MOST_LAYERS: usize = 3;
    join_chunks(response, flaws);
    let label = response.header("content-transfer-encoding").unwrap_or_default();
    if let Some(decoded) = coding::decode_transfer(&response.body, label, flaws) {
        response.body = decoded;
    }
    for layer in 0..MOST_LAYERS {
        let is_unpacked = compression::unpack(response, layer == 0, limit, flaws);
        if response.body.len() > limit || !(join_chunks(response, flaws) || is_unpacked) {
            break;
        }
    }
    if coding::has_chunk_sizes_inside(&response.body) {
        flaws.refuse(malformed("the body is still in chunks, and they cannot be joined"));
    }
}

fn join_chunks(response: &mut Response, flaws: &mut Flaws) -> bool {
    let Some(joined) = coding::join_chunks(&response.body, flaws) else { return false };
    response.body = joined;
    true
}

/// The XML and the attachments in a body that is unpacked. `location` is the message's `Content-Location`.
pub(crate) fn open<'a>(
    body: &'a Arc<Vec<u8>>,
    media: &MediaType<'_>,
    location: Option<&str>,
    flaws: &mut Flaws,
) -> Contents<'a> {
    let mut parts = mime::split(body, media, flaws);
    let Some(root) = mime::find_root(&parts, media, flaws) else {
        return Contents { xml: Cow::Borrowed(body), charset: media.parameter("charset"), attachments: None };
    };
    mime::check_ids(&parts, flaws);
    let outside = mime::outside(body, &parts);
    let root = parts.remove(root);
    let decoded = coding::decode_transfer(root.content, root.header("content-transfer-encoding"), flaws);
    let mut xml = decoded.map_or(Cow::Borrowed(root.content), Cow::Owned);
    for text in outside.into_iter().filter(|text| surroundings::holds_message(text)) {
        xml.to_mut().extend_from_slice(text);
    }
    let base = location.unwrap_or(root.header("content-location"));
    Contents { xml, charset: root.charset(), attachments: Some(attachments::of_parts(body, &parts, base, flaws)) }
}
