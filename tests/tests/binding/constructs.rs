//! The Rust shape of each construct of XML Schema.

use wsdl_runtime::{AnyType, Attributes, Decimal, Element, Extends, Lexical, Nillable, Poly, QName, RawElement};
use wsdl_tests::assert_fails;

use crate::c::*;
use crate::{strictly, valid, write};

#[test]
fn a_sequence_is_a_struct() {
    let person: Person =
        valid(r#"<person id="p1"><name>A</name><age>7</age><tag> a  b </tag><colour>dark green</colour></person>"#);
    let expected = Person {
        age: Some(7),
        tag: vec!["a b".into()],
        colour: Some(Colour::DarkGreen),
        id: Some("p1".into()),
        ..Person::new("A")
    };
    assert_eq!(person, expected);
}

#[test]
fn a_repeated_choice_keeps_its_order() {
    let log: Log = valid(
        "<log><note>a</note><key>k</key><key>l</key><value>v</value><count>1</count><note>b</note><note>c</note></log>",
    );
    let pair = |key: &str, value: Option<&str>| LogChoice::Pair(Pair { key: key.into(), value: value.map(Into::into) });
    let note = |text: &str| LogChoice::Note(text.into());
    assert_eq!(
        log.choice,
        [note("a"), pair("k", None), pair("l", Some("v")), LogChoice::Count(1), note("b"), note("c")]
    );
}

#[test]
fn a_counted_group_leaves_children_for_its_later_occurrences() {
    let split = |xml: &str| valid::<Twice>(xml).sequence.into_iter().map(|occurrence| occurrence.a).collect::<Vec<_>>();
    assert_eq!(split("<twice><a>1</a><a>2</a><b>0</b></twice>"), [[1], [2]]);
    assert_eq!(split("<twice><a>1</a><a>2</a><a>3</a><a>4</a></twice>"), [[1, 2], [3, 4]]);
}

#[test]
fn all_takes_any_order_and_its_restriction_may_fix_one() {
    assert_eq!(valid::<Point>("<point><y>2</y><x>1</x></point>"), Point::new(1, 2));
    let reversed: Reversed = valid(r#"<reversed unit="mm"><y>2</y><x>1</x></reversed>"#);
    assert_eq!((reversed.x, reversed.y, reversed.unit.as_deref()), (1, 2, Some("mm")));
    assert_fails(strictly("<reversed><x>1</x><y>2</y></reversed>"), "expected the element `y`");
}

#[test]
fn a_substitution_group_is_an_enum_of_its_concrete_members() {
    let drawing: Drawing =
        valid("<drawing><wheel><radius>2</radius></wheel><circle><radius>1</radius></circle></drawing>");
    assert_eq!(drawing.figure, [FigureGroup::Wheel(Circle::new(2.0)), FigureGroup::Circle(Circle::new(1.0))]);
}

#[test]
fn xsi_type_chooses_the_descendant_of_an_abstract_type() {
    let main = valid::<Drawing>(
        r#"<drawing><main xsi:type="Circle"><label xmlns="">l</label><radius>1</radius></main></drawing>"#,
    )
    .main
    .unwrap();
    assert_eq!(
        (main.label.as_deref(), main.downcast_ref::<Circle>().map(|circle| circle.radius)),
        (Some("l"), Some(1.0))
    );
    assert_eq!(main.type_name(), Some(QName::new("urn:c", "Circle")));
    assert!(!main.is::<Labelled>() && main.is::<other::Shape>());

    assert!(strictly("<drawing><main/></drawing>").unwrap_err().message().contains("abstract"));
    let error = write(Drawing { main: Some(Poly::default()), ..Drawing::default() }).unwrap_err();
    assert_eq!((error.path(), error.message().contains("abstract")), ("/drawing/main", true));
}

#[test]
fn a_restriction_stands_in_for_its_base_and_narrows_it() {
    let main = valid::<Drawing>(r#"<drawing><main xsi:type="Labelled"><label xmlns="">l</label></main></drawing>"#)
        .main
        .unwrap();
    let shape: &other::Shape = main.downcast_ref::<Labelled>().unwrap().upcast();
    assert_eq!(shape.label.as_deref(), Some("l"));
    let drawing = |base| Drawing { main: Some(Poly::new(Labelled { base })), ..Drawing::default() };
    assert!(write(drawing(other::Shape::default())).unwrap_err().message().contains("`label` is missing"));
    assert!(
        write(drawing(other::Shape { layer: Some(1), ..shape.clone() })).unwrap_err().message().contains("not allowed")
    );

    assert_eq!(valid::<SmallPrice>(r#"<price xsi:type="SmallPrice">9.50</price>"#).value.to_string(), "9.50");
    assert!(strictly(r#"<price xsi:type="SmallPrice">11</price>"#).unwrap_err().message().contains("at most 10"));
}

#[test]
fn lists_are_vectors_and_unions_are_enums() {
    let simple: Simple =
        valid("<simple><ages> 1\n2 </ages><size>3</size><size>red</size><size>2026-01-02</size></simple>");
    assert_eq!(simple.ages, Some(vec![1, 2]));
    assert_eq!(simple.size, [Size::Age(3), Size::Colour(Colour::Red), Size::Date("2026-01-02".parse().unwrap())]);
    assert_eq!(("red".parse(), Size::Age(3).to_string()), (Ok(Size::Colour(Colour::Red)), "3".into()));
}

#[test]
fn a_fixed_value_may_hold_qnames() {
    let marks = valid::<Simple>(r#"<simple><marks xmlns:z="urn:c:other">+7 z:done</marks></simple>"#).marks.unwrap();
    assert_eq!(marks, [SimpleMarksItem::Int(7), SimpleMarksItem::QName(QName::new("urn:c:other", "done"))]);
    // Some validators compare a fixed value by its spelling.
    assert!(write(Simple { marks: Some(marks), ..Simple::default() }).unwrap().contains(">7 o:done<"));
    assert_fails(strictly("<simple><marks>7 c:done</marks></simple>"), "must be the fixed value");
}

#[test]
fn a_number_under_a_pattern_keeps_its_spelling() {
    let zip = valid::<Simple>("<simple><zip>00123</zip></simple>").zip.unwrap();
    assert_eq!((*zip, zip.spelling()), (123, Some("00123")));
    let written = |zip: Lexical<i32>| write(Simple { zip: Some(zip), ..Simple::default() });
    assert!(written(12345.into()).unwrap().contains(">12345<"));
    assert!(written(123.into()).unwrap_err().message().contains("pattern"));
    assert!(written(Lexical::new(1, "00002")).unwrap_err().message().contains("not a spelling"));
}

#[test]
fn any_type_and_wildcards_hold_typed_elements_where_they_can() {
    let open: Open = valid(
        r#"<open o:flag="1"><anything>a<price>1</price>b</anything><scalar xsi:type="xs:short">5</scalar>
           <price>2</price><o:unknown/><o:typed xsi:type="Colour">red</o:typed></open>"#,
    );
    let anything = open.anything.as_ref().and_then(Element::downcast_ref::<AnyType>).unwrap();
    assert_eq!((anything.text.to_string(), anything.children[0].is_typed()), ("ab".into(), true));
    assert_eq!(open.scalar.unwrap().downcast_ref(), Some(&5_i16));
    assert_eq!(open.any[0].downcast_ref::<Price>().unwrap().value, 2.into());
    assert_eq!(open.any[1].as_raw(), Some(&RawElement::new("{urn:c:other}unknown")));
    assert_eq!(open.any[2].downcast_ref(), Some(&Colour::Red));
    assert_eq!(open.attributes.get("{urn:c:other}flag"), Some("1"));

    let written = write(Open { anything: Some(true.into()), ..Open::default() }).unwrap();
    assert!(written.contains(r#"<ns1:anything xsi:type="xsd:boolean">true<"#), "{written}");
}

#[test]
fn a_named_element_wins_over_a_wildcard() {
    let open: Open = valid("<open><o:x/><last>1</last></open>");
    assert_eq!((open.any.len(), open.last), (1, Some(1)));
}

#[test]
fn absent_nil_and_empty_differ() {
    let gaps = |content: &str| valid::<Gaps>(&format!(r#"<gaps version="2">{content}</gaps>"#));
    let nil = gaps(r#"<required xsi:nil="true"/><optional xsi:nil="1"/><cost xsi:nil="true" currency="CHF"/>"#);
    let mut attributes = Attributes::default();
    attributes.insert("currency", "CHF");
    assert_eq!(
        (nil.required, nil.optional, nil.cost),
        (None, Some(Nillable::Nil), Some(Nillable::NilWith(attributes)))
    );
    let empty = gaps("<required/><optional/>");
    assert_eq!((empty.required, empty.optional, empty.cost), (Some("".into()), Some(Nillable::Value("".into())), None));
}

#[test]
fn defaults_are_filled_in_and_fixed_values_are_kept() {
    assert_eq!(valid::<Gaps>(r#"<gaps version="2"><required/><retries/></gaps>"#).retries, Some(3));
    assert_eq!(valid::<Price>("<price>1</price>").currency.as_deref(), Some("EUR"));
    assert!(write(Gaps::new(None)).unwrap().contains(r#"version="2.0""#));
    assert_eq!(write(Gaps { version: Decimal::from(3), ..Gaps::new(None) }).unwrap_err().path(), "/gaps/@version");
}

#[test]
fn only_the_edges_that_need_it_are_boxed() {
    let tree: Tree = valid("<tree><left/><child/><sum><negated><number>1</number></negated></sum></tree>");
    let sum = Sum::new(SumChoice::Negated(Box::new(Sum::new(SumChoice::Number(1)))));
    assert_eq!(tree, Tree { left: Some(Box::default()), child: vec![Tree::default()], sum: Some(sum) });
    assert!(write(Endless::default()).unwrap_err().message().contains("`again` is missing"));
}

#[test]
fn a_schema_puts_a_value_into_a_global_element() {
    let wheel = SCHEMA.element("wheel", Circle::new(1.0)).unwrap().to_xml().unwrap();
    assert_eq!(wheel, r#"<ns1:wheel xmlns:ns1="urn:c"><ns1:radius>1</ns1:radius></ns1:wheel>"#);
    assert!(SCHEMA.element("{urn:c}price", Circle::new(1.0)).unwrap_err().message().contains("cannot hold"));
    assert_fails(SCHEMA.element("nothing", 1), "`nothing` is not in the schema");
}

#[test]
fn a_boxed_value_prints_as_the_plain_one_does() {
    let circle = Circle::new(1.5);
    assert_eq!(format!("{:#?}", Poly::<other::Shape>::new(circle.clone())), format!("{circle:#?}"));
    let gaps: Gaps = valid(r#"<gaps version="2"><required/><optional xsi:nil="1"/><cost>1</cost></gaps>"#);
    assert_eq!(format!("{:?}", Poly::<Gaps>::new(gaps.clone())), format!("{gaps:?}"));
}
