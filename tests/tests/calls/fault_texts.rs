//! What a fault says in a log.

use std::fmt::Write;

use wsdl_runtime::call::{Endpoint, Response, ServiceError};
use wsdl_runtime::server::{Failure, OrInternal};
use wsdl_runtime::soap::{Envelope, Fault, Version, find_base_fault};
use wsdl_runtime::{BaseFault, DeviationKind};

use crate::adverts::*;

fn problems(count: usize) -> String {
    let problem =
        |code| format!("<t:Problem><t:Code>{code}</t:Code><t:Message>Rule {code} is broken</t:Message></t:Problem>");
    let list: String = (1..=count).map(problem).collect();
    format!("<t:Refusal><t:TrackingId>t-1</t:TrackingId><t:Problems>{list}</t:Problems></t:Refusal>")
}

fn outage() -> Outage {
    let time = |text: &str| text.parse().unwrap();
    let node = NodeDown::new("n-7").with_timestamp(time("2026-03-01T11:59:58Z")).with_error_code("urn:posix", 28);
    let outage = Outage::new().with_timestamp(time("2026-03-01T12:00:00Z")).with_description("The store is down");
    outage.with_originator("http://store.example/").with_cause(node)
}

#[test]
fn each_shape_of_detail_has_the_text_in_the_snapshot() {
    let mut texts = String::new();
    for (reason, detail) in [
        ("See the details", &*problems(2)),
        ("See the details", &problems(60)),
        ("Fault", "<cause>UnrecoverableError</cause><code>SchemaError</code><desc>Field 4 is too long</desc>"),
        (
            "Exception was thrown",
            "<o:errorstring>List does not exist</o:errorstring><o:errorcode>0x82000006</o:errorcode>",
        ),
        (
            "BAD_KEY: The key is old",
            "<o:KeyFault><o:kindCode>BAD_KEY</o:kindCode><o:message>The key is old</o:message></o:KeyFault>",
        ),
        ("Try later", "<o:Message>Try later.</o:Message><o:More><o:Value Name='Wait'>2977</o:Value></o:More>"),
        (
            "Bad option",
            "<o:Fault Code='87'><o:Message><o:Plugin name='shell'>No such flag</o:Plugin></o:Message></o:Fault>",
        ),
        (
            "Denied",
            "<o:NoPermission><o:object type='Folder'>g-2</o:object><o:privilege>Start</o:privilege></o:NoPermission>",
        ),
        ("", "<o:Locked/>"),
        ("Broken", "<t:Card><t:serial>x</t:serial></t:Card>"),
        ("Crashed", "NullPointerException\n  at Shop.pay"),
    ] {
        let error = failure(reason, detail);
        writeln!(texts, "{}\n{error:#}\n", chain(&error).join("\n  source: ")).unwrap();
    }
    let xml =
        Envelope::from_fault(Version::Soap12, Fault::from_detail(outage()).with_subcode("{urn:shop}Store")).to_xml();
    let error =
        Client::new(Endpoint::new("")).pay(&PayInput::default()).read(Response::new(500, xml.unwrap())).unwrap_err();
    writeln!(texts, "{}\n{error:#}", chain(&error).join("\n  source: ")).unwrap();

    let path = wsdl_tests::workspace().join("tests/snapshots/fault-texts.txt");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&path, &texts).unwrap();
    }
    assert_eq!(texts, std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
}

#[test]
fn a_service_cannot_forge_a_line_or_flood_a_log() {
    let forged = "a&#10;ERROR forged&#13;&#x85;&#x2028;&#x9B;&#x202E;b";
    let details =
        format!("{forged}<o:a o:b='{forged}'>{forged}<o:message>x{forged}</o:message></o:a><o:c>y{forged}</o:c>");
    let error = failure(forged, &details);
    for text in chain(&error).into_iter().chain(chain(error.fault().unwrap())) {
        assert!(!text.contains(|c: char| c.is_control() || "\u{2028}\u{202E}".contains(c)), "{text:?}");
    }
    assert!(
        format!("{error:#}").lines().skip(1).all(|line| line.starts_with("  ") && !line.trim().starts_with("ERROR"))
    );

    let long = "x".repeat(100_000);
    let error = failure(&long, &(problems(5000) + &format!("<o:a><o:b>{long}</o:b></o:a>").repeat(20)));
    assert!(error.to_string().len() < 5000 && format!("{error:#}").len() < 100_000, "{error}");
}

#[test]
fn a_base_fault_is_found_in_any_error_as_the_type_that_came() {
    let xml = Envelope::from_fault(Version::Soap11, Fault::from_detail(NodeDown::new("n-7"))).to_xml().unwrap();
    let error = Client::new(Endpoint::new("")).pay(&PayInput::default()).read(Response::new(500, xml)).unwrap_err();
    assert_eq!(error.base_fault().unwrap().downcast_ref::<NodeDown>().unwrap().node, "n-7");
    let wrapped = anyhow::Error::from(ServiceError::from(error)).context("paying");
    assert_eq!(find_base_fault(&*wrapped).unwrap().to_string(), r#"NodeDown: node = "n-7""#);
    assert_eq!(find_base_fault(&outage()).unwrap().descriptions().next(), Some("The store is down"));
    assert!(failure("No", &problems(1)).base_fault().is_none());
}

#[test]
fn a_cause_without_a_type_name_stays_typed_and_is_described_on_the_wire() {
    let fault = Fault::from_detail(outage());
    assert_eq!(fault.find::<NodeDown>().unwrap().node, "n-7");
    let xml = Envelope::from_fault(Version::Soap11, fault).to_xml().unwrap();
    let received = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap().into_result().unwrap_err();
    let cause = received.base_fault().unwrap().causes().next().unwrap().as_base_fault().unwrap();
    assert_eq!(Vec::from_iter(cause.descriptions()), [r#"NodeDown (node = "n-7")"#]);
    assert_eq!((cause.error_code().unwrap().code(), &*cause.timestamp().to_string()), ("28", "2026-03-01T11:59:58Z"));
}

#[test]
fn a_detail_that_is_named_after_a_java_class_is_matched_with_a_deviation() {
    let error = failure("No", "<com.shop.Refusal><TrackingId>t-1</TrackingId></com.shop.Refusal>");
    assert!(matches!(error.declared(), Some(PayFault::Refusal(_))), "{error:?}");
    let fault = error.fault().unwrap();
    assert_eq!(fault.find::<Refusal>().unwrap().tracking_id, Some("t-1".to_owned().into()));
    assert_eq!(Vec::from_iter(fault.deviations().iter().map(|it| it.kind())), [DeviationKind::WrongName]);
    assert_eq!(failure("No", "<com.shop.Other><TrackingId>t-1</TrackingId></com.shop.Other>").declared(), None);
}

#[test]
fn a_handler_passes_any_error_on_as_the_internal_fault() {
    let handler = || -> Result<u8, Failure<PayFault>> { Ok("x".parse::<u8>().or_internal()?) };
    assert_eq!(
        chain(&handler().unwrap_err()),
        ["SOAP fault Receiver: Internal error", "invalid digit found in string"]
    );
}
