//! Any message is read or refused, whatever is written is read again, and a fault stays a fault.

#![no_main]

use wsdl_runtime::soap::{Envelope, OperationFault, Version};
use wsdl_runtime::{DecodeOptions, Schema};

mod constructs {
    include!("../../snapshots/constructs.rs");
}
mod scenario {
    include!("../../snapshots/scenario.rs");
}
mod library {
    include!("../../released/library.rs");
}

static SCHEMA: Schema = Schema::combine(&[&constructs::SCHEMA, &scenario::SCHEMA, &library::SCHEMA]);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let strict = Envelope::decode_with(bytes, &SCHEMA, &DecodeOptions::new().strict(true));
    let Ok(envelope) = Envelope::decode(bytes, &SCHEMA) else { return assert!(strict.is_err()) };
    if let Some(fault) = envelope.fault() {
        let chain = std::iter::successors(Some(fault as &dyn std::error::Error), |error| error.source());
        chain.for_each(|error| drop(format!("{error} {error:?}")));
        scenario::pt::OpFault::from_fault(fault).map(|declared| declared.to_fault());
        library::loans::BorrowFault::from_fault(fault).map(|declared| declared.to_fault());
    }
    for version in [Version::Soap11, Version::Soap12] {
        if let Ok(xml) = envelope.clone().with_version(version).to_xml() {
            let again = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap_or_else(|error| panic!("{error}\n{xml}"));
            assert_eq!(
                again.fault().map(|fault| fault.reason()),
                envelope.fault().map(|fault| fault.reason()),
                "{xml}"
            );
        }
    }
});
