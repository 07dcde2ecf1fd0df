//! Being a service.
//!
//! Implement the generated `Service` trait of a port type, and give its `routes` to a `Server`,
//! which is a `tower::Service` and needs the feature `server`.

// Each module imports only from those before it.
mod context;
pub(crate) mod contract;
mod failure;
pub(crate) mod routes;

#[cfg(feature = "server")]
mod dispatch;

#[cfg(feature = "server")]
mod head;

#[cfg(feature = "server")]
mod last_resort;

#[cfg(feature = "server")]
mod redaction;

#[cfg(feature = "server")]
mod response;

#[cfg(all(feature = "server", feature = "security"))]
mod nonces;

#[cfg(all(feature = "server", feature = "security"))]
mod tokens;

#[cfg(all(feature = "server", feature = "security"))]
mod signatures;

#[cfg(feature = "delivery")]
mod delivery;

#[cfg(feature = "server")]
mod settings;

#[cfg(feature = "server")]
mod addressing;

#[cfg(feature = "server")]
mod admission;

#[cfg(feature = "server")]
mod reply;

#[cfg(feature = "server")]
mod protocol;

#[cfg(feature = "server")]
mod rpc_faults;
#[cfg(feature = "server")]
mod service;

pub use context::Context;
pub use contract::Contract;
#[cfg(feature = "delivery")]
pub use delivery::{Delivery, Undelivered};
pub use failure::{Failure, InternalError, OrInternal};
pub use routes::Routes;
#[cfg(feature = "server")]
pub use service::Server;
#[cfg(all(feature = "server", feature = "security"))]
pub use tokens::TokenVerifier;
