//! The one place that judges a finished success, by what was read and what was dropped.

use super::Decoder;
use crate::codec::failure::speaks_of_failure;
use crate::codec::record::{Mark, Skipped};
use crate::codec::{Deviation, Forgiven};
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::value::table::{Kind, Layout, Slot};
use crate::xml::{Document, Node, NodeId, trim};

/// The output of an operation, while it is read.
pub(super) struct Output {
    parts: Vec<Slot>,
    start: Mark,
}

impl Output {
    /// Whether the output, or the struct `within` it, has a field of this name in any case.
    fn has_field(&self, name: &str, within: Option<&Layout>) -> bool {
        let structs = self.parts.iter().filter(|part| matches!(part.ty.kind, Kind::Struct));
        self.parts.iter().any(|part| part.local.eq_ignore_ascii_case(name))
            || structs.map(|part| part.ty.layout()).chain(within).any(|layout| layout.has_name_in_any_case(name))
    }

    /// Why an empty output cannot stand for a reply that has this in it.
    fn objection(&self, skipped: Skipped, document: &Document<'_>) -> Option<Error> {
        let top = document.node(skipped.element);
        let judge = |node: Node<'_>, name: &str, is_reporting: bool| {
            let reason = if is_reporting && speaks_of_failure(name, &[]) {
                "speaks of failure"
            } else if self.has_field(name, skipped.within) {
                "is a field of the output in the wrong place or case"
            } else {
                return None;
            };
            let message = format!("nothing of the output was read, and the skipped {} {reason}", Excerpt(name));
            Some(node.locate(Error::new(ErrorKind::Unexpected, message)))
        };
        if let Some(start) = skipped.attribute {
            let attribute = top.attributes().find(|attribute| attribute.range().start == start)?;
            return judge(top, attribute.local(), !says_none(attribute.value()));
        }
        top.descendants().find_map(|node| {
            // Deep inside an added field, `<errors>0</errors>` reports no failure.
            let is_reporting = node.id() == top.id() || node.has_children() || !says_none(node.text());
            judge(node, node.local(), is_reporting)
        })
    }
}

fn says_none(text: &str) -> bool {
    matches!(trim(text), "" | "0" | "false")
}

impl Decoder<'_> {
    /// Says that what is read from now on is an output with these parts.
    pub fn begin_output(&mut self, parts: Vec<Slot>) {
        self.has_read_data = false;
        self.output = Some(Output { parts, start: self.record.mark() });
    }

    /// The deviations of a success that is read to its end, or the reason that its value must not be trusted.
    pub fn conclude(&mut self, document: &Document<'_>) -> Result<Forgiven> {
        if let Some(refusal) = self.references.refusal() {
            return Err(refusal.clone());
        }
        self.skip_unreached(document);
        if let Some(output) = self.output.as_ref().filter(|_| !self.has_read_data) {
            let skipped = self.record.skipped_since(output.start);
            if let Some(objection) = skipped.iter().find_map(|&skipped| output.objection(skipped, document)) {
                return Err(objection);
            }
        }
        match self.record.first_loss() {
            Some((loss, element)) if self.lossless => Err(refusal_of(loss, *element, document)),
            _ => Ok(self.take_deviations()),
        }
    }
}

fn refusal_of(loss: &Deviation, element: Option<NodeId>, document: &Document<'_>) -> Error {
    let message = format!("lossless reading refuses a loss: lenient reading {}", loss.kind().describe());
    let error = Error::new(ErrorKind::Unexpected, message).below(loss.path().to_owned());
    match element {
        Some(element) => error.at(document.position(document.node(element).range().start)),
        None => error,
    }
}
