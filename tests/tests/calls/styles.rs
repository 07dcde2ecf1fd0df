//! Other spellings of one request.

use wsdl_runtime::call::Endpoint;
use wsdl_runtime::soap::{Envelope, Version};
use wsdl_runtime::{DecodeOptions, Element, QName, RawElement};
use wsdl_tests::assert_fails;

use crate::contract::*;

fn order(endpoint: Endpoint) -> String {
    let xml = shop::Client::new(endpoint).order(&Order::new("tea", 2)).request().unwrap().body().to_owned();
    let read = Envelope::decode_with(xml.as_bytes(), &SCHEMA, &DecodeOptions::new().strict(true)).unwrap();
    assert_eq!(read.body()[0].downcast_ref(), Some(&Order::new("tea", 2)));
    xml
}

#[test]
fn each_option_changes_the_spelling_and_not_the_meaning() {
    let plain = || Endpoint::new("");
    assert!(order(plain().with_xml_declaration(true)).starts_with(r#"<?xml version="1.0" encoding="utf-8"?><soap:"#));
    assert!(order(plain().with_default_namespace(true)).contains(r#"<Order xmlns="urn:shop"><item>tea</item>"#));
    let typed = order(plain().with_explicit_types(true));
    assert!(typed.contains(r#"item xsi:type="xsd:string">"#) && typed.contains("<ns1:Order>"), "{typed}");
    let prefixed = order(plain().with_prefix("SOAP-ENV", Version::Soap11.namespace()).with_prefix("soap", "urn:shop"));
    assert!(prefixed.contains("<SOAP-ENV:Body><soap:Order>"), "{prefixed}");
    assert!(!order(plain().with_prefix("ns1", "urn:other")).contains("ns1"));
    for prefix in ["", "a b", "xml", "xmlns"] {
        let client = shop::Client::new(plain().with_prefix(prefix, "urn:shop"));
        assert_fails(
            client.note(&"".into()).request(),
            &match prefix {
                "xmlns" => "the prefix \"xmlns\" cannot be bound".into(),
                _ => format!("{prefix:?} is not a valid prefix"),
            },
        );
    }
}

#[test]
fn a_default_namespace_changes_no_other_name() {
    let endpoint = Endpoint::new("").with_default_namespace(true);
    let request = till::Client::new(endpoint.clone()).divide(&DivideInput::new(7, 2)).request().unwrap();
    assert!(request.body().contains(r#"<Divide xmlns="urn:till"><dividend xmlns="">7</dividend><divisor xmlns="">"#));

    let raw = RawElement::parse("<a xmlns='urn:a'><b xmlns=''/><c/></a>").unwrap();
    let bare_name = Element::new("{urn:a}Name", QName::new("", "bare"));
    for element in [raw.into(), Receipt::new("typed").into(), bare_name] {
        let sent = |endpoint| {
            let request = mirror::Client::new(endpoint).reflect(&element).request().unwrap();
            Envelope::decode(request.bytes(), &SCHEMA).unwrap()
        };
        assert_eq!(sent(endpoint.clone()), sent(Endpoint::new("")));
    }
}
