//! reqwest, as the async client and the delivery of faults use it.

use super::proxies::Proxies;
use crate::call::error::{Problem, TransportError};

/// A builder with the proxies of the environment.
pub(crate) fn client_builder() -> reqwest::ClientBuilder {
    let Some(proxies) = Proxies::from_environment() else { return reqwest::Client::builder() };
    let choose = move |url: &reqwest::Url| proxies.choose(url.scheme(), url.host_str()?).map(str::to_owned);
    reqwest::Client::builder().proxy(reqwest::Proxy::custom(choose))
}

/// Finishes a builder, which may be the user's. `address` is for the error.
pub(crate) fn build_client(builder: reqwest::ClientBuilder, address: &str) -> Result<reqwest::Client, TransportError> {
    #[cfg(feature = "tls")]
    let builder = if super::has_system_roots() {
        builder
    } else {
        let roots = webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter();
        builder.tls_certs_only(roots.filter_map(|root| reqwest::Certificate::from_der(root).ok()))
    };
    builder.redirect(reqwest::redirect::Policy::none()).http1_title_case_headers().build().map_err(|error| {
        TransportError::new(Problem::Setup("the HTTP client cannot be built"), address, Some(error.into()))
    })
}
