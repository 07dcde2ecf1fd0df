//! Writes and reads `KeyInfo`, in which a signature names its certificate.

use base64::prelude::{BASE64_STANDARD, Engine};
use der::{Decode, Encode};
use wsdl_runtime::__private::signatures::Rejection;
use wsdl_runtime::__private::xml::Node;

use super::markup::escape_text;
use super::names::{BASE64, DS, KEY_IDENTIFIER, THUMBPRINT, WSSE, X509, X509_PATH};
use super::reading::{Ids, binary, rejection};
use crate::keys::Certificate;

/// How a signature names its certificate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyReference {
    /// A direct reference to a `BinarySecurityToken` that holds the certificate. A payload cannot have it.
    Token,
    /// `X509IssuerSerial`.
    IssuerSerial,
    /// A `KeyIdentifier` with the certificate's SHA-1 thumbprint.
    Thumbprint,
    /// A `KeyIdentifier` with the subject key identifier.
    SubjectKeyIdentifier,
    /// A `KeyIdentifier` with the whole certificate.
    CertificateIdentifier,
    /// `X509Data` with the whole certificate.
    X509Data,
    /// `X509Data` with the whole certificate and its `X509IssuerSerial`.
    X509DataWithIssuerSerial,
}

impl KeyReference {
    /// The content of `KeyInfo`. `ds` is the prefix of XML Signature with its colon. `token_id` is `None` in a payload.
    pub(super) fn write(self, certificate: &Certificate, ds: &str, token_id: Option<&str>) -> String {
        let element = |local: &str, content: &str| format!("<{ds}{local}>{content}</{ds}{local}>");
        let identifier = |kind: &str, bytes: &[u8]| {
            let value = BASE64_STANDARD.encode(bytes);
            format!(r#"<wsse:KeyIdentifier EncodingType="{BASE64}" ValueType="{kind}">{value}</wsse:KeyIdentifier>"#)
        };
        let mut issuer = String::new();
        escape_text(&certificate.issuer(), &mut issuer);
        let issuer_serial =
            element("X509IssuerName", &issuer) + &element("X509SerialNumber", &certificate.serial_number());
        let issuer_serial = element("X509IssuerSerial", &issuer_serial);
        let whole = element("X509Certificate", &BASE64_STANDARD.encode(certificate.der()));
        let (content, needs_wrapper) = match self {
            Self::Token => {
                (format!(r##"<wsse:Reference URI="#{}" ValueType="{X509}"/>"##, token_id.unwrap_or_default()), true)
            }
            Self::Thumbprint => (identifier(THUMBPRINT, &certificate.thumbprint()), true),
            Self::SubjectKeyIdentifier => (identifier(KEY_IDENTIFIER, &certificate.key_identifier()), true),
            Self::CertificateIdentifier => (identifier(X509, certificate.der()), true),
            Self::X509Data => (element("X509Data", &whole), false),
            Self::IssuerSerial => (element("X509Data", &issuer_serial), token_id.is_some()),
            Self::X509DataWithIssuerSerial => (element("X509Data", &(issuer_serial + &whole)), token_id.is_some()),
        };
        if !needs_wrapper {
            return content;
        }
        format!(r#"<wsse:SecurityTokenReference xmlns:wsse="{WSSE}">{content}</wsse:SecurityTokenReference>"#)
    }
}

/// What a message says of its signer. It only picks among certificates, and makes none trusted.
pub(super) enum Claim {
    /// The signer's, and any that issued it.
    Certificates(Vec<Certificate>),
    /// Stacks disagree on how to write the issuer's name, and the signature decides among equal numbers.
    SerialNumber(String),
    Thumbprint(Vec<u8>),
    KeyIdentifier(Vec<u8>),
    Nothing,
}

const MOST_CERTIFICATES: usize = 8;
const LARGEST_CERTIFICATE: usize = 32 << 10;

impl Claim {
    pub fn read(key_info: Option<Node<'_>>, ids: &Ids<'_>) -> Result<Self, Rejection> {
        let Some(key_info) = key_info else { return Ok(Self::Nothing) };
        let all = |namespace, local| key_info.descendants().filter(move |node| node.is(namespace, local));
        let embedded: Vec<_> = all(DS, "X509Certificate").take(MOST_CERTIFICATES).collect();
        if !embedded.is_empty() {
            return embedded
                .into_iter()
                .map(|node| certificate(&binary(node)?))
                .collect::<Result<_, _>>()
                .map(Self::Certificates);
        } else if let Some(number) = all(DS, "X509SerialNumber").next() {
            return Ok(Self::SerialNumber(number.text().trim().to_owned()));
        } else if let Some(identifier) = all(DS, "X509SKI").next() {
            return Ok(Self::KeyIdentifier(binary(identifier)?));
        }
        let token = match all(WSSE, "Reference").next() {
            Some(reference) => {
                let found = reference.attribute("URI").and_then(|uri| ids.find(uri).ok());
                Some(found.ok_or_else(|| {
                    rejection("SecurityTokenUnavailable", "KeyInfo refers to no token of the message")
                })?)
            }
            None => all(WSSE, "KeyIdentifier").chain(all(WSSE, "BinarySecurityToken")).next(),
        };
        let Some(token) = token else { return Ok(Self::Nothing) };
        match token.attribute("ValueType").unwrap_or_default() {
            X509 => Ok(Self::Certificates(vec![certificate(&binary(token)?)?])),
            X509_PATH => path(&binary(token)?).map(Self::Certificates),
            THUMBPRINT => Ok(Self::Thumbprint(binary(token)?)),
            KEY_IDENTIFIER => Ok(Self::KeyIdentifier(binary(token)?)),
            _ => Err(rejection("UnsupportedSecurityToken", "the token of the signature is no X.509 certificate")),
        }
    }

    pub fn fits(&self, certificate: &Certificate) -> bool {
        match self {
            Self::Certificates(sent) => sent.contains(certificate),
            Self::SerialNumber(number) => {
                number.trim_start_matches('0') == certificate.serial_number().trim_start_matches('0')
            }
            Self::Thumbprint(hash) => *hash == certificate.thumbprint(),
            Self::KeyIdentifier(identifier) => *identifier == certificate.key_identifier(),
            Self::Nothing => true,
        }
    }
}

fn not_a_certificate() -> Rejection {
    rejection("InvalidSecurityToken", "the certificate in the message cannot be read")
}

fn certificate(der: &[u8]) -> Result<Certificate, Rejection> {
    Some(der)
        .filter(|der| der.len() <= LARGEST_CERTIFICATE)
        .and_then(|der| Certificate::from_der(der).ok())
        .ok_or_else(not_a_certificate)
}

fn path(der: &[u8]) -> Result<Vec<Certificate>, Rejection> {
    let items = Vec::<der::asn1::AnyRef<'_>>::from_der(der).map_err(|_| not_a_certificate())?;
    let last = items.iter().rev().take(MOST_CERTIFICATES);
    last.map(|item| certificate(&item.to_der().map_err(|_| not_a_certificate())?)).collect()
}
