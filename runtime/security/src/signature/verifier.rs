//! Verifies the signature of an envelope.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use wsdl_runtime::__private::signatures::{Freshness, Parts, Rejection, Verified, VerifiesEnvelopes, signed_by};
use wsdl_runtime::__private::xml::{Document, Node};
use wsdl_runtime::DateTime;
use wsdl_runtime::soap::SignedBy;

use super::canonical::{Canonicalizer, Subject};
use super::digests::{Digester, Observer, SignedPart};
use super::key_info::Claim;
use super::markup::{Envelope, parse};
use super::names::{DS, ENCRYPTION, WSU};
use super::reading::{Ids, Signature, excerpt, invalid, only_child, rejection};
use super::trust::Trust;
use crate::error::{Error, Result};
use crate::keys::{Certificate, DigestAlgorithm};

/// Demands a signature by someone trusted, over the Body and a fresh Timestamp.
///
/// ```no_run
/// use wsdl_runtime::call::Endpoint;
/// use wsdl_security::{Certificate, Verifier};
///
/// let verifier = Verifier::trusting(Certificate::from_file("tax-office.crt")?);
/// let endpoint = Endpoint::new("https://tax.example/").with_verifier(verifier);
/// # Ok::<(), wsdl_security::Error>(())
/// ```
#[derive(Clone)]
pub struct Verifier {
    trust: Trust,
    allows_sha1: bool,
    needs_timestamp: bool,
    allows_unsigned_attachments: bool,
    window: Duration,
    observer: Option<Observer>,
}

/// A signature whose key is trusted, and whose value and digests are right.
pub(super) struct Checked<'d> {
    pub signed_by: SignedBy,
    pub elements: Vec<Node<'d>>,
    signed_info: Vec<u8>,
    signed_attachments: usize,
}

impl Verifier {
    /// Takes a signature by any of these certificates, and by no other.
    pub fn trusting(certificates: impl IntoIterator<Item = Certificate>) -> Self {
        Self::of(Trust::Certificates(certificates.into_iter().collect()))
    }

    /// Takes a signature whose certificate is in the message, leads to one of `roots`, and passes `is_allowed`.
    /// An authority issues certificates to many, so `is_allowed` must check who the signer is. Revocation is not checked.
    ///
    /// ```no_run
    /// use wsdl_security::{Certificate, Verifier};
    ///
    /// let roots = Certificate::from_file("authority.pem")?;
    /// let verifier = Verifier::trusting_roots(roots, |signer| signer.subject() == "CN=Tax Office,C=NL");
    /// # Ok::<(), wsdl_security::Error>(())
    /// ```
    pub fn trusting_roots(
        roots: impl IntoIterator<Item = Certificate>,
        is_allowed: impl Fn(&Certificate) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self::of(Trust::Roots { roots: roots.into_iter().collect(), is_allowed: Arc::new(is_allowed) })
    }

    fn of(trust: Trust) -> Self {
        let window = Duration::from_secs(300);
        Self {
            trust,
            allows_sha1: false,
            needs_timestamp: true,
            allows_unsigned_attachments: false,
            window,
            observer: None,
        }
    }

    /// Sets whether SHA-1 is taken, in signatures and in digests. By default it is refused.
    #[must_use]
    pub fn with_sha1(self, is_allowed: bool) -> Self {
        Self { allows_sha1: is_allowed, ..self }
    }

    /// Takes a message that has no Timestamp. A server cannot tell a replay of such a request.
    #[must_use]
    pub fn with_optional_timestamp(self) -> Self {
        Self { needs_timestamp: false, ..self }
    }

    /// Sets whether a message may have attachments other than MTOM's, which no signature covers.
    #[must_use]
    pub fn with_unsigned_attachments(self, are_allowed: bool) -> Self {
        Self { allows_unsigned_attachments: are_allowed, ..self }
    }

    /// Sets how far a Timestamp's `Created` may be from this machine's time, either way. The default is five minutes.
    #[must_use]
    pub fn with_window(self, window: Duration) -> Self {
        Self { window, ..self }
    }

