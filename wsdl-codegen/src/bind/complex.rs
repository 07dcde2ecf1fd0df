//! Complex types: a struct that holds its base and its own fields.

use std::collections::HashSet;

use super::names::{Names, escape, snake_name};
use super::{Binder, Field, Role, Shape, Struct};
use crate::model::{Attribute, Complex, Derivation, Name, Namespaces, TypeId, UNBOUNDED, Usage};

impl<'a> Binder<'a> {
    pub(super) fn bind_complex(&mut self, ty: TypeId) {
        let contract = self.contract;
        let Some(complex) = contract[ty].complex() else { return };
        let mut shape = Struct { is_abstract: complex.is_abstract, fault: self.facts[ty.0].fault, ..Struct::default() };
        let base = complex.base.filter(|&(_, base)| contract[base].complex().is_some());
        match base {
            Some((Derivation::Extension, base)) => {
                self.hold_base(ty, base, &mut shape);
                let inherited: HashSet<_> = match complex.attributes.declared.is_empty() {
                    true => HashSet::new(),
                    false => self.all_attributes(base).into_iter().map(|attribute| &attribute.name).collect(),
                };
                let own = complex.attributes.declared.iter().filter(|attribute| !inherited.contains(&attribute.name));
                self.own_fields(ty, complex, own.collect(), &mut shape);
            }
            Some((Derivation::Restriction, base)) if self.can_hold_restricted_base(ty, base) => {
                self.hold_base(ty, base, &mut shape);
                shape.narrowed = self.narrowings(ty, base);
            }
            _ => self.own_fields(ty, complex, self.all_attributes(ty), &mut shape),
        }
        name_fields(&mut shape.fields, shape.holds_base);
        self.program[ty.into()].shape = Shape::Struct(Box::new(shape));
    }

    fn hold_base(&mut self, ty: TypeId, base: TypeId, shape: &mut Struct) {
        shape.holds_base = true;
        let (inherited, facts) = (self.facts[base.0], &mut self.facts[ty.0]);
        (facts.has_text, facts.attribute_wildcard_owner) = (inherited.has_text, inherited.attribute_wildcard_owner);
    }

    /// The attributes that a type has, inherited ones first.
    pub(super) fn all_attributes(&self, ty: TypeId) -> Vec<&'a Attribute> {
        let contract = self.contract;
        let mut seen = HashSet::new();
        let levels = contract.ancestry(ty).map_while(|ty| contract[ty].complex());
        let nearest_first = levels.flat_map(|complex| complex.attributes.declared.iter().rev());
        let mut all: Vec<_> = nearest_first
            .filter(|attribute| seen.insert(&attribute.name) && attribute.usage != Usage::Prohibited)
            .collect();
        all.reverse();
        all
    }

    fn own_fields(&mut self, ty: TypeId, complex: &'a Complex, attributes: Vec<&Attribute>, shape: &mut Struct) {
        let extends_any = complex.base == Some((Derivation::Extension, TypeId::ANY));
        let inherits_value = shape.holds_base
            && self.contract[ty]
                .parent()
                .is_some_and(|base| self.contract[base].complex().is_some_and(|base| base.value.is_some()));
        if let Some(value) = complex.value.filter(|_| !inherits_value) {
            shape.fields.push(Field::unnamed(Role::Value, "value", value));
        } else if extends_any {
            let role = Role::Any { namespaces: Namespaces::Any, skip: false };
            shape.fields.push(Field::unnamed(role, "any", TypeId::ANY).occurs(0, UNBOUNDED));
        }
        if let Some(particle) = &complex.particle {
            self.add_particle(particle, ty, shape);
        }
        if complex.is_mixed && !std::mem::replace(&mut self.facts[ty.0].has_text, true) {
            shape.fields.push(Field::unnamed(Role::Text, "text", TypeId::STRING));
        }
        let declared = attributes.into_iter().filter(|attribute| attribute.usage != Usage::Prohibited);
        shape.fields.extend(declared.map(|attribute| self.attribute_field(attribute)));
        let wildcard = if extends_any { Some(Namespaces::Any) } else { complex.attributes.wildcard.clone() };
        match (wildcard, self.facts[ty.0].attribute_wildcard_owner) {
            (Some(namespaces), None) => {
                self.facts[ty.0].attribute_wildcard_owner = Some(ty);
                shape.fields.push(Field::unnamed(Role::AnyAttribute(namespaces), "attributes", TypeId::STRING));
            }
            (wildcard, owner) => {
                let inherited = owner.and_then(|owner| self.contract[owner].complex()?.attributes.wildcard.as_ref());
                shape.more_attributes = wildcard.filter(|own| Some(own) != inherited);
            }
        }
    }

    pub(super) fn attribute_field(&self, attribute: &Attribute) -> Field {
        let (min, max) =
            (u32::from(attribute.usage == Usage::Required), u32::from(attribute.usage != Usage::Prohibited));
        Field {
            documentation: attribute.documentation.clone(),
            constraint: self.constraint(attribute.ty, attribute.constraint.as_ref()),
            ..Field::new(Role::Attribute, attribute.name.clone(), attribute.ty.into()).occurs(min, max)
        }
    }

    /// Notes which types can have attributes, since those keep them even when they are nil.
    pub(super) fn find_attributes(&mut self) {
        for &ty in &self.contract.derivation_order {
            let Some(complex) = self.contract[ty].complex() else { continue };
            let is_inherited =
                complex.base.is_some_and(|(_, base)| base == TypeId::ANY || self.facts[base.0].has_attributes);
            self.facts[ty.0].has_attributes =
                is_inherited || !complex.attributes.declared.is_empty() || complex.attributes.wildcard.is_some();
        }
    }
}

/// Elements choose their names first, then attributes, then the fields that XML has no name for.
pub(super) fn name_fields(fields: &mut [Field], has_base: bool) {
    let mut names = Names::reserving(if has_base { &["base"] } else { &[] });
    let turn = |role: &Role| match role {
        Role::Element => 0,
        Role::Attribute => 1,
        _ => 2,
    };
    for current in 0..3 {
        for Field { ident, name: Name { local, .. }, role, .. } in
            fields.iter_mut().filter(|field| turn(&field.role) == current)
        {
            let wanted = snake_name(local);
            let qualifier = match role {
                Role::Attribute => "_attr",
                _ if wanted == "base" && has_base => "_element",
                _ => "",
            };
            *ident = escape(names.claim_or(wanted, qualifier));
        }
    }
}
