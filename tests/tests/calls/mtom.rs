//! Responses that are wrapped in `multipart/related`.

use wsdl_runtime::ErrorKind;
use wsdl_runtime::call::{CallError, Endpoint, Response};
use wsdl_runtime::soap::Version::Soap11;

use crate::contract::{Order, shop};
use crate::fixtures::{envelope, read, unavailable};
use crate::responses::{fault, sold_out};

const MEDIA: &str = r#"Multipart/Related; type="application/xop+xml"; start="<root>"; boundary="uuid:b=1""#;
const SCAN: &[u8] = b"\r\n--uuid:b=12\n\xff\0\r\n";

fn receipt(hrefs: &[&str]) -> String {
    let include = |href| {
        format!(
            "<t:scan><x:Include xmlns:x='http://www.w3.org/2004/08/xop/include' href='{href}'></x:Include></t:scan>"
        )
    };
    let scans: String = hrefs.iter().map(include).collect();
    envelope(Soap11, "", &format!("<t:Receipt><t:text>é</t:text>{scans}</t:Receipt>"))
}

/// The root is not the first part, and its headers are folded.
fn package(root: &str, scan: &[u8]) -> Vec<u8> {
    let rest = format!(
        "\r\n--uuid:b=1 \r\nContent-Type: application/xop+xml;\r\n\tcharset=UTF-8\r\ncontent-id:\r\n <root>\r\n\r\n{root}\
         \r\n--uuid:b=1\r\nContent-ID: <coded>\r\nContent-Transfer-Encoding: BASE64\r\n\r\nAQ\r\nID\r\n--uuid:b=1--"
    );
    [b"preamble\r\n--uuid:b=1\r\nContent-ID: <a@b/c>\r\n\r\n", scan, rest.as_bytes()].concat()
}

#[test]
fn attachments_arrive_byte_for_byte() {
    let receipt = read(200, MEDIA, package(&receipt(&["cid:a%40b%2Fc", "cid:coded"]), SCAN)).unwrap().into_output();
    assert_eq!((receipt.text.as_str(), receipt.scan), ("é", vec![SCAN.to_vec(), vec![1, 2, 3]]));
}

#[test]
fn a_wrapped_fault_is_the_declared_fault() {
    assert_eq!(unavailable(&read(500, MEDIA, package(&fault("s:Server", &sold_out()), SCAN)).unwrap_err()), "tea");
}

#[test]
fn a_missing_attachment_hides_no_fault() {
    let include = "<log><Include xmlns='http://www.w3.org/2004/08/xop/include' href='cid:gone'/></log>";
    let error = read(500, MEDIA, package(&fault("s:Server", &(sold_out() + include)), SCAN)).unwrap_err();
    assert_eq!(unavailable(&error), "tea");
    assert!(error.fault().unwrap().deviations()[0].text().contains("cid:gone"));
}

#[test]
fn attachments_reach_an_envelope_that_needs_repair() {
    let reply = read(200, MEDIA, package(&receipt(&["CID:coded"]).replace('é', "R&D"), SCAN)).unwrap();
    assert_eq!((reply.output().text.as_str(), &reply.output().scan), ("R&D", &vec![vec![1, 2, 3]]));
}

#[test]
fn a_missing_attachment_or_a_cut_message_is_an_error() {
    let error = read(200, MEDIA, package(&receipt(&["cid:other"]), SCAN)).unwrap_err().to_string();
    assert!(error.contains("the attachment \"cid:other\" is missing"), "{error}");
    let whole = package(&receipt(&["cid:coded"]), SCAN);
    for length in 0..whole.len() {
        assert!(matches!(read(200, MEDIA, &whole[..length]), Err(CallError::Decode(_))), "{length}");
    }
}

#[test]
fn repeating_one_attachment_does_not_get_around_the_size_limit() {
    let response =
        Response::new(200, package(&receipt(&["cid:a@b/c"; 50]), &[7; 10_000])).with_header("content-type", MEDIA);
    let client = shop::Client::new(Endpoint::new("").with_max_response_size(50_000));
    let error = client.order(&Order::new("tea", 1)).read(response).unwrap_err();
    assert!(matches!(&error, CallError::Decode(error) if error.kind() == ErrorKind::Limit), "{error}");
}
