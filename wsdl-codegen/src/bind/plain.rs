//! The option `plain`, which takes `Nillable` and list wrappers out of the fields of structs.

use std::collections::HashSet;

use super::names::snake_name;
use super::optional::{FieldId, select};
use super::overrides::{item_names, no_match};
use super::{Alias, AliasKind, Binder, Boxing, Field, Holder, ItemId, Nil, Program, Role, Rust, Shape};
use crate::graph::{components, is_cycle};
use crate::model::{FaultKind, TypeId};

/// Lists of lists that go deeper keep their wrappers, so that no Rust type grows without bound.
const DEEPEST_LIST: usize = 4;

impl Binder<'_> {
    pub(super) fn make_plain(&mut self) {
        let exact = self.exact_fields();
        if !self.options.plain {
            return;
        }
        let (wrappers, mut aliases) = (self.wrappers(), vec![None; self.program.items.len()]);
        for owner in self.program.ids() {
            let count = self.program[owner].as_struct().map_or(0, |shape| shape.fields.len());
            for index in (0..count).filter(|&index| !exact.contains(&(owner, index))) {
                let mut field = self.program[owner].fields()[index].clone();
                if field.role != Role::Element || field.in_header {
                    continue;
                }
                drop_nil(&self.program, &mut field);
                // A `Poly` that hides deep nesting from rustc must stay, unless the items hide it too.
                let keeps_depth =
                    || field.boxing != Boxing::Poly || self.program[field.ty].fields()[0].boxing == Boxing::Poly;
                if wrappers.contains(&field.ty) && keeps_depth() {
                    let alias = *aliases[field.ty.0].get_or_insert_with(|| self.add_list_alias(field.ty));
                    unwrap_list(&mut field, alias);
                }
                self.program[owner].fields_mut()[index] = field;
            }
        }
        super::constructors::plan(&mut self.program);
    }

    fn exact_fields(&mut self) -> HashSet<FieldId> {
        let mut fields = HashSet::new();
        for selector in &self.options.exact {
            let selected = select(&self.program, selector);
            if selected.is_empty() {
                self.report.add(no_match("exact", "field or type with fields", selector, item_names(&self.program)));
            }
            fields.extend(selected);
        }
        fields
    }

    /// The types that hold one repeated element and nothing else, and for which no other type can stand.
    fn wrappers(&self) -> HashSet<ItemId> {
        let item_type = |id: ItemId| {
            let (item, shape) = (&self.program[id], self.program[id].as_struct()?);
            let [only] = &shape.fields[..] else { return None };
            let is_alone = item.parent.is_none() && self.facts.get(id.0).is_some_and(|facts| !facts.is_poly);
            let is_list = only.role == Role::Element && only.holder == Holder::Vec;
            (is_alone && is_list && shape.fault == FaultKind::None && id != TypeId::ANY.into()).then_some(only.ty)
        };
        let edges: Vec<Vec<usize>> =
            self.program.ids().map(|id| item_type(id).map(|ty| ty.0).into_iter().collect()).collect();
        let (mut depths, mut wrappers) = (vec![0; edges.len()], HashSet::new());
        for component in components(&edges).into_iter().filter(|component| !is_cycle(component, &edges)) {
            if let ([id], Some(&inner)) = (&component[..], edges[component[0]].first())
                && depths[inner] < DEEPEST_LIST
            {
                depths[*id] = depths[inner] + 1;
                wrappers.insert(ItemId(*id));
            }
        }
        wrappers
    }

    fn add_list_alias(&mut self, wrapper: ItemId) -> ItemId {
        let origin = self.program[wrapper].origin.clone();
        let table = self.table_names.claim(format!("describe_{}", snake_name(&origin.name.local)));
        self.add_item(
            &origin,
            "",
            Shape::Alias(Alias { rust: Rust::FieldOf(wrapper), kind: AliasKind::Wrapper(wrapper), table }),
        )
    }
}

fn drop_nil(program: &Program, field: &mut Field) {
    let is_required_attribute = |field: &Field| field.role == Role::Attribute && field.min > 0;
    let needs_attributes = program[field.ty].as_struct().is_some_and(|shape| shape.is_abstract)
        || program.lineage(field.ty).flat_map(|id| program[id].fields()).any(is_required_attribute);
    field.nil = match field.nil {
        Nil::Never | Nil::Inside | Nil::Dropped => field.nil,
        // Such a nil could not be written again.
        _ if field.min > 0 && needs_attributes => field.nil,
        _ if field.holder == Holder::Plain => Nil::AsNone,
        _ => Nil::Dropped,
    };
}

fn unwrap_list(field: &mut Field, alias: ItemId) {
    (field.ty, field.boxing) = (alias, Boxing::None);
    if field.nil == Nil::AsNone {
        (field.holder, field.nil) = (Holder::List, Nil::Dropped);
    } else if field.holder == Holder::Option {
        field.holder = Holder::List;
    }
}

/// `Debug` prints a bare list whole, so a list of secrets is a secret itself.
pub(super) fn hide_secret_lists(program: &mut Program) {
    for owner in program.ids() {
        for index in 0..program[owner].fields().len() {
            let inner = |field: &&Field| program[program.wrapper_of(field.ty)?].fields().first();
            let is_secret =
                std::iter::successors(program[owner].fields().get(index), inner).any(|field| field.is_secret);
            program[owner].fields_mut()[index].is_secret = is_secret;
        }
    }
}
