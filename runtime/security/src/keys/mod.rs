//! Certificates, private keys, and the algorithms that use them.

#[cfg(feature = "signatures")]
mod algorithms;
mod certificate;
mod encryption;
mod files;
mod identity;
mod pairs;

#[cfg(feature = "signatures")]
pub use algorithms::{DigestAlgorithm, SignatureAlgorithm, SigningKey};
pub use certificate::Certificate;
pub use identity::Identity;
#[cfg(feature = "signatures")]
pub(crate) use pairs::{PrivateKey, PublicKey};
