//! Unpacks gzip and deflate. The bytes decide, since an HTTP client may unpack a body and leave its header.

use super::Flaws;
use crate::call::Response;
use crate::error::{Error, ErrorKind};

/// A proxy may compress what is compressed already.
const MOST_LAYERS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Gzip,
    Zlib,
    /// Deflate without zlib's frame, as older Microsoft servers send it. It has no signature.
    Bare,
}

pub(super) fn unpack(response: &mut Response, limit: usize, flaws: &mut Flaws) {
    for layer in 0..MOST_LAYERS {
        let format = match *response.body {
            [0x1F, 0x8B, ..] => Format::Gzip,
            [method, flags, ..] if method & 0x8F == 8 && u16::from_be_bytes([method, flags]) % 31 == 0 => Format::Zlib,
            [_, ..] if layer == 0 && is_labelled(response, "deflate") && !is_text(&response.body) => Format::Bare,
            _ => return,
        };
        let is_named = is_labelled(response, "gzip") || is_labelled(response, "deflate");
        let mut unpacked = Vec::new();
        let outcome = inflate(format, &response.body, limit, &mut unpacked);
        match outcome {
            // Text can start as zlib does.
            Err(_) if format == Format::Zlib && (!is_named || is_text(&response.body)) => return,
            Err(ref cause) => {
                flaws.refuse(Error::new(ErrorKind::Encoding, format!("the body cannot be unpacked: {cause}")))
            }
            Ok(()) if !is_named => flaws.forgive("the body is compressed, and no header says so"),
            Ok(()) => {}
        }
        if outcome.is_err() && unpacked.is_empty() {
            return;
        }
        response.body = unpacked;
    }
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

/// Fills `out` with up to one byte more than `limit`. After an error, it has all that came before.
#[cfg(feature = "compression")]
fn inflate(format: Format, packed: &[u8], limit: usize, out: &mut Vec<u8>) -> std::io::Result<()> {
    use std::io::Read;

    use flate2::bufread::{DeflateDecoder, GzDecoder, ZlibDecoder};

    let mut rest = packed;
    loop {
        let decoder: Box<dyn Read> = match format {
            Format::Gzip => Box::new(GzDecoder::new(&mut rest)),
            Format::Zlib => Box::new(ZlibDecoder::new(&mut rest)),
            Format::Bare => Box::new(DeflateDecoder::new(&mut rest)),
        };
        decoder.take(((limit - out.len()) as u64).saturating_add(1)).read_to_end(out)?;
        // A gzip stream may have several members. Anything else after one is padding.
        if out.len() > limit || format != Format::Gzip || !rest.starts_with(&[0x1F, 0x8B]) {
            return Ok(());
        }
    }
}

#[cfg(not(feature = "compression"))]
fn inflate(_: Format, _: &[u8], _: usize, _: &mut Vec<u8>) -> std::io::Result<()> {
    Err(std::io::Error::other("gzip and deflate need the `compression` feature of wsdl-runtime"))
}
