//! Raises a fault, and writes the reply that carries it.

mod library {
    wsdl_macros::include_wsdl!("library.wsdl");
}

use library::loans::BorrowFault;
use library::{LoanLimitFaultType, TitleFaultType};
use wsdl_runtime::soap::{Envelope, Version};
use wsdl_runtime::{BaseFault, Poly};

fn main() -> Result<(), wsdl_runtime::Error> {
    let overdue = TitleFaultType::new("978-0-00-000000-2").with_description("This book is overdue");
    let refusal = LoanLimitFaultType::new("m-17", 5).with_description("Return a book first").with_cause(overdue);
    let reply = Envelope::from_fault(Version::Soap11, BorrowFault::MemberFault(Poly::new(refusal)));
    println!("{}", reply.to_xml()?);
    Ok(())
}
