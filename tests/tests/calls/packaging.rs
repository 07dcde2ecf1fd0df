//! Replies in chunks, compression, transfer encodings and broken MIME.

use std::io::Write;

use base64::Engine;
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};
use wsdl_runtime::DeviationKind::Packaging;
use wsdl_runtime::call::{CallError, Endpoint, Response};
use wsdl_runtime::soap::Version::Soap12;
use wsdl_tests::assert_fails;

use crate::depot::*;

macro_rules! pack {
    ($encoder:ident, $bytes:expr) => {{
        let mut encoder = $encoder::new(Vec::new(), Compression::fast());
        encoder.write_all($bytes.as_ref()).unwrap();
        encoder.finish().unwrap()
    }};
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    pack!(GzEncoder, bytes)
}

pub fn chunks(bytes: &[u8]) -> Vec<u8> {
    let framed =
        bytes.chunks(50).flat_map(|chunk| [format!("{:X};a=b\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
    framed.chain(*b"0\r\n\r\n").collect()
}

fn quoted_printable(text: &str) -> String {
    text.replace('=', "=3D").replace("><", ">=\r\n<")
}

fn multipart(headers: &str, root: &str) -> String {
    format!("--b\r\nContent-Type: application/xop+xml\r\n{headers}\r\n{root}\r\n--b--\r\n")
}

struct Packed {
    header: (&'static str, &'static str),
    body: Vec<u8>,
    /// Whether it is as its header says.
    is_correct: bool,
}

fn every_packaging(xml: &str) -> Vec<Packed> {
    const MIME: (&str, &str) = ("Content-Type", "multipart/related; boundary=b");
    let base64 = base64::engine::general_purpose::STANDARD.encode(xml);
    let correct = [
        (("Content-Encoding", "gzip"), gzip(xml)),
        (("content-encoding", "X-GZIP"), [gzip(&xml[..9]), gzip(&xml[9..]), b"\r\n".into()].concat()),
        (("Transfer-Encoding", "gzip, chunked"), gzip(gzip(xml))),
        (("Content-Encoding", "deflate"), pack!(ZlibEncoder, xml)),
        (("Content-Encoding", "deflate"), pack!(DeflateEncoder, xml)),
        (("Content-Encoding", "gzip"), xml.into()),
        (("Content-Encoding", "deflate"), xml.into()),
        (("Content-Transfer-Encoding", "base64"), base64.clone().into()),
        (("Content-Transfer-Encoding", "quoted-printable"), xml.into()),
        (MIME, multipart("Content-Transfer-Encoding: Base64\r\n", &base64).into()),
        (MIME, multipart("Content-Transfer-Encoding: quoted-printable\r\n", &quoted_printable(xml)).into()),
    ];
    let mislabelled = [
        (("Content-Type", "text/xml"), gzip(xml)),
        (("Content-Type", "text/xml"), chunks(xml.as_bytes())),
        (("Content-Encoding", "gzip"), chunks(&gzip(xml))),
        (("Content-Type", "text/xml"), multipart("", xml).into()),
        (("Content-Type", "multipart/related"), multipart("", xml).into()),
        (("Content-Type", "multipart/related; boundary=other"), multipart("", xml).into()),
        (MIME, xml.into()),
    ];
    let packed = |is_correct| move |(header, body)| Packed { header, body, is_correct };
    correct.into_iter().map(packed(true)).chain(mislabelled.into_iter().map(packed(false))).collect()
}

#[test]
fn a_success_is_read_through_any_packaging_that_loses_nothing() {
    for (number, Packed { header: (name, value), body, is_correct }) in
        every_packaging(&success("<t:label>a=41</t:label>")).into_iter().enumerate()
    {
        let response = Response::new(200, body).with_header(name, value);
        let reply = swap_at(Endpoint::new(""), response.clone()).unwrap_or_else(|error| panic!("{number}: {error}"));
        assert_eq!(reply.output().label.as_deref(), Some("a=41"), "{number}");
        assert_eq!(kinds(reply.deviations()), if is_correct { &[][..] } else { &[Packaging] }, "{number}");
        match reply.deviations() {
            [forgiven] => assert_fails(swap_at(strict(), response), forgiven.text()),
            _ => assert_eq!(swap_at(strict(), response).unwrap().output(), reply.output(), "{number}"),
        }
    }
}

#[test]
fn a_fault_is_read_through_any_packaging_even_without_its_end() {
    let padding: String = (0..300).map(|number| format!("<n>{}</n>", number * 7919)).collect();
    for (number, Packed { header: (name, value), body, .. }) in
        every_packaging(&fault(Soap12, "Stuck", &format!("{JAMMED}{padding}"))).into_iter().enumerate()
    {
        for length in [body.len(), body.len() - 7, body.len() - 100] {
            let error =
                swap_at(Endpoint::new(""), Response::new(500, &body[..length]).with_header(name, value)).unwrap_err();
            assert_eq!(error.declared(), Some(&SwapFault::Jammed(whole_jam().into())), "{number}, {length}: {error}");
        }
    }
}

#[test]
fn a_success_whose_packaging_is_cut_or_corrupt_is_an_error() {
    let (whole, chunked) = (gzip(success("")), chunks(success("").as_bytes()));
    let mut corrupt = whole.clone();
    corrupt[whole.len() - 6] ^= 1;
    for (body, reason) in [
        (&whole[..whole.len() - 1], "cannot be unpacked"),
        (&whole[..12], "cannot be unpacked"),
        (&corrupt, "checksum"),
        (&chunked[..chunked.len() - 5], "ends before its last chunk"),
    ] {
        let response = Response::new(200, body).with_header("Content-Encoding", "gzip");
        assert_fails(swap_at(Endpoint::new(""), response.clone()), reason);
        assert_fails(one_way(response), reason);
    }
}

#[test]
fn the_size_limit_holds_for_what_is_unpacked() {
    let xml = success(&" ".repeat(1_000_000));
    let read = |limit| swap_at(Endpoint::new("").with_max_response_size(limit), Response::new(200, gzip(&xml)));
    assert_eq!(read(xml.len()).unwrap().into_output(), Crate::new(1));
    assert!(matches!(read(xml.len() - 1), Err(CallError::Transport(error)) if error.is_too_large()));
}

#[test]
fn an_error_page_is_unpacked_for_its_excerpt() {
    assert_eq!(swap(503, gzip("Back soon")).unwrap_err().to_string(), "HTTP 503: Back soon");
}
