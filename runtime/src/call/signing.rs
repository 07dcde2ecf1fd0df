//! Signs a message that is ready to be sent, and judges the signature of a reply.

use std::borrow::Cow;
use std::sync::Arc;

use super::packaging::{self, Flaws};
use super::{Call, Endpoint, Reply};
use crate::codec::{Package, Received};
use crate::error::{Error, ErrorKind, Result};
use crate::operation::{MediaType, is_routing_header};
use crate::soap::signatures::{Parts, Rejection, SignsEnvelopes, Verified, VerifiesEnvelopes};
use crate::soap::{EnvelopeNodes, SignedBy};
use crate::xml::{Document, Node};

/// At most one signs the envelope, after those for payloads.
#[derive(Clone, Default)]
pub(crate) struct Signers(Vec<Arc<dyn SignsEnvelopes>>);

impl Signers {
    pub fn add(&mut self, signer: Arc<dyn SignsEnvelopes>) {
        self.0.retain(|known| known.is_for_payload() || signer.is_for_payload());
        self.0.push(signer);
        self.0.sort_by_key(|signer| !signer.is_for_payload());
    }

    /// These, and those of one call.
    pub(super) fn with(&self, nearer: &Self) -> Self {
        let mut all = self.clone();
        nearer.0.iter().for_each(|signer| all.add(Arc::clone(signer)));
        all
    }

    /// Signs the envelope in `package`, which is sent as `content_type`. After an error the package is as it was.
    pub fn sign(&self, package: &mut Package, content_type: &str) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let body = Arc::new(std::mem::take(&mut package.bytes));
        let signed = self.signed_envelope(&body, content_type);
        package.bytes = Arc::unwrap_or_clone(body);
        signed.map(|(range, envelope)| package.replace_envelope(range, &envelope))
    }

    /// Where the envelope is in `body`, and what to put there.
    fn signed_envelope(&self, body: &Arc<Vec<u8>>, content_type: &str) -> Result<(std::ops::Range<usize>, String)> {
        let failed = |why: &dyn std::fmt::Display| Error::new(ErrorKind::Signature, format!("signing failed: {why}"));
        let contents = packaging::open(body, &MediaType::parse(content_type), None, &mut Flaws::new(true));
        let Cow::Borrowed(xml) = contents.xml else { return Err(failed(&"the envelope is encoded")) };
        let start = xml.as_ptr().addr() - body.as_ptr().addr();
        let mut envelope = str::from_utf8(xml).map_err(|error| failed(&error))?.to_owned();
        for signer in &self.0 {
            let signed = signer.sign_envelope(&envelope, Parts(contents.attachments.as_ref()));
            envelope = signed.map_err(|error| failed(&error))?;
        }
        Ok((start..start + xml.len(), envelope))
    }
}

/// What an endpoint has been told about signatures.
#[derive(Clone, Default)]
pub(super) struct Signatures {
    pub signers: Signers,
    pub verifier: Option<Arc<dyn VerifiesEnvelopes>>,
    pub keeps_xml: bool,
}

impl Signatures {
    /// `None` if no signature is asked for.
    pub fn verify(
        &self,
        document: &Document<'_>,
        is_repaired: bool,
        attachments: &Received,
    ) -> Option<Result<Verified>> {
        let verifier = self.verifier.as_ref()?;
        let outcome = match is_repaired {
            true => Err(Rejection { code: "InvalidSecurity", reason: "the reply is not well-formed XML".into() }),
            false => verifier.verify_envelope(document, Parts(Some(attachments))),
        };
        Some(outcome.map_err(Rejection::into_error))
    }
}

/// A fault keeps all its header blocks, so it counts as signed only if none that is unsigned can hold a detail.
pub(super) fn judge_fault(verified: &Verified, envelope: EnvelopeNodes<'_>, fault: Node<'_>) -> Result<SignedBy> {
    let is_harmless = |block: Node<'_>| verified.covers(block, envelope.version) || is_routing_header(&block.name());
    if let Some(block) = envelope.blocks().find(|&block| !is_harmless(block)) {
        return Err(Rejection::of_unsigned(block).into_error());
    } else if !verified.elements.iter().any(|&id| fault.document().node(id).contains(fault.id())) {
        let reason = "the fault is outside what is signed".into();
        return Err(Rejection { code: "InvalidSecurity", reason }.into_error());
    }
    Ok(verified.signed_by.clone())
}

/// What a success shows of where it came from.
#[derive(Clone, Default)]
pub(super) struct Evidence {
    pub signed_by: Option<SignedBy>,
    pub xml: Option<String>,
}

impl Endpoint {
    /// Signs every request, after the hooks have seen it. `signer` is a `Signer` of the crate `wsdl-security`, which
    /// replaces an earlier one, or a `PayloadSigner`.
    #[must_use]
    pub fn with_signer(self, signer: impl SignsEnvelopes) -> Self {
        self.with(|settings| settings.signatures.signers.add(Arc::new(signer)))
    }

    /// Takes a success only if its signature is right. `verifier` is a `Verifier` of the crate `wsdl-security`.
    /// A fault still arrives, and [`Fault::signed_by`](crate::soap::Fault::signed_by) says whether it was signed.
    #[must_use]
    pub fn with_verifier(self, verifier: impl VerifiesEnvelopes) -> Self {
        self.with(|settings| settings.signatures.verifier = Some(Arc::new(verifier)))
    }

    /// Sets whether [`Reply::xml`] gives the envelope of each reply, as for taking a signed payload out of it.
    #[must_use]
    pub fn with_reply_xml(self, is_kept: bool) -> Self {
        self.with(|settings| settings.signatures.keeps_xml = is_kept)
    }
}

impl<T, O, F> Call<'_, T, O, F> {
    /// Signs this call, as [`Endpoint::with_signer`] does every call. It also takes a `Payload` that was signed elsewhere.
    pub fn with_signer(mut self, signer: impl SignsEnvelopes) -> Self {
        self.draft.signers.add(Arc::new(signer));
        self
    }
}

impl<O> Reply<O> {
    /// Who signed it, if the endpoint verifies signatures. The empty reply to a one-way call has no signature.
    pub fn signed_by(&self) -> Option<&SignedBy> {
        self.evidence.signed_by.as_ref()
    }

    /// Its envelope as it came, if [`Endpoint::with_reply_xml`] is on.
    pub fn xml(&self) -> Option<&str> {
        self.evidence.xml.as_deref()
    }
}
