//! Leaves out what the options do not ask for.

use std::collections::HashSet;

use super::{AliasKind, Binder, Boxing, Field, ItemId, Role, Shape, overrides};
use crate::model::{ElementId, FaultKind, PartContent, Processing, TypeId};

impl Binder<'_> {
    /// `wanted` is what the kept operations need.
    pub(super) fn prune(&mut self, mut wanted: Vec<PartContent>) {
        let (contract, options) = (self.contract, self.options);
        let is_own = |id: ItemId| !self.program[id].origin.is_supplied && !self.program.is_extern(id);
        let own_elements = contract
            .global_elements()
            .filter(|(_, element)| !element.is_supplied && !self.is_extern(&element.name.namespace));
        let own_types =
            (0..contract.types.len()).map(TypeId).filter(|&ty| is_own(ty.into()) && contract[ty].name().is_some());
        let everything = own_elements.map(|(id, _)| PartContent::Element(id)).chain(own_types.map(PartContent::Type));
        if !options.keeps_by_name() {
            wanted.extend(everything.filter(|&content| {
                !options.faults_only || self.facts[contract.type_of(content).0].fault != FaultKind::None
            }));
        }
        wanted.extend(self.kept_by_name());
        self.keep(wanted.iter().map(|&content| contract.type_of(content).into()).collect());
        let named: HashSet<ElementId> = wanted
            .iter()
            .filter_map(|content| if let PartContent::Element(id) = *content { Some(id) } else { None })
            .collect();
        for (id, element) in contract.global_elements() {
            let ty = &self.program[element.ty.into()];
            if named.contains(&id) || (ty.is_kept && ty.as_struct().is_some()) {
                self.program
                    .elements
                    .push(Field { documentation: String::new(), ..self.element_field(id, 1, 1, None) });
            }
        }
        self.keep_global_attributes();
    }

    /// Strict reading looks them up for an attribute wildcard.
    fn keep_global_attributes(&mut self) {
        let looks_up = |field: &Field| {
            matches!(field.role, Role::AnyAttribute(_)) && field.strictness.processing != Processing::Skip
        };
        let kept = self.program.items.iter().filter(|item| item.is_kept).filter_map(|item| item.as_struct());
        if !self.is_pruned()
            && kept.flat_map(|shape| shape.fields.iter().chain(shape.allowed_attributes.iter().flatten())).any(looks_up)
        {
            let own = self.contract.attributes.iter().filter(|attribute| !self.is_extern(&attribute.name.namespace));
            let fields: Vec<_> = own.map(|attribute| self.attribute_field(attribute).occurs(1, 1)).collect();
            self.keep(fields.iter().map(|field| field.ty).collect());
            self.program.elements.extend(fields);
        }
    }

    fn kept_by_name(&mut self) -> Vec<PartContent> {
        let mut kept = Vec::new();
        for selector in &self.options.types {
            let types = overrides::items_named(&self.program, selector)
                .into_iter()
                .filter(|id| id.0 < self.contract.types.len());
            let elements = self.contract.global_elements().filter(|(_, element)| element.name.matches(selector));
            let before = kept.len();
            kept.extend(
                types.map(|id| PartContent::Type(TypeId(id.0))).chain(elements.map(|(id, _)| PartContent::Element(id))),
            );
            if kept.len() == before {
                self.report.add(overrides::no_match(
                    "keep_type",
                    "type or element",
                    selector,
                    overrides::item_names(&self.program),
                ));
            }
        }
        kept
    }

    /// Keeps `slots` with their descendants, and all that those contain. A mere base does not bring
    /// its other descendants.
    fn keep(&mut self, slots: Vec<ItemId>) {
        let program = &mut self.program;
        let mut subtypes = vec![Vec::new(); program.items.len()];
        for id in program.ids().filter(|&id| program[id].as_struct().is_some()) {
            // Another crate may have pruned its own, and then its `SCHEMA` is the one to know them.
            if let Some(parent) =
                program[id].parent.filter(|&parent| program[parent].as_struct().is_some() && !program.is_extern(id))
            {
                subtypes[parent.0].push(id);
            }
        }
        let mut pending: Vec<_> = slots.into_iter().map(|id| (id, true)).collect();
        while let Some((id, with_descendants)) = pending.pop() {
            if with_descendants {
                pending.extend(std::mem::take(&mut subtypes[id.0]).into_iter().map(|subtype| (subtype, true)));
            }
            if std::mem::replace(&mut program[id].is_kept, true) {
                continue;
            }
            let item = &program[id];
            let narrowed = item.as_struct().map_or(&[][..], |shape| &shape.narrowed);
            let fields = item
                .fields()
                .iter()
                .filter(|field| field.role != Role::Group || !program.is_extern(id))
                .chain(narrowed);
            pending.extend(
                fields
                    .map(|field| (field.ty, field.boxing == Boxing::Poly))
                    .chain(item.parent.map(|parent| (parent, false))),
            );
            if let Shape::Alias(alias) = &item.shape
                && let AliasKind::List(inner) | AliasKind::Array(inner, _) = alias.kind
            {
                pending.push((inner, true));
            }
        }
    }
}
