//! Holds the scanner to what xmlparser reads, for tests and fuzzing.

use crate::xml::tree::Tree;
use crate::xml::{Doctype, Limits, reader};

/// Whether the scanner reads `text`. It panics if it does and xmlparser gives another tree, or an error.
pub fn check_scanner(text: &str, limits: Limits) -> bool {
    let Some(scanned) = super::scan(text, 0, limits) else { return false };
    let tokenized = reader::tokenize(text, 0, limits, Doctype::Refuse);
    assert_eq!(Ok(listing(&scanned)), tokenized.as_ref().map(listing), "{text:?}");
    true
}

fn listing(tree: &Tree) -> String {
    let Tree {
        unescaped,
        elements,
        ends,
        tails,
        attributes,
        bindings,
        scopes,
        parents: _,
        prefix_index: _,
        instruction,
        version,
    } = tree;
    let bindings: Vec<_> = bindings.iter().map(|it| (it.prefix, it.key, it.uri, it.is_instance)).collect();
    let scopes: Vec<_> = scopes.iter().map(|it| (it.parent, it.depth, it.bindings)).collect();
    format!("{:?}", (unescaped, elements, ends, tails, attributes, bindings, scopes, instruction, version))
}
