//! A signed payload as text: to send it, to take it out of a message, and to verify it.

use std::sync::Arc;

use wsdl_runtime::__private::signatures::{Parts, Rejection, SignsEnvelopes, is_called};
use wsdl_runtime::__private::xml::{Node, NodeId};
use wsdl_runtime::soap::SignedBy;

use super::canonical::{Canonicalization, Canonicalizer, Method, Subject};
use super::embedding::{cut_out, embed};
use super::markup::{Envelope, ancestors, parse};
use super::names::DS;
use super::reading::invalid;
use super::verifier::Verifier;
use crate::Cause;
use crate::error::{Error, Result};

/// XML that holds its own signature, byte for byte.
///
/// Given to `Call::with_signer`, it takes the place of the element with its name in the request's Body.
///
/// ```
/// use wsdl_security::Payload;
///
/// let reply = "<Envelope><Body><Receipt  Id='r'>paid</Receipt></Body></Envelope>";
/// assert_eq!(Payload::find(reply, "Receipt")?.as_str(), "<Receipt  Id='r'>paid</Receipt>");
/// # Ok::<(), wsdl_security::Error>(())
/// ```
#[derive(Clone)]
pub struct Payload {
    /// The document that it is, or that it was found in.
    source: Arc<str>,
    /// `None` if it is the whole document.
    place: Option<(NodeId, std::ops::Range<usize>)>,
}

/// The elements inside `parent` for which `is_wanted` holds, without those inside another such.
pub(super) fn outermost<'d>(parent: Node<'d>, is_wanted: impl Fn(Node<'d>) -> bool) -> Vec<Node<'d>> {
    let mut found: Vec<Node<'d>> = Vec::new();
    for node in parent.descendants() {
        if found.last().is_none_or(|last| !last.contains(node.id())) && is_wanted(node) {
            found.push(node);
        }
    }
    found
}

impl Payload {
    /// A document that was signed elsewhere.
    pub fn new(xml: impl Into<String>) -> Self {
        Self { source: xml.into().into(), place: None }
    }

    /// The only element named `{namespace}local`, or `local` in any namespace, in a message such as `Reply::xml`.
    pub fn find(message: &str, name: &str) -> Result<Self> {
        let all = <[Self; 1]>::try_from(Self::find_all(message, name)?);
        all.map(|[only]| only)
            .map_err(|all| Error::new(format!("the message has {} elements named `{name}`", all.len())))
    }

    /// Every element of that name.
    pub fn find_all(message: &str, name: &str) -> Result<Vec<Self>> {
        let (document, source) = (parse(message)?, Arc::<str>::from(message));
        let found = outermost(document.root(), |node| is_called(&node.name(), name));
        Ok(found
            .iter()
            .map(|node| Self { source: source.clone(), place: Some((node.id(), node.outer_range())) })
            .collect())
    }

    /// Its text as it came. It lacks the declaration of any prefix that it inherits from the message.
    pub fn as_str(&self) -> &str {
        self.place.as_ref().map_or(&self.source, |(_, range)| &self.source[range.clone()])
    }

    /// Its text with those declarations, as a document of its own.
    pub fn to_document(&self) -> Result<String> {
        match self.place {
            Some((id, _)) => Ok(cut_out(parse(&self.source)?.node(id))),
            None => Ok(self.source.to_string()),
        }
    }
}

impl SignsEnvelopes for Payload {
    fn sign_envelope(&self, envelope: &str, _: Parts<'_>) -> Result<String, Cause> {
        let (document, xml) = (parse(envelope)?, self.to_document()?);
        let name = parse(&xml)?.root().name();
        let body = Envelope::of(&document)?.body;
        // One with a signature is another payload, which was put there before this one.
        let is_free =
            |place: &Node<'_>| place.descendants().all(|node| !node.is(DS, "SignatureValue") || node.text().is_empty());
        let places = outermost(body, |node| node.is(name.namespace(), name.local()));
        let place = places.iter().copied().find(is_free).or(places.first().copied().filter(|_| places.len() == 1));
        let place = place.ok_or_else(|| format!("the Body has no element {name} for the payload to replace"))?;
        Ok(embed(&document, &[(place, xml)])?)
    }

    fn is_for_payload(&self) -> bool {
        true
    }
}

impl std::fmt::Debug for Payload {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Payload").finish_non_exhaustive()
    }
}

/// The part of a payload that its signature covers.
#[derive(Debug, Clone)]
pub struct VerifiedPayload {
    xml: String,
    signed_by: SignedBy,
}

impl VerifiedPayload {
    /// The signed element as a document in canonical form, without the signature or comments. Decode this, and not the payload, whose other parts
    /// anyone may have written.
    pub fn xml(&self) -> &str {
        &self.xml
    }

    /// Who signed it.
    pub fn signed_by(&self) -> &SignedBy {
        &self.signed_by
    }
}

impl Verifier {
    /// Verifies the outermost signature in a payload. That may have been made on the payload alone, or inside its message.
    pub fn verify_payload(&self, payload: &Payload) -> Result<VerifiedPayload> {
        let alone = self.verify_within(parse(&payload.to_document()?)?.root());
        let outcome = match (alone, &payload.place) {
            (Err(first), Some((id, _))) => self.verify_within(parse(&payload.source)?.node(*id)).map_err(|_| first),
            (outcome, _) => outcome,
        };
        outcome.map_err(|rejection| Error::new(rejection.reason))
    }

    fn verify_within(&self, payload: Node<'_>) -> Result<VerifiedPayload, Rejection> {
        let mut signatures = outermost(payload, |node| node.is(DS, "Signature"));
        let least_depth = signatures.iter().map(|&signature| ancestors(signature).count()).min();
        signatures.retain(|&signature| Some(ancestors(signature).count()) == least_depth);
        let [signature] = signatures[..] else {
            return Err(invalid(format!(
                "the payload has {} signatures side by side, and needs one",
                signatures.len()
            )));
        };
        let checked = self.check(signature, Parts::default())?;
        // XAdES also signs elements inside the signature.
        let data: Vec<_> = checked.elements.iter().filter(|element| !signature.contains(element.id())).collect();
        let signed = match data[..] {
            [&signed] if payload.contains(signed.id()) => signed,
            _ => return Err(invalid("the signature must cover one element of the payload")),
        };
        // The canonical form has no comments, which anyone may have added in the middle of a value.
        let subject = Subject { element: signed, is_document: false, without: Some(signature.id()) };
        let mut canonicalizer = Canonicalizer::limited(payload.document().source(), Parts::default());
        let bytes = canonicalizer.bytes(subject, &Method::new(Canonicalization::Inclusive)).map_err(invalid)?;
        let xml = String::from_utf8(bytes).map_err(invalid)?;
        Ok(VerifiedPayload { xml, signed_by: checked.signed_by })
    }
}
