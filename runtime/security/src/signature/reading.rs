//! Reads a `Signature` element, and finds what its references name. It checks no hash and no key.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::__private::signatures::Rejection;
use wsdl_runtime::__private::xml::{Attribute, Node, XML};

use super::canonical::{Canonicalization, Method, Subject};
use super::names::{DS, ENVELOPED, EXCLUSIVE, WSU};
use crate::keys::{DigestAlgorithm, SignatureAlgorithm};

const MOST_REFERENCES: usize = 64;

pub(super) fn rejection(code: &'static str, reason: impl ToString) -> Rejection {
    Rejection { code, reason: reason.to_string() }
}

pub(super) fn invalid(reason: impl ToString) -> Rejection {
    rejection("InvalidSecurity", reason)
}

/// The sender's text, short and in quotes.
pub(super) fn excerpt(text: &str) -> String {
    format!("{:?}", text.chars().take(100).collect::<String>())
}

/// The bytes of an element that holds base64.
pub(super) fn binary(node: Node<'_>) -> Result<Vec<u8>, Rejection> {
    let text: String = node.text().split_ascii_whitespace().collect();
    let bytes = BASE64_STANDARD.decode(text).ok().filter(|_| !node.has_children());
    bytes.ok_or_else(|| invalid(format!("{} is not base64", node.local())))
}

/// The child of this name, of which there must not be two.
pub(super) fn only_child<'d>(parent: Node<'d>, namespace: &str, local: &str) -> Result<Option<Node<'d>>, Rejection> {
    let mut found = parent.children().filter(|child| child.is(namespace, local));
    match (found.next(), found.next()) {
        (first, None) => Ok(first),
        _ => Err(invalid(format!("{} has more than one {local}", parent.local()))),
    }
}

fn required_child<'d>(parent: Node<'d>, local: &str) -> Result<Node<'d>, Rejection> {
    only_child(parent, DS, local)?.ok_or_else(|| invalid(format!("{} has no {local}", parent.local())))
}

/// The elements of a document by their ids. `None` stands for an id that several have.
pub(super) struct Ids<'d>(HashMap<&'d str, Option<Node<'d>>>);

fn is_id(attribute: Attribute<'_>) -> bool {
    attribute.is(WSU, "Id") || attribute.is(XML, "id") || ["Id", "ID", "id"].iter().any(|name| attribute.is("", name))
}

impl<'d> Ids<'d> {
    /// Data may have attributes named `Id` that repeat, so those are refused only when a reference names them.
    pub fn of(root: Node<'d>) -> Result<Self, Rejection> {
        let (mut owners, mut of_security) = (HashMap::new(), Vec::new());
        for node in root.descendants() {
            for attribute in node.attributes().filter(|&attribute| is_id(attribute)) {
                let owner = owners.entry(attribute.value().trim()).or_insert(Some(node));
                *owner = owner.filter(|owner| owner.id() == node.id());
                of_security.extend((attribute.namespace() == WSU).then(|| attribute.value().trim()));
            }
        }
        match of_security.into_iter().find(|id| owners[id].is_none()) {
            Some(id) => Err(invalid(format!("several elements have the id {}", excerpt(id)))),
            None => Ok(Self(owners)),
        }
    }

    pub fn find(&self, uri: &str) -> Result<Node<'d>, Rejection> {
        let refuse = |why: &str| Err(invalid(format!("the reference {} {why}", excerpt(uri))));
        match uri.strip_prefix('#').map(|id| self.0.get(id)) {
            None => refuse("leads outside the message"),
            Some(None) => refuse("names no element"),
            Some(Some(None)) => refuse("names several elements"),
            Some(Some(Some(owner))) => Ok(*owner),
        }
    }
}

pub(super) struct Signature<'d> {
    pub signed_info: Node<'d>,
    pub method: Method,
    pub algorithm: SignatureAlgorithm,
    pub references: Vec<Reference<'d>>,
    pub value: Vec<u8>,
    pub key_info: Option<Node<'d>>,
}

