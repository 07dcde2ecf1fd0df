//! A flaw costs only what depends on it, and nothing is left out in silence.

use wsdl_codegen::{Config, Error, Generated, Severity};
use wsdl_tests::{Folder, workspace};

use crate::{assert_has, generate_with, holder, schema, shop, warnings};

fn generate(config: Config, changes: &[(&str, &str)]) -> Result<Generated, Error> {
    config.generate_from_text(&shop(changes), "shop.wsdl")
}

fn errors(error: &Error) -> Vec<&str> {
    error.diagnostics().iter().filter(|it| it.severity() == Severity::Error).map(|it| it.message()).collect()
}

const NO_FRAME: (&str, &str) = (r#"name="frame" type="t:Frame""#, r#"ref="t:Gone""#);
const NO_PING: (&str, &str) = (r#"<input message="t:Ping"/>"#, r#"<input message="t:Gone"/>"#);

#[test]
fn an_operation_goes_with_what_it_needs_and_the_rest_stays() {
    assert_has(
        generate(Config::new().deny_warnings(true), &[]).unwrap().source(),
        &["fn old", "LEFT_OUT: &[&str] = &[];"],
    );
    for change in [
        (r#"<input message="t:Old"/>"#, r#"<input message="t:Gone"/>"#),
        (r#"element="t:Old""#, r#"element="t:Gone""#),
        (r#"element="t:Old""#, r#"element="undeclared:Old""#),
        NO_FRAME,
        (r#"base="t:Base""#, r#"base="t:Gone""#),
        (r#"base="t:Base""#, r#"base="t:Frame""#),
        (r#"<xs:element name="Old">"#, r#"<xs:element name="Old"><xs:sequence/>"#),
        (r#"<xs:element name="frame""#, r#"<xs:group ref="t:Gone"/><xs:element name="frame""#),
    ] {
        let generated = generate(Config::new(), &[change]).unwrap_or_else(|error| panic!("{error}"));
        let [warning] = generated.warnings() else { panic!("{:?}", warnings(&generated)) };
        assert!(warning.location().unwrap().source_line().contains(change.1), "{warning:?}");
        assert!(!generated.source().contains("fn old"), "{change:?}");
        assert_has(warning.message(), &["left out: the operation `Old` of `Shop`"]);
        assert_has(
            generated.source(),
            &["fn ping", "pub struct Base", "/// - the operation Old of Shop: ", "\"the operation `Old`"],
        );
    }
}

#[test]
fn a_flawed_fault_header_or_port_leaves_its_operation_callable() {
    for (change, lost, absent) in [
        ((r#"message="t:Busy""#, r#"message="t:Gone""#), "the fault `Busy` of `Ping`", "Busy("),
        ((r#"element="t:Busy""#, r#"element="t:Gone""#), "the fault `Busy` of `Ping`", "Busy("),
        ((r#"element="t:Session""#, r#"element="t:Gone""#), "the header `session` of `Ping`", "pub session"),
        ((r#"binding="t:ShopSoap""#, r#"binding="t:Gone""#), "the port `Main` of `Store`", "ADDRESS"),
    ] {
        let generated = generate(Config::new().keep_operation("Ping"), &[change]).unwrap();
        assert_has(warnings(&generated).concat(), &[lost]);
        assert!(generated.source().contains("fn ping") && !generated.source().contains(absent), "{lost}");
        assert_has(generate(Config::new(), &[]).unwrap().source(), &[absent]);
    }
}

#[test]
fn the_first_of_two_definitions_is_used() {
    let twice = [("<xs:element name=\"Busy\"", &*format!("{}<xs:element name=\"Busy\"", holder("Base", "xs:int")))];
    let generated = generate(Config::new(), &twice).unwrap();
    assert_has(warnings(&generated).concat(), &["left out: the second definition of the type `Base`"]);
    assert_has(generated.source(), &["pub struct Base {}", "fn old"]);
}

#[test]
fn a_flaw_in_wsdl_20_costs_only_its_operation_or_its_fault() {
    let text = r#"<description xmlns="http://www.w3.org/ns/wsdl" xmlns:t="urn:a" targetNamespace="urn:a">
        <types><schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:a"><element name="e" type="int"/></schema></types>
        <interface name="I">
          <fault name="Busy" element="t:gone"/>
          <operation name="Old"><input element="t:gone"/></operation>
          <operation name="Ping"><input element="t:e"/><output element="t:e"/><outfault ref="t:Busy"/></operation>
        </interface>
        <binding name="B" interface="t:I" type="http://www.w3.org/ns/wsdl/soap"><fault ref="t:Busy"/><operation ref="t:Old"/></binding>
    </description>"#;
    let generated = Config::new().generate_from_text(text, "a.wsdl").unwrap();
    assert!(generated.source().contains("fn ping") && !generated.source().contains("fn old"));
    assert_has(warnings(&generated).concat(), &["the operation `Old` of `I`", "the fault `Busy` of `I`"]);
}

#[test]
fn it_stays_an_error_where_leaving_out_cannot_be_meant() {
    let nothing_left = generate(Config::new(), &[NO_FRAME, NO_PING]).unwrap_err();
    assert_eq!(errors(&nothing_left).len(), 2);
    for config in [Config::new().keep_operation("Shop.Old"), Config::new().keep_type("Old")] {
        let error = generate(config, &[NO_FRAME, ("element=\"t:Busy\"", "element=\"t:Away\"")]).unwrap_err();
        let [needed] = errors(&error)[..] else { panic!("{error}") };
        assert_has(needed, &["there is no element `Gone`", "Old` needs it"]);
    }
    let denied = generate(Config::new().deny_warnings(true), &[NO_FRAME]).unwrap_err();
    assert_has(errors(&denied).concat(), &["there is no element `Gone`"]);
    let folder = Folder::with(&[("shop.wsdl", &shop(&[NO_FRAME]))]);
    assert_has(Config::new().check([folder.join("shop.wsdl")]).unwrap_err(), &["error", "no element `Gone`"]);
}

#[test]
fn a_missing_file_or_a_bare_schema_is_an_error_unless_what_is_kept_avoids_the_flaw() {
    let import = ("<!--schema-->", r#"<xs:import namespace="urn:far" schemaLocation="far.xsd"/>"#);
    let far_frame = (NO_FRAME.0, r#"name="frame" type="f:Frame" xmlns:f="urn:far""#);
    let far_fault = (r#"element="t:Busy""#, r#"element="f:Busy" xmlns:f="urn:far""#);
    let keeping = |operation| Config::new().keep_operation(operation);
    for (config, change) in [(Config::new(), far_frame), (keeping("Old"), far_frame), (keeping("Ping"), far_fault)] {
        assert_has(errors(&generate(config, &[import, change]).unwrap_err()).concat(), &["cannot find `far.xsd`"]);
    }
    assert_has(
        warnings(&generate(keeping("Ping"), &[import, far_frame]).unwrap()).concat(),
        &["cannot find `far.xsd`"],
    );

    let text =
        schema("urn:a", &[holder("Sound", "xs:int"), holder("Flawed", "t:Gone"), holder("User", "t:Flawed")].concat());
    let bare = |config: Config| generate_with(&config, &[("a.xsd", &text)]);
    for config in [Config::new(), Config::new().keep_type("User")] {
        assert_has(errors(&bare(config).unwrap_err()).concat(), &["there is no type `Gone`"]);
    }
    assert_has(bare(Config::new().keep_type("Sound")).unwrap().source(), &["pub struct Sound"]);
    let inputs = [workspace().join("examples/macro/library.wsdl"), "gone.xsd".into()];
    assert_has(errors(&keeping("Borrow").generate(inputs).unwrap_err()).concat(), &["cannot read", "gone.xsd"]);
}

#[test]
fn no_part_vanishes_in_silence() {
    let second_part = (r#"element="t:Busy"/>"#, r#"element="t:Busy"/><part name="more" element="t:Ping"/>"#);
    for (change, expected) in [
        ((r#"<soap:header message="t:Ping" part="session"/>"#, ""), &["the part `session` of `Ping` is left out"][..]),
        ((r#"parts="body""#, r#"parts="bdy""#), &["the part `body` of `Ping` is left out", "has no part `bdy`"]),
        (
            (r#"part="session"/>"#, r#"part="sesion"/>"#),
            &["the part `session` of `Ping` is left out", "has no part `sesion`"],
        ),
        (second_part, &["the part `more` of the fault `Busy` is left out"]),
    ] {
        let generated = generate(Config::new(), &[change]).unwrap();
        assert_eq!(generated.warnings().len(), expected.len());
        assert_has(warnings(&generated).concat(), expected);
        assert!(!generated.source().contains("LEFT_OUT: &[&str] = &[];"));
    }
}

mod by_macro {
    wsdl_macros::wsdl! {
        inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:t" targetNamespace="urn:t">
          <message name="M"/>
          <portType name="P">
            <operation name="Sound"><input message="t:M"/></operation>
            <operation name="Old"><input message="t:Gone"/></operation>
          </portType>
        </definitions>"#,
    }
}

#[test]
fn a_macro_says_what_it_left_out() {
    assert_eq!(by_macro::LEFT_OUT, ["the operation `Old` of `P`: there is no message `Gone` in `urn:t`"]);
}

#[test]
fn a_misplaced_attribute_wildcard_is_said_to_be_ignored() {
    for (stray, expected) in [
        ("<xs:anyAttribute/>", "this `anyAttribute` belongs inside the `extension`, and is ignored"),
        (r#"<xs:attributeGroup ref="t:Open"/>"#, "inside the `extension`, and its `anyAttribute` is ignored"),
        (r#"<xs:attribute name="a"/>"#, "this `attribute` belongs inside the `extension`"),
    ] {
        let types = format!(
            r#"<xs:attributeGroup name="Open"><xs:anyAttribute/></xs:attributeGroup><xs:complexType name="T">
            <xs:simpleContent><xs:extension base="xs:int"/></xs:simpleContent>{stray}</xs:complexType>"#
        );
        let generated = crate::generate(&[("a.xsd", &schema("urn:a", &types))]);
        assert!(matches!(warnings(&generated)[..], [only] if only.ends_with(expected)), "{:?}", warnings(&generated));
    }
}

#[test]
fn a_nested_array_keeps_every_level_or_is_refused() {
    let array = |levels: usize| {
        let types = format!(
            r#"<xs:complexType name="Deep" xmlns:e="http://schemas.xmlsoap.org/soap/encoding/"
            xmlns:w="http://schemas.xmlsoap.org/wsdl/"><xs:complexContent><xs:restriction base="e:Array">
            <xs:attribute ref="e:arrayType" w:arrayType="xs:int{}"/></xs:restriction></xs:complexContent></xs:complexType>"#,
            "[]".repeat(levels)
        );
        generate_with(&Config::new().deny_warnings(true), &[("a.xsd", &schema("urn:a", &types))])
    };
    for levels in [10, 32] {
        let source: String = array(levels).unwrap().source().split_whitespace().collect();
        assert_has(source, &[&format!("pubtypeDeep={}i32", "Vec<".repeat(levels))]);
    }
    assert_has(array(33).unwrap_err(), &["this array nests 33 deep, and the limit is 32"]);
}

#[test]
fn a_field_or_part_of_an_undefined_type_is_an_element() {
    for change in [
        (r#"type="t:Frame""#, r#"type="t:Gone""#),
        (r#"type="t:Frame""#, r#"type="xs:any""#),
        (r#"type="t:Frame""#, r#"type="xs:Array""#),
        (r#"element="t:Old""#, r#"type="t:Gone""#),
    ] {
        let generated = generate(Config::new(), &[change]).unwrap_or_else(|error| panic!("{error}"));
        let [warning] = warnings(&generated)[..] else { panic!("{:?}", warnings(&generated)) };
        assert_has(warning, &["there is no type", "the value is an `Element`"]);
        assert_has(generated.source(), &["LEFT_OUT: &[&str] = &[];", "not_implemented(\"Old\")"]);
        assert!(!generated.source().contains("not_implemented(\"Ping\")"));
    }
}

#[test]
fn an_undefined_type_changes_no_shape_of_a_sound_operation() {
    let subtype = r#"<xs:complexType name="Odd"><xs:complexContent><xs:extension base="t:Frame">
        <xs:sequence><xs:element name="x" type="t:Gone"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>"#;
    for (change, absent) in [
        ((r#""Busy" type="xs:int""#, r#""Busy" type="t:Gone""#), "Busy("),
        ((r#""Session" type="xs:string""#, r#""Session" type="t:Gone""#), "pub session"),
        (("<!--schema-->", subtype), "Poly<Frame>"),
    ] {
        let generated = generate(Config::new(), &[change]).unwrap_or_else(|error| panic!("{error}"));
        assert!(!generated.source().contains(absent), "{change:?}");
        assert_has(warnings(&generated).join("\n"), &["left out: "]);
    }
}

#[test]
fn an_operation_that_is_not_kept_gives_no_warning() {
    for change in [NO_FRAME, (r#"type="t:Frame""#, r#"type="t:Gone""#), (r#"element="t:Old""#, "")] {
        assert_eq!(warnings(&generate(Config::new(), &[change]).unwrap()).len(), 1, "{change:?}");
        assert_eq!(warnings(&generate(Config::new().keep_operation("Ping"), &[change]).unwrap()), [""; 0]);
    }
}

#[test]
fn a_missing_import_names_keep_operation_only_if_that_would_avoid_it() {
    let import = ("<!--schema-->", r#"<xs:import namespace="urn:far" schemaLocation="far.xsd"/>"#);
    let far_old = (r#"type="t:Frame""#, r#"xmlns:f="urn:far" type="f:Frame""#);
    let far_fault = (r#"type="xs:int""#, r#"xmlns:f="urn:far" type="f:Code""#);
    let help =
        |changes: &[_]| generate(Config::new(), changes).unwrap_err().diagnostics()[0].advice().unwrap().to_owned();
    assert_has(help(&[import, far_old]), &["such as `Ping`, with `keep_operation`"]);
    assert!(!help(&[import, far_old, far_fault]).contains("keep_operation"));
}

#[test]
fn a_published_contract_points_at_no_other_host() {
    let imports = r#"<xs:import namespace="urn:far" schemaLocation="http://far.example/far.xsd"/>
        <xs:attributeGroup name="Words"><xs:attribute ref="xml:lang"/></xs:attributeGroup>"#;
    let prolog =
        "<?xml\nversion='1.0' encoding='ISO-8859-1'?><!DOCTYPE definitions SYSTEM 'http://far.example/w.dtd'><!--";
    let config = Config::new().embed_contract(true).keep_operation("Ping");
    let generated = generate(config, &[("<!--", prolog), ("<!--schema-->", imports)]).unwrap();
    assert_has(warnings(&generated).join("\n"), &["the published contract lacks `http://far.example/far.xsd`"]);
    let published = generated.source().split_once("static CONTRACT").unwrap().1;
    assert!(!published.contains("far.example") && !published.contains("ISO-8859-1"), "{published}");
    assert_has(published, &["namespace=\\\"http://www.w3.org/XML/1998/namespace\\\" schemaLocation=", "\"xsd=1\""]);
}
