//! The WS-* vocabularies: header blocks, and faults that are known by their subcodes. Users find them under `soap`.

pub mod addressing;
pub(crate) mod coded;
pub mod destination;
pub(crate) mod retry;
#[cfg(feature = "routing")]
pub mod routing;
pub(crate) mod security;
pub mod transfer;
