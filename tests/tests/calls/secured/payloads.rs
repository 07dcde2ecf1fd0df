//! Enveloped signatures inside the Body.

use wsdl_runtime::call::Response;
use wsdl_security::{Canonicalization, KeyReference, Payload, PayloadSigner};
use wsdl_tests::assert_fails;

use super::keys::{ADA, SHOP};
use super::signing::{endpoint, request};
use crate::contract::{Order, shop};
use crate::fixtures::{VERSIONS, envelope};

const FORMS: [Canonicalization; 2] = [Canonicalization::Exclusive, Canonicalization::Inclusive];

#[test]
fn a_payload_is_valid_alone_and_inside_a_signed_envelope() {
    for form in FORMS {
        let payloads = PayloadSigner::new(ADA.signer().with_canonicalization(form));
        let xml = request(endpoint().with_signer(SHOP.signer()).with_signer(payloads));
        SHOP.verifier().verify(&xml).unwrap();
        let payload = Payload::find(&xml, "Order").unwrap();
        for payload in [Payload::new(payload.as_str()), payload] {
            let verified = ADA.verifier().verify_payload(&payload).unwrap();
            assert!(verified.xml().contains("日本") && !verified.xml().contains("Signature"), "{form:?}");
        }
    }
}

#[test]
fn only_the_signed_part_of_a_payload_is_handed_on() {
    let signer = ADA.signer().with_key_reference(KeyReference::X509DataWithIssuerSerial);
    let signer =
        PayloadSigner::new(signer.with_canonicalization(Canonicalization::Inclusive)).with_reference_to("facts");
    let xml = signer.sign("<Note xmlns='urn:n'><facts Id='f'>1</facts><aside>2</aside></Note>").unwrap();
    assert!(xml.contains("URI=\"#f\"") && xml.contains("X509IssuerSerial"), "{xml}");
    let verify = |xml: String| ADA.verifier().verify_payload(&Payload::new(xml));
    assert_eq!(
        verify(xml.replace(">2<", ">3<").replace(">1<", "><!--0-->1<")).unwrap().xml(),
        r#"<facts xmlns="urn:n" Id="f">1</facts>"#
    );
    assert_fails(verify(xml.replace(">1<", ">3<")), "the digest of \"facts\" is wrong");
}

#[test]
fn a_payload_that_was_signed_elsewhere_travels_byte_for_byte() {
    for form in FORMS {
        let sign = |xml| PayloadSigner::new(ADA.signer().with_canonicalization(form)).sign(xml).unwrap();
        let order = sign("<Order  xmlns='urn:shop'>\r\n<item>&#65;</item><!-- c --><count >1</count></Order>");
        let client = shop::Client::new(endpoint().with_reply_xml(true));
        let input = Order::new("tea", 1);
        let call = || client.order(&input);
        let sent = call().with_signer(Payload::new(&order)).request().unwrap();
        assert_eq!(Payload::find(sent.body(), "Order").unwrap().as_str(), order);

        let receipt = sign("<Receipt  xmlns='urn:shop'><text>&#65;</text></Receipt>");
        let reply = call().read(Response::new(200, envelope(VERSIONS[0], "", &receipt))).unwrap();
        let payload = Payload::find(reply.xml().unwrap(), "Receipt").unwrap();
        assert_eq!(payload.as_str(), receipt);
        assert_eq!(ADA.verifier().verify_payload(&payload).unwrap().signed_by().subject(), "CN=Ada");
    }
}
