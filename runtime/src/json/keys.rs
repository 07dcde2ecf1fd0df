//! The keys of a struct's fields, its inherited ones included.

use std::collections::HashSet;

use crate::value::table::{Slot, Type};

/// Each field with its key, the base's first. A name that a base has already gets a number: `any`, `any_2`.
pub(super) fn fields_of(ty: &'static Type) -> Vec<(String, Slot)> {
    let (mut fields, mut taken) = (Vec::new(), HashSet::new());
    for (hops, level) in ty.lineage().enumerate().collect::<Vec<_>>().into_iter().rev() {
        for (index, (name, field)) in level.member_names().zip(level.fields).enumerate() {
            let (mut key, mut number) = (name.to_owned(), 1);
            while !taken.insert(key.clone()) {
                number += 1;
                key = format!("{name}_{number}");
            }
            fields.push((key, Slot::new(field, "", hops, index)));
        }
    }
    fields
}
