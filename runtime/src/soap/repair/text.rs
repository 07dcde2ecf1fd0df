//! Writes character data so that it parses, and notes what had to change.

use super::Damage;
use super::entities::html_entity;
use crate::codec::{DeviationKind, Finding};
use crate::xml::{NodeId, is_char, is_name, is_name_char};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Content,
    Cdata,
    Attribute,
}

/// Each character has one spelling in its output, so equal attribute values are equal strings.
pub(super) struct TextWriter<'a> {
    pub out: &'a mut String,
    pub damage: &'a mut Damage,
    pub element: NodeId,
    pub place: Place,
}

impl TextWriter<'_> {
    pub fn write(&mut self, text: &str) {
        let mut rest = text;
        while let Some(c) = rest.chars().next() {
            let mut length = c.len_utf8();
            match c {
                '&' if self.place != Place::Cdata => length = self.reference(rest),
                '\r' if self.place == Place::Attribute && rest.starts_with("\r\n") => {}
                '\t' | '\n' | '\r' => self.out.push(if self.place == Place::Attribute { ' ' } else { c }),
                _ => self.literal(c, rest),
            }
            rest = &rest[length..];
        }
    }

    /// `rest` starts with `c`.
    fn literal(&mut self, c: char, rest: &str) {
        if self.place == Place::Content && c == '<' {
            self.note(DeviationKind::Markup, word(rest));
        } else if self.place == Place::Content && rest.starts_with("]]>") {
            self.note(DeviationKind::Ampersand, "]]>");
        }
        self.character(Some(c), &rest[..c.len_utf8()]);
    }

    fn character(&mut self, c: Option<char>, written: &str) {
        match c.filter(|&c| is_char(c)) {
            Some('&') => self.out.push_str("&amp;"),
            Some('<') => self.out.push_str("&lt;"),
            Some('>') => self.out.push_str("&gt;"),
            Some('"') if self.place == Place::Attribute => self.out.push_str("&quot;"),
            Some('\t') => self.out.push_str("&#9;"),
            Some('\n') => self.out.push_str("&#10;"),
            Some('\r') => self.out.push_str("&#13;"),
            Some(c) => self.out.push(c),
            None => {
                self.note(DeviationKind::Character, written);
                self.out.push(char::REPLACEMENT_CHARACTER);
            }
        }
    }

    /// Writes what the `&` at the start of `text` stands for, and gives the length that it took.
    fn reference(&mut self, text: &str) -> usize {
        let name = reference_name(text).unwrap_or_default();
        let written = &text[..if name.is_empty() { 1 } else { name.len() + 2 }];
        if let Some(code) = number(name) {
            return self.numbered(code, written, &text[written.len()..]);
        } else if let Some(c) = predefined(name) {
            self.character(Some(c), written);
        } else if let Some(c) = html_entity(name) {
            self.note(DeviationKind::Ampersand, written);
            self.out.push(c);
        } else {
            // An unknown entity stands for something, and nobody can say what.
            self.damage.is_severe |= is_name(name) || name.starts_with('#');
            self.note(DeviationKind::Ampersand, word(text));
            self.out.push_str("&amp;");
            return 1;
        }
        written.len()
    }

    /// Some serialisers write one reference for each half of a UTF-16 surrogate pair.
    fn numbered(&mut self, code: u32, written: &str, after: &str) -> usize {
        let next = reference_name(after).and_then(|name| Some((number(name)?, &after[..name.len() + 2])));
        match (code, next) {
            (0xD800..0xDC00, Some((low @ 0xDC00..0xE000, second))) => {
                self.note(DeviationKind::Character.losing(false), &[written, second].concat());
                self.out.push_str(&String::from_utf16_lossy(&[code as u16, low as u16]));
                written.len() + second.len()
            }
            _ => {
                self.character(char::from_u32(code), written);
                written.len()
            }
        }
    }

    fn note(&mut self, kind: impl Into<Finding>, text: &str) {
        self.damage.note(kind, Some(self.element), text);
    }
}

/// What stands between the `&` that `text` starts with and a `;`.
fn reference_name(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('&')?;
    let (name, after) = rest.split_at(rest.find(|c| c != '#' && !is_name_char(c))?);
    after.starts_with(';').then_some(name)
}

fn number(name: &str) -> Option<u32> {
    let digits = name.strip_prefix('#')?;
    digits.strip_prefix('x').map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16)).ok()
}

fn predefined(name: &str) -> Option<char> {
    [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\'')]
        .into_iter()
        .find(|(known, _)| *known == name)
        .map(|(_, c)| c)
}

/// The start of `text`, up to where a tag or a reference would end.
fn word(text: &str) -> &str {
    let rest = &text[1..];
    let end = rest.find(|c: char| c.is_whitespace() || matches!(c, '<' | '&' | '>' | ';')).unwrap_or(rest.len());
    &text[..1 + end + usize::from(rest[end..].starts_with(['>', ';']))]
}
