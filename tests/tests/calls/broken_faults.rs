//! A fault arrives, whatever else is broken.

use wsdl_runtime::DeviationKind::*;
use wsdl_runtime::call::{CallError, Endpoint, Response};
use wsdl_runtime::soap::Version::{Soap11, Soap12};
use wsdl_runtime::soap::{Code, Fault};
use wsdl_runtime::{DecodeOptions, Limits};

use crate::depot::*;
use crate::fixtures::{VERSIONS, envelope};

/// The fault and its declared detail, which every way of reading must find under any status.
fn arrives(body: impl Into<Vec<u8>>) -> (Fault, Option<Jammed>) {
    let body = body.into();
    let shown = String::from_utf8_lossy(&body[..body.len().min(2000)]).into_owned();
    let response = |status| Response::new(status, body.clone()).with_header("Content-Type", "text/xml; charset=utf-8");
    let error = swap_at(Endpoint::new(""), response(500)).expect_err(&shown);
    let fault = error.fault().unwrap_or_else(|| panic!("{error}\n{shown}"));
    for other in [
        swap_at(Endpoint::new(""), response(200)).expect_err(&shown).fault(),
        swap_at(strict(), response(200)).expect_err(&shown).fault(),
        one_way(response(200)).expect_err(&shown).fault(),
        response(202).decode(&SCHEMA).expect_err(&shown).fault(),
    ] {
        assert_eq!(other.map(Fault::reason), Some(fault.reason()), "{shown}");
    }
    (fault.clone(), error.declared().map(|SwapFault::Jammed(jammed)| (**jammed).clone()))
}

#[test]
fn a_reason_may_hold_anything() {
    for (written, read, kind) in [
        ("bell \u{7} and &#x1B;", "bell \u{FFFD} and \u{FFFD}", Character),
        ("&#xD83D;&#xDE00;", "😀", Character),
        ("R&D &unknown; &#xZ;", "R&D &unknown; &#xZ;", Ampersand),
        ("caf&eacute;&nbsp;&euro;", "café\u{A0}€", Ampersand),
        ("Expected List<String> if a < b", "Expected List<String> if a < b", Markup),
        ("Expected </s:Body> before <detail>", "Expected </s:Body> before <detail>", Markup),
        ("Not <?xml version='1.0'?> or <!-- or <![CDATA[", "Not <?xml version='1.0'?> or <!-- or <![CDATA[", Markup),
        ("Line<br>and <a href=x>link</a>", "Line<br>and <a href=x>link</a>", Markup),
        ("Very <b>bold</b>", "Very bold", Markup),
    ] {
        for version in VERSIONS {
            let (fault, jammed) = arrives(fault(version, written, JAMMED));
            assert_eq!((fault.reason(), fault.code(), jammed.map(|it| it.belt)), (read, Some(Code::Sender), Some(7)));
            assert!(
                kinds(fault.deviations()).iter().all(|&found| found == kind) && !fault.deviations().is_empty(),
                "{written}"
            );
            assert_eq!(fault.headers()[0].text(), "4");
        }
    }
}

#[test]
fn bytes_in_the_wrong_encoding_cost_nothing() {
    for version in VERSIONS {
        let (fault, jammed) = arrives(latin_1(&fault(version, "Il faut réessayer", JAMMED)));
        assert_eq!((fault.reason(), jammed), ("Il faut réessayer", Some(whole_jam())));
        assert_eq!(kinds(fault.deviations()), [Encoding]);
    }
    let utf16: Vec<_> = fault(Soap11, "Köln", JAMMED).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(arrives(&utf16[..utf16.len() - 1]).0.reason(), "Köln");
    let (start, end) = (fault(Soap11, "@", "#"), b"\x93\xfa\x96\x7b");
    let shift_jis = start
        .bytes()
        .flat_map(|byte| if byte == b'@' { end.to_vec() } else { vec![if byte == b'#' { 0xFF } else { byte }] });
    let response =
        Response::new(500, Vec::from_iter(shift_jis)).with_header("Content-Type", "text/xml; charset=Shift_JIS");
    assert_eq!(response.decode(&SCHEMA).unwrap_err().fault().unwrap().reason(), "日本");
}

