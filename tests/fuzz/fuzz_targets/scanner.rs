//! Whatever the scanner reads, xmlparser reads to the same tree.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    wsdl_runtime::__private::xml::check_scanner(&String::from_utf8_lossy(bytes), wsdl_runtime::Limits::default());
});
