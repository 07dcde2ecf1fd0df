//! Messages as servers really send them.

use wsdl_runtime::{DecodeOptions, Error, ErrorKind, Schema};

fn text(bytes: &[u8], charset: Option<&str>) -> Result<String, Error> {
    let options = charset.into_iter().fold(DecodeOptions::new(), DecodeOptions::charset);
    Ok(Schema::EMPTY.decode_with(bytes, &options)?.text().into_owned())
}

#[test]
fn the_mark_outranks_the_transport_which_outranks_the_declaration() {
    let utf16 = |xml: &str, unit: fn(u16) -> [u8; 2]| xml.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for (bytes, charset) in [
        (&b"\xEF\xBB\xBF<a>\xC3\xA9\xE2\x82\xAC</a>"[..], Some("iso-8859-1")),
        (&utf16("\u{FEFF}<a>é€</a>", u16::to_le_bytes), Some("utf-8")),
        (&utf16("<?xml version='1.0' encoding='UTF-16'?><a>é€</a>", u16::to_be_bytes), None),
        (b"<?xml version='1.0' encoding='utf-8'?><a>\xE9\x80</a>", Some("\"Windows-1252\"")),
        (b"\r\n<?xml\tversion='1.0' encoding='ISO-8859-1'?><a>\xE9\x80</a>", None),
        (b"<?xml version='1.0' encoding='ISO-8859-15'?><a>\xE9\xA4</a>", None),
        ("<?xml version='1.0' encoding='utf-16'?><a>é€</a>".as_bytes(), None),
    ] {
        assert_eq!(text(bytes, charset).as_deref(), Ok("é€"), "{bytes:?}");
    }
}

#[test]
fn bytes_that_fit_no_encoding_are_not_guessed_at() {
    for (bytes, cause) in [
        (
            &b"<a>\n caf\xE9</a>"[..],
            "0xE9 is not UTF-8; save the document as UTF-8, or name its encoding in the XML declaration (line 2, column 5)",
        ),
        (b"<?xml version='1.0' encoding='klingon'?><a/>", "unknown"),
        (b"\xFF\xFE<\0a", "middle of a character"),
        (b"\xFF\xFE\0\0<\0\0\0", "UTF-32"),
        (b"\x1F\x8B\x08", "gzip"),
    ] {
        let error = text(bytes, None).unwrap_err();
        assert!(error.kind() == ErrorKind::Encoding && error.to_string().contains(cause), "{error}");
    }
}
