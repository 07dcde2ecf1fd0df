//! The values that generated types are built from, and the tables that describe them.

mod any_type;
mod attributes;
mod dynamic;
mod element;
mod macros;
mod one_of;
mod poly;
mod pruned;
mod raw;
pub(crate) mod reflect;
pub(crate) mod scalar;
mod schema;
mod secrets;
pub(crate) mod stack;
#[allow(missing_docs)]
pub(crate) mod table;
mod text;
mod wrappers;

pub use any_type::AnyType;
pub use attributes::Attributes;
pub(crate) use dynamic::Dynamic;
pub use dynamic::Refinement;
pub(crate) use element::Content;
pub use element::Element;
pub use one_of::OneOf;
pub use poly::{Extends, Indirect, Poly};
pub(crate) use pruned::Pruned;
pub(crate) use raw::DIFFGRAM;
pub use raw::RawElement;
pub use schema::{Declarations, Schema};
pub(crate) use secrets::Secrets;
pub use text::Text;
pub use wrappers::{Lexical, Nillable, Unlisted};
