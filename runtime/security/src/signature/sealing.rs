//! Writes a `Signature` into a document, in place of an empty element that marks where it goes.

use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::__private::signatures::Parts;
use wsdl_runtime::__private::xml::{Document, Node};

use super::canonical::{Canonicalization, Canonicalizer, Method, Subject};
use super::digests::{Digester, Observer};
use super::key_info::KeyReference;
use super::markup::{Edits, attribute, declaration, parse, prefixes_in_values};
use super::names::{DS, ENVELOPED, EXCLUSIVE};
use super::reading::Ids;
use crate::error::{Error, Result};
use crate::keys::{Certificate, DigestAlgorithm, PublicKey, SignatureAlgorithm, SigningKey};

/// What a signer of envelopes and a signer of payloads both know.
#[derive(Clone)]
pub(super) struct Seal {
    pub certificate: Certificate,
    public_key: Arc<PublicKey>,
    key: Arc<dyn SigningKey>,
    pub algorithm: SignatureAlgorithm,
    pub digest: DigestAlgorithm,
    pub form: Canonicalization,
    /// `None` lists the prefixes of the QNames in each part.
    pub prefixes: Option<Vec<String>>,
    /// `None` is a token in an envelope, and `X509Data` in a payload.
    pub key_reference: Option<KeyReference>,
    pub observer: Option<Observer>,
}

/// What to sign, in a document that has the mark.
pub(super) struct Plan<'a> {
    /// The `Id` of the mark.
    pub mark: &'a str,
    /// The `URI` of each reference.
    pub uris: &'a [String],
    /// The id of the `BinarySecurityToken`. `None` in a payload.
    pub token_id: Option<&'a str>,
}

