//! The built-in simple types: their Rust values, and reading and writing them.

mod atom;
mod binary;
mod calendar;
mod conversions;
mod decimal;
mod duration;
mod moment;
mod primitive;
mod respell;

pub(crate) use atom::Atom;
pub use calendar::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
pub use decimal::{Decimal, Integer};
pub use duration::Duration;
pub use primitive::Primitive;
pub(crate) use primitive::{Names, boolean, mismatch, says_nil};
