//! Demands a signature on each request, and signs the replies.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::Context;
use super::failure::Raised;
use super::last_resort::guarded;
use super::nonces::{Nonces, Refusal, Use};
use crate::call::signing::Signers;
use crate::codec::Package;
use crate::soap::Fault;
use crate::soap::signatures::{Parts, Rejection, Verified, VerifiesEnvelopes};
use crate::ws::security::wsse;
use crate::xml::{Document, Node};

const MOST_REMEMBERED: usize = 100_000;

/// What a server has been told about signatures. Clones share their memory of requests.
#[derive(Clone, Default)]
pub(super) struct Signatures {
    pub signers: Signers,
    pub verifier: Option<Arc<dyn VerifiesEnvelopes>>,
    pub keeps_xml: bool,
    seen: Arc<Mutex<Nonces>>,
}

fn fault(Rejection { code, reason }: Rejection) -> Fault {
    Fault::sender(format!("The signature is not accepted: {reason}")).with_subcode(wsse(code))
}

impl Signatures {
    /// Tells `context` what is signed. `relied_on` are the header blocks that the server or its handler acts on.
    pub fn check<'d>(
        &self,
        document: &Document<'_>,
        mut relied_on: impl Iterator<Item = Node<'d>>,
        context: &mut Context,
    ) -> Result<(), Raised> {
        if let Some(verifier) = &self.verifier {
            let verify = || verifier.verify_envelope(document, Parts(Some(&context.attachments)));
            let verified = guarded(verify)?.map_err(fault)?;
            if let Some(block) = relied_on.find(|&block| !verified.covers(block, context.version)) {
                return Err(fault(Rejection::of_unsigned(block)).into());
            }
            self.refuse_replay(&verified)?;
            context.verified = Some(verified);
        }
        context.xml = self.keeps_xml.then(|| document.source().to_owned());
        Ok(())
    }

    fn refuse_replay(&self, verified: &Verified) -> Result<(), Fault> {
        let Some(freshness) = &verified.freshness else { return Ok(()) };
        let (username, created) = (verified.signed_by.subject(), freshness.created);
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = seen.remember(&Use { username, password: "", nonce: &freshness.fingerprint, created });
        seen.sweep(MOST_REMEMBERED, freshness.window, SystemTime::now());
        outcome.map_err(|refusal| match refusal {
            Refusal::Seen => fault(Rejection { code: "InvalidSecurity", reason: "the request is a replay".into() }),
            Refusal::TooOldToTell => {
                fault(Rejection { code: "MessageExpired", reason: "the request is too old".into() })
            }
        })
    }

    /// A caller whose own signature was refused gets none, so that a stranger cannot make the server sign anything.
    pub fn sign(&self, package: &mut Package, context: &Context) -> Result<(), Raised> {
        if self.verifier.is_some() && context.verified.is_none() {
            return Ok(());
        }
        let content_type = package.content_type.clone();
        guarded(|| self.signers.sign(package, &content_type))?.map_err(|error| Raised::internal(error.into()))
    }
}
