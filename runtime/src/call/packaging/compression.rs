//! Unpacks gzip and deflate. The bytes decide, since an HTTP client may unpack a body and leave its header.

use super::Flaws;
use super::surroundings::{drop_junk, keep_or_drop, split_preamble};
use crate::call::Response;
use crate::error::{Error, ErrorKind};

const GZIP: [u8; 2] = [0x1F, 0x8B];

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Gzip,
    Zlib,
    /// Deflate without zlib's frame, as older Microsoft servers send it. It has no signature.
    Bare,
}

/// Undoes one layer of compression, and says whether there was one.
pub(super) fn unpack(response: &mut Response, is_outermost: bool, limit: usize, flaws: &mut Flaws) -> bool {
    let (preamble, packed) = match split_preamble(&response.body) {
        (preamble, packed) if packed.starts_with(&GZIP) || starts_as_zlib(packed) => (preamble, packed),
        _ => (&[][..], &response.body[..]),
    };
    let format = match packed {
        _ if packed.starts_with(&GZIP) => Format::Gzip,
        _ if starts_as_zlib(packed) => Format::Zlib,
        [_, ..] if is_outermost && is_labelled(response, "deflate") && !is_text(packed) => Format::Bare,
        _ => return false,
    };
    let is_named = is_labelled(response, "gzip") || is_labelled(response, "deflate");
    let mut unpacked = Vec::new();
    match inflate(format, packed, limit, &mut unpacked) {
        // Text can start as zlib does.
        Err(_) if format == Format::Zlib && (!is_named || is_text(packed)) => return false,
        Err(cause) => {
            flaws.refuse(Error::new(ErrorKind::Encoding, format!("the body cannot be unpacked: {cause}")));
            if unpacked.is_empty() {
                return false;
            }
        }
        Ok(rest) => {
            if !is_named {
                flaws.forgive("the body is compressed, and no header says so");
            } else if !preamble.is_empty() {
                flaws.forgive("text comes before the compressed body");
            }
            drop_junk(preamble, flaws);
            keep_or_drop(rest, &mut unpacked, flaws);
        }
    }
    response.body = unpacked;
    true
}

/// The content of a request in gzip, or one byte more of it than `limit`. `None` if it is not whole.
#[cfg(feature = "server")]
pub(crate) fn gunzip(packed: &[u8], limit: usize) -> Option<Vec<u8>> {
    let mut unpacked = Vec::new();
    inflate(Format::Gzip, packed, limit, &mut unpacked).ok()?.is_empty().then_some(unpacked)
}

fn starts_as_zlib(bytes: &[u8]) -> bool {
    matches!(*bytes, [method, flags, ..] if method & 0x8F == 8 && u16::from_be_bytes([method, flags]) % 31 == 0)
}

fn is_labelled(response: &Response, coding: &str) -> bool {
    let is_coding =
        |name: &str| ["content-encoding", "transfer-encoding"].iter().any(|known| known.eq_ignore_ascii_case(name));
    response.headers().any(|(name, value)| is_coding(name) && value.to_ascii_lowercase().contains(coding))
}

fn is_text(body: &[u8]) -> bool {
    let start = body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(body);
    start.iter().take(32).all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}

/// Fills `out` with up to one byte more than `limit`, and gives what follows the stream.
/// After an error, it has all that came before.
#[cfg(feature = "compression")]
fn inflate<'a>(format: Format, packed: &'a [u8], limit: usize, out: &mut Vec<u8>) -> std::io::Result<&'a [u8]> {
    use std::io::Read;

    use flate2::bufread::{DeflateDecoder, GzDecoder, ZlibDecoder};

    /// Each member of a gzip stream costs a new decoder, so beyond these there must be a kilobyte of content for each.
    const FREE_MEMBERS: usize = 64;

    let (mut rest, mut members) = (packed, 0);
    loop {
        members += 1;
        if members > FREE_MEMBERS + out.len() / 1024 {
            return Err(std::io::Error::other("the gzip stream has too many members"));
        }
        let decoder: Box<dyn Read> = match format {
            Format::Gzip => Box::new(GzDecoder::new(&mut rest)),
            Format::Zlib => Box::new(ZlibDecoder::new(&mut rest)),
            Format::Bare => Box::new(DeflateDecoder::new(&mut rest)),
        };
        decoder.take(((limit - out.len()) as u64).saturating_add(1)).read_to_end(out)?;
        if out.len() > limit {
            return Ok(&[]);
        } else if format != Format::Gzip || !rest.trim_ascii_start().starts_with(&GZIP) {
            return Ok(rest);
        }
        // A gzip stream may have several members.
        rest = rest.trim_ascii_start();
    }
}

#[cfg(not(feature = "compression"))]
fn inflate<'a>(_: Format, _: &'a [u8], _: usize, _: &mut Vec<u8>) -> std::io::Result<&'a [u8]> {
    Err(std::io::Error::other("gzip and deflate need the `compression` feature of wsdl-runtime"))
}
