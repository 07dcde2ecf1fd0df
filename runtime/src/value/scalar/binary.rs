//! `base64Binary` and `hexBinary`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::error::{Error, Result};

pub(super) fn read_base64(text: &str) -> Result<Vec<u8>> {
    let without_spaces = |_| STANDARD.decode(text.split_ascii_whitespace().collect::<String>());
    STANDARD.decode(text).or_else(without_spaces).map_err(|_| Error::unreadable(text, "base64Binary"))
}

pub(super) fn write_base64(bytes: &[u8], out: &mut String) {
    STANDARD.encode_string(bytes, out);
}

pub(super) fn read_hex(text: &str) -> Result<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|value| value as u8);
    let byte = |pair: &[u8]| Some(digit(*pair.first()?)? << 4 | digit(*pair.get(1)?)?);
    let mut bytes = Vec::with_capacity(text.len() / 2);
    for pair in text.as_bytes().chunks(2) {
        bytes.push(byte(pair).ok_or_else(|| Error::unreadable(text, "hexBinary"))?);
    }
    Ok(bytes)
}

pub(super) fn write_hex(bytes: &[u8], out: &mut String) {
    let digit = |value: u8| char::from(b"0123456789ABCDEF"[usize::from(value)]);
    for byte in bytes {
        out.push(digit(byte >> 4));
        out.push(digit(byte & 15));
    }
}
