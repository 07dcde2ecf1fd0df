//! Builds the TLS settings of a client once, so that its connections share them and resume sessions.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock, OnceLock};

use rustls::Error::InconsistentKeys;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::{CertificateDer, PrivatePkcs8KeyDer};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::{ClientConfig, RootCertStore};

use crate::call::certificates::{ClientCertificate, TlsSettings};

#[derive(Clone)]
pub(super) enum Tls {
    Rustls(Arc<ClientConfig>),
    #[cfg(feature = "native_tls")]
    Native(native_tls::TlsConnector),
}

/// Why TLS cannot be set up.
#[cfg_attr(not(any(feature = "blocking", feature = "client")), allow(dead_code))]
pub(super) struct Flaw {
    pub reason: &'static str,
    pub cause: Option<String>,
}

fn because<E: ToString>(reason: &'static str) -> impl Fn(E) -> Flaw {
    move |cause| Flaw { reason, cause: Some(cause.to_string()) }
}

/// Plain HTTP needs no roots, so nothing is built before it is used.
#[derive(Clone)]
pub(super) struct LazyTls(Arc<(TlsSettings, OnceLock<Result<Tls, Flaw>>)>);

impl LazyTls {
    pub fn new(settings: TlsSettings) -> Self {
        Self(Arc::new((settings, OnceLock::new())))
    }

    pub fn get(&self) -> Result<&Tls, &Flaw> {
        let (settings, built) = &*self.0;
        built.get_or_init(|| build(settings)).as_ref()
    }
}

/// Whether the system keeps its roots in files, which `SSL_CERT_FILE` and `SSL_CERT_DIR` can name.
const HAS_ROOTS_IN_FILES: bool = cfg!(all(unix, not(target_vendor = "apple"), not(target_os = "android")));

/// Whether the system has root certificates. A bare container has none.
pub(super) fn has_system_roots() -> bool {
    static HAS_ROOTS: LazyLock<bool> =
        LazyLock::new(|| !HAS_ROOTS_IN_FILES || !rustls_native_certs::load_native_certs().certs.is_empty());
    *HAS_ROOTS
}

/// The roots to trust beside the system's: the user's, and Mozilla's on a system that has none.
fn further_roots(settings: &TlsSettings) -> Result<Vec<CertificateDer<'static>>, Flaw> {
    let mut roots: Vec<_> = settings.roots.iter().map(|root| CertificateDer::from(root.to_vec())).collect();
    if settings.has_only_own_roots {
        return Ok(roots);
    }
    let path_in = |name| std::env::var_os(name).filter(|it| HAS_ROOTS_IN_FILES && !it.is_empty()).map(PathBuf::from);
    if let Some(file) = path_in("SSL_CERT_FILE")
        && rustls_native_certs::load_certs_from_paths(Some(&file), None).certs.is_empty()
    {
        return Err(Flaw { reason: "`SSL_CERT_FILE` names no certificate", cause: None });
    }
    if !has_system_roots() {
        if path_in("SSL_CERT_DIR").is_some() {
            return Err(Flaw { reason: "`SSL_CERT_DIR` names no certificate", cause: None });
        }
        roots.extend_from_slice(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    }
    Ok(roots)
}

const BAD_ROOT: &str = "a root certificate cannot be used";
const BAD_CERTIFICATE: &str = "the client certificate cannot be used";
const BAD_SETTINGS: &str = "TLS cannot be set up";

fn provider() -> Result<Arc<CryptoProvider>, Flaw> {
    let installed = CryptoProvider::get_default().cloned();
    #[cfg(feature = "tls")]
    let installed = installed.or_else(|| Some(Arc::new(rustls::crypto::aws_lc_rs::default_provider())));
    installed.ok_or(Flaw { reason: "HTTPS needs the `tls` feature of wsdl-runtime", cause: None })
}

fn build(settings: &TlsSettings) -> Result<Tls, Flaw> {
    let roots = further_roots(settings)?;
    #[cfg(feature = "native_tls")]
    if settings.is_native {
        return build_native(settings, &roots);
    }
    let provider = provider()?;
    let builder = ClientConfig::builder_with_provider(Arc::clone(&provider));
    let builder = builder.with_safe_default_protocol_versions().map_err(because(BAD_SETTINGS))?;
    let builder = if settings.has_only_own_roots {
        let mut store = RootCertStore::empty();
        roots.into_iter().try_for_each(|root| store.add(root)).map_err(because(BAD_ROOT))?;
        builder.with_root_certificates(store)
    } else {
        #[cfg(not(target_os = "android"))]
        let verifier = rustls_platform_verifier::Verifier::new_with_extra_roots(roots, Arc::clone(&provider));
        #[cfg(target_os = "android")]
        let verifier = rustls_platform_verifier::Verifier::new(Arc::clone(&provider));
        builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier.map_err(because(BAD_ROOT))?))
    };
    let Some(certificate) = &settings.certificate else { return Ok(Tls::Rustls(builder.with_no_client_auth().into())) };
    let pair = certified_key(certificate, &provider).map_err(because(BAD_CERTIFICATE))?;
    Ok(Tls::Rustls(builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(pair))).into()))
}

/// rustls would refuse a certificate that it cannot parse, such as one of X.509 version 1, which only the server reads.
fn certified_key(certificate: &ClientCertificate, provider: &CryptoProvider) -> Result<CertifiedKey, rustls::Error> {
    let key = provider.key_provider.load_private_key(PrivatePkcs8KeyDer::from(certificate.key.to_vec()).into())?;
    let pair = CertifiedKey::new(certificate.chain.iter().cloned().map(CertificateDer::from).collect(), key);
    match pair.keys_match() {
        Ok(()) | Err(rustls::Error::InvalidCertificate(_) | InconsistentKeys(rustls::InconsistentKeys::Unknown)) => {
            Ok(pair)
        }
        Err(error) => Err(error),
    }
}

#[cfg(feature = "native_tls")]
fn build_native(settings: &TlsSettings, roots: &[CertificateDer<'_>]) -> Result<Tls, Flaw> {
    use base64::prelude::{BASE64_STANDARD, Engine};

    // The platforms' libraries take a key only as PEM.
    let pem = |label: &str, der: &[u8]| {
        let lines: Vec<_> = der.chunks(48).map(|line| BASE64_STANDARD.encode(line)).collect();
        format!("-----BEGIN {label}-----\n{}\n-----END {label}-----\n", lines.join("\n"))
    };
    let mut builder = native_tls::TlsConnector::builder();
    builder.disable_built_in_roots(settings.has_only_own_roots);
    for root in roots {
        builder.add_root_certificate(native_tls::Certificate::from_der(root).map_err(because(BAD_ROOT))?);
    }
    if let Some(certificate) = &settings.certificate {
        let chain: String = certificate.chain.iter().map(|der| pem("CERTIFICATE", der)).collect();
        let identity =
            native_tls::Identity::from_pkcs8(chain.as_bytes(), pem("PRIVATE KEY", &certificate.key).as_bytes());
        builder.identity(identity.map_err(because(BAD_CERTIFICATE))?);
    }
    builder.build().map(Tls::Native).map_err(because(BAD_SETTINGS))
}
