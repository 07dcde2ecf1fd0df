//! Wrong contracts get clear errors, and sloppy ones get warnings.

use wsdl_codegen::Config;

use crate::{assert_has, failure, generate, holder, schema, wsdl};

#[test]
fn all_errors_of_a_run_are_shown_as_rustc_would() {
    let content = "\n<xs:complexType name=\"Order\"/>\n<xs:element name=\"a\" type=\"t:Ordes\"/>\n<xs:element name=\"b\" type=\"no:Order\"/>\n";
    let error = Config::new().generate_from_text(&schema("urn:a", content), "a.xsd").unwrap_err();
    let expected = r#"error: there is no type `Ordes` in `urn:a`
 --> a.xsd:3:22
  |
3 | <xs:element name="a" type="t:Ordes"/>
  |                      ^^^^^^^^^^^^^^
  |
  = help: did you mean `Order`?

error: the prefix `no` is not declared
 --> a.xsd:4:22
  |
4 | <xs:element name="b" type="no:Order"/>
  |                      ^^^^^^^^^^^^^^^
  |
  = help: add `xmlns:no="…"` to this element or one around it"#;
    assert_eq!(error.to_string(), expected);
    assert!(format!("{error:?}").ends_with(expected));
}

#[test]
fn a_place_on_a_very_long_line_keeps_its_column() {
    let text = schema("urn:a", &format!(r#"{}<xs:element name="a" type="t:No"/>"#, "<!--é-->".repeat(5000)));
    let column = text.split("type=").next().unwrap().chars().count() + 1;
    let shown = Config::new().generate_from_text(&text, "a.xsd").unwrap_err().to_string();
    assert!(
        shown.len() < 1000 && shown.contains(&format!("a.xsd:1:{column}")) && shown.contains(r#"type="t:No""#),
        "{shown}"
    );
}

#[test]
fn what_cannot_be_bound_is_an_error_with_its_place() {
    for (content, complaint) in [
        (r#"<xs:simpleType name="A"><xs:restriction base="t:A"/></xs:simpleType>"#, "derives from itself"),
        (
            r#"<xs:complexType name="A"><xs:complexContent><xs:extension base="t:A"/></xs:complexContent></xs:complexType>"#,
            "derives from itself",
        ),
        (r#"<xs:group name="G"><xs:choice><xs:group ref="t:G"/></xs:choice></xs:group>"#, "contains itself"),
        (r#"<xs:attributeGroup name="G"><xs:attributeGroup ref="t:G"/></xs:attributeGroup>"#, "contains itself"),
        (r#"<xs:element name="e" substitutionGroup="t:e"/>"#, "substitutes for itself"),
        (r#"<xs:complexType name="A"><xs:openContent/></xs:complexType>"#, "XML Schema 1.1"),
        (r#"<xs:complexType name="A"><xs:sequense/></xs:complexType>"#, "not allowed inside `complexType`"),
        (r#"<xs:complexType name="A"><xs:attribute name="a" type="t:A"/></xs:complexType>"#, "needs a simple type"),
        (r#"<xs:complexType name="A"><xs:all maxOccurs="many"/></xs:complexType>"#, "not a number"),
        (
            r#"<xs:complexType name="A"><xs:all><xs:element name="a b"/></xs:all></xs:complexType>"#,
            "not a valid XML name",
        ),
        (r#"<xs:simpleType name="A"/>"#, "is empty"),
        ("<xs:complexType/>", "needs a name"),
    ] {
        let error = failure(&[("a.xsd", &schema("urn:a", content))]);
        let diagnostic = &error.diagnostics()[0];
        assert!(
            diagnostic.message().contains(complaint)
                && diagnostic.location().is_some()
                && diagnostic.advice().is_some(),
            "{error}"
        );
    }
}

#[test]
fn groups_that_double_at_every_step_are_refused() {
    let group = |n: usize| {
        format!(
            r#"<xs:group name="G{n}"><xs:sequence><xs:group ref="t:G{0}"/><xs:group ref="t:G{0}"/></xs:sequence></xs:group>"#,
            n + 1
        )
    };
    let ends = r#"<xs:group name="G60"><xs:sequence><xs:element name="e"/></xs:sequence></xs:group><xs:complexType name="A"><xs:group ref="t:G0"/></xs:complexType>"#;
    assert_has(
        failure(&[("a.xsd", &schema("urn:a", &((0..60).map(group).collect::<String>() + ends)))]),
        &["too many fields"],
    );
}

#[test]
fn rules_that_are_broken_in_daily_use_are_warnings() {
    for (content, complaint, field) in [
        (holder("A", "string"), "has no prefix", "Option<String>"),
        (holder("A", "A"), "has no prefix", "Option<Box<A>>"),
        (
            holder("A", "x:Map").replace(" name=\"A\"", r#" name="A" xmlns:x="http://xml.apache.org/xml-soap""#),
            "is not defined",
            "Element",
        ),
        (holder("A", "xs:int").replace("\"0\"", "\"2\""), "above `maxOccurs`", "Vec<i32>"),
        (
            holder("A", "xs:int").replace("</xs:complexType>", r#"<xs:assert test="true()"/></xs:complexType>"#),
            "not checked",
            "Option<i32>",
        ),
    ] {
        let generated = generate(&[("a.xsd", &schema("urn:a", &content))]);
        assert_has(&generated.warnings()[0], &[complaint]);
        assert_has(generated.source(), &[field]);
    }
}

#[test]
fn a_fault_part_declared_by_type_keeps_its_operation() {
    let definitions = r#"<message name="m"><part name="why" type="a:Why"/></message>
        <portType name="P"><operation name="Go"><input message="a:m"/><fault name="Refused" message="a:m"/></operation></portType>"#;
    let generated = generate(&[(
        "a.wsdl",
        &wsdl(&format!("<types>{}</types>{definitions}", schema("urn:a", &holder("Why", "xs:int")))),
    )]);
    assert!(generated.warnings().iter().any(|warning| warning.rule() == Some("R2205")));
    assert_has(generated.source(), &["Refused(::wsdl_runtime::Poly<super::Why>)"]);
}

#[test]
fn a_soap_encoded_array_is_a_vector() {
    let array = |name: &str, item: &str| {
        format!(
            r#"<xs:complexType name="{name}" xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" xmlns:w="http://schemas.xmlsoap.org/wsdl/">
            <xs:complexContent><xs:restriction base="e:Array"><xs:attribute ref="e:arrayType" w:arrayType="{item}"/></xs:restriction>
            </xs:complexContent></xs:complexType>"#
        )
    };
    let import = r#"<xs:import namespace="http://schemas.xmlsoap.org/soap/encoding/" schemaLocation="http://schemas.xmlsoap.org/soap/encoding/"/>"#;
    let content =
        [import, &array("Users", "t:User[]"), &array("Grid", "e:int[][]"), &holder("User", "t:Users")].concat();
    assert_has(
        generate(&[("a.xsd", &schema("urn:a", &content))]).source(),
        &["pub type Users = Vec<User>;", "pub type Grid = Vec<Vec<i32>>;"],
    );
}

#[test]
fn long_chains_do_not_overflow_the_compilers_stack() {
    let link = |n: usize| {
        let simple = format!(r#"<xs:simpleType name="S{n}"><xs:restriction base="t:S{}"/></xs:simpleType>"#, n + 1);
        simple + &holder(&format!("C{n}"), &format!("t:C{}", n + 1))
    };
    let ends =
        holder("C3000", "t:C0") + r#"<xs:simpleType name="S3000"><xs:restriction base="xs:int"/></xs:simpleType>"#;
    let text = schema("urn:a", &((0..3000).map(link).collect::<String>() + &ends));
    let on_small_stack = std::thread::Builder::new().stack_size(128 << 10).spawn(move || generate(&[("a.xsd", &text)]));
    assert_has(on_small_stack.unwrap().join().unwrap().source(), &["pub type S0 = i32;", "pub struct C3000"]);
}
