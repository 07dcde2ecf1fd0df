//! Codings that only respell bytes: chunks, base64 and quoted-printable.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::surroundings::{drop_junk, keep_or_drop, split_preamble};
use super::{Flaws, malformed};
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
        let (decoded, is_whole) = base64(bytes);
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
pub(super) fn base64(text: &[u8]) -> (Vec<u8>, bool) {
    let config = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let engine = GeneralPurpose::new(&STANDARD, config);
    let mut symbols = text.to_vec();
    symbols.retain(|byte| !byte.is_ascii_whitespace());
    engine.decode(&symbols).map(|whole| (whole, true)).unwrap_or_else(|_| {
        let sound = symbols
            .iter()
            .position(|byte| !byte.is_ascii_alphanumeric() && !b"+/".contains(byte))
            .unwrap_or(symbols.len());
        (engine.decode(&symbols[..sound / 4 * 4]).unwrap_or_default(), false)
    })
}

/// An `=` that starts no escape stands for itself, as RFC 2045 advises.
pub(super) fn quoted_printable(text: &[u8]) -> Vec<u8> {
    let mut pieces = text.split(|&byte| byte == b'=');
    let mut bytes = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let padding = piece.iter().position(|byte| !matches!(byte, b' ' | b'\t')).unwrap_or(piece.len());
        match (hex_pair(piece), after_line_break(&piece[padding..])) {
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
