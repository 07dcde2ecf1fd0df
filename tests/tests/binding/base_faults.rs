//! WS-BaseFaults: the specification's scenario, and all four generations.

use std::error::Error;

use wsdl_runtime::soap::{Envelope, Fault, OperationFault, Version};
use wsdl_runtime::{BaseFault, DecodeOptions, Element, Extends, Poly, QName, RawElement, Schema, XmlType};

use crate::generations::{self, DraftFault, IbmFault, OneFault, TwoFault};
use crate::scenario::pt::OpFault;
use crate::scenario::{self, HerFaultType, HisFaultType, NamelessFault, wsbf};

/// Generated apart from the contract that it refines, as another crate would be.
mod extended {
    wsdl_macros::wsdl! {
        path = ["contracts/binding/refinement.xsd", "contracts/binding/scenario.wsdl"],
        extern_path = { "urn:pt" => "crate::scenario" },
    }
}
use extended::ExtendedHisFaultType;

static BOTH: Schema = Schema::combine(&[&scenario::SCHEMA, &extended::SCHEMA]);

fn send(fault: impl Into<Fault>) -> String {
    Envelope::from_fault(Version::Soap11, fault).to_xml().unwrap()
}

fn receive(xml: &str, schema: &Schema) -> Fault {
    Envelope::decode(xml.as_bytes(), schema).unwrap().into_result().unwrap_err()
}

fn refined() -> ExtendedHisFaultType {
    let fault = ExtendedHisFaultType::new("more", QName::new("urn:topics", "Disk")).with_description("his");
    ExtendedHisFaultType { urgent: Some(true), description: Some(7), ..fault }
}

#[test]
fn each_declared_fault_of_the_scenario_arrives_as_its_variant() {
    let faults = [
        OpFault::HisFault(HisFaultType::new().into()),
        OpFault::HerFault(HerFaultType::new("hers").with_cause(HisFaultType::new()).into()),
        OpFault::BaseFault(wsbf::BaseFaultType::new().into()),
        OpFault::BaseFault(Poly::new(HerFaultType::new("hers, as the base"))),
        OpFault::HisFault(Poly::new(NamelessFault::new(3))),
    ];
    for fault in faults {
        assert_eq!(OpFault::from_fault(&receive(&send(fault.clone()), &scenario::SCHEMA)), Some(fault));
    }
}

