//! Finds the attachments of a message by URL, and puts them back where XOP took them from.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::mime::Part;
use super::{Flaws, coding, malformed};
use crate::codec::{AttachmentSource, missing_attachment};
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::xml::Document;

const XOP: &str = "http://www.w3.org/2004/08/xop/include";

/// The parts of a multipart message other than its root.
pub(in crate::call) struct Attachments<'a> {
    by_id: HashMap<String, Part<'a>>,
}

impl<'a> Attachments<'a> {
    pub(super) fn new(parts: Vec<Part<'a>>) -> Self {
        Self { by_id: parts.into_iter().map(|part| (part.id().to_owned(), part)).collect() }
    }

    fn find(&self, href: &str) -> Result<&Part<'a>> {
        let scheme = href.split_at_checked(4).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("cid:"));
        let id = scheme.map_or(href, |(_, id)| id);
        let part = self.by_id.get(&unescape(id)).or_else(|| self.by_id.get(id)).filter(|_| !id.is_empty());
        part.ok_or_else(|| missing_attachment(href))
    }

    /// The text of `document` with base64 in place of each `xop:Include`, up to the first that cannot be resolved.
    /// `None` if that changes nothing.
    pub fn inline(&self, document: &Document<'_>, limit: usize, flaws: &mut Flaws) -> Option<String> {
        let (source, mut whole, mut copied) = (document.source(), String::new(), 0);
        for node in document.root().descendants().skip(1).filter(|node| node.is(XOP, "Include")) {
            let Some(before) = source.get(copied..node.range().start) else { continue };
            let length = whole.len();
            whole.push_str(before);
            let href = node.attribute("href").unwrap_or_default().trim();
            let outcome = self.find(href).and_then(|part| write_base64(part, &mut whole));
            // One attachment can be included any number of times.
            let too_large = || {
                Error::new(
                    ErrorKind::Limit,
                    format!("with its attachments the message is over the limit of {limit} bytes"),
                )
            };
            if let Some(error) = outcome.err().or_else(|| (whole.len() > limit).then(too_large)) {
                flaws.refuse(node.locate(error));
                whole.truncate(length);
                break;
            }
            copied = node.range().start + node.source(usize::MAX).len();
        }
        (copied > 0).then(|| whole + &source[copied..])
    }
}

impl AttachmentSource for Attachments<'_> {
    fn base64(&self, href: &str) -> Result<String> {
        let mut text = String::new();
        write_base64(self.find(href)?, &mut text).map(|()| text)
    }
}

fn write_base64(part: &Part<'_>, out: &mut String) -> Result<()> {
    let label = part.header("content-transfer-encoding").to_ascii_lowercase();
    let unreadable = || malformed(format!("an attachment cannot be read as {}", Excerpt(&label)));
    match label.as_str() {
        "" | "binary" | "8bit" | "7bit" => STANDARD.encode_string(part.content, out),
        "quoted-printable" => STANDARD.encode_string(coding::quoted_printable(part.content), out),
        "base64" => {
            let (bytes, true) = coding::base64(part.content) else { return Err(unreadable()) };
            STANDARD.encode_string(bytes, out);
        }
        _ => return Err(unreadable()),
    }
    Ok(())
}

/// A `cid:` URL has percent-escapes where the `Content-ID` has none.
fn unescape(text: &str) -> String {
    let mut pieces = text.as_bytes().split(|&byte| byte == b'%');
    let mut bytes = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let (byte, rest) = coding::hex_pair(piece).unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend_from_slice(rest);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
