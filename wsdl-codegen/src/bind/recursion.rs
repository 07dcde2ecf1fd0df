//! Boxes the fields that would make a type infinite, or too deep for rustc.

use std::collections::HashMap;

use super::{AliasKind, Boxing, Field, Holder, ItemId, Program, Role, Rust, Shape};
use crate::graph::{components, is_cycle};

/// rustc proves `Send` and computes layouts by recursion, to a default limit of 128. `Poly` and
/// `Indirect` hide what they hold, so these bounds keep any contract within that limit.
const DEEPEST_NESTING: usize = 72;
const LARGEST_CYCLE: usize = 12;
const LONGEST_PLAIN_CHAIN: usize = 32;

pub(super) fn break_cycles(program: &mut Program) {
    hide_long_chains(program);
    hide_large_cycles(program);
    hide_deep_nesting(program);
    box_back_edges(program);
    end_required_cycles(program);
}

/// For each item, its plain base and the types of the fields that `counts`.
fn graph(program: &Program, counts: impl Fn(&Field) -> bool) -> Vec<Vec<usize>> {
    let edges = |id: ItemId| {
        let item = &program[id];
        let fields = item.fields().iter().filter(|field| field.boxing != Boxing::Poly && counts(field));
        let array_item = match &item.shape {
            Shape::Alias(alias) => match (&alias.kind, &alias.rust) {
                (&AliasKind::Array(inner, _), Rust::Vec(slot))
                    if matches!(**slot, Rust::Slot { is_poly: false, .. }) =>
                {
                    Some(inner)
                }
                _ => None,
            },
            _ => None,
        };
        let base = item.base().filter(|_| item.as_struct().is_some_and(|shape| !shape.is_base_indirect));
        base.into_iter().chain(fields.map(|field| field.ty)).chain(array_item).map(|id| id.0).collect()
    };
    program.ids().map(edges).collect()
}

/// The same without arrays, which are a `Vec` and so hold nothing inline.
fn inline_graph(program: &Program, counts: impl Fn(&Field) -> bool) -> Vec<Vec<usize>> {
    let mut edges = graph(program, counts);
    program.ids().filter(|&id| matches!(program[id].shape, Shape::Alias(_))).for_each(|id| edges[id.0].clear());
    edges
}

/// Turns into `Poly` the element fields of `owner` whose struct type `is_too_much`.
fn hide_fields(program: &mut Program, owner: usize, is_too_much: impl Fn(&Field) -> bool) {
    for index in 0..program.items[owner].fields().len() {
        let field = &program.items[owner].fields()[index];
        if field.role == Role::Element && program[field.ty].as_struct().is_some() && is_too_much(field) {
            program.items[owner].fields_mut()[index].boxing = Boxing::Poly;
        }
    }
}

fn hide_long_chains(program: &mut Program) {
    let mut levels = vec![0_usize; program.items.len()];
    for ItemId(index) in program.bases_first() {
        levels[index] = program.items[index].base().map_or(0, |base| levels[base.0] + 1);
        if let Shape::Struct(shape) = &mut program.items[index].shape {
            shape.is_base_indirect = levels[index] > 0 && levels[index].is_multiple_of(LONGEST_PLAIN_CHAIN);
        }
    }
}

fn hide_large_cycles(program: &mut Program) {
    for mut component in
        components(&graph(program, |_| true)).into_iter().filter(|component| component.len() > LARGEST_CYCLE)
    {
        component.sort_unstable();
        for &owner in &component {
            hide_fields(program, owner, |field| component.binary_search(&field.ty.0).is_ok());
        }
    }
}

fn hide_deep_nesting(program: &mut Program) {
    let cost = |field: &Field| if field.holder == Holder::Vec { 4 } else { 2 };
    let edges = graph(program, |_| true);
    let mut heights = vec![0; edges.len()];
    for component in components(&edges) {
        let mut height = 0;
        for &owner in &component {
            hide_fields(program, owner, |field| heights[field.ty.0] + cost(field) > DEEPEST_NESTING);
            let item = &program.items[owner];
            let fields = item
                .fields()
                .iter()
                .filter(|field| field.boxing != Boxing::Poly)
                .map(|field| heights[field.ty.0] + cost(field));
            let is_field = |inner: usize| {
                item.fields().iter().any(|field| field.ty.0 == inner) && item.base() != Some(ItemId(inner))
            };
            let others = edges[owner].first().filter(|&&inner| !is_field(inner)).map(|&inner| heights[inner] + 1);
            height = fields.chain(others).fold(height, usize::max);
        }
        let around = if is_cycle(&component, &edges) { 3 * component.len() } else { 0 };
        component.iter().for_each(|&member| heights[member] = height + around);
    }
}

