//! The XML Schema part of the model.

use super::{ElementId, GroupId, Name, TypeId, WhiteSpace};
use crate::diagnostic::Span;

pub(crate) const UNBOUNDED: u32 = u32::MAX;

/// Where a type or group stands, and so what it is called.
#[derive(Debug, Clone)]
pub(crate) struct Origin {
    /// For an anonymous one, the local part is the path to it, with spaces between the steps.
    pub name: Name,
    pub place: Place,
    /// `None` for a built-in type.
    pub span: Option<Span>,
    /// It comes from a schema that the compiler brought, and is generated only if something needs it.
    pub is_supplied: bool,
}

/// In the order in which they get their Rust names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    Named,
    InGlobalElement,
    Nested,
}

#[derive(Debug, Clone)]
pub(crate) struct TypeDef {
    pub origin: Origin,
    pub documentation: String,
    pub kind: TypeKind,
}

#[derive(Debug, Clone)]
pub(crate) enum TypeKind {
    Builtin,
    Restriction { base: TypeId, facets: Facets },
    List(TypeId),
    Union(Vec<TypeId>),
    Complex(Box<Complex>),
    Array(Array),
}

/// A SOAP-encoded array.
#[derive(Debug, Clone)]
pub(crate) struct Array {
    pub item: TypeId,
    /// The name of the one element that it declares.
    pub item_name: Option<Name>,
    /// With more than one, `item` is an array that stands for the next dimension.
    pub dimensions: u8,
}

impl Array {
    pub fn of(item: TypeId) -> Self {
        Self { item, item_name: None, dimensions: 1 }
    }
}

impl TypeDef {
    pub fn name(&self) -> Option<&Name> {
        (self.origin.place == Place::Named).then_some(&self.origin.name)
    }

    pub fn complex(&self) -> Option<&Complex> {
        match &self.kind {
            TypeKind::Complex(complex) => Some(complex),
            _ => None,
        }
    }

    pub fn is_extension(&self) -> bool {
        self.complex().is_some_and(|complex| matches!(complex.base, Some((Derivation::Extension, _))))
    }

    pub fn blocks(&self) -> Blocks {
        self.complex().map(|complex| complex.blocks).unwrap_or_default()
    }

    pub fn parent(&self) -> Option<TypeId> {
        match &self.kind {
            TypeKind::Restriction { base, .. } => Some(*base),
            TypeKind::Complex(complex) => complex.base.map(|(_, base)| base),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Facets {
    /// Values with their documentation.
    pub enumeration: Vec<(Literal, String)>,
    /// Any one of them must match.
    pub patterns: Vec<String>,
    pub white_space: Option<WhiteSpace>,
    pub counts: Vec<(Count, u64)>,
    pub bounds: Vec<(Bound, String)>,
}

impl Facets {
    pub fn is_empty(&self) -> bool {
        let has_none = self.enumeration.is_empty() && self.patterns.is_empty() && self.white_space.is_none();
        has_none && self.counts.is_empty() && self.bounds.is_empty()
    }
}

/// A facet that limits a length or a number of digits.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Count {
    Length,
    MinLength,
    MaxLength,
    TotalDigits,
    FractionDigits,
}

/// A facet that limits a value.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Bound {
    MinInclusive,
    MaxInclusive,
    MinExclusive,
    MaxExclusive,
}

/// A value in a schema. Whether it holds QNames depends on its type, which is known only later.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Literal {
    pub text: String,
    /// Each word of the text, as `{namespace}local` if it can be a QName.
    pub words_as_names: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Constraint {
    pub is_fixed: bool,
    pub value: Literal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Derivation {
    Extension,
    Restriction,
}

/// What a complex type itself declares. Only `value` and `is_mixed` take in its base.
#[derive(Debug, Clone, Default)]
pub(crate) struct Complex {
    /// `None` for a restriction of `anyType`.
    pub base: Option<(Derivation, TypeId)>,
    pub is_abstract: bool,
    pub is_mixed: bool,
    pub blocks: Blocks,
    pub particle: Option<Particle>,
    /// The type of its simple content.
    pub value: Option<TypeId>,
    pub attributes: Attributes,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Attributes {
    pub declared: Vec<Attribute>,
    pub wildcard: Option<Namespaces>,
    /// The `processContents` of the wildcard.
    pub processing: Processing,
}

/// The `processContents` of a wildcard.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Processing {
    Skip,
    #[default]
    Lax,
    Strict,
}

/// What may not stand in for an element or a type, by its `block` or `final`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Blocks {
    pub extension: bool,
    pub restriction: bool,
    pub substitution: bool,
}

impl Blocks {
    pub fn parse(words: &str) -> Self {
        let has = |word: &str| words.split_ascii_whitespace().any(|listed| listed == word || listed == "#all");
        Self { extension: has("extension"), restriction: has("restriction"), substitution: has("substitution") }
    }

    /// With the derivations that `other` blocks too.
    pub fn and_derivations_of(self, other: Self) -> Self {
        Self {
            extension: self.extension || other.extension,
            restriction: self.restriction || other.restriction,
            ..self
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Attribute {
    pub name: Name,
    pub ty: TypeId,
    pub usage: Usage,
    pub constraint: Option<Constraint>,
    pub documentation: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    Optional,
    Required,
    Prohibited,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Namespaces {
    Any,
    /// Neither this one nor none.
    Other(String),
    Only(Vec<String>),
}

impl Namespaces {
    pub fn contains(&self, namespace: &str) -> bool {
        match self {
            Self::Any => true,
            Self::Other(excluded) => !namespace.is_empty() && namespace != excluded,
            Self::Only(listed) => listed.iter().any(|listed| listed == namespace),
        }
    }

    /// What both take, or a little more where XML Schema 1.0 cannot express that.
    pub fn intersect(self, other: Self) -> Self {
        match (self, other) {
            (Self::Only(listed), other) | (other, Self::Only(listed)) => {
                Self::Only(listed.into_iter().filter(|namespace| other.contains(namespace)).collect())
            }
            (Self::Any, other) | (other, _) => other,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Particle {
    pub min: u32,
    pub max: u32,
    pub term: Term,
}

#[derive(Debug, Clone)]
pub(crate) enum Term {
    Element(ElementId),
    Group(GroupId),
    Any { namespaces: Namespaces, processing: Processing },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compositor {
    Sequence,
    Choice,
    All,
}

/// A sequence, choice or all, named or not.
#[derive(Debug, Clone)]
pub(crate) struct GroupDef {
    pub origin: Origin,
    pub documentation: String,
    pub compositor: Compositor,
    pub particles: Vec<Particle>,
    /// It can match no element at all.
    pub is_emptiable: bool,
    /// It has no element or wildcard at any depth.
    pub has_no_elements: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct ElementDef {
    pub name: Name,
    pub ty: TypeId,
    pub span: Span,
    pub documentation: String,
    pub is_global: bool,
    pub is_supplied: bool,
    pub is_nillable: bool,
    pub is_abstract: bool,
    pub constraint: Option<Constraint>,
    pub blocks: Blocks,
    /// Its `final`, which limits the types of its substitutes.
    pub exclusions: Blocks,
    /// The elements that name it as their `substitutionGroup`.
    pub substitutes: Vec<ElementId>,
}