#[test]
fn a_receiver_that_knows_the_refinement_downcasts_to_it() {
    let sent = refined();
    let xml = send(OpFault::HisFault(Poly::new(sent.clone())));
    assert!(xml.contains(r#"<ns1:hisFault xsi:type="ns2:ExtendedHisFaultType" urgent="true"><Timestamp>"#), "{xml}");
    let Some(OpFault::HisFault(his)) = OpFault::from_fault(&receive(&xml, &BOTH)) else { panic!() };
    assert_eq!(his.downcast_ref(), Some(&sent));
    let root: &wsbf::BaseFaultType = sent.upcast();
    assert_eq!(his.downcast_ref(), Some(root));
    assert!(his.unknown_refinement().is_none() && !his.is::<HerFaultType>());
}

#[test]
fn a_receiver_that_does_not_know_the_refinement_handles_and_forwards_it() {
    let sent = refined();
    let xml = send(OpFault::HisFault(Poly::new(sent.clone())));
    let Some(OpFault::HisFault(his)) = OpFault::from_fault(&receive(&xml, &scenario::SCHEMA)) else { panic!() };
    assert_eq!((&*his, his.to_string()), (&sent.base, "ExtendedHisFaultType: his".into()));
    let refinement = his.unknown_refinement().unwrap();
    assert_eq!(refinement.type_name(), &QName::new("urn:extended", "ExtendedHisFaultType"));
    assert_eq!(
        refinement.children().iter().map(|child| child.name().local()).collect::<Vec<_>>(),
        ["otherDetails", "topic", "Description"]
    );

    let forwarded = send(OpFault::HisFault(his));
    assert_eq!(forwarded, xml);
    assert_eq!(receive(&forwarded, &BOTH).find(), Some(&sent));
}

#[test]
fn the_2004_spellings_that_the_specification_mixes_are_all_read() {
    let xml = r#"<pt:hisFault xmlns:pt="urn:pt" xmlns="http://www.ibm.com/xmlns/stdwip/web-services/WS-BaseFaults">
        <Timestamp>2004-03-31T10:00:00</Timestamp>
        <OriginatorReference><Address xmlns="http://schemas.xmlsoap.org/ws/2003/02/addressing">urn:origin</Address></OriginatorReference>
        </pt:hisFault>"#;
    let element = scenario::SCHEMA.decode(xml.as_bytes()).unwrap();
    let fault = element.downcast_ref::<HisFaultType>().unwrap();
    assert_eq!(fault.originator().unwrap().address(), "urn:origin");
    assert_eq!(
        (fault.timestamp().to_string(), fault.timestamp.offset_minutes()),
        ("2004-03-31T10:00:00Z".into(), None)
    );
    assert!(element.to_xml().unwrap().contains("<Originator>"));
}

/// Raises a fault with every part, sends it, and reads it back strictly.
fn check_generation<F: BaseFault + XmlType + Clone + PartialEq>(new: fn(i32) -> F) {
    let io = std::io::Error::other("disk \u{1B} gone");
    let raised = new(1)
        .with_timestamp("2026-01-02T03:04:05.5+01:00".parse().unwrap())
        .with_originator("http://origin.example/")
        .with_error_code("urn:posix", 28)
        .with_description("full")
        .with_description_in("de-CH", "voll")
        .with_cause(new(2).with_description("inner").with_source(&io))
        .with_cause(new(3));
    let xml = Element::from(raised.clone()).to_xml().unwrap();
    let element = generations::SCHEMA.decode_with(xml.as_bytes(), &DecodeOptions::new().strict(true)).unwrap();
    let fault = element.downcast_ref::<F>().unwrap();
    assert!(*fault == raised, "{xml}");

    let object: &dyn BaseFault = fault;
    assert_eq!(object.timestamp().to_string(), "2026-01-02T03:04:05.5+01:00");
    assert_eq!(object.originator().unwrap().address(), "http://origin.example/");
    assert_eq!(object.error_code().map(|code| format!("{} {code}", code.dialect())).unwrap(), "urn:posix 28");
    assert_eq!(
        (object.descriptions().collect(), object.description_in("de"), object.description_in("fr")),
        (vec!["full", "voll"], Some("voll"), None)
    );
    assert_eq!(object.causes().filter_map(|cause| cause.downcast_ref::<F>()).count(), 2);
    let chain = std::iter::successors(Some(fault as &dyn Error), |&error| error.source());
    let texts: Vec<_> = chain.map(|error| error.to_string().split_once(": ").unwrap().1.to_owned()).collect();
    assert_eq!(texts, ["full", "inner", "disk \u{FFFD} gone"]);
    assert!(fault.source().unwrap().is::<F>());
}

#[test]
fn every_generation_has_the_same_accessors() {
    check_generation(IbmFault::new);
    check_generation(DraftFault::new);
    check_generation(OneFault::new);
    check_generation(TwoFault::new);
}

#[test]
fn a_cause_that_the_schema_cannot_hold_is_still_told() {
    let fault = IbmFault::new(1).with_cause(TwoFault::new(42).with_description("newer"));
    let cause = fault.causes().next().unwrap().as_base_fault().unwrap().descriptions().collect::<Vec<_>>().join(" ");
    assert_eq!(cause, "TwoFault: newer (step = 42)");
    let xml = Element::from(fault).to_xml().unwrap();
    assert!(xml.contains("TwoFault: newer"), "{xml}");
}

#[test]
fn an_unknown_cause_is_raw_and_still_a_source() {
    let fault = TwoFault::new(1)
        .with_cause(RawElement::new("{urn:x}Jam").with_child(RawElement::new("message").with_text("tray 2")));
    let element = generations::SCHEMA.decode(Element::from(fault).to_xml().unwrap().as_bytes()).unwrap();
    assert_eq!(element.downcast_ref::<TwoFault>().unwrap().source().unwrap().to_string(), "Jam: tray 2");
}

#[test]
fn a_leading_wildcard_does_not_swallow_a_field_that_comes_early() {
    let xml = r#"<Two xmlns="urn:g"><step>1</step><Timestamp>2026-01-01T00:00:00Z</Timestamp></Two>"#;
    let element = generations::SCHEMA.decode(xml.as_bytes()).unwrap();
    let fault = element.downcast_ref::<TwoFault>().unwrap();
    assert_eq!((fault.step, fault.timestamp().year(), fault.any.len()), (1, 2026, 0));
}
