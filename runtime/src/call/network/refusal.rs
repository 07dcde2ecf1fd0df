//! Tells the failures of a connection that will happen again from those that may pass.

use std::error::Error;

use crate::call::error::Problem;

const UNTRUSTED: &str = "the server's certificate is not trusted";
const WANTS_CERTIFICATE: &str = "the server wants a client certificate";
const REFUSES_CERTIFICATE: &str = "the server refuses the client certificate";
const NO_HANDSHAKE: &str = "the server refuses the TLS handshake; it may want a client certificate, or a renegotiation, which needs native TLS";
const NO_VERSION: &str = "the server and the client have no version of TLS in common";
const NO_TLS: &str = "the server does not speak TLS";
pub(super) const PROXY_WANTS_LOGIN: &str = "the proxy wants a login (HTTP 407)";

/// OpenSSL and reqwest's tunnel have no error types to match, only these texts.
const BY_TEXT: [(&str, &str); 12] = [
    ("certificate verify failed", UNTRUSTED),
    ("alert certificate required", WANTS_CERTIFICATE),
    ("alert bad certificate", REFUSES_CERTIFICATE),
    ("alert certificate", REFUSES_CERTIFICATE),
    ("alert unsupported certificate", REFUSES_CERTIFICATE),
    ("alert unknown ca", REFUSES_CERTIFICATE),
    ("alert handshake failure", NO_HANDSHAKE),
    ("alert insufficient security", NO_HANDSHAKE),
    ("alert protocol version", NO_VERSION),
    ("unsupported protocol", NO_VERSION),
    ("wrong version number", NO_TLS),
    ("proxy authorization required", PROXY_WANTS_LOGIN),
];

/// An error and its causes. `io::Error` leaves the error that it wraps out of its sources.
pub(super) fn chain<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    std::iter::successors(Some(error), |&error| {
        #[cfg(feature = "blocking")]
        if let Some(ureq::Error::Io(inner)) = error.downcast_ref() {
            return Some(inner);
        }
        match error.downcast_ref::<std::io::Error>() {
            Some(error) => Some(error.get_ref()?),
            None => error.source(),
        }
    })
}

/// `is_unsent` says whether the error came while connecting.
pub(super) fn permanent_problem(error: &(dyn Error + 'static), is_unsent: bool) -> Option<Problem> {
    let reason = chain(error).find_map(|error| {
        #[cfg(feature = "__rustls")]
        if let Some(error) = error.downcast_ref::<rustls::Error>() {
            return of_rustls(error);
        }
        let text = error.to_string();
        BY_TEXT.iter().find(|(part, _)| text.contains(part)).map(|&(_, reason)| reason)
    })?;
    match reason {
        _ if is_unsent => Some(Problem::Refused(reason)),
        // After the handshake these mean a garbled response, which may not happen again.
        NO_VERSION | NO_TLS => None,
        _ => Some(Problem::RefusedLate(reason)),
    }
}

#[cfg(feature = "__rustls")]
fn of_rustls(error: &rustls::Error) -> Option<&'static str> {
    use rustls::AlertDescription::*;
    use rustls::Error::{AlertReceived, InvalidCertificate, InvalidMessage, PeerIncompatible};
    match error {
        InvalidCertificate(cause) if format!("{cause:?}").contains("CaUsedAsEndEntity") => {
            Some("the server's own certificate is marked as a certificate authority, which only native TLS accepts")
        }
        InvalidCertificate(_) => Some(UNTRUSTED),
        AlertReceived(CertificateRequired) => Some(WANTS_CERTIFICATE),
        AlertReceived(
            BadCertificate
            | CertificateExpired
            | CertificateRevoked
            | CertificateUnknown
            | UnknownCA
            | UnsupportedCertificate,
        ) => Some(REFUSES_CERTIFICATE),
        AlertReceived(HandshakeFailure | InsufficientSecurity) => Some(NO_HANDSHAKE),
        AlertReceived(ProtocolVersion) | PeerIncompatible(_) => Some(NO_VERSION),
        InvalidMessage(rustls::InvalidMessage::InvalidContentType) => Some(NO_TLS),
        _ => None,
    }
}
