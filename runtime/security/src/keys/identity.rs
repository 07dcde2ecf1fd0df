//! One's own certificate with its private key.

use std::fmt;
use std::path::Path;

use wsdl_runtime::call::ClientCertificate;

use super::Certificate;
use super::files::{self, Contents, KeyBytes};
use super::pairs::PrivateKey;
use crate::error::{Error, Result};

/// A certificate with its private key, for TLS or for signing.
///
/// ```no_run
/// use wsdl_security::Identity;
///
/// let identity = Identity::from_file("company.p12", "hunter2")?;
/// println!("{}", identity.certificate().subject());
/// # Ok::<(), wsdl_security::Error>(())
/// ```
#[derive(Clone)]
pub struct Identity {
    /// The key's own certificate comes first.
    chain: Vec<Certificate>,
    key: KeyBytes,
}

impl Identity {
    /// From one file that holds both: PKCS#12 (`.p12`, `.pfx`), or PEM. `passphrase` is empty where there is none.
    pub fn from_file(path: impl AsRef<Path>, passphrase: &str) -> Result<Self> {
        files::with_file(path.as_ref(), |bytes| Self::from_bytes(bytes, passphrase))
    }

    /// From a file of certificates and a PEM file with the key.
    pub fn from_files(certificates: impl AsRef<Path>, key: impl AsRef<Path>, passphrase: &str) -> Result<Self> {
        let certificates = Certificate::from_file(certificates)?;
        files::with_file(key.as_ref(), |bytes| {
            Self::of(Contents { certificates, ..files::read(bytes, Some(passphrase))? })
        })
    }

    /// The same as [`from_file`](Self::from_file), from memory.
    pub fn from_bytes(bytes: &[u8], passphrase: &str) -> Result<Self> {
        Self::of(files::read(bytes, Some(passphrase))?)
    }

    fn of(Contents { certificates: mut others, keys }: Contents) -> Result<Self> {
        let [key] = <[_; 1]>::try_from(keys).map_err(|keys| match keys.len() {
            0 => Error::new("it holds no private key"),
            count => Error::new(format!("it holds {count} private keys, and nothing says which is meant")),
        })?;
        let public = PrivateKey::from_der(&key).map(|key| key.public_key());
        let own = others.iter().position(|certificate| certificate.public_key() == public);
        let mut chain =
            vec![others.remove(own.ok_or_else(|| Error::new("it holds no certificate for its private key"))?)];
        // TLS wants each certificate before its issuer, and a file may have any order.
        while let Some(index) = others
            .iter()
            .position(|it| chain.last().is_some_and(|last| last.fields().issuer() == it.fields().subject()))
        {
            chain.push(others.remove(index));
        }
        chain.dedup();
        Ok(Self { chain, key })
    }

    /// The certificate of the key.
    pub fn certificate(&self) -> &Certificate {
        &self.chain[0]
    }

    #[cfg(feature = "signatures")]
    pub(crate) fn private_key(&self) -> Result<PrivateKey> {
        PrivateKey::from_der(&self.key).ok_or_else(|| Error::new("the key is neither RSA nor on P-256, P-384 or P-521"))
    }
}

impl From<Identity> for ClientCertificate {
    fn from(identity: Identity) -> Self {
        Self::from_der(identity.chain.iter().map(|certificate| certificate.der().to_vec()).collect(), &identity.key)
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Identity").field("certificate", self.certificate()).finish_non_exhaustive()
    }
}
