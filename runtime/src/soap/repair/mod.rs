//! The second read of a reply that is not well-formed. It takes linear time, and gives XML that parses.
//!
//! `tags` finds what looks like markup, `pairing` decides which tags are elements, and `rewriter` writes those out.

mod damage;
mod entities;
mod pairing;
mod rewriter;
mod tags;
mod text;

pub(crate) use damage::Damage;

use crate::codec::DeviationKind;
use crate::error::{Result, start_of};
use crate::xml::{Doctype, Document, Limits, trim};
use pairing::Outline;
use rewriter::Rewriter;

/// An envelope or a bare fault from a reply, made well-formed.
pub(crate) struct Repaired {
    xml: String,
    limits: Limits,
    pub damage: Damage,
}

impl Repaired {
    /// The document, and whether a success may be read from it.
    pub fn parse(&self) -> Result<(Document<'_>, bool)> {
        // Escapes make it longer than the reply, whose size is what the limit is for.
        let parse =
            |limits: Limits| Document::parse(self.xml.as_str().into(), limits.max_size(usize::MAX), Doctype::Refuse);
        match parse(self.limits) {
            Ok(document) => Ok((document, !self.damage.is_severe)),
            // A name that is too long must not hide a fault.
            Err(_) => parse(self.limits.max_name_length(usize::MAX)).map(|document| (document, false)),
        }
    }
}

/// Each envelope or bare fault in `text`, up to a few.
pub(crate) fn repair(text: &str, limits: Limits) -> impl Iterator<Item = Repaired> {
    let (whole, text) = (text, start_of(text, limits.size));
    let outline = Outline::of(text, tags::find(text, limits.nodes.saturating_mul(2)));
    // Of several envelopes, any might be the reply.
    let is_doubtful = outline.roots.len() > 1 || text.len() < whole.len();
    (0..outline.roots.len()).map(move |number| {
        let root = outline.roots[number];
        let (range, mut damage) = (outline.range_of(root), Damage::default());
        let (before, after) = (&text[..range.start], &text[range.end..]);
        if !is_prolog(before) {
            note_junk(before, &mut damage);
        }
        if is_doubtful || sets_another_context(before) {
            damage.is_severe = true;
        }
        // Errors keep the line numbers of the reply.
        let lines = "\n".repeat(before.matches('\n').count());
        let xml = Rewriter::new(&outline, limits, lines, &mut damage).write(root);
        if !is_epilog(after) {
            note_junk(after, &mut damage);
        }
        Repaired { xml, limits, damage }
    })
}

fn note_junk(text: &str, damage: &mut Damage) {
    let is_padding = text.chars().all(|c| c.is_whitespace() || matches!(c, '\0' | '\u{FEFF}'));
    damage.note(DeviationKind::Junk.losing(!is_padding), None, trim(text));
}

fn is_prolog(text: &str) -> bool {
    is_document(format!("{text}<a/>"))
}

fn is_epilog(text: &str) -> bool {
    is_document(format!("<a/>{text}"))
}

fn is_document(xml: String) -> bool {
    Document::parse(xml.into(), Limits::new().max_nodes(1), Doctype::Refuse).is_ok()
}

/// Whether what follows `before` is only quoted in a web page, or depends on a DTD.
fn sets_another_context(before: &str) -> bool {
    let before = before.to_ascii_lowercase();
    let has_dtd = before.split("<!doctype").skip(1).any(|rest| !rest.trim_start().starts_with("html"));
    has_dtd || before.rfind("<html") > before.rfind("</html")
}
