//! Finds the binding of a prefix without walking through every scope around an element.

use std::collections::HashMap;

use super::tree::NONE;

/// What each prefix is bound to in each scope of one document. Only deeply nested scopes are worth one.
#[derive(Clone, Default)]
pub(super) struct PrefixIndex {
    /// For each prefix, the changes to its binding in document order.
    changes: HashMap<Box<str>, Vec<Change>>,
    /// The scope that was added last and those around it, outermost first.
    open: Vec<OpenScope>,
}

#[derive(Clone, Copy)]
struct Change {
    from_scope: u32,
    binding: u32,
}

#[derive(Clone)]
struct OpenScope {
    number: u32,
    /// The prefixes that it declares, each with the binding that it hides.
    hidden: Vec<(Box<str>, u32)>,
}

impl PrefixIndex {
    /// Up to this many nested scopes, walking through them is faster.
    pub const DEEPEST_WITHOUT: u32 = 12;

    /// Adds the next scope in document order.
    pub fn add<'a>(&mut self, number: u32, parent: u32, bindings: impl Iterator<Item = (&'a str, u32)>) {
        while let Some(closed) = self.open.pop_if(|open| open.number != parent) {
            for (prefix, binding) in closed.hidden {
                self.changes.entry(prefix).or_default().push(Change { from_scope: number, binding });
            }
        }
        let mut hidden = Vec::new();
        for (prefix, binding) in bindings {
            let changes = self.changes.entry(prefix.into()).or_default();
            hidden.push((prefix.into(), changes.last().map_or(NONE, |change| change.binding)));
            changes.push(Change { from_scope: number, binding });
        }
        self.open.push(OpenScope { number, hidden });
    }

    pub fn lookup(&self, scope: u32, prefix: &str) -> Option<u32> {
        let changes = self.changes.get(prefix)?;
        let so_far = &changes[..changes.partition_point(|change| change.from_scope <= scope)];
        Some(so_far.last()?.binding).filter(|&binding| binding != NONE)
    }
}
