//! The names of the subtypes that the option `prune_subtypes` has left out, each with its nearest kept ancestor.

use std::collections::HashMap;

use super::table::{Type, TypeRef};
use crate::xml::QName;

/// An ancestor, the namespace of the types, that of their global elements, and a word for each: `Type` or `Type=Element`.
pub type PrunedRow = (TypeRef, &'static str, &'static str, &'static str);

/// A type that has no table.
#[derive(Clone)]
pub(crate) struct Pruned {
    pub name: QName,
    pub ancestor: &'static Type,
}

/// By namespace and local name.
#[derive(Default)]
pub(super) struct PrunedIndex {
    pub types: HashMap<(&'static str, &'static str), Pruned>,
    pub elements: HashMap<(&'static str, &'static str), Pruned>,
}

impl PrunedIndex {
    pub fn of(rows: &[PrunedRow]) -> Self {
        let mut index = Self::default();
        for &(ancestor, namespace, element_namespace, words) in rows {
            for word in words.split(' ') {
                let (local, element) = word.split_once('=').unwrap_or((word, ""));
                let pruned = Pruned { name: QName::from_static(namespace, local), ancestor: ancestor() };
                if !element.is_empty() {
                    index.elements.insert((element_namespace, element), pruned.clone());
                }
                index.types.insert((namespace, local), pruned);
            }
        }
        index
    }
}
