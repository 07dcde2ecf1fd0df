//! Restrictions of complex types.
//!
//! A restriction holds its base, as an extension does, and its table narrows the base's fields. That
//! keeps it usable wherever the base is. Only where the base's fields cannot hold its content, as
//! when it puts named elements in place of a wildcard, does it get fields of its own instead.

use std::collections::{HashMap, HashSet};

use super::{Binder, Field, ItemId, Occurs, Role, Rust};
use crate::model::{
    Compositor, Contract, Derivation, ElementDef, FaultKind, GroupId, Name, Particle, Term, TypeId, UNBOUNDED,
};

/// The elements of a content model, each with how often it may occur in all.
type Occurrences<'c> = Vec<(&'c ElementDef, u32, u32)>;

impl<'a> Binder<'a> {
    fn occurrences(&self, ty: TypeId) -> Occurrences<'a> {
        let contract = self.contract;
        let (mut found, mut seen) = (Occurrences::default(), HashSet::new());
        let mut pending: Vec<(&Particle, u32, u32)> = Vec::new();
        for complex in contract.ancestry(ty).map_while(|ty| contract[ty].complex()) {
            pending.extend(complex.particle.iter().map(|particle| (particle, 1, 1)));
            if !matches!(complex.base, Some((Derivation::Extension, _))) {
                break;
            }
        }
        while let Some((particle, min, max)) = pending.pop() {
            let (min, max) = (particle.min.saturating_mul(min), particle.max.saturating_mul(max));
            match particle.term {
                Term::Element(element) => found.push((&contract[element], min, max)),

                Term::Group(group) if seen.insert(group) => {
                    let is_choice =
                        contract[group].compositor == Compositor::Choice && contract[group].particles.len() > 1;
                    pending.extend(
                        contract[group]
                            .particles
                            .iter()
                            .rev()
                            .map(|inner| (inner, if is_choice { 0 } else { min }, max)),
                    );
                }
                Term::Group(_) | Term::Any { .. } => {}
            }
        }
        found
    }

    /// Whether a field of type `wide` keeps all of a value of type `narrow`.
    fn can_hold(&self, wide: TypeId, narrow: TypeId) -> bool {
        let is_simple =
            |ty: TypeId| self.contract[ty].complex().is_none() && ty != TypeId::ANY && ty != TypeId::ANY_SIMPLE;
        let has_spelling = |ty: TypeId| matches!(self.representation(ty.into()), Rust::Lexical(_));
        wide == narrow || (is_simple(wide) && is_simple(narrow) && (has_spelling(wide) || !has_spelling(narrow)))
    }

    /// The nearest ancestor whose own fields make up the struct of `ty`.
    fn holder_of(&self, ty: TypeId) -> TypeId {
        let narrows = |ty: TypeId| {
            let is_restriction = self.contract[ty]
                .complex()
                .is_some_and(|complex| matches!(complex.base, Some((Derivation::Restriction, _))));
            is_restriction && self.program[ty.into()].base().is_some()
        };
        self.contract.ancestry(ty).find(|&ty| !narrows(ty)).unwrap_or(ty)
    }

    pub(super) fn can_hold_restricted_base(&self, ty: TypeId, base: TypeId) -> bool {
        let base = self.holder_of(base);
        let (Some(own), Some(wide)) = (self.contract[ty].complex(), self.contract[base].complex()) else {
            return false;
        };
        let elements: HashMap<&Name, TypeId> =
            self.occurrences(base).iter().map(|(element, ..)| (&element.name, element.ty)).collect();
        let attributes: HashMap<&Name, TypeId> =
            self.contract.all_attributes(base).iter().map(|attribute| (&attribute.name, attribute.ty)).collect();
        let fits = |known: &HashMap<&Name, TypeId>, name: &Name, ty: TypeId| {
            known.get(name).is_some_and(|&wide| self.can_hold(wide, ty))
        };
        let holds_value = match (wide.value, own.value) {
            (Some(wide), Some(narrow)) => self.can_hold(wide, narrow),
            (wide, narrow) => wide.is_none() && narrow.is_none(),
        };
        let is_all = |particle: &Option<Particle>| matches!(particle, Some(Particle { term: Term::Group(group), .. }) if self.contract[*group].compositor == Compositor::All);
        let imposes_order = is_all(&wide.particle) && !is_all(&own.particle) && self.occurrences(ty).len() > 1;
        // A fault must stay catchable as its base, even if some of it is then held by a wildcard.
        self.facts[base.0].fault != FaultKind::None
            || (holds_value
                && !imposes_order
                && self.occurrences(ty).iter().all(|(element, ..)| fits(&elements, &element.name, element.ty))
                && self
                    .contract
                    .all_attributes(ty)
                    .iter()
                    .all(|attribute| fits(&attributes, &attribute.name, attribute.ty)))
    }

    /// How many child elements a restriction allows in all. Narrowing does not reach into groups or wildcards, and this does.
    pub(super) fn child_count(&self, ty: TypeId, base: TypeId) -> Option<Occurs> {
        let levels = std::iter::successors(Some(ItemId::from(base)), |&id| self.program[id].base());
        let mut fields = levels.flat_map(|id| self.program[id].fields());
        fields.find(|field| matches!(field.role, Role::Group | Role::Any(_)))?;
        let particle = self.contract[ty].complex()?.particle.as_ref();
        let Occurs { min, max } =
            particle.map_or(Occurs { min: 0, max: 0 }, |it| element_count(self.contract, it, &mut HashMap::new()));
        let min = if self.options.optional.is_empty() { min } else { 0 };
        (min > 0 || max < UNBOUNDED).then_some(Occurs { min, max })
    }

    /// What a restriction that holds its base requires of the base's fields.
    pub(super) fn narrowings(&mut self, ty: TypeId, base: TypeId) -> Vec<Field> {
        let Some(own) = self.contract[ty].complex() else { return Vec::new() };
        let (wide, narrow) = (self.occurrences(base), self.occurrences(ty));
        let mut by_name: HashMap<&Name, (&ElementDef, u32, u32)> = HashMap::new();
        for &(element, min, max) in &narrow {
            let total = by_name.entry(&element.name).or_insert((element, 0, 0));
            (total.1, total.2) = (total.1.saturating_add(min), total.2.saturating_add(max));
        }
        let mut fields = Vec::new();
        for &(inherited, wide_min, wide_max) in &wide {
            let (element, min, max) = by_name.get(&inherited.name).copied().unwrap_or((inherited, 0, 0));
            if (min, max, element.ty, &element.constraint) != (wide_min, wide_max, inherited.ty, &inherited.constraint)
            {
                let constraint = self.constraint(element.ty, element.constraint.as_ref());
                fields.push(Field {
                    constraint,
                    ..Field::new(Role::Element, element.name.clone(), element.ty.into()).occurs(min, max)
                });
            }
        }
        fields.extend(own.attributes.declared.iter().map(|attribute| self.attribute_field(attribute)));
        let inherited_value = self.contract[base].complex().and_then(|complex| complex.value);
        fields.extend(
            own.value
                .filter(|&value| Some(value) != inherited_value)
                .map(|value| Field::unnamed(Role::Value, "", value)),
        );
        fields
    }
}

/// The fewest and the most elements that a particle matches.
fn element_count(contract: &Contract, particle: &Particle, known: &mut HashMap<GroupId, Occurs>) -> Occurs {
    let once = match particle.term {
        Term::Group(id) => known.get(&id).copied().unwrap_or_else(|| {
            let counts = contract[id].particles.iter().map(|inner| element_count(contract, inner, known));
            let count = counts.reduce(|a, b| match contract[id].compositor {
                Compositor::Choice => Occurs { min: a.min.min(b.min), max: a.max.max(b.max) },
                _ => Occurs { min: a.min.saturating_add(b.min), max: a.max.saturating_add(b.max) },
            });
            *known.entry(id).or_insert(count.unwrap_or(Occurs { min: 0, max: 0 }))
        }),
        Term::Element(_) | Term::Any { .. } => Occurs { min: 1, max: 1 },
    };
    Occurs { min: once.min.saturating_mul(particle.min), max: once.max.saturating_mul(particle.max) }
}
