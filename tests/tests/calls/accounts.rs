//! A contract whose outputs could all pass for empty, and what its clients make of a reply.

use std::fmt::Debug;

use wsdl_runtime::call::{CallError, Endpoint, Reply, Response};
use wsdl_runtime::{DecodeOptions, Deviation};

mod generated {
    wsdl_macros::include_wsdl!("contracts/calls/accounts.wsdl");
}
pub use generated::*;

pub const NAMESPACES: &str = "xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' xmlns:t='urn:shop' \
    xmlns:e='http://schemas.xmlsoap.org/soap/encoding/' xmlns:xs='http://www.w3.org/2001/XMLSchema' \
    xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xmlns:o='urn:other'";

pub fn envelope(header: &str, body: &str) -> String {
    format!("<s:Envelope {NAMESPACES}><s:Header>{header}</s:Header><s:Body>{body}</s:Body></s:Envelope>")
}

pub fn endpoint(options: DecodeOptions) -> Endpoint {
    Endpoint::new("").with_decode_options(options)
}

/// One line for the outcome of a call: `Ok`, `Lossy`, `Fault` or `Decode`, and then the value, reason or error.
pub fn outcome(operation: &str, options: DecodeOptions, response: Response) -> String {
    fn show<O: Debug, F: Debug + std::fmt::Display>(result: Result<Reply<O>, CallError<F>>) -> String {
        match result {
            Ok(reply) if reply.deviations().iter().any(Deviation::is_loss) => format!("Lossy {:?}", reply.output()),
            Ok(reply) => format!("Ok {:?}", reply.output()),
            Err(CallError::Undeclared(fault)) => format!("Fault {}", fault.reason()),
            Err(CallError::Decode(error)) => format!("Decode {error}"),
            Err(other) => format!("Other {other}"),
        }
    }
    let office = office::Client::new(endpoint(options.clone()));
    let (teller, clerk) = (teller::Client::new(endpoint(options.clone())), clerk::Client::new(endpoint(options)));
    match operation {
        "Statement" => show(office.statement().read(response)),
        "Profile" => show(office.profile().read(response)),
        "Table" => show(office.table().read(response)),
        "balance" => show(teller.balance(&Default::default()).read(response)),
        "close" => show(teller.close(&Default::default()).read(response)),
        "lastError" => show(teller.last_error(&Default::default()).read(response)),
        "split" => show(teller.split(&Default::default()).read(response)),
        "word" => show(clerk.word(&Default::default()).read(response)),
        "blob" => show(clerk.blob(&Default::default()).read(response)),
        "words" => show(clerk.words(&Default::default()).read(response)),
        "grid" => show(clerk.grid(&Default::default()).read(response)),
        "entries" => show(clerk.entries(&Default::default()).read(response)),
        "entry" => show(clerk.entry(&Default::default()).read(response)),
        _ => panic!("no operation {operation}"),
    }
}

/// `expected` is the first word of the outcome, and then some text in it. Lossless reading must refuse exactly the
/// replies that are `Lossy`.
#[track_caller]
pub fn assert_response(operation: &str, response: Response, expected: &str) {
    let (word, text) = expected.split_once(' ').unwrap_or((expected, ""));
    let shown = String::from_utf8_lossy(response.body()).replace(NAMESPACES, "");
    let lenient = outcome(operation, DecodeOptions::new(), response.clone());
    assert!(lenient.starts_with(word) && lenient.contains(text), "wanted {expected}, got {lenient}, for {shown}");
    let lossless = outcome(operation, DecodeOptions::new().lossless(true), response);
    if word == "Lossy" {
        assert!(lossless.starts_with("Decode lossless reading refuses"), "{lossless}, for {shown}");
    } else {
        assert_eq!(lossless, lenient, "{shown}");
    }
}

#[track_caller]
pub fn assert_body(operation: &str, body: &str, expected: &str) {
    assert_response(operation, Response::new(200, envelope("", body)), expected);
}
