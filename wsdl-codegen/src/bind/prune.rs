//! Leaves out what the options do not ask for.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{AliasKind, Binder, Boxing, Field, ItemId, PrunedTypes, Role, Shape, overrides};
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
        let mut families = Vec::new();
        for selector in &options.types {
            let named = self.kept_by_name(selector);
            if options.types_with_subtypes.contains(selector) {
                families.extend(named.iter().map(|&content| (contract.type_of(content).into(), true)));
            }
            wanted.extend(named);
        }
        let slots = wanted.iter().map(|&content| (contract.type_of(content).into(), !self.prunes_subtypes()));
        // The structs of messages are kept already, and `plain` has since given their fields other types.
        let of_messages = self.program.items.iter().filter(|item| item.is_kept).flat_map(|item| item.fields());
        let lists = of_messages.filter(|field| self.program.wrapper_of(field.ty).is_some()).map(|it| (it.ty, false));
        self.keep(slots.chain(families).chain(lists).collect());
        if self.prunes_subtypes() {
            self.keep_unprunable();
            self.list_pruned();
        }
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
            self.keep(fields.iter().map(|field| (field.ty, true)).collect());
            self.program.elements.extend(fields);
        }
    }

    fn prunes_subtypes(&self) -> bool {
        self.options.prune_subtypes && self.options.keeps_by_name()
    }

    fn kept_by_name(&mut self, selector: &str) -> Vec<PartContent> {
        let types =
            overrides::items_named(&self.program, selector).into_iter().filter(|id| id.0 < self.contract.types.len());
        let elements = self.contract.global_elements().filter(|(_, element)| element.name.matches(selector));
        let kept: Vec<_> = types
            .map(|id| PartContent::Type(TypeId(id.0)))
            .chain(elements.map(|(id, _)| PartContent::Element(id)))
            .collect();
        if kept.is_empty() {
            let has_subtypes = self.options.types_with_subtypes.iter().any(|known| known == selector);
            let option = if has_subtypes { "keep_with_subtypes" } else { "keep_type" };
            self.report.add(overrides::no_match(
                option,
                "type or element",
                selector,
                overrides::item_names(&self.program),
            ));
        }
        kept
    }

    /// For each type that is not kept, the nearest of its bases that is.
    fn kept_ancestors(&self) -> Vec<Option<ItemId>> {
        let mut nearest = vec![None; self.program.items.len()];
        for id in self.program.bases_first().filter(|&id| !self.program[id].is_kept) {
            nearest[id.0] = self.program[id]
                .base()
                .and_then(|base| nearest[base.0].or(Some(base).filter(|&it| self.program[it].is_kept)));
        }
        nearest
    }

    /// Keeps the subtypes that could not stand as their base. An unknown refinement goes by the name of its type, which
    /// an anonymous fault lacks. And only a restriction's own table says which of its plain fields must be written.
    fn keep_unprunable(&mut self) {
        let (ancestors, program) = (self.kept_ancestors(), &self.program);
        let types = self.contract.global_elements().map(|(_, element)| ItemId::from(element.ty));
        let faults = types.filter(|&id| program[id].xml_name().is_none() && program[id].fault() != FaultKind::None);
        let restricts = |&id: &ItemId| program[id].as_struct().is_some_and(|shape| !shape.narrowed.is_empty());
        let restrictions = program.ids().filter(|_| self.options.plain).filter(restricts);
        let needed = faults.chain(restrictions).filter(|&id| ancestors[id.0].is_some() && !program.is_extern(id));
        self.keep(needed.map(|id| (id, false)).collect());
    }

    fn list_pruned(&mut self) {
        let mut elements: HashMap<ItemId, Vec<_>> = HashMap::new();
        for (_, element) in self.contract.global_elements() {
            elements.entry(element.ty.into()).or_default().push(&element.name);
        }
        let mut rows: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for (id, ancestor) in self.program.ids().zip(self.kept_ancestors()) {
            let Some((ancestor, name)) = ancestor.zip(self.program[id].xml_name()) else { continue };
            let mut add = |element_namespace: &str, word| {
                rows.entry((ancestor, name.namespace.clone(), element_namespace.to_owned())).or_default().push(word);
            };
            match elements.get(&id) {
                Some(all) => all.iter().for_each(|it| add(&it.namespace, format!("{}={}", name.local, it.local))),
                None => add(&name.namespace, name.local.clone()),
            }
        }
        let row = |((ancestor, namespace, element_namespace), words)| PrunedTypes {
            ancestor,
            namespace,
            element_namespace,
            words,
        };
        self.program.pruned = rows.into_iter().map(row).collect();
    }

    /// Keeps types, each with its descendants or without, and all that those contain. A mere base does not bring
    /// its other descendants.
    fn keep(&mut self, mut pending: Vec<(ItemId, bool)>) {
        let slots_bring_descendants = !self.prunes_subtypes();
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
                    .map(|field| (field.ty, field.boxing == Boxing::Poly && slots_bring_descendants))
                    .chain(item.parent.map(|parent| (parent, false))),
            );
            if let Shape::Alias(alias) = &item.shape
                && let AliasKind::List(inner) | AliasKind::Array(inner, _) | AliasKind::Wrapper(inner) = alias.kind
            {
                pending.push((inner, slots_bring_descendants));
            }
        }
    }
}
