//! WS-Security: what a client sends, and what a server verifies.

use std::time::Duration;

use wsdl_runtime::RawElement;
use wsdl_runtime::call::{AsyncClient, Endpoint, UsernameToken};
use wsdl_runtime::server::{Context, Failure, Server, TokenVerifier};
use wsdl_runtime::soap::{Envelope, Header};

use crate::contract::*;
use crate::fixtures::VERSIONS;

const WSSE: &str = "{http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd}";
const WSU: &str = "{http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd}";

fn with_token(token: UsernameToken) -> Endpoint {
    Endpoint::new("").with_username_token(token)
}

fn security(entry: RawElement) -> Header {
    RawElement::new(&*format!("{WSSE}Security")).with_child(entry).into()
}

fn timestamp(expires: &str) -> RawElement {
    RawElement::new(&*format!("{WSU}Timestamp"))
        .with_child(RawElement::new(&*format!("{WSU}Expires")).with_text(expires))
}

/// Each header block, as its role, whether it is mandatory, and the names in it.
fn blocks(endpoint: Endpoint, of_call: impl IntoIterator<Item = Header>) -> Vec<String> {
    fn names(element: &RawElement) -> String {
        let inner: String = element.children().iter().map(names).collect();
        format!(" {}{inner}", element.name().local())
    }
    let client = shop::Client::new(endpoint);
    let request = of_call.into_iter().fold(client.open(), |call, header| call.with_header(header)).request().unwrap();
    let describe = |it: &Header| format!("{:?} {}{}", it.role(), it.must_understand(), names(it.as_raw().unwrap()));
    Envelope::decode(request.bytes(), &SCHEMA).unwrap().headers().iter().map(describe).collect()
}

#[test]
fn a_token_has_the_parts_that_are_asked_for() {
    let token = UsernameToken::text("ada", "pw").without_nonce().with_must_understand(false);
    let expected = "None false Security Timestamp Created Expires UsernameToken Username Password";
    assert_eq!(blocks(with_token(token.with_timestamp(Duration::from_secs(60))), []), [expected]);
    let expected = "None true Security UsernameToken Username Password Nonce Created";
    assert_eq!(blocks(with_token(UsernameToken::digest("ada", "pw").without_nonce()), []), [expected]);
}

#[test]
fn blocks_for_one_role_are_merged_and_those_for_another_are_kept() {
    let endpoint = with_token(UsernameToken::text("ada", "pw").without_nonce())
        .with_header(security(RawElement::new("{urn:x}Pass")).with_role("urn:gateway"))
        .with_header(security(timestamp("2000-01-01T00:00:00Z")))
        .with_header(security(RawElement::new("{urn:x}Assertion")));
    let expected = [
        "None true Security Timestamp UsernameToken Username Password Assertion",
        "Some(\"urn:gateway\") false Security Pass",
    ];
    assert_eq!(blocks(endpoint, [security(RawElement::new(&*format!("{WSU}Timestamp")))]), expected);
}

struct Doorman;

impl mirror::Service for Doorman {
    async fn reflect(
        &self,
        _: wsdl_runtime::Element,
        context: &Context,
    ) -> Result<wsdl_runtime::Element, Failure<mirror::ReflectFault>> {
        Ok(RawElement::new("{urn:x}User").with_text(context.username().unwrap()).into())
    }
}

fn verifier() -> TokenVerifier {
    TokenVerifier::new(|name| (name == "ada").then(|| "pw".into()))
}

/// The user that the handler saw, or the subcode of the fault.
async fn visit(verifier: &TokenVerifier, endpoint: Endpoint) -> String {
    let server = Server::new(mirror::routes(Doorman)).with_versions(&VERSIONS).with_token_verifier(verifier.clone());
    let client = mirror::Client::new(AsyncClient::from_service(endpoint, server));
    match client.reflect(&RawElement::new("{urn:x}Knock").into()).await {
        Ok(user) => user.text().into(),
        Err(error) => error.fault().unwrap().subcodes().last().unwrap().to_string().replace(WSSE, ""),
    }
}

#[tokio::test]
async fn only_the_right_password_at_the_right_time_reaches_the_handler() {
    let (text, digest) = (|name, word| UsernameToken::text(name, word), |name, word| UsernameToken::digest(name, word));
    for (endpoint, expected) in [
        (with_token(text("ada", "pw")), "ada"),
        (with_token(text("ada", "pw").without_nonce()), "ada"),
        (with_token(digest("ada", "pw").with_timestamp(Duration::from_secs(60)).with_clock_offset(200)), "ada"),
        (with_token(text("ada", "pw ")), "FailedAuthentication"),
        (with_token(digest("ada", "wrong")), "FailedAuthentication"),
        (with_token(text("eve", "")), "FailedAuthentication"),
        (with_token(digest("ada", "pw").with_clock_offset(-400)), "MessageExpired"),
        (with_token(digest("ada", "pw").with_clock_offset(400)), "MessageExpired"),
        (with_token(text("ada", "pw")).with_header(security(timestamp("2000-01-01T00:00:00Z"))), "MessageExpired"),
        (with_token(text("ada", "pw")).with_header(security(timestamp("never"))), "InvalidSecurityToken"),
        (Endpoint::new(""), "InvalidSecurity"),
    ] {
        for version in VERSIONS {
            assert_eq!(visit(&verifier(), endpoint.clone().with_version(version)).await, expected);
        }
    }
}

/// An endpoint that sends one recorded request again and again.
fn recorded(token: UsernameToken, change: fn(&str) -> String) -> Endpoint {
    let request = mirror::Client::new(with_token(token)).reflect(&RawElement::new("a").into()).request().unwrap();
    Endpoint::new("").with_request_hook(move |again| {
        again.set_body(change(request.body()));
        Ok(())
    })
}

#[tokio::test]
async fn a_digest_works_once_even_after_its_nonce_is_forgotten() {
    let (verifier, token) = (verifier().with_max_nonces(1), UsernameToken::digest("ada", "pw"));
    let old = recorded(token.clone().with_clock_offset(-60), str::to_owned);
    assert_eq!(visit(&verifier, old.clone()).await, "ada");
    assert_eq!(visit(&verifier, old.clone()).await, "FailedAuthentication");
    assert_eq!(visit(&verifier, with_token(token.clone())).await, "ada");
    assert_eq!(visit(&verifier, old).await, "MessageExpired");

    let timeless = recorded(token.clone(), |xml| xml.replace(":Created", ":Other"));
    assert_eq!(visit(&verifier, timeless).await, "InvalidSecurityToken");
    let unknown = recorded(token, |xml| xml.replace("#PasswordDigest", "#Other"));
    assert_eq!(visit(&verifier, unknown).await, "UnsupportedSecurityToken");
}
