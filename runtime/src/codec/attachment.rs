//! Binary parts that travel beside an envelope.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::xml::{Node, trim};

/// A MIME part beside the envelope. It is cheap to clone. One that was received keeps its whole message in memory.
///
/// ```
/// use wsdl_runtime::soap::Attachment;
///
/// let scan = Attachment::new("application/pdf", b"%PDF".to_vec()).with_id("scan-1@example.org");
/// assert_eq!(scan.reference(), "cid:scan-1@example.org");
/// assert_eq!(Attachment::for_part("photo", "image/png", Vec::new()).name(), Some("photo"));
/// ```
#[derive(Clone)]
pub struct Attachment {
    id: String,
    pub(crate) name: Option<String>,
    media_type: String,
    pub(crate) location: Option<Location>,
    buffer: Arc<Vec<u8>>,
    range: Range<usize>,
}

/// The `Content-Location` of a part that was received.
#[derive(Clone)]
pub(crate) struct Location {
    pub written: String,
    /// What a relative URL in its message is relative to, up to its last `/`.
    pub base: Arc<str>,
}

impl Location {
    /// The one spelling that all URLs of a part have in common.
    fn relative<'a>(&self, url: &'a str) -> &'a str {
        url.strip_prefix(&*self.base).unwrap_or(url).trim_start_matches("./")
    }

    pub fn key(&self) -> &str {
        self.relative(&self.written)
    }
}

impl Attachment {
    /// An attachment with an id that no other has.
    pub fn new(media_type: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let buffer = Arc::new(bytes.into());
        Self {
            id: unique_id(),
            name: None,
            media_type: media_type.into(),
            location: None,
            range: 0..buffer.len(),
            buffer,
        }
    }

    /// The attachment for a part that the contract binds by `mime:content`.
    pub fn for_part(name: &str, media_type: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(media_type, bytes).with_id(part_id(name))
    }

    pub(crate) fn received(id: &str, media_type: &str, buffer: Arc<Vec<u8>>, range: Range<usize>) -> Self {
        Self { id: String::new(), name: None, media_type: media_type.into(), location: None, buffer, range }.with_id(id)
    }

    /// Replaces its id. One that cannot stand in a MIME header is an error when the message is written.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        let id = id.into();
        Self { name: id.split_once('=').map(|(name, _)| unescape(name)), id, ..self }
    }

    /// Its `Content-ID`, without the angle brackets.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The name of the contract's part that it stands for.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its `Content-Type`, or the empty string if it came without one.
    pub fn media_type(&self) -> &str {
        &self.media_type
    }

    /// The `Content-Location` that it came with.
    pub fn location(&self) -> Option<&str> {
        self.location.as_ref().map(|location| location.written.as_str())
    }

    /// Its content.
    pub fn bytes(&self) -> &[u8] {
        self.buffer.get(self.range.clone()).unwrap_or_default()
    }

    /// The `cid:` URL that refers to it, for a `swaRef` field.
    pub fn reference(&self) -> String {
        format!("cid:{}", escape(&self.id, b"@="))
    }

    /// The one that `key` names, as a `cid:` URL, an id, a location or the name of a part.
    pub(crate) fn find<'a>(all: &'a [Self], key: &str) -> Option<&'a Self> {
        let by_id = |id: &str| all.iter().find(|attachment| attachment.id == id);
        let is_at_key = |it: &&Self| it.location.as_ref().is_some_and(|at| at.key() == at.relative(key));
        (ids_meant_by(key).iter().find_map(|id| by_id(id)))
            .or_else(|| all.iter().find(is_at_key))
            .or_else(|| all.iter().find(|it| it.name() == Some(key)))
    }
}

impl PartialEq for Attachment {
    fn eq(&self, other: &Self) -> bool {
        (&self.id, &self.media_type, self.bytes()) == (&other.id, &other.media_type, other.bytes())
    }
}

impl fmt::Debug for Attachment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("Attachment");
        out.field("id", &self.id).field("media_type", &self.media_type).field("length", &self.range.len()).finish()
    }
}

