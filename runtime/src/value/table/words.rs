//! Facets, wildcards and kinds as functions and constants, for generated tables to import.

use super::{Facet, Kind, Link, Namespaces, TypeRef};

macro_rules! words {
    ($($word:ident($argument:ty) -> $result:ident::$variant:ident;)*) => {$(
        pub const fn $word(argument: $argument) -> $result {
            $result::$variant(argument)
        }
    )*};
}

words! {
    length(u64) -> Facet::Length;
    min_length(u64) -> Facet::MinLength;
    max_length(u64) -> Facet::MaxLength;
    min_inclusive(&'static str) -> Facet::MinInclusive;
    max_inclusive(&'static str) -> Facet::MaxInclusive;
    min_exclusive(&'static str) -> Facet::MinExclusive;
    max_exclusive(&'static str) -> Facet::MaxExclusive;
    total_digits(u64) -> Facet::TotalDigits;
    fraction_digits(u64) -> Facet::FractionDigits;
    one_of(&'static [&'static str]) -> Facet::Enumeration;
    pattern(&'static str) -> Facet::Pattern;
    other_than(&'static str) -> Namespaces::Other;
    only(&'static [&'static str]) -> Namespaces::Only;
}

pub const fn list_of(item: TypeRef) -> Kind {
    Kind::List(Link::Table(item))
}

pub const fn array_of(item: TypeRef) -> Kind {
    Kind::Array(Link::Table(item))
}

pub const REPLACE_SPACE: Facet = Facet::ReplaceSpace;
pub const COLLAPSE_SPACE: Facet = Facet::CollapseSpace;
pub const ANY_NAMESPACE: Namespaces = Namespaces::Any;
pub const RESTRICTION: Kind = Kind::Restriction;