pub(super) struct Reference<'d> {
    pub subject: Subject<'d>,
    pub method: Method,
    pub algorithm: DigestAlgorithm,
    pub digest: Vec<u8>,
}

fn algorithm<T>(node: Node<'_>, known: impl Fn(&str) -> Option<T>) -> Result<T, Rejection> {
    let uri = node.attribute("Algorithm").unwrap_or_default();
    known(uri).ok_or_else(|| {
        rejection("UnsupportedAlgorithm", format!("the {} {} is not allowed", node.local(), excerpt(uri)))
    })
}

fn method(node: Node<'_>) -> Result<Method, Rejection> {
    let mut method = algorithm(node, Method::from_uri)?;
    let list = only_child(node, EXCLUSIVE, "InclusiveNamespaces")?.and_then(|list| list.attribute("PrefixList"));
    method.add_prefixes(list.unwrap_or_default().split_ascii_whitespace());
    Ok(method)
}

impl<'d> Signature<'d> {
    pub fn read(element: Node<'d>, ids: &Ids<'d>) -> Result<Self, Rejection> {
        let signed_info = required_child(element, "SignedInfo")?;
        let references = signed_info.children().filter(|child| child.is(DS, "Reference"));
        if !(1..=MOST_REFERENCES).contains(&references.clone().count()) {
            return Err(invalid(format!("a signature must have from 1 to {MOST_REFERENCES} references")));
        }
        Ok(Self {
            signed_info,
            method: method(required_child(signed_info, "CanonicalizationMethod")?)?,
            algorithm: algorithm(required_child(signed_info, "SignatureMethod")?, SignatureAlgorithm::from_uri)?,
            references: references.map(|node| Reference::read(node, element, ids)).collect::<Result<_, _>>()?,
            value: binary(required_child(element, "SignatureValue")?)?,
            key_info: only_child(element, DS, "KeyInfo")?,
        })
    }
}

impl<'d> Reference<'d> {
    fn read(node: Node<'d>, signature: Node<'d>, ids: &Ids<'d>) -> Result<Self, Rejection> {
        let uri = node.attribute("URI").ok_or_else(|| invalid("a Reference has no URI"))?;
        let pointer = uri.strip_prefix("#xpointer(").and_then(|rest| rest.strip_suffix(')'));
        let pointed_id =
            pointer.and_then(|it| Some(it.strip_prefix("id(")?.strip_suffix(')')?.trim_matches(['\'', '"'])));
        let mut subject = match (uri, pointed_id) {
            ("" | "#xpointer(/)", _) => Subject { element: node.document().root(), is_document: true, without: None },
            (_, Some(id)) => Subject::element(ids.find(&format!("#{id}"))?),
            _ => Subject::element(ids.find(uri)?),
        };
        let mut transforms = only_child(node, DS, "Transforms")?.into_iter().flat_map(Node::children).peekable();
        if transforms.next_if(|transform| transform.attribute("Algorithm") == Some(ENVELOPED)).is_some() {
            if signature.contains(subject.element.id()) {
                return Err(invalid("an enveloped signature refers to a part of itself"));
            }
            subject.without = Some(signature.id());
        }
        let method = transforms.next().map_or(Ok(Method::new(Canonicalization::Inclusive)), method)?;
        if transforms.next().is_some() {
            return Err(rejection("UnsupportedAlgorithm", "no Transform is allowed after canonicalisation"));
        }
        Ok(Self {
            subject,
            // Only an XPointer keeps comments. Any other reference drops them, whatever its transform says.
            method: Method { has_comments: method.has_comments && pointer.is_some(), ..method },
            algorithm: algorithm(required_child(node, "DigestMethod")?, DigestAlgorithm::from_uri)?,
            digest: binary(required_child(node, "DigestValue")?)?,
        })
    }
}