fn box_back_edges(program: &mut Program) {
    let is_inline = |field: &Field| field.holder != Holder::Vec;
    let edges = inline_graph(program, is_inline);
    for component in components(&edges).into_iter().filter(|component| is_cycle(component, &edges)) {
        let finished: HashMap<_, _> =
            component.iter().enumerate().map(|(position, &member)| (ItemId(member), position)).collect();
        // A base cannot be boxed, so a type ranks after its bases and the cycle is cut at a field.
        let rank = |id: ItemId| {
            let lineage = std::iter::successors(Some(id), |&id| program[id].base()).map_while(|id| finished.get(&id));
            lineage.fold((0, 0), |(latest, levels), &position| (latest.max(position), levels + 1))
        };
        let ranks: HashMap<_, _> = finished.keys().map(|&id| (id, rank(id))).collect();
        for (&owner, own) in &ranks {
            for field in
                program[owner].fields_mut().iter_mut().filter(|field| is_inline(field) && field.boxing == Boxing::None)
            {
                if ranks.get(&field.ty).is_some_and(|target| target >= own) {
                    field.boxing = Boxing::Box;
                }
            }
        }
    }
}

/// Makes sure that a blank value is finite: a choice starts as a variant that does not recurse, and
/// a type that requires itself, which no document can satisfy, gets an `Option`.
fn end_required_cycles(program: &mut Program) {
    let mut edges = inline_graph(program, Field::is_always_present);
    // A blank value has a blank base, even one that is `Indirect`.
    for id in program.ids().filter(|&id| program[id].as_struct().is_some_and(|shape| shape.is_base_indirect)) {
        edges[id.0].extend(program[id].base().map(|base| base.0));
    }
    let mut is_finite = vec![false; edges.len()];
    for mut waiting in components(&edges) {
        while !waiting.is_empty() {
            let before = waiting.len();
            for &index in &waiting {
                is_finite[index] = choose_finite_blank(program, index, &is_finite);
            }
            waiting.retain(|&index| !is_finite[index]);
            if waiting.len() == before {
                // A cycle through an `Indirect` base has no `Box`.
                if !make_endless_optional(program, &waiting, &is_finite, Boxing::Box) {
                    make_endless_optional(program, &waiting, &is_finite, Boxing::None);
                }
            }
        }
    }
}

/// Whether `owners` had a required field with this boxing whose type has no finite blank value.
fn make_endless_optional(program: &mut Program, owners: &[usize], is_finite: &[bool], boxing: Boxing) -> bool {
    let mut has_changed = false;
    for &owner in owners {
        let required = program.items[owner].fields_mut().iter_mut().filter(|field| field.is_always_present());
        for field in required.filter(|field| field.boxing == boxing && !is_finite[field.ty.0]) {
            (field.holder, has_changed) = (Holder::Option, true);
        }
    }
    has_changed
}

/// Whether an item has a blank value that holds only finite types. An enum takes the first such variant as its blank.
fn choose_finite_blank(program: &mut Program, index: usize, is_finite: &[bool]) -> bool {
    let recurses = |field: &Field| {
        field.is_always_present()
            && field.boxing != Boxing::Poly
            && field.role != Role::Listed
            && !is_finite[field.ty.0]
    };
    let item = &mut program.items[index];
    let has_finite_base = item.base().is_none_or(|base| is_finite[base.0]);
    match &mut item.shape {
        Shape::Enum { variants, blank, .. } => {
            let Some(first) = variants.iter().position(|variant| !recurses(variant)) else {
                return variants.is_empty();
            };
            *blank = first;
            true
        }
        Shape::Struct(shape) => has_finite_base && !shape.fields.iter().any(recurses),
        Shape::Builtin(_) | Shape::Alias(_) => true,
    }
}
