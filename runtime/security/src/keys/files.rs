//! Reads certificates and keys from PEM, DER and PKCS#12.

use std::path::Path;

use pkcs8::EncodePrivateKey;
use rsa::pkcs1::DecodeRsaPrivateKey;
use zeroize::Zeroizing;

use super::Certificate;
use super::encryption::{decrypt_pkcs8, decrypt_traditional};
use crate::error::{Error, Result};

/// A private key in unencrypted PKCS#8.
pub(super) type KeyBytes = Zeroizing<Vec<u8>>;

#[derive(Default)]
pub(super) struct Contents {
    pub certificates: Vec<Certificate>,
    pub keys: Vec<KeyBytes>,
}

/// Gives the bytes of a file to `read`, and names the file in any error.
pub(super) fn with_file<T>(path: &Path, read: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let bytes = std::fs::read(path).map(Zeroizing::new).map_err(Error::new);
    bytes.and_then(|bytes| read(&bytes)).map_err(|error| error.in_file(path))
}

/// Without a passphrase, private keys in PEM are passed over.
pub(super) fn read(bytes: &[u8], passphrase: Option<&str>) -> Result<Contents> {
    if bytes.windows(11).any(|window| window == b"-----BEGIN ") {
        read_pem(bytes, passphrase)
    } else if let Ok(certificate) = Certificate::from_der(bytes) {
        Ok(Contents { certificates: vec![certificate], keys: Vec::new() })
    } else if bytes.starts_with(&[0x30]) {
        read_pkcs12(bytes, passphrase.unwrap_or_default())
    } else {
        Err(Error::new("it is neither PEM, nor a certificate in DER, nor PKCS#12"))
    }
}

fn read_pem(bytes: &[u8], passphrase: Option<&str>) -> Result<Contents> {
    let mut contents = Contents::default();
    // The parser's error may quote a key.
    for block in pem::parse_many(bytes).map_err(|_| Error::new("it is not valid PEM"))? {
        if block.tag() == "CERTIFICATE" {
            contents.certificates.push(Certificate::from_der(block.contents())?);
        } else if let Some(passphrase) = passphrase.filter(|_| block.tag().ends_with("PRIVATE KEY")) {
            contents.keys.push(read_key(&block, passphrase)?);
        }
    }
    Ok(contents)
}

fn read_key(block: &pem::Pem, passphrase: &str) -> Result<KeyBytes> {
    let der = &match block.headers().get("DEK-Info") {
        Some(dek_info) => decrypt_traditional(block.contents(), dek_info, passphrase)?,
        None => block.contents().to_vec().into(),
    };
    let converted = match block.tag() {
        "PRIVATE KEY" => return Ok(der.clone()),
        "ENCRYPTED PRIVATE KEY" => return decrypt_pkcs8(der, passphrase),
        "RSA PRIVATE KEY" => rsa::PrivateKey::from_pkcs1_der(der).ok().and_then(|key| key.to_pkcs8_der().ok()),
        "EC PRIVATE KEY" => (p256::SecretKey::from_sec1_der(der).map(|key| key.to_pkcs8_der()))
            .or_else(|_| p384::SecretKey::from_sec1_der(der).map(|key| key.to_pkcs8_der()))
            .or_else(|_| p521::SecretKey::from_sec1_der(der).map(|key| key.to_pkcs8_der()))
            .ok()
            .and_then(Result::ok),
        _ => None,
    };
    converted.map(|key| key.to_bytes()).ok_or_else(|| Error::new("the private key is damaged, or of an unknown kind"))
}

#[cfg(feature = "pkcs12")]
fn read_pkcs12(bytes: &[u8], passphrase: &str) -> Result<Contents> {
    use p12_keystore::error::Error::{MacError, Pkcs5Error, UnpadError};

    let archive = p12_keystore::Pkcs12Archive::from_pkcs12(bytes, passphrase).map_err(|error| match error {
        // A file without a MAC shows it only by failing to decrypt.
        MacError(_) | Pkcs5Error(_) | UnpadError => Error::wrong_passphrase(),
        error => Error::new(format!("it is not PKCS#12 that can be read ({error}); convert it with `openssl pkcs12`")),
    })?;
    Ok(Contents {
        certificates: archive
            .certs
            .iter()
            .map(|bag| Certificate::from_der(bag.cert.as_der()))
            .collect::<Result<_>>()?,
        keys: archive.keys.iter().map(|bag| bag.key.as_der().to_vec().into()).collect(),
    })
}

#[cfg(not(feature = "pkcs12"))]
fn read_pkcs12(_: &[u8], _: &str) -> Result<Contents> {
    Err(Error::new("it looks like PKCS#12, which needs the feature `pkcs12` of wsdl-security"))
}
