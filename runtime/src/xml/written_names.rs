//! Remembers where names from a schema stand in the output, by the addresses of their strings.

use std::ptr;

use super::Tag;

const PLACES: usize = 32;
/// How many places in a row may hold one name.
const NEIGHBOURS: usize = 4;

/// Some of them: a name that finds no room takes the place of another.
#[derive(Default)]
pub(super) struct WrittenNames([Option<(&'static str, &'static str, Tag)>; PLACES]);

impl WrittenNames {
    #[inline(always)]
    pub fn find(&self, namespace: &'static str, local: &'static str) -> Option<Tag> {
        for step in 0..NEIGHBOURS {
            let (known_namespace, known_local, tag) = self.0[place(local, step)]?;
            if ptr::eq(known_local, local) && ptr::eq(known_namespace, namespace) {
                return Some(tag);
            }
        }
        None
    }

    pub fn add(&mut self, namespace: &'static str, local: &'static str, tag: Tag) {
        let step = (0..NEIGHBOURS).find(|&step| self.0[place(local, step)].is_none()).unwrap_or(0);
        self.0[place(local, step)] = Some((namespace, local, tag));
    }
}

#[inline(always)]
fn place(local: &str, step: usize) -> usize {
    (local.as_ptr().addr() % PLACES + step) % PLACES
}
