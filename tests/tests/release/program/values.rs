//! Decodes and encodes through every word of the tables.

use wsdl_runtime::{DecodeOptions, Element, Error, ErrorKind, Extends, Lexical, Nillable, QName, Schema};

use super::{constructs, deep, words};

const NAMESPACES: &str = r#" xmlns:c="urn:c" xmlns:o="urn:c:other" xmlns:w="urn:words" xmlns:d="urn:deep"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

fn read_with(schema: &Schema, xml: &str, options: &DecodeOptions) -> Result<Element, Error> {
    let (name, rest) = xml.split_at(xml.find([' ', '>', '/']).unwrap());
    schema.decode_with(format!("{name}{NAMESPACES}{rest}").as_bytes(), options)
}

fn read(schema: &Schema, xml: &str) -> Result<Element, Error> {
    read_with(schema, xml, &DecodeOptions::new().strict(true))
}

/// Reads strictly, and checks that what is written from the value reads the same.
fn round_trip<T: Clone + 'static>(schema: &Schema, xml: &str) -> T {
    round_trip_with(schema, xml, &DecodeOptions::new().strict(true))
}

/// For a document that is not valid, since a strict wildcard takes an attribute that nothing declares.
fn lenient_round_trip<T: Clone + 'static>(schema: &Schema, xml: &str) -> T {
    round_trip_with(schema, xml, &DecodeOptions::new())
}

fn round_trip_with<T: Clone + 'static>(schema: &Schema, xml: &str, options: &DecodeOptions) -> T {
    let element = read_with(schema, xml, options).unwrap();
    let written = element.to_xml().unwrap();
    assert_eq!(schema.decode_with(written.as_bytes(), options).unwrap(), element);
    element.downcast_ref::<T>().unwrap().clone()
}

#[test]
fn every_built_in_type_is_read_and_written() {
    let texts = "anyType=a anySimpleType=b string=c normalizedString=d token=e language=en NMTOKEN=1a Name=a:b \
        NCName=f ID=g IDREF=g ENTITY=h anyURI=urn:i NMTOKENS=j IDREFS=g ENTITIES=h base64Binary=AQID hexBinary=0A \
        QName=w:k NOTATION=w:l integer=5 nonPositiveInteger=0 negativeInteger=-1 nonNegativeInteger=0 \
        positiveInteger=1 decimal=1.50 boolean=true float=0.5 double=-INF long=-6 int=7 short=8 byte=9 \
        unsignedLong=10 unsignedInt=11 unsignedShort=12 unsignedByte=13 duration=PT1M dateTime=2026-03-01T12:00:00Z \
        date=2026-03-01 time=12:00:00 gYear=2026 gYearMonth=2026-03 gMonth=--03 gMonthDay=--03-01 gDay=---01";
    let pairs = texts.split_whitespace().filter_map(|pair| pair.split_once('='));
    let children: Vec<_> = pairs.map(|(name, text)| format!("<{name}>{text}</{name}>")).collect();
    let scalars: words::Scalars = round_trip(&words::SCHEMA, &format!("<w:scalars>{}</w:scalars>", children.concat()));
    assert_eq!((scalars.long, scalars.unsigned_byte, scalars.double), (-6, 13, f64::NEG_INFINITY));
    assert_eq!((&scalars.base64_binary, &scalars.q_name), (&vec![1, 2, 3], &QName::new("urn:words", "k")));

    let written = Element::from(scalars).to_xml().unwrap();
    for child in children.iter().filter(|child| !child.contains("w:") && !child.contains("anySimpleType")) {
        assert!(written.contains(child), "no {child} in {written}");
    }
}

#[test]
fn every_facet_is_checked() {
    let faceted = |name: &str, text: &str| format!("<w:faceted><{name}>{text}</{name}></w:faceted>");
    for (name, good, bad) in [
        ("code", "abc", &[("ab", "length of 3"), ("abcd", "length of 3")][..]),
        ("label", "ab", &[("a", "at least 2"), ("abcde", "at most 4")]),
        ("percent", "100", &[("-1", "at least 0"), ("101", "at most 100")]),
        ("ratio", "0.5", &[("0", "than 0"), ("1", "than 1")]),
        ("money", "12.34", &[("12345", "4 digits"), ("1.234", "2 fraction digits")]),
        ("prime", "3", &[("4", "that its type lists")]),
        ("initial", "Q", &[("q", "[A-Z]")]),
    ] {
        round_trip::<words::Faceted>(&words::SCHEMA, &faceted(name, good));
        for (text, rule) in bad {
            let error = read(&words::SCHEMA, &faceted(name, text)).unwrap_err();
            assert_eq!((error.kind(), error.path()), (ErrorKind::Value, &*format!("/faceted/{name}")));
            assert!(error.message().contains(rule), "{text}: {error}");
        }
    }
    let spaced = |name| round_trip::<words::Faceted>(&words::SCHEMA, &faceted(name, " a\t b")).choice;
    assert_eq!(spaced("line"), words::FacetedChoice::Line(" a  b".into()));
    assert_eq!(spaced("phrase"), words::FacetedChoice::Phrase("a b".into()));
}

