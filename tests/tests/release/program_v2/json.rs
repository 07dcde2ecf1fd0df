//! JSON that the second release wrote, for each row of the table in docs/json.md. The files are never rewritten.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wsdl_runtime::soap::addressing::AddressingFault;
use wsdl_runtime::soap::{Attachment, Code, Envelope, Fault, Header, Version};
use wsdl_runtime::{Attributes, BaseFault, Element, ErrorKind, Nillable, Poly, QName, RawElement, Text};
use wsdl_tests::workspace;

use super::fleet;
use super::records::store::FetchFault;
use super::records::toys::Toy;
use super::records::{
    Bytes, Colour, Exact, Gaps, Gift, Item, Login, LoginChoice, Missing, Names, Note, Numbers, Price, SCHEMA, Shelf,
    Size, Tool,
};

const NAMESPACES: &str = r#" xmlns:r="urn:records" xmlns:o="urn:other"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

fn stored(name: &str) -> String {
    let path = workspace().join(format!("tests/released/v2/json/{name}.json"));
    std::fs::read_to_string(path).unwrap().trim_end().replace("\r\n", "\n")
}

/// Checks that `value` is written as the file has it and that the file reads as `value`. Returns what was read.
fn assert_stored<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str, value: &T) -> T {
    let read = read_stored(name, value);
    assert_eq!(&read, value, "{name}");
    read
}

/// The same without comparing the values, for one that does not equal itself.
fn read_stored<T: Serialize + DeserializeOwned>(name: &str, value: &T) -> T {
    let json = stored(name);
    assert_eq!(serde_json::to_string_pretty(value).unwrap(), json, "{name}");
    // The program has each namespace twice: stored, and generated today.
    let read: T = SCHEMA.prefer(|| serde_json::from_str(&json)).unwrap();
    // `PartialEq` overlooks some of what is stored, such as deviations.
    assert_eq!(serde_json::to_string_pretty(&read).unwrap(), json, "{name}");
    read
}

fn element(xml: &str) -> Element {
    let (name, rest) = xml.split_at(xml.find([' ', '>', '/']).unwrap());
    SCHEMA.decode(format!("{name}{NAMESPACES}{rest}").as_bytes()).unwrap()
}

fn decoded<T: Clone + 'static>(xml: &str) -> T {
    element(xml).downcast_ref::<T>().unwrap().clone()
}

#[test]
fn a_struct_has_inherited_fields_first() {
    assert_stored("struct", &Tool::new("Saw", 3, "Hand saw"));
}

#[test]
fn what_is_absent_or_empty_has_no_entry() {
    assert_stored("absent", &Note::default());
}

#[test]
fn nil_keeps_its_attributes() {
    let mut attributes = Attributes::default();
    attributes.insert("currency", "EUR");
    let nil = Gaps { required: None, optional: Some(Nillable::Nil), price: Nillable::NilWith(attributes) };
    let price = Nillable::Value(Price::new("1.50".parse().unwrap()));
    assert_stored("nil", &[nil, Gaps { required: Some("a".into()), optional: None, price }]);
}

#[test]
fn a_poly_names_its_type() {
    let item = vec![Item::new("Box").into(), Poly::new(Tool::new("Saw", 3, "Hand saw")), Poly::new(Toy::new("Top"))];
    assert_stored("poly", &Shelf { item });
}

#[test]
fn a_type_without_a_name_is_known_by_its_element() {
    let gift = Gift { wrapped: Some(true), ..Gift::new("Scarf") };
    assert_stored("anonymous", &(Poly::<Item>::new(gift.clone()), Poly::<Gift>::new(gift)));
}

#[test]
fn an_unknown_type_keeps_its_content() {
    let xml = r#"<r:shelf><item xsi:type="o:Kite" span="2"><displayName>Kite</displayName>up<tail>3</tail></item>
        </r:shelf>"#;
    let read = assert_stored("unknown-type", &decoded::<Shelf>(xml));
    let unknown = read.item[0].unknown_refinement().unwrap();
    assert_eq!((&*read.item[0].display_name, unknown.type_name()), ("Kite", &QName::new("urn:other", "Kite")));
    assert_eq!((unknown.attributes().get("span"), &*unknown.children()[0].text()), (Some("2"), "3"));
}

