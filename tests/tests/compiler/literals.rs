//! A facet, default or fixed value that cannot be used is a warning.

use crate::{assert_has, failure, generate, schema, warnings};

const TYPES: &str = r#"
    <xs:simpleType name="Size"><xs:restriction base="xs:token"><xs:enumeration value="small"/></xs:restriction></xs:simpleType>
    <xs:simpleType name="Either"><xs:union memberTypes="xs:int t:Size"/></xs:simpleType>
    <xs:simpleType name="Several"><xs:list itemType="t:Either"/></xs:simpleType>"#;

fn warnings_of(content: &str) -> String {
    warnings(&generate(&[("a.xsd", &schema("urn:a", &format!("{TYPES}{content}")))])).concat()
}

#[test]
fn a_facet_that_cannot_be_checked_says_why() {
    for (base, facet, sound, unsound, why) in [
        ("xs:int", "maxInclusive", "100", "1O0", "`1O0` is not a valid `int`"),
        ("xs:date", "minExclusive", "2020-01-01", "01.01.2020", "not a valid `date`"),
        ("xs:decimal", "enumeration", "1.5", "1,5", "not a valid `decimal`"),
        ("xs:QName", "enumeration", "xs:int", "no:int", "not a valid `QName`"),
        ("xs:string", "pattern", r"[\p{L} ]{1,4000}", "[0-9", "a `]` is missing"),
        ("xs:string", "pattern", r"\p{IsOgham}", r"\p{IsElvish}", "IsElvish"),
        ("xs:string", "whiteSpace", "preserve", "trim", "no rule for white space"),
    ] {
        let with = |value| {
            warnings_of(&format!(
                r#"<xs:simpleType name="A"><xs:restriction base="{base}"><xs:{facet} value="{value}"/></xs:restriction></xs:simpleType>"#
            ))
        };
        assert_eq!(with(sound), "");
        assert_has(with(unsound), &[&format!("this `{facet}` is not checked"), why]);
    }
    for (base, facet) in
        [("xs:int", "maxLength"), ("xs:string", "totalDigits"), ("t:Size", "minInclusive"), ("xs:QName", "pattern")]
    {
        let ty = format!(
            r#"<xs:simpleType name="A"><xs:restriction base="{base}"><xs:{facet} value="3"/></xs:restriction></xs:simpleType>"#
        );
        assert_has(warnings_of(&ty), &[&format!("this `{facet}` is not checked")]);
    }
}

#[test]
fn a_default_or_fixed_value_must_fit_its_type() {
    for (ty, sound, unsound) in
        [("xs:int", " 1 ", "abc"), ("t:Size", "small", "big"), ("t:Several", "1 small", "1 big")]
    {
        for declaration in ["element name='a' default", "element name='a' fixed", "attribute name='a' fixed"] {
            let with = |value| warnings_of(&format!("<xs:{declaration}='{value}' type='{ty}'/>"));
            assert_eq!(with(sound), "");
            assert_has(with(unsound), &[&format!("value `{unsound}` is not a valid")]);
        }
    }
}

#[test]
fn lists_of_lists_are_a_warning_and_a_long_chain_of_them_an_error() {
    let chain = |levels: usize| {
        let list = |level: usize| {
            format!(r#"<xs:simpleType name="L{}"><xs:list itemType="t:L{level}"/></xs:simpleType>"#, level + 1)
        };
        format!(
            r#"<xs:simpleType name="L0"><xs:restriction base="xs:int"/></xs:simpleType>{}"#,
            (0..levels).map(list).collect::<String>()
        )
    };
    assert_eq!(warnings_of(&chain(1)), "");
    assert_has(warnings_of(&chain(2)), &["`L2` is a list of lists"]);
    assert_has(failure(&[("a.xsd", &schema("urn:a", &chain(500)))]), &["`L9` is a list of lists, 9 deep"]);
}
