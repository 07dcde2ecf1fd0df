//! What the core writes, read by another XML parser.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha1::{Digest, Sha1};
use wsdl_runtime::call::{Endpoint, Request, UsernameToken};
use wsdl_runtime::soap::Version;
use wsdl_runtime::soap::addressing::{AddressingVersion, EndpointReference};
use wsdl_runtime::{DateTime, RawElement};

use crate::contract::*;

fn endpoint() -> Endpoint {
    Endpoint::new(shop::ADDRESS)
}

fn order(endpoint: Endpoint) -> Request {
    shop::Client::new(endpoint).order(&Order::new("tea & <milk>", 2)).request().unwrap()
}

/// Each element below `Header` or `Body`, as `{namespace}local=text`.
fn outline(request: &Request, part: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(request.body()).unwrap();
    let part = document.root_element().children().filter(|node| node.tag_name().name() == part);
    let elements = part.flat_map(|part| part.descendants().skip(1)).filter(roxmltree::Node::is_element);
    elements.map(|node| format!("{:?}={}", node.tag_name(), node.text().unwrap_or_default())).collect()
}

fn header_text(request: &Request, local: &str) -> String {
    let found =
        outline(request, "Header").into_iter().find_map(|it| Some(it.split_once(&format!("}}{local}="))?.1.into()));
    found.unwrap_or_else(|| panic!("no {local} in {}", request.body()))
}

#[test]
fn each_version_has_its_media_type_and_its_place_for_the_action() {
    let (eleven, twelve) = (order(endpoint()), order(endpoint().with_version(Version::Soap12)));
    assert_eq!(eleven.address(), "http://shop.example/11");
    let expected = [("SOAPAction", "\"urn:shop/Order\""), ("Content-Type", "text/xml; charset=utf-8")];
    assert_eq!(eleven.headers().collect::<Vec<_>>(), expected);
    let expected = [("Content-Type", "application/soap+xml; charset=utf-8; action=\"urn:shop/Order\"")];
    assert_eq!(twelve.headers().collect::<Vec<_>>(), expected);
    assert!(eleven.body().contains(Version::Soap11.namespace()) && twelve.body().contains(Version::Soap12.namespace()));
    assert_eq!(outline(&twelve, "Body"), ["{urn:shop}Order=", "{urn:shop}item=tea & <milk>", "{urn:shop}count=2"]);
}

#[test]
fn rpc_wraps_unqualified_parts_and_sends_an_empty_quoted_action() {
    let request = till::Client::new(endpoint()).divide(&DivideInput::new(7, 2)).request().unwrap();
    assert_eq!(outline(&request, "Body"), ["{urn:till}Divide=", "dividend=7", "divisor=2"]);
    assert_eq!(request.headers().next(), Some(("SOAPAction", "\"\"")));
}

#[test]
fn text_cannot_break_out_of_an_http_header() {
    let request = shop::Client::new(endpoint()).note(&"hi".into()).request().unwrap();
    assert_eq!(request.headers().next(), Some(("SOAPAction", "\"a%0A%22%C3%BC\"")));
    for (name, value) in [("X-Key", "secret\r\nHost: other"), ("X: y", "z"), ("", "z")] {
        let error = shop::Client::new(endpoint().with_http_header(name, value)).open().request().unwrap_err();
        assert!(error.message().contains("HTTP header") && !error.message().contains("secret"), "{error}");
    }
}

#[test]
fn the_nearest_header_of_a_name_is_the_one_sent() {
    let client = shop::Client::new(endpoint().with_header(Session::new(1)).with_http_header("x-a", "endpoint"));
    let (bare, typed) =
        (BalanceInput::new("main"), BalanceInput { session: Some(Session::new(3)), body: "main".into() });
    let sent = [
        client.balance(&bare).request().unwrap(),
        client.balance(&bare).with_header(Session::new(2)).with_http_header("X-A", "call").request().unwrap(),
        client.balance(&typed).with_header(Session::new(2)).request().unwrap(),
    ];
    for (request, id) in sent.iter().zip(1..) {
        assert_eq!(outline(request, "Header"), ["{urn:shop}Session=".into(), format!("{{urn:shop}}id={id}")]);
        assert_eq!(outline(request, "Body"), ["{urn:shop}Account=main"]);
    }
    assert_eq!(sent[1].headers().skip(2).collect::<Vec<_>>(), [("X-A", "call")]);
}

#[test]
fn a_digest_token_hashes_a_fresh_nonce_and_the_shifted_time() {
    let endpoint = endpoint().with_username_token(UsernameToken::digest("ada", "pässword").with_clock_offset(-86_400));
    let (first, second) = (order(endpoint.clone()), order(endpoint));
    let (nonce, created) = (STANDARD.decode(header_text(&first, "Nonce")).unwrap(), header_text(&first, "Created"));
    let digest = Sha1::digest([&nonce, created.as_bytes(), "pässword".as_bytes()].concat());
    assert_eq!(header_text(&first, "Password"), STANDARD.encode(digest));
    assert_ne!(header_text(&first, "Nonce"), header_text(&second, "Nonce"));
    assert!(first.body().contains("#PasswordDigest") && !first.body().contains("pässword"));
    let created = std::time::SystemTime::try_from(created.parse::<DateTime>().unwrap()).unwrap();
    assert_eq!(created.elapsed().unwrap().as_secs() / 3600, 24);
}

#[test]
fn a_text_token_carries_the_password_in_a_mandatory_block() {
    let request = order(endpoint().with_username_token(UsernameToken::text("ada", "a<b")));
    assert_eq!((header_text(&request, "Username"), header_text(&request, "Password")), ("ada".into(), "a<b".into()));
    assert!(request.body().contains("#PasswordText") && request.body().contains("mustUnderstand=\"1\""));
}

#[test]
fn addressing_names_the_action_and_the_reference() {
    let reference = EndpointReference::new("http://ada:secret@shop.example/7")
        .with_parameter(RawElement::new("{urn:x}Cart").with_text("7"));
    let endpoint = endpoint().with_reference(reference).with_fault_to(EndpointReference::new("http://ops.example/"));
    let request = order(endpoint.clone());
    let sent = ["To", "Action", "Cart"].map(|local| header_text(&request, local));
    assert_eq!(sent, ["http://shop.example/7", "urn:shop/Order", "7"]);
    assert!(request.body().contains("http://ops.example/"));
    assert_ne!(header_text(&request, "MessageID"), header_text(&order(endpoint.clone()), "MessageID"));

    let old = till::Client::new(endpoint.with_addressing(AddressingVersion::V2004_08)).total().request().unwrap();
    let action = "{http://schemas.xmlsoap.org/ws/2004/08/addressing}Action=urn:shop:Till:TotalRequest";
    assert!(outline(&old, "Header").contains(&action.into()));
}

#[test]
fn debug_shows_no_secret() {
    let token = UsernameToken::text("ada", "secret");
    let endpoint = Endpoint::new("http://ada:secret@shop.example/?key=secret")
        .with_http_header("X-Key", "secret")
        .with_header(RawElement::new("{urn:x}Key").with_text("secret"))
        .with_basic_auth("ada", "secret")
        .with_username_token(token.clone());
    let client = shop::Client::new(endpoint.clone());
    let shown = format!("{token:?} {client:?} {:?} {:?}", client.open(), order(endpoint));
    assert!(shown.contains("http://shop.example/") && shown.contains("X-Key"), "{shown}");
    assert!(!shown.contains("secret") && !shown.contains(&STANDARD.encode("ada:secret")), "{shown}");
}
