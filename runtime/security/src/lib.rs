//! Logins, cookies, certificates and signatures for the clients and the server of `wsdl-runtime`.
//!
//! Each has a cargo feature, and is one line on an `Endpoint`:
//!
//! | For | Feature | Write |
//! |---|---|---|
//! | HTTP Digest | `digest` | `.with_login(Digest::new("ada", password))` |
//! | NTLM and Negotiate | `ntlm` | `.with_login(Ntlm::new(r"CORP\ada", password))` |
//! | OAuth and other tokens | `bearer` | `.with_login(Bearer::new(fetch_token))` |
//! | session cookies | `cookies` | `.with_cookies(CookieJar::new())` |
//! | a client certificate | `certificates`, `pkcs12` | `.with_client_certificate(Identity::from_file("me.p12", passphrase)?)` |
//! | signed requests | `signatures` | `.with_signer(Signer::new(Identity::from_file("me.pem", "")?)?)` |
//! | verified replies | `signatures` | `.with_verifier(Verifier::trusting(Certificate::from_file("service.crt")?))` |

#![warn(missing_docs)]

#[cfg(feature = "certificates")]
mod error;
#[cfg(feature = "certificates")]
mod keys;
mod login;
#[cfg(feature = "signatures")]
mod signature;

#[cfg(feature = "certificates")]
pub use error::Error;
#[cfg(feature = "certificates")]
pub use keys::{Certificate, Identity};
#[cfg(feature = "signatures")]
pub use keys::{DigestAlgorithm, SignatureAlgorithm, SigningKey};
#[cfg(feature = "bearer")]
pub use login::bearer::Bearer;
#[cfg(feature = "cookies")]
pub use login::cookies::CookieJar;
#[cfg(feature = "digest")]
pub use login::digest::Digest;
#[cfg(feature = "ntlm")]
pub use login::ntlm::Ntlm;
#[cfg(feature = "signatures")]
pub use signature::{
    Canonicalization, HeaderEntry, KeyReference, Part, Payload, PayloadSigner, SignedPart, Signer, VerifiedPayload,
    Verifier, explain,
};

/// For the tests. Not for users.
#[cfg(feature = "signatures")]
#[doc(hidden)]
pub mod __private {
    pub use crate::signature::canonical_form;
}

/// The error of a function that the user gives.
#[cfg(any(feature = "bearer", feature = "digest", feature = "ntlm", feature = "signatures"))]
type Cause = Box<dyn std::error::Error + Send + Sync>;
