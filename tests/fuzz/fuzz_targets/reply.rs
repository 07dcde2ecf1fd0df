//! Repairing changes nothing in a sound envelope, and no bytes after a fault's reason hide that fault.

#![no_main]

use wsdl_runtime::call::{CallError, Response};
use wsdl_runtime::soap::Envelope;
use wsdl_runtime::{DecodeOptions, Limits, Schema};

mod constructs {
    include!("../../snapshots/constructs.rs");
}
mod library {
    include!("../../released/library.rs");
}

static SCHEMA: Schema = Schema::combine(&[&constructs::SCHEMA, &library::SCHEMA]);

const UP_TO_REASON: &[u8] = b"<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body><s:Fault>\
    <faultcode>s:Client</faultcode><faultstring>Gone</faultstring>";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for header in [
        ("Content-Type", "multipart/related; boundary=b"),
        ("Content-Encoding", "deflate"),
        ("Content-Transfer-Encoding", "base64"),
    ] {
        drop(Response::new(200, bytes).with_header(header.0, header.1).decode(&SCHEMA));
    }

    for limits in [Limits::new(), Limits::new().max_depth(5).max_nodes(20)] {
        let response = Response::new(200, [UP_TO_REASON, bytes].concat());
        let error = response.decode_with(&SCHEMA, &DecodeOptions::new().limits(limits)).expect_err("a fault");
        assert_eq!(error.fault().map(|fault| fault.reason()), Some("Gone"), "{error}");
    }

    // Junk after the envelope sends it through the repairing reader.
    if let (Ok(text), Ok(sound)) = (std::str::from_utf8(bytes), Envelope::decode(bytes, &SCHEMA))
        && !text.contains('\0')
        && !text.to_ascii_lowercase().contains("html")
    {
        let written = |envelope: Envelope| envelope.with_version(sound.version()).to_xml().ok();
        match (Response::new(200, format!("{text}junk")).decode(&SCHEMA), sound.fault()) {
            (Ok(repaired), None) => assert_eq!(written(repaired), written(sound.clone())),
            (Err(CallError::Undeclared(repaired)), Some(fault)) => assert_eq!(repaired.reason(), fault.reason()),
            (Err(CallError::Undeclared(_)), None) => {}
            (other, _) => panic!("{other:?}"),
        }
    }
});
