//! Warns of the facets, defaults and fixed values that the runtime cannot check or use.

use std::collections::HashSet;

use wsdl_runtime::__private::xml::{is_ncname, is_value_of, pattern_problem};

use super::Resolver;
use crate::diagnostic::Diagnostic;
use crate::load::Tag;
use crate::model::{Contract, ElementId, TypeId, TypeKind, Values};

/// What a tag with literals declares, and so which type they must fit.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    /// A restriction of this base.
    Restriction(TypeId),
    Element(ElementId),
    Attribute(TypeId),
}

struct Checker<'c> {
    contract: &'c Contract,
    /// For each type, the nearest one that says what its values are: a built-in type, a list, a union or an enumeration.
    roots: Vec<TypeId>,
}

impl Resolver<'_, '_> {
    pub(super) fn check_literals(&mut self) {
        let checker = Checker::new(&self.contract);
        for &(owner, tag) in &self.literals {
            match owner {
                Owner::Restriction(base) => {
                    self.report.extend(tag.own_children().filter_map(|facet| checker.facet(base, facet)))
                }
                Owner::Element(element) => self.report.extend(checker.constraint(self.contract[element].ty, tag)),
                Owner::Attribute(ty) => self.report.extend(checker.constraint(ty, tag)),
            }
        }
    }
}

impl<'c> Checker<'c> {
    fn new(contract: &'c Contract) -> Self {
        let mut checker = Self { contract, roots: (0..contract.types.len()).map(TypeId).collect() };
        for &ty in &contract.derivation_order {
            let inner = match &contract[ty].kind {
                TypeKind::Restriction { base, facets } => Some(*base)
                    .filter(|&base| facets.enumeration.is_empty() || checker.values(base) != Some(Values::String)),
                TypeKind::Complex(complex) => complex.value,
                _ => None,
            };
            checker.roots[ty.0] = inner.map_or(ty, |inner| checker.roots[inner.0]);
        }
        checker
    }

    /// `None` for a union, and for a type without a simple value.
    fn values(&self, ty: TypeId) -> Option<Values> {
        let root = self.roots[ty.0];
        match self.contract[root].kind {
            TypeKind::Restriction { .. } => Some(Values::String),
            TypeKind::List(_) => Some(Values::Strings),
            _ => root.as_builtin().map(|builtin| builtin.values),
        }
    }

    fn label(&self, ty: TypeId) -> &str {
        &self.contract[self.roots[ty.0]].origin.name.local
    }

    /// Whether `text`, which stands in `tag`, can be read as a value of `ty`.
    fn reads(&self, ty: TypeId, text: &str, tag: Tag<'_>) -> bool {
        match self.contract[self.roots[ty.0]].kind {
            TypeKind::List(item) => text.split_ascii_whitespace().all(|word| self.reads_whole(item, word, tag)),
            _ => self.reads_whole(ty, text, tag),
        }
    }

    /// The same, but a list inside a union or another list is given the benefit of the doubt.
    fn reads_whole(&self, ty: TypeId, text: &str, tag: Tag<'_>) -> bool {
        let (mut pending, mut seen) = (vec![ty], HashSet::new());
        while let Some(root) = pending.pop().map(|ty| self.roots[ty.0]) {
            let is_read = match (&self.contract[root].kind, root.as_builtin()) {
                (TypeKind::Union(members), _) => {
                    pending.extend(members.iter().filter(|&&member| seen.insert(member)));
                    false
                }
                (TypeKind::Restriction { facets, .. }, _) => facets
                    .enumeration
                    .iter()
                    .any(|(listed, _)| listed.text.split_ascii_whitespace().eq(text.split_ascii_whitespace())),
                (_, Some(builtin)) if builtin.values == Values::QName => {
                    tag.resolve(text).is_some_and(|(_, local)| is_ncname(local))
                }
                (_, Some(builtin)) if builtin.values != Values::Any => is_value_of(builtin.name, text),
                _ => true,
            };
            if is_read {
                return true;
            }
        }
        false
    }

    fn constraint(&self, ty: TypeId, tag: Tag<'_>) -> Option<Diagnostic> {
        let (attribute, text) = ["fixed", "default"].into_iter().find_map(|name| Some((name, tag.literal(name)?)))?;
        let message =
            || format!("the {attribute} value `{text}` is not a valid `{}`, so it cannot be used", self.label(ty));
        let warning = (!self.reads(ty, text, tag)).then(|| Diagnostic::warning(message()))?;
        Some(warning.at(tag.attribute_span(attribute)).help("correct the value, or remove it"))
    }

    fn facet(&self, base: TypeId, tag: Tag<'_>) -> Option<Diagnostic> {
        use Values::{
            Any, Boolean, Bytes, Decimal, I8, I16, I32, I64, Integer, QName, String, Strings, U8, U16, U32, U64,
        };
        let (name, text, values) = (tag.local(), tag.literal("value").unwrap_or_default(), self.values(base));
        let unless = |applies: bool| (!applies).then(|| format!("it does not apply to `{}`", self.label(base)));
        let unreadable =
            || (!self.reads(base, text, tag)).then(|| format!("`{text}` is not a valid `{}`", self.label(base)));
        let problem = match name {
            "pattern" if values == Some(QName) => Some("the prefix of a QName is not part of its value".into()),
            "pattern" => pattern_problem(text),
            "length" | "minLength" | "maxLength" => {
                unless(matches!(values, None | Some(Any | String | Strings | Bytes | QName)))
            }
            "totalDigits" | "fractionDigits" => {
                unless(matches!(values, None | Some(Decimal | Integer | I8 | I16 | I32 | I64 | U8 | U16 | U32 | U64)))
            }
            "minInclusive" | "maxInclusive" | "minExclusive" | "maxExclusive" => {
                unless(!matches!(values, Some(Any | String | Strings | Bytes | QName | Boolean))).or_else(unreadable)
            }
            // A string of an enumeration becomes a variant, whatever it is.
            "enumeration" if values != Some(String) => unreadable(),
            "whiteSpace" => (!matches!(text.trim(), "preserve" | "replace" | "collapse"))
                .then(|| format!("`{text}` is no rule for white space")),
            _ => None,
        };
        let warning = Diagnostic::warning(format!("this `{name}` is not checked: {}", problem?));
        Some(warning.at(tag.attribute_span("value")).help("correct it, or remove it"))
    }
}
