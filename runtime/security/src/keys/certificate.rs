//! X.509 certificates.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use der::{Decode, Encode};
use sha1::{Digest, Sha1};
use x509_cert::certificate::{CertificateInner, Raw, TbsCertificateInner};

use super::files;
use super::pairs::PublicKey;
use crate::error::{Error, Result};

/// An X.509 certificate: a root to trust, or someone who signs.
///
/// ```no_run
/// use wsdl_security::Certificate;
///
/// for certificate in Certificate::from_file("roots.pem")? {
///     println!("{}", certificate.subject());
/// }
/// # Ok::<(), wsdl_security::Error>(())
/// ```
#[derive(Clone)]
pub struct Certificate(Arc<(Vec<u8>, CertificateInner<Raw>)>);

impl Certificate {
    /// Every certificate in a file of PEM, DER, or PKCS#12 without a passphrase. It is an error if there is none.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        files::with_file(path.as_ref(), Self::from_bytes)
    }

    /// Every certificate in the bytes of a PEM, DER or PKCS#12 file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Vec<Self>> {
        some(files::read(bytes, None)?.certificates)
    }

    /// Every certificate in a PKCS#12 file, such as a Java trust store.
    #[cfg(feature = "pkcs12")]
    pub fn from_pkcs12(bytes: &[u8], passphrase: &str) -> Result<Vec<Self>> {
        some(files::read(bytes, Some(passphrase))?.certificates)
    }

    /// One certificate in DER.
    pub fn from_der(der: &[u8]) -> Result<Self> {
        let parsed =
            Decode::from_der(der).map_err(|error| Error::new(format!("a certificate is not valid: {error}")))?;
        Ok(Self(Arc::new((der.to_vec(), parsed))))
    }

    /// Its bytes in DER.
    pub fn der(&self) -> &[u8] {
        &self.0.0
    }

    /// Whom it is for, as RFC 4514 writes it: `CN=Bank,O=Test,C=NL`.
    pub fn subject(&self) -> String {
        self.fields().subject().to_string()
    }

    /// Who issued it, in the same form.
    pub fn issuer(&self) -> String {
        self.fields().issuer().to_string()
    }

    /// Its SHA-1 hash, which Windows calls its thumbprint.
    pub fn thumbprint(&self) -> [u8; 20] {
        Sha1::digest(self.der()).into()
    }

    pub(crate) fn fields(&self) -> &TbsCertificateInner<Raw> {
        self.0.1.tbs_certificate()
    }

    /// `None` for a key that is neither RSA nor on a curve of NIST's.
    pub(crate) fn public_key(&self) -> Option<PublicKey> {
        PublicKey::from_der(&self.fields().subject_public_key_info().to_der().ok()?)
    }
}

fn some(certificates: Vec<Certificate>) -> Result<Vec<Certificate>> {
    if certificates.is_empty() { Err(Error::new("it holds no certificate")) } else { Ok(certificates) }
}

#[cfg(feature = "signatures")]
impl Certificate {
    /// Its serial number in decimal, which may be of any length.
    pub(crate) fn serial_number(&self) -> String {
        let bytes = self.fields().serial_number().as_bytes();
        let (number, is_negative) = (rsa::BoxedUint::from_be_slice_vartime(bytes), bytes.first() >= Some(&0x80));
        if !is_negative {
            return number.to_string_radix_vartime(10);
        }
        let inverted: Vec<u8> = bytes.iter().map(|byte| !byte).collect();
        let magnitude = rsa::BoxedUint::from_be_slice_vartime(&inverted).wrapping_add(rsa::BoxedUint::one());
        format!("-{}", magnitude.to_string_radix_vartime(10))
    }

    /// Its subject key identifier, or without that extension the hash of its key.
    pub(crate) fn key_identifier(&self) -> Vec<u8> {
        match self.fields().get_extension::<x509_cert::ext::pkix::SubjectKeyIdentifier>() {
            Ok(Some((_, identifier))) => identifier.0.as_bytes().to_vec(),
            _ => Sha1::digest(self.fields().subject_public_key_info().subject_public_key.raw_bytes()).to_vec(),
        }
    }
}

impl AsRef<[u8]> for Certificate {
    fn as_ref(&self) -> &[u8] {
        self.der()
    }
}

impl PartialEq for Certificate {
    fn eq(&self, other: &Self) -> bool {
        self.der() == other.der()
    }
}

impl Eq for Certificate {}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Certificate").field(&self.subject()).finish()
    }
}
