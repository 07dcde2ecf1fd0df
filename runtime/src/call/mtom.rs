//! Reads a `multipart/related` message, and puts its attachments back where XOP took them from.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use xmlparser::{ElementEnd, Token, Tokenizer};

use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::operation::MediaType;
use crate::xml::{DecodeOptions, Doctype, Document, decode_text};

const XOP: &str = "http://www.w3.org/2004/08/xop/include";

struct Part<'a> {
    /// Its header lines, unfolded.
    head: String,
    content: &'a [u8],
}

impl<'a> Part<'a> {
    fn parse(bytes: &'a [u8]) -> Self {
        let (mut head, mut content) = (String::new(), bytes);
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            content = &content[line.len()..];
            if line.trim_ascii().is_empty() {
                break;
            }
            head.push(if line.starts_with(b" ") || line.starts_with(b"\t") { ' ' } else { '\n' });
            head.push_str(&String::from_utf8_lossy(line.trim_ascii()));
        }
        Self { head, content }
    }

    fn header(&self, wanted: &str) -> &str {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(':'));
        headers.find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted)).map_or("", |(_, value)| value.trim())
    }

    fn id(&self) -> &str {
        bare(self.header("content-id"))
    }

    fn write_base64(&self, out: &mut String) -> Result<()> {
        match self.header("content-transfer-encoding").to_ascii_lowercase().as_str() {
            "" | "binary" | "8bit" | "7bit" => STANDARD.encode_string(self.content, out),
            "base64"
                if self.content.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=\r\n\t ".contains(byte)) =>
            {
                out.extend(
                    self.content.iter().filter(|byte| !byte.is_ascii_whitespace()).map(|&byte| char::from(byte)),
                );
            }
            other => return Err(malformed(format!("an attachment cannot be read as {}", Excerpt(other)))),
        }
        Ok(())
    }
}

fn bare(id: &str) -> &str {
    id.trim_start_matches('<').trim_end_matches('>')
}

fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

/// The root part as text, with base64 in place of each `xop:Include`.
pub(super) fn unwrap(body: &[u8], media: &MediaType<'_>, options: &DecodeOptions) -> Result<String> {
    let boundary = media.parameter("boundary").ok_or_else(|| malformed("the multipart message names no boundary"))?;
    let parts = split(body, &boundary)?;
    let start = media.parameter("start");
    let root = parts.iter().find(|part| start.as_deref().map(bare) == Some(part.id())).or(parts.first());
    let root = root.ok_or_else(|| malformed("the multipart message has no part"))?;
    let charset =
        options.charset.clone().or_else(|| MediaType::parse(root.header("content-type")).parameter("charset"));
    let text = decode_text(root.content, charset.as_deref())?.text;
    if !text.contains(XOP) {
        return Ok(text.into_owned());
    }

    let by_id: HashMap<_, _> = parts.iter().map(|part| (part.id(), part)).collect();
    let document = Document::parse(text, options.limits, Doctype::Refuse)?;
    let (source, mut whole, mut copied) = (document.source(), String::new(), 0);
    for node in document.root().descendants().filter(|node| node.is(XOP, "Include")) {
        let Some(before) = source.get(copied..node.range().start) else { continue };
        let href = node.attribute("href").unwrap_or_default().trim();
        let id = href.strip_prefix("cid:").unwrap_or(href);
        let part = by_id.get(unescape(id).as_str()).or_else(|| by_id.get(id)).filter(|_| !id.is_empty());
        let absent = || Error::new(ErrorKind::Missing, format!("the attachment {} is missing", Excerpt(href)));
        whole.push_str(before);
        part.ok_or_else(|| node.locate(absent()))?.write_base64(&mut whole)?;
        copied = end_of_element(source, node.range().start);
        // One attachment can be included any number of times.
        if whole.len() > options.limits.size {
            let message =
                format!("with its attachments the message is over the limit of {} bytes", options.limits.size);
            return Err(Error::new(ErrorKind::Limit, message));
        }
    }
    Ok(whole + &source[copied..])
}

fn split<'a>(body: &'a [u8], boundary: &str) -> Result<Vec<Part<'a>>> {
    const MOST_PARTS: usize = 100_000;
    let (mut parts, mut start, mut offset) = (Vec::new(), None, 0);
    for line in body.split_inclusive(|&byte| byte == b'\n') {
        let after = line.strip_prefix(b"--").and_then(|line| line.strip_prefix(boundary.as_bytes()));
        if let Some(after @ (b"" | b"--")) = after.map(<[u8]>::trim_ascii_end) {
            // The line break before a boundary belongs to the boundary, and ends as the boundary's line does.
            let content = start.map(|(start, line_break): (usize, &[u8])| {
                let content = &body[start..offset];
                content.strip_suffix(line_break).or(content.strip_suffix(b"\n")).unwrap_or(content)
            });
            parts.extend(content.map(Part::parse));
            if after == b"--" {
                return Ok(parts);
            } else if parts.len() == MOST_PARTS {
                return Err(Error::new(ErrorKind::Limit, format!("the message has more than {MOST_PARTS} parts")));
            }
            start = Some((offset + line.len(), if line.ends_with(b"\r\n") { b"\r\n" } else { b"\n" }));
        }
        offset += line.len();
    }
    Err(malformed("the multipart message ends before its closing boundary"))
}

/// The offset after the well-formed element that starts at `start`.
fn end_of_element(source: &str, start: usize) -> usize {
    let mut depth = 0_usize;
    for token in Tokenizer::from_fragment(source, start..source.len()).map_while(Result::ok) {
        let Token::ElementEnd { end, span } = token else { continue };
        match end {
            ElementEnd::Open => depth += 1,
            ElementEnd::Close(..) => depth = depth.saturating_sub(1),
            ElementEnd::Empty => {}
        }
        if depth == 0 {
            return span.end();
        }
    }
    source.len()
}

/// A `cid:` URL has percent-escapes where the `Content-ID` has none.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let escape = piece.split_at_checked(2).and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)));
        let (byte, rest) = escape.unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend_from_slice(rest.as_bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
