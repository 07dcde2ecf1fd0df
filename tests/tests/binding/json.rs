//! The shape of values in serde, which users store.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json, to_value};
use wsdl_runtime::soap::{Attachment, Envelope, Fault, Header, Version};
use wsdl_runtime::{BaseFault, Element, Poly, QName, RawElement};
use wsdl_tests::assert_fails;

use crate::office::office::BookFault;
use crate::office::*;

fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> Value {
    assert_eq!(&serde_json::from_str::<T>(&serde_json::to_string(value).unwrap()).unwrap(), value);
    to_value(value).unwrap()
}

#[test]
fn fields_are_flat_and_a_subtype_is_named() {
    let mut found = round_trip(&desk());
    assert_eq!(found["any"][0]["$name"], "{urn:x}Note");
    assert!(found.as_object_mut().unwrap().remove("any").unwrap()[0]["$xml"].as_str().unwrap().contains(">x:urgent<"));
    let expected = json!({
        "password": " hunter2 ", "choice": { "Folder": { "$type": "Calendar", "id": "main", "id_2": 7 } },
        "state": "lost", "zip": "00123", "rent": null, "size": [1.5, "INF"], "key": "AP8=",
    });
    assert_eq!(found, expected);
}

#[test]
fn a_fault_keeps_its_subtypes_and_causes() {
    let declared = BookFault::Refused(Poly::new(full().with_cause(full())));
    let stamp = "2026-03-01T12:00:00Z";
    let cause = json!({ "$name": "{urn:office}Refused", "$type": "{urn:office}Full", "timestamp": stamp, "description": [], "limit": 10 });
    let expected =
        json!({ "$type": "Full", "timestamp": stamp, "description": [], "fault_cause": { "any": cause }, "limit": 10 });
    assert_eq!(round_trip(&declared), json!({ "Refused": expected }));

    let fault = Fault::from(declared)
        .with_subcode("{urn:x}Busy")
        .with_header(Header::new(desk()).with_role("urn:role"))
        .with_detail(Element::new("{urn:x}Name", QName::new("urn:y", "z")))
        .with_attachment(Attachment::new("a/b", [0, 255]));
    assert_eq!(round_trip(&fault)["subcodes"], json!(["{urn:x}Busy"]));
    round_trip(&Envelope::from_fault(Version::Soap12, fault));
    let plain = json!({ "code": "{http://www.w3.org/2003/05/soap-envelope}Sender", "reasons": [{ "language": "en", "text": "No" }] });
    assert_eq!(round_trip(&Fault::sender("No")), plain);
}

#[test]
fn what_the_contract_does_not_know_survives() {
    let details =
        r#"<Refused xmlns="urn:office"/><Folder xmlns="urn:office" i:type="New" a="o:b"><id/><more>1</more></Folder>"#;
    let xml = format!(
        "<s:Envelope xmlns:s='{}' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' xmlns:o='urn:o'><s:Body><s:Fault>\
         <faultcode>s:Client</faultcode><detail>o:text{details}tail</detail></s:Fault></s:Body></s:Envelope>",
        Version::Soap11.namespace()
    );
    let fault = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap().into_result().unwrap_err();
    let found = round_trip(&fault);
    assert_eq!(found["details"][0]["$error"]["kind"], "Missing");
    assert_eq!(found["details"][1]["$unknown"]["type"], "{urn:office}New");
    assert_eq!(found["detail_text"], json!({ "0": "o:text", "2": "tail", "$namespaces": { "o": "urn:o" } }));
}

