//! What stands before or after the chunks, the compressed stream or the MIME parts of a body.

use super::Flaws;
use crate::codec::DeviationKind;

/// Splits off the blank lines and the leaked HTTP headers that a body starts with.
pub(super) fn split_preamble(body: &[u8]) -> (&[u8], &[u8]) {
    let mut rest = body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(body).trim_ascii_start();
    while starts_as_header(rest)
        && let Some(end) = rest.iter().position(|byte| b"\n<".contains(byte))
        && rest[end] == b'\n'
    {
        rest = rest[end..].trim_ascii_start();
    }
    body.split_at(body.len() - rest.len())
}

fn starts_as_header(line: &[u8]) -> bool {
    let after_name = line.iter().find(|byte| !byte.is_ascii_alphanumeric() && **byte != b'-');
    line.starts_with(b"HTTP/") || (line.first().is_some_and(u8::is_ascii_alphabetic) && after_name == Some(&b':'))
}

/// Notes text that is dropped, unless it is only padding.
pub(super) fn drop_junk(junk: &[u8], flaws: &mut Flaws) {
    let text = String::from_utf8_lossy(&junk[..junk.len().min(4096)]);
    let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{FEFF}'));
    if !text.is_empty() {
        flaws.damage.note(DeviationKind::Junk, None, text);
    }
}

/// Appends `rest` to `body` if it may hold a fault, where the search for one will find it. A server that fails after it
/// has begun to answer writes its fault there.
pub(super) fn keep_or_drop(rest: &[u8], body: &mut Vec<u8>, flaws: &mut Flaws) {
    if holds_message(rest) || rest.trim_ascii_start().starts_with(&[0x1F, 0x8B]) {
        body.extend_from_slice(rest);
    } else {
        drop_junk(rest, flaws);
    }
}

pub(super) fn holds_message(text: &[u8]) -> bool {
    text.split(|&byte| byte == b'<').skip(1).any(|tag| {
        let name = tag.split(|&byte| byte == b'>' || byte.is_ascii_whitespace()).next().unwrap_or_default();
        let local = name.rsplit(|byte| b":/".contains(byte)).next().unwrap_or_default();
        let is = |wanted: &[u8]| local.eq_ignore_ascii_case(wanted);
        // A `Content-ID` can look like a start tag.
        is(b"faultcode")
            || is(b"faultstring")
            || (name.starts_with(b"/") && (is(b"Envelope") || is(b"Fault") || is(b"Code")))
    })
}
