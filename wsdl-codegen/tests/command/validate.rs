//! `validate`.

use crate::support::{Folder, Run};

const BASKET: &str = r#"<xs:element name="item" type="xs:string"/><xs:element name="count" type="xs:int"/>
    <xs:element name="giftNote" type="xs:string" minOccurs="0"/>"#;

pub fn envelope(body: &str) -> String {
    format!(
        "<e:Envelope xmlns:e='http://schemas.xmlsoap.org/soap/envelope/' xmlns='urn:shop'><e:Body>\n{body}\n</e:Body></e:Envelope>"
    )
}

fn validate(message: &str, more: &[&str]) -> Run {
    let folder = Folder::with_shop(&[(r#"<xs:element name="item" type="xs:string"/>"#, BASKET)]);
    folder.write("m.xml", message);
    folder.run(&[&["validate", "shop.wsdl", "--message", "m.xml"], more].concat())
}

#[test]
fn the_kind_of_message_and_its_operation_are_found() {
    let fault = "<e:Fault><faultcode xmlns=''>e:Server</faultcode><faultstring xmlns=''/><detail xmlns=''>
        <SoldOut xmlns='urn:shop'><reason/><sku/></SoldOut></detail></e:Fault>";
    let saved = format!("HTTP/1.1 200 OK\r\nContent-Type: text/xml\r\n\r\n{}", envelope("<Receipt>1</Receipt>"));
    for (message, expected) in [
        (envelope("<Cancel>1</Cancel>"), "the request of Shop.Cancel"),
        (saved, "the response of Shop.Order"),
        (envelope(fault), "the fault SoldOut of Shop.Order"),
        ("<Receipt xmlns='urn:shop'>1</Receipt>".into(), "a document"),
    ] {
        assert_eq!(validate(&message, &[]).succeeds().out, format!("m.xml: {expected}: valid\n"));
    }
}

#[test]
fn every_error_is_listed_with_its_line_its_path_and_a_suggestion() {
    let message = envelope("<Order><item/>\n<count>soon</count>\n<giftNot/></Order>");
    let run = validate(&message, &[]);
    assert_eq!(run.code, 1);
    for part in ["--> m.xml:3:", "/Order/count", "--> m.xml:4:", "did you mean `giftNote`?", "2 errors"] {
        assert!(run.out.contains(part), "no {part} in {}", run.out);
    }
    let json = validate(&message, &["--format", "json"]).json();
    let errors = &json["messages"][0]["errors"];
    assert!(json["errors"] == 2 && errors[0]["line"] == 3 && errors[1]["suggestion"] == "{urn:shop}giftNote", "{json}");
}

#[test]
fn lenient_reading_says_what_a_client_would_return_and_lose() {
    let run = validate(&envelope("<Order><item>tea</item><count> 2 </count><extra>x</extra></Order>"), &["--lenient"]);
    assert!(run.code == 0 && run.out.contains("count: 2") && run.out.contains("1 lost"), "{}", run.out);
    for wrong in [envelope("<Receipt>soon</Receipt>"), envelope("<Nonsense/>"), "<html>".into()] {
        assert_eq!(validate(&wrong, &["--lenient", "--operation", "Order"]).code, 1, "{wrong}");
    }
}

#[test]
fn check_says_that_it_does_not_validate_a_message() {
    let folder = Folder::with_shop(&[]);
    folder.write("m.xml", envelope("<Receipt>soon</Receipt>"));
    let run = folder.run(&["check", "shop.wsdl", "m.xml"]);
    assert!((run.out + &run.err).contains("wsdl-codegen validate"));
}

#[test]
fn check_only_warns_of_another_binding_beside_one_for_soap_11() {
    let folder =
        Folder::with_shop(&[("<!--port types-->", r#"<binding name="Plain" type="s:Shop"><x:binding/></binding>"#)]);
    assert!(folder.run(&["check", "shop.wsdl"]).succeeds().out.contains("warning[R2401]: the binding `Plain`"));
}

#[test]
fn the_envelope_itself_is_validated_and_no_error_is_repeated() {
    let with_header = |block: &str| {
        envelope("<Cancel>1</Cancel>").replace("<e:Body>", &format!("<e:Header>{block}</e:Header><e:Body>"))
    };
    for (message, expected) in [
        (envelope("<e:Fault><faultstring xmlns=''/></e:Fault>"), "no `faultcode`"),
        (
            envelope("<e:Fault><faultcode xmlns=''>zz:Server</faultcode><faultstring xmlns=''/></e:Fault>"),
            "not a QName",
        ),
        (with_header("<Session e:mustUnderstand='banana'/>"), "banana"),
        (with_header("<Session><a/></Session>"), "not elements"),
        (envelope("<Session/>"), "no operation has a message"),
    ] {
        let run = validate(&message, &[]);
        assert!(run.code == 1 && run.out.contains(expected) && run.out.ends_with(": 1 error\n"), "{}", run.out);
    }
}

#[test]
fn it_says_when_it_stops_listing() {
    let run = validate(&envelope(&format!("<Order><item/><count>1</count>{}</Order>", "<x/>".repeat(2000))), &[]);
    assert!(run.out.contains("more errors, which are not listed"));
}