#[test]
fn what_does_not_fit_is_an_error_with_its_place() {
    for (choice, expected) in [
        (json!({ "Room": "many" }), "/choice"),
        (json!({ "Attic": 1 }), "no variant \"Attic\""),
        (json!({ "Folder": {} }), "`id` is missing"),
        (json!({ "Folder": { "id": "", "size": 1 } }), "\"size\" is not expected"),
        (json!({ "Folder": { "$type": "Full" } }), "no known descendant of Folder"),
    ] {
        let error = from_value::<Desk>(json!({ "password": "", "choice": choice })).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    let deep = (0..1000).fold(full(), |cause, _| full().with_cause(cause));
    assert!(to_value(deep).unwrap_err().to_string().contains("levels deep"));
    assert_fails(from_value::<RawElement>(json!("<a>")), "ends before the element");
}

#[test]
fn serdes_own_derives_work_with_the_runtimes_types() {
    mod derived {
        wsdl_macros::wsdl! {
            inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:xs="http://www.w3.org/2001/XMLSchema"
                xmlns:t="urn:t" targetNamespace="urn:t">
              <types><xs:schema targetNamespace="urn:t">
                <xs:simpleType name="Mode"><xs:restriction base="xs:string"><xs:enumeration value="a"/></xs:restriction></xs:simpleType>
                <xs:element name="Late"><xs:complexType mixed="true">
                  <xs:sequence><xs:element name="day" type="xs:date" nillable="true" minOccurs="0"/><xs:any minOccurs="0"/></xs:sequence>
                  <xs:attribute name="mode" type="t:Mode"/><xs:anyAttribute/>
                </xs:complexType></xs:element>
              </xs:schema></types>
              <message name="Late"><part name="late" element="t:Late"/></message>
              <portType name="Post"><operation name="Send"><input message="t:Late"/><output message="t:Late"/>
                <fault name="Late" message="t:Late"/></operation></portType>
            </definitions>"#,
            derive = { "*" => "serde::Serialize, serde::Deserialize", "post::SendFault" => "serde::Serialize, serde::Deserialize" },
            attribute = { "SendFault.Late" => "#[serde(rename = \"tardy\")]", "Mode.Unlisted" => "#[serde(untagged)]" },
        }
    }
    let late: derived::Late =
        derived::SCHEMA.decode_as(b"<Late xmlns='urn:t' mode='b'><day xmlns=''>2026-03-01</day></Late>").unwrap();
    let found = round_trip(&late);
    assert_eq!((&found["mode"], &found["day"]), (&json!("b"), &json!("2026-03-01")));
    assert_eq!(round_trip(&derived::post::SendFault::Late(late.into()))["tardy"]["mode"], "b");
}

mod figures {
    wsdl_macros::wsdl! {
        serde = true,
        inline = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:figures">
          <element name="Figures"><complexType>
            <attribute name="price" type="decimal"/><attribute name="serial" type="integer"/><attribute name="note" type="string"/>
            <attribute name="count" type="long"/><attribute name="ratio" type="double"/><attribute name="day" type="date"/>
          </complexType></element>
        </schema>"#,
    }
}

#[test]
fn a_number_is_taken_exactly_or_refused() {
    let read = |json: &str| serde_json::from_str::<figures::Figures>(json).map(|it| to_value(it).unwrap());
    for json in [
        r#"{"price": 0.10000000000000000001}"#,
        r#"{"serial": 123456789012345678901}"#,
        r#"{"note": 1.50}"#,
        r#"{"count": 1e17}"#,
    ] {
        assert_fails(read(json), "may have been rounded");
    }
    assert_fails(serde_json::from_str::<wsdl_runtime::Decimal>("0.1"), "may have been rounded");
    assert_eq!(read(r#"{"price": 12, "count": 1e3}"#).unwrap(), json!({ "price": "12", "count": 1000 }));

    // This is how serde_json gives a number with its feature `arbitrary_precision`.
    let exact = |digits: &str| json!({ "$serde_json::private::Number": digits });
    let json = json!({ "price": exact("0.10000000000000000001"), "ratio": exact("2.5") });
    assert_eq!(read(&json.to_string()).unwrap(), json!({ "price": "0.10000000000000000001", "ratio": 2.5 }));
}

#[test]
fn what_only_lenient_reading_makes_comes_back() {
    let element = figures::SCHEMA.decode(br#"<Figures xmlns="urn:figures" day="0000-01-01"/>"#).unwrap();
    assert_eq!(round_trip(element.downcast_ref::<figures::Figures>().unwrap()), json!({ "day": "0000-01-01" }));
    for code in ["Server Error", "s:Server Error", "{a} b", "a} {b"] {
        let xml = format!(
            "<s:Envelope xmlns:s='{}'><s:Body><s:Fault><faultcode>{code}</faultcode></s:Fault></s:Body></s:Envelope>",
            Version::Soap11.namespace()
        );
        let fault = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap().into_result().unwrap_err();
        assert_eq!(fault.code_name().local(), code);
        round_trip(&fault);
    }
}
