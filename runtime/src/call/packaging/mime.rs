//! Splits a `multipart/related` message into its parts.

use std::collections::HashSet;

use super::{Flaws, malformed};
use crate::codec::DeviationKind;
use crate::error::{Error, ErrorKind, Excerpt};
use crate::operation::MediaType;

const MOST_PARTS: usize = 100_000;

pub(super) struct Part<'a> {
    /// Its header lines, unfolded.
    head: String,
    pub content: &'a [u8],
}

impl<'a> Part<'a> {
    fn parse(bytes: &'a [u8]) -> Self {
        let (mut head, mut content) = (String::new(), bytes);
        // Without the blank line, markup at the start of a line ends the head.
        for line in bytes.split_inclusive(|&byte| byte == b'\n').take_while(|line| !line.starts_with(b"<")) {
            content = &content[line.len()..];
            if line.trim_ascii().is_empty() {
                break;
            }
            head.push(if line.starts_with(b" ") || line.starts_with(b"\t") { ' ' } else { '\n' });
            head.push_str(&String::from_utf8_lossy(line.trim_ascii()));
        }
        Self { head, content }
    }

    pub fn header(&self, wanted: &str) -> &str {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(':'));
        headers.find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted)).map_or("", |(_, value)| value.trim())
    }

    pub fn id(&self) -> &str {
        bare(self.header("content-id"))
    }

    pub fn charset(&self) -> Option<String> {
        MediaType::parse(self.header("content-type")).parameter("charset")
    }
}

fn bare(id: &str) -> &str {
    id.trim_start_matches('<').trim_end_matches('>')
}

/// The index of the part that holds the envelope.
pub(super) fn find_root(parts: &[Part<'_>], media: &MediaType<'_>, flaws: &mut Flaws) -> Option<usize> {
    parts.first()?;
    let start = media.parameter("start");
    let named = parts.iter().position(|part| start.as_deref().map(bare) == Some(part.id()));
    let is_envelope = |part: &Part<'_>| {
        let media = MediaType::parse(part.header("content-type"));
        media.is("application/xop+xml") || part.content.windows(8).take(1024).any(|word| word == b"Envelope")
    };
    if let Some(start) = start.filter(|_| named.is_none()) {
        let message = format!("the start {} of the multipart message names no part", Excerpt(&start));
        if parts.iter().filter(|part| is_envelope(part)).count() > 1 {
            flaws.refuse(malformed(message));
        } else {
            flaws.damage.note(DeviationKind::Packaging, None, &message);
        }
    }
    Some(named.or_else(|| parts.iter().position(is_envelope)).unwrap_or(0))
}

/// A reference to an id that two parts have could mean either.
pub(super) fn check_ids(parts: &[Part<'_>], flaws: &mut Flaws) {
    let mut seen = HashSet::new();
    for id in parts.iter().map(Part::id).filter(|id| !id.is_empty()) {
        let is_new = seen.insert(id);
        if !is_new {
            return flaws.refuse(malformed(format!("two parts of the message have the Content-ID {}", Excerpt(id))));
        }
    }
}

/// The bytes before the content of the first part, and those after the content of the last.
pub(super) fn outside<'a>(body: &'a [u8], parts: &[Part<'a>]) -> [&'a [u8]; 2] {
    let start = |part: &Part<'_>| part.content.as_ptr().addr() - body.as_ptr().addr();
    let end = parts.last().map_or(body.len(), |last| start(last) + last.content.len());
    [&body[..parts.first().map_or(0, start)], &body[end..]]
}

/// The parts of `body`. There are none if it is not a multipart message.
pub(super) fn split<'a>(body: &'a [u8], media: &MediaType<'_>, flaws: &mut Flaws) -> Vec<Part<'a>> {
    let is_labelled = media.is("multipart/related");
    if !is_labelled && !body.trim_ascii_start().starts_with(b"--") {
        return Vec::new();
    }
    let named = media.parameter("boundary").and_then(|boundary| split_at(body, boundary.as_bytes(), flaws));
    named.unwrap_or_else(|| {
        let found = first_boundary(body).and_then(|boundary| split_at(body, boundary, flaws));
        match found {
            Some(_) => flaws.forgive("the Content-Type does not name the boundary of the multipart message"),
            None if !is_labelled => {}
            None if body.trim_ascii_start().starts_with(b"<") => flaws.forgive("the multipart message is plain XML"),
            None => flaws.refuse(malformed("the multipart message has no part")),
        }
        found.unwrap_or_default()
    })
}

/// What the first line that starts with `--` names, if it comes before all markup and has a header after it.
fn first_boundary(body: &[u8]) -> Option<&[u8]> {
    let mut lines = body.split(|&byte| byte == b'\n').take_while(|line| !line.starts_with(b"<"));
    let boundary = lines.find_map(|line| line.strip_prefix(b"--"))?;
    lines.next()?.get(..8)?.eq_ignore_ascii_case(b"content-").then_some(boundary.trim_ascii_end())
}

/// `None` if no line is this boundary.
fn split_at<'a>(body: &'a [u8], boundary: &[u8], flaws: &mut Flaws) -> Option<Vec<Part<'a>>> {
    let (mut parts, mut start, mut offset) = (Vec::new(), None::<(usize, &[u8])>, 0);
    for line in body.split_inclusive(|&byte| byte == b'\n') {
        let after = line.strip_prefix(b"--").and_then(|line| line.strip_prefix(boundary));
        if let Some(after @ (b"" | b"--")) = after.map(<[u8]>::trim_ascii_end) {
            // The line break before a boundary belongs to the boundary, and ends as the boundary's line does.
            if let Some((start, line_break)) = start {
                let content = &body[start..offset];
                parts.push(Part::parse(
                    content.strip_suffix(line_break).or(content.strip_suffix(b"\n")).unwrap_or(content),
                ));
            }
            if after == b"--" {
                return start.map(|_| parts);
            } else if parts.len() == MOST_PARTS {
                flaws.refuse(Error::new(ErrorKind::Limit, format!("the message has more than {MOST_PARTS} parts")));
                return Some(parts);
            }
            start = Some((offset + line.len(), if line.ends_with(b"\r\n") { b"\r\n" } else { b"\n" }));
        }
        offset += line.len();
    }
    parts.push(Part::parse(&body[start?.0..]));
    flaws.refuse(malformed("the multipart message ends before its closing boundary"));
    Some(parts)
}
