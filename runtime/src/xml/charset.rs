//! Turns bytes into text, by byte-order mark, transport charset or XML declaration.

use std::borrow::Cow;

use crate::error::{Error, ErrorKind, Excerpt, Result};

/// A document's text, and the encoding that it came in.
#[derive(Debug)]
pub struct Decoded<'a> {
    /// The text, without a byte-order mark.
    pub text: Cow<'a, str>,
    /// The encoding's label, in lower case.
    pub encoding: Cow<'static, str>,
}

/// Decodes a document. `charset` is what the transport says about it.
pub fn decode_text<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<Decoded<'a>> {
    let (text, encoding) = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (utf8(rest)?, "utf-8"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, _, ..] => {
            return Err(failure("the input is UTF-32 or not text at all; save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => (utf16(rest, u16::from_le_bytes)?, "utf-16"),
        [0xFE, 0xFF, rest @ ..] => (utf16(rest, u16::from_be_bytes)?, "utf-16"),
        [_, 0, ..] => (utf16(bytes, u16::from_le_bytes)?, "utf-16"),
        [0, _, ..] => (utf16(bytes, u16::from_be_bytes)?, "utf-16"),
        [0x1F, 0x8B, ..] => return Err(failure("the input is compressed with gzip; unpack it first")),
        [b'P', b'K', 3, 4, ..] => return Err(failure("the input is a zip archive; unpack it first")),
        _ => match charset.or_else(|| declared_encoding(bytes)) {
            Some(label) if !label.eq_ignore_ascii_case("utf-8") => return labelled(bytes, label),
            _ => (utf8(bytes)?, "utf-8"),
        },
    };
    Ok(Decoded { text, encoding: encoding.into() })
}

/// Decodes text that need not be XML, so that its first bytes tell nothing unless they are a byte-order mark.
pub(crate) fn decode_plain_text<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<Cow<'a, str>> {
    let has_mark = matches!(bytes, [0xEF, 0xBB, 0xBF, ..] | [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    match charset.map(str::to_ascii_lowercase).as_deref() {
        _ if has_mark => Ok(decode_text(bytes, None)?.text),
        Some("utf-16le") => utf16(bytes, u16::from_le_bytes),
        Some("utf-16" | "utf-16be") => utf16(bytes, u16::from_be_bytes),
        Some(label) => Ok(labelled(bytes, label)?.text),
        None => utf8(bytes).or_else(|_| Ok(decode_text(bytes, None)?.text)),
    }
}

fn labelled<'a>(bytes: &'a [u8], label: &str) -> Result<Decoded<'a>> {
    let label = label.trim().trim_matches('"').to_ascii_lowercase();
    let text = match label.as_str() {
        // Real UTF-16 was recognised by its zero bytes. What is left was saved again as UTF-8 and
        // kept its declaration, as .NET's StringWriter output does.
        "" | "utf-8" | "utf8" | "utf-16" | "utf-16le" | "utf-16be" | "unicode" => utf8(bytes)?,
        "us-ascii" | "ascii" => utf8(bytes)?,
        // As in browsers, ISO-8859-1 is read as its superset: nobody means the C1 controls.
        "iso-8859-1" | "iso8859-1" | "iso_8859-1" | "latin1" | "latin-1" | "l1" | "windows-1252" | "cp1252" => {
            bytes.iter().map(|&byte| windows_1252(byte)).collect()
        }
        _ => rare(bytes, &label)?,
    };
    Ok(Decoded { text, encoding: label.into() })
}

pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &rest[..rest.iter().take(200).position(|&byte| byte == b'>')?];
    let start = declaration.windows(8).position(|word| word == b"encoding")?;
    let value = declaration[start..].split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?;
    std::str::from_utf8(value).ok()
}

fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>> {
    std::str::from_utf8(bytes).map(Cow::Borrowed).map_err(|error| {
        let (good, bad) = bytes.split_at(error.valid_up_to());
        let message = format!(
            "byte 0x{:02X} is not UTF-8; save the document as UTF-8, or name its encoding in the XML declaration",
            bad.first().copied().unwrap_or_default()
        );
        failure(message).at(super::position::advance((1, 1), good))
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    if !rest.is_empty() {
        return Err(failure("the UTF-16 input ends in the middle of a character"));
    }
    let mut text = String::with_capacity(pairs.len());
    for decoded in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        let Ok(c) = decoded else {
            let position = super::position::advance((1, 1), text.as_bytes());
            return Err(failure("the UTF-16 input has an unpaired surrogate").at(position));
        };
        text.push(c);
    }
    Ok(text.into())
}

pub(super) fn windows_1252(byte: u8) -> char {
    const FROM_0X80: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}', '‘',
        '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
    ];
    match byte {
        0x80..=0x9F => FROM_0X80[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

#[cfg(feature = "encodings")]
fn rare<'a>(bytes: &'a [u8], label: &str) -> Result<Cow<'a, str>> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| failure(format!("the encoding {} is unknown", Excerpt(label))))?
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or_else(|| failure(format!("the input is not valid in its encoding, {}", Excerpt(label))))
}

#[cfg(not(feature = "encodings"))]
fn rare<'a>(bytes: &'a [u8], label: &str) -> Result<Cow<'a, str>> {
    // Plain ASCII reads the same in all of them; ESC starts ISO-2022's other character sets.
    if bytes.is_ascii() && !bytes.contains(&0x1B) {
        return utf8(bytes);
    }
    Err(failure(format!("the encoding {} needs the `encodings` feature of wsdl-runtime", Excerpt(label))))
}

fn failure(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Encoding, message)
}
