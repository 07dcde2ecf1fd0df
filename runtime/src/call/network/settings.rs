//! The proxies and the TLS of a client that the user did not configure.

use super::proxies::Proxies;
use crate::call::certificates::TlsSettings;
use crate::call::error::{Problem, TransportError};

#[derive(Clone, Default)]
pub(crate) struct NetworkSettings {
    pub(super) proxies: Option<Proxies>,
    /// `None` where the user's configuration has the settings for TLS.
    #[cfg(feature = "__rustls")]
    pub(super) tls: Option<super::tls::LazyTls>,
}

impl NetworkSettings {
    #[cfg_attr(not(feature = "__rustls"), allow(unused_variables))]
    pub fn new(tls: &TlsSettings) -> Self {
        Self {
            proxies: Proxies::from_environment(),
            #[cfg(feature = "__rustls")]
            tls: Some(super::tls::LazyTls::new(tls.clone())),
        }
    }

    /// Refuses at set-up a URL that [`proxy_for`](Self::proxy_for) would refuse on every call.
    #[cfg(any(feature = "blocking", feature = "client"))]
    pub fn check(&self, address: &str) -> Result<(), TransportError> {
        let (scheme, rest) = crate::call::address::origin(address).split_once("://").unwrap_or_default();
        let host = rest.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')).map_or(rest, |(host, _)| host);
        self.proxy_for(scheme, host, address).map(drop)
    }

    /// The URL of the environment's proxy for a host. It is an error if that proxy or TLS cannot be set up, since the
    /// call would go direct or trust other roots. `address` is for the error.
    #[cfg(any(feature = "blocking", feature = "client"))]
    pub(super) fn proxy_for(&self, scheme: &str, host: &str, address: &str) -> Result<Option<&str>, TransportError> {
        let proxy = self.proxies.as_ref().and_then(|proxies| proxies.choose(scheme, host)).transpose();
        let proxy = proxy.map_err(|reason| TransportError::new(Problem::Setup(reason), address, None))?;
        #[cfg(feature = "__rustls")]
        if let Some(Err(flaw)) = self.tls.as_ref().filter(|_| scheme == "https").map(|tls| tls.get()) {
            let cause = flaw.cause.as_deref().map(Into::into);
            return Err(TransportError::new(Problem::Setup(flaw.reason), address, cause));
        }
        Ok(proxy)
    }

    /// Refuses any proxy that cannot be set up, for a client that has no address yet.
    #[cfg(feature = "delivery")]
    pub fn check_proxies(&self, address: &str) -> Result<(), TransportError> {
        let mut chosen = ["http", "https"].into_iter().filter_map(|scheme| self.proxies.as_ref()?.choose(scheme, ""));
        let reason = chosen.find_map(Result::err);
        reason.map_or(Ok(()), |reason| Err(TransportError::new(Problem::Setup(reason), address, None)))
    }
}
