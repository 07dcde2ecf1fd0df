//! Any bytes are read or refused, and what is read is written and read again unchanged.

#![no_main]

use wsdl_runtime::{RawElement, Schema};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(element) = Schema::EMPTY.decode(bytes) else { return };
    if let Some(raw) = element.as_raw() {
        let xml = raw.to_xml().expect("what was read can be written");
        assert_eq!(RawElement::parse(&xml).as_ref(), Ok(raw), "{xml}");
    }
});
