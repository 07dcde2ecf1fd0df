//! Decides which tags are elements, and where each of those ends.

use std::collections::HashMap;
use std::ops::Range;

use super::tags::{Kind, Tag};
use crate::xml::trim;

/// Each costs a pass over the text around it.
const MOST_ROOTS: usize = 8;

/// What becomes of a tag.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    /// It has no partner, like `<init>` in a stack trace, and is character data.
    Text,
    /// It starts an element that ends with the tag of this index.
    Closed(u32),
    /// It starts an element that has no end tag, and that stops before the tag of this index.
    Cut(u32),
    /// It ends an element.
    End,
}

/// A text with the fate of each of its tags.
pub(super) struct Outline<'a> {
    pub text: &'a str,
    pub tags: Vec<Tag>,
    pub fates: Vec<Fate>,
    /// The start tags of the envelopes and of the faults outside them.
    pub roots: Vec<usize>,
}

/// An open element that holds a fault's sentence or code. No tag in it closes anything around it.
#[derive(Clone, Copy)]
struct Prose {
    depth: usize,
    end_tag: usize,
}

struct Pairing<'a> {
    outline: Outline<'a>,
    open: Vec<usize>,
    /// The depths of the open elements.
    depths_by_name: HashMap<&'a str, Vec<usize>>,
    /// The end tag for each start tag that has the name of prose.
    prose_ends: HashMap<usize, usize>,
    prose: Option<Prose>,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str, tags: Vec<Tag>) -> Self {
        let (count, prose_ends) = (tags.len(), prose_ends(text, &tags));
        let outline = Self { text, tags, fates: vec![Fate::Text; count], roots: Vec::new() };
        let mut pairing =
            Pairing { outline, open: Vec::new(), depths_by_name: HashMap::new(), prose_ends, prose: None };
        let mut index = 0;
        while index < count {
            index = pairing.take(index);
        }
        for start in pairing.open {
            pairing.outline.fates[start] = Fate::Cut(count as u32);
        }
        pairing.outline
    }

    /// The offset of a tag, or of the end of the text.
    pub fn offset_of(&self, index: usize) -> usize {
        self.tags.get(index).map_or(self.text.len(), |tag| tag.range().start)
    }

    /// The bytes of the element that this tag starts.
    pub fn range_of(&self, start: usize) -> Range<usize> {
        let end = match self.fates[start] {
            Fate::Closed(end) => self.tags[end as usize].range().end,
            Fate::Cut(next) => self.offset_of(next as usize),
            Fate::Text | Fate::End => self.tags[start].range().end,
        };
        self.offset_of(start)..end
    }

    fn name(&self, index: usize) -> &'a str {
        self.tags[index].name(self.text)
    }

    fn local(&self, index: usize) -> &'a str {
        self.tags[index].local(self.text)
    }
}

impl Pairing<'_> {
    /// Gives the index of the next tag to take.
    fn take(&mut self, index: usize) -> usize {
        let kind = self.outline.tags[index].kind;
        match kind {
            Kind::Start | Kind::Empty if self.open.is_empty() && !self.takes_root(index) => {}
            Kind::Empty => self.outline.fates[index] = Fate::Closed(index as u32),
            Kind::Start => return self.start(index),
            Kind::End => self.end(index),
            Kind::Cdata | Kind::Comment | Kind::Instruction => {}
        }
        index + 1
    }

    fn takes_root(&mut self, index: usize) -> bool {
        let is_root =
            is_one_of(self.outline.local(index), &["Envelope", "Fault"]) && self.outline.roots.len() < MOST_ROOTS;
        self.outline.roots.extend(is_root.then_some(index));
        is_root
    }

    fn start(&mut self, index: usize) -> usize {
        let parent = self.open.last().map_or("", |&parent| self.outline.local(parent));
        if self.prose.is_none() && is_prose(self.outline.local(index)) && is_one_of(parent, &["Fault", "Reason"]) {
            let Some(&end_tag) = self.prose_ends.get(&index) else { return self.unended_prose(index) };
            self.prose = Some(Prose { depth: self.open.len(), end_tag });
        }
        self.depths_by_name.entry(self.outline.name(index)).or_default().push(self.open.len());
        self.open.push(index);
        index + 1
    }

    /// Prose that lost its end tag runs up to the next part of the fault, or to the end of an element around it.
    fn unended_prose(&mut self, start: usize) -> usize {
        let outline = &self.outline;
        let stops = |&index: &usize| match outline.tags[index].kind {
            Kind::End => self.depth_of(outline.name(index)).is_some(),
            _ => is_prose(outline.local(index)) || is_one_of(outline.local(index), &["detail"]),
        };
        let next = (start + 1..outline.tags.len()).find(stops).unwrap_or(outline.tags.len());
        self.outline.fates[start] = Fate::Cut(next as u32);
        next
    }

    fn depth_of(&self, name: &str) -> Option<usize> {
        self.depths_by_name.get(name)?.last().copied()
    }

    fn end(&mut self, index: usize) {
        let depth = match self.prose {
            Some(prose) if prose.end_tag == index => Some(prose.depth),
            Some(prose) => self.depth_of(self.outline.name(index)).filter(|&depth| depth > prose.depth),
            None => self.depth_of(self.outline.name(index)),
        };
        let Some(depth) = depth else { return };
        while let Some(start) = self.open.pop() {
            self.depths_by_name.get_mut(self.outline.name(start)).map(Vec::pop);
            if self.open.len() == depth {
                (self.outline.fates[start], self.outline.fates[index]) = (Fate::Closed(index as u32), Fate::End);
                break;
            } else if self.prose.is_none() && self.is_element_without_end(start) {
                self.outline.fates[start] = Fate::Cut(index as u32);
            }
        }
        self.prose.take_if(|prose| prose.end_tag == index);
    }

    /// Whether a start tag with no end tag is one of SOAP's own, or an entry of a detail that no text runs into.
    fn is_element_without_end(&self, start: usize) -> bool {
        const OF_SOAP: [&str; 9] =
            ["Envelope", "Header", "Body", "Fault", "Code", "Subcode", "Reason", "Detail", "detail"];
        let outline = &self.outline;
        let is_in_detail = self.open.last().is_some_and(|&parent| is_one_of(outline.local(parent), &["detail"]));
        let follows_a_tag =
            || trim(&outline.text[outline.tags[start - 1].range().end..outline.offset_of(start)]).is_empty();
        OF_SOAP.contains(&outline.local(start)) || (is_in_detail && follows_a_tag())
    }
}

fn is_one_of(local: &str, names: &[&str]) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(local))
}

fn is_prose(local: &str) -> bool {
    is_one_of(local, &["faultcode", "faultstring", "faultactor", "Text", "Node", "Role"])
}

/// Pairs the tags that have the name of prose, whatever stands between them.
fn prose_ends(text: &str, tags: &[Tag]) -> HashMap<usize, usize> {
    let (mut ends, mut starts_by_name) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
    for (index, tag) in tags.iter().enumerate() {
        if !is_prose(tag.local(text)) {
            continue;
        }
        let starts = starts_by_name.entry(tag.name(text)).or_default();
        match tag.kind {
            Kind::Start => starts.push(index),
            Kind::End => {
                if let Some(start) = starts.pop() {
                    ends.insert(start, index);
                }
            }
            _ => {}
        }
    }
    ends
}
