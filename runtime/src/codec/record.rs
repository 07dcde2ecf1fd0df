//! Collects deviations while a message is read.

use super::{Deviation, DeviationKind, Finding};
use crate::error::start_of;
use crate::value::table::Layout;
use crate::xml::{Attribute, Node, NodeId};

/// The deviations so far. It allocates nothing for a clean message, and past its cap it only counts.
#[derive(Default)]
pub(crate) struct Record {
    deviations: Vec<Deviation>,
    omitted: usize,
    skipped: Vec<Skipped>,
    losses: usize,
    /// Kept past the cap too, with the element that it is in.
    first_loss: Option<(Deviation, Option<NodeId>)>,
}

/// An element or attribute that nothing reads.
#[derive(Clone, Copy)]
pub(crate) struct Skipped {
    pub element: NodeId,
    /// Where the attribute starts in the source, if only an attribute of the element is skipped.
    pub attribute: Option<usize>,
    /// The fields of the struct that has no place for it.
    pub within: Option<&'static Layout>,
}

/// A state of a [`Record`] to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    deviations: usize,
    omitted: usize,
    skipped: usize,
    losses: usize,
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
    fn add(&mut self, finding: Finding, node: Option<Node<'_>>, describe: &dyn Fn() -> (String, String)) {
        let deviation = || {
            let (path, text) = describe();
            Deviation::new(finding, path, text)
        };
        self.losses += usize::from(finding.is_loss);
        if finding.is_loss && self.first_loss.is_none() {
            self.first_loss = Some((deviation(), node.map(Node::id)));
        }
        if self.deviations.len() < Self::MOST {
            self.deviations.push(deviation());
        } else {
            self.omitted += 1;
        }
    }

    /// A deviation of the message as a whole.
    pub fn message(&mut self, finding: impl Into<Finding>, text: &str) {
        self.add(finding.into(), None, &|| (String::new(), shortened(text)));
    }

    /// A deviation of a whole element.
    #[cold]
    pub fn element(&mut self, finding: impl Into<Finding>, node: Node<'_>) {
        self.add(finding.into(), Some(node), &|| (node.path(), node.source(Self::LONGEST_TEXT).to_owned()));
    }

    /// A deviation of some text in an element.
    #[cold]
    pub fn text(&mut self, finding: impl Into<Finding>, node: Node<'_>, text: &str) {
        self.add(finding.into(), Some(node), &|| (node.path(), shortened(text)));
    }

    #[cold]
    pub fn attribute(&mut self, finding: impl Into<Finding>, node: Node<'_>, attribute: Attribute<'_>) {
        self.attribute_named(finding, node, attribute.local(), attribute.value());
    }

    #[cold]
    pub fn attribute_named(&mut self, finding: impl Into<Finding>, node: Node<'_>, local: &str, value: &str) {
        self.add(finding.into(), Some(node), &|| (format!("{}/@{}", node.path(), shortened(local)), shortened(value)));
    }

    /// An element that nothing reads.
    #[cold]
    pub fn skip(&mut self, node: Node<'_>) {
        self.skip_within(node, None);
    }

    #[cold]
    pub fn skip_within(&mut self, node: Node<'_>, within: Option<&'static Layout>) {
        self.skipped.push(Skipped { element: node.id(), attribute: None, within });
        self.element(DeviationKind::UnknownElement, node);
    }

    #[cold]
    pub fn skip_attribute(&mut self, node: Node<'_>, attribute: Attribute<'_>) {
        self.skipped.push(Skipped { element: node.id(), attribute: Some(attribute.range().start), within: None });
        self.attribute(DeviationKind::UnknownAttribute, node, attribute);
    }

    /// Counts deviations that were found past the cap.
    pub fn omit(&mut self, count: usize) {
        self.omitted += count;
    }

    /// Every element that was skipped, past the cap too.
    pub fn skipped_elements(&self) -> impl Iterator<Item = NodeId> {
        self.skipped.iter().filter(|skipped| skipped.attribute.is_none()).map(|skipped| skipped.element)
    }

    pub fn skipped_since(&self, mark: Mark) -> &[Skipped] {
        self.skipped.get(mark.skipped..).unwrap_or_default()
    }

    pub fn first_loss(&self) -> Option<&(Deviation, Option<NodeId>)> {
        self.first_loss.as_ref()
    }

    pub fn mark(&self) -> Mark {
        let Self { omitted, losses, .. } = *self;
        Mark { deviations: self.deviations.len(), omitted, skipped: self.skipped.len(), losses }
    }

    pub fn has_lost_since(&self, mark: Mark) -> bool {
        self.losses > mark.losses
    }

    pub fn hide_since(&mut self, mark: Mark) {
        self.deviations.iter_mut().skip(mark.deviations).for_each(Deviation::hide);
    }

    /// Forgets what was recorded for a value that is then thrown away.
    pub fn go_back(&mut self, mark: Mark) {
        self.deviations.truncate(mark.deviations);
        self.skipped.truncate(mark.skipped);
        (self.omitted, self.losses) = (mark.omitted, mark.losses);
        if mark.losses == 0 {
            self.first_loss = None;
        }
    }

    /// Takes the deviations out.
    pub fn finish(&mut self) -> Forgiven {
        let Self { mut deviations, omitted, losses, .. } = std::mem::take(self);
        if omitted > 0 {
            let omits_a_loss = losses > deviations.iter().filter(|deviation| deviation.is_loss()).count();
            let finding = DeviationKind::Omitted.losing(omits_a_loss);
            deviations.push(Deviation::new(finding, String::new(), omitted.to_string()));
        }
        Forgiven(deviations)
    }
}

fn shortened(text: &str) -> String {
    start_of(text, Record::LONGEST_TEXT).to_owned()
}
