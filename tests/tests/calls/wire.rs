//! Messages as the specifications have them, and the spellings that single services want.

use std::io::{Read, Write};

use wsdl_runtime::call::{Endpoint, Request, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::{Envelope, Version};
use wsdl_runtime::{DateTime, DecodeOptions, Duration};
use wsdl_tests::assert_fails;

use crate::fixtures::{mount, send};

mod meter {
    wsdl_macros::wsdl! { path = "contracts/interop/meter.wsdl", array_rows = true }
}
mod gallery {
    wsdl_macros::wsdl! { path = "contracts/interop/gallery.wsdl", keep_operation = ["Flip", "Caption"], keep_type = "Frame" }
}
use meter::meter::{Client, ReportFault, Service, routes};
use meter::{Login, ReportInput, ReportOutput};

const ENCODING: &str = "xmlns:e='http://schemas.xmlsoap.org/soap/encoding/' xmlns:m='urn:meter'";
const PARTS: &str = "<names/><grid/><at>2026-03-01T12:00:00Z</at><note>n</note>";

fn input(note: &str) -> ReportInput {
    ReportInput { names: vec!["a".into()], ..ReportInput::new(Vec::new(), Vec::new(), DateTime::now(), note) }
}

fn request(endpoint: Endpoint, input: &ReportInput) -> Request {
    Client::new(endpoint).report(input).request().unwrap()
}

fn envelope(version: Version, header: &str, body: &str) -> String {
    let namespace = version.namespace();
    format!(
        "<s:Envelope xmlns:s='{namespace}' {ENCODING}><s:Header>{header}</s:Header><s:Body>{body}</s:Body></s:Envelope>"
    )
}

struct Meter;

impl Service for Meter {
    async fn report(&self, input: ReportInput, _: &Context) -> Result<ReportOutput, Failure<ReportFault>> {
        Ok(ReportOutput::new(format!("{}|{:?}|{:?}", input.note, input.grid, input.login.map(|it| it.token))))
    }
}

async fn post(server: Server, headers: &[(&str, &str)], body: impl Into<Vec<u8>>) -> (u16, String) {
    let post = reqwest::Client::new().post(mount(server).await).body(body.into());
    let answer = send(headers.iter().fold(post, |post, &(name, value)| post.header(name, value))).await;
    (answer.status, answer.body)
}

async fn receipt_for(request: Request) -> String {
    let strict = Server::new(routes(Meter)).with_decode_options(DecodeOptions::new().strict(true));
    let (status, body) = post(strict, &request.headers().collect::<Vec<_>>(), request.bytes()).await;
    let call = Client::new(Endpoint::new(""));
    call.report(&input("")).read(Response::new(status, body)).unwrap().into_output().receipt
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[tokio::test]
async fn items_rows_and_encoded_headers_are_written_as_declared() {
    let full = ReportInput { grid: vec![vec![1, 2, 3], vec![4, 5, 6]], login: Some(Login::new("t")), ..input("n") };
    let sent = request(Endpoint::new(""), &full);
    for part in [
        r#"<name xsi:type="xsd:string">a</name>"#,
        ":int[2,3]\"",
        "<ns1:Login soap:encodingStyle=",
        r#"xsi:type="ns1:Login""#,
    ] {
        assert!(sent.body().contains(part), "no {part} in {}", sent.body());
    }
    let newer = request(Endpoint::new("").with_version(Version::Soap12), &full);
    assert!(newer.body().contains(r#"arraySize="2 3""#), "{}", newer.body());
    for sent in [sent, newer] {
        assert_eq!(receipt_for(sent).await, r#"n|[[1, 2, 3], [4, 5, 6]]|Some("t")"#);
    }
    let ragged = ReportInput { grid: vec![vec![1, 2], vec![3]], ..input("n") };
    assert_fails(Client::new(Endpoint::new("")).report(&ragged).request(), "equally long, not 2 and 1");
}

#[test]
fn a_fraction_keeps_its_digits_and_not_for_equality() {
    let time = |text: &str| format!("2026-03-01T12:00:{text}Z").parse::<DateTime>().unwrap();
    for text in ["27", "27.0", "27.300", "27.0000000"] {
        assert_eq!(time(text).to_string(), format!("2026-03-01T12:00:{text}Z"));
    }
    assert_eq!(std::collections::HashSet::from([time("27.3"), time("27.300")]).len(), 1);
    for (given, digits, written) in [("27", 3, "27.000"), ("27.98765", 3, "27.987"), ("27.5", 0, "27")] {
        assert_eq!(time(given).with_fraction_digits(digits).to_string(), time(written).to_string());
    }
    let duration: Duration = "PT1.500S".parse().unwrap();
    assert_eq!((duration.to_string().as_str(), duration), ("PT1.500S", "PT1.5S".parse().unwrap()));
}

#[tokio::test]
async fn cdata_latin_1_and_gzip_change_no_value() {
    let note = "<a>é € ]]> ]]€ \r\n\u{85}&</a>";
    for options in 0..16 {
        let is_on = |bit: u8| options & (1 << bit) != 0;
        let endpoint = Endpoint::new("").with_cdata(is_on(0)).with_iso_8859_1(is_on(1)).with_gzip(is_on(2));
        let sent = request(endpoint.with_mtom(is_on(3)), &input(note));
        let mut bytes = sent.bytes().to_vec();
        if is_on(2) {
            bytes.clear();
            flate2::read::GzDecoder::new(sent.bytes()).read_to_end(&mut bytes).unwrap();
        }
        assert_eq!((sent.body().contains("<![CDATA[<a>é"), bytes.contains(&0xE9)), (is_on(0), is_on(1)));
        assert_eq!(receipt_for(sent).await, format!("{note}|[]|None"), "options {options}");
    }
}

#[tokio::test]
async fn a_gzip_request_must_be_whole_and_within_the_size_limit() {
    let headers = [("Content-Type", "text/xml"), ("Content-Encoding", "gzip")];
    let packed = gzip(request(Endpoint::new(""), &input(&"a".repeat(5000))).bytes());
    let server = || Server::new(routes(Meter));
    assert_eq!(post(server(), &headers, &packed[..]).await.0, 200);
    assert_eq!(post(server().with_max_request_size(5000), &headers, &packed[..]).await.0, 413);
    assert_eq!(post(server(), &headers, &packed[..packed.len() - 1]).await.0, 400);
    assert_eq!(post(server(), &headers, [gzip(b"").repeat(1000), packed.clone()].concat()).await.0, 400);
    assert_eq!(post(server(), &[headers[0], ("Content-Encoding", "br")], packed).await.0, 415);
}

#[tokio::test]
async fn mtom_is_taken_with_either_spelling_of_start_info_or_none() {
    let xml = envelope(Version::Soap12, "", &format!("<m:report>{PARTS}</m:report>"));
    let body = format!("--b\r\nContent-Type: application/xop+xml\r\n\r\n{xml}\r\n--b--\r\n");
    for info in ["; start-info=\"application/soap+xml\"", "; startinfo=\"application/soap+xml\"", ""] {
        let media = format!("multipart/related; boundary=b; type=\"application/xop+xml\"{info}");
        let (status, answer) = post(Server::new(routes(Meter)), &[("Content-Type", &media)], &*body).await;
        assert!(status == 200 && answer.contains(":result>receipt</"), "{media}: {answer}");
    }
}

#[tokio::test]
async fn a_shared_value_that_nothing_uses_is_no_error() {
    let body = format!("<x e:root='0' id='a'>1</x><m:report>{PARTS}</m:report><y e:root='0' id='b'>2</y>");
    let server = Server::new(routes(Meter)).with_decode_options(DecodeOptions::new().strict(true));
    let (status, answer) = post(server, &[("Content-Type", "text/xml")], envelope(Version::Soap11, "", &body)).await;
    assert!(status == 200 && !answer.contains("result"), "{answer}");
}

#[tokio::test]
async fn a_bad_rpc_of_soap_12_gets_the_code_that_the_specification_names() {
    let action = "<a:Action xmlns:a='http://www.w3.org/2005/08/addressing'>urn:other</a:Action>";
    let reference = "<note xmlns:n='http://www.w3.org/2003/05/soap-encoding' n:ref='x'/>";
    for (header, body, code) in [
        ("", "<m:other/>".into(), "ProcedureNotPresent"),
        ("", "<m:report><at>soon</at></m:report>".into(), "BadArguments"),
        ("", format!("<m:report>{}</m:report>", PARTS.replace("<note>n</note>", reference)), "MissingID"),
        ("", format!("<m:report s:encodingStyle='urn:own'>{PARTS}</m:report>"), "DataEncodingUnknown"),
        (action, "<m:other/>".into(), "ActionNotSupported"),
    ] {
        let xml = envelope(Version::Soap12, header, &body);
        let (_, answer) = post(Server::new(routes(Meter)), &[("Content-Type", "application/soap+xml")], xml).await;
        let answer = Envelope::decode(answer.as_bytes(), &meter::SCHEMA).unwrap();
        let fault = answer.fault().unwrap();
        assert_eq!(fault.subcodes().next().map_or(fault.code_name().local(), |it| it.local()), code, "{fault}");
    }
}

fn read_receipt(part: &str) -> Result<String, impl std::error::Error + use<>> {
    let reply = envelope(Version::Soap11, "", &format!("<m:reportResponse>{part}</m:reportResponse>"));
    Client::new(Endpoint::new("")).report(&input("")).read(Response::new(200, reply)).map(|it| it.into_output().receipt)
}

#[test]
fn the_instance_namespaces_of_the_drafts_are_read() {
    for year in ["1999", "2000/10"] {
        let names = format!(
            "xmlns:i='http://www.w3.org/{year}/XMLSchema-instance' xmlns:x='http://www.w3.org/{year}/XMLSchema'"
        );
        assert_eq!(read_receipt(&format!("<receipt {names} i:type='x:string'>r</receipt>")).unwrap(), "r");
        assert_fails(read_receipt(&format!("<receipt {names} i:null='1'/>")), "nil");
    }
}

#[test]
fn the_error_for_a_missing_element_names_the_option() {
    assert_fails(read_receipt(""), r#"`optional = ["ReportOutput.receipt"]`"#);
    assert_fails(gallery::SCHEMA.decode(b"<Frame xmlns='urn:gallery'/>"), r#"`optional = ["Frame.notes"]`"#);
}

/// The bytes of a picture that refers to `url`, with one attachment that has these header lines and this content.
fn picture(url: &str, head: &str, content: &str) -> Result<Vec<u8>, String> {
    let xml = envelope(Version::Soap11, "", &format!("<g:Picture xmlns:g='urn:gallery' href='{url}'/>"));
    let body = format!("--b\r\nContent-Type: text/xml\r\n\r\n{xml}\r\n--b\r\n{head}\r\n\r\n{content}\r\n--b--\r\n");
    let response = Response::new(200, body).with_header("Content-Type", "multipart/related; boundary=b");
    let (client, empty) = (gallery::gallery::Client::new(Endpoint::new("")), gallery::Picture::new(Vec::new()));
    let reply = client.flip(&empty).read(response.with_header("Content-Location", "http://h.example/a/"));
    let reply = reply.map_err(|error| format!("{error:?}"))?;
    assert_eq!(reply.attachment(url).unwrap().bytes(), reply.output().value);
    Ok(reply.into_output().value)
}

#[test]
fn an_attachment_is_found_by_its_location() {
    for url in ["p.png", "http://h.example/a/p.png"] {
        for location in ["p.png", "./p.png", "http://h.example/a/p.png"] {
            assert_eq!(picture(url, &format!("Content-Location: {location}"), "abc").unwrap(), b"abc");
        }
    }
    assert_fails(picture("http://other.example/a/p.png", "Content-Location: p.png", "abc"), "is missing");
}

#[test]
fn transfer_codings_keep_to_rfc_2045() {
    let coded =
        |coding: &str, text| picture("cid:p", &format!("Content-ID: <p>\r\nContent-Transfer-Encoding: {coding}"), text);
    assert_eq!(coded("base64", "YW*Jj!\r\nZA==").unwrap(), b"abcd");
    assert_eq!(coded("quoted-printable", "a \t\r\nb=20\r\nc =  \r\nd ").unwrap(), b"a\r\nb \r\nc d");
    for garbled in ["YWJj----", "YW*Jj!Z"] {
        assert_fails(coded("base64", garbled), "is missing");
    }
}

struct Captions;

impl gallery::gallery::Service for Captions {
    async fn caption(
        &self,
        input: gallery::CaptionInput,
        _: &Context,
    ) -> Result<i32, Failure<gallery::gallery::CaptionFault>> {
        Ok(i32::from(input.caption == "é日"))
    }

    async fn flip(
        &self,
        picture: gallery::Picture,
        _: &Context,
    ) -> Result<gallery::Picture, Failure<gallery::gallery::FlipFault>> {
        Ok(picture)
    }
}

#[tokio::test]
async fn a_text_part_is_written_and_read_with_its_charset() {
    let client = gallery::gallery::Client::new(Endpoint::new(""));
    let sent = client.caption(&gallery::CaptionInput::new(1, "é日")).request().unwrap();
    let (before, after) = sent.body().split_once("é日").unwrap();
    assert!(before.contains("text/plain; charset=utf-8"), "{before}");
    let before = before.replace("text/plain; charset=utf-8", "text/plain; charset=UTF-16BE");
    let body = [before.as_bytes(), &[0, 0xE9, 0x65, 0xE5], after.as_bytes()].concat();
    let (_, answer) =
        post(Server::new(gallery::gallery::routes(Captions)), &sent.headers().collect::<Vec<_>>(), body).await;
    assert!(answer.contains("Length>1<"), "{answer}");
}
