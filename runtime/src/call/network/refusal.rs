//! Tells the failures of a connection that will happen again from those that may pass.

use std::error::Error;

use crate::call::error::Problem;

const UNTRUSTED: Problem = Problem::Refused("the server's certificate is not trusted");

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

pub(super) fn permanent_problem(error: &(dyn Error + 'static)) -> Option<Problem> {
    chain(error).find_map(|error| {
        #[cfg(feature = "__rustls")]
        if let Some(error) = error.downcast_ref::<rustls::Error>() {
            return of_rustls(error);
        }
        // The platforms' TLS and reqwest's tunnel have no error types to match.
        let text = error.to_string();
        if text.contains("certificate verify failed") {
            Some(UNTRUSTED)
        } else {
            text.contains("proxy authorization required")
                .then_some(Problem::Refused("the proxy wants a login (HTTP 407)"))
        }
    })
}

#[cfg(feature = "__rustls")]
fn of_rustls(error: &rustls::Error) -> Option<Problem> {
    use rustls::AlertDescription::*;
    match error {
        rustls::Error::InvalidCertificate(_) => Some(UNTRUSTED),
        rustls::Error::AlertReceived(CertificateRequired) => {
            Some(Problem::Refused("the server wants a client certificate"))
        }
        rustls::Error::AlertReceived(
            BadCertificate
            | CertificateExpired
            | CertificateRevoked
            | CertificateUnknown
            | UnknownCA
            | UnsupportedCertificate,
        ) => Some(Problem::Refused("the server refuses the client certificate")),
        _ => None,
    }
}
