//! Signs an envelope by WS-Security's X.509 token profile.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::__private::signatures::{Parts, SignsEnvelopes, is_called};
use wsdl_runtime::__private::xml::{Document, Node, split_prefix};
use wsdl_runtime::DateTime;
use wsdl_runtime::soap::Version;

use super::canonical::Canonicalization;
use super::digests::SignedPart;
use super::embedding::has_inclusive_signature;
use super::key_info::KeyReference;
use super::markup::{Edits, Envelope, attribute, declaration, in_scope, new_id, parse};
use super::names::{BASE64, DS, WSSE, WSU, X509};
use super::sealing::{Plan, Seal, mark};
use crate::Cause;
use crate::error::{Error, Result};
use crate::keys::{Certificate, DigestAlgorithm, Identity, SignatureAlgorithm, SigningKey};

/// What a signature covers. A part that a message does not have is passed over.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// The Body.
    Body,
    /// The Timestamp.
    Timestamp,
    /// The `BinarySecurityToken` with the certificate.
    Token,
    /// The `UsernameToken`.
    UsernameToken,
    /// The header blocks of WS-Addressing, with the reference parameters.
    Addressing,
    /// Each header block named `{namespace}local`, or `local` in any namespace.
    Header(String),
    /// Every header block but `Security`.
    AllHeaders,
}

impl Part {
    /// Short for `Part::Header(name.into())`.
    pub fn header(name: impl Into<String>) -> Self {
        Self::Header(name.into())
    }
}

/// An entry of the Security header, for [`Signer::with_order`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HeaderEntry {
    /// The Timestamp.
    Timestamp,
    /// What the header held already, such as a `UsernameToken`.
    Others,
    /// The `BinarySecurityToken`.
    Token,
    /// The `Signature`.
    Signature,
}

const DEFAULT_ORDER: [HeaderEntry; 4] =
    [HeaderEntry::Timestamp, HeaderEntry::Others, HeaderEntry::Token, HeaderEntry::Signature];

/// Signs the Body, a fresh Timestamp, and any UsernameToken and addressing headers, with RSA-SHA256 or ECDSA, exclusive canonicalisation
/// and a `BinarySecurityToken`.
///
/// ```no_run
/// use wsdl_runtime::call::Endpoint;
/// use wsdl_security::{Identity, Signer};
///
/// let signer = Signer::new(Identity::from_file("company.p12", "hunter2")?)?;
/// let endpoint = Endpoint::new("https://tax.example/").with_signer(signer);
/// # Ok::<(), wsdl_security::Error>(())
/// ```
#[derive(Clone)]
pub struct Signer {
    pub(super) seal: Seal,
    parts: Vec<Part>,
    /// `None` for no Timestamp.
    lifetime: Option<Duration>,
    order: Vec<HeaderEntry>,
}

impl Signer {
    /// It fails for a key that is neither RSA nor on P-256, P-384 or P-521.
    pub fn new(identity: Identity) -> Result<Self> {
        Self::with_key(identity.certificate().clone(), identity.private_key()?)
    }

    /// A signer whose private key stays in a smart card or a key service.
    pub fn with_key(certificate: Certificate, key: impl SigningKey) -> Result<Self> {
        Ok(Self {
            seal: Seal::new(certificate, Arc::new(key))?,
            parts: vec![Part::Timestamp, Part::UsernameToken, Part::Addressing, Part::Body],
            lifetime: Some(Duration::from_secs(300)),
            order: DEFAULT_ORDER.into(),
        })
    }

    /// Signs these parts, in this order, and no others.
    #[must_use]
    pub fn with_parts(self, parts: impl IntoIterator<Item = Part>) -> Self {
        Self { parts: parts.into_iter().collect(), ..self }
    }

    /// Signs this part too.
    #[must_use]
    pub fn with_part(mut self, part: Part) -> Self {
        self.parts.push(part);
        self
    }

    /// Sets the `SignatureMethod`. The digests keep their own algorithm.
    #[must_use]
    pub fn with_algorithm(mut self, algorithm: SignatureAlgorithm) -> Self {
        self.seal.algorithm = algorithm;
        self
    }

    /// Sets the `DigestMethod`, which is SHA-256 by default.
    #[must_use]
    pub fn with_digest(mut self, algorithm: DigestAlgorithm) -> Self {
        self.seal.digest = algorithm;
        self
    }

    /// Sets how the signature names its certificate.
    #[must_use]
    pub fn with_key_reference(mut self, reference: KeyReference) -> Self {
        self.seal.key_reference = Some(reference);
        self
    }

    /// Sets the canonicalisation of every part and of `SignedInfo`.
    #[must_use]
    pub fn with_canonicalization(mut self, form: Canonicalization) -> Self {
        self.seal.form = form;
        self
    }

