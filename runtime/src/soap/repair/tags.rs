//! Finds the tags, comments and CDATA sections in text. All else is character data, whatever it holds.

use std::ops::Range;

use crate::xml::{is_name_char, is_ncname, is_space, split_prefix};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Start,
    Empty,
    End,
    Cdata,
    Comment,
    Instruction,
}

/// A piece of markup, by its offsets.
#[derive(Clone, Copy)]
pub(super) struct Tag {
    pub kind: Kind,
    start: u32,
    end: u32,
    /// The lengths of its name and of the local part. Both are 0 for markup without a name.
    name: u16,
    local: u16,
}

pub(super) struct Attribute<'a> {
    pub name: &'a str,
    pub value: &'a str,
    /// Whether white space comes before it, as XML requires.
    pub is_spaced: bool,
}

impl Tag {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The name in a start or end tag, with its prefix. Empty for other markup.
    pub fn name(self, text: &str) -> &str {
        &text[self.range()][1 + usize::from(self.kind == Kind::End)..][..self.name.into()]
    }

    pub fn local(self, text: &str) -> &str {
        &self.name(text)[usize::from(self.name - self.local)..]
    }

    pub fn attributes(self, text: &str) -> impl Iterator<Item = Attribute<'_>> {
        let mut rest = &text[self.range()][1 + self.name(text).len()..];
        std::iter::from_fn(move || take_attribute(&mut rest))
    }
}

/// Markup that runs from one fixed string to another.
#[derive(Clone, Copy)]
struct Section {
    kind: Kind,
    opener: &'static str,
    closer: &'static str,
    /// Set when the rest of the text has no closer, so that it is searched only once.
    is_exhausted: bool,
}

/// The first `most` pieces of markup. `text` is shorter than 4 GiB.
pub(super) fn find(text: &str, most: usize) -> Vec<Tag> {
    let mut sections =
        [(Kind::Cdata, "<![CDATA[", "]]>"), (Kind::Comment, "<!--", "-->"), (Kind::Instruction, "<?", "?>")]
            .map(|(kind, opener, closer)| Section { kind, opener, closer, is_exhausted: false });
    let (mut tags, mut offset) = (Vec::new(), 0);
    while let Some(found) = text[offset..].find('<').filter(|_| tags.len() < most) {
        let (start, rest) = (offset + found, &text[offset + found..]);
        let markup = match sections.iter_mut().find(|section| rest.starts_with(section.opener)) {
            Some(section) => section.at_start_of(rest),
            // A tag cannot hold a `<`, which keeps every search short.
            None => tag(&rest[..rest[1..].find('<').map_or(rest.len(), |next| next + 1)]),
        };
        offset = start + markup.map_or(1, |tag| tag.end as usize);
        if let Some(tag) = markup {
            tags.push(Tag { start: start as u32, end: offset as u32, ..tag });
        }
    }
    tags
}

impl Section {
    fn at_start_of(&mut self, text: &str) -> Option<Tag> {
        let found = if self.is_exhausted { None } else { text[self.opener.len()..].find(self.closer) };
        self.is_exhausted = found.is_none();
        let length = self.opener.len() + found? + self.closer.len();
        Some(Tag { kind: self.kind, start: 0, end: length as u32, name: 0, local: 0 })
    }
}

/// The tag that `text` starts with.
fn tag(text: &str) -> Option<Tag> {
    let is_end = text.starts_with("</");
    let (name, mut rest) = qualified_name(&text[1 + usize::from(is_end)..])?;
    while !is_end && take_attribute(&mut rest).is_some() {}
    let (rest, (prefix, local)) = (rest.trim_start_matches(is_space), split_prefix(name));
    let (kind, after) = match rest.strip_prefix("/>") {
        _ if prefix == "xmlns" => return None,
        Some(after) if !is_end => (Kind::Empty, after),
        _ => (if is_end { Kind::End } else { Kind::Start }, rest.strip_prefix('>')?),
    };
    let (name, local) = (name.len().try_into().ok()?, local.len().try_into().ok()?);
    Some(Tag { kind, start: 0, end: (text.len() - after.len()) as u32, name, local })
}

/// The name that `text` starts with, and what follows.
fn qualified_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(text.find(|c| c != ':' && !is_name_char(c)).unwrap_or(text.len()));
    name.splitn(2, ':').all(is_ncname).then_some((name, rest))
}

fn take_attribute<'a>(text: &mut &'a str) -> Option<Attribute<'a>> {
    let is_spaced = text.starts_with(is_space);
    let (name, rest) = qualified_name(text.trim_start_matches(is_space))?;
    let quoted = rest.trim_start_matches(is_space).strip_prefix('=')?.trim_start_matches(is_space);
    let quote = quoted.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let value;
    (value, *text) = quoted[1..].split_once(quote)?;
    Some(Attribute { name, value, is_spaced })
}
