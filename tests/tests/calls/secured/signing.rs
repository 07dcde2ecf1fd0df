//! What a signer covers and writes.

use std::sync::{Arc, Mutex};

use wsdl_runtime::call::{Endpoint, UsernameToken};
use wsdl_runtime::soap::addressing::AddressingVersion::V1_0;
use wsdl_security::{
    Canonicalization, DigestAlgorithm, HeaderEntry, KeyReference, Part, SignatureAlgorithm, Signer, SigningKey, explain,
};
use wsdl_tests::assert_fails;

use super::keys::{ADA, SHOP};
use crate::contract::{Order, shop};
use crate::fixtures::{VERSIONS, envelope, order};

pub fn request(endpoint: Endpoint) -> String {
    shop::Client::new(endpoint).order(&Order::new("a <é> &\r\n日本", 2)).request().unwrap().body().to_owned()
}

pub fn endpoint() -> Endpoint {
    Endpoint::new("http://shop.example/")
}

fn signed_names(xml: &str) -> Vec<String> {
    let parts = explain(xml).unwrap();
    assert!(parts.iter().all(|part| part.stated_digest().is_none_or(|stated| stated == part.digest())), "{xml}");
    parts.iter().map(|part| part.name().to_owned()).filter(|name| name != "SignedInfo").collect()
}

fn security_entries(xml: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let security = document.descendants().find(|node| node.tag_name().name() == "Security").unwrap();
    security.children().map(|entry| entry.tag_name().name().to_owned()).collect()
}

#[test]
fn one_line_signs_the_body_a_timestamp_and_the_addressing_headers() {
    for version in VERSIONS {
        let endpoint = endpoint().with_version(version).with_username_token(UsernameToken::text("ada", "hunter2"));
        let xml = request(endpoint.with_addressing(V1_0).with_signer(ADA.signer()));
        let names = signed_names(&xml);
        assert!(["Body", "Timestamp", "To", "Action", "MessageID"].iter().all(|it| names.contains(&it.to_string())));
        assert_eq!(security_entries(&xml), ["Timestamp", "UsernameToken", "BinarySecurityToken", "Signature"]);
        assert!(xml.contains("#rsa-sha256") && xml.contains("xml-exc-c14n#"), "{xml}");
        assert_eq!(ADA.verifier().verify(&xml).unwrap().subject(), "CN=Ada");
    }
}

#[test]
fn the_shapes_that_services_demand_can_be_expressed() {
    let addressed = || endpoint().with_addressing(V1_0);
    let sha1 = ADA.signer().with_algorithm(SignatureAlgorithm::RsaSha1).with_digest(DigestAlgorithm::Sha1);
    let only_to = ADA.signer().with_parts([Part::header("To")]).with_prefix_list(["soap", "wsa"]);
    let sha512 = ADA.signer().with_algorithm(SignatureAlgorithm::RsaSha512);
    for (signer, names, mark) in [
        (only_to, &["To"][..], r#"PrefixList="soap wsa""#),
        (sha1.with_parts([Part::Timestamp]), &["Timestamp"], "#rsa-sha1"),
        (sha512.with_parts([Part::Timestamp, Part::Body]), &["Timestamp", "Body"], "#rsa-sha512"),
        (ADA.signer().with_parts([Part::Body]).without_timestamp(), &["Body"], "BinarySecurityToken"),
        (ADA.signer().with_parts([Part::Token, Part::Body]), &["BinarySecurityToken", "Body"], "#sha256"),
    ] {
        let xml = request(addressed().with_signer(signer));
        assert_eq!(signed_names(&xml), names);
        assert!(xml.contains(mark), "no {mark} in {xml}");
    }
}

#[test]
fn every_key_reference_and_form_verifies_with_rsa_and_ecdsa() {
    use KeyReference::*;
    for party in [&*ADA, &*SHOP] {
        for reference in [
            Token,
            IssuerSerial,
            Thumbprint,
            SubjectKeyIdentifier,
            CertificateIdentifier,
            X509Data,
            X509DataWithIssuerSerial,
        ] {
            for form in [Canonicalization::Exclusive, Canonicalization::Inclusive] {
                let xml = request(
                    endpoint().with_signer(party.signer().with_key_reference(reference).with_canonicalization(form)),
                );
                assert_eq!(party.verifier().verify(&xml).unwrap().certificate(), party.public().der(), "{reference:?}");
            }
        }
    }
}

#[test]
fn the_order_of_the_header_can_be_chosen() {
    let xml = request(endpoint().with_signer(ADA.signer().with_order([HeaderEntry::Token, HeaderEntry::Signature])));
    assert_eq!(security_entries(&xml), ["BinarySecurityToken", "Signature", "Timestamp"]);
    ADA.verifier().verify(&xml).unwrap();
}

#[test]
fn an_element_named_body_in_the_payload_is_not_taken_for_the_body() {
    let xml = ADA.signer().sign(&envelope(VERSIONS[0], "<t:Body/>", "<t:Body>inner</t:Body>")).unwrap();
    let body = explain(&xml).unwrap().into_iter().find(|part| part.name() == "Body").unwrap();
    assert!(body.canonical().starts_with("<s:Body") && body.canonical().contains("inner"), "{body}");
}

struct Card(&'static super::keys::Party);

impl SigningKey for Card {
    fn sign(
        &self,
        algorithm: SignatureAlgorithm,
        data: &[u8],
    ) -> Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>> {
        assert_eq!(algorithm, SignatureAlgorithm::RsaSha256);
        Ok(rcgen::SigningKey::sign(&self.0.key, data)?)
    }
}

#[test]
fn a_key_can_stay_elsewhere_and_a_wrong_one_sends_nothing() {
    let xml = envelope(VERSIONS[0], "", &order("tea"));
    let sign = |party| Signer::with_key(ADA.public(), Card(party)).unwrap().sign(&xml);
    ADA.verifier().verify(&sign(&ADA).unwrap()).unwrap();
    assert_fails(sign(&super::keys::STRANGER), "certificate");
}

#[test]
fn an_observer_sees_the_bytes_that_the_other_side_must_hash() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let signer = ADA.signer().with_observer(move |part| log.lock().unwrap().push(part.canonical().to_owned()));
    let received = explain(&request(endpoint().with_signer(signer))).unwrap();
    assert_eq!(*seen.lock().unwrap(), Vec::from_iter(received.iter().map(|part| part.canonical())));
    assert!(received.iter().any(|part| part.canonical().contains("a &lt;é&gt; &amp;&#xD;\n日本")));
}
