//! reqwest, as the async client and the delivery of faults use it.

use super::NetworkSettings;
use crate::call::error::{Problem, TransportError};

/// A builder with our own choice of proxies and TLS.
pub(crate) fn own_builder(settings: &NetworkSettings) -> reqwest::ClientBuilder {
    let mut builder = reqwest::Client::builder();
    if let Some(proxies) = settings.proxies.clone() {
        let choose = move |url: &reqwest::Url| proxies.choose(url.scheme(), url.host_str()?)?.ok().map(str::to_owned);
        builder = builder.proxy(reqwest::Proxy::custom(choose));
    }
    #[cfg(feature = "tls")]
    let builder = match settings.tls.as_ref().map(|tls| tls.get()) {
        Some(Ok(super::tls::Tls::Rustls(config))) => builder.tls_backend_preconfigured((**config).clone()),
        #[cfg(feature = "native_tls")]
        Some(Ok(super::tls::Tls::Native(connector))) => builder.tls_backend_preconfigured(connector.clone()),
        // Plain HTTP still works.
        _ => builder.tls_certs_only([]),
    };
    builder
}

/// Finishes a builder, which may be the user's. `address` is for the error.
pub(crate) fn finish_builder(
    builder: reqwest::ClientBuilder,
    address: &str,
) -> Result<reqwest::Client, TransportError> {
    // reqwest cannot be built on a system without roots, unless it is told to trust only those that it was given.
    #[cfg(feature = "tls")]
    let builder = if super::tls::has_system_roots() { builder } else { builder.tls_certs_only([]) };
    let builder = (builder.redirect(reqwest::redirect::Policy::none()).http1_title_case_headers())
        .http1_allow_obsolete_multiline_headers_in_responses(true)
        .http1_allow_spaces_after_header_name_in_responses(true);
    builder.build().map_err(|error| {
        TransportError::new(Problem::Setup("the HTTP client cannot be built"), address, Some(error.into()))
    })
}
