//! What a release promises: old generated source and stored JSON still work, generated names and the public API
//! stay, and the packages are whole.

#![deny(warnings)]
// One program is compiled against the stored source and against today's.
#![allow(clippy::duplicate_mod)]

mod api;
mod crates;
mod current;
mod loopback;
mod packages;
mod shapes;
mod stored;
mod versions;
