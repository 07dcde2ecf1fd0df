//! Between a SOAP fault and the enum of an operation's faults.

use std::error::Error;

use wsdl_runtime::soap::{Code, Fault, OperationFault, Version};
use wsdl_runtime::{BaseFault, Element, Poly, Schema};

use crate::xml::{VERSIONS, assert_same, read, read_with, soap11, soap12, write};
use depot::depot::ShipFault;
use depot::{DepotFaultType, FloodFault, RecallFaultType, Refusal, StockFaultType};

pub mod depot {
    wsdl_macros::include_wsdl!("contracts/vocabulary/declared.wsdl");
}

const DEPOT: &str = "<bf:Timestamp>2026-01-02T03:04:05Z</bf:Timestamp><d:depot>north</d:depot>";

/// The result must not depend on the version, or on whether the message was decoded with the contract.
#[track_caller]
fn recognise_with(header: &str, detail: &str) -> Option<ShipFault> {
    let expected = ShipFault::from_fault(&read_with(&soap11(header, "s:Server", "Why", detail), &depot::SCHEMA));
    for xml in [soap11(header, "x:Own", "Why", detail), soap12(header, "s:Sender", "Why", detail)] {
        for schema in [&depot::SCHEMA, &Schema::EMPTY] {
            assert_eq!(ShipFault::from_fault(&read_with(&xml, schema)), expected, "{schema:?}");
        }
    }
    expected
}

#[track_caller]
fn recognise(detail: &str) -> Option<ShipFault> {
    recognise_with("", detail)
}

