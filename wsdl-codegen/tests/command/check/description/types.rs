//! References, schemas, messages and port types.

use crate::check::Case;

const EXTRA: (&str, &str) = ("<!--schema-->", r#"<xs:import namespace="urn:extra" schemaLocation="extra.xsd"/>"#);
const MIDDLE: (&str, &str) = ("<!--schema-->", r#"<xs:import namespace="urn:middle" schemaLocation="middle.xsd"/>"#);
const PAPER_PART: (&str, &str) =
    ("<!--messages-->", r#"<message name="M"><part name="p" element="x:Paper"/></message>"#);
const PAPER_REFERENCE: (&str, &str) =
    (r#"<xs:element name="item" type="xs:string"/>"#, r#"<xs:element ref="x:Paper"/>"#);
const EMPTY_INPUT: (&str, &str) = (
    "<!--port types-->",
    r#"<portType name="More"><operation name="A"><input message="x:Empty"/></operation></portType>"#,
);
const TWO_PARTS: (&str, &str) =
    ("<!--messages-->", r#"<message name="M"><part name="a" type="xs:int"/><part name="b" type="xs:int"/></message>"#);
const ENCODING: (&str, &str) = ("xmlns:x=", r#"xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/" xmlns:x="#);
const ENCODING_IMPORT: (&str, &str) =
    ("<!--schema-->", r#"<xs:import namespace="http://schemas.xmlsoap.org/soap/encoding/"/><!--schema-->"#);

pub(super) const CASES: &[Case] = &[
    (
        "R2101",
        &[("<!--imports-->", r#"<import namespace="urn:middle" location="middle.wsdl"/>"#), EMPTY_INPUT],
        "x:Empty",
        &[("<!--imports-->", r#"<import namespace="urn:extra" location="extra.wsdl"/>"#), EMPTY_INPUT],
    ),
    ("R2101", &[(r#"type="s:Shop""#, r#"type="Shop""#)], r#"type="Shop""#, &[]),
    ("R2102", &[MIDDLE, PAPER_PART], "x:Paper", &[EXTRA, PAPER_PART]),
    ("R2102", &[MIDDLE, PAPER_REFERENCE], "x:Paper", &[EXTRA, PAPER_REFERENCE]),
    (
        "R2102",
        &[PAPER_REFERENCE],
        "x:Paper",
        &[("<!--imports-->", r#"<import namespace="urn:typed" location="typed.wsdl"/>"#), PAPER_PART],
    ),
    (
        "R2102",
        &[(r#"type="s:Basket""#, r#"type="Basket""#)],
        r#""Basket"/>"#,
        &[("<!--schema-->", r#"<xs:annotation><xs:appinfo><xs:element type="x:A"/></xs:appinfo></xs:annotation>"#)],
    ),
    (
        "R2105",
        &[("<!--types-->", r#"<xs:schema><xs:complexType name="A"/></xs:schema>"#)],
        "<xs:schema>",
        &[("<!--types-->", r#"<xs:schema><xs:annotation/><xs:import namespace="urn:shop"/></xs:schema>"#)],
    ),
    (
        "R2110",
        &[
            ENCODING,
            ENCODING_IMPORT,
            (
                "<!--schema-->",
                r#"<xs:complexType name="A"><xs:complexContent><xs:restriction base="enc:Array"/></xs:complexContent></xs:complexType>"#,
            ),
        ],
        "enc:Array",
        &[(
            "<!--schema-->",
            r#"<xs:complexType name="Array"/><xs:complexType name="A"><xs:complexContent><xs:restriction base="s:Array"/></xs:complexContent></xs:complexType>"#,
        )],
    ),
    (
        "R2111",
        &[(r#"name="backIn""#, r#"name="backIn" wsdl:arrayType="xs:int[]""#)],
        "arrayType",
        &[(r#"name="backIn""#, r#"name="arrayType""#)],
    ),
    (
        "R2112",
        &[(r#"name="item""#, r#"name="ArrayOfItem""#)],
        "ArrayOfItem",
        &[("<!--schema-->", r#"<xs:complexType name="ArrayOfItem"/>"#)],
    ),
    (
        "R2801",
        &[("<!--types-->", r#"<schema xmlns="http://www.w3.org/1999/XMLSchema" targetNamespace="urn:old"/>"#)],
        "1999",
        &[("<!--types-->", r#"<xs:schema targetNamespace="urn:new"/>"#)],
    ),
    (
        "R2801",
        &[(r#"type="xs:int""#, r#"xmlns:old="http://www.w3.org/2000/10/XMLSchema" type="old:int""#)],
        "old:int",
        &[],
    ),
    (
        "R2801",
        &[("<!--schema-->", r#"<xs:complexType name="A"><xs:assert test="true()"/></xs:complexType>"#)],
        "assert",
        &[],
    ),
    (
        "R2801",
        &[("<!--types-->", r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0"/>"#)],
        "grammar",
        &[("<!--types-->", "<x:Note/>")],
    ),
    (
        "R2206",
        &[("<!--messages-->", r#"<message name="M"><part name="p" element="s:Basket"/></message>"#)],
        r#"element="s:Basket""#,
        &[("<!--messages-->", r#"<message name="M"><part name="p" type="s:Basket"/></message>"#)],
    ),
    (
        "R2206",
        &[("<!--messages-->", r#"<message name="M"><part name="p" element="xs:string"/></message>"#)],
        r#"element="xs:string""#,
        &[],
    ),
    (
        "R2306",
        &[("<!--messages-->", r#"<message name="M"><part name="p" element="s:Order" type="s:Basket"/></message>"#)],
        r#""p""#,
        &[("<!--messages-->", r#"<message name="M"><part name="p" element="s:Order"/></message>"#)],
    ),
    (
        "R2303",
        &[(
            "<!--port types-->",
            r#"<portType name="More"><operation name="A"><output message="s:Head"/></operation></portType>"#,
        )],
        r#""A""#,
        &[(
            "<!--port types-->",
            r#"<portType name="More"><operation name="A"><input message="s:Head"/></operation></portType>"#,
        )],
    ),
    (
        "R2303",
        &[(
            "<!--port types-->",
            r#"<portType name="More"><operation name="A"><output message="s:Head"/><input message="s:Head"/></operation></portType>"#,
        )],
        r#""A""#,
        &[],
    ),
    (
        "R2304",
        &[(
            "<!--port types-->",
            r#"<portType name="More"><operation name="A"><input message="s:CancelIn"/></operation><operation name="A"><input message="s:CancelIn"/></operation></portType>"#,
        )],
        r#""A""#,
        &[(
            "<!--port types-->",
            r#"<portType name="More"><operation name="Cancel"><input message="s:CancelIn"/></operation></portType>"#,
        )],
    ),
    (
        "R2305",
        &[
            TWO_PARTS,
            (
                "<!--port types-->",
                r#"<portType name="More"><operation name="A" parameterOrder="session"><input message="s:Head"/><output message="s:M"/></operation></portType>"#,
            ),
        ],
        "parameterOrder",
        &[
            TWO_PARTS,
            (
                "<!--port types-->",
                r#"<portType name="More"><operation name="A" parameterOrder="session a"><input message="s:Head"/><output message="s:M"/></operation></portType>"#,
            ),
        ],
    ),
];
