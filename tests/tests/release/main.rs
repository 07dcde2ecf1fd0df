//! What a release promises: old generated source still works, and the packages are whole.

#![deny(warnings)]

mod packages;
mod stored_source;