    /// Shows `observer` the canonical bytes and the digest of each part that is verified.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(&SignedPart) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Verifies an envelope that no client or server has read, such as one from a file or a queue.
    pub fn verify(&self, envelope: &str) -> Result<SignedBy> {
        let verified = self.verify_envelope(&parse(envelope)?, Parts::default());
        verified.map(|verified| verified.signed_by).map_err(|rejection| Error::new(rejection.reason))
    }

    /// The key comes first, so that a stranger's message costs no more than its `SignedInfo`.
    pub(super) fn check<'d>(&self, element: Node<'d>, parts: Parts<'_>) -> Result<Checked<'d>, Rejection> {
        let ids = Ids::of(element.document().root())?;
        let signature = Signature::read(element, &ids)?;
        let mut hashes = signature.references.iter().map(|it| it.algorithm).chain([signature.algorithm.digest()]);
        if !self.allows_sha1 && hashes.any(|hash| hash == DigestAlgorithm::Sha1) {
            return Err(rejection("UnsupportedAlgorithm", "it uses SHA-1, which only `Verifier::with_sha1` allows"));
        }
        let canonicalizer = Canonicalizer::limited(element.document().source(), parts);
        let mut digester = Digester { canonicalizer, observer: self.observer.as_deref() };
        let signed_info = signed_info_bytes(&signature, &mut digester)?;
        let claim = Claim::read(signature.key_info, &ids)?;
        let signer =
            self.trust.signer(&claim, |key| key.verifies(signature.algorithm, &signed_info, &signature.value))?;
        for reference in &signature.references {
            let digest =
                digester.digest(reference.subject, &reference.method, reference.algorithm, Some(&reference.digest));
            if digest.map_err(invalid)? != reference.digest {
                let name = excerpt(reference.subject.element.local());
                return Err(rejection(
                    "FailedCheck",
                    format!("the digest of {name} is wrong: it changed after signing"),
                ));
            }
        }
        Ok(Checked {
            signed_by: signed_by(&signer.subject(), signer.der()),
            elements: signature.references.iter().map(|reference| reference.subject.element).collect(),
            signed_info,
            signed_attachments: digester.canonicalizer.included.len(),
        })
    }

    /// When the message was created. `None` if it may have no Timestamp, and has none.
    fn check_timestamp(&self, security: Node<'_>, checked: &Checked<'_>) -> Result<Option<SystemTime>, Rejection> {
        let timestamp = match only_child(security, WSU, "Timestamp")? {
            None if self.needs_timestamp => {
                return Err(invalid("there is no Timestamp, which only `Verifier::with_optional_timestamp` allows"));
            }
            None => return Ok(None),
            Some(timestamp) if !checked.covers(timestamp) => return Err(invalid("the Timestamp is not signed")),
            Some(timestamp) => timestamp,
        };
        let read_time = |node: Node<'_>| {
            let time = node.text().trim().parse::<DateTime>().and_then(|time| time.or_utc().try_into());
            time.map_err(|_| invalid(format!("the Timestamp's {} is not a time", node.local())))
        };
        let time = |local| only_child(timestamp, WSU, local)?.map(read_time).transpose();
        let created: SystemTime = time("Created")?.ok_or_else(|| invalid("the Timestamp has no Created"))?;
        let (expires, now) = (time("Expires")?, SystemTime::now());
        let distance = now.duration_since(created).unwrap_or_else(|ahead| ahead.duration());
        if expires.is_some_and(|expires| expires < now || expires < created) {
            Err(rejection("MessageExpired", "the Timestamp has expired"))
        } else if distance > self.window {
            Err(rejection(
                "MessageExpired",
                format!("the Timestamp is {} s from the receiver's clock", distance.as_secs()),
            ))
        } else {
            Ok(Some(created))
        }
    }
}

fn signed_info_bytes(signature: &Signature<'_>, digester: &mut Digester<'_>) -> Result<Vec<u8>, Rejection> {
    let subject = Subject::element(signature.signed_info);
    digester.observed_bytes(subject, &signature.method, signature.algorithm.digest(), None).map_err(invalid)
}

