//! A success that is not well-formed is repaired only where that cannot change its meaning.

use wsdl_runtime::DeviationKind::*;
use wsdl_runtime::call::{CallError, Endpoint, Response};
use wsdl_runtime::soap::{Envelope, Version::Soap11};
use wsdl_runtime::{DecodeOptions, Nillable};
use wsdl_tests::assert_fails;

use crate::depot::*;
use crate::fixtures::{Shop, envelope, mount, order, request, send};

fn labelled(label: &str) -> String {
    success(&format!("<t:label>{label}</t:label>"))
}

#[test]
fn what_can_mean_one_thing_is_repaired_and_reported() {
    let plain = labelled("a");
    for (body, label, kind, path, text, refusal) in [
        (labelled("a\u{1}b"), "a\u{FFFD}b", Character, "/Envelope/Body/Crate/label", "\u{1}", "non-XML character"),
        (
            labelled("a&#0;<![CDATA[&]]>"),
            "a\u{FFFD}&",
            Character,
            "/Envelope/Body/Crate/label",
            "&#0;",
            "is not a character",
        ),
        (
            labelled("?a=1&b=2&amp;c&#13;"),
            "?a=1&b=2&c\r",
            Ampersand,
            "/Envelope/Body/Crate/label",
            "&b=2",
            "must start a reference",
        ),
        (labelled("&copy;"), "©", Ampersand, "/Envelope/Body/Crate/label", "&copy;", "is not declared"),
        (labelled("a[b[0]]>1"), "a[b[0]]>1", Ampersand, "/Envelope/Body/Crate/label", "]]>", "]]>"),
        (
            plain.replace("<s:Header>", "<s:Header><h:Id>1</h:Id>"),
            "a",
            UndeclaredPrefix,
            "/Envelope/Header/Id",
            "h",
            "the prefix \"h\" is not declared",
        ),
        (format!("Notice: x\n{plain}"), "a", Junk, "", "Notice: x", "this is not XML"),
        (format!("{plain}\0"), "a", Junk, "", "\0", "content after the document"),
    ] {
        let reply = swap(200, body.as_str()).unwrap_or_else(|error| panic!("{error}\n{body}"));
        let found: Vec<_> = reply.deviations().iter().map(|it| (it.kind(), it.path(), it.text())).collect();
        assert_eq!((reply.output().label.as_deref(), found), (Some(label), vec![(kind, path, text)]));
        assert_eq!(Response::new(200, body.as_str()).decode(&SCHEMA).unwrap().deviations(), reply.deviations());
        assert_fails(swap_at(strict(), Response::new(200, body.as_str())), refusal);
        assert_fails(Envelope::decode(body.as_bytes(), &SCHEMA), refusal);
    }
    let reply = swap(200, success("<t:due xsi:nil='true'/>")).unwrap();
    assert!(reply.output().due == Some(Nillable::Nil) && kinds(reply.deviations()) == [UndeclaredPrefix]);
}

#[test]
fn what_needs_a_guess_is_an_error_that_holds_the_response() {
    let plain = labelled("a");
    for (body, reason) in [
        (labelled("a < b"), "invalid name token"),
        (labelled("a<br>b"), "does not close"),
        (labelled("&company;"), "\"company\" is not declared"),
        (success("<u:label>a</u:label>"), "prefix \"u\" is not declared"),
        (success("<t:due i:nil='true'/>"), "prefix \"i\" is not declared"),
        (plain.replace("<t:Crate", "<t:Crate fragile='true' fragile='false'"), "given twice"),
        (plain.replace("</t:label>", ""), "does not close"),
        (format!("{plain}{}", labelled("b")), "content after the document"),
        (format!("<!DOCTYPE x [<!ATTLIST t:Crate fragile CDATA 'true'>]>{plain}"), "must not have a DTD"),
    ] {
        let error = swap(200, body.as_str()).expect_err(&body);
        assert_eq!(error.response().map(|it| (it.status(), it.body())), Some((200, body.as_bytes())));
        assert_fails(swap(200, body), reason);
    }
    assert!(matches!(swap(200, format!("<html><p>For example: {plain}</html>")), Err(CallError::Http(_))));
}

#[test]
fn a_success_that_is_cut_off_is_never_ok() {
    for whole in [labelled("a"), format!("Notice\n{}", labelled("a & b"))] {
        assert_eq!(swap(200, whole.as_str()).unwrap().output().id, 1);
        for length in 0..whole.len() {
            assert!(matches!(swap(200, &whole[..length]), Err(CallError::Decode(_) | CallError::Http(_))), "{length}");
            let outcome = one_way(Response::new(200, &whole[..length]));
            match length {
                0 => assert_eq!(outcome.unwrap().deviations(), []),
                _ => assert!(matches!(outcome, Err(CallError::Decode(_) | CallError::Http(_))), "{length}"),
            }
        }
    }
}

#[test]
fn a_one_way_call_is_ok_only_for_nothing_or_an_envelope() {
    for body in ["\r\n", &labelled("a & b")] {
        one_way(Response::new(200, body)).unwrap();
    }
    for (body, reason) in [("OK", "HTTP 200: OK"), ("{}", "HTTP 200: {}"), ("<ok/>", "envelope, found ok")] {
        assert_fails(one_way(Response::new(200, body)), reason);
    }
}

#[test]
fn an_error_after_a_repair_keeps_its_line() {
    let body = format!("Notice\n\n{}", success("<t:label\n>&</t:label><!--\n--><t:weight>heavy</t:weight>"));
    let Err(CallError::Decode(error)) = swap(200, body) else { panic!() };
    assert_eq!((error.path(), error.position().unwrap().0), ("/Envelope/Body/Crate/weight", 5));
}

#[test]
fn a_wrong_charset_gives_way_to_what_the_document_shows() {
    let declared = |encoding: &str| format!("<?xml version='1.0' encoding='{encoding}'?>{}", labelled("café"));
    let response = |charset: &str, body: &[u8]| {
        Response::new(200, body).with_header("Content-Type", format!("text/xml; charset={charset}"))
    };
    for (charset, body) in [
        ("utf-8", latin_1(&declared("ISO-8859-1"))),
        ("ISO-8859-1", declared("UTF-8").into_bytes()),
        ("UTF_8", labelled("café").into_bytes()),
        ("8859_1", latin_1(&labelled("café"))),
        ("null", labelled("café").into_bytes()),
    ] {
        let reply = swap_at(Endpoint::new(""), response(charset, &body)).unwrap();
        assert_eq!(
            (reply.output().label.as_deref(), kinds(reply.deviations())),
            (Some("café"), vec![Encoding]),
            "{charset}"
        );
    }
    let mislabelled = response("utf-8", &latin_1(&declared("ISO-8859-1")));
    assert_fails(swap_at(strict(), mislabelled.clone()), "not in its HTTP charset");
    assert_fails(mislabelled.decode_with(&SCHEMA, &DecodeOptions::new().charset("utf-8")), "0xE9 is not UTF-8");
    // Nothing says which encoding this is.
    assert_fails(swap_at(Endpoint::new(""), response("utf-8", &latin_1(&labelled("café")))), "0xE9 is not UTF-8");
}

#[tokio::test]
async fn a_server_repairs_nothing() {
    let (shop, plain) = (Shop::default(), envelope(Soap11, "", &order("tea")));
    let address = mount(shop.server()).await;
    for body in [plain.replace("tea", "R&D"), plain.replace("tea", "\u{1}"), format!("x{plain}")] {
        assert_eq!(send(request(&address, "text/xml", body)).await.status, 400);
    }
    assert!(shop.seen().is_empty());
}
