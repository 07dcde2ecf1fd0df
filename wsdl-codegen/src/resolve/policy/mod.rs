//! Reads WS-Policy far enough to know whether a call needs WS-Addressing or MTOM, and what else the user must add.

mod signatures;

use std::cell::OnceCell;
use std::collections::HashMap;

use wsdl_runtime::soap::addressing::AddressingVersion;

use crate::diagnostic::Span;
use crate::load::vocabulary::is_policy;
use crate::load::{Sources, Tag, TagId};
use crate::model::{BindingId, Contract, Policy};

/// Together these bound the work on policies that refer to each other.
const DEEPEST: usize = 64;
const MOST_NEEDS: usize = 32;

struct Reader<'a> {
    sources: &'a Sources,
    /// The policies by `#id` and by name.
    by_uri: OnceCell<HashMap<String, Vec<Tag<'a>>>>,
    /// A policy that is being read requires nothing, which ends a cycle.
    known: HashMap<TagId, Policy>,
    depth: usize,
}

/// Gives each port its policy, and each bound operation those of its endpoint, its own, and those of its input.
/// The endpoint of a binding is its preferred port.
pub(super) fn attach(sources: &Sources, contract: &mut Contract) {
    let mut reader = Reader { sources, by_uri: OnceCell::new(), known: HashMap::new(), depth: 0 };
    let Contract { bindings, interfaces, messages, ports, .. } = contract;
    let mut of_services = HashMap::new();
    for port in ports.iter_mut() {
        let tag = sources.tag_at(port.span);
        let mut of_service = || reader.attached_to(tag.parent().into_iter());
        let of_service = of_services.entry(tag.parent().map(Tag::id)).or_insert_with(&mut of_service).clone();
        port.policy = both(reader.attached_to([tag].into_iter()), of_service);
    }
    let mut by_preference: Vec<_> = ports.iter().collect();
    by_preference.sort_by_key(|port| (port.address.is_none(), port.policy.is_binary));
    let preferred: HashMap<_, _> = by_preference.into_iter().rev().map(|port| (port.binding, &port.policy)).collect();
    for (index, binding) in bindings.iter_mut().enumerate() {
        let interface = &interfaces[binding.interface.0];
        let own = reader.attached_to([binding.span, interface.span].into_iter().map(|span| sources.tag_at(span)));
        let endpoint = both(own, preferred.get(&BindingId(index)).copied().cloned().unwrap_or_default());
        binding.is_binary = endpoint.is_binary;
        for bound in &mut binding.operations {
            let operation = &interface.operations[bound.operation];
            // WSDL 2.0 binds an operation without naming it.
            let own: Vec<Span> =
                [operation.span, bound.span].into_iter().filter(|&span| span != binding.span).collect();
            let tags = own
                .iter()
                .map(|&span| sources.tag_at(span))
                .flat_map(|tag| tag.child("input").into_iter().chain([tag]));
            let message = operation.input.iter().map(|input| sources.tag_at(messages[input.message.0].span));
            bound.policy = both(endpoint.clone(), reader.attached_to(tags.chain(message)));
        }
    }
}

fn both(mut first: Policy, second: Policy) -> Policy {
    for need in second.needs {
        if !first.needs.contains(&need) && first.needs.len() < MOST_NEEDS {
            first.needs.push(need);
        }
    }
    Policy {
        addressing: first.addressing.or(second.addressing),
        is_mtom: first.is_mtom || second.is_mtom,
        has_token: first.has_token || second.has_token,
        is_unsupported: first.is_unsupported || second.is_unsupported,
        is_binary: first.is_binary || second.is_binary,
        ..first
    }
}

fn needing(need: impl Into<String>) -> Policy {
    Policy { needs: vec![need.into()], ..Policy::default() }
}

fn unsupported(need: impl Into<String>) -> Policy {
    Policy { is_unsupported: true, ..needing(need) }
}

fn is_set(tag: Tag<'_>, names: &[&str]) -> bool {
    tag.attributes()
        .any(|attribute| names.contains(&attribute.local()) && matches!(attribute.value().trim(), "true" | "1"))
}

/// The version of WS-Addressing that an assertion or extension stands for.
fn addressing_of(tag: Tag<'_>) -> Option<AddressingVersion> {
    let is_addressing =
        matches!(tag.local(), "Addressing" | "UsingAddressing") && tag.namespace().contains("/addressing");
    let is_submission = tag.namespace().starts_with("http://schemas.xmlsoap.org/");
    is_addressing.then_some(if is_submission { AddressingVersion::V2004_08 } else { AddressingVersion::V1_0 })
}

impl<'a> Reader<'a> {
    fn attached_to(&mut self, subjects: impl Iterator<Item = Tag<'a>>) -> Policy {
        let mut policy = Policy::default();
        for subject in subjects {
            let listed = subject.attributes().filter(|it| it.local() == "PolicyURIs" && is_policy(it.namespace()));
            for uri in listed.flat_map(|attribute| attribute.value().split_ascii_whitespace()) {
                policy = both(policy, self.referred(uri, subject));
            }
            for child in subject.children() {
                if is_policy(child.namespace()) && matches!(child.local(), "Policy" | "PolicyReference") {
                    policy = both(policy, self.expression(child));
                } else if is_set(child, &["required"]) {
                    policy.addressing = policy.addressing.or(addressing_of(child));
                }
            }
        }
        policy
    }

    fn referred(&mut self, uri: &str, from: Tag<'a>) -> Policy {
        let by_uri = self.by_uri.get_or_init(|| index(self.sources));
        let found = by_uri.get(uri).or_else(|| by_uri.get(&uri[uri.find('#')?..])).map_or(&[][..], Vec::as_slice);
        match found.iter().find(|policy| policy.file == from.file).or(found.first()) {
            Some(&policy) => self.expression(policy),
            None => unsupported(format!("whatever the policy `{uri}` asks, which is not in the contract")),
        }
    }

