//! ureq, as the blocking client and the command use it.

use ureq::config::Config;
use ureq::http::{Request, Response, Uri};
use ureq::{AsSendBody, Body, Error, Proxy};

use super::connection::{Dialer, NameLookup, speaks_http};
use super::proxies::Proxies;

/// A `ureq::Agent` that takes any status as a response, follows no redirect, and chooses proxies by curl's rules.
#[derive(Clone)]
pub struct Agent {
    inner: ureq::Agent,
    /// `None` if the configuration has a proxy of its own choosing, or none.
    proxies: Option<Proxies>,
}

impl Agent {
    /// An agent on our own connections.
    pub fn new(config: Config) -> Self {
        Self::around(ureq::Agent::with_parts(config, Dialer::default(), NameLookup::default()))
    }

    pub(crate) fn around(inner: ureq::Agent) -> Self {
        let proxies = inner.config().proxy().filter(|proxy| proxy.is_from_env());
        Self { proxies: proxies.and_then(|_| Proxies::from_environment()), inner }
    }

    /// Sends a request, which may take this long in all.
    pub fn run(
        &self,
        request: Request<impl AsSendBody>,
        timeout: std::time::Duration,
    ) -> Result<Response<Body>, Error> {
        let proxy = self.proxy_for(request.uri())?;
        let config = self.inner.configure_request(request).http_status_as_error(false).max_redirects(0);
        self.inner.run(config.proxy(proxy).timeout_global(Some(timeout)).build())
    }

    fn proxy_for(&self, uri: &Uri) -> Result<Option<Proxy>, Error> {
        let configured = self.inner.config().proxy();
        let Some(proxies) = &self.proxies else {
            return Ok(configured.filter(|proxy| !proxy.is_from_env()).cloned());
        };
        let url = proxies.choose(uri.scheme_str().unwrap_or_default(), uri.host().unwrap_or_default());
        match url.map(Proxy::new).transpose()? {
            // Without its feature for SOCKS, ureq panics on such a proxy unless it has read the variable itself.
            Some(proxy) if !speaks_http(&proxy) => Ok(configured.cloned()),
            proxy => Ok(proxy),
        }
    }
}
