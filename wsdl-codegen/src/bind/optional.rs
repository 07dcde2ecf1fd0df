//! The option `optional`, for services that omit or refuse what their schema requires.

use std::collections::HashSet;

use super::overrides::{find_member, item_names, items_named, no_match};
use super::{Binder, Field, Holder, ItemId, Nil, Program, Role, Shape};

/// A field, by its owner and its index.
pub(super) type FieldId = (ItemId, usize);

impl Binder<'_> {
    /// Applies the option to the fields of the items that `is_due`.
    pub(super) fn make_optional(&mut self, is_due: impl Fn(ItemId) -> bool) {
        let mut names = HashSet::new();
        for selector in &self.options.optional {
            let selected = select(&self.program, selector).into_iter().filter(|&(owner, _)| is_due(owner));
            for (owner, index) in selected {
                self.matched_optional.insert(selector);
                let field = &mut self.program[owner].fields_mut()[index];
                loosen(field);
                names.insert((owner, field.name.clone()));
            }
        }
        // A restriction would require the field again.
        for id in self.program.ids().filter(|_| !names.is_empty()) {
            if self.program[id].as_struct().is_some_and(|shape| !shape.narrowed.is_empty()) {
                let owners: Vec<_> = self.program.lineage(id).collect();
                let is_loosened =
                    |field: &&mut Field| owners.iter().any(|&owner| names.contains(&(owner, field.name.clone())));
                if let Shape::Struct(shape) = &mut self.program[id].shape {
                    shape.narrowed.iter_mut().filter(is_loosened).for_each(loosen);
                }
            }
        }
    }

    pub(super) fn report_unmatched_optional(&mut self) {
        for selector in &self.options.optional {
            if selector != "*" && !self.matched_optional.contains(selector) {
                let noun = "field or type with a field that can be left out";
                self.report.add(no_match("optional", noun, selector, item_names(&self.program)));
            }
        }
    }
}

/// The fields that `*`, `Type` or `Type.field` means. A named field may be inherited.
pub(super) fn select(program: &Program, selector: &str) -> Vec<FieldId> {
    let whole = match selector {
        "*" => program.ids().filter(|&id| !program.is_extern(id)).collect(),
        _ => items_named(program, selector),
    };
    let mut found: Vec<_> =
        whole.iter().flat_map(|&id| (0..program[id].fields().len()).map(move |index| (id, index))).collect();
    for (dot, _) in selector.match_indices('.').filter(|_| whole.is_empty()) {
        let own = |owner: ItemId| Some((owner, find_member(&program[owner], &selector[dot + 1..])?));
        found.extend(
            items_named(program, &selector[..dot]).into_iter().filter_map(|id| program.lineage(id).find_map(own)),
        );
    }
    found.retain(|&(owner, index)| {
        let role = &program[owner].fields()[index].role;
        program[owner].as_struct().is_some()
            && matches!(role, Role::Element | Role::Attribute | Role::Group | Role::Any(_))
    });
    found
}

fn loosen(field: &mut Field) {
    field.min = 0;
    if field.holder == Holder::Plain {
        field.holder = Holder::Option;
        // `None` now means absent, so nil needs a value of its own.
        if field.nil == Nil::AsNone {
            field.nil = Nil::AsNillable;
        }
    }
}
