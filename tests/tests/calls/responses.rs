//! What the core makes of a response.

use std::error::Error;

use wsdl_runtime::call::{CallError, Endpoint, Response};
use wsdl_runtime::soap::Version::Soap11;
use wsdl_runtime::{DecodeOptions, ErrorKind};
use wsdl_tests::assert_fails;

use crate::contract::shop::OrderFault;
use crate::contract::*;
use crate::fixtures::{envelope, read, unavailable};

const RECEIPT: &str = "<t:Receipt><t:text>Köln</t:text></t:Receipt>";
const TIMESTAMP: &str = "<Timestamp xmlns='http://docs.oasis-open.org/wsrf/bf-2'>2026-01-01T00:00:00Z</Timestamp>";

pub fn fault(code: &str, detail: &str) -> String {
    let fault = format!(
        "<s:Fault><faultcode>{code}</faultcode><faultstring>Gone</faultstring><detail>{detail}</detail></s:Fault>"
    );
    envelope(Soap11, "<t:Session><t:id>4</t:id></t:Session>", &fault)
}

pub fn sold_out() -> String {
    format!("<t:SoldOut>{TIMESTAMP}<t:item>tea</t:item></t:SoldOut>")
}

#[test]
fn the_envelope_decides_and_not_the_status() {
    for (status, media) in [(200, "text/xml"), (400, "application/soap+xml"), (401, "text/html"), (500, "")] {
        let error = read(status, media, fault("s:Server", &sold_out())).unwrap_err();
        let CallError::Declared(OrderFault::Unavailable(declared), fault) = &error else { panic!("{error:?}") };
        assert_eq!((declared.item.as_str(), fault.reason()), ("tea", "Gone"));
        assert_eq!(fault.headers()[0].downcast_ref(), Some(&Session::new(4)));
        assert!(error.to_string().contains("SoldOut") && error.to_string().contains("Gone"), "{error}");
    }
}

#[test]
fn a_sloppy_fault_still_arrives() {
    let several = format!("<trace>at Main</trace>{}", sold_out());
    for code in ["", "Server", "nowhere:Oops"] {
        assert_eq!(unavailable(&read(500, "text/xml", fault(code, &several)).unwrap_err()), "tea", "{code}");
    }
    let qualified = fault("s:Client", "only text").replace("<fault", "<s:fault").replace("</fault", "</s:fault");
    let CallError::Undeclared(fault) = read(500, "text/xml", qualified).unwrap_err() else { panic!() };
    assert_eq!(fault.to_string(), "SOAP fault Client: Gone: only text");
}

#[test]
fn a_detail_without_its_timestamp_stays_raw_beside_its_error() {
    let error = read(500, "text/xml", fault("s:Server", &sold_out().replace(TIMESTAMP, ""))).unwrap_err();
    let CallError::Undeclared(fault) = &error else { panic!("{error:?}") };
    assert!(fault.details()[0].error().unwrap().message().contains("`Timestamp` is missing"));
    assert_eq!(fault.details()[0].as_raw().unwrap().child("item").unwrap().text(), "tea");
    assert!(error.source().unwrap().to_string().contains("`Timestamp` is missing"));
}

#[test]
fn an_error_page_is_an_http_error_with_a_bounded_excerpt() {
    let page = format!("<!DOCTYPE html>\n<html><p>Sign\u{1b} in {}", "é".repeat(100_000));
    for status in [200, 502] {
        let CallError::Http(error) = read(status, "text/html", page.as_str()).unwrap_err() else { panic!() };
        assert_eq!((error.status(), error.content_type()), (status, Some("text/html")));
        assert!(error.excerpt().starts_with("<!DOCTYPE html> <html><p>Sign in éé"));
        assert_eq!(error.excerpt().chars().count(), 501);
    }
    let shown = |status, media, body: &str| read(status, media, body).unwrap_err().to_string();
    assert_eq!(shown(503, "text/xml", ""), "HTTP 503 (text/xml) with an empty body");
    assert_eq!(shown(200, "text/xml", " "), "HTTP 200 (text/xml) with an empty body");
    assert_eq!(shown(200, "application/json", "{}"), "HTTP 200 (application/json): {}");
    assert!(shown(500, "text/xml", &envelope(Soap11, "", RECEIPT)).starts_with("HTTP 500"));
}

