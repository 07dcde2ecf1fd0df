//! Writes one element of an outline as well-formed XML.

use std::collections::{HashMap, HashSet};

use super::pairing::{Fate, Outline};
use super::tags::{Attribute, Kind, Tag};
use super::text::{Place, TextWriter};
use super::{Damage, is_epilog};
use crate::codec::DeviationKind;
use crate::xml::{Limits, NodeId, UNDECLARED, XML, XMLNS, XSI, is_space, split_prefix};

pub(super) struct Rewriter<'a> {
    outline: &'a Outline<'a>,
    limits: Limits,
    damage: &'a mut Damage,
    out: String,
    /// How far the text is written.
    offset: usize,
    open: Vec<Open<'a>>,
    elements: usize,
    /// The elements, attributes and declarations so far, or a few more.
    nodes: usize,
    /// The namespaces of each prefix, the innermost last.
    namespaces: HashMap<&'a str, Vec<usize>>,
    /// A number for each namespace, so that comparing two takes the same time at any length.
    namespace_numbers: HashMap<String, usize>,
    undeclared: HashSet<&'a str>,
}

struct Open<'a> {
    id: NodeId,
    tag: Tag,
    fate: Fate,
    declared: Vec<&'a str>,
}

impl<'a> Rewriter<'a> {
    pub fn new(outline: &'a Outline<'a>, limits: Limits, out: String, damage: &'a mut Damage) -> Self {
        let (namespaces, namespace_numbers, undeclared) = Default::default();
        Self {
            outline,
            limits,
            damage,
            out,
            offset: 0,
            open: Vec::new(),
            elements: 0,
            nodes: 0,
            namespaces,
            namespace_numbers,
            undeclared,
        }
    }

    /// Writes the element that the tag `root` starts.
    pub fn write(mut self, root: usize) -> String {
        let Outline { text, tags, .. } = self.outline;
        let after_name = self.out.len() + 1 + tags[root].name(text).len();
        self.offset = self.outline.offset_of(root);
        self.start(root);
        for index in root + 1..=tags.len() {
            self.close_ended(index);
            match tags.get(index) {
                Some(&tag) if !self.open.is_empty() => self.markup(index, tag),
                _ => break,
            }
        }
        let (mut undeclared, mut declarations) = (Vec::new(), String::new());
        for &prefix in &self.undeclared {
            undeclared.push(prefix);
        }
        undeclared.sort();
        for prefix in &undeclared {
            declarations += &format!(" xmlns:{prefix}=\"{}\"", namespace_for(prefix));
        }
        self.out.insert_str(after_name, &declarations);
        self.damage.sort();
        self.out
    }

    fn markup(&mut self, index: usize, tag: Tag) {
        let written = &self.outline.text[tag.range()];
        match (tag.kind, self.outline.fates[index]) {
            (Kind::Cdata, _) => {
                self.pass(tag);
                self.text(&written["<![CDATA[".len()..written.len() - "]]>".len()], Place::Cdata);
            }
            // An XML declaration here is part of a quoted document.
            (Kind::Instruction, _) if written.get(2..5).is_some_and(|target| target.eq_ignore_ascii_case("xml")) => {}
            (Kind::Comment | Kind::Instruction, _) => {
                self.pass(tag);
                self.out.extend(written.matches('\n'));
                if !is_epilog(written) {
                    self.note(DeviationKind::Junk, written);
                }
            }
            (_, Fate::Closed(_) | Fate::Cut(_)) if self.has_room_for(tag) => self.start(index),
            _ => {}
        }
    }

    fn has_room_for(&self, tag: Tag) -> bool {
        // Any name may need a declaration.
        let most_nodes = 2 * (1 + tag.attributes(self.outline.text).count());
        self.open.len() < self.limits.depth && self.nodes + most_nodes <= self.limits.nodes
    }

    /// Writes the text before `tag`, and goes on after it.
    fn pass(&mut self, tag: Tag) {
        self.text(&self.outline.text[self.offset..tag.range().start], Place::Content);
        self.offset = tag.range().end;
    }

    fn text(&mut self, text: &str, place: Place) {
        if let Some(&Open { id: element, .. }) = self.open.last() {
            TextWriter { out: &mut self.out, damage: self.damage, element, place }.write(text);
        }
    }

    fn note(&mut self, kind: DeviationKind, text: &str) {
        self.damage.note(kind, self.open.last().map(|open| open.id), text);
    }

    /// Closes the elements that end with the tag of this index, or before it.
    fn close_ended(&mut self, index: usize) {
        let outline = self.outline;
        while let Some(&Open { tag, fate, .. }) = self.open.last() {
            match fate {
                Fate::Cut(next) if next as usize == index => {
                    let rest = &outline.text[self.offset..outline.offset_of(index)];
                    let (content, end_tag) = split_broken_end_tag(rest, tag.name(outline.text));
                    self.text(content, Place::Content);
                    self.note(DeviationKind::CutOff, end_tag);
                    self.offset += rest.len();
                }
                Fate::Closed(end) if end as usize == index => self.pass(outline.tags[index]),
                _ => return,
            }
            self.close();
        }
    }

