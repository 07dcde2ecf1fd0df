//! Decodes a reply whose encoding may not be the one that its transport names.

use std::borrow::Cow;

use super::charset::{Decoded, declared_encoding, decode_text, windows_1252};
use crate::error::Error;

/// The text of a reply, and how it was found.
pub(crate) enum Redecoded<'a> {
    /// In the encoding that RFC 7303 gives it.
    AsLabelled(Cow<'a, str>),
    /// The transport's charset is wrong, and the document itself shows the right one.
    Relabelled(Cow<'a, str>),
    /// No label fits, so the text may have wrong characters. The error says why.
    Guessed(String, Error),
}

/// `charset` is what the transport says. Only if `may_relabel` can the document overrule that.
pub(crate) fn decode_reply<'a>(bytes: &'a [u8], charset: Option<&str>, may_relabel: bool) -> Redecoded<'a> {
    let may_relabel = may_relabel && charset.is_some();
    match decode_text(bytes, charset) {
        Ok(decoded) if !may_relabel || matches!(decoded.text, Cow::Borrowed(_)) => Redecoded::AsLabelled(decoded.text),
        Ok(decoded) => by_declaration(bytes, &decoded).unwrap_or(Redecoded::AsLabelled(decoded.text)),
        Err(error) => match charset.filter(|_| may_relabel).and_then(|charset| relabel(bytes, charset)) {
            Some(text) => Redecoded::Relabelled(text),
            None => Redecoded::Guessed(guess(bytes, charset), error),
        },
    }
}

/// Any bytes are valid in a single-byte encoding, so only the XML declaration can show that it is the wrong one.
fn by_declaration<'a>(bytes: &'a [u8], by_transport: &Decoded<'_>) -> Option<Redecoded<'a>> {
    let declared = declaration(bytes).filter(|_| !by_transport.encoding.starts_with("utf"))?;
    let lower_case = declared.to_ascii_lowercase();
    // Hardly any bytes are UTF-8 by chance, and these labels are often left on bytes that were converted.
    let is_often_stale = ["utf", "ascii", "unicode"].iter().any(|word| lower_case.contains(word));
    // HTTP's ISO-8859-1 is often only a server's default.
    let is_default = usual_spelling(&by_transport.encoding) == Some("windows-1252");
    if !is_default && usual_spelling(declared) != Some("utf-8") {
        return None;
    }
    match decode_text(bytes, Some(declared)) {
        Ok(Decoded { text, .. }) => (text != by_transport.text).then_some(Redecoded::Relabelled(text)),
        Err(_) if is_often_stale => None,
        Err(error) => Some(Redecoded::Guessed(guess(bytes, Some(declared)), error)),
    }
}

/// The text by the declaration, or by a charset that is only misspelt, or as XML's default.
fn relabel<'a>(bytes: &'a [u8], charset: &str) -> Option<Cow<'a, str>> {
    // ISO-2022 passes for UTF-8, but for the escapes that switch its character sets.
    let by_default = Some("utf-8").filter(|_| !bytes.contains(&0x1B));
    let mut labels = [declaration(bytes), usual_spelling(charset), by_default].into_iter().flatten();
    labels.find_map(|label| Some(decode_text(bytes, Some(label)).ok()?.text))
}

/// The encoding in an XML declaration, even one that follows other text.
fn declaration(bytes: &[u8]) -> Option<&str> {
    declared_encoding(&bytes[bytes.windows(5).position(|window| window == b"<?xml")?..])
}

fn usual_spelling(label: &str) -> Option<&'static str> {
    let letters: String = label.chars().filter(char::is_ascii_alphanumeric).collect();
    match letters.to_ascii_lowercase().as_str() {
        "utf8" => Some("utf-8"),
        "iso88591" | "88591" | "latin1" | "isolatin1" | "windows1252" | "win1252" | "cp1252" => Some("windows-1252"),
        _ => None,
    }
}

/// UTF-16 if the bytes start like it, and otherwise the encoding that is named, as far as it goes.
fn guess(bytes: &[u8], charset: Option<&str>) -> String {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xFF, 0xFE, ..] | [_, 0, _, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, _, 0, _, ..] => u16::from_be_bytes,
        _ => {
            return charset
                .or(declaration(bytes))
                .and_then(|label| multi_byte(bytes, label))
                .unwrap_or_else(|| mostly_utf8(bytes));
        }
    };
    let units = bytes.as_chunks::<2>().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Each byte that is not UTF-8 is read as windows-1252.
fn mostly_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
    }
    text
}

/// Text in an encoding such as Shift_JIS, with U+FFFD for the bytes that do not fit.
#[cfg(feature = "encodings")]
fn multi_byte(bytes: &[u8], label: &str) -> Option<String> {
    let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
    let is_meant = encoding.output_encoding() != encoding_rs::UTF_8 && encoding != encoding_rs::WINDOWS_1252;
    is_meant.then(|| encoding.decode(bytes).0.into_owned())
}

#[cfg(not(feature = "encodings"))]
fn multi_byte(_: &[u8], _: &str) -> Option<String> {
    None
}