    fn expression(&mut self, tag: Tag<'a>) -> Policy {
        if let Some(known) = self.known.get(&tag.id()) {
            return known.clone();
        } else if self.depth == DEEPEST {
            return unsupported("whatever a policy asks that is nested too deeply to read");
        }
        self.known.insert(tag.id(), Policy::default());
        self.depth += 1;
        let policy = match tag.local() {
            _ if is_set(tag, &["Optional", "Ignorable"]) => Policy::default(),
            _ if !is_policy(tag.namespace()) => self.assertion(tag),
            "PolicyReference" => self.referred(tag.attribute("URI").unwrap_or_default(), tag),
            // Of the alternatives that can be met, the one that asks least of the user.
            "ExactlyOne" => {
                let alternatives = tag.children().map(|child| self.expression(child));
                alternatives
                    .min_by_key(|policy| {
                        (policy.is_unsupported, policy.needs.len(), policy.addressing.is_some(), policy.is_mtom)
                    })
                    .unwrap_or_default()
            }
            _ => self.all(tag.children()),
        };
        self.depth -= 1;
        self.known.insert(tag.id(), policy.clone());
        policy
    }

    fn all(&mut self, tags: impl Iterator<Item = Tag<'a>>) -> Policy {
        tags.fold(Policy::default(), |policy, tag| both(policy, self.expression(tag)))
    }

    fn assertion(&mut self, tag: Tag<'a>) -> Policy {
        let (local, is_security) = (tag.local(), tag.namespace().contains("securitypolicy"));
        let mut nested = || self.all(tag.children().filter(|child| is_policy(child.namespace())));
        match local {
            _ if addressing_of(tag).is_some() => Policy { addressing: addressing_of(tag), ..nested() },
            "AnonymousResponses" => Policy::default(),
            "HttpBasicAuthentication" | "BasicAuthentication" => {
                needing("HTTP basic authentication (`Endpoint::with_basic_auth`)")
            }
            "HttpDigestAuthentication" | "DigestAuthentication" => {
                needing("HTTP Digest authentication (`Endpoint::with_login` and `wsdl_security::Digest`)")
            }
            "NtlmAuthentication" | "NegotiateAuthentication" => needing(
                "Windows authentication, of which NTLM is supported (`Endpoint::with_login` and `wsdl_security::Ntlm`)",
            ),
            "OptimizedMimeSerialization" => Policy { is_mtom: true, ..Policy::default() },
            "MTOM" if tag.namespace() == W3C_MTOM => Policy { is_mtom: true, ..Policy::default() },
            "BinaryEncoding" => {
                Policy { is_binary: true, ..unsupported("WCF's binary encoding, which is not supported") }
            }
            _ if !is_security => unsupported(format!("what the assertion `{}` asks", tag.name())),
            "TransportBinding" | "TransportToken" => nested(),
            "AsymmetricBinding" => signatures::of_binding(tag),
            "SignedParts" => signatures::of_parts(tag),
            _ if local.ends_with("SupportingTokens") => nested(),
            "HttpsToken" => {
                let certificate =
                    if is_set(tag, &[CERTIFICATE]) { needing(WITH_CERTIFICATE) } else { Policy::default() };
                both(both(needing("HTTPS (the runtime's feature `tls`)"), certificate), nested())
            }
            CERTIFICATE => needing(WITH_CERTIFICATE),
            "UsernameToken" => Policy { has_token: true, ..username_token(tag) },
            "IncludeTimestamp" => needing("a Timestamp in the Security header (`UsernameToken::with_timestamp`)"),
            // These only say how the other assertions are met.
            "AlgorithmSuite" | "Layout" | "Wss10" | "Wss11" | "Trust10" | "Trust13" => Policy::default(),
            _ if ["Encrypted", "ContentEncrypted", "Symmetric"].iter().any(|word| local.starts_with(word)) => {
                unsupported("encrypted messages or symmetric keys, which are not supported")
            }
            _ => unsupported(format!("what the security assertion `{local}` asks")),
        }
    }
}

fn username_token(assertion: Tag<'_>) -> Policy {
    let has = |local: &str| assertion.descendants().any(|tag| tag.local() == local && !is_set(tag, &["Optional"]));
    if has("NoPassword") {
        needing("a UsernameToken without a password (`Endpoint::with_header`)")
    } else if has("HashPassword") {
        needing("a UsernameToken with a password digest (`UsernameToken::digest` and `Endpoint::with_username_token`)")
    } else {
        needing("a UsernameToken (`UsernameToken::text` and `Endpoint::with_username_token`)")
    }
}

const W3C_MTOM: &str = "http://www.w3.org/2007/08/soap12-mtom-policy";
const CERTIFICATE: &str = "RequireClientCertificate";
const WITH_CERTIFICATE: &str = "a client certificate (`Endpoint::with_client_certificate`)";

fn index(sources: &Sources) -> HashMap<String, Vec<Tag<'_>>> {
    let mut by_uri: HashMap<_, Vec<_>> = HashMap::new();
    let tags = sources.written_roots().flat_map(Tag::descendants);
    for policy in tags.filter(|tag| tag.local() == "Policy" && is_policy(tag.namespace())) {
        for attribute in policy.attributes() {
            let mark = match attribute.local() {
                "Id" | "id" => "#",
                "Name" => "",
                _ => continue,
            };
            by_uri.entry(format!("{mark}{}", attribute.value().trim())).or_default().push(policy);
        }
    }
    by_uri
}
