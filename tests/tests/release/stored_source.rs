//! Source that the first release generated. The files under `released/` are never regenerated:
//! if this stops compiling, the runtime has broken every user who checked theirs in.

use wsdl_runtime::soap::{Envelope, OperationFault, Version};
use wsdl_runtime::{BaseFault, Poly};

mod library {
    include!("../../released/library.rs");
}
mod constructs {
    include!("../../released/constructs.rs");
}

#[test]
fn stored_source_reads_and_raises_faults() {
    let envelope = Envelope::decode(include_bytes!("../../fuzz/seeds/values.xml"), &constructs::SCHEMA).unwrap();
    assert_eq!(envelope.body()[0].downcast_ref::<constructs::Person>().unwrap().colour, Some(constructs::Colour::Red));

    let raised = library::LoanLimitFaultType::new("m-17", 5).with_cause(library::TitleFaultType::new("0"));
    let fault = library::loans::BorrowFault::MemberFault(Poly::new(raised));
    let xml = Envelope::from_fault(Version::Soap11, fault.clone()).to_xml().unwrap();
    let received = Envelope::decode(xml.as_bytes(), &library::SCHEMA).unwrap();
    assert_eq!(library::loans::BorrowFault::from_fault(received.fault().unwrap()), Some(fault));
}
