//! Sets up the HTTP libraries so that they behave alike: in proxies, trusted roots, and the spelling of headers.

#[cfg(feature = "blocking")]
mod agent;
#[cfg(feature = "blocking")]
mod connection;
mod proxies;
#[cfg(any(feature = "client", feature = "delivery"))]
mod reqwest_client;

#[cfg(feature = "blocking")]
pub use agent::Agent;
#[cfg(feature = "blocking")]
pub(crate) use connection::NotConnected;
#[cfg(any(feature = "client", feature = "delivery"))]
pub(crate) use reqwest_client::{build_client, client_builder};

/// Whether the system has root certificates. A bare container has none, and then Mozilla's stand in.
#[cfg(feature = "tls")]
pub(crate) fn has_system_roots() -> bool {
    static HAS_ROOTS: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        let reads_files = cfg!(all(unix, not(target_vendor = "apple"), not(target_os = "android")));
        !reads_files || !rustls_native_certs::load_native_certs().certs.is_empty()
    });
    *HAS_ROOTS
}
