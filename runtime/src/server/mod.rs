//! Being a service.
//!
//! Implement the generated `Service` trait of a port type, and give its `routes` to a `Server`,
//! which is a `tower::Service` and needs the feature `server`.

#[cfg(feature = "server")]
mod addressing;
#[cfg(feature = "server")]
mod admission;
mod context;
pub(crate) mod contract;
#[cfg(feature = "delivery")]
mod delivery;
#[cfg(feature = "server")]
mod dispatch;
mod failure;
#[cfg(feature = "server")]
mod protocol;
#[cfg(feature = "server")]
mod redaction;
#[cfg(feature = "server")]
mod reply;
pub(crate) mod routes;
#[cfg(feature = "server")]
mod service;
#[cfg(all(feature = "server", feature = "security"))]
mod tokens;

pub use context::Context;
pub use contract::Contract;
#[cfg(feature = "delivery")]
pub use delivery::{Delivery, Undelivered};
pub use failure::Failure;
pub use routes::Routes;
#[cfg(feature = "server")]
pub use service::Server;
#[cfg(all(feature = "server", feature = "security"))]
pub use tokens::TokenVerifier;
