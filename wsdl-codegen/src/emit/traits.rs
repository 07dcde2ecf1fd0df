//! Which standard traits an item derives, and which the runtime gives it through its table.
//!
//! Derived ones run faster and read as usual. Only a large contract trades that for the time of its build.

use proc_macro2::TokenStream;
use quote::quote;

use super::paths::{ModuleView, checked_source};
use crate::bind::{FaultEnum, Holder, ItemId, Shape};

const USUAL: [&str; 3] = ["Debug", "Clone", "PartialEq"];

/// The traits that come through the table of a struct or enum.
pub(super) fn by_table(view: ModuleView<'_>, id: ItemId) -> &'static [&'static str] {
    let item = &view.program[id];
    // What a user adds, such as `Copy` or `Hash`, may count on derived ones.
    let is_plain = item.derives.is_empty() && item.attributes.is_empty();
    match item.shape {
        Shape::Struct(_) if view.program.is_large && is_plain && is_never_a_pattern(view, id) => &USUAL,
        Shape::Struct(_) if view.program.is_large && is_plain => &USUAL[..2],
        _ if item.fields().iter().any(|field| field.is_secret) => &USUAL[..1],
        _ => &[],
    }
}

/// The same for a fault enum, which has all or none.
pub(super) fn by_fault_table(view: ModuleView<'_>, faults: &FaultEnum) -> &'static [&'static str] {
    let has_secret = faults.variants.iter().any(|variant| variant.is_secret);
    let is_plain = faults.derives.is_empty() && faults.attributes.is_empty();
    if has_secret || (view.program.is_large && is_plain) { &USUAL } else { &[] }
}

/// A constant is a pattern only if its `PartialEq` is derived, and never if it holds a `Vec` or a `String`.
fn is_never_a_pattern(view: ModuleView<'_>, id: ItemId) -> bool {
    const MOST_BASES: usize = 32;
    let lineage = std::iter::successors(Some(id), |&id| view.program[id].base()).take(MOST_BASES);
    lineage.flat_map(|id| view.program[id].fields()).any(|field| field.holder == Holder::Vec || view.is_string(field))
}

/// The usual derives, then `own` and the user's, without those that come `by_table`.
pub(super) fn derive_attribute(own: &[&str], asked: &[String], by_table: &[&str]) -> Option<TokenStream> {
    let mut all = Vec::new();
    let asked = asked.iter().flat_map(|list| list.split(',')).map(str::trim);
    for derive in USUAL.into_iter().chain(own.iter().copied()).chain(asked) {
        if !all.contains(&derive) && !by_table.contains(&derive) {
            all.push(derive);
        }
    }
    let derives = all.iter().map(|derive| checked_source(derive));
    (!all.is_empty()).then(|| quote!(#[derive(#(#derives),*)]))
}
