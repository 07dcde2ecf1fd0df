//! The namespaces and URIs of XML Signature and WS-Security.

macro_rules! oasis {
    ($rest:literal) => {
        concat!("http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-", $rest)
    };
}

pub const DS: &str = "http://www.w3.org/2000/09/xmldsig#";
pub const ENVELOPED: &str = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
pub const EXCLUSIVE: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
pub const ENCRYPTION: &str = "http://www.w3.org/2001/04/xmlenc#";

pub const WSSE: &str = oasis!("wssecurity-secext-1.0.xsd");
pub const WSU: &str = oasis!("wssecurity-utility-1.0.xsd");
pub const BASE64: &str = oasis!("soap-message-security-1.0#Base64Binary");
pub const X509: &str = oasis!("x509-token-profile-1.0#X509v3");
pub const X509_PATH: &str = oasis!("x509-token-profile-1.0#X509PKIPathv1");
pub const KEY_IDENTIFIER: &str = oasis!("x509-token-profile-1.0#X509SubjectKeyIdentifier");
pub const THUMBPRINT: &str = "http://docs.oasis-open.org/wss/oasis-wss-soap-message-security-1.1#ThumbprintSHA1";
