//! The algorithms of XML Signature, by their URIs.

use p256::ecdsa::signature::hazmat::{PrehashSigner, PrehashVerifier};
use rsa::traits::PublicKeyParts;
use sha1::Sha1;
use sha2::digest::DynDigest;
use sha2::{Sha256, Sha384, Sha512};

use super::{PrivateKey, PublicKey};
use crate::Cause;

/// The hash of each signed part.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum DigestAlgorithm {
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

impl DigestAlgorithm {
    pub(crate) fn from_uri(uri: &str) -> Option<Self> {
        [Self::Sha1, Self::Sha256, Self::Sha384, Self::Sha512].into_iter().find(|known| known.uri() == uri)
    }

    pub(crate) fn uri(self) -> &'static str {
        match self {
            Self::Sha1 => "http://www.w3.org/2000/09/xmldsig#sha1",
            Self::Sha256 => "http://www.w3.org/2001/04/xmlenc#sha256",
            Self::Sha384 => "http://www.w3.org/2001/04/xmldsig-more#sha384",
            Self::Sha512 => "http://www.w3.org/2001/04/xmlenc#sha512",
        }
    }

    pub(crate) fn hasher(self) -> Box<dyn DynDigest> {
        match self {
            Self::Sha1 => Box::<Sha1>::default(),
            Self::Sha256 => Box::<Sha256>::default(),
            Self::Sha384 => Box::<Sha384>::default(),
            Self::Sha512 => Box::<Sha512>::default(),
        }
    }

    /// The hash of `data`, for a key that takes one in place of the data.
    pub fn hash(self, data: &[u8]) -> Vec<u8> {
        let mut hasher = self.hasher();
        hasher.update(data);
        hasher.finalize().into()
    }
}

/// How `SignedInfo` is signed. RSA is PKCS#1 v1.5.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SignatureAlgorithm {
    RsaSha1,
    RsaSha256,
    RsaSha384,
    RsaSha512,
    EcdsaSha256,
    EcdsaSha384,
    EcdsaSha512,
}

impl SignatureAlgorithm {
    pub(crate) fn from_uri(uri: &str) -> Option<Self> {
        use SignatureAlgorithm::*;
        let all = [RsaSha1, RsaSha256, RsaSha384, RsaSha512, EcdsaSha256, EcdsaSha384, EcdsaSha512];
        all.into_iter().find(|known| known.uri() == uri)
    }

    pub(crate) fn uri(self) -> &'static str {
        match self {
            Self::RsaSha1 => "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
            Self::RsaSha256 => "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
            Self::RsaSha384 => "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384",
            Self::RsaSha512 => "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512",
            Self::EcdsaSha256 => "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256",
            Self::EcdsaSha384 => "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha384",
            Self::EcdsaSha512 => "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha512",
        }
    }

    /// The hash that it signs.
    pub fn digest(self) -> DigestAlgorithm {
        match self {
            Self::RsaSha1 => DigestAlgorithm::Sha1,
            Self::RsaSha256 | Self::EcdsaSha256 => DigestAlgorithm::Sha256,
            Self::RsaSha384 | Self::EcdsaSha384 => DigestAlgorithm::Sha384,
            Self::RsaSha512 | Self::EcdsaSha512 => DigestAlgorithm::Sha512,
        }
    }

    fn is_rsa(self) -> bool {
        matches!(self, Self::RsaSha1 | Self::RsaSha256 | Self::RsaSha384 | Self::RsaSha512)
    }
}

/// A private key that stays in a smart card or a key service, for [`Signer::with_key`](crate::Signer::with_key).
///
/// ```
/// use wsdl_security::{SignatureAlgorithm, SigningKey};
///
/// struct Card;
///
/// impl SigningKey for Card {
///     fn sign(&self, algorithm: SignatureAlgorithm, data: &[u8]) -> Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>> {
///         let _to_send_to_the_card = algorithm.digest().hash(data);
///         Err("no card is inserted".into())
///     }
/// }
/// ```
pub trait SigningKey: Send + Sync + 'static {
    /// Hashes and signs `data`. For ECDSA it gives `r` and `s`, side by side or in DER.
    fn sign(&self, algorithm: SignatureAlgorithm, data: &[u8]) -> Result<Vec<u8>, Cause>;
}

