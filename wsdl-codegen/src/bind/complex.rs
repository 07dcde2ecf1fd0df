//! Complex types: a struct that holds its base and its own fields.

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
                let own = complex
                    .attributes
                    .declared
                    .iter()
                    .filter(|attribute| !self.redeclared.contains(&(ty, &attribute.name)));
                self.own_fields(ty, complex, own.collect(), &mut shape);
            }
            Some((Derivation::Restriction, base)) if self.can_hold_restricted_base(ty, base) => {
                self.hold_base(ty, base, &mut shape);
                shape.narrowed = self.narrowings(ty, base);
                shape.child_count = self.child_count(ty, base);
            }
            _ => self.own_fields(ty, complex, self.contract.all_attributes(ty), &mut shape),
        }
        self.settle_attribute_wildcards(ty, complex, &mut shape);
        shape.unusual_derivation = match complex.base {
            Some((Derivation::Extension, base)) if base != TypeId::ANY => None,
            other => other.map(|(derivation, _)| derivation),
        };
        name_fields(&mut shape.fields, shape.holds_base);
        self.program[ty.into()].shape = Shape::Struct(Box::new(shape));
    }

    fn hold_base(&mut self, ty: TypeId, base: TypeId, shape: &mut Struct) {
        shape.holds_base = true;
        let (inherited, facts) = (self.facts[base.0], &mut self.facts[ty.0]);
        (facts.has_text, facts.attribute_wildcard_owner) = (inherited.has_text, inherited.attribute_wildcard_owner);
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
            let role = Role::Any(Namespaces::Any);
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
        self.add_attribute_wildcard(ty, complex, shape);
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