#[test]
fn a_stack_trace_with_markup_stays_text_in_a_typed_detail() {
    let trace = "at Belt.<init>(List<Crate> all) && <clinit>";
    for version in VERSIONS {
        let (_, jammed) = arrives(fault(version, "Stuck", &JAMMED.replace("at Belt.run", trace)));
        assert_eq!(jammed, Some(Jammed { belt: 7, trace: Some(trace.into()), retry: Some(true) }));
        assert_eq!(arrives(fault(version, "Stuck", trace)).0.detail_text().joined(), trace);
    }
}

#[test]
fn a_detail_that_lost_something_is_raw_and_never_typed() {
    let whole = fault(Soap11, "Stuck", JAMMED);
    for (body, reason) in [
        (whole[..whole.find("<t:retry>").unwrap()].to_owned(), "the detail is cut off"),
        (whole.replace("</t:retry>", "</t:retri>"), "the detail has broken markup"),
        (whole.replace("</t:Jammed>", ""), "the detail is cut off"),
    ] {
        let (fault, jammed) = arrives(body.as_str());
        assert_eq!((fault.reason(), jammed), ("Stuck", None), "{body}");
        let detail = &fault.details()[0];
        assert_eq!(detail.error().unwrap().message(), reason, "{body}");
        assert_eq!(detail.as_raw().unwrap().child("belt").unwrap().text(), "7", "{body}");
    }
    let (fault, jammed) = arrives(&whole[..whole.find("</detail>").unwrap() + 4]);
    assert_eq!(jammed, Some(whole_jam()));
    assert!(fault.detail_text().is_blank() && kinds(fault.deviations()) == [CutOff; 4]);
}

#[test]
fn a_reason_that_is_cut_off_keeps_what_came() {
    let whole = fault(Soap12, "Expected List<int> here", "");
    assert_eq!(arrives(&whole[..whole.find(" here").unwrap()]).0.reason(), "Expected List<int>");
}

#[test]
fn text_around_the_envelope_is_dropped() {
    let whole = format!("<?xml version='1.0'?>{}", fault(Soap12, "Stuck", JAMMED));
    for (before, after) in [
        ("<br />\n<b>Notice</b>: Undefined index & more in <i>x.php\n", ""),
        ("", "\0\0"),
        ("\u{FEFF}\u{FEFF}", "<!-- 3 ms --><script>a < b</script>"),
        ("<!DOCTYPE html><html><body>", "</body></html>"),
        (&success(""), ""),
    ] {
        let (fault, jammed) = arrives(format!("{before}{whole}{after}"));
        assert_eq!(jammed, Some(whole_jam()), "{before}");
        assert!(kinds(fault.deviations()).contains(&Junk), "{before}");
    }
}

#[test]
fn a_fault_may_be_misnamed_or_misplaced() {
    for version in VERSIONS {
        let whole = fault(version, "Stuck", JAMMED);
        let element = &whole[whole.find("<s:Fault>").unwrap()..whole.find("</s:Body>").unwrap()];
        let declarations = format!("<s:Fault xmlns:s='{}' xmlns:t='urn:shop'>", version.namespace());
        for body in [
            whole.replace("s:Fault", "x:Fault").replace("<x:Fault", "<x:Fault xmlns:x='urn:other'"),
            whole.replace("s:Fault", "Fault"),
            whole.replace("s:Fault", "s:fault"),
            whole.replace("s:Fault", "undeclared:Fault"),
            whole.replace(version.namespace(), "http://www.w3.org/2001/12/soap-envelope"),
            whole.replace(&format!("xmlns:s='{}'", version.namespace()), ""),
            whole.replace("<s:Body>", "").replace("</s:Body>", ""),
            whole.replace("<s:Body>", "<s:Body/>").replace("</s:Body>", ""),
            whole.replace("<s:Envelope", "<s:Envelope a=b"),
            success(element),
            element.replace("<s:Fault>", &declarations),
        ] {
            let body = if body.contains("t:Crate") { body.replace("<s:Fault>", &declarations) } else { body };
            let (fault, jammed) = arrives(body.as_str());
            assert_eq!((fault.reason(), fault.deviations().is_empty()), ("Stuck", false), "{body}");
            assert_eq!(jammed, Some(whole_jam()), "{body}");
        }
    }
    let bare = fault(Soap11, "Stuck", JAMMED).replace("<s:Fault>", "").replace("</s:Fault>", "");
    assert_eq!(arrives(bare).1, Some(whole_jam()));
}