    fn close(&mut self) {
        let Some(Open { tag, declared, .. }) = self.open.pop() else { return };
        self.out.extend(["</", tag.name(self.outline.text), ">"]);
        for prefix in declared {
            self.namespaces.get_mut(prefix).map(Vec::pop);
        }
    }

    fn start(&mut self, index: usize) {
        let (text, tag) = (self.outline.text, self.outline.tags[index]);
        self.pass(tag);
        self.open.push(Open {
            id: NodeId::nth(self.elements),
            tag,
            fate: self.outline.fates[index],
            declared: Vec::new(),
        });
        (self.elements, self.nodes) = (self.elements + 1, self.nodes + 1);
        self.out.extend(["<", tag.name(text)]);
        let mut prefixes = HashSet::new();
        for attribute in tag.attributes(text) {
            if let Some(prefix) = declared_prefix(attribute.name) {
                self.declaration(&attribute, prefix, prefixes.insert(prefix));
            }
        }
        self.namespace_of(split_prefix(tag.name(text)).0);
        let mut names = HashSet::new();
        for attribute in tag.attributes(text) {
            if declared_prefix(attribute.name).is_some() {
                continue;
            }
            let (prefix, local) = split_prefix(attribute.name);
            let is_new = names.insert((self.namespace_of(prefix), local));
            if is_new {
                self.attribute(&attribute);
            } else {
                self.note(DeviationKind::Markup, attribute.name);
            }
        }
        for _ in text[tag.range()].matches('\n') {
            self.out.push('\n');
        }
        self.out.push('>');
        if tag.kind == Kind::Empty {
            self.close();
        }
    }

    /// Writes an attribute, and gives the offset of its value in the output.
    fn attribute(&mut self, attribute: &Attribute<'_>) -> usize {
        if !attribute.is_spaced {
            self.note(DeviationKind::Markup, attribute.name);
        }
        self.nodes += 1;
        self.out.extend([" ", attribute.name, "=\""]);
        let value = self.out.len();
        self.text(attribute.value, Place::Attribute);
        self.out.push('"');
        value
    }

    fn declaration(&mut self, attribute: &Attribute<'_>, prefix: &'a str, is_first: bool) {
        let (before, value) = (self.out.len(), self.attribute(attribute));
        let namespace = self.out[value..self.out.len() - 1].to_owned();
        let is_allowed = match (prefix, namespace.as_str()) {
            ("xml", XML) => true,
            ("xml" | "xmlns", _) | (_, XML | XMLNS) => false,
            _ => prefix.is_empty() || !namespace.is_empty(),
        };
        if is_allowed && is_first {
            let number = self.number_of(namespace);
            self.namespaces.entry(prefix).or_default().push(number);
            if let Some(open) = self.open.last_mut() {
                open.declared.push(prefix);
            }
        } else {
            self.out.truncate(before);
            self.note(DeviationKind::Markup, attribute.name);
        }
    }

    fn number_of(&mut self, namespace: String) -> usize {
        let next = self.namespace_numbers.len();
        *self.namespace_numbers.entry(namespace).or_insert(next)
    }

    /// The namespace of a prefix in use, which is declared on the root if need be. `None` for no prefix.
    fn namespace_of(&mut self, prefix: &'a str) -> Option<usize> {
        if prefix.is_empty() {
            return None;
        } else if let Some(&number) = self.namespaces.get(prefix).and_then(|bound| bound.last()) {
            return Some(number);
        } else if prefix == "xml" {
            return Some(self.number_of(XML.into()));
        }
        // What a header block means is not the output, and `xsi` has one meaning everywhere.
        let is_in_header = self.open.len() > 2 && self.open[1].tag.local(self.outline.text) == "Header";
        self.damage.is_severe |= prefix != "xsi" && !is_in_header;
        let is_new = self.undeclared.insert(prefix);
        if is_new {
            self.nodes += 1;
            self.note(DeviationKind::UndeclaredPrefix, prefix);
        }
        Some(self.number_of(namespace_for(prefix)))
    }
}

fn namespace_for(undeclared_prefix: &str) -> String {
    if undeclared_prefix == "xsi" { XSI.into() } else { [UNDECLARED, undeclared_prefix].concat() }
}

/// The prefix that an attribute of this name declares, which is empty for the default namespace.
fn declared_prefix(attribute: &str) -> Option<&str> {
    if attribute == "xmlns" { Some("") } else { attribute.strip_prefix("xmlns:") }
}

/// Splits off what is left of the end tag of `name`.
fn split_broken_end_tag<'t>(text: &'t str, name: &str) -> (&'t str, &'t str) {
    let trimmed = text.trim_end_matches(is_space);
    let start = trimmed.rfind("</").or(trimmed.strip_suffix('<').map(str::len));
    // One character may have been put in, or put in the place of another.
    let is_end_tag = |&start: &usize| trimmed[start..].chars().count() <= name.chars().count() + "</>".len() + 1;
    text.split_at(start.filter(is_end_tag).unwrap_or(text.len()))
}
