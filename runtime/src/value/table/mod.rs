//! The static tables in which generated code describes its types.
//!
//! Checked-in generated source calls these constructors, so they only ever gain new ones.

mod facet;
mod field;
mod layout;
mod listing;
#[cfg(any(feature = "patterns", feature = "__compiler"))]
mod pattern;
mod types;
pub mod words;
pub mod xs;

pub use facet::Facet;
pub(crate) use facet::Rules;
pub(crate) use field::{Constraint, Holder, Processing, Role};
pub use field::{
    Field, Namespaces, UNBOUNDED, any, any_attribute, attribute, element, group, listed, member, text, value,
};
pub(crate) use layout::{Fit, Layout, Slot};
pub use listing::Entry;
pub(crate) use listing::Listing;
#[cfg(any(feature = "patterns", feature = "__compiler"))]
pub use pattern::pattern_problem;
#[cfg(feature = "__command")]
pub use types::Head;
pub use types::Link;
#[cfg(feature = "__command")]
pub(crate) use types::Maker;
pub(crate) use types::Numbered;
pub use types::{Kind, Type, TypeRef, anonymous, as_base_fault, as_fault, named};
#[cfg(feature = "patterns")]
pub use {facet::keeps_facets, pattern::pattern_example};
