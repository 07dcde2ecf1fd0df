//! Contracts as editors and servers save them, and files that are no contract.

use wsdl_codegen::{Config, Error};
use wsdl_tests::Folder;

use crate::{assert_has, schema};

fn source_of(config: &Config, bytes: impl AsRef<[u8]>) -> Result<String, Error> {
    Ok(config.generate([Folder::with(&[]).write("a.xsd", bytes)])?.source().to_owned())
}

fn clean(word: &str) -> String {
    let documentation = format!("<xs:annotation><xs:documentation>\n{word}\nmore</xs:documentation></xs:annotation>");
    schema(
        "urn:a",
        &format!(
            "\n<xs:simpleType name=\"Word\">{documentation}<xs:restriction base=\"xs:string\">\n<xs:enumeration value=\"{word}\"/></xs:restriction></xs:simpleType>"
        ),
    )
}

#[test]
fn every_way_of_saving_gives_the_same_source() {
    let text = clean("Café");
    let declared = |encoding: &str| format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>{text}");
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{}", declared("UTF-16")).encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let doctype = r#"<!DOCTYPE xs:schema PUBLIC "-//W3C//DTD XMLSCHEMA 200102//EN" "XMLSchema.dtd" [<!ENTITY % p "xs:"><!ENTITY w "Caf&#233;">]>"#;
    let expected = source_of(&Config::new(), &text).unwrap();
    assert_has(&expected, &["/// Café", "Cafe = \"Café\""]);
    for bytes in [
        format!("\u{FEFF}{text}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        declared("ISO-8859-1").chars().map(|c| c as u8).collect(),
        declared("windows-1252").chars().map(|c| c as u8).collect(),
        declared("utf-16").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        format!("\r\n\n  {}", declared("UTF-8")).into_bytes(),
        declared("UTF-8").replace("<?xml ", "<?xml\n").into_bytes(),
        format!("{doctype}{}", clean("&w;")).into_bytes(),
        text.replace("\nCafé", "\nC<!-- -->a<![CDATA[fé]]>").into_bytes(),
        text.replace("xs:", "").replace(":xs", "").into_bytes(),
    ] {
        assert_eq!(source_of(&Config::new(), &bytes).unwrap(), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn rarer_encodings_are_read_too() {
    let text = format!("<?xml version='1.0' encoding='Shift_JIS'?>{}", clean("@"));
    let bytes: Vec<u8> =
        text.bytes().flat_map(|byte| if byte == b'@' { vec![0x93, 0xFA, 0x96, 0x7B] } else { vec![byte] }).collect();
    assert_eq!(source_of(&Config::new(), bytes).unwrap(), source_of(&Config::new(), clean("日本")).unwrap());
}

#[test]
fn what_is_no_contract_is_named() {
    let latin: Vec<u8> = clean("Café").chars().map(|c| c as u8).collect();
    for (bytes, cause) in [
        (&b""[..], "is empty"),
        (b"<!DOCTYPE html>\n<html><body>Log in<br></body></html>", "HTML page"),
        (b"<html><meta charset=utf-8></html>", "HTML page"),
        (b"<html xmlns='http://www.w3.org/1999/xhtml'/>", "HTML page"),
        (b"{\"error\": 401}", "not XML"),
        (b"PK\x03\x04rest", "zip archive"),
        (b"<Envelope xmlns='http://schemas.xmlsoap.org/soap/envelope/'/>", "SOAP message"),
        (b"<schema/>", "check the namespace"),
        (&clean("x").as_bytes()[..200], "ends"),
        (&latin, "not UTF-8"),
    ] {
        assert_has(source_of(&Config::new(), bytes).unwrap_err(), &[cause, "a.xsd"]);
    }
}

#[test]
fn entities_are_bounded_and_never_read_from_outside() {
    let laughs: String = (1..12).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
    for (declarations, cause) in [
        (format!("<!ENTITY e0 'ha'>{laughs}"), "limit on entity expansion"),
        ("<!ENTITY e11 '&e11;'>".into(), "limit on entity expansion"),
        ("<!ENTITY e11 SYSTEM 'a.xsd'>".into(), "never read"),
    ] {
        assert_has(
            source_of(
                &Config::new().max_entity_expansion(100_000),
                format!("<!DOCTYPE s [{declarations}]>{}", clean("&e11;")),
            )
            .unwrap_err(),
            &[cause],
        );
    }
}

#[test]
fn size_and_depth_are_limited_and_adjustable() {
    assert_has(
        source_of(&Config::new().max_file_size(100), clean("x")).unwrap_err(),
        &["limit of 100 bytes", "max_file_size"],
    );
    let levels = "<xs:element name='e'><xs:complexType><xs:sequence>".repeat(200)
        + &"</xs:sequence></xs:complexType></xs:element>".repeat(200);
    assert_has(source_of(&Config::new(), schema("urn:a", &levels)).unwrap_err(), &["limit of 512", "max_depth"]);
    assert_eq!(
        source_of(&Config::new().max_depth(601), schema("urn:a", &levels)).unwrap().matches("pub struct").count(),
        200
    );
}