#[test]
fn the_element_name_decides_first() {
    let detail = format!(r#"<d:DepotFault xsi:type="d:StockFaultType">{DEPOT}<d:left>2</d:left></d:DepotFault>"#);
    let Some(ShipFault::Depot(fault)) = recognise(&detail) else { panic!() };
    assert_eq!(fault.downcast_ref::<StockFaultType>().unwrap().left, 2);
}

#[test]
fn the_nearest_declared_ancestor_decides_next() {
    let fields = format!("{DEPOT}<d:left>0</d:left><d:batch>9</d:batch>");
    for detail in [
        format!("<d:RecallFault>{fields}</d:RecallFault>"),
        format!(r#"<bf:BaseFault xsi:type="d:RecallFaultType">{fields}</bf:BaseFault>"#),
        format!(r#"<x:Hint/><fault xsi:type="d:RecallFaultType">{fields}</fault>"#),
    ] {
        let Some(ShipFault::Stock(fault)) = recognise(&detail) else { panic!("{detail}") };
        assert_eq!(fault.downcast_ref::<RecallFaultType>().unwrap().batch, 9);
    }
    let Some(ShipFault::Depot(fault)) = recognise(&format!("<d:FloodFault>{DEPOT}<d:level>3</d:level></d:FloodFault>"))
    else {
        panic!()
    };
    assert_eq!(fault.downcast_ref::<FloodFault>().unwrap().level, 3);
}

#[test]
fn an_unknown_refinement_is_the_declared_fault_and_is_passed_on() {
    let detail = format!(r#"<d:DepotFault xsi:type="x:FireFault">{DEPOT}<x:heat>900</x:heat></d:DepotFault>"#);
    let fault = recognise(&detail).unwrap();
    let ShipFault::Depot(inner) = &fault else { panic!() };
    assert_eq!(inner.unknown_refinement().unwrap().children()[0].text(), "900");
    assert_same(&write(Version::Soap11, fault.to_fault().with_reason("Why")), &soap11("", "s:Server", "Why", &detail));
}

#[test]
fn other_details_are_undeclared() {
    for detail in [
        "",
        "only text",
        "<x:Closed>today</x:Closed>",
        "<d:Ticket>a string, as Closed is</d:Ticket>",
        "<bf:BaseFault><bf:Timestamp>2026-01-02T03:04:05Z</bf:Timestamp></bf:BaseFault>",
    ] {
        assert_eq!(recognise(detail), None, "{detail}");
    }
}

#[test]
fn a_malformed_detail_never_passes_for_an_ancestor() {
    for detail in [
        format!("<d:StockFault>{DEPOT}<d:left>few</d:left></d:StockFault>"),
        format!("<d:RecallFault>{DEPOT}<d:left>0</d:left></d:RecallFault>"),
        "<d:Overweight>heavy</d:Overweight>".into(),
        r#"<d:Closed xsi:nil="true"/>"#.into(),
    ] {
        assert_eq!(recognise(&detail), None, "{detail}");
    }
    let second = recognise("<d:Overweight>heavy</d:Overweight><d:Closed>today</d:Closed>");
    assert_eq!(second, Some(ShipFault::Closed("today".into())));
}

#[test]
fn a_fault_without_its_timestamp_arrives_with_the_error_beside_it() {
    let xml =
        soap11("<x:Trace>7</x:Trace>", "s:Server", "Why", "<d:DepotFault><d:depot>north</d:depot></d:DepotFault>");
    let fault = read_with(&xml, &depot::SCHEMA);
    assert_eq!((ShipFault::from_fault(&fault), fault.reason(), &*fault.headers()[0].text()), (None, "Why", "7"));
    let detail = &fault.details()[0];
    assert!(detail.error().unwrap().to_string().contains("Timestamp"), "{detail:?}");
    assert_eq!(detail.as_raw().unwrap().child("depot").unwrap().text(), "north");
    assert_same(&write(Version::Soap11, fault), &xml);
}

#[test]
fn simple_open_and_typed_parts_travel_in_their_own_elements() {
    let anything = Element::new("{urn:depot}Anything", true);
    let boolean = r#"<d:Anything xmlns:xs="http://www.w3.org/2001/XMLSchema" xsi:type="xs:boolean">true</d:Anything>"#;
    for (fault, reason, detail) in [
        (ShipFault::Closed("today".into()), "Closed: today", "<d:Closed>today</d:Closed>"),
        (ShipFault::Overweight(12), "Overweight: 12", "<d:Overweight>12</d:Overweight>"),
        (ShipFault::Anything(anything), "Anything: true", boolean),
        (ShipFault::Refused(Refusal::new("No").into()), "No", "<refusal><d:message>No</d:message></refusal>"),
        (ShipFault::Strike(3), "days: 3", "<days>3</days>"),
    ] {
        assert_same(&write(Version::Soap11, fault.clone()), &soap11("", "s:Server", reason, detail));
        assert_eq!(recognise(detail), Some(fault));
    }
}

#[test]
fn a_typed_part_is_recognised_however_servers_name_it() {
    for tag in ["x:refusal", r#"x:fault xsi:type="d:Refusal""#] {
        let detail = format!("<{tag}><d:message>No</d:message></{}>", tag.split(' ').next().unwrap());
        assert_eq!(recognise(&detail), Some(ShipFault::Refused(Refusal::new("No").into())));
    }
    assert_eq!(recognise("<Closed>today</Closed>"), Some(ShipFault::Closed("today".into())));
}

#[test]
fn a_header_fault_travels_in_the_header() {
    let block = "<d:TicketFault><d:message>Expired</d:message></d:TicketFault>";
    let fault = ShipFault::TicketFault(Refusal::new("Expired").into());
    assert_same(&write(Version::Soap11, fault.clone()), &soap11(block, "s:Server", "Expired", ""));
    assert_eq!(recognise_with(&format!("<d:Ticket>1</d:Ticket>{block}"), ""), Some(fault));
    assert_eq!(recognise_with("<d:Closed>today</d:Closed>", ""), None);
    assert_eq!(recognise_with(block, "<d:Closed>today</d:Closed>"), Some(ShipFault::Closed("today".into())));
}

#[test]
fn a_raised_fault_keeps_its_type_descriptions_and_causes() {
    let cause = FloodFault::new("south", 3).with_source(&std::io::Error::other("pump failed"));
    let raised = RecallFaultType::new("north", 0, 9)
        .with_description_in("en", "Recalled")
        .with_description_in("de", "Rückruf")
        .with_cause(cause);
    let fault = ShipFault::Stock(Poly::new(raised));
    let soap = Fault::from(fault.clone());
    assert_eq!((soap.code(), soap.reason(), soap.reason_in("de")), (Some(Code::Receiver), "Recalled", Some("Rückruf")));
    for version in VERSIONS {
        let received = read_with(&write(version, soap.clone()), &depot::SCHEMA);
        assert_eq!(ShipFault::from_fault(&received).as_ref(), Some(&fault));
        assert_eq!(ShipFault::from_fault(&read(&write(version, soap.clone()))).as_ref(), Some(&fault));
        assert_eq!(received.find::<DepotFaultType>().unwrap().depot, "north");
        assert_eq!(received.find::<FloodFault>().unwrap().level, 3);
    }
    let chain = std::iter::successors(Some(&fault as &dyn Error), |&error| error.source()).map(ToString::to_string);
    let expected =
        ["RecallFaultType: Recalled", r#"FloodFault: depot = "south", level = 3"#, "BaseFaultType: pump failed"];
    assert_eq!(chain.collect::<Vec<_>>(), expected);
}

#[test]
fn an_anonymous_descendant_is_raised_in_its_own_element() {
    let fault = ShipFault::Depot(Poly::new(FloodFault::new("south", 3)));
    let received = read_with(&write(Version::Soap12, fault.clone()), &depot::SCHEMA);
    assert_eq!(received.details()[0].name().local(), "FloodFault");
    assert_eq!(ShipFault::from_fault(&received), Some(fault));
}

#[test]
fn a_part_declared_by_type_gets_a_warning() {
    let generated = wsdl_codegen::Config::new().generate([crate::wsdl20::contract("declared.wsdl")]).unwrap();
    let warnings = generated.warnings().iter().filter(|warning| warning.rule() == Some("R2205"));
    assert_eq!(warnings.count(), 2);
}
