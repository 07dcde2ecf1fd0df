//! Encodings, imports, order, extensions, and the schemas of WSDL itself.

use crate::check::Case;

const WSDL_IMPORT: &str = r#"<import namespace="urn:extra" location="extra.wsdl"/>"#;
const SCHEMA_IMPORT: &str = r#"<xs:import namespace="urn:extra" schemaLocation="extra.xsd"/>"#;

pub(super) const CASES: &[Case] = &[
    (
        "R2001",
        &[("<!--imports-->", r#"<import namespace="urn:extra" location="second.wsdl"/>"#)],
        "second.wsdl",
        &[("<!--imports-->", WSDL_IMPORT)],
    ),
    ("R2001", &[("<!--imports-->", r#"<import namespace="urn:extra" location="notes.xml"/>"#)], "<notes", &[]),
    (
        "R2002",
        &[
            ("<!--imports-->", r#"<import namespace="urn:extra" location="extra.xsd"/>"#),
            ("<!--messages-->", r#"<message name="M"><part name="p" element="x:Paper"/></message>"#),
        ],
        "extra.xsd",
        &[("<!--schema-->", SCHEMA_IMPORT)],
    ),
    ("R2003", &[("<!--types-->", SCHEMA_IMPORT)], "extra.xsd", &[("<!--schema-->", SCHEMA_IMPORT)]),
    ("R2003", &[("<!--imports-->", SCHEMA_IMPORT)], "extra.xsd", &[]),
    (
        "R2004",
        &[("<!--schema-->", r#"<xs:import namespace="urn:extra" schemaLocation="extra.wsdl"/>"#)],
        "extra.wsdl",
        &[("<!--schema-->", SCHEMA_IMPORT)],
    ),
    ("R2004", &[("<!--schema-->", r#"<xs:import namespace="urn:extra" schemaLocation="notes.xml"/>"#)], "<notes", &[]),
    (
        "R2005",
        &[("<!--imports-->", r#"<import namespace="urn:other" location="extra.wsdl"/>"#)],
        "urn:other",
        &[("<!--imports-->", WSDL_IMPORT)],
    ),
    (
        "R2007",
        &[("<!--imports-->", r#"<import namespace="urn:extra"/>"#)],
        "<import",
        &[("<!--imports-->", WSDL_IMPORT)],
    ),
    (
        "R2007",
        &[("<!--imports-->", r#"<import namespace="urn:extra" location=""/>"#)],
        "<import",
        &[("<!--schema-->", r#"<xs:import namespace="urn:extra"/>"#)],
    ),
    (
        "R2803",
        &[("<!--imports-->", r#"<import namespace="extra" location="relative.wsdl"/>"#)],
        "relative.wsdl",
        &[("<!--imports-->", WSDL_IMPORT)],
    ),
    (
        "R2010",
        &[("<!--schema-->", r#"<xs:import namespace="urn:extra" schemaLocation="latin.xsd"/>"#)],
        "ISO-8859-1",
        &[("<!--schema-->", r#"<xs:import namespace="urn:extra" schemaLocation="wide.xsd"/>"#)],
    ),
    (
        "R2011",
        &[("<!--schema-->", r#"<xs:import namespace="urn:extra" schemaLocation="newer.xsd"/>"#)],
        "1.1",
        &[("<!--schema-->", r#"<xs:import namespace="urn:extra" schemaLocation="marked.xsd"/>"#)],
    ),
    (
        "R2022",
        &[("<!--messages-->", WSDL_IMPORT)],
        "extra.wsdl",
        &[("<!--imports-->", "<documentation/><x:Note/><!--imports-->"), ("<!--imports-->", WSDL_IMPORT)],
    ),
    (
        "R2023",
        &[("<!--imports-->", r#"<message name="Early"/>"#)],
        "<types>",
        &[("<!--imports-->", "<documentation/><x:Note/>")],
    ),
    ("R4003", &[("UTF-8", "windows-1252")], "windows-1252", &[("UTF-8", "utf-8")]),
    ("R4004", &[(r#""1.0""#, r#""1.1""#)], "1.1", &[(r#"<?xml version="1.0" encoding="UTF-8"?>"#, "")]),
    (
        "R4005",
        &[("xmlns:x=", r#"xmlns:xml="http://www.w3.org/XML/1998/namespace" xmlns:x="#)],
        "xmlns:xml=",
        &[("xmlns:x=", r#"xmlns:xmlish="urn:a" xml:lang="en" xmlns:x="#)],
    ),
    (
        "R2026",
        &[("<!--binding-->", r#"<x:Reliable wsdl:required="true"/>"#)],
        "Reliable",
        &[
            ("<!--binding-->", r#"<x:Reliable wsdl:required="false"/>"#),
            ("<soap:header", r#"<soap:header wsdl:required="true""#),
        ],
    ),
    (
        "R2027",
        &[("<!--imports-->", r#"<x:Policy wsdl:required="true"/>"#)],
        "Policy",
        &[("<!--imports-->", "<x:Policy/>")],
    ),
    (
        "R2028",
        &[("<!--messages-->", r#"<mesage name="M"/>"#)],
        "mesage",
        &[("<!--messages-->", r#"<x:mesage name="M"/>"#)],
    ),
    (
        "R2028",
        &[("<!--messages-->", r#"<note xmlns=""/>"#)],
        "note",
        &[("</definitions>", "<x:partnerLink/></definitions>")],
    ),
    ("R2028", &[("<!--messages-->", "<message/>")], "<message/>", &[("<!--messages-->", r#"<message name="M"/>"#)]),
    ("R2028", &[("<!--messages-->", r#"<message name="M"><part element="s:Order"/></message>"#)], "<part element", &[]),
    ("R2028", &[("<!--messages-->", r#"<message name="two words"/>"#)], "two words", &[]),
    (
        "R2028",
        &[("<!--messages-->", r#"<message name="M" kind="a"/>"#)],
        "kind",
        &[("<!--messages-->", r#"<message name="M" x:kind="a"/>"#)],
    ),
    (
        "R2028",
        &[("<!--messages-->", r#"<message name="M">stray</message>"#)],
        "stray",
        &[("<!--messages-->", r#"<message name="M"><documentation>text</documentation></message>"#)],
    ),
    (
        "R2028",
        &[("<!--messages-->", "<documentation/>")],
        "documentation",
        &[("<!--imports-->", "<documentation><message/></documentation>")],
    ),
    (
        "R2028",
        &[("<!--messages-->", r#"<message name="Head"/>"#)],
        r#""Head"/>"#,
        &[("<!--port types-->", r#"<portType name="Head"/>"#)],
    ),
    ("R2028", &[("<!--messages-->", r#"<message name="M"/><message name="M"/>"#)], r#""M""#, &[]),
    (
        "R2028",
        &[(
            "<!--messages-->",
            r#"<message name="M"><part name="p" type="xs:int"/><part name="p" type="xs:int"/></message>"#,
        )],
        r#""p""#,
        &[],
    ),
    (
        "R2028",
        &[
            ("<!--imports-->", "<!--imports--><!--imports-->"),
            ("<!--imports-->", WSDL_IMPORT),
            ("<!--imports-->", WSDL_IMPORT),
        ],
        "extra.wsdl",
        &[],
    ),
    (
        "R2028",
        &[("<!--messages-->", r#"<message name="M"><part name="p" element="q:Order"/></message>"#)],
        "q:Order",
        &[],
    ),
    (
        "R2028",
        &[("<input>", r#"<input message="s:OrderIn">"#)],
        r#"<input message="s:OrderIn">"#,
        &[("<input>", r#"<input name="In">"#)],
    ),
    ("R2028", &[("</binding>", "<x:Late/></binding>")], "Late", &[("<!--binding-->", "<x:Early/>")]),
    ("R2028", &[("<!--binding-->", r#"<x:Reliable wsdl:required="yes"/>"#)], "yes", &[]),
    ("R2028", &[("<!--port types-->", r#"<portType name="More"><operation name="A"/></portType>"#)], r#""A""#, &[]),
    (
        "R2028",
        &[("<!--port types-->", r#"<portType name="More"><operation name="A"><input/></operation></portType>"#)],
        "<input/>",
        &[],
    ),
    (
        "R2028",
        &[(
            "<!--port types-->",
            r#"<portType name="More"><operation name="A"><input message="s:Head"/><fault name="F" message="s:Head"/></operation></portType>"#,
        )],
        r#""A""#,
        &[],
    ),
    (
        "R2028",
        &[(
            "<!--port types-->",
            r#"<portType name="More"><operation name="A"><input message="s:Head"/><input message="s:Head"/></operation></portType>"#,
        )],
        r#""A""#,
        &[],
    ),
    ("R2029", &[(r#"style="document""#, r#"style="wrapped""#)], "wrapped", &[(r#"style="document""#, "")]),
    ("R2029", &[("soapAction=", "action=")], "action=", &[(r#"soapAction="urn:shop/Order""#, "")]),
    ("R2029", &[("soap:address", "soap:adress")], "adress", &[]),
    ("R2029", &[(r#"location="http://localhost/shop""#, "")], "soap:address", &[]),
    ("R2029", &[(r#"<soap:header message="s:Head""#, "<soap:header")], "soap:header", &[]),
    (
        "R2029",
        &[("<soap:body/>", "<soap:body><x:Note/></soap:body>")],
        "Note",
        &[("<soap:body/>", "<soap:body/><x:Note/>")],
    ),
];
