//! Writes a `multipart/related` message.

use std::collections::HashSet;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::attachment::{unique_id, unpredictable};
use crate::error::{Error, Excerpt, Result};

const BINARY: &str = "binary\r\n\r\n";
const OCTETS: &str = "application/octet-stream";

/// The parts other than the root. Each is copied once, straight into the body that is sent.
pub(crate) struct PartWriter {
    boundary: String,
    bytes: Vec<u8>,
    contents: Vec<Range<usize>>,
    ids: HashSet<String>,
}

/// The body of an HTTP message, with its `Content-Type`.
#[derive(Clone)]
pub(crate) struct Package {
    pub content_type: String,
    pub bytes: Vec<u8>,
    /// Where the binary parts are. All else is UTF-8.
    contents: Vec<Range<usize>>,
}

fn check(what: &str, text: &str, is_allowed: fn(u8) -> bool) -> Result<()> {
    if text.is_empty() || !text.bytes().all(is_allowed) {
        return Err(Error::value(format!("{} cannot be the {what} of an attachment", Excerpt(text))));
    }
    Ok(())
}

impl PartWriter {
    pub fn new() -> Self {
        Self { boundary: unpredictable(), bytes: Vec::new(), contents: Vec::new(), ids: HashSet::new() }
    }

    pub fn add(&mut self, id: &str, media_type: &str, content: &[u8]) -> Result<()> {
        let media_type = if media_type.is_empty() { OCTETS } else { media_type };
        check("id", id, |byte| byte.is_ascii_graphic() && !b"<>".contains(&byte))?;
        check("media type", media_type, |byte| matches!(byte, b' '..=b'~'))?;
        let is_new = self.ids.insert(id.to_owned());
        if !is_new {
            return Err(Error::value(format!("two attachments have the id {}", Excerpt(id))));
        }
        let boundary = &self.boundary;
        let head = format!(
            "\r\n--{boundary}\r\nContent-Type: {media_type}\r\nContent-ID: <{id}>\r\nContent-Transfer-Encoding: {BINARY}"
        );
        self.bytes.extend_from_slice(head.as_bytes());
        self.contents.push(self.bytes.len()..self.bytes.len() + content.len());
        self.bytes.extend_from_slice(content);
        Ok(())
    }

    /// Puts `envelope` before the parts. `plain_type` is the `Content-Type` that it would have alone.
    pub fn finish(self, envelope: String, plain_type: &str, is_xop: bool) -> Package {
        let Self { boundary, mut bytes, mut contents, .. } = self;
        if contents.is_empty() && !is_xop {
            return Package::plain(envelope, plain_type);
        }
        let (essence, root) = (plain_type.split(';').next().unwrap_or_default(), unique_id());
        let action = plain_type.find("; action=").map_or("", |start| &plain_type[start..]);
        let (types, root_type) = if is_xop {
            let charset = plain_type.split(';').nth(1).unwrap_or(" charset=utf-8");
            let info = format!("{essence}{action}").replace('"', "\\\"");
            (
                format!("type=\"application/xop+xml\"; start-info=\"{info}\""),
                format!("application/xop+xml;{charset}; type=\"{info}\""),
            )
        } else {
            (format!("type=\"{essence}\""), plain_type.to_owned())
        };
        let head = format!(
            "--{boundary}\r\nContent-Type: {root_type}\r\nContent-ID: <{root}>\r\nContent-Transfer-Encoding: {BINARY}{envelope}"
        );
        contents.iter_mut().for_each(|range| *range = range.start + head.len()..range.end + head.len());
        let length = bytes.len();
        bytes.resize(length + head.len(), 0);
        bytes.copy_within(..length, head.len());
        bytes[..head.len()].copy_from_slice(head.as_bytes());
        bytes.extend_from_slice(format!("\r\n--{boundary}--\r\n").as_bytes());
        let content_type = format!("multipart/related; {types}; start=\"<{root}>\"; boundary=\"{boundary}\"{action}");
        Package { content_type, bytes, contents }
    }
}

impl Package {
    pub fn plain(envelope: impl Into<Vec<u8>>, content_type: &str) -> Self {
        Self { content_type: content_type.to_owned(), bytes: envelope.into(), contents: Vec::new() }
    }

    /// Puts `text` in the place of a range that comes before every binary part.
    #[cfg(feature = "security")]
    pub fn replace_envelope(&mut self, range: Range<usize>, text: &str) {
        let shift = |offset: usize| offset - range.len() + text.len();
        self.contents.iter_mut().for_each(|content| *content = shift(content.start)..shift(content.end));
        self.bytes.splice(range, text.bytes());
    }

    /// Its bytes, with all but the binary parts passed through `convert`.
    pub fn with_text_converted(&self, convert: fn(&str, &mut Vec<u8>) -> Result<()>) -> Result<Vec<u8>> {
        let (mut bytes, mut copied, end) = (Vec::new(), 0, self.bytes.len());
        for content in self.contents.iter().cloned().chain(std::iter::once(end..end)) {
            let text = std::str::from_utf8(&self.bytes[copied..content.start]);
            convert(text.map_err(|_| Error::value("a body that is not UTF-8 cannot be converted"))?, &mut bytes)?;
            copied = content.end;
            bytes.extend_from_slice(&self.bytes[content]);
        }
        Ok(bytes)
    }

    /// The same message with its binary parts in base64.
    pub fn to_text(&self) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for content in &self.contents {
            text.push_str(&String::from_utf8_lossy(&self.bytes[copied..content.start - BINARY.len()]));
            text.push_str("base64\r\n");
            // MIME allows 76 characters in a line.
            for line in self.bytes[content.clone()].chunks(57).chain(content.is_empty().then_some(&[][..])) {
                text.push_str("\r\n");
                STANDARD.encode_string(line, &mut text);
            }
            copied = content.end;
        }
        text + &String::from_utf8_lossy(&self.bytes[copied..])
    }
}
