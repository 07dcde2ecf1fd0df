//! Reads a plain message faster than xmlparser does.
//!
//! It explains nothing. At an error or anything unusual it gives up, and xmlparser reads the message from its start.

#[cfg(any(test, fuzzing))]
mod oracle;
#[cfg(test)]
mod tests;
mod text;

use xmlparser::{Token, Tokenizer};

#[cfg(any(test, fuzzing))]
pub use oracle::check_scanner;

use super::Limits;
use super::builder::{Builder, Written};
use super::references::Context;
use super::tree::{Span, Tree};

/// The tree of the document that starts at `at`.
pub(super) fn scan(source: &str, mut at: usize, limits: Limits) -> Option<Tree> {
    let (mut builder, bytes) = (Builder::new(source, limits), source.as_bytes());
    if bytes[at..].starts_with(b"<?xml ") {
        at = skip_spaces(bytes, declaration(&mut builder, at)?);
    }
    if bytes.get(at) != Some(&b'<') {
        return None;
    }
    at = start_tag(&mut builder, at)?;
    while builder.is_inside() {
        if *bytes.get(at)? != b'<' {
            let (written, is_blank) = text::content(bytes, at)?;
            builder.text(written, is_blank, Context::Text).ok()?;
            at = written.span.end as usize;
        }
        at = match bytes.get(at + 1)? {
            b'/' => {
                let open = builder.open_name()?;
                builder.close();
                end_tag(bytes, at, open)?
            }
            b'!' => comment_or_cdata(&mut builder, at)?,
            _ => start_tag(&mut builder, at)?,
        };
    }
    (skip_spaces(bytes, at) == bytes.len()).then_some(builder.tree)
}

// Each of these reads what starts at `at`, and gives the offset after it.

fn declaration(builder: &mut Builder<'_>, at: usize) -> Option<usize> {
    const USUAL: &[u8] = br#"<?xml version="1.0" encoding="utf-8"?>"#;
    const UP_TO_LABEL: usize = br#"<?xml version="1.0" encoding=""#.len();
    const VERSION: usize = br#"<?xml version=""#.len();
    if let Some(written) = builder.source.as_bytes().get(at..at + USUAL.len())
        && written[..UP_TO_LABEL] == USUAL[..UP_TO_LABEL]
        && written[UP_TO_LABEL..].eq_ignore_ascii_case(&USUAL[UP_TO_LABEL..])
    {
        builder.tree.version = Span::new(at + VERSION..at + VERSION + "1.0".len());
        return Some(at + USUAL.len());
    }
    let Token::Declaration { version, span, .. } = Tokenizer::from(&builder.source[at..]).next()?.ok()? else {
        return None;
    };
    builder.tree.version = Span::new(at + version.start()..at + version.end());
    Some(at + span.end())
}

#[inline(always)]
fn start_tag(builder: &mut Builder<'_>, at: usize) -> Option<usize> {
    let bytes = builder.source.as_bytes();
    let local = name(bytes, at + 1)?;
    builder.start(at as u32 + 1, local).ok()?;
    let mut at = local.end as usize;
    if *bytes.get(at)? != b'>' {
        at = attributes(builder, at)?;
    }
    builder.finish_start_tag().ok()?;
    match bytes[at..] {
        [b'>', ..] => Some(at + 1),
        [b'/', b'>', ..] => {
            builder.close();
            Some(at + 2)
        }
        _ => None,
    }
}

#[inline(never)]
fn attributes(builder: &mut Builder<'_>, mut at: usize) -> Option<usize> {
    let bytes = builder.source.as_bytes();
    loop {
        let start = skip_spaces(bytes, at);
        if start == at || matches!(bytes.get(start)?, b'>' | b'/') {
            return Some(start);
        }
        let local = name(bytes, start)?;
        let value = match bytes[local.end as usize..] {
            [b'=', b'"', ..] => text::quoted(bytes, local.end as usize + 2, b'"')?,
            [b'=', b'\'', ..] => text::quoted(bytes, local.end as usize + 2, b'\'')?,
            _ => return None,
        };
        at = value.span.end as usize + 1;
        builder.attribute(Span::new(start..at), local, value).ok()?;
    }
}

#[inline(always)]
fn end_tag(bytes: &[u8], at: usize, name: Span) -> Option<usize> {
    let end = at + 2 + name.range().len();
    if *bytes.get(at + 2..end)? != bytes[name.range()] {
        return None;
    }
    let end = if *bytes.get(end)? == b'>' { end } else { skip_spaces(bytes, end) };
    (*bytes.get(end)? == b'>').then_some(end + 1)
}

#[inline(never)]
fn comment_or_cdata(builder: &mut Builder<'_>, at: usize) -> Option<usize> {
    let token = Tokenizer::from_fragment(builder.source, at..builder.source.len()).next()?.ok()?;
    if let Token::Cdata { text, .. } = token {
        let written = Written { span: Span::new(text.range()), is_literal: Context::Cdata.keeps(&text) };
        builder.text(written, super::trim(&text).is_empty(), Context::Cdata).ok()?;
    }
    Some(token.span().end())
}

#[inline(always)]
fn skip_spaces(bytes: &[u8], mut at: usize) -> usize {
    while let Some(b' ' | b'\n' | b'\t' | b'\r') = bytes.get(at) {
        at += 1;
    }
    at
}

/// The local part of a name in ASCII.
#[inline(always)]
fn name(bytes: &[u8], at: usize) -> Option<Span> {
    let end = name_part(bytes, at)?;
    Some(Span::new(if bytes[end] == b':' { end + 1..name_part(bytes, end + 1)? } else { at..end }))
}

/// The end of a prefix or a local name, which is not the end of the document.
#[inline(always)]
fn name_part(bytes: &[u8], mut at: usize) -> Option<usize> {
    const STARTS: u8 = 2;
    static NAME_BYTES: [u8; 256] = {
        let (mut table, mut byte) = ([0; 256], 0);
        while byte < 128 {
            table[byte as usize] = match byte {
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => STARTS,
                b'0'..=b'9' | b'-' | b'.' => 1,
                _ => 0,
            };
            byte += 1;
        }
        table
    };
    let class = |byte: u8| NAME_BYTES[usize::from(byte)];
    if class(*bytes.get(at)?) != STARTS {
        return None;
    }
    at += 1;
    // Eight bytes share one check of the bounds.
    while let Some(chunk) = bytes[at..].first_chunk::<8>() {
        if let Some(found) = chunk.iter().position(|&byte| class(byte) == 0) {
            return Some(at + found);
        }
        at += 8;
    }
    Some(at + bytes[at..].iter().position(|&byte| class(byte) == 0)?)
}
