//! Names that clash with each other or with Rust.

use crate::n;

#[test]
fn every_clash_gets_a_name_of_its_own() {
    let xml = r#"<n:Shape xmlns:n="urn:n" type="t"><base>b</base><type>+</type><self/><userName>u</userName><größe><foo>1</foo></größe></n:Shape>"#;
    let expected = n::ShapeElement {
        base: n::Shape {},
        base_element: "b".into(),
        r#type: vec![n::Sign::Plus],
        self_: Some(n::String {}),
        user_name: Some("u".into()),
        user_name_2: None::<wsdl_runtime::Poly<n::other::Shape>>,
        grosse: Some(n::ShapeGrosse::new(1)),
        type_attr: Some("t".into()),
    };
    assert_eq!(n::SCHEMA.decode(xml.as_bytes()).unwrap().downcast_ref(), Some(&expected));
    let name = |element: wsdl_runtime::Element| element.type_name().unwrap().local().to_owned();
    assert_eq!(
        [name(n::OrderLine {}.into()), name(n::OrderLine2 {}.into()), name(n::Self_ {}.into())],
        ["OrderLine", "order-line", "Self"]
    );
}

#[test]
fn enumeration_values_of_any_spelling_are_variants() {
    use n::Sign::*;
    let values = ["", "1", "+", "-", "a b", "A_B", "Ü", "日本", "Unlisted", "Err", "\"); panic!(\"\\\n\u{202E}"];
    let variants = [Empty, V1, Plus, Minus, AB, AB2, U, RiBen, Unlisted2, Err, Panic];
    assert_eq!(variants.each_ref().map(|variant| variant.as_str()), values);
    assert_eq!(values.map(|value| value.parse::<n::Sign>().unwrap()), variants);
}
