//! The kinds of key that can sign.

use pkcs8::{DecodePrivateKey, DecodePublicKey};

#[derive(PartialEq)]
pub(crate) enum PublicKey {
    Rsa(rsa::PublicKey),
    P256(p256::PublicKey),
    P384(p384::PublicKey),
    P521(p521::PublicKey),
}

impl PublicKey {
    /// From a `SubjectPublicKeyInfo`.
    pub fn from_der(der: &[u8]) -> Option<Self> {
        (DecodePublicKey::from_public_key_der(der).map(Self::Rsa))
            .or_else(|_| DecodePublicKey::from_public_key_der(der).map(Self::P256))
            .or_else(|_| DecodePublicKey::from_public_key_der(der).map(Self::P384))
            .or_else(|_| DecodePublicKey::from_public_key_der(der).map(Self::P521))
            .ok()
    }
}

pub(crate) enum PrivateKey {
    Rsa(Box<rsa::PrivateKey>),
    P256(p256::SecretKey),
    P384(p384::SecretKey),
    P521(p521::SecretKey),
}

impl PrivateKey {
    /// From PKCS#8.
    pub fn from_der(der: &[u8]) -> Option<Self> {
        (rsa::PrivateKey::from_pkcs8_der(der).map(|key| Self::Rsa(key.into())))
            .or_else(|_| DecodePrivateKey::from_pkcs8_der(der).map(Self::P256))
            .or_else(|_| DecodePrivateKey::from_pkcs8_der(der).map(Self::P384))
            .or_else(|_| DecodePrivateKey::from_pkcs8_der(der).map(Self::P521))
            .ok()
    }

    pub fn public_key(&self) -> PublicKey {
        match self {
            Self::Rsa(key) => PublicKey::Rsa(key.to_public_key()),
            Self::P256(key) => PublicKey::P256(key.public_key()),
            Self::P384(key) => PublicKey::P384(key.public_key()),
            Self::P521(key) => PublicKey::P521(key.public_key()),
        }
    }
}
