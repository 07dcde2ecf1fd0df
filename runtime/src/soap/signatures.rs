//! Where XML signatures meet messages. The crate `wsdl-security` implements the two traits.

use std::error::Error as StdError;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::{Fault, Header, Version};
use crate::codec::Received;
use crate::error::{Error, ErrorKind};
use crate::xml::{Document, Node, NodeId};

/// Who signed a message whose signature was verified.
///
/// ```
/// use wsdl_runtime::server::Context;
///
/// fn is_from_bank(context: &Context) -> bool {
///     context.signed_by().is_some_and(|signer| signer.subject() == "CN=Bank,C=NL")
/// }
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct SignedBy {
    subject: Arc<str>,
    certificate: Arc<[u8]>,
}

impl SignedBy {
    /// The subject of the certificate, as RFC 4514 writes it: `CN=Bank,O=Test,C=NL`.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// The certificate, in DER.
    pub fn certificate(&self) -> &[u8] {
        &self.certificate
    }
}

impl std::fmt::Debug for SignedBy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("SignedBy").field(&self.subject).finish()
    }
}

/// The signer with this subject and this certificate in DER.
pub fn signed_by(subject: &str, certificate: &[u8]) -> SignedBy {
    SignedBy { subject: subject.into(), certificate: certificate.into() }
}

impl Fault {
    /// Who signed it, if the endpoint verifies signatures and this fault's is right. Most services sign no fault, so
    /// anyone on the way may have written one that gives `None`.
    pub fn signed_by(&self) -> Option<&SignedBy> {
        self.0.signature.as_ref()?.as_ref().ok()
    }

    /// Why it does not count as signed, if the endpoint verifies signatures.
    pub fn signature_error(&self) -> Option<&Error> {
        self.0.signature.as_ref()?.as_ref().err()
    }
}

/// The MIME parts beside an envelope.
#[derive(Clone, Copy, Default)]
pub struct Parts<'a>(pub(crate) Option<&'a Received>);

impl<'a> Parts<'a> {
    /// How many there are.
    pub fn count(self) -> usize {
        self.0.map_or(0, |received| received.all.len())
    }

    /// How many bytes they have together.
    pub fn total_size(self) -> usize {
        self.0.map_or(0, |received| received.all.iter().map(|part| part.bytes().len()).sum())
    }

    /// The index and the bytes of the part that the decoder reads in place of the content of `node`.
    pub fn included_by(self, node: Node<'_>) -> Option<(usize, &'a [u8])> {
        let received = self.0?;
        let index = received.index_of(received.included_url(node)?)?;
        Some((index, received.all.get(index)?.bytes()))
    }
}

/// A `Signer`, a `PayloadSigner` or a `Payload` of the crate `wsdl-security`.
pub trait SignsEnvelopes: Send + Sync + 'static {
    /// The envelope with a signature in it.
    fn sign_envelope(&self, envelope: &str, parts: Parts<'_>) -> Result<String, Box<dyn StdError + Send + Sync>>;

    /// Whether it changes the Body, and so must run before the envelope is signed.
    fn is_for_payload(&self) -> bool;
}

/// A `Verifier` of the crate `wsdl-security`.
pub trait VerifiesEnvelopes: Send + Sync + 'static {
    /// Checks the very document that is decoded.
    fn verify_envelope(&self, document: &Document<'_>, parts: Parts<'_>) -> Result<Verified, Rejection>;
}

/// A signature that is right and trusted.
pub struct Verified {
    /// Who made it.
    pub signed_by: SignedBy,
    /// The signed elements. The Body is among them.
    pub elements: Vec<NodeId>,
    /// `None` without a Timestamp.
    pub freshness: Option<Freshness>,
}

/// What a server needs in order to refuse a replay.
pub struct Freshness {
    /// Equal for two messages only if one is a copy of the other.
    pub fingerprint: Vec<u8>,
    /// The Timestamp's `Created`.
    pub created: SystemTime,
    /// For how long after that the message is taken.
    pub window: Duration,
}

impl Verified {
    /// Whether a header block is signed, or is the Security header that holds the signature.
    pub(crate) fn covers(&self, block: Node<'_>, version: Version) -> bool {
        self.elements.contains(&block.id()) || is_security_header(block, version)
    }
}

/// Whether a header block is the Security header for the last node.
pub fn is_security_header(block: Node<'_>, version: Version) -> bool {
    const WSSE: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
    block.is(WSSE, "Security") && Header::is_node_for_ultimate_receiver(block, version)
}

/// A check that failed.
#[derive(Debug)]
pub struct Rejection {
    /// The local name of its WS-Security fault code.
    pub code: &'static str,
    /// Which check it was, and on which part.
    pub reason: String,
}

impl Rejection {
    pub(crate) fn of_unsigned(block: Node<'_>) -> Self {
        Self { code: "InvalidSecurity", reason: format!("the header block {} is not signed", block.name()) }
    }

    pub(crate) fn into_error(self) -> Error {
        Error::new(ErrorKind::Signature, format!("the signature is not accepted: {}", self.reason))
    }
}
