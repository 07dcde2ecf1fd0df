//! What lenient reading forgives and strict reading does not, and what neither takes.

use wsdl_runtime::{Error, ErrorKind};
use wsdl_tests::assert_fails;

use crate::c::*;
use crate::{leniently, strictly, write};

fn forgiven<T: Clone + 'static>(xml: &str, complaint: &str) -> T {
    let error = strictly(xml).unwrap_err();
    assert!(error.message().contains(complaint), "{error}");
    leniently(xml).unwrap()
}

fn refused(xml: &str) -> Error {
    let error = leniently::<Person>(xml).unwrap_err();
    assert!(strictly(xml).unwrap_err().path().starts_with("/person"), "{xml}");
    error
}

#[test]
fn unknown_elements_attributes_and_text_are_skipped() {
    assert_eq!(
        forgiven::<Person>("<person><new><name>B</name></new><name>A</name></person>", "not allowed"),
        Person::new("A")
    );
    assert_eq!(forgiven::<Person>(r#"<person new="1"><name>A</name></person>"#, "not allowed"), Person::new("A"));
    assert_eq!(forgiven::<Person>("<person>stray<name>A</name></person>", "not allowed"), Person::new("A"));
    let log: Log = forgiven("<log><key>k</key><new/><value>v</value></log>", "not allowed");
    assert_eq!(log.choice, [LogChoice::Pair(Pair { key: "k".into(), value: Some("v".into()) })]);
}

#[test]
fn children_may_be_out_of_order() {
    let person: Person =
        forgiven("<person><tag>a</tag><age>1</age><name>A</name><tag>b</tag></person>", "expected the element `name`");
    assert_eq!(person, Person { age: Some(1), tag: vec!["a".into(), "b".into()], ..Person::new("A") });
    let log: Log = forgiven("<log><value>v</value><key>k</key></log>", "not allowed");
    assert_eq!(log.choice, [LogChoice::Pair(Pair { key: "k".into(), value: Some("v".into()) })]);
}

#[test]
fn wrongly_qualified_names_are_taken_where_only_one_field_can_be_meant() {
    let person: Person =
        forgiven(r#"<person c:id="p"><name xmlns="">A</name><local>1</local></person>"#, "not allowed");
    assert_eq!(person, Person { local: Some(1), id: Some("p".into()), ..Person::new("A") });
    let log: Log = forgiven("<log><o:count>1</o:count><o:note>n</o:note></log>", "not allowed");
    assert_eq!(log.choice, [LogChoice::Count(1), LogChoice::Note("n".into())]);
    assert!(refused("<person><o:name>other</o:name><name>A</name></person>").message().contains("one too many"));
}

#[test]
fn an_unlisted_value_is_kept_and_passed_on() {
    let person: Person = forgiven("<person><name>A</name><colour>mauve</colour></person>", "not a value of Colour");
    assert!(matches!(&person.colour, Some(Colour::Unlisted(value)) if value.as_str() == "mauve"));
    assert!(write(person).unwrap().contains(">mauve<"));
    assert_fails("mauve".parse::<Colour>(), "not a value of Colour");
}

#[test]
fn facets_and_occurrence_bind_strict_reading_and_all_writing() {
    for (xml, on_reading, on_writing) in [
        ("<person><name>A</name><age>150</age></person>", "less than 150", "less than 150"),
        (r#"<person id="a b"><name>A</name></person>"#, "valid NCName", "valid NCName"),
        ("<person><name>A</name><tag/><tag/><tag/><tag/></person>", "tag is not allowed", "at most 3 times, not 4"),
    ] {
        let error = write(forgiven::<Person>(xml, on_reading)).unwrap_err();
        assert!(error.message().contains(on_writing) && error.path().starts_with("/person"), "{error}");
    }
    assert_eq!(write(Log::default()).unwrap_err().kind(), ErrorKind::Missing);
}

#[test]
fn nil_may_stand_for_an_absent_optional_element() {
    assert_eq!(
        forgiven::<Person>(r#"<person><name>A</name><age xsi:nil="true"/></person>"#, "is nil"),
        Person::new("A")
    );
}

#[test]
fn a_missing_or_unreadable_value_is_an_error_with_its_place() {
    let error = refused("<person>\n<name>A</name>\n  <age>old</age></person>");
    assert_eq!(error.to_string(), r#""old" is not a valid int, in /person/age (line 3, column 3)"#);
    let error = refused("<person><age>1</age></person>");
    assert_eq!(
        (error.kind(), error.message(), error.path()),
        (
            ErrorKind::Missing,
            r#"the element `name` is missing (to allow that, generate with `optional = ["Person.name"]`)"#,
            "/person"
        )
    );
    assert_eq!(refused(r#"<person c:kind="nowhere:x"><name/></person>"#).path(), "/person/@kind");
}

#[test]
fn nothing_is_dropped_or_made_up_in_silence() {
    assert!(refused("<person><name>A</name><name>B</name></person>").message().contains("one too many"));
    assert!(refused("<person><name>A<b>B</b></name></person>").message().contains("holds a value"));
    assert!(refused(r#"<person><name xsi:nil="true"/></person>"#).message().contains("is nil"));
}

#[test]
fn a_malformed_element_in_a_wildcard_stays_raw_with_its_error() {
    let open: Open = forgiven("<open><price>free</price></open>", "not a valid decimal");
    assert_eq!((open.any[0].text(), open.any[0].error().unwrap().path()), ("free".into(), "/open/price"));
}