/// The element that stands for the signature until that is made.
pub(super) fn mark(id: &str) -> String {
    format!(r#"<Signature xmlns="{DS}" Id="{id}"/>"#)
}

impl Seal {
    pub fn new(certificate: Certificate, key: Arc<dyn SigningKey>) -> Result<Self> {
        let public_key = certificate.public_key();
        let public_key =
            public_key.ok_or_else(|| Error::new("the certificate's key is neither RSA nor on a curve of NIST's"))?;
        Ok(Self {
            algorithm: public_key.default_algorithm(),
            certificate,
            public_key: public_key.into(),
            key,
            digest: DigestAlgorithm::Sha256,
            form: Canonicalization::Exclusive,
            prefixes: None,
            key_reference: None,
            observer: None,
        })
    }

    pub fn apply(&self, xml: &str, plan: &Plan<'_>, parts: Parts<'_>) -> Result<String> {
        // Some services refuse any prefix in a payload.
        let prefix = if plan.token_id.is_some() { "ds" } else { "" };
        let ds = if prefix.is_empty() { "" } else { "ds:" };
        let mut digester =
            Digester { canonicalizer: Canonicalizer::unlimited(parts), observer: self.observer.as_deref() };
        let document = parse(xml)?;
        let ids = Ids::of(document.root()).map_err(|rejection| Error::new(rejection.reason))?;
        let find = |uri: &str| ids.find(uri).map_err(|rejection| Error::new(rejection.reason));
        let mark = find(&format!("#{}", plan.mark))?;
        let mut references = String::new();
        for uri in plan.uris {
            let element = if uri.is_empty() { document.root() } else { find(uri)? };
            let is_enveloped = plan.token_id.is_none();
            let subject = Subject { element, is_document: uri.is_empty(), without: is_enveloped.then(|| mark.id()) };
            references += &self.reference(uri, subject, ds, &mut digester)?;
        }

        let method = self.method(None);
        let default_reference = if plan.token_id.is_some() { KeyReference::Token } else { KeyReference::X509Data };
        let key_info = self.key_reference.unwrap_or(default_reference).write(&self.certificate, ds, plan.token_id);
        let signature = format!(
            "<{ds}Signature{}><{ds}SignedInfo>{}<{ds}SignatureMethod{}/>{references}</{ds}SignedInfo>\
             <{ds}SignatureValue/><{ds}KeyInfo>{key_info}</{ds}KeyInfo></{ds}Signature>",
            declaration(prefix, DS),
            method_element(&format!("{ds}CanonicalizationMethod"), &method),
            attribute("Algorithm", self.algorithm.uri()),
        );
        let (place, mut edits) = (mark.outer_range(), Edits::default());
        edits.replace(place.clone(), signature);
        self.add_value(&parse(&edits.apply_to(&document))?, place.start, &method, &mut digester)
    }

    fn reference(&self, uri: &str, subject: Subject<'_>, ds: &str, digester: &mut Digester<'_>) -> Result<String> {
        let method = self.method(Some(subject.element));
        let digest = BASE64_STANDARD.encode(digester.digest(subject, &method, self.digest, None)?);
        let enveloped = subject.without.map(|_| format!(r#"<{ds}Transform Algorithm="{ENVELOPED}"/>"#));
        Ok(format!(
            "<{ds}Reference{}><{ds}Transforms>{}{}</{ds}Transforms><{ds}DigestMethod{}/>\
             <{ds}DigestValue>{digest}</{ds}DigestValue></{ds}Reference>",
            attribute("URI", uri),
            enveloped.unwrap_or_default(),
            method_element(&format!("{ds}Transform"), &method),
            attribute("Algorithm", self.digest.uri()),
        ))
    }

    /// The exclusive form leaves out a namespace that only a value uses, as in `xsi:type`, unless its prefix is listed.
    fn method(&self, part: Option<Node<'_>>) -> Method {
        let mut method = Method::new(self.form);
        match &self.prefixes {
            _ if self.form == Canonicalization::Inclusive => {}
            Some(chosen) => method.add_prefixes(chosen.iter().map(String::as_str)),
            None => method.add_prefixes(part.into_iter().flat_map(Node::descendants).flat_map(prefixes_in_values)),
        }
        method
    }

    /// Signs `SignedInfo` where it stands, in the signature that starts at `offset`.
    fn add_value(
        &self,
        document: &Document<'_>,
        offset: usize,
        method: &Method,
        digester: &mut Digester<'_>,
    ) -> Result<String> {
        let mut children = document.element_at(offset).children();
        let (signed_info, value) =
            children.next().zip(children.next()).ok_or_else(|| Error::new("the signature is lost"))?;
        let bytes = digester.observed_bytes(Subject::element(signed_info), method, self.algorithm.digest(), None)?;
        let mut edits = Edits::default();
        edits.append_child(value, &BASE64_STANDARD.encode(self.sign(&bytes)?));
        Ok(edits.apply_to(document))
    }

    /// The result is verified, since a service would say only "invalid signature".
    fn sign(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let (algorithm, public_key) = (self.algorithm, &self.public_key);
        if !public_key.fits(algorithm) {
            return Err(Error::new(format!("the certificate's key cannot sign with {algorithm:?}")));
        }
        let value = self.key.sign(algorithm, bytes).map_err(|error| Error::new(format!("the key failed: {error}")))?;
        let forms = [public_key.plain_form(&value), Some(value)];
        let verified = forms.into_iter().flatten().find(|value| public_key.verifies(algorithm, bytes, value));
        verified.ok_or_else(|| Error::new("the key's signature does not fit the certificate"))
    }
}

fn method_element(name: &str, method: &Method) -> String {
    let algorithm = attribute("Algorithm", method.uri());
    if method.prefixes.is_empty() {
        return format!("<{name}{algorithm}/>");
    }
    let words: Vec<_> =
        method.prefixes.iter().map(|prefix| if prefix.is_empty() { "#default" } else { prefix }).collect();
    let list = attribute("PrefixList", &words.join(" "));
    format!(r#"<{name}{algorithm}><ec:InclusiveNamespaces xmlns:ec="{EXCLUSIVE}"{list}/></{name}>"#)
}
