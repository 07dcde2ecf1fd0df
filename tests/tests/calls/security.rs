//! WS-Security: what a client sends, and what a server verifies.

use std::time::{Duration, SystemTime};

use wsdl_runtime::call::{AsyncClient, Endpoint, UsernameToken};
use wsdl_runtime::server::{Context, Failure, Server, TokenVerifier};
use wsdl_runtime::soap::{Envelope, Header};
use wsdl_runtime::{DateTime, RawElement};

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

#[tokio::test]
async fn a_digest_cannot_be_replayed_under_another_spelling_of_its_name() {
    let verifier = TokenVerifier::new(|_| Some("pw".into()));
    let request = mirror::Client::new(with_token(UsernameToken::digest("ada", "pw")))
        .reflect(&RawElement::new("a").into())
        .request()
        .unwrap();
    for (name, expected) in
        [(">ada<", "ada"), (">ADA<", "FailedAuthentication"), (">ada@home<", "FailedAuthentication")]
    {
        let body = request.body().replace(">ada<", name);
        let endpoint = Endpoint::new("").with_request_hook(move |again| {
            again.set_body(body.clone());
            Ok(())
        });
        assert_eq!(visit(&verifier, endpoint).await, expected);
    }
}

#[tokio::test]
async fn a_flood_of_nonces_costs_only_its_sender() {
    let verifier = TokenVerifier::new(|_| Some("pw".into())).with_max_nonces(10);
    let captured = recorded(UsernameToken::digest("ada", "pw"), str::to_owned);
    assert_eq!(visit(&verifier, captured.clone()).await, "ada");
    let mut outcomes = Vec::new();
    for _ in 0..40 {
        outcomes.push(visit(&verifier, with_token(UsernameToken::digest("eve", "pw").with_clock_offset(280))).await);
    }
    assert!(outcomes.contains(&"MessageExpired".into()), "{outcomes:?}");
    assert_eq!(visit(&verifier, with_token(UsernameToken::digest("ada", "pw"))).await, "ada");
    assert_eq!(visit(&verifier, captured).await, "FailedAuthentication");
}

#[tokio::test]
async fn a_timestamp_is_recent_and_in_order() {
    let time = |local: &str, offset: i64| {
        let (now, distance) = (SystemTime::now(), Duration::from_secs(offset.unsigned_abs()));
        let time = DateTime::from(if offset < 0 { now - distance } else { now + distance });
        RawElement::new(&*format!("{WSU}{local}")).with_text(time.to_string())
    };
    for (created, expires, expected) in
        [(-10, 60, "ada"), (-90_000_000, 60, "MessageExpired"), (120, 60, "MessageExpired")]
    {
        let stamp = RawElement::new(&*format!("{WSU}Timestamp"));
        let stamp = stamp.with_child(time("Created", created)).with_child(time("Expires", expires));
        assert_eq!(
            visit(&verifier(), with_token(UsernameToken::text("ada", "pw")).with_header(security(stamp))).await,
            expected
        );
    }
}

#[tokio::test]
async fn a_nonce_may_have_line_breaks() {
    let broken = recorded(UsernameToken::digest("ada", "pw"), |xml| {
        let end = xml.find("==<").unwrap() - 8;
        format!("{}\n {}", &xml[..end], &xml[end..])
    });
    assert_eq!(visit(&verifier(), broken).await, "ada");
}

#[tokio::test]
async fn an_async_look_up_may_fail_and_a_timestamp_gets_one_back() {
    let verifier = TokenVerifier::from_async(|name| async move {
        tokio::task::yield_now().await;
        if name == "ada" { Ok(Some("pw".to_owned())) } else { Err("the database is down") }
    });
    let server = Server::new(mirror::routes(Doorman)).with_token_verifier(verifier);
    let knock = async |token| {
        let client = mirror::Client::new(AsyncClient::from_service(with_token(token), server.clone()));
        client.reflect(&RawElement::new("{urn:x}Knock").into()).reply().await
    };
    let reply = knock(UsernameToken::text("ada", "pw").with_timestamp(Duration::from_secs(60))).await.unwrap();
    let stamp = reply.headers()[0].as_raw().unwrap().child("Timestamp").unwrap();
    assert_eq!(Vec::from_iter(stamp.children().iter().map(|it| it.name().local())), ["Created", "Expires"]);
    assert_eq!(knock(UsernameToken::text("ada", "pw")).await.unwrap().headers(), []);
    assert_eq!(knock(UsernameToken::text("eve", "pw")).await.unwrap_err().fault().unwrap().reason(), "Internal error");
}

/// A contract that requires a token, and whose schema for the header has no place for a nonce.
mod guarded {
    wsdl_macros::wsdl! {
        allow = "POLICY",
        inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/"
            xmlns:t="urn:t" targetNamespace="urn:t" xmlns:p="http://www.w3.org/ns/ws-policy">
          <types><schema xmlns="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified"
              targetNamespace="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd">
            <element name="Security"><complexType><sequence><element name="UsernameToken"><complexType><sequence>
              <element name="Username" type="string"/><element name="Password" type="string"/>
            </sequence></complexType></element></sequence></complexType></element>
          </schema></types>
          <message name="Nothing"/>
          <portType name="Door"><operation name="Knock"><input message="t:Nothing"/><output message="t:Nothing"/></operation></portType>
          <binding name="DoorSoap" type="t:Door">
            <p:Policy><UsernameToken xmlns="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702"/></p:Policy>
            <s:binding transport="http://schemas.xmlsoap.org/soap/http"/><operation name="Knock"><input/><output/></operation>
          </binding>
        </definitions>"#,
    }
}

impl guarded::door::Service for Doorman {
    async fn knock(&self, _: &Context) -> Result<(), Failure<guarded::door::KnockFault>> {
        Ok(())
    }
}

#[tokio::test]
async fn a_contract_that_declares_the_security_header_turns_off_no_check() {
    let server = Server::new(guarded::door::routes(Doorman)).with_token_verifier(verifier());
    let request = guarded::door::Client::new(with_token(UsernameToken::digest("ada", "pw"))).knock().request().unwrap();
    let endpoint = Endpoint::new("").with_request_hook(move |again| {
        again.set_body(request.body().to_owned());
        Ok(())
    });
    let client = guarded::door::Client::new(AsyncClient::from_service(endpoint, server));
    client.knock().await.unwrap();
    assert!(client.knock().await.unwrap_err().fault().unwrap().has_subcode("FailedAuthentication"));
}

#[tokio::test]
async fn a_server_without_the_verifier_that_its_contract_requires_warns_once() {
    let log = crate::log::start();
    let server = Server::new(guarded::door::routes(Doorman));
    for server in [server.clone(), server.clone(), server.with_token_verifier(verifier())] {
        let endpoint = with_token(UsernameToken::text("ada", "pw").with_must_understand(false));
        guarded::door::Client::new(AsyncClient::from_service(endpoint, server)).knock().await.unwrap();
    }
    assert_eq!(log().lines().filter(|line| line.contains("WARN") && line.contains("with_token_verifier")).count(), 1);
}
