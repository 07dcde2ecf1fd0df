//! The facets of simple types, and checking text against them.

use std::cmp::Ordering;

use super::{Kind, Type};
use crate::error::{Error, Excerpt, Result};
use crate::value::scalar::{Atom, Names, Primitive};
use crate::xml::WhiteSpace;

/// A constraint on a simple type. QNames in literals are written `{namespace}local`.
#[derive(Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Facet {
    Length(u64),
    MinLength(u64),
    MaxLength(u64),
    MinInclusive(&'static str),
    MaxInclusive(&'static str),
    MinExclusive(&'static str),
    MaxExclusive(&'static str),
    TotalDigits(u64),
    FractionDigits(u64),
    Enumeration(&'static [&'static str]),
    Pattern(&'static str),
    ReplaceSpace,
    CollapseSpace,
    /// The lexical rule of a built-in type, and that type's name.
    Spelling(fn(&str) -> bool, &'static str),
}

/// A facet with its literals read.
enum Check {
    Plain(Facet),
    Bound(Atom, &'static [Ordering], &'static str, &'static str),
    OneOf(Vec<Atom>),
    #[cfg(feature = "patterns")]
    Pattern(super::pattern::Matcher, &'static str),
}

/// What a simple type and its ancestors together require. Built on first use.
pub(crate) struct Rules {
    /// The nearest ancestor that is not a mere restriction.
    pub representation: &'static Type,
    pub white_space: WhiteSpace,
    checks: Vec<Check>,
}

impl Rules {
    pub(super) fn new(ty: &'static Type) -> Self {
        let representation = ty.ancestry().find(|ty| !matches!(ty.kind, Kind::Restriction)).unwrap_or(ty);
        let mut white_space = match representation.kind {
            Kind::Atomic(Primitive::String) | Kind::Enumeration | Kind::Union => WhiteSpace::Preserve,
            _ => WhiteSpace::Collapse,
        };
        // A machine integer's range is its Rust type's, so the facets above it say nothing more.
        let mut facets = Vec::new();
        for ty in ty.ancestry() {
            if matches!(ty.kind, Kind::Atomic(primitive) if primitive.is_machine_integer()) {
                break;
            }
            facets.extend_from_slice(ty.head.facets);
        }
        for facet in &facets {
            match facet {
                Facet::ReplaceSpace => white_space = white_space.max(WhiteSpace::Replace),
                Facet::CollapseSpace => white_space = WhiteSpace::Collapse,
                _ => {}
            }
        }
        let mut rules = Self { representation, white_space, checks: Vec::new() };
        for &facet in &facets {
            if let Some(check) = rules.prepare(facet) {
                rules.checks.push(check);
            }
        }
        rules
    }

    /// `None` for a facet that checks nothing, or that the type cannot have. The compiler warns of those.
    fn prepare(&self, facet: Facet) -> Option<Check> {
        use Ordering::{Equal, Greater, Less};
        let read = |literal: &str| self.atom(&self.white_space.apply(literal), Names::Expanded).ok();
        let bound = |literal: &'static str, allowed: &'static [Ordering], words: &'static str| {
            Some(Check::Bound(read(literal).filter(|bound| bound.order(bound).is_some())?, allowed, words, literal))
        };
        match facet {
            Facet::MinInclusive(literal) => bound(literal, &[Greater, Equal], "at least"),
            Facet::MaxInclusive(literal) => bound(literal, &[Less, Equal], "at most"),
            Facet::MinExclusive(literal) => bound(literal, &[Greater], "greater than"),
            Facet::MaxExclusive(literal) => bound(literal, &[Less], "less than"),
            Facet::Enumeration(literals) => {
                Some(Check::OneOf(literals.iter().filter_map(|literal| read(literal)).collect()))
            }
            #[cfg(feature = "patterns")]
            Facet::Pattern(pattern) => Some(Check::Pattern(super::pattern::Matcher::new(pattern)?, pattern)),
            #[cfg(not(feature = "patterns"))]
            Facet::Pattern(_) => None,
            Facet::ReplaceSpace | Facet::CollapseSpace => None,
            plain => Some(Check::Plain(plain)),
        }
    }

    #[inline]
    pub fn has_checks(&self) -> bool {
        !self.checks.is_empty()
    }

    /// The meaning of normalised text. Items and members must keep their own facets.
    fn atom(&self, text: &str, names: Names<'_>) -> Result<Atom> {
        let ty = self.representation;
        match ty.kind {
            Kind::Atomic(primitive) => primitive.atom(text, names),
            Kind::List(item) => {
                let mut items = Vec::new();
                for text in text.split_ascii_whitespace() {
                    items.push(item.get().rules().validate(text, names)?);
                }
                Ok(Atom::List(items))
            }
            Kind::Union => (ty.fields.iter())
                .find_map(|member| member.ty.get().rules().validate(text, names).ok())
                .ok_or_else(|| Error::unreadable(text, ty.label())),
            _ if self.listed(text).is_some() => Ok(Atom::Text(text.to_owned())),
            _ => Err(not_listed(text, ty)),
        }
    }

    /// The variant of an enumeration that normalised text stands for.
    pub fn listed(&self, text: &str) -> Option<usize> {
        self.representation.fields.iter().position(|listed| listed.local == text)
    }

    /// The meaning of `text`, if it is valid.
    pub fn validate(&self, text: &str, names: Names<'_>) -> Result<Atom> {
        let text = self.white_space.apply(text);
        let atom = self.atom(&text, names)?;
        self.check(&atom, &text).map(|()| atom)
    }

    /// Checks the text of a value that is being written, whose items or members are checked already.
    pub fn check_facets(&self, text: &str) -> Result<()> {
        let text = self.white_space.apply(text);
        // Only an unlisted item or member has no meaning, and that is passed on as it came.
        self.atom(&text, Names::Expanded).map_or(Ok(()), |atom| self.check(&atom, &text))
    }

    fn check(&self, atom: &Atom, text: &str) -> Result<()> {
        match self.checks.iter().find_map(|check| check.broken_by(atom, text)) {
            Some(requirement) => Err(Error::value(format!("{} must {requirement}", Excerpt(text)))),
            None => Ok(()),
        }
    }

    /// Whether `text` and a literal are two spellings of one value.
    pub fn means_the_same(&self, text: &str, names: Names<'_>, literal: &str) -> bool {
        let meaning = |text: &str, names: Names<'_>| self.atom(&self.white_space.apply(text), names).ok();
        match (meaning(text, names), meaning(literal, Names::Expanded)) {
            (Some(a), Some(b)) => a == b,
            // Items that break their own pattern have no meaning to compare.
            (a, b) => {
                text == literal
                    || (matches!(self.representation.kind, Kind::List(_) | Kind::Union) && a.is_none() && b.is_none())
            }
        }
    }

    /// Checks that `text` means the same as the literal of a fixed value.
    pub fn check_fixed(&self, text: &str, names: Names<'_>, fixed: &str) -> Result<()> {
        if self.means_the_same(text, names, fixed) {
            return Ok(());
        }
        Err(Error::value(format!("{} must be the fixed value {}", Excerpt(text), Excerpt(fixed))))
    }
}

/// Whether `text` is a value of the built-in type with this local name, and keeps these facets too.
#[cfg(feature = "patterns")]
pub fn keeps_facets(builtin: &str, facets: &[Facet], text: &str) -> bool {
    super::xs::find(builtin).is_some_and(|ty| {
        let mut rules = Rules::new(ty);
        let more: Vec<_> = facets.iter().filter_map(|&facet| rules.prepare(facet)).collect();
        rules.checks.extend(more);
        rules.validate(text, Names::Expanded).is_ok()
    })
}

fn not_listed(text: &str, ty: &Type) -> Error {
    let mut listed = Vec::new();
    for value in &ty.fields[..ty.fields.len().min(8)] {
        listed.push(Excerpt(value.local).to_string());
    }
    let more = if ty.fields.len() > listed.len() { ", …" } else { "" };
    Error::value(format!("{} is not a value of {} ({}{more})", Excerpt(text), ty.label(), listed.join(", ")))
}

impl Check {
    /// The requirement that the value does not meet, worded to follow "must".
    fn broken_by(&self, atom: &Atom, text: &str) -> Option<String> {
        let (length, digits) = (|| atom.length(), || atom.digits());
        Some(match *self {
            Self::Plain(Facet::Length(n)) if length()? != n => format!("have a length of {n}"),
            Self::Plain(Facet::MinLength(n)) if length()? < n => format!("have a length of at least {n}"),
            Self::Plain(Facet::MaxLength(n)) if length()? > n => format!("have a length of at most {n}"),
            Self::Plain(Facet::TotalDigits(n)) if digits()?.0 > n => format!("have at most {n} digits"),
            Self::Plain(Facet::FractionDigits(n)) if digits()?.1 > n => format!("have at most {n} fraction digits"),
            Self::Plain(Facet::Spelling(is_valid, name)) if !is_valid(text) => format!("be a valid {name}"),
            Self::Bound(ref bound, allowed, words, literal)
                if !atom.order(bound).is_some_and(|order| allowed.contains(&order)) =>
            {
                format!("be {words} {literal}")
            }
            Self::OneOf(ref listed) if !listed.contains(atom) => "be one of the values that its type lists".into(),
            #[cfg(feature = "patterns")]
            Self::Pattern(ref matcher, pattern) if !atom.has_names() && !matcher.is_match(text) => {
                format!("match the pattern {}", Excerpt(pattern))
            }
            _ => return None,
        })
    }
}
