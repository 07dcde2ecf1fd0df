//! Signs a payload with an enveloped signature.

use std::fmt;

use wsdl_runtime::__private::signatures::{Parts, SignsEnvelopes, is_called};
use wsdl_runtime::__private::xml::Node;

use super::embedding::{cut_out, embed};
use super::key_info::KeyReference;
use super::markup::{Edits, Envelope, new_id, parse};
use super::payload::outermost;
use super::sealing::{Plan, Seal, mark};
use super::signer::Signer;
use crate::Cause;
use crate::error::{Error, Result};

/// Puts an enveloped signature into a document, or into a payload in the Body of each request.
///
/// ```no_run
/// use wsdl_runtime::call::Endpoint;
/// use wsdl_security::{Canonicalization, Identity, PayloadSigner, Signer};
///
/// let signer = Signer::new(Identity::from_file("company.p12", "hunter2")?)?;
/// let invoices = PayloadSigner::new(signer.with_canonicalization(Canonicalization::Inclusive))
///     .with_payload("NFe")
///     .with_reference_to("infNFe");
/// let endpoint = Endpoint::new("https://tax.example/").with_signer(invoices);
/// # Ok::<(), wsdl_security::Error>(())
/// ```
#[derive(Clone)]
pub struct PayloadSigner {
    seal: Seal,
    payload: Option<String>,
    referenced: Option<String>,
    parent: Option<String>,
}

impl PayloadSigner {
    /// It has the key, the algorithms, the canonicalisation and the key reference of `signer`; that is `X509Data` unless
    /// another was chosen. It signs the whole payload (`URI=""`), and appends the signature to the payload's root.
    pub fn new(signer: Signer) -> Self {
        Self { seal: signer.seal, payload: None, referenced: None, parent: None }
    }

    /// Takes each element of the Body with this name as a payload. By default the payload is the Body's first child.
    /// Here and below, a name is `{namespace}local`, or `local` in any namespace.
    #[must_use]
    pub fn with_payload(self, name: impl Into<String>) -> Self {
        Self { payload: Some(name.into()), ..self }
    }

    /// Signs the payload's element of this name, by a reference to its `Id`, `ID` or `id`. That may be the root.
    #[must_use]
    pub fn with_reference_to(self, name: impl Into<String>) -> Self {
        Self { referenced: Some(name.into()), ..self }
    }

    /// Appends the signature to the payload's last element of this name, and not to its root.
    #[must_use]
    pub fn with_signature_in(self, name: impl Into<String>) -> Self {
        Self { parent: Some(name.into()), ..self }
    }

    /// Signs a document, such as one that is sent in base64 or in a zip file. All else in it stays byte for byte.
    pub fn sign(&self, xml: &str) -> Result<String> {
        self.sign_with_parts(xml, Parts::default())
    }

    fn sign_with_parts(&self, xml: &str, parts: Parts<'_>) -> Result<String> {
        if self.seal.key_reference == Some(KeyReference::Token) {
            return Err(Error::new("a payload has no Security header for `KeyReference::Token`"));
        }
        let document = parse(xml)?;
        let named = |name: &str| -> Vec<Node<'_>> {
            document.root().descendants().filter(|node| is_called(&node.name(), name)).collect()
        };
        let uri = match self.referenced.as_deref().map(|name| (name, named(name))) {
            None => String::new(),
            Some((name, found)) => {
                let [element] = found[..] else {
                    return Err(Error::new(format!(
                        "the payload has {} elements named `{name}`, and needs one",
                        found.len()
                    )));
                };
                let id = ["Id", "ID", "id"].into_iter().find_map(|attribute| element.attribute(attribute));
                format!("#{}", id.ok_or_else(|| Error::new(format!("the element `{name}` has no `Id`")))?)
            }
        };
        let parent = match &self.parent {
            Some(name) => {
                named(name).pop().ok_or_else(|| Error::new(format!("the payload has no element `{name}`")))?
            }
            None => document.root(),
        };
        let (id, mut edits) = (new_id("SIG")?, Edits::default());
        edits.append_child(parent, &mark(&id));
        self.seal.apply(&edits.apply_to(&document), &Plan { mark: &id, uris: &[uri], token_id: None }, parts)
    }
}

impl SignsEnvelopes for PayloadSigner {
    fn sign_envelope(&self, envelope: &str, parts: Parts<'_>) -> Result<String, Cause> {
        let document = parse(envelope)?;
        let body = Envelope::of(&document)?.body;
        let places = match &self.payload {
            Some(name) => outermost(body, |node| is_called(&node.name(), name)),
            None => body.children().take(1).collect(),
        };
        if places.is_empty() {
            return Err(format!("the Body has no payload `{}`", self.payload.as_deref().unwrap_or_default()).into());
        }
        let signed = places.into_iter().map(|place| Ok((place, self.sign_with_parts(&cut_out(place), parts)?)));
        Ok(embed(&document, &signed.collect::<Result<Vec<_>>>()?)?)
    }

    fn is_for_payload(&self) -> bool {
        true
    }
}

impl fmt::Debug for PayloadSigner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PayloadSigner").field("certificate", &self.seal.certificate).finish_non_exhaustive()
    }
}
