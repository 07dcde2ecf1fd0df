//! Collects deviations while a message is read.

use super::{Deviation, DeviationKind};
use crate::error::start_of;
use crate::xml::{Attribute, Node, NodeId};

/// The deviations so far. It allocates nothing for a clean message, and past its cap it only counts.
#[derive(Default)]
pub(crate) struct Record {
    deviations: Vec<Deviation>,
    omitted: usize,
    skipped: Vec<NodeId>,
    stray_texts: usize,
}

/// A state of a [`Record`] to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    deviations: usize,
    omitted: usize,
    skipped: usize,
    stray_texts: usize,
}

/// The deviations of a message that was read. They are no part of its value, so any two lists are equal.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Forgiven(pub Vec<Deviation>);

#[cfg(feature = "serde")]
impl Forgiven {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl PartialEq for Forgiven {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Record {
    pub const MOST: usize = 100;
    pub const LONGEST_TEXT: usize = 256;

    #[cold]
    fn add<'t>(&mut self, kind: DeviationKind, path: impl FnOnce() -> String, text: impl FnOnce() -> &'t str) {
        self.stray_texts += usize::from(kind == DeviationKind::StrayText);
        if self.deviations.len() < Self::MOST {
            self.deviations.push(Deviation {
                kind,
                path: path(),
                text: start_of(text(), Self::LONGEST_TEXT).to_owned(),
            });
        } else {
            self.omitted += 1;
        }
    }

    /// A deviation of the message as a whole.
    pub fn message(&mut self, kind: DeviationKind, text: &str) {
        self.add(kind, String::new, || text);
    }

    /// A deviation of a whole element.
    #[cold]
    pub fn element(&mut self, kind: DeviationKind, node: Node<'_>) {
        self.add(kind, || node.path(), || node.source(Self::LONGEST_TEXT));
    }

    /// A deviation of some text in an element.
    #[cold]
    pub fn text(&mut self, kind: DeviationKind, node: Node<'_>, text: &str) {
        self.add(kind, || node.path(), || text);
    }

    #[cold]
    pub fn attribute(&mut self, kind: DeviationKind, node: Node<'_>, attribute: Attribute<'_>) {
        self.attribute_named(kind, node, attribute.local(), attribute.value());
    }

    #[cold]
    pub fn attribute_named(&mut self, kind: DeviationKind, node: Node<'_>, local: &str, value: &str) {
        self.add(kind, || format!("{}/@{}", node.path(), start_of(local, Self::LONGEST_TEXT)), || value);
    }

    /// An element that nothing reads.
    #[cold]
    pub fn skip(&mut self, node: Node<'_>) {
        self.skipped.push(node.id());
        self.element(DeviationKind::UnknownElement, node);
    }

    /// Counts deviations that were found past the cap.
    pub fn omit(&mut self, count: usize) {
        self.omitted += count;
    }

    /// Every element that was skipped, past the cap too.
    pub fn skipped(&self) -> &[NodeId] {
        &self.skipped
    }

    pub fn mark(&self) -> Mark {
        let Self { omitted, stray_texts, .. } = *self;
        Mark { deviations: self.deviations.len(), omitted, skipped: self.skipped.len(), stray_texts }
    }

    /// Whether an element or some text was skipped after `mark`.
    pub fn has_skipped_since(&self, mark: Mark) -> bool {
        self.skipped.len() > mark.skipped || self.stray_texts > mark.stray_texts
    }

    /// Forgets what was recorded for a value that is then thrown away.
    pub fn go_back(&mut self, mark: Mark) {
        self.deviations.truncate(mark.deviations);
        self.skipped.truncate(mark.skipped);
        (self.omitted, self.stray_texts) = (mark.omitted, mark.stray_texts);
    }

    /// Takes the deviations out.
    pub fn finish(&mut self) -> Forgiven {
        let Self { mut deviations, omitted, .. } = std::mem::take(self);
        if omitted > 0 {
            deviations.push(Deviation { kind: DeviationKind::Omitted, path: String::new(), text: omitted.to_string() });
        }
        Forgiven(deviations)
    }
}
