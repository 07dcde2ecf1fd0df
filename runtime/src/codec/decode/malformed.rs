//! Elements that stay raw when they are malformed: fault details, header blocks, and what wildcards hold.

use std::collections::HashMap;

use super::Decoder;
use crate::codec::DeviationKind;
use crate::codec::record::Mark;
use crate::error::{Error, Result};
use crate::value::Element;
use crate::value::reflect::{Blank, Value, cast_mut};
use crate::value::scalar::mismatch;
use crate::value::table::{Fit, Processing, Slot};
use crate::xml::{Node, NodeId};

/// Why elements could not be read, in the order in which that was found.
#[derive(Default)]
pub(super) struct Failures {
    errors: Vec<Error>,
    by_node: HashMap<NodeId, usize>,
}

impl Failures {
    fn of(&self, node: NodeId) -> Option<&Error> {
        self.errors.get(*self.by_node.get(&node)?)
    }

    fn insert(&mut self, node: NodeId, error: Error) {
        self.by_node.insert(node, self.errors.len());
        self.errors.push(error);
    }
}

impl Decoder<'_> {
    /// An element that is looked up by name, or else by `xsi:type`. If it is malformed it is raw, with its error.
    pub fn global_or_raw(&mut self, node: Node<'_>) -> Element {
        let mut element = Element::blank();
        self.attempt(node, &mut element);
        element
    }

    /// `node` as raw XML, with the reason that it is not read.
    pub fn keep_raw(&mut self, node: Node<'_>, error: Error) -> Element {
        self.record.element(DeviationKind::KeptRaw, node);
        self.raw(node, Some(error))
    }

    /// One occurrence of a wildcard. Strict reading refuses a malformed element.
    #[inline(never)]
    pub(super) fn any(&mut self, node: Node<'_>, slot: &Slot, target: &mut dyn Value) -> Result<()> {
        let element: &mut Element = cast_mut(target).ok_or_else(mismatch)?;
        if slot.field.processing == Processing::Skip {
            self.make_raw(node, element);
        } else if self.strict {
            self.fill_global(node, element)?;
            self.check_wildcard_element(node, slot, element)?;
        } else {
            self.attempt(node, element);
        }
        element.misplaced = slot.fit(node.namespace(), node.local()) == Fit::No;
        if element.misplaced {
            self.record.element(DeviationKind::WrongName, node);
        }
        Ok(())
    }

    fn fill_global(&mut self, node: Node<'_>, element: &mut Element) -> Result<()> {
        self.fill_element(node, self.schema.find_element(node.namespace(), node.local()), element)
    }

    fn attempt(&mut self, node: Node<'_>, element: &mut Element) {
        if self.take_known_failure(node, element) {
            return;
        }
        let mark = self.record.mark();
        self.attempts += 1;
        let outcome = self.fill_global(node, element);
        self.attempts -= 1;
        if outcome.is_err() || (self.attempts == 0 && !self.failures.errors.is_empty()) {
            self.recover(node, outcome, mark, element);
        }
    }

    #[inline(never)]
    fn take_known_failure(&mut self, node: Node<'_>, element: &mut Element) -> bool {
        let Some(error) = self.failures.of(node.id()).cloned() else { return false };
        *element = self.keep_raw(node, error);
        true
    }

    /// Copying a malformed element at once would cost depth times size, since each one around it may fail and be copied
    /// too. So inner failures are only noted, and an outermost element that is sound is read a second time to copy them.
    #[cold]
    fn recover(&mut self, node: Node<'_>, outcome: Result<()>, mark: Mark, element: &mut Element) {
        self.record.go_back(mark);
        let outcome = outcome.and_then(|()| {
            let known = self.failures.errors.len();
            self.attempts += 1;
            let second = self.fill_global(node, element);
            self.attempts -= 1;
            // References can pass a limit on the second reading only, which leaves an inner element half read.
            self.failures.errors.get(known).map_or(second, |error| Err(error.clone()))
        });
        match outcome {
            Err(error) if self.attempts > 0 => {
                self.failures.insert(node.id(), error);
                return;
            }
            Err(error) => *element = self.keep_raw(node, error),
            Ok(()) => {}
        }
        self.failures = Failures::default();
    }

    /// A function of its own, which keeps an `Element` off the stack of every level of nesting.
    #[inline(never)]
    fn make_raw(&mut self, node: Node<'_>, element: &mut Element) {
        *element = self.raw(node, None);
    }
}
