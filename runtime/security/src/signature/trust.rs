//! Which certificates may sign.

use std::sync::Arc;
use std::time::SystemTime;

use rsa::pkcs1::DecodeRsaPublicKey;
use rustls_pki_types::{
    AlgorithmIdentifier, CertificateDer, InvalidSignature, SignatureVerificationAlgorithm, UnixTime, alg_id,
};
use wsdl_runtime::__private::signatures::Rejection;
use x509_cert::ext::pkix::KeyUsage;

use super::key_info::Claim;
use super::reading::{excerpt, rejection};
use crate::keys::{Certificate, PublicKey, SignatureAlgorithm};

#[derive(Clone)]
pub(super) enum Trust {
    Certificates(Arc<[Certificate]>),
    Roots { roots: Arc<[Certificate]>, is_allowed: Arc<dyn Fn(&Certificate) -> bool + Send + Sync> },
}

fn untrusted(certificate: &Certificate, why: &str) -> Rejection {
    rejection("FailedAuthentication", format!("the certificate of {} {why}", excerpt(&certificate.subject())))
}

impl Trust {
    /// The trusted certificate for which `has_signed` holds.
    pub fn signer(&self, claim: &Claim, has_signed: impl Fn(&PublicKey) -> bool) -> Result<Certificate, Rejection> {
        let unavailable = |why| Err(rejection("SecurityTokenUnavailable", why));
        let candidates: Vec<&Certificate> = match (self, claim) {
            (Self::Certificates(known), _) => known.iter().filter(|certificate| claim.fits(certificate)).collect(),
            (Self::Roots { .. }, Claim::Certificates(sent)) => sent.iter().collect(),
            (Self::Roots { .. }, _) => return unavailable("the message does not hold the signer's certificate"),
        };
        let signer = candidates.iter().find(|certificate| certificate.public_key().is_some_and(|key| has_signed(&key)));
        let signer = match (signer, claim) {
            (Some(&signer), _) => signer,
            _ if !candidates.is_empty() => {
                return Err(rejection("FailedCheck", "the SignatureValue does not fit SignedInfo"));
            }
            (_, Claim::Certificates(sent)) if !sent.is_empty() => return Err(untrusted(&sent[0], "is not trusted")),
            _ => return unavailable("the signature names no certificate that is trusted"),
        };
        check_use(signer)?;
        if let Self::Roots { roots, is_allowed } = self {
            check_chain(signer, &candidates, roots)
                .map_err(|error| untrusted(signer, &format!("leads to no trusted root ({error})")))?;
            if !is_allowed(signer) {
                return Err(untrusted(signer, "is not that of an allowed signer"));
            }
        }
        Ok(signer.clone())
    }
}

fn check_use(certificate: &Certificate) -> Result<(), Rejection> {
    let (validity, now) = (certificate.fields().validity(), SystemTime::now());
    let may_sign = match certificate.fields().get_extension::<KeyUsage>() {
        Ok(usage) => usage.is_none_or(|(_, usage)| usage.digital_signature() || usage.non_repudiation()),
        Err(_) => false,
    };
    if now < validity.not_before.to_system_time() {
        Err(untrusted(certificate, "is not valid yet"))
    } else if now > validity.not_after.to_system_time() {
        Err(untrusted(certificate, "has expired"))
    } else if !may_sign {
        Err(untrusted(certificate, "is not for signing"))
    } else if certificate.public_key().is_none_or(|key| key.is_short()) {
        Err(untrusted(certificate, "has a key of less than 2048 bits"))
    } else {
        Ok(())
    }
}

fn check_chain(signer: &Certificate, sent: &[&Certificate], roots: &[Certificate]) -> Result<(), webpki::Error> {
    let roots: Vec<_> = roots.iter().map(|root| CertificateDer::from(root.der())).collect();
    let anchors: Vec<_> = roots.iter().filter_map(|root| webpki::anchor_from_trusted_cert(root).ok()).collect();
    let issuers: Vec<_> = sent.iter().map(|certificate| CertificateDer::from(certificate.der())).collect();
    let algorithms: Vec<_> = issuer_algorithms().collect();
    let algorithms: Vec<&dyn SignatureVerificationAlgorithm> = algorithms.iter().map(|it| it as _).collect();
    let signer = CertificateDer::from(signer.der());
    let signer = webpki::EndEntityCert::try_from(&signer)?;
    signer.verify_for_usage(&algorithms, &anchors, &issuers, UnixTime::now(), AnyPurpose, None, None).map(drop)
}

/// No extended key usage stands for signing SOAP messages.
struct AnyPurpose;

impl webpki::ExtendedKeyUsageValidator for AnyPurpose {
    fn validate(&self, _: webpki::KeyPurposeIdIter<'_, '_>) -> Result<(), webpki::Error> {
        Ok(())
    }
}

/// One way in which an issuer may have signed a certificate.
#[derive(Debug)]
struct IssuerAlgorithm {
    key_id: AlgorithmIdentifier,
    signature_id: AlgorithmIdentifier,
    algorithm: SignatureAlgorithm,
}

fn issuer_algorithms() -> impl Iterator<Item = IssuerAlgorithm> {
    use SignatureAlgorithm::*;
    let rsa = [
        (alg_id::RSA_PKCS1_SHA256, RsaSha256),
        (alg_id::RSA_PKCS1_SHA384, RsaSha384),
        (alg_id::RSA_PKCS1_SHA512, RsaSha512),
    ];
    let ecdsa =
        [(alg_id::ECDSA_SHA256, EcdsaSha256), (alg_id::ECDSA_SHA384, EcdsaSha384), (alg_id::ECDSA_SHA512, EcdsaSha512)];
    let keys = [
        (alg_id::RSA_ENCRYPTION, rsa),
        (alg_id::ECDSA_P256, ecdsa),
        (alg_id::ECDSA_P384, ecdsa),
        (alg_id::ECDSA_P521, ecdsa),
    ];
    keys.into_iter().flat_map(|(key_id, all)| {
        all.map(|(signature_id, algorithm)| IssuerAlgorithm { key_id, signature_id, algorithm })
    })
}

impl SignatureVerificationAlgorithm for IssuerAlgorithm {
    fn verify_signature(&self, key: &[u8], message: &[u8], signature: &[u8]) -> Result<(), InvalidSignature> {
        let key = match self.key_id {
            id if id == alg_id::ECDSA_P256 => p256::PublicKey::from_sec1_bytes(key).ok().map(PublicKey::P256),
            id if id == alg_id::ECDSA_P384 => p384::PublicKey::from_sec1_bytes(key).ok().map(PublicKey::P384),
            id if id == alg_id::ECDSA_P521 => p521::PublicKey::from_sec1_bytes(key).ok().map(PublicKey::P521),
            _ => rsa::PublicKey::from_pkcs1_der(key).ok().map(PublicKey::Rsa),
        };
        let key = key.filter(|key| !key.is_short()).ok_or(InvalidSignature)?;
        let plain = key.plain_form(signature);
        if key.verifies(self.algorithm, message, plain.as_deref().unwrap_or(signature)) {
            Ok(())
        } else {
            Err(InvalidSignature)
        }
    }

    fn public_key_alg_id(&self) -> AlgorithmIdentifier {
        self.key_id
    }

    fn signature_alg_id(&self) -> AlgorithmIdentifier {
        self.signature_id
    }
}