impl SigningKey for PrivateKey {
    fn sign(&self, algorithm: SignatureAlgorithm, data: &[u8]) -> Result<Vec<u8>, Cause> {
        let hash = &algorithm.digest().hash(data);
        Ok(match self {
            Self::Rsa(key) => match algorithm.digest() {
                DigestAlgorithm::Sha1 => key.pkcs1v15_sign_prehash::<Sha1>(hash)?,
                DigestAlgorithm::Sha256 => key.pkcs1v15_sign_prehash::<Sha256>(hash)?,
                DigestAlgorithm::Sha384 => key.pkcs1v15_sign_prehash::<Sha384>(hash)?,
                DigestAlgorithm::Sha512 => key.pkcs1v15_sign_prehash::<Sha512>(hash)?,
            },
            Self::P256(key) => {
                PrehashSigner::<p256::ecdsa::Signature>::sign_prehash(&p256::ecdsa::SigningKey::from(key), hash)?
                    .to_vec()
            }
            Self::P384(key) => {
                PrehashSigner::<p384::ecdsa::Signature>::sign_prehash(&p384::ecdsa::SigningKey::from(key), hash)?
                    .to_vec()
            }
            Self::P521(key) => {
                PrehashSigner::<p521::ecdsa::Signature>::sign_prehash(&p521::ecdsa::SigningKey::from(key), hash)?
                    .to_vec()
            }
        })
    }
}

impl PublicKey {
    pub fn default_algorithm(&self) -> SignatureAlgorithm {
        match self {
            Self::Rsa(_) => SignatureAlgorithm::RsaSha256,
            Self::P256(_) => SignatureAlgorithm::EcdsaSha256,
            Self::P384(_) => SignatureAlgorithm::EcdsaSha384,
            Self::P521(_) => SignatureAlgorithm::EcdsaSha512,
        }
    }

    pub fn fits(&self, algorithm: SignatureAlgorithm) -> bool {
        matches!(self, Self::Rsa(_)) == algorithm.is_rsa()
    }

    pub fn is_short(&self) -> bool {
        // Some tools make a key of 2048 bits whose first bit is zero.
        matches!(self, Self::Rsa(key) if key.n().bit_width() < 2047)
    }

    /// An ECDSA signature in DER, as XML Signature has it: `r` and `s` side by side.
    pub fn plain_form(&self, der: &[u8]) -> Option<Vec<u8>> {
        match self {
            Self::Rsa(_) => None,
            Self::P256(_) => p256::ecdsa::Signature::from_der(der).ok().map(|it| it.to_vec()),
            Self::P384(_) => p384::ecdsa::Signature::from_der(der).ok().map(|it| it.to_vec()),
            Self::P521(_) => p521::ecdsa::Signature::from_der(der).ok().map(|it| it.to_vec()),
        }
    }

    pub fn verifies(&self, algorithm: SignatureAlgorithm, data: &[u8], signature: &[u8]) -> bool {
        let hash = &algorithm.digest().hash(data);
        match self {
            _ if !self.fits(algorithm) => false,
            Self::Rsa(key) => match algorithm.digest() {
                DigestAlgorithm::Sha1 => key.pkcs1v15_verify_prehash::<Sha1>(hash, signature).is_ok(),
                DigestAlgorithm::Sha256 => key.pkcs1v15_verify_prehash::<Sha256>(hash, signature).is_ok(),
                DigestAlgorithm::Sha384 => key.pkcs1v15_verify_prehash::<Sha384>(hash, signature).is_ok(),
                DigestAlgorithm::Sha512 => key.pkcs1v15_verify_prehash::<Sha512>(hash, signature).is_ok(),
            },
            Self::P256(key) => p256::ecdsa::Signature::from_slice(signature)
                .is_ok_and(|it| p256::ecdsa::VerifyingKey::from(key).verify_prehash(hash, &it).is_ok()),
            Self::P384(key) => p384::ecdsa::Signature::from_slice(signature)
                .is_ok_and(|it| p384::ecdsa::VerifyingKey::from(key).verify_prehash(hash, &it).is_ok()),
            Self::P521(key) => p521::ecdsa::Signature::from_slice(signature)
                .is_ok_and(|it| p521::ecdsa::VerifyingKey::from(key).verify_prehash(hash, &it).is_ok()),
        }
    }
}
