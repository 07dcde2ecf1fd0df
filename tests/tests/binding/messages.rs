//! Namespaces and text on the wire, checked with another parser.

use roxmltree::Document;
use wsdl_runtime::soap::{Envelope, Version};
use wsdl_runtime::{Element, Poly, QName, RawElement, Schema, Text};
use wsdl_tests::assert_fails;

use crate::c::*;
use crate::{valid, write};

fn names(xml: &str) -> Vec<String> {
    let document = Document::parse(xml).unwrap();
    let name = |node: roxmltree::Node| {
        QName::new(node.tag_name().namespace().unwrap_or_default(), node.tag_name().name()).to_string()
    };
    document.descendants().filter(|node| node.is_element()).map(name).collect()
}

/// The namespace of the QName in the text of the element named `local`.
fn namespace_in_text(xml: &str, local: &str) -> Option<String> {
    let document = Document::parse(xml).unwrap();
    let node = document.descendants().find(|node| node.tag_name().name() == local).unwrap();
    node.lookup_namespace_uri(node.text().unwrap().split_once(':').map(|(prefix, _)| prefix)).map(str::to_owned)
}

#[test]
fn an_inherited_element_keeps_the_namespace_and_form_that_declared_it() {
    let circle = Circle { base: other::Shape { label: Some("l".into()), layer: Some(1) }, radius: 1.0 };
    let xml = write(Drawing { main: Some(Poly::new(circle)), ..Drawing::default() }).unwrap();
    assert_eq!(names(&xml), ["{urn:c}drawing", "{urn:c}main", "label", "{urn:c:other}layer", "{urn:c}radius"]);
}

#[test]
fn an_unqualified_child_stays_so_under_a_default_namespace() {
    let xml = r#"<a xmlns="urn:a"><b xmlns=""><c/></b><d/></a>"#;
    assert_eq!(RawElement::parse(xml).unwrap().to_xml().unwrap(), xml);
    let built = RawElement::parse(r#"<a xmlns="urn:a"/>"#)
        .unwrap()
        .with_child(RawElement::new("b"))
        .with_child(RawElement::new("{urn:a}c"));
    assert_eq!(names(&built.to_xml().unwrap()), ["{urn:a}a", "b", "{urn:a}c"]);
}

#[test]
fn a_qname_resolves_against_the_envelope_and_is_declared_again() {
    let xml = r#"<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:k="urn:kinds" xmlns:c="urn:c"><s:Body>
        <c:person c:kind="k:Guest"><c:name/></c:person><raw>k:Guest</raw><c:paragraph>k:Topic/k:Part</c:paragraph></s:Body></s:Envelope>"#;
    let envelope = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap();
    let [person, raw, mixed] = envelope.body() else { panic!() };
    let kind = Some(QName::new("urn:kinds", "Guest"));
    assert_eq!((&person.downcast_ref::<Person>().unwrap().kind, &raw.as_raw().unwrap().qname()), (&kind, &kind));
    assert_eq!(SCHEMA.decode(person.to_xml().unwrap().as_bytes()).as_ref(), Ok(person));
    assert_eq!(namespace_in_text(&raw.to_xml().unwrap(), "raw").as_deref(), Some("urn:kinds"));
    assert_eq!(namespace_in_text(&mixed.to_xml().unwrap(), "paragraph").as_deref(), Some("urn:kinds"));
}

#[test]
fn one_prefix_may_mean_different_namespaces_in_one_document() {
    let bound = |name: &str, namespace: &str| {
        RawElement::new(name).with_text(Text::from("ns1:x").with_namespace("ns1", namespace))
    };
    let any = vec![bound("a", "urn:a").into(), bound("b", "urn:b").into()];
    let xml =
        Envelope::new(Version::Soap11).with_body(Open { any, last: Some(1), ..Open::default() }).to_xml().unwrap();
    assert_eq!([namespace_in_text(&xml, "a"), namespace_in_text(&xml, "b")].map(Option::unwrap), ["urn:a", "urn:b"]);
    assert_eq!(names(&xml)[2..], ["{urn:c}open", "a", "b", "{urn:c}last"]);
}

#[test]
fn an_unprefixed_qname_keeps_its_default_namespace() {
    let mixed = SCHEMA.decode(br#"<c:paragraph xmlns:c="urn:c" xmlns="urn:topics">alarm</c:paragraph>"#).unwrap();
    assert_eq!(namespace_in_text(&mixed.to_xml().unwrap(), "paragraph").as_deref(), Some("urn:topics"));
}

#[test]
fn mixed_content_keeps_its_text_in_place() {
    let paragraph: Paragraph = valid("<paragraph>a <em>b</em><em>c</em> d</paragraph>");
    assert_eq!(paragraph.text.runs().collect::<Vec<_>>(), [(0, "a "), (2, " d")]);
    assert!(write(paragraph).unwrap().ends_with(">a <ns1:em>b</ns1:em><ns1:em>c</ns1:em> d</ns1:paragraph>"));
}

#[test]
fn a_string_keeps_every_character() {
    for text in ["  padded\t", "a\r\nb\rc", "]]> <&> \"'", "\u{85}\u{2028}\u{FFFD}\u{1F600}"] {
        let xml = write(Point { unit: Some(text.into()), ..Point::new(0, 0) }).unwrap();
        assert_eq!(Document::parse(&xml).unwrap().root_element().attribute("unit"), Some(text));
        let xml = write(Person::new(text)).unwrap();
        assert_eq!(Document::parse(&xml).unwrap().root_element().first_child().unwrap().text(), Some(text));
        assert_eq!(SCHEMA.decode(xml.as_bytes()).unwrap().downcast_ref(), Some(&Person::new(text)));
    }
}

#[test]
fn what_xml_cannot_carry_is_an_error() {
    for text in ["\0", "a\u{1B}", "\u{FFFE}"] {
        let error = write(Person::new(text)).unwrap_err();
        assert_eq!((error.path(), error.message().contains("cannot carry")), ("/person/name", true));
    }
    for name in ["a b", "a:b", "", "a><b"] {
        let reason = format!("{name:?} is not a valid XML name");
        assert_fails(RawElement::new(name).to_xml(), &reason);
        assert_fails(RawElement::new("a").with_attribute(name, "").to_xml(), &reason);
        assert_fails(Element::new("a", QName::new("urn:a", name)).to_xml(), &reason[1..]);
    }
}

#[test]
fn comments_and_cdata_inside_a_value_are_joined() {
    let person: Person =
        valid("<person><name>a<!-- no -->b<![CDATA[<c>]]>&amp;<?pi?>d</name><age>1<!---->2</age></person>");
    assert_eq!((&*person.name, person.age), ("ab<c>&d", Some(12)));
}

#[test]
fn header_blocks_keep_their_flags_across_versions() {
    let xml = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header>
        <price xmlns="urn:c" s:mustUnderstand="1">1</price><raw xmlns="urn:r" s:actor="http://schemas.xmlsoap.org/soap/actor/next"/>
        </s:Header><s:Body/></s:Envelope>"#;
    let xml = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap().with_version(Version::Soap12).to_xml().unwrap();
    assert!(!xml.contains("xmlsoap"), "{xml}");
    let envelope = Envelope::decode(xml.as_bytes(), &Schema::EMPTY).unwrap();
    let flags: Vec<_> = envelope.headers().iter().map(|header| (header.must_understand(), header.role())).collect();
    assert_eq!(flags, [(true, None), (false, Some("http://www.w3.org/2003/05/soap-envelope/role/next"))]);
}
