//! Lets strict reading go on after an error, so that the command can list them all. Without the command it does nothing.

use super::Decoder;
use crate::error::Result;
use crate::value::table::{Layout, Slot};
use crate::xml::{Attribute, Node};

/// What an error is about, beyond its message.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "__command"), allow(dead_code))]
pub(crate) enum Subject<'d> {
    Other,
    /// A child that no field takes, its parent's layout, and the field that was due.
    Child(Node<'d>, &'static Layout, Option<&'d Slot>),
    /// An attribute of an element with this layout.
    Attribute(Node<'d>, Attribute<'d>, &'d Layout),
    /// A field of this element that is missing, or that comes too late.
    Field(Node<'d>, &'d Slot),
}

#[cfg(not(feature = "__command"))]
impl Decoder<'_> {
    #[inline(always)]
    pub(crate) fn lists_errors(&self) -> bool {
        false
    }

    #[inline(always)]
    pub(crate) fn go_on_after(&self, outcome: Result<()>, _: Subject<'_>) -> Result<()> {
        outcome
    }
}

#[cfg(feature = "__command")]
pub use listing::{MOST_PROBLEMS, Problem, list_problems};

#[cfg(feature = "__command")]
mod listing {
    use std::cell::RefCell;

    use super::{Decoder, Result, Subject};
    use crate::error::{Error, ErrorKind};
    use crate::xml::{NodeId, QName};

    /// Reading stops at the error after these.
    pub const MOST_PROBLEMS: usize = 1000;

    thread_local! {
        static PROBLEMS: RefCell<Option<Vec<Problem>>> = const { RefCell::new(None) };
    }

    /// An error, with what it takes to suggest a name and to tell its echoes.
    pub struct Problem {
        /// The error.
        pub error: Error,
        /// The element whose content or attributes are wrong.
        pub parent: Option<NodeId>,
        /// A name that the parent's type does not take here.
        pub found: Option<QName>,
        /// The names that it does take.
        pub allowed: Vec<QName>,
        /// The local name of the element that was due in its place.
        pub due: Option<&'static str>,
        /// The local name of a field that is missing or late.
        pub missing: Option<&'static str>,
    }

    /// Runs `read`, in which strict reading notes each error and goes on. Its values are then of no use.
    pub fn list_problems(read: impl FnOnce()) -> Vec<Problem> {
        PROBLEMS.set(Some(Vec::new()));
        read();
        PROBLEMS.take().unwrap_or_default()
    }

    fn problem(error: Error, subject: Subject<'_>) -> Problem {
        let mut problem = Problem { error, parent: None, found: None, allowed: Vec::new(), due: None, missing: None };
        match subject {
            Subject::Other => {}
            Subject::Child(node, layout, due) => {
                (problem.parent, problem.found) = (node.parent().map(|parent| parent.id()), Some(node.name()));
                problem.allowed = layout.all.names().map(|it| QName::from_static(it.namespace, it.local)).collect();
                problem.due = due.map(|slot| slot.local);
            }
            Subject::Attribute(node, attribute, layout) => {
                (problem.parent, problem.found) = (Some(node.id()), Some(attribute.name()));
                problem.allowed =
                    layout.attributes.iter().map(|it| QName::from_static(it.namespace, it.local)).collect();
            }
            Subject::Field(parent, slot) => (problem.parent, problem.missing) = (Some(parent.id()), Some(slot.local)),
        }
        problem
    }

    impl Decoder<'_> {
        /// Whether this reading goes on after an error.
        #[inline]
        pub(crate) fn lists_errors(&self) -> bool {
            self.is_strict() && PROBLEMS.with_borrow(Option::is_some)
        }

        /// Notes an error and gives `Ok`, if this reading goes on after one.
        #[inline]
        pub(crate) fn go_on_after(&self, outcome: Result<()>, subject: Subject<'_>) -> Result<()> {
            match outcome {
                Err(error) if error.kind() != ErrorKind::Limit && self.lists_errors() => note(error, subject),
                outcome => outcome,
            }
        }
    }

    #[cold]
    fn note(error: Error, subject: Subject<'_>) -> Result<()> {
        PROBLEMS.with_borrow_mut(|listed| match listed {
            Some(listed) if listed.len() < MOST_PROBLEMS => {
                listed.push(problem(error, subject));
                Ok(())
            }
            _ => Err(error),
        })
    }
}
