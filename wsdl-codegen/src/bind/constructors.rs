//! Decides which structs have `Default`, and what `new` takes.

use super::{Constructor, Field, Holder, ItemId, Nil, Program, Role, Rust, Shape};
use crate::graph::components;
use crate::model::FaultKind;

/// With more than this many inherited arguments, `new` takes the base whole. That keeps the code
/// for a type the same size at any depth.
const MOST_INHERITED: usize = 12;

pub(super) fn plan(program: &mut Program) {
    let needs = |id: ItemId| {
        let required = program[id].fields().iter().filter(|field| field.is_always_present()).map(|field| field.ty);
        program[id].base().into_iter().chain(required).map(|id| id.0).collect()
    };
    let edges: Vec<_> = program.ids().map(needs).collect();
    for id in components(&edges).into_iter().flatten().map(ItemId) {
        let has_default = can_default(program, id);
        if let Shape::Struct(shape) = &mut program[id].shape {
            shape.has_default = has_default;
        }
    }
    for id in program.bases_first() {
        let constructor = constructor(program, id);
        if let Shape::Struct(shape) = &mut program[id].shape {
            shape.constructor = constructor;
        }
    }
}

fn can_default(program: &Program, id: ItemId) -> bool {
    let item = &program[id];
    let field_can = |field: &Field| match &field.role {
        Role::Text | Role::AnyAttribute(_) => true,
        _ if field.holder != Holder::Plain || matches!(field.nil, Nil::AsNone | Nil::AsNillable) => true,
        _ if program.is_open(field) => false,
        _ => has_default(program, field.ty) && program[field.ty].as_struct().is_none_or(|shape| !shape.is_abstract),
    };
    item.base().is_none_or(|base| has_default(program, base)) && item.fields().iter().all(field_can)
}

fn has_default(program: &Program, id: ItemId) -> bool {
    fn of(rust: &Rust) -> bool {
        match rust {
            Rust::Builtin(builtin) => super::builtin::has_default(builtin.values),
            Rust::Lexical(inner) => of(inner),
            Rust::Vec(_) | Rust::FieldOf(_) => true,
            Rust::Item(_) | Rust::Slot { .. } => false,
        }
    }
    match &program[id].shape {
        Shape::Builtin(builtin) => of(&Rust::Builtin(builtin)),
        Shape::Alias(alias) => of(&alias.rust),
        Shape::Struct(shape) => shape.has_default,
        Shape::Enum { .. } => false,
    }
}

/// Whether `new` sets this field to the present time.
pub(crate) fn is_stamped(program: &Program, owner: ItemId, field: &Field) -> bool {
    program[owner].fault() == FaultKind::Base
        && program[owner].base().is_none()
        && field.role == Role::Element
        && field.name.local == "Timestamp"
}

/// Whether `new` and `Default` set this field to its fixed value.
pub(crate) fn is_fixed(program: &Program, field: &Field) -> bool {
    field.constraint.as_ref().is_some_and(|constraint| constraint.is_fixed)
        && field.is_always_present()
        && program[field.ty].as_struct().is_none()
        && !program.is_open(field)
}

/// A struct has `new` if it is a fault type or has something that must be given.
fn constructor(program: &Program, id: ItemId) -> Option<Constructor> {
    let shape = program[id].as_struct()?;
    let is_given = |field: &Field| {
        field.min > 0
            && !is_fixed(program, field)
            && !matches!(field.role, Role::Text | Role::AnyAttribute(_))
            && !is_stamped(program, id, field)
    };
    let inherited = program[id].base().and_then(|base| program[base].as_struct()?.constructor.as_ref());
    // The groups of an extern type have names only in the crate that generated it.
    let is_foreign = |&(owner, index): &(ItemId, usize)| {
        program.is_extern(owner) && program[owner].fields()[index].role == Role::Group
    };
    let takes_base = inherited.is_some_and(|base| {
        base.takes_base || base.arguments.len() > MOST_INHERITED || base.arguments.iter().any(is_foreign)
    });
    let mut arguments = inherited.filter(|_| !takes_base).map(|base| base.arguments.clone()).unwrap_or_default();
    let inherited_count = arguments.len();
    arguments
        .extend(shape.fields.iter().enumerate().filter(|(_, field)| is_given(field)).map(|(index, _)| (id, index)));
    let is_needed = shape.fault != FaultKind::None || takes_base || !arguments.is_empty() || !shape.has_default;
    is_needed.then_some(Constructor { arguments, inherited: inherited_count, takes_base })
}
