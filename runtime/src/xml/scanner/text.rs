//! Finds the end of text, and checks its characters in the same pass, eight bytes at a time.

use super::skip_spaces;
use crate::xml::builder::Written;
use crate::xml::tree::Span;

/// The text from `start` to the next `<`, and whether it is only white space.
#[inline(always)]
pub(super) fn content(bytes: &[u8], start: usize) -> Option<(Written, bool)> {
    let (mut at, mut is_literal) = (start, true);
    if bytes[at] <= b' ' {
        at = skip_spaces(bytes, at);
        is_literal = !bytes[start..at].contains(&b'\r');
    }
    let is_blank = *bytes.get(at)? == b'<';
    loop {
        at = next_special(bytes, at, b'<')?;
        match bytes[at] {
            b'<' => return Some((Written { span: Span::new(start..at), is_literal }, is_blank)),
            b'&' | b'\r' => is_literal = false,
            b'>' if bytes[start..at].ends_with(b"]]") => return None,
            _ if is_illegal(&bytes[at..]) => return None,
            _ => {}
        }
        at += 1;
    }
}

/// The value of an attribute, from `start` to the closing `quote`.
#[inline(always)]
pub(super) fn quoted(bytes: &[u8], start: usize, quote: u8) -> Option<Written> {
    let (mut at, mut is_literal) = (start, true);
    loop {
        at = next_special(bytes, at, quote)?;
        match bytes[at] {
            byte if byte == quote => return Some(Written { span: Span::new(start..at), is_literal }),
            b'&' | b'\r' | b'\n' | b'\t' => is_literal = false,
            b'<' => return None,
            _ if is_illegal(&bytes[at..]) => return None,
            _ => {}
        }
        at += 1;
    }
}

/// Whether `bytes` start with a control character, U+FFFE or U+FFFF.
#[inline]
fn is_illegal(bytes: &[u8]) -> bool {
    matches!(bytes, [0..=8 | 0x0B | 0x0C | 0x0E..=0x1F, ..] | [0xEF, 0xBF, 0xBE | 0xBF, ..])
}

/// The offset of the next byte that is `end`, markup, below a space, or the first of U+F000 to U+FFFF.
#[inline(always)]
fn next_special(bytes: &[u8], mut at: usize, end: u8) -> Option<usize> {
    while let Some(&word) = bytes.get(at..)?.first_chunk::<8>() {
        let marks = special_marks(u64::from_le_bytes(word), end);
        if marks != 0 {
            return Some(at + marks.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    let is_special = |&byte: &u8| special_marks(u64::from(byte), end) & 0x80 != 0;
    Some(at + bytes[at..].iter().position(is_special)?)
}

/// Sets the high bit of the first special byte. A borrow may set it in later bytes too.
#[inline(always)]
fn special_marks(word: u64, end: u8) -> u64 {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let below = |word: u64, limit: u8| word.wrapping_sub(each(limit)) & !word;
    let equal = |word: u64, byte: u8| below(word ^ each(byte), 1);
    // `<` and `>` differ in one bit.
    let markup = equal(word | each(b'<' ^ b'>'), b'>') | equal(word, b'&');
    let quote = if end == b'<' { 0 } else { equal(word, end) };
    (markup | quote | below(word, b' ') | equal(word, 0xEF)) & each(0x80)
}
