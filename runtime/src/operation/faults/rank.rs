//! Which declared fault wins when several could be meant.

use std::cmp::Reverse;

use crate::ws::coded::Agreement;

/// How well a variant fits a fault. The least is the best, and each field only breaks ties of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    subcodes: Reverse<Agreement>,
    pub likeness: Likeness,
    code_differs: bool,
    /// Where the element stands among the fault's details or header blocks.
    position: usize,
    /// The index of the variant.
    pub variant: usize,
}

/// How well a fault's code and subcodes fit those that a binding gives a variant. The greatest is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CodeFit {
    pub subcodes: Agreement,
    pub code_agrees: bool,
}

/// How an element matches a variant, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Name,
    /// The variant's type is this many steps above the element's.
    Ancestor(usize),
    /// One of the two names has no namespace.
    LocalName,
    /// It is named after a Java class, whose type is this many steps below the variant's.
    JavaClass(usize),
    Wildcard,
    NoDetail,
}

impl Rank {
    pub fn new(codes: CodeFit, likeness: Likeness, position: usize, variant: usize) -> Self {
        Self { subcodes: Reverse(codes.subcodes), likeness, code_differs: !codes.code_agrees, position, variant }
    }

    /// Whether it matches only by taking any detail, while `best` has a name, a type or subcodes in its favour.
    pub fn is_wildcard_behind(self, best: Self) -> bool {
        self.likeness == Likeness::Wildcard && (self.subcodes, self.likeness) != (best.subcodes, best.likeness)
    }
}