/// The attachments that came with a message.
#[derive(Default)]
pub(crate) struct Received {
    pub all: Vec<Attachment>,
    by_id: HashMap<String, usize>,
    /// `None` for a location that several parts have.
    by_location: HashMap<String, Option<usize>>,
    /// Any of the locations, for the base that they share.
    location: Option<Location>,
}

impl Received {
    pub fn new(all: Vec<Attachment>) -> Self {
        let (mut by_id, mut by_location) = (HashMap::new(), HashMap::new());
        for index in (0..all.len()).rev() {
            if !all[index].id.is_empty() {
                by_id.insert(all[index].id.clone(), index);
            }
            if let Some(location) = &all[index].location {
                by_location.entry(location.key().to_owned()).and_modify(|only| *only = None).or_insert(Some(index));
            }
        }
        Self { by_id, by_location, location: all.iter().find_map(|it| it.location.clone()), all }
    }

    fn index_by_location(&self, url: &str) -> Option<usize> {
        *self.by_location.get(self.location.as_ref()?.relative(url))?
    }

    pub fn is_at_location(&self, url: &str) -> bool {
        self.index_by_location(url).is_some()
    }

    /// The URL of the `xop:Include` that is all of an element's content.
    #[inline]
    pub fn included_url<'d>(&self, node: Node<'d>) -> Option<&'d str> {
        if self.all.is_empty() || node.has_text() {
            return None;
        }
        let mut children = node.children();
        let include = children.next().filter(|child| child.is(super::XOP, "Include") && children.next().is_none())?;
        include.attribute("href").map(trim)
    }

    pub fn index_of(&self, url: &str) -> Option<usize> {
        ids_meant_by(url).iter().find_map(|id| self.by_id.get(id)).copied().or_else(|| self.index_by_location(url))
    }

    pub fn at(&self, url: &str) -> Result<&Attachment> {
        self.index_of(url).and_then(|index| self.all.get(index)).ok_or_else(|| missing_attachment(url))
    }

    /// Says which part of the contract the attachment at `url` stands for.
    pub fn name(&mut self, url: &str, part: &str) {
        if let Some(attachment) = self.index_of(url).and_then(|index| self.all.get_mut(index)) {
            attachment.name = Some(part.to_owned());
        }
    }
}

pub(crate) fn missing_attachment(url: &str) -> Error {
    Error::new(ErrorKind::Missing, format!("the attachment {} is missing", Excerpt(url)))
}

/// What follows `cid:`, in any case.
pub(crate) fn after_cid(url: &str) -> Option<&str> {
    url.split_at_checked(4).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("cid:")).map(|(_, id)| id)
}

/// A `cid:` URL has percent-escapes where the `Content-ID` has none, but some peers escape both or neither.
fn ids_meant_by(url: &str) -> [String; 2] {
    let id = after_cid(url).unwrap_or(url);
    [unescape(id), id.to_owned()]
}

/// 128 bits that no sender of content can predict, since the keys of the hasher come from the system.
pub(crate) fn unpredictable() -> String {
    let state = RandomState::new();
    format!("{:016x}{:016x}", state.hash_one(0), state.hash_one(1))
}

pub(crate) fn unique_id() -> String {
    format!("{}@soap.invalid", unpredictable())
}

/// An id that starts with the name of its part, as the WS-I Attachments Profile has it.
pub(crate) fn part_id(name: &str) -> String {
    format!("{}={}", escape(name, b""), unique_id())
}

fn escape(text: &str, also_plain: &[u8]) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte) || also_plain.contains(&byte);
    text.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

pub(crate) fn unescape(text: &str) -> String {
    let mut pieces = text.as_bytes().split(|&byte| byte == b'%');
    let mut bytes = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let (byte, rest) = hex_pair(piece).unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend_from_slice(rest);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The byte that two hexadecimal digits at the start of `text` stand for, and what follows them.
pub(crate) fn hex_pair(text: &[u8]) -> Option<(u8, &[u8])> {
    let (&[high, low], rest) = text.split_first_chunk()?;
    let digit = |byte: u8| char::from(byte).to_digit(16);
    Some(((digit(high)? * 16 + digit(low)?) as u8, rest))
}
