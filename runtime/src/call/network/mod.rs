//! Sets up the HTTP libraries so that they behave alike: in proxies, trusted roots, and the spelling of headers.

#[cfg(feature = "blocking")]
mod agent;
#[cfg(feature = "blocking")]
mod connection;
#[cfg(feature = "blocking")]
mod dialer;
#[cfg(feature = "blocking")]
mod heads;
#[cfg(feature = "client")]
mod pool;
mod proxies;
#[cfg(any(feature = "blocking", feature = "client"))]
mod refusal;
#[cfg(any(feature = "client", feature = "delivery"))]
mod reqwest_client;
mod settings;
#[cfg(feature = "blocking")]
mod socket;
#[cfg(feature = "__rustls")]
mod tls;
#[cfg(all(feature = "blocking", feature = "__rustls"))]
mod tls_stream;

#[cfg(feature = "blocking")]
pub(crate) use agent::Agent;
#[cfg(feature = "client")]
pub(crate) use pool::{Lane, Pool};
#[cfg(feature = "delivery")]
pub(crate) use reqwest_client::{finish_builder, own_builder};
pub(crate) use settings::NetworkSettings;
