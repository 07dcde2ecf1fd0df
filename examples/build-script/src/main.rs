//! Matches the fault in a reply that some HTTP client has fetched.

mod library {
    include!(concat!(env!("OUT_DIR"), "/library.rs"));
}

use library::LoanLimitFaultType;
use library::loans::BorrowFault;
use wsdl_runtime::soap::{Envelope, OperationFault};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let reply = Envelope::decode(include_bytes!("../refusal.xml"), &library::SCHEMA)?;
    let Err(fault) = reply.into_result() else { return Ok(()) };
    match BorrowFault::from_fault(&fault) {
        Some(BorrowFault::MemberFault(refusal)) => match refusal.downcast_ref::<LoanLimitFaultType>() {
            Some(full) => println!("{} already has {} books", full.member, full.limit),
            None => println!("{} may not borrow: {refusal}", refusal.member),
        },
        Some(BorrowFault::TitleFault(title)) => println!("{} cannot be lent", title.isbn),
        None => return Err(fault.into()),
    }
    Ok(())
}
