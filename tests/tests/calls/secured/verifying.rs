//! Clients and servers that demand signatures.

use std::time::Duration;

use wsdl_runtime::ErrorKind;
use wsdl_runtime::call::{AsyncClient, CallError, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_security::{DigestAlgorithm, Part, Verifier};
use wsdl_tests::assert_fails;

use super::keys::{ADA, Party, SHOP, STRANGER};
use super::signing::{endpoint, request};
use crate::clients::{Outcome, receipt};
use crate::contract::{Order, shop};
use crate::fixtures::{self, Shop, VERSIONS, mount, send, unavailable};
use crate::responses::{fault, sold_out};

mod echo {
    wsdl_macros::include_wsdl!("contracts/calls/echo.wsdl");
}

pub fn read(verifier: Verifier, xml: impl Into<Vec<u8>>) -> Outcome {
    shop::Client::new(endpoint().with_verifier(verifier)).order(&Order::new("tea", 1)).read(Response::new(200, xml))
}

#[tokio::test]
async fn a_client_and_a_server_sign_and_verify_each_other() {
    let address = mount(
        Shop::default().server().with_verifier(ADA.verifier()).with_signer(SHOP.signer().with_part(Part::AllHeaders)),
    )
    .await;
    for (version, uses_mtom) in VERSIONS.into_iter().zip([true, false]) {
        let endpoint = wsdl_runtime::call::Endpoint::new(&address).with_version(version).with_mtom(uses_mtom);
        let endpoint = endpoint.with_signer(ADA.signer()).with_verifier(SHOP.verifier());
        let client = shop::Client::new(AsyncClient::new(endpoint).unwrap());
        for _ in 0..2 {
            let reply = client.order(&Order::new("tea", 2)).reply().await.unwrap();
            assert_eq!((&*reply.output().text, reply.signed_by().unwrap().subject()), ("2 tea", "CN=Shop"));
        }
        let error = client.order(&Order::new("bread", 2)).await.unwrap_err();
        assert_eq!((unavailable(&error), error.fault().unwrap().signed_by().unwrap().subject()), ("bread", "CN=Shop"));
    }
}

#[test]
fn a_success_that_is_not_signed_rightly_is_an_error_that_names_the_check() {
    let signed = |signer: wsdl_security::Signer| signer.sign(&receipt()).unwrap();
    let good = signed(ADA.signer());
    assert_eq!(read(ADA.verifier(), &*good).unwrap().into_output().text, "ok");
    let expired = signed(ADA.signer().with_lifetime(Duration::ZERO));
    std::thread::sleep(Duration::from_millis(5));
    let transform = r#"<ds:Transform Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#""#;
    for (xml, reason) in [
        (receipt(), "no Security header"),
        (signed(STRANGER.signer()), "not trusted"),
        (good.replace(">ok<", ">no<"), "the digest of \"Body\" is wrong"),
        (signed(ADA.signer().with_parts([Part::Timestamp])), "the Body is not signed"),
        (signed(ADA.signer().with_parts([Part::Body])), "the Timestamp is not signed"),
        (signed(ADA.signer().without_timestamp()), "there is no Timestamp"),
        (expired, "has expired"),
        (signed(ADA.signer().with_digest(DigestAlgorithm::Sha1)), "with_sha1"),
        (good.replace("xmldsig-more#rsa-sha256", "xmldsig-more#hmac-sha256"), "hmac-sha256"),
        (good.replace(transform, r#"<ds:Transform Algorithm="http://www.w3.org/TR/1999/REC-xslt-19991116""#), "xslt"),
        (good.replacen("<ds:Reference URI=\"#", "<ds:Reference URI=\"file:///a#", 1), "outside"),
        (format!("{good}junk"), "signature"),
    ] {
        match read(ADA.verifier(), xml) {
            Err(CallError::Decode(error)) if error.kind() == ErrorKind::Signature => {
                assert_fails(Err::<(), _>(error), reason)
            }
            other => panic!("{reason}: {other:?}"),
        }
    }
    read(ADA.verifier().with_sha1(true), signed(ADA.signer().with_digest(DigestAlgorithm::Sha1))).unwrap();
    read(ADA.verifier().with_optional_timestamp(), signed(ADA.signer().without_timestamp())).unwrap();
}

#[test]
fn a_header_that_is_not_signed_does_not_reach_the_caller() {
    let has_clerk = |signer: wsdl_security::Signer| {
        let reply = read(ADA.verifier(), signer.sign(&receipt()).unwrap()).unwrap();
        reply.headers().iter().any(|header| header.name().local() == "Clerk")
    };
    assert!(!has_clerk(ADA.signer()) && has_clerk(ADA.signer().with_part(Part::AllHeaders)));
}

#[test]
fn a_fault_arrives_with_or_without_a_signature() {
    let xml = fault("s:Client", &sold_out());
    for (xml, is_signed) in [
        (ADA.signer().with_part(Part::AllHeaders).sign(&xml).unwrap(), true),
        (ADA.signer().sign(&xml).unwrap(), false),
        (STRANGER.signer().sign(&xml).unwrap(), false),
        (xml, false),
    ] {
        let error = read(ADA.verifier(), xml).unwrap_err();
        let fault = error.fault().unwrap();
        assert_eq!(unavailable(&error), "tea");
        assert_eq!((fault.signed_by().is_some(), fault.signature_error().is_none()), (is_signed, is_signed));
    }
}

#[test]
fn a_root_vouches_only_for_those_whom_the_check_allows() {
    let (authority, other) = (Party::ecdsa("Authority", None), Party::ecdsa("Authority", None));
    let verifier = Verifier::trusting_roots([authority.public()], |signer| signer.subject() == "CN=Shop");
    let verify = |party: Party| verifier.verify(&party.signer().sign(&receipt()).unwrap());
    assert_eq!(verify(Party::ecdsa("Shop", Some(&authority))).unwrap().subject(), "CN=Shop");
    assert_fails(verify(Party::ecdsa("Eve", Some(&authority))), "CN=Eve");
    for party in [Party::ecdsa("Shop", Some(&other)), Party::ecdsa("Shop", None)] {
        assert_fails(verify(party), "leads to no trusted root");
    }
}

#[tokio::test]
async fn a_server_answers_with_the_standard_faults_and_refuses_a_replay() {
    let shop = Shop::default();
    let address = mount(shop.server().with_verifier(ADA.verifier())).await;
    let post = async |xml: String| send(fixtures::request(&address, "text/xml", xml)).await;
    let good = request(endpoint().with_signer(ADA.signer()));
    assert_eq!(post(good.clone()).await.status, 200);
    for (xml, code) in [
        (good.clone(), "InvalidSecurity"),
        (good.replace("<soap:Header>", "<soap:Header> "), "InvalidSecurity"),
        (request(endpoint()), "InvalidSecurity"),
        (good.replace(">2<", ">9<"), "FailedCheck"),
        (request(endpoint().with_signer(STRANGER.signer())), "FailedAuthentication"),
        (request(endpoint().with_signer(ADA.signer().with_lifetime(Duration::ZERO))), "MessageExpired"),
        (request(endpoint().with_signer(ADA.signer().with_digest(DigestAlgorithm::Sha1))), "UnsupportedAlgorithm"),
    ] {
        let fault = post(xml).await.fault();
        assert_eq!(fault.code_name().local(), code, "{fault}");
    }
    assert_eq!(shop.seen().len(), 1);
}

struct Greeter;

impl echo::literal::Service for Greeter {
    async fn echo(
        &self,
        _: echo::Branch,
        context: &Context,
    ) -> Result<echo::Branch, Failure<echo::literal::EchoFault>> {
        Ok(echo::Branch { note: vec![context.signed_by().unwrap().subject().into()], ..Default::default() })
    }
}

#[tokio::test]
async fn a_handler_is_told_who_signed() {
    let address = mount(Server::new(echo::literal::routes(Greeter)).with_verifier(ADA.verifier())).await;
    let client = AsyncClient::new(wsdl_runtime::call::Endpoint::new(address).with_signer(ADA.signer())).unwrap();
    assert_eq!(echo::literal::Client::new(client).echo(&Default::default()).await.unwrap().note, ["CN=Ada"]);
}

#[tokio::test]
async fn a_username_token_that_the_server_relies_on_must_be_signed() {
    let tokens = wsdl_runtime::server::TokenVerifier::new(|_| Some("hunter2".into()));
    let address = mount(Shop::default().server().with_verifier(ADA.verifier()).with_token_verifier(tokens)).await;
    let post = async |signer: wsdl_security::Signer| {
        let endpoint = endpoint().with_username_token(wsdl_runtime::call::UsernameToken::text("ada", "hunter2"));
        send(fixtures::request(&address, "text/xml", request(endpoint.with_signer(signer)))).await
    };
    assert_eq!(post(ADA.signer()).await.status, 200);
    let fault = post(ADA.signer().with_parts([Part::Body, Part::Timestamp])).await.fault();
    assert!(fault.reason().contains("UsernameToken is not signed"), "{fault}");
}