    /// Sets the `PrefixList` of every part and of `SignedInfo`; an empty one writes none. By default each part lists
    /// the prefixes that its values use, as in `xsi:type`, so that their namespaces are signed too.
    #[must_use]
    pub fn with_prefix_list(mut self, prefixes: impl IntoIterator<Item: Into<String>>) -> Self {
        self.seal.prefixes = Some(prefixes.into_iter().map(Into::into).collect());
        self
    }

    /// Sets how long after `Created` the Timestamp expires. The default is five minutes.
    #[must_use]
    pub fn with_lifetime(self, lifetime: Duration) -> Self {
        Self { lifetime: Some(lifetime), ..self }
    }

    /// Adds no Timestamp.
    #[must_use]
    pub fn without_timestamp(self) -> Self {
        Self { lifetime: None, ..self }
    }

    /// Puts these entries first in the Security header. The rest follow in the default order: Timestamp, others, token,
    /// signature.
    #[must_use]
    pub fn with_order(mut self, first: impl IntoIterator<Item = HeaderEntry>) -> Self {
        self.order.clear();
        for entry in first.into_iter().chain(DEFAULT_ORDER) {
            if !self.order.contains(&entry) {
                self.order.push(entry);
            }
        }
        self
    }

    /// Shows `observer` the canonical bytes and the digest of each part that is signed.
    #[must_use]
    pub fn with_observer(mut self, observer: impl Fn(&SignedPart) + Send + Sync + 'static) -> Self {
        self.seal.observer = Some(Arc::new(observer));
        self
    }

    /// Signs an envelope that no client or server sends, such as one for a file or a queue.
    pub fn sign(&self, envelope: &str) -> Result<String> {
        self.sign_with_parts(envelope, Parts::default())
    }

    fn sign_with_parts(&self, envelope: &str, parts: Parts<'_>) -> Result<String> {
        let (mark, token_id) = (new_id("SIG")?, new_id("X509")?);
        let with_header = self.add_entries(&parse(envelope)?, &mark, &token_id)?;
        let (with_ids, uris) = self.add_ids(&parse(&with_header)?)?;
        self.seal.apply(&with_ids, &Plan { mark: &mark, uris: &uris, token_id: Some(&token_id) }, parts)
    }

    /// The envelope with a Security header that holds the Timestamp, the token, and the mark for the signature.
    fn add_entries(&self, document: &Document<'_>, mark_id: &str, token_id: &str) -> Result<String> {
        let envelope = Envelope::of(document)?;
        let (security, mut edits) = (envelope.security()?, Edits::default());
        let mut others = String::new();
        for entry in security.into_iter().flat_map(Node::children) {
            if entry.is(DS, "Signature") {
                return Err(Error::new("the envelope is signed already"));
            } else if !entry.is(WSU, "Timestamp") || self.lifetime.is_none() {
                others += &document.source()[entry.outer_range()];
            }
            edits.replace(entry.outer_range(), "");
        }
        let has_token =
            matches!(self.seal.key_reference, None | Some(KeyReference::Token)) || self.parts.contains(&Part::Token);
        let mut entries = String::new();
        for entry in &self.order {
            entries += &match entry {
                HeaderEntry::Timestamp => self.lifetime.map(timestamp).transpose()?.unwrap_or_default(),
                HeaderEntry::Others => std::mem::take(&mut others),
                HeaderEntry::Token if has_token => token(&self.seal.certificate, token_id),
                HeaderEntry::Token => String::new(),
                HeaderEntry::Signature => mark(mark_id),
            };
        }
        match (security, envelope.header) {
            (Some(security), _) => edits.append_child(security, &entries),
            (None, Some(header)) => edits.append_child(header, &security_block(header, envelope.version, &entries)),
            (None, None) => {
                let name =
                    document.root().written_name().strip_suffix("Envelope").unwrap_or_default().to_owned() + "Header";
                let block = security_block(document.root(), envelope.version, &entries);
                edits.insert(envelope.body.range().start, format!("<{name}>{block}</{name}>"));
            }
        }
        Ok(edits.apply_to(document))
    }

    /// The envelope with an id on each part, and the references to those.
    fn add_ids(&self, document: &Document<'_>) -> Result<(String, Vec<String>)> {
        let envelope = Envelope::of(document)?;
        let entries: Vec<_> = envelope.security()?.into_iter().flat_map(Node::children).collect();
        let candidates: Vec<_> = envelope.blocks().chain(entries).chain([envelope.body]).collect();
        let (mut edits, mut uris, mut seen) = (Edits::default(), Vec::new(), Vec::new());
        for part in &self.parts {
            for &element in candidates.iter().filter(|&&element| is_meant(part, element, &envelope)) {
                if !seen.contains(&element.id()) {
                    seen.push(element.id());
                    uris.push(format!("#{}", id_of(element, &mut edits)?));
                }
            }
        }
        if uris.is_empty() {
            return Err(Error::new("the message has none of the parts that are to be signed"));
        }
        Ok((edits.apply_to(document), uris))
    }
}

