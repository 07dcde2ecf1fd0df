//! Names the settings of `wsdl-security` that meet WS-SecurityPolicy's assertions on X.509 signatures.

use super::{both, is_set, needing, unsupported};
use crate::load::Tag;
use crate::model::Policy;

/// The local names of the assertions inside one, without the optional ones.
fn names_in(assertion: Tag<'_>) -> Vec<&str> {
    assertion.descendants().filter(|&tag| !is_set(tag, &["Optional", "Ignorable"])).map(|tag| tag.local()).collect()
}

/// `AsymmetricBinding`.
pub(super) fn of_binding(binding: Tag<'_>) -> Policy {
    let names = names_in(binding);
    let is_own_token = |tag: &Tag<'_>| matches!(tag.local(), "InitiatorToken" | "InitiatorSignatureToken");
    let Some(token) =
        binding.descendants().filter(is_own_token).flat_map(Tag::descendants).find(|it| it.local() == "X509Token")
    else {
        return unsupported("messages that are signed with another token than X.509, which are not supported");
    };
    let (mut signer, mut verifier) =
        (String::from("Signer::new(identity)?"), String::from("Verifier::trusting(certificates)"));
    // Every suite signs with RSA-SHA1. Those named `Sha256` have that for their digests.
    let is_suite = |name: &&&str| name.starts_with("Basic") || name.starts_with("TripleDes");
    if let Some(suite) = names.iter().find(is_suite) {
        signer += ".with_algorithm(SignatureAlgorithm::RsaSha1)";
        signer += if suite.contains("Sha256") { "" } else { ".with_digest(DigestAlgorithm::Sha1)" };
        verifier += ".with_sha1(true)";
    }
    signer.extend(key_reference(token).map(|name| format!(".with_key_reference(KeyReference::{name})")));
    for (assertion, setting) in [
        ("InclusiveC14N", ".with_canonicalization(Canonicalization::Inclusive)"),
        ("ProtectTokens", ".with_part(Part::Token)"),
        ("LaxTsLast", ".with_order([HeaderEntry::Others, HeaderEntry::Token, HeaderEntry::Signature])"),
    ] {
        signer.extend(names.contains(&assertion).then_some(setting));
    }
    if !names.contains(&"IncludeTimestamp") {
        signer += ".without_timestamp()";
        verifier += ".with_optional_timestamp()";
    }
    both(
        needing(format!("signed requests (`Endpoint::with_signer` and `wsdl_security::{signer}`)")),
        needing(format!("a check of signed replies (`Endpoint::with_verifier` and `wsdl_security::{verifier}`)")),
    )
}

/// `None` if the certificate goes with each request.
fn key_reference(token: Tag<'_>) -> Option<&'static str> {
    let inclusion = token.attributes().find(|attribute| attribute.local() == "IncludeToken");
    inclusion.filter(|it| it.value().ends_with("/Never") || it.value().ends_with("/AlwaysToInitiator"))?;
    let names = names_in(token);
    Some(if names.contains(&"RequireThumbprintReference") {
        "Thumbprint"
    } else if names.contains(&"RequireKeyIdentifierReference") {
        "SubjectKeyIdentifier"
    } else {
        "IssuerSerial"
    })
}

/// `SignedParts`. The signer covers the Body and the addressing headers by itself.
pub(super) fn of_parts(parts: Tag<'_>) -> Policy {
    let all_headers = || needing("a signature on every header block (`Signer::with_part(Part::AllHeaders)`)");
    let need =
        |part: Tag<'_>| match (part.local(), part.attribute("Namespace").unwrap_or_default(), part.attribute("Name")) {
            ("Attachments", ..) => unsupported("signed attachments, which are not supported"),
            ("Header", namespace, _) if namespace.ends_with("/addressing") => Policy::default(),
            ("Header", _, Some(name)) => {
                needing(format!("a signature on a header block (`Signer::with_part(Part::header({name:?}))`)"))
            }
            ("Header", _, None) => all_headers(),
            _ => Policy::default(),
        };
    if parts.children().next().is_none() {
        all_headers()
    } else {
        parts.children().map(need).fold(Policy::default(), both)
    }
}
