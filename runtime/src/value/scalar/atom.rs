//! The meaning of a simple value, apart from its spelling and its Rust type.

use std::cmp::Ordering;

use super::moment::Moment;
use super::{Decimal, Duration};
use crate::xml::QName;

#[derive(PartialEq)]
pub(crate) enum Atom {
    Text(String),
    Boolean(bool),
    Number(Decimal),
    Float(f64),
    /// Unlike in IEEE 754, it equals itself.
    NotANumber,
    Duration(Duration),
    Moment(Moment),
    Bytes(Vec<u8>),
    Name(QName),
    List(Vec<Atom>),
}

impl Atom {
    pub fn float(value: f64) -> Self {
        if value.is_nan() { Self::NotANumber } else { Self::Float(value) }
    }

    pub fn length(&self) -> Option<u64> {
        match self {
            Self::Text(text) => Some(text.chars().count() as u64),
            Self::Bytes(bytes) => Some(bytes.len() as u64),
            Self::List(items) => Some(items.len() as u64),
            _ => None,
        }
    }

    /// How many digits a number needs in all, and after the point.
    pub fn digits(&self) -> Option<(u64, u64)> {
        let Self::Number(number) = self else { return None };
        let (_, whole, fraction) = number.significant();
        Some(((whole.len() + fraction.len()) as u64, fraction.len() as u64))
    }

    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Duration(a), Self::Duration(b)) => a.partial_cmp(b),
            (Self::Moment(a), Self::Moment(b)) => a.partial_cmp(b),
            _ => (self == other).then_some(Ordering::Equal),
        }
    }

    /// Whether its spelling depends on prefixes, which the writer chooses.
    #[cfg(feature = "patterns")]
    pub fn has_names(&self) -> bool {
        match self {
            Self::List(items) => items.iter().any(Self::has_names),
            _ => matches!(self, Self::Name(_)),
        }
    }
}
