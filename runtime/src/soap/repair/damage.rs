//! What was wrong with a reply before it could be parsed.

use crate::codec::{DeviationKind, Finding, Record};
use crate::error::start_of;
use crate::xml::{Document, Node, NodeId};

/// Deviations that wait for the document whose paths they need.
#[derive(Default)]
pub(crate) struct Damage {
    notes: Vec<Note>,
    omitted: usize,
    has_loss: bool,
    /// The elements that were closed for lack of an end tag.
    cut: Vec<NodeId>,
    /// The elements in which markup was taken as text or dropped.
    garbled: Vec<NodeId>,
    /// Whether a repair may have changed the meaning. A fault is worth that risk, and an output is not.
    pub is_severe: bool,
}

struct Note {
    finding: Finding,
    element: Option<NodeId>,
    text: String,
}

impl Damage {
    /// Notes a repair in an element, or in the message as a whole.
    pub fn note(&mut self, finding: impl Into<Finding>, element: Option<NodeId>, text: &str) {
        let finding = finding.into();
        let affected = match finding.kind {
            DeviationKind::CutOff => Some(&mut self.cut),
            DeviationKind::Markup => Some(&mut self.garbled),
            _ => None,
        };
        if let Some(affected) = affected {
            self.is_severe = true;
            affected.extend(element.filter(|element| affected.last() != Some(element)));
        }
        // The record must learn of one loss, even past the cap.
        let is_first_loss = finding.is_loss && !self.has_loss;
        self.has_loss |= finding.is_loss;
        if self.notes.len() < Record::MOST || is_first_loss {
            self.notes.push(Note { finding, element, text: start_of(text, Record::LONGEST_TEXT).to_owned() });
        } else {
            self.omitted += 1;
        }
    }

    /// Ends the noting, so that elements can be looked up.
    pub(super) fn sort(&mut self) {
        self.cut.sort();
        self.garbled.sort();
    }

    pub fn report(&self, document: &Document<'_>, record: &mut Record) {
        for Note { finding, element, text } in &self.notes {
            match *element {
                Some(element) => record.text(*finding, document.node(element), text),
                None => record.message(*finding, text),
            }
        }
        record.omit(self.omitted);
    }

    /// Whether `node`, or an element in it, has no end tag.
    pub fn is_cut(&self, node: Node<'_>) -> bool {
        any_within(&self.cut, node)
    }

    /// Whether there is broken markup in `node`.
    pub fn is_garbled(&self, node: Node<'_>) -> bool {
        any_within(&self.garbled, node)
    }
}

fn any_within(sorted: &[NodeId], node: Node<'_>) -> bool {
    sorted.get(sorted.partition_point(|&id| id < node.id())).is_some_and(|&id| node.contains(id))
}
