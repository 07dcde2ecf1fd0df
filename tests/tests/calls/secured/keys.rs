//! Keys and certificates that are made anew for each run.

use std::sync::LazyLock;

use rcgen::{BasicConstraints, CertificateParams, CertifiedKey, DistinguishedName, DnType, IsCa, Issuer, KeyPair};
use wsdl_security::{Certificate, Identity, Signer, Verifier};

pub struct Party {
    pub certificate: rcgen::Certificate,
    pub key: KeyPair,
    parameters: CertificateParams,
}

/// The client, with an RSA key.
pub static ADA: LazyLock<Party> = LazyLock::new(|| Party::new("Ada", &rcgen::PKCS_RSA_SHA256, None));
/// The service, with an ECDSA key.
pub static SHOP: LazyLock<Party> = LazyLock::new(|| Party::ecdsa("Shop", None));
/// Someone else who calls herself Ada.
pub static STRANGER: LazyLock<Party> = LazyLock::new(|| Party::new("Ada", &rcgen::PKCS_RSA_SHA256, None));

impl Party {
    pub fn ecdsa(name: &str, issuer: Option<&Party>) -> Self {
        Self::new(name, &rcgen::PKCS_ECDSA_P256_SHA256, issuer)
    }

    fn new(name: &str, algorithm: &'static rcgen::SignatureAlgorithm, issuer: Option<&Party>) -> Self {
        let mut parameters = CertificateParams::new(["127.0.0.1".into()]).unwrap();
        parameters.distinguished_name = DistinguishedName::new();
        parameters.distinguished_name.push(DnType::CommonName, name);
        parameters.is_ca = match name {
            "Authority" => IsCa::Ca(BasicConstraints::Unconstrained),
            _ => IsCa::ExplicitNoCa,
        };
        let key = KeyPair::generate_for(algorithm).unwrap();
        let certificate = match issuer {
            Some(issuer) => parameters.signed_by(&key, &Issuer::from_params(&issuer.parameters, &issuer.key)),
            None => parameters.self_signed(&key),
        };
        Self { certificate: certificate.unwrap(), key, parameters }
    }

    pub fn pem(&self) -> String {
        self.certificate.pem() + &self.key.serialize_pem()
    }

    pub fn pair(&self) -> CertifiedKey<KeyPair> {
        let signing_key = KeyPair::from_pem(&self.key.serialize_pem()).unwrap();
        CertifiedKey { cert: self.certificate.clone(), signing_key }
    }

    pub fn identity(&self) -> Identity {
        Identity::from_bytes(self.pem().as_bytes(), "").unwrap()
    }

    pub fn public(&self) -> Certificate {
        Certificate::from_der(self.certificate.der()).unwrap()
    }

    pub fn signer(&self) -> Signer {
        Signer::new(self.identity()).unwrap()
    }

    pub fn verifier(&self) -> Verifier {
        Verifier::trusting([self.public()])
    }
}
