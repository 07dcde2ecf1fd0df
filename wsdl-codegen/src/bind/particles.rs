//! Content models as fields: a plain sequence is flattened, any other is a struct, and a choice is an enum.

use super::complex::name_fields;
use super::names::{Names, type_name};
use super::{Binder, Boxing, EnumKind, Field, Holder, ItemId, ModuleId, Nil, Occurs, Role, Shape, Struct};
use crate::diagnostic::Diagnostic;
use crate::model::{
    Compositor, ElementId, GroupId, Name, Origin, Particle, Place, Processing, Term, TypeId, UNBOUNDED,
};

/// A particle without the groups that only wrap it.
#[derive(Clone, Copy)]
struct Simplified<'c> {
    term: &'c Term,
    min: u32,
    max: u32,
    run: Option<Occurs>,
}

impl<'a> Binder<'a> {
    /// `None` for a particle that holds nothing, and once the budget is spent.
    fn simplify(&mut self, particle: &'a Particle, owner: TypeId) -> Option<Simplified<'a>> {
        let contract = self.contract;
        let mut simplified = Simplified { term: &particle.term, min: particle.min, max: particle.max, run: None };
        self.spend(owner)?;
        while let &Term::Group(id) = simplified.term {
            let group = &contract[id];
            if group.is_emptiable {
                simplified.min = 0;
            }
            let mut filled = group
                .particles
                .iter()
                .filter(|inner| !matches!(inner.term, Term::Group(inner) if contract[inner].has_no_elements));
            let only = filled.next()?;
            // `(a{2,3})?` is not `a{0,3}`.
            if filled.next().is_some() || (only.min > 1 && (simplified.min, simplified.max) == (0, 1)) {
                break;
            }
            simplified = Simplified {
                term: &only.term,
                min: simplified.min.saturating_mul(only.min),
                max: simplified.max.saturating_mul(only.max),
                run: (only.min > 1 && simplified.max > 1).then_some(Occurs { min: only.min, max: only.max }),
            };
        }
        Some(simplified)
    }

    fn spend(&mut self, owner: TypeId) -> Option<()> {
        if self.budget == 1 {
            let origin = &self.contract[owner].origin;
            let error = Diagnostic::error(format!("the groups in `{}` expand to too many fields", origin.name.local));
            let error = error.help("groups that each use the previous one twice double at every step");
            self.report.add(origin.span.into_iter().fold(error, Diagnostic::at));
        }
        self.budget = self.budget.checked_sub(1)?;
        Some(())
    }

    /// Adds the fields for a particle in the content of `owner`.
    pub(super) fn add_particle(&mut self, particle: &'a Particle, owner: TypeId, shape: &mut Struct) {
        let Some(simplified) = self.simplify(particle, owner) else { return };
        if let &Term::Group(id) = simplified.term {
            let group = &self.contract[id];
            if group.compositor != Compositor::Choice
                && simplified.max == 1
                && (simplified.min == 1 || group.is_emptiable)
            {
                shape.any_order |= group.compositor == Compositor::All;
                return group.particles.iter().for_each(|inner| self.add_particle(inner, owner, shape));
            }
        }
        shape.fields.push(self.field(simplified, owner));
    }

    fn field(&mut self, simplified: Simplified<'a>, owner: TypeId) -> Field {
        let mut field = self.field_of_term(simplified, owner);
        field.strictness.run = simplified.run;
        field
    }

    fn field_of_term(&mut self, Simplified { term, min, max, .. }: Simplified<'a>, owner: TypeId) -> Field {
        match *term {
            Term::Any { ref namespaces, processing } => self
                .wildcard(Field::unnamed(Role::Any(namespaces.clone()), "any", TypeId::ANY), processing)
                .occurs(min, max),
            Term::Element(id) if self.contract[id].substitutes.is_empty() => {
                self.element_field(id, min, max, Some(owner))
            }
            Term::Element(head) => {
                let (item, element) = (self.substitution_group(head), &self.contract[head]);
                Field {
                    documentation: element.documentation.clone(),
                    ..Field::unnamed(Role::Group, &element.name.local, item).occurs(min, max)
                }
            }
            Term::Group(id) => {
                let group = &self.contract[id];
                let word = match (group.origin.place, group.compositor) {
                    (Place::Named, _) => &group.origin.name.local,
                    (_, Compositor::Choice) => "choice",
                    _ => "sequence",
                };
                Field::unnamed(Role::Group, word, self.group(id, max == UNBOUNDED && min <= 1, owner)).occurs(min, max)
            }
        }
    }

    /// A pruned `SCHEMA` lacks declarations, so it cannot say that a name has none.
    pub(super) fn wildcard(&self, mut field: Field, processing: Processing) -> Field {
        field.strictness.processing =
            if processing == Processing::Strict && self.is_pruned() { Processing::Lax } else { processing };
        field
    }

    /// The field for an element. `owner` is the type that it stands in, if any.
    pub(super) fn element_field(&self, id: ElementId, min: u32, max: u32, owner: Option<TypeId>) -> Field {
        let element = &self.contract[id];
        let is_outside = owner.is_some_and(|owner| self.is_extern(&self.contract[owner].origin.name.namespace));
        let mut field = self.slot(element.name.clone(), element.ty, is_outside).occurs(min, max);
        field.documentation = element.documentation.clone();
        field.constraint = self.constraint(element.ty, element.constraint.as_ref());
        field.strictness.blocks = element.blocks.and_derivations_of(self.contract[element.ty].blocks());
        field.strictness.is_forbidden = element.is_abstract;
        let facts = self.facts[element.ty.0];
        field.nil = match element.ty {
            _ if !element.is_nillable => Nil::Never,
            TypeId::ANY | TypeId::ANY_SIMPLE => Nil::Inside,
            _ if field.holder == Holder::Option || facts.has_attributes || field.boxing == Boxing::Poly => {
                Nil::AsNillable
            }
            _ => Nil::AsNone,
        };
        field
    }

    /// A required element of a type, boxed if the type is polymorphic.
    pub(super) fn slot(&self, name: Name, ty: TypeId, is_outside: bool) -> Field {
        let is_poly = if is_outside { self.facts[ty.0].is_poly_outside } else { self.facts[ty.0].is_poly };
        Field {
            boxing: if is_poly { Boxing::Poly } else { Boxing::None },
            ..Field::new(Role::Element, name, ty.into())
        }
    }

    /// Adds the item for a group. The other crate may have none for an extern one, so that goes to the root.
    fn add_group_item(&mut self, origin: &Origin, documentation: &str, wanted: String, qualifier: &str) -> ItemId {
        let id = self.add_item(
            &Origin { place: Place::Nested, ..origin.clone() },
            documentation,
            Shape::Struct(Box::default()),
        );
        if self.program.is_extern(id) {
            self.program[id].module = ModuleId::ROOT;
        }
        self.program[id].name = self.names[self.program[id].module.0].claim_or(wanted, qualifier);
        id
    }

    /// In a choice that repeats freely, a repeated branch needs no `Vec` of its own.
    fn group(&mut self, id: GroupId, repeats_freely: bool, owner: TypeId) -> ItemId {
        let group = &self.contract[id];
        let is_choice = group.compositor == Compositor::Choice;
        let is_flat = repeats_freely && is_choice && group.particles.iter().any(|branch| branch.max > 1);
        if let Some(&known) = self.groups.get(&(id, is_flat)) {
            return known;
        }
        let (path, kind) = (&group.origin.name.local, if is_choice { "Choice" } else { "Sequence" });
        let item = match group.origin.place {
            Place::Named => self.add_group_item(&group.origin, &group.documentation, type_name(path), "Group"),
            _ => self.add_group_item(&group.origin, &group.documentation, type_name(&format!("{path} {kind}")), ""),
        };
        self.groups.insert((id, is_flat), item);
        self.program[item].shape = if is_choice {
            let mut variants = Vec::new();
            group.particles.iter().for_each(|branch| self.add_branch(branch, is_flat, owner, &mut variants));
            choice(variants)
        } else {
            let mut shape =
                Struct { is_group: true, any_order: group.compositor == Compositor::All, ..Struct::default() };
            group.particles.iter().for_each(|inner| self.add_particle(inner, owner, &mut shape));
            name_fields(&mut shape.fields, false);
            Shape::Struct(Box::new(shape))
        };
        item
    }

    fn add_branch(&mut self, particle: &'a Particle, is_flat: bool, owner: TypeId, variants: &mut Vec<Field>) {
        let Some(mut branch) = self.simplify(particle, owner) else { return };
        // A branch that may be absent makes the whole choice optional, so here it is present.
        branch.min = branch.min.max(1);
        if is_flat && branch.min == 1 {
            branch.max = 1;
        }
        match *branch.term {
            Term::Group(id) if self.contract[id].compositor == Compositor::Choice && branch.max == 1 => {
                self.contract[id].particles.iter().for_each(|inner| self.add_branch(inner, is_flat, owner, variants));
            }
            _ => {
                let mut variant = self.field(branch, owner);
                let is_anonymous =
                    matches!(*branch.term, Term::Group(id) if self.contract[id].origin.place != Place::Named);
                if let Some(first) = self.program[variant.ty].fields().first().filter(|_| is_anonymous) {
                    variant.name.local = first.name.local.clone();
                }
                variants.push(variant);
            }
        }
    }

    /// An enum of the elements that can stand for `head`.
    fn substitution_group(&mut self, head: ElementId) -> ItemId {
        if let Some(&known) = self.substitution_groups.get(&head) {
            return known;
        }
        let (contract, element) = (self.contract, &self.contract[head]);
        let (mut members, mut pending) = (Vec::new(), vec![head]);
        while let Some(member) = pending.pop() {
            members.extend((!contract[member].is_abstract).then_some(member));
            pending.extend(contract[member].substitutes.iter().rev());
        }
        members.extend(members.is_empty().then_some(head));
        let origin = Origin {
            name: element.name.clone(),
            place: Place::Nested,
            span: Some(element.span),
            is_supplied: element.is_supplied,
        };
        let documentation = format!("The elements that can stand for {}.", element.name.local);
        let item =
            self.add_group_item(&origin, &documentation, type_name(&format!("{} Group", element.name.local)), "");
        let variant = |member: ElementId| {
            let mut field = self.element_field(member, 1, 1, None);
            field.strictness.is_forbidden |= !contract.may_substitute(member, head);
            field
        };
        self.program[item].shape = choice(members.into_iter().map(variant).collect());
        self.substitution_groups.insert(head, item);
        item
    }
}

fn choice(mut variants: Vec<Field>) -> Shape {
    let mut names = Names::default();
    for variant in &mut variants {
        variant.ident = names.claim(type_name(&variant.name.local));
    }
    Shape::Enum { kind: EnumKind::Choice, variants, blank: 0 }
}