#[test]
fn a_choice_a_union_and_a_fault_enum_name_their_variants() {
    let choices = [LoginChoice::Pin(1234), LoginChoice::Badge("b-7".into())];
    let unions = [Size::Int(4), Size::Colour(Colour::Red)];
    let faults = [FetchFault::Missing(Missing::new("saw").into()), FetchFault::Busy(30)];
    assert_stored("variants", &(choices, unions, faults));
}

#[test]
fn an_enumeration_is_its_text_listed_or_not() {
    let unlisted = serde_json::from_str(r#""mauve""#).unwrap();
    let read = assert_stored("enumeration", &[Colour::Red, Colour::DarkGreen, Colour::Unlisted(unlisted)]);
    assert_eq!(read[2].as_str(), "mauve");
}

#[test]
fn machine_numbers_are_numbers_where_json_has_them() {
    let double = vec![-2.5, f64::INFINITY, f64::NEG_INFINITY];
    assert_stored("numbers", &Numbers::new(true, i64::MIN, u64::MAX, 0.1, double));
    let read = read_stored("nan", &Numbers::new(false, 0, 0, f32::NAN, vec![f64::NAN]));
    assert!(read.single.is_nan() && read.double[0].is_nan(), "{read:?}");
}

#[test]
fn exact_values_lose_no_digit_and_no_zone() {
    let xml = "<r:exact><decimal>0.12345678901234567890123</decimal><integer>-123456789012345678901234567890</integer>\
        <date>2026-03-01+02:00</date><moment>2026-03-01T12:00:00.25-05:00</moment><duration>P1Y2M3DT4H</duration>\
        <zip>00123</zip></r:exact>";
    let read = assert_stored("exact", &decoded::<Exact>(xml));
    assert_eq!(read.decimal.as_str(), "0.12345678901234567890123");
    assert_eq!(read.integer.as_str(), "-123456789012345678901234567890");
    assert_eq!((read.date.offset_minutes(), read.moment.offset_minutes()), (Some(120), Some(-300)));
    assert_eq!((read.duration.months(), read.zip.spelling()), (14, Some("00123")));
}

#[test]
fn binary_data_is_base64() {
    assert_stored("binary", &Bytes::new(vec![1, 2, 255], vec![10, 11]));
}

#[test]
fn a_qname_has_its_namespace() {
    assert_stored("qname", &Names::new(vec![QName::new("urn:other", "kite"), QName::new("", "bare")]));
}

#[test]
fn an_element_is_typed_nil_or_raw() {
    let elements = [
        Element::from(Tool::new("Saw", 3, "Hand saw")),
        Element::from(Gift::new("Scarf")),
        element("<r:count>7</r:count>"),
        element(r#"<r:count xsi:nil="true"/>"#),
        RawElement::new("{urn:other}kite").with_attribute("span", "2").with_text("up").into(),
    ];
    let read = assert_stored("element", &elements);
    assert_eq!(read[0].downcast_ref(), Some(&Tool::new("Saw", 3, "Hand saw")));
    assert_eq!((read[2].downcast_ref(), read[3].is_nil()), (Some(&7), true));
}

#[test]
fn a_malformed_element_keeps_its_error() {
    let xml = r#"<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Header>
        <count xmlns="urn:records">many</count></Header><Body/></Envelope>"#;
    let envelope = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap();
    let read = assert_stored("malformed-element", envelope.headers()[0].element());
    let error = read.error().unwrap();
    assert_eq!((&*read.as_raw().unwrap().text(), error.kind()), ("many", ErrorKind::Value));
    assert_eq!((error.path(), error.position()), ("/Envelope/Header/count", Some((2, 9))));
}

#[test]
fn text_keeps_its_positions_and_prefixes() {
    let plain = Note { text: Text::from("Only text"), ..Note::default() };
    let between = decoded("<r:note>Before <em>this</em> after<o:mark/></r:note>");
    let read = assert_stored("text", &[plain, between, decoded("<r:note>o:kite</r:note>")]);
    assert_eq!(read[1].text.runs().collect::<Vec<_>>(), [(0, "Before "), (1, " after")]);
    assert_eq!(read[2].text.resolve("o:kite"), Some(QName::new("urn:other", "kite")));
}

#[test]
fn attributes_keep_their_prefixes() {
    let read = assert_stored("attributes", &decoded::<Note>(r#"<r:note o:kind="r:Tool" o:size="2"/>"#));
    assert_eq!(read.attributes.get_qname("{urn:other}kind"), Some(QName::new("urn:records", "Tool")));
    assert_eq!(read.attributes.get("{urn:other}size"), Some("2"));
}

#[test]
fn a_fault_has_only_the_parts_that_it_was_given() {
    let header = Header::new(Item::new("Box")).with_must_understand(true).with_role("urn:auditor");
    let full = Fault::new(Code::Sender, "No such item")
        .with_reason_in("de", "Nicht vorhanden")
        .with_subcode("{urn:records}Gone")
        .with_node("urn:node")
        .with_role("urn:role")
        .with_detail(Missing::new("saw"))
        .with_detail_text("See the log")
        .with_header(header)
        .with_attachment(Attachment::new("text/plain", "log").with_id("log@records"));
    let read = assert_stored("fault", &[Fault::receiver("Down"), full]);
    assert_eq!(read[1].find(), Some(&Missing::new("saw")));
}

#[test]
fn a_received_fault_keeps_what_was_forgiven() {
    let xml = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:r="urn:records"><s:Body><s:Fault>
        <faultcode>s:Client</faultcode><faultstring>No such item</faultstring><trace>7</trace>
        <detail level="2"><r:Missing><key>saw</key><aisle>4</aisle></r:Missing></detail>
        </s:Fault></s:Body></s:Envelope>"#;
    let read = assert_stored("received-fault", &Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap());
    let fault = read.fault().unwrap();
    assert_eq!((fault.code(), fault.find()), (Some(Code::Sender), Some(&Missing::new("saw"))));
    assert_eq!((fault.detail_attributes().get("level"), &*fault.other_children()[0].text()), (Some("2"), "7"));
    assert_eq!(fault.deviations().last().unwrap().text(), "<aisle>4</aisle>");
}

#[test]
fn an_envelope_and_a_coded_fault_are_stored_too() {
    assert_stored(
        "envelope",
        &Envelope::new(Version::Soap12).with_header(Item::new("Box")).with_body(Gift::new("Scarf")),
    );
    let retry_after = Some(std::time::Duration::from_millis(1500));
    assert_stored("coded-fault", &AddressingFault::EndpointUnavailable { retry_after, address: None });
}

#[test]
fn a_secret_is_stored() {
    assert_stored("secret", &Login::new("ada", "hunter2", LoginChoice::Pin(1234)));
}

#[test]
fn a_large_contract_has_the_same_shapes() {
    use fleet::{Breakdown, Fuel, Place, Taken, Truck, TruckChoice, TruckSequence, Vehicle, rental::LocateFault};
    let mut truck = Truck::new("T-1", Place::new(1, 2), TruckChoice::Pallets(TruckSequence::new(8, true)));
    truck.fuel.push(Fuel::Diesel);
    let at_noon = |part| Breakdown::new(part).with_timestamp("2026-03-01T12:00:00Z".parse().unwrap());
    let breakdown = at_noon("radio").with_description("No signal").with_cause(at_noon("fuse"));
    let faults = [LocateFault::Unknown(Poly::new(Taken::new("Hired out", 3))), LocateFault::Broken(breakdown.into())];
    assert_stored("listed", &(Poly::<Vehicle>::new(truck), faults));
}
