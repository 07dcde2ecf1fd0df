//! Being a service.
//!
//! Implement the generated `Service` trait of a port type, and give its `routes` to a `Server`,
//! which is a `tower::Service` and needs the feature `server`.

mod context;
mod failure;
pub(crate) mod routes;

pub use context::Context;
pub use failure::Failure;
pub use routes::Routes;