#[test]
fn a_success_that_cannot_be_read_is_a_decode_error_with_its_place() {
    let whole = envelope(Soap11, "", RECEIPT);
    for (body, kind) in [
        (whole[..whole.len() - 9].to_owned(), ErrorKind::Syntax),
        (format!("<!DOCTYPE x>{whole}"), ErrorKind::Syntax),
        ("<ok/>".into(), ErrorKind::Envelope),
        (envelope(Soap11, "", ""), ErrorKind::Missing),
        (envelope(Soap11, "", "<t:Other/>"), ErrorKind::Missing),
        (envelope(Soap11, "", "<t:Receipt/>"), ErrorKind::Missing),
        (envelope(Soap11, "", &RECEIPT.repeat(2)), ErrorKind::Unexpected),
    ] {
        let CallError::Decode(error) = read(200, "text/xml", body.as_str()).unwrap_err() else { panic!("{body}") };
        assert_eq!((error.kind(), error.position().is_some()), (kind, true), "{body}");
    }
}

#[test]
fn the_http_charset_is_honoured() {
    let latin: Vec<u8> = envelope(Soap11, "", RECEIPT).chars().map(|c| c as u8).collect();
    assert_eq!(read(200, "text/xml;Charset=\"ISO-8859-1\"", latin).unwrap().output().text, "Köln");
}

#[test]
fn a_renamed_rpc_result_is_taken_in_strict_reading_too() {
    let body = envelope(Soap11, "", "<r:TotalResponse xmlns:r='urn:till'><return>5</return></r:TotalResponse>");
    let total = |strict| {
        let endpoint = Endpoint::new("").with_decode_options(DecodeOptions::new().strict(strict));
        till::Client::new(endpoint).total().read(Response::new(200, body.as_str()))
    };
    assert_eq!(total(false).unwrap().output().total, 5);
    assert_eq!(total(true).unwrap().output().total, 5);
}

#[test]
fn a_declared_header_is_absent_when_it_is_nil_or_for_another_node() {
    let remaining = |header: &str| {
        let response = Response::new(200, envelope(Soap11, header, "<t:Balance>1</t:Balance>"));
        let client = shop::Client::new(Endpoint::new("").with_decode_options(DecodeOptions::new().strict(true)));
        client.balance(&BalanceInput::new("")).read(response).map(|reply| reply.output().remaining)
    };
    assert_eq!(remaining("<t:Remaining s:mustUnderstand='1'>8</t:Remaining>").unwrap(), Some(8));
    assert_eq!(remaining("<t:Remaining s:actor='urn:proxy'>8</t:Remaining>").unwrap(), None);
    assert_eq!(
        remaining("<t:Remaining xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'/>").unwrap(),
        None
    );
    assert_fails(remaining("<t:Remaining>eight</t:Remaining>"), r#""eight" is not a valid"#);
}

#[test]
fn a_one_way_call_ignores_any_envelope_but_a_fault() {
    let note =
        |status, body: &str| shop::Client::new(Endpoint::new("")).note(&"hi".into()).read(Response::new(status, body));
    assert_eq!(note(202, "").unwrap().deviations(), []);
    assert_eq!(note(200, &envelope(Soap11, "", RECEIPT)).unwrap().deviations()[0].path(), "/Envelope/Body/Receipt");
    assert!(matches!(note(200, &fault("s:Client", "")), Err(CallError::Undeclared(_))));
    assert!(matches!(note(500, ""), Err(CallError::Http(_))));
    assert!(matches!(note(200, "<html>Sign in</html>"), Err(CallError::Http(_))));
}
