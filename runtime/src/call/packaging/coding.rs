//! Codings that only respell bytes: chunks, base64 and quoted-printable.

use base64::Engine;
use base64::alphabet::{STANDARD, URL_SAFE};
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::surroundings::{drop_junk, keep_or_drop, split_preamble};
use super::{Flaws, malformed};
use crate::codec::DeviationKind;
use crate::codec::attachment::hex_pair;

/// The data of a body that still has the framing of HTTP's chunks, as when a proxy has chunked it twice.
pub(super) fn join_chunks(body: &[u8], flaws: &mut Flaws) -> Option<Vec<u8>> {
    let (preamble, chunks) = split_preamble(body);
    let (first, mut rest) = take_chunk(chunks).filter(|(first, _)| !first.is_empty())?;
    drop_junk(preamble, flaws);
    let mut joined = first.to_vec();
    while let Some((data, after)) = take_chunk(rest) {
        if data.is_empty() {
            flaws.forgive("the body is still in chunks");
            let (_trailers, after) = split_preamble(after);
            keep_or_drop(after, &mut joined, flaws);
            return Some(joined);
        }
        joined.extend_from_slice(data);
        rest = after;
    }
    joined.extend_from_slice(chunk_size(rest).map_or(rest, |(_, data)| data));
    flaws.refuse(malformed("the body ends before its last chunk"));
    Some(joined)
}

/// Whether the body ends as the last chunk does, and has a line inside its markup that could be the size of one.
pub(super) fn has_chunk_sizes_inside(body: &[u8]) -> bool {
    let Some(before) = body.trim_ascii_end().strip_suffix(b"\n0") else { return false };
    let lines = before.split(|&byte| byte == b'\n').skip_while(|line| !line.contains(&b'<'));
    lines
        .map(<[u8]>::trim_ascii_end)
        .any(|line| (1..=8).contains(&line.len()) && line.iter().all(u8::is_ascii_hexdigit))
}

/// The data of the chunk that `bytes` starts with, and what follows it.
fn take_chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (size, rest) = chunk_size(bytes)?;
    let (data, rest) = rest.split_at_checked(size)?;
    Some((data, after_line_break(rest).or((size == 0).then_some(rest))?))
}

fn chunk_size(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (digits, rest) = bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_hexdigit()).count());
    let size = usize::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()?;
    let (extension, rest) = rest.split_at(rest.iter().position(|byte| b"\r\n".contains(byte))?);
    matches!(extension.trim_ascii(), [] | [b';', ..]).then_some((size, after_line_break(rest)?))
}

fn after_line_break(bytes: &[u8]) -> Option<&[u8]> {
    bytes.strip_prefix(b"\r\n").or(bytes.strip_prefix(b"\n"))
}

/// Undoes the `Content-Transfer-Encoding` of XML. `None` if it has none, whatever the label says.
pub(super) fn decode_transfer(bytes: &[u8], label: &str, flaws: &mut Flaws) -> Option<Vec<u8>> {
    if label.eq_ignore_ascii_case("base64") && !bytes.contains(&b'<') {
        let (decoded, is_whole) = base64(bytes, flaws);
        if !is_whole {
            flaws.refuse(malformed("the base64 of the message is broken"));
        }
        return Some(decoded);
    }
    // Every envelope has an attribute, whose `=` the coding would have escaped.
    let is_plain = || bytes.windows(2).any(|pair| matches!(pair, b"=\"" | b"='"));
    (label.eq_ignore_ascii_case("quoted-printable") && !is_plain()).then(|| quoted_printable(bytes))
}

/// The bytes before the first flaw, and whether those are all.
pub(super) fn base64(text: &[u8], flaws: &mut Flaws) -> (Vec<u8>, bool) {
    let config = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let engine = GeneralPurpose::new(&STANDARD, config);
    let is_symbol = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    let mut written = text.to_vec();
    written.retain(|byte| !byte.is_ascii_whitespace());
    if let Ok(whole) = engine.decode(&written) {
        return (whole, true);
    }
    // RFC 2045 has stray characters ignored. They are data, though, in base64url, and where the rest is not whole.
    let symbols: Vec<_> = written.iter().copied().filter(|byte| is_symbol(byte) || *byte == b'=').collect();
    let is_url_safe = || GeneralPurpose::new(&URL_SAFE, config).decode(&written).is_ok();
    match engine.decode(&symbols) {
        Ok(whole) if symbols.len().is_multiple_of(4) && !is_url_safe() => {
            flaws.damage.note(DeviationKind::Packaging, None, "base64 has characters outside its alphabet");
            (whole, true)
        }
        _ => {
            let sound = written.iter().position(|byte| !is_symbol(byte)).unwrap_or(written.len());
            (engine.decode(&written[..sound / 4 * 4]).unwrap_or_default(), false)
        }
    }
}

/// A line without the spaces that a transport may have added at its end.
fn without_padding(line: &[u8]) -> [&[u8]; 2] {
    let content = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    let end = content.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).map_or(0, |last| last + 1);
    [&content[..end], &line[content.len()..]]
}

/// An `=` that starts no escape stands for itself, as RFC 2045 advises.
pub(super) fn quoted_printable(text: &[u8]) -> Vec<u8> {
    let text = text.split_inclusive(|&byte| byte == b'\n').flat_map(without_padding).collect::<Vec<_>>().concat();
    let mut pieces = text.split(|&byte| byte == b'=');
    let mut bytes = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        match (hex_pair(piece), after_line_break(piece)) {
            (Some((byte, rest)), _) => {
                bytes.push(byte);
                bytes.extend_from_slice(rest);
            }
            (None, Some(next_line)) => bytes.extend_from_slice(next_line),
            (None, None) if piece.is_empty() => {}
            (None, None) => {
                bytes.push(b'=');
                bytes.extend_from_slice(piece);
            }
        }
    }
    bytes
}