#[test]
fn an_output_that_looks_like_a_fault_is_one_only_under_a_failure_status() {
    let body = envelope(Soap11, "", "<t:Fault><t:faultstring>Belt 7 stopped</t:faultstring></t:Fault>");
    let read = |status| Client::new(Endpoint::new("")).last_report().read(Response::new(status, body.as_str()));
    assert_eq!(read(200).unwrap().output().faultstring, "Belt 7 stopped");
    assert_eq!(read(500).unwrap_err().fault().unwrap().reason(), "Belt 7 stopped");
}

#[test]
fn a_fault_past_a_limit_still_arrives() {
    let deep = format!("{}{}", "<a>".repeat(600), "</a>".repeat(600));
    assert_eq!(arrives(fault(Soap11, "Stuck", &format!("{JAMMED}{deep}"))).1, Some(whole_jam()));
    let wide = Response::new(500, fault(Soap11, "Stuck", &"<a b='1'/>".repeat(1000)));
    for endpoint in [
        Endpoint::new("").with_max_response_size(1000),
        Endpoint::new("").with_decode_options(DecodeOptions::new().limits(Limits::new().max_nodes(100))),
    ] {
        assert_eq!(swap_at(endpoint, wide.clone()).unwrap_err().fault().unwrap().reason(), "Stuck");
    }
}

#[test]
fn a_page_that_only_speaks_of_a_fault_is_an_http_error() {
    let escaped = fault(Soap11, "Stuck", "").replace('<', "&lt;");
    for page in [format!("<html><body><pre>{escaped}</pre>"), "<html><fault>Segmentation fault<br></html>".into()] {
        for status in [200, 500] {
            assert!(matches!(swap(status, page.as_str()), Err(CallError::Http(_))), "{page}");
        }
    }
}

#[test]
fn damage_at_any_one_place_after_the_reason_leaves_a_fault_with_that_reason() {
    const REASON: &str = "Störung am Band <7>";
    const INSERTS: [&[u8]; 14] = [
        b"<",
        b">",
        b"&",
        b"/",
        b"\0",
        b"\xE9",
        b"'",
        b" ",
        b"x",
        b":",
        b"<!--",
        b"<![CDATA[",
        b"</s:Body>",
        b"<detail>",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for (version, reason_ends) in [(Soap11, "</faultstring>"), (Soap12, "</s:Text>")] {
        let whole =
            fault(version, &REASON.replace('<', "&lt;"), &format!("<host name='a&amp;b'/>{JAMMED}<!-- end -->"));
        let end_tag = whole.find(reason_ends).unwrap();
        let (bytes, intact) = (whole.as_bytes(), swap(500, whole.as_str()).unwrap_err().declared().cloned());
        for place in end_tag..=bytes.len() {
            let (before, after) = bytes.split_at(place);
            let without = |count: usize| &after[count.min(after.len())..];
            let noise: Vec<_> = (0..random.usize(1..9)).map(|_| random.u8(..)).collect();
            let mut damaged =
                vec![before.to_vec(), [before, without(1)].concat(), [before, without(random.usize(2..40))].concat()];
            for insert in INSERTS.into_iter().chain([&noise[..]]) {
                damaged.extend([[before, insert, after].concat(), [before, insert, without(1)].concat()]);
            }
            for body in damaged {
                let shown = String::from_utf8_lossy(&body).into_owned();
                let error = swap(random.choice([200, 500]).unwrap(), body).expect_err(&shown);
                let reason = error.fault().unwrap_or_else(|| panic!("{error}\n{shown}")).reason();
                // Where the end tag itself is hit, nothing says whether its remains belong to the sentence.
                let has_end_tag = place >= end_tag + reason_ends.len();
                assert!(if has_end_tag { reason == REASON } else { reason.starts_with(REASON) }, "{reason}\n{shown}");
                if place >= whole.find("<!-- end").unwrap() {
                    assert_eq!(error.declared(), intact.as_ref(), "{shown}");
                }
            }
        }
    }
}
