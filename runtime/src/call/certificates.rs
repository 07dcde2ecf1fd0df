//! An endpoint's settings for TLS, in no HTTP library's types.

use std::fmt;
use std::sync::Arc;

/// A certificate and its private key, with which a client proves who it is in TLS. `wsdl_security::Identity` reads one
/// from a PEM or PKCS#12 file, and converts into this.
#[derive(Clone, PartialEq)]
pub struct ClientCertificate {
    pub(super) chain: Arc<[Vec<u8>]>,
    pub(super) key: Arc<[u8]>,
}

impl ClientCertificate {
    /// From certificates in DER, the client's own first, and its key in unencrypted PKCS#8.
    pub fn from_der(chain: Vec<Vec<u8>>, key: &[u8]) -> Self {
        Self { chain: chain.into(), key: key.into() }
    }
}

impl fmt::Debug for ClientCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientCertificate").finish_non_exhaustive()
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct TlsSettings {
    pub certificate: Option<ClientCertificate>,
    /// In DER.
    pub roots: Vec<Arc<[u8]>>,
    pub has_only_own_roots: bool,
    pub is_native: bool,
}

#[cfg(feature = "__rustls")]
impl super::Endpoint {
    /// Shows this certificate to a server that asks for one in TLS.
    #[must_use]
    pub fn with_client_certificate(self, certificate: impl Into<ClientCertificate>) -> Self {
        self.with(|settings| settings.access.tls.certificate = Some(certificate.into()))
    }

    /// Trusts these root certificates for HTTPS, beside the system's. Each is in DER, as `wsdl_security::Certificate` is.
    #[must_use]
    pub fn with_roots(self, roots: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        self.with(|settings| settings.access.tls.roots.extend(roots.into_iter().map(|root| root.as_ref().into())))
    }

    /// Trusts these root certificates for HTTPS, and not the system's.
    #[must_use]
    pub fn with_only_roots(self, roots: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        self.with_roots(roots).with(|settings| settings.access.tls.has_only_own_roots = true)
    }

    /// Sets whether HTTPS uses the platform's TLS library and not rustls. A server that asks for the client's
    /// certificate by renegotiation, as IIS does, needs that.
    #[cfg(feature = "native_tls")]
    #[must_use]
    pub fn with_native_tls(self, is_on: bool) -> Self {
        self.with(|settings| settings.access.tls.is_native = is_on)
    }
}
