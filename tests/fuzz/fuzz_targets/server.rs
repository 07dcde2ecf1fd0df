//! No request gets a reply, or takes memory, out of proportion to its size.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/cost/echo.rs"]
mod echo;

use wsdl_runtime::{DecodeOptions, Limits};

const START: &[u8] = b"<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' xmlns:t='urn:echo' \
    xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xmlns:a='http://www.w3.org/2005/08/addressing'>";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The floor of the budget for references would hide all that inputs of this size can do.
    let server = echo::server().with_decode_options(DecodeOptions::new().limits(Limits::new().max_expansion(8, 0)));
    let in_header = [START, b"<s:Header>", bytes, b"</s:Header><s:Body><t:Tree/></s:Body></s:Envelope>"].concat();
    let in_input = [START, b"<s:Body><t:Tree><open>", bytes, b"</open></t:Tree></s:Body></s:Envelope>"].concat();
    for (content_type, request) in [
        ("text/xml", bytes),
        ("application/soap+xml", bytes),
        ("multipart/related; type=text/xml; boundary=b", bytes),
        ("text/xml", &in_header),
        ("text/xml", &in_input),
    ] {
        let cost = echo::cost(&server, content_type, request);
        assert!(cost.reply <= (80 << 10) + 16 * request.len(), "{cost:?}");
        assert!(cost.allocated <= (1 << 20) + 1000 * request.len(), "{cost:?}");
    }
});
