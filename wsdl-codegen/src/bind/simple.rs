//! Simple types: enums for enumerations of strings and for unions, and aliases for the rest.

use std::collections::HashSet;

use super::names::{Names, snake_name, type_name, variant_name};
use super::{
    Alias, AliasKind, ArrayForm, Binder, Constraint, EnumKind, Facet, Field, ItemId, QNames, Role, Rust, Shape,
};
use crate::model::{self, Array, Builtin, Facets, Literal, Place, TypeId, TypeKind, Values, WhiteSpace};

impl Binder<'_> {
    pub(super) fn bind_simple(&mut self, ty: TypeId) {
        let shape = match &self.contract[ty].kind {
            TypeKind::Restriction { base, facets } => self.restriction(ty, *base, facets),
            &TypeKind::List(item) => {
                self.facts[ty.0].names = self.facts[item.0].names;
                self.facts[ty.0].white_space = WhiteSpace::Collapse;
                self.alias(ty, Rust::Vec(Box::new(self.representation(item.into()))), AliasKind::List(item.into()))
            }
            TypeKind::Array(Array { item, item_name, dimensions }) => {
                let (item, form) = (*item, ArrayForm { item_name: item_name.clone(), dimensions: *dimensions });
                let slot = Rust::Slot { item: item.into(), is_poly: self.facts[item.0].is_poly };
                self.alias(ty, Rust::Vec(Box::new(slot)), AliasKind::Array(item.into(), form))
            }
            TypeKind::Union(members) => self.union(ty, members),
            TypeKind::Builtin | TypeKind::Complex(_) => {
                return ty.as_builtin().map_or((), |builtin| self.note_builtin(ty, builtin));
            }
        };
        self.program[ty.into()].shape = shape;
    }

    fn note_builtin(&mut self, ty: TypeId, builtin: &Builtin) {
        self.facts[ty.0].names = if builtin.values == Values::QName { QNames::All } else { QNames::None };
        self.facts[ty.0].white_space = match builtin.name {
            "string" | "anySimpleType" | "anyType" => WhiteSpace::Preserve,
            "normalizedString" => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        };
    }

    fn alias(&mut self, ty: TypeId, rust: Rust, kind: AliasKind) -> Shape {
        let table = self.table_names.claim(format!("describe_{}", snake_name(&self.contract[ty].origin.name.local)));
        Shape::Alias(Alias { rust, kind, table })
    }

    /// What a simple type is in Rust, behind any alias.
    pub(super) fn representation(&self, id: ItemId) -> Rust {
        match &self.program[id].shape {
            Shape::Builtin(builtin) => Rust::Builtin(builtin),
            Shape::Alias(alias) => alias.rust.clone(),
            _ => Rust::Item(id),
        }
    }

    /// Whether a value is held as its own text, so that writing cannot spell it another way.
    fn is_textual(&self, rust: &Rust) -> bool {
        match rust {
            Rust::Builtin(builtin) => matches!(builtin.values, Values::String | Values::Strings | Values::QName),
            Rust::Vec(item) => self.is_textual(item),
            Rust::Item(id) => matches!(self.program[*id].shape, Shape::Enum { kind: EnumKind::Enumeration, .. }),
            Rust::Lexical(_) | Rust::Slot { .. } | Rust::FieldOf(_) => true,
        }
    }

    fn restriction(&mut self, ty: TypeId, base: TypeId, facets: &Facets) -> Shape {
        let white_space = self.facts[base.0].white_space.max(facets.white_space.unwrap_or(WhiteSpace::Preserve));
        (self.facts[ty.0].white_space, self.facts[ty.0].names) = (white_space, self.facts[base.0].names);
        let rust = self.representation(base.into());
        let is_string = match &rust {
            Rust::Builtin(builtin) => builtin.values == Values::String,
            other => matches!(other, Rust::Item(_)) && self.is_textual(other),
        };
        let is_enum = is_string && !facets.enumeration.is_empty();
        self.program[ty.into()].facets = self.facets(ty, facets, is_enum);
        if is_enum {
            return enumeration(&facets.enumeration, white_space);
        }
        let needs_spelling = !facets.patterns.is_empty() && !self.is_textual(&rust);
        self.alias(ty, if needs_spelling { Rust::Lexical(Box::new(rust)) } else { rust }, AliasKind::Restriction)
    }

    fn facets(&self, ty: TypeId, facets: &Facets, is_enum: bool) -> Vec<Facet> {
        let mut bound: Vec<_> = facets.counts.iter().map(|&(facet, count)| Facet::Count(facet, count)).collect();
        bound.extend(facets.bounds.iter().map(|(facet, literal)| Facet::Bound(*facet, literal.clone())));
        if !facets.patterns.is_empty() {
            bound.push(Facet::Pattern(facets.patterns.join("|")));
        }
        if !facets.enumeration.is_empty() && !is_enum {
            bound.push(Facet::OneOf(facets.enumeration.iter().map(|(value, _)| self.literal(ty, value)).collect()));
        }
        bound.extend(
            facets
                .white_space
                .map(|rule| if rule == WhiteSpace::Collapse { Facet::CollapseSpace } else { Facet::ReplaceSpace }),
        );
        bound
    }

    fn union(&mut self, ty: TypeId, members: &[TypeId]) -> Shape {
        // A string takes any text, so the members after it get none.
        let is_string = |member: TypeId| match self.representation(member.into()) {
            Rust::Builtin(builtin) => builtin.values == Values::String,
            _ => false,
        };
        let mut reached = members.iter().take_while(|&&member| !is_string(member));
        self.facts[ty.0].names = match reached.any(|member| self.facts[member.0].names != QNames::None) {
            true if members.iter().all(|member| self.facts[member.0].names == QNames::All) => QNames::All,
            true => QNames::Prefixed,
            false => QNames::None,
        };
        let mut names = Names::default();
        let mut variants = Vec::new();
        for &member in members {
            let named = self
                .contract
                .ancestry(member)
                .map(|ty| &self.contract[ty].origin)
                .find(|origin| origin.place == Place::Named);
            let word = match (&self.program[member.into()].shape, named) {
                (Shape::Enum { kind: EnumKind::Enumeration, .. }, _) if self.contract[member].name().is_none() => {
                    "Listed"
                }
                (_, Some(origin)) => &origin.name.local,
                (Shape::Alias(_), None) => "List",
                (_, None) => "Union",
            };
            variants.push(Field { ident: names.claim(type_name(word)), ..Field::unnamed(Role::Member, word, member) });
        }
        Shape::Enum { kind: EnumKind::Union, variants, blank: 0 }
    }

    /// A literal as the runtime's tables spell it.
    fn literal(&self, ty: TypeId, literal: &Literal) -> String {
        let ty = self.contract[ty].complex().and_then(|complex| complex.value).unwrap_or(ty);
        let names = self.facts[ty.0].names;
        if names == QNames::None || literal.words_as_names.is_empty() {
            return literal.text.clone();
        }
        let words = literal.text.split_ascii_whitespace().zip(&literal.words_as_names);
        let words: Vec<_> =
            words.map(|(word, name)| if names == QNames::All || word.contains(':') { name } else { word }).collect();
        words.join(" ")
    }

    pub(super) fn constraint(&self, ty: TypeId, constraint: Option<&model::Constraint>) -> Option<Constraint> {
        let model::Constraint { is_fixed, value } = constraint?;
        let literal = self.literal(ty, value);
        Some(Constraint { is_fixed: *is_fixed, spelling: (literal != value.text).then(|| value.text.clone()), literal })
    }
}

fn enumeration(values: &[(Literal, String)], white_space: WhiteSpace) -> Shape {
    let (mut names, mut seen) = (Names::reserving(&["Unlisted"]), HashSet::new());
    let mut variants = Vec::new();
    for (Literal { text, .. }, documentation) in values {
        let value = white_space.apply(text).into_owned();
        let is_new = seen.insert(value.clone());
        if is_new {
            let (ident, documentation) = (names.claim(variant_name(&value)), documentation.clone());
            variants.push(Field { ident, documentation, ..Field::unnamed(Role::Listed, &value, TypeId::STRING) });
        }
    }
    Shape::Enum { kind: EnumKind::Enumeration, variants, blank: 0 }
}