impl Checked<'_> {
    fn covers(&self, element: Node<'_>) -> bool {
        self.elements.iter().any(|signed| signed.id() == element.id())
    }

    /// A signature says nothing of where an element stands, so one that was moved out of sight still verifies.
    fn check_places(&self, envelope: &Envelope<'_>, security: Node<'_>, signature: Node<'_>) -> Result<(), Rejection> {
        if !self.covers(envelope.body) {
            return Err(invalid("the Body is not signed"));
        }
        let is_in_place = |element: Node<'_>| {
            let is_child_of = |parent: Node<'_>| element.parent().is_some_and(|own| own.id() == parent.id());
            let is_token = ["http://docs.oasis-open.org/wss/", "urn:oasis:names:tc:SAML:", DS]
                .iter()
                .any(|start| element.namespace().starts_with(start));
            let is_inside_signed = self.elements.iter().any(|it| it.id() != element.id() && it.contains(element.id()));
            let is_block = envelope.header.is_some_and(is_child_of) && element.id() != security.id();
            let is_entry = is_token && (is_child_of(security) || signature.contains(element.id()));
            element.id() == envelope.body.id() || is_block || is_entry || is_inside_signed
        };
        match self.elements.iter().find(|&&element| !is_in_place(element)) {
            Some(moved) => Err(invalid(format!("the signed element {} is out of its place", excerpt(moved.local())))),
            None => Ok(()),
        }
    }
}

impl VerifiesEnvelopes for Verifier {
    fn verify_envelope(&self, document: &Document<'_>, parts: Parts<'_>) -> Result<Verified, Rejection> {
        let envelope = Envelope::of(document).map_err(invalid)?;
        let security =
            envelope.security().map_err(invalid)?.ok_or_else(|| invalid("the message has no Security header"))?;
        if security.children().any(|entry| entry.namespace() == ENCRYPTION) {
            return Err(rejection("UnsupportedAlgorithm", "the message is encrypted, which is not supported"));
        }
        let signature =
            only_child(security, DS, "Signature")?.ok_or_else(|| invalid("the message has no Signature"))?;
        let checked = self.check(signature, parts)?;
        checked.check_places(&envelope, security, signature)?;
        if checked.signed_attachments < parts.count() && !self.allows_unsigned_attachments {
            return Err(invalid(
                "an attachment is not signed, which only `Verifier::with_unsigned_attachments` allows",
            ));
        }
        // Not the SignatureValue: anyone can turn one ECDSA signature into another.
        let fingerprint =
            DigestAlgorithm::Sha256.hash(&[&checked.signed_info, checked.signed_by.certificate()].concat());
        let created = self.check_timestamp(security, &checked)?;
        Ok(Verified {
            freshness: created.map(|created| Freshness { fingerprint, created, window: self.window }),
            elements: checked.elements.iter().map(|element| element.id()).collect(),
            signed_by: checked.signed_by,
        })
    }
}

impl fmt::Debug for Verifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verifier").field("window", &self.window).finish_non_exhaustive()
    }
}

/// The canonical bytes and the digest of each part of the first signature in a message, and then of its `SignedInfo`.
/// It checks no key, so use it only to find out why two sides disagree.
///
/// ```no_run
/// for part in wsdl_security::explain(&std::fs::read_to_string("request.xml")?)? {
///     println!("{part}");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain(xml: &str) -> Result<Vec<SignedPart>> {
    let (document, parts) = (parse(xml)?, Mutex::new(Vec::new()));
    let observer = |part: &SignedPart| parts.lock().unwrap_or_else(PoisonError::into_inner).push(part.clone());
    let mut digester =
        Digester { canonicalizer: Canonicalizer::limited(xml, Parts::default()), observer: Some(&observer) };
    let mut hash_all = || {
        let element = document.root().descendants().find(|node| node.is(DS, "Signature"));
        let signature =
            Signature::read(element.ok_or_else(|| invalid("there is no Signature"))?, &Ids::of(document.root())?)?;
        for reference in &signature.references {
            digester
                .digest(reference.subject, &reference.method, reference.algorithm, Some(&reference.digest))
                .map_err(invalid)?;
        }
        signed_info_bytes(&signature, &mut digester)
    };
    hash_all().map_err(|rejection| Error::new(rejection.reason))?;
    Ok(parts.into_inner().unwrap_or_else(PoisonError::into_inner))
}
