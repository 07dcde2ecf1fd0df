//! The attributes of complex types, declared and by wildcard.

use std::collections::{HashMap, HashSet};

use super::{Binder, Field, Role, Struct};
use crate::model::{Attribute, Complex, Contract, Derivation, Name, Namespaces, Processing, TypeId, Usage};

/// All the attribute wildcards of a type, inherited ones included.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Wildcards {
    namespaces: Vec<Namespaces>,
    processing: Processing,
}

/// The attributes that a type declares although it inherits them. One walk of the hierarchy finds them all.
pub(super) fn redeclared(contract: &Contract) -> HashSet<(TypeId, &Name)> {
    let (mut subtypes, mut pending) = (vec![Vec::new(); contract.types.len()], Vec::new());
    for &ty in contract.derivation_order.iter().filter(|&&ty| contract[ty].complex().is_some()) {
        match contract[ty].parent().filter(|&parent| contract[parent].complex().is_some()) {
            Some(parent) => subtypes[parent.0].push(ty),
            None => pending.push((ty, true)),
        }
    }
    let (mut found, mut usages) = (HashSet::new(), HashMap::<&Name, Vec<Usage>>::new());
    while let Some((ty, is_entering)) = pending.pop() {
        let declared = contract[ty].complex().map_or(&[][..], |complex| &complex.attributes.declared);
        if !is_entering {
            for attribute in declared {
                usages.get_mut(&attribute.name).map(Vec::pop);
            }
            continue;
        }
        let is_inherited = |name: &&Name| {
            usages.get(name).and_then(|all| all.last()).is_some_and(|&nearest| nearest != Usage::Prohibited)
        };
        found.extend(declared.iter().map(|attribute| &attribute.name).filter(is_inherited).map(|name| (ty, name)));
        declared.iter().for_each(|attribute| usages.entry(&attribute.name).or_default().push(attribute.usage));
        pending.push((ty, false));
        pending.extend(subtypes[ty.0].iter().map(|&subtype| (subtype, true)));
    }
    found
}

fn own_wildcard(complex: &Complex) -> Option<Namespaces> {
    if complex.base == Some((Derivation::Extension, TypeId::ANY)) {
        Some(Namespaces::Any)
    } else {
        complex.attributes.wildcard.clone()
    }
}

impl<'a> Binder<'a> {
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

    fn wildcard_field(&self, namespaces: Namespaces, processing: Processing) -> Field {
        self.wildcard(Field::unnamed(Role::AnyAttribute(namespaces), "attributes", TypeId::STRING), processing)
    }

    /// Adds the field for undeclared attributes, or widens the inherited one.
    pub(super) fn add_attribute_wildcard(&mut self, ty: TypeId, complex: &Complex, shape: &mut Struct) {
        match (own_wildcard(complex), self.facts[ty.0].attribute_wildcard_owner) {
            (Some(namespaces), None) => {
                self.facts[ty.0].attribute_wildcard_owner = Some(ty);
                shape.fields.push(self.wildcard_field(namespaces, complex.attributes.processing));
            }
            (wildcard, owner) => {
                let inherited = owner.and_then(|owner| self.contract[owner].complex()?.attributes.wildcard.as_ref());
                shape.more_attributes = wildcard.filter(|own| Some(own) != inherited);
            }
        }
    }

    /// An extension adds to the wildcards of its base, and a restriction replaces them.
    pub(super) fn settle_attribute_wildcards(&mut self, ty: TypeId, complex: &Complex, shape: &mut Struct) {
        let base = self.contract[ty].parent().filter(|_| shape.holds_base);
        let inherited = base.and_then(|base| self.wildcards.get(&base)).cloned().unwrap_or_default();
        let mut all = if self.contract[ty].is_extension() { inherited.clone() } else { Wildcards::default() };
        if let Some(own) = own_wildcard(complex) {
            all.processing = complex.attributes.processing;
            all.namespaces.extend((!all.namespaces.contains(&own)).then_some(own));
        }
        let has_inherited_field = self.facts[ty.0].attribute_wildcard_owner.is_some_and(|owner| owner != ty);
        if has_inherited_field && all != inherited {
            let field = |namespaces: &Namespaces| self.wildcard_field(namespaces.clone(), all.processing);
            shape.allowed_attributes = Some(all.namespaces.iter().map(field).collect());
        }
        self.wildcards.extend((!all.namespaces.is_empty()).then_some((ty, all)));
    }
}