#[test]
fn arrays_and_wildcards_hold_what_they_are_given() {
    let numbers: words::Numbers = round_trip(&words::SCHEMA, "<w:numbers><n>1</n><n>2</n></w:numbers>");
    assert_eq!(numbers, [1, 2]);

    let xml = r#"<w:crate xmlns:a="urn:first" xmlns:b="urn:second" a:x="1" b:y="2"><w:numbers/></w:crate>"#;
    let filled: words::Crate = lenient_round_trip(&words::SCHEMA, xml);
    assert_eq!((filled.attributes.get("{urn:second}y"), filled.any[0].is_typed()), (Some("2"), false));
    let error = read(&words::SCHEMA, "<w:crate><o:other/></w:crate>").unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Unexpected, "/crate/other"), "{error}");

    assert_eq!(Element::from(words::other::Shape::default()).name(), &QName::new("urn:words", "shape"));
}

#[test]
fn structs_and_enums_keep_their_shapes() {
    use constructs::*;
    let xml = r#"<c:person id="p"><c:name>A</c:name><c:tag>x</c:tag><c:colour>dark green</c:colour></c:person>"#;
    let expected =
        Person { id: Some("p".into()), tag: vec!["x".into()], colour: Some(Colour::DarkGreen), ..Person::new("A") };
    assert_eq!(round_trip::<Person>(&SCHEMA, xml), expected);
    assert_eq!((Colour::Red.as_str(), "red".parse()), ("red", Ok(Colour::Red)));

    let log: Log = round_trip(&SCHEMA, "<c:log><c:count>1</c:count><c:key>k</c:key></c:log>");
    assert_eq!(log.choice, [LogChoice::Count(1), LogChoice::Pair(Pair::new("k"))]);
    assert_eq!(round_trip::<Point>(&SCHEMA, "<c:point><c:y>2</c:y><c:x>1</c:x></c:point>"), Point::new(1, 2));

    let xml = "<c:simple><c:ages>1 2</c:ages><c:size>red</c:size><c:zip>00123</c:zip><c:marks/></c:simple>";
    let simple: Simple = round_trip(&SCHEMA, xml);
    assert_eq!((&simple.ages, &simple.size[..]), (&Some(vec![1, 2]), &[Size::Colour(Colour::Red)][..]));
    assert_eq!(simple.zip.as_ref().and_then(Lexical::spelling), Some("00123"));
    assert!(Element::from(simple).to_xml().unwrap().contains(">7 o:done<"));

    let xml = r#"<c:gaps version="2"><c:required xsi:nil="true"/><c:optional xsi:nil="true"/><c:retries/></c:gaps>"#;
    let gaps: Gaps = round_trip(&SCHEMA, xml);
    assert_eq!((gaps.required, gaps.optional, gaps.retries), (None, Some(Nillable::Nil), Some(3)));

    let paragraph: Paragraph = round_trip(&SCHEMA, "<c:paragraph>a<c:em>b</c:em>c</c:paragraph>");
    assert_eq!(paragraph.text.joined(), "ac");
    let open: Open = lenient_round_trip(&SCHEMA, r#"<c:open o:a="1"><c:price>2</c:price></c:open>"#);
    assert_eq!(open.any[0].downcast_ref::<Price>().unwrap().currency.as_deref(), Some("EUR"));
    let error = read(&SCHEMA, r#"<c:price xsi:type="c:SmallPrice">11</c:price>"#).unwrap_err();
    assert!(error.kind() == ErrorKind::Value && error.message().contains("at most 10"), "{error}");

    let drawing: Drawing = round_trip(&SCHEMA, "<c:drawing><c:wheel><c:radius>2</c:radius></c:wheel></c:drawing>");
    assert_eq!(drawing.figure, [FigureGroup::Wheel(Circle::new(2.0))]);
}

#[test]
fn a_type_with_listed_ancestors_extends_them_all() {
    let deepest: deep::Data33 = round_trip(&deep::SCHEMA, r#"<d:data xsi:type="d:Data33" id="4" depth="33"/>"#);
    assert_eq!((Extends::<deep::Data>::upcast(&deepest).id, deepest.depth), (4, Some(33)));
    assert_eq!(Extends::<deep::Data7>::upcast(&deepest), &deep::Data7::new(4));
}