fn is_meant(part: &Part, element: Node<'_>, envelope: &Envelope<'_>) -> bool {
    let is_block = element.parent().map(Node::id) == envelope.header.map(Node::id) && !element.is(WSSE, "Security");
    let is_addressing = |namespace: &str| {
        matches!(namespace, "http://www.w3.org/2005/08/addressing" | "http://schemas.xmlsoap.org/ws/2004/08/addressing")
    };
    match part {
        Part::Body => element.id() == envelope.body.id(),
        Part::Timestamp => element.is(WSU, "Timestamp"),
        Part::Token => element.is(WSSE, "BinarySecurityToken"),
        Part::UsernameToken => element.is(WSSE, "UsernameToken"),
        Part::Addressing => {
            is_block
                && (is_addressing(element.namespace()) || element.attributes().any(|it| is_addressing(it.namespace())))
        }
        Part::Header(name) => is_block && is_called(&element.name(), name),
        Part::AllHeaders => is_block,
    }
}

/// The `wsu:Id` of an element, which is added if it has none.
fn id_of(element: Node<'_>, edits: &mut Edits) -> Result<String> {
    if let Some(id) = element.find_attribute(WSU, "Id") {
        return Ok(id.value().to_owned());
    }
    let id = new_id("id")?;
    // A new prefix in scope would break a payload that is signed inclusively.
    if has_inclusive_signature(element) && element.attribute("Id").is_none() {
        edits.add_attributes(element, attribute("Id", &id));
    } else {
        let (prefix, declaration) = prefix_for(element, "wsu", WSU);
        edits.add_attributes(element, declaration + &attribute(&format!("{prefix}:Id"), &id));
    }
    Ok(id)
}

/// A prefix for `namespace` at an element, with the declaration that it needs, if any.
fn prefix_for(element: Node<'_>, preferred: &str, namespace: &str) -> (String, String) {
    let bound = in_scope(element);
    if let Some((prefix, _)) = bound.iter().find(|(prefix, known)| **known == namespace && !prefix.is_empty()) {
        return ((*prefix).to_owned(), String::new());
    }
    let mut prefix = preferred.to_owned();
    while bound.contains_key(&*prefix) {
        prefix.push('_');
    }
    let declaration = declaration(&prefix, namespace);
    (prefix, declaration)
}

fn security_block(parent: Node<'_>, version: Version, entries: &str) -> String {
    let own = split_prefix(parent.written_name()).0;
    let (soap, declared) = match own {
        "" | "wsse" => ("soap", declaration("soap", version.namespace())),
        _ => (own, String::new()),
    };
    let yes = if version == Version::Soap11 { "1" } else { "true" };
    format!(r#"<wsse:Security xmlns:wsse="{WSSE}"{declared} {soap}:mustUnderstand="{yes}">{entries}</wsse:Security>"#)
}

fn timestamp(lifetime: Duration) -> Result<String> {
    // Some devices read no fraction of a second.
    let spell = |time: Option<SystemTime>| {
        let time = time.and_then(|time| DateTime::from(time).with_nanosecond(0));
        time.ok_or_else(|| Error::new("the lifetime of the Timestamp is out of range"))
    };
    let now = SystemTime::now();
    let (id, created, expires) = (new_id("TS")?, spell(Some(now))?, spell(now.checked_add(lifetime))?);
    Ok(format!(
        "<wsu:Timestamp xmlns:wsu=\"{WSU}\" wsu:Id=\"{id}\"><wsu:Created>{created}</wsu:Created>\
         <wsu:Expires>{expires}</wsu:Expires></wsu:Timestamp>"
    ))
}

fn token(certificate: &Certificate, id: &str) -> String {
    format!(
        "<wsse:BinarySecurityToken xmlns:wsse=\"{WSSE}\" xmlns:wsu=\"{WSU}\" EncodingType=\"{BASE64}\" \
         ValueType=\"{X509}\" wsu:Id=\"{id}\">{}</wsse:BinarySecurityToken>",
        BASE64_STANDARD.encode(certificate.der())
    )
}

impl SignsEnvelopes for Signer {
    fn sign_envelope(&self, envelope: &str, parts: Parts<'_>) -> Result<String, Cause> {
        Ok(self.sign_with_parts(envelope, parts)?)
    }

    fn is_for_payload(&self) -> bool {
        false
    }
}

impl fmt::Debug for Signer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Signer")
            .field("certificate", &self.seal.certificate)
            .field("parts", &self.parts)
            .finish_non_exhaustive()
    }
}
