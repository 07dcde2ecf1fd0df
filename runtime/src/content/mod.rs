//! The values that generated types are built from, beyond the scalars.

pub(crate) mod any_type;
pub(crate) mod attributes;
pub(crate) mod dynamic;
pub(crate) mod element;
pub(crate) mod poly;
pub(crate) mod raw;
pub(crate) mod text;
pub(crate) mod wrappers;
