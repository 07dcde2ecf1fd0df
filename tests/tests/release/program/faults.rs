//! Raises and reads every kind of fault type.

use std::error::Error;

use wsdl_runtime::soap::{Envelope, OperationFault, Version};
use wsdl_runtime::{BaseFault, Element, Poly, Schema};

use super::{bank, branch, deep, library};

fn assert_arrives<F: OperationFault + Clone + PartialEq>(schema: &Schema, fault: F) {
    for version in [Version::Soap11, Version::Soap12] {
        let xml = Envelope::from_fault(version, fault.clone()).to_xml().unwrap();
        let received = Envelope::decode(xml.as_bytes(), schema).unwrap();
        assert_eq!(F::from_fault(received.fault().unwrap()).as_ref(), Some(&fault));
    }
}

#[test]
fn a_base_fault_arrives_with_its_cause() {
    let raised = library::LoanLimitFaultType::new("m-17", 5).with_cause(library::TitleFaultType::new("0"));
    assert!(raised.source().unwrap().is::<library::TitleFaultType>());
    assert_arrives(&library::SCHEMA, library::loans::BorrowFault::MemberFault(Poly::new(raised)));
}

#[test]
fn a_plain_fault_is_an_error_with_a_source() {
    let mut overdrawn = bank::Overdrawn::new("Too much", 5);
    overdrawn.cause = Some(bank::Refusal::new("No credit").into());
    assert_eq!(overdrawn.to_string(), "Overdrawn: Too much");
    assert_eq!(overdrawn.source().unwrap().to_string(), "Refusal: No credit");
    assert_arrives(&bank::SCHEMA, bank::bank::WithdrawFault::Refusal(Poly::new(overdrawn)));
}

#[test]
fn a_fault_with_listed_ancestors_stands_for_its_root() {
    assert_arrives(&deep::SCHEMA, deep::well::DigFault::Plain(Poly::new(deep::Plain33::new("Dry"))));
    let stamped = deep::Stamped33::new().with_description("Flooded");
    assert_eq!(stamped.to_string(), "Stamped33: Flooded");
    assert_arrives(&deep::SCHEMA, deep::well::DigFault::Stamped(Poly::new(stamped)));
}

#[test]
fn a_refinement_extends_stored_source() {
    use crate::stored::library;
    static BOTH: Schema = Schema::combine(&[&library::SCHEMA, &branch::SCHEMA]);
    let xml = Element::from(branch::FineFaultType::new("m-17", 250)).to_xml().unwrap();
    let element = BOTH.decode(xml.as_bytes()).unwrap();
    assert_eq!(element.downcast_ref::<branch::FineFaultType>().unwrap().cents, 250);
    assert_eq!(element.downcast_ref::<library::MemberFaultType>().unwrap().member, "m-17");
}
