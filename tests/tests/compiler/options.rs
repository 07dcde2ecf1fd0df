//! Each option changes the output, and one that matches nothing is an error.

use wsdl_codegen::{Config, Error};
use wsdl_tests::workspace;

use crate::assert_has;

fn library(config: Config) -> Result<String, Error> {
    Ok(config.generate([workspace().join("examples/macro/library.wsdl")])?.source().to_owned())
}

fn constructs(config: Config) -> Vec<String> {
    let generated = config.generate([workspace().join("tests/contracts/binding/constructs.xsd")]).unwrap();
    let names = generated.source().lines().filter_map(|line| line.trim().strip_prefix("pub struct "));
    names.map(|rest| rest.trim_end_matches([' ', '{', '}']).to_owned()).collect()
}

#[test]
fn faults_only_keeps_faults_their_refinements_and_the_enums() {
    let source = library(Config::new().faults_only(true)).unwrap();
    assert_has(&source, &["pub struct LoanLimitFaultType", "pub struct EndpointReferenceType", "pub enum BorrowFault"]);
    assert!(!source.contains("BorrowResponse"));
}

#[test]
fn what_is_kept_brings_what_it_needs_and_no_more() {
    assert_eq!(constructs(Config::new().keep_type("drawing")), ["Circle", "Labelled", "Drawing", "Shape"]);
    assert_eq!(constructs(Config::new().keep_type("{urn:c}Circle")), ["Circle", "Shape"]);
    assert_eq!(library(Config::new().keep_operation("Loans.Borrow")).unwrap(), library(Config::new()).unwrap());
    assert!(!library(Config::new().keep_type("TitleFaultType")).unwrap().contains("Borrow"));
}

#[test]
fn items_and_modules_can_be_renamed() {
    let config = Config::new()
        .module("http://docs.oasis-open.org/wsrf/bf-2", "faults")
        .module("urn:example:library", "type")
        .rename("TitleFaultType", "Unavailable")
        .rename("{urn:example:library}TitleFaultType.isbn", "title")
        .rename("BaseFaultTypeErrorCode", "ErrorCode");
    let expected = [
        "pub mod r#type",
        "pub base: super::faults::BaseFaultType",
        "pub struct Unavailable",
        "0 title = element(\"isbn\"",
        "Option<ErrorCode>",
    ];
    assert_has(library(config).unwrap(), &expected);
}

mod with_options {
    wsdl_macros::wsdl! {
        path = "contracts/binding/constructs.xsd",
        keep_type = ["Point", "Colour"],
        rename = { "Colour.dark green" => "Green", "Point" => "Position" },
        derive = { "*" => "Eq, Hash" },
        attribute = { "Point.unit" => "#[doc(alias = \"measure\")]", "Point" => "#[must_use]" },
    }
}

#[test]
fn derives_and_attributes_are_added() {
    let source = library(
        Config::new().derive("Borrow", "Eq, std::hash::Hash, Clone").attribute("Borrow.isbn", "#[doc(hidden)]"),
    )
    .unwrap();
    assert_has(
        source,
        &[
            "#[derive(Debug, Clone, PartialEq, Default, Eq, std::hash::Hash)]\npub struct Borrow ",
            "#[doc(hidden)]\n    pub isbn",
        ],
    );
    let set = std::collections::HashSet::from([with_options::Position::new(1, 2), with_options::Position::new(1, 2)]);
    assert_eq!((set.len(), with_options::Colour::Green.as_str()), (1, "dark green"));
}

mod loosened {
    wsdl_macros::wsdl! {
        inline = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
          <complexType name="Wide">
            <sequence><element name="a" type="int" nillable="true"/><element name="b" type="int" minOccurs="0"/></sequence>
            <attribute name="c" type="int" use="required"/>
          </complexType>
          <complexType name="Narrow"><complexContent><restriction base="t:Wide">
            <sequence><element name="a" type="short" nillable="true"/><element name="b" type="int"/></sequence>
          </restriction></complexContent></complexType>
          <element name="narrow" type="t:Narrow"/>
        </schema>"#,
        optional = ["Wide.a", "Narrow.b", "Wide.c"],
    }
}

#[test]
fn an_optional_field_keeps_nil_apart_from_absence_and_no_restriction_requires_it() {
    let read = |content: &str| {
        let xml = format!(
            "<t:narrow xmlns:t='urn:t' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>{content}</t:narrow>"
        );
        let element = loosened::SCHEMA.decode_with(xml.as_bytes(), &wsdl_runtime::DecodeOptions::new().strict(true));
        element.unwrap().downcast_ref::<loosened::Wide>().unwrap().clone()
    };
    assert_eq!(read(""), loosened::Wide { a: None, b: None, c: None });
    assert_eq!(read("<a i:nil='true'/>").a, Some(wsdl_runtime::Nillable::Nil));
}

#[test]
fn an_option_that_matches_nothing_or_is_no_rust_is_an_error() {
    let config = Config::new;
    for (config, complaint) in [
        (config().keep_operation("Borow"), "did you mean `Borrow`"),
        (config().keep_type("Nothing"), "no such type"),
        (config().optional("Borrow.nothing"), "no such field"),
        (config().module("urn:nowhere", "m"), "no such namespace"),
        (config().extern_path("urn:nowhere", "::m"), "no such namespace"),
        (config().rename("Borrow.nothing", "x"), "no such generated"),
        (config().faults_only(true).derive("Borrow", "Eq"), "no such generated"),
        (config().attribute("Nothing", "#[a]"), "no such generated"),
        (config().rename("Borrow", "BorrowResponse"), "two items named"),
        (config().rename("Borrow", "a b"), "not an identifier"),
        (config().derive("Borrow", "Eq)] struct X; //"), "not a list of derive"),
        (config().attribute("Borrow", "non_exhaustive"), "not an attribute"),
        (config().module("urn:example:library", "1st"), "cannot name a module"),
        (config().extern_path("urn:example:library", "a<b>"), "not an absolute Rust path"),
        (config().catalog("missing.xml"), "cannot read `missing.xml`"),
    ] {
        assert_has(library(config).unwrap_err(), &[complaint]);
    }
}

#[test]
fn a_keyword_names_one_module_however_it_is_escaped() {
    let types = |namespace: &str| crate::schema(namespace, r#"<xs:complexType name="T"/>"#);
    for (chosen, others, expected) in [
        ("type", ["urn:type", "urn/type"], ["r#type", "type_2", "type_3"]),
        ("self_", ["urn:self", "urn/self"], ["self_", "self_2", "self_3"]),
    ] {
        let files = [("a.xsd", types("urn:a")), ("b.xsd", types(others[0])), ("c.xsd", types(others[1]))];
        let folder = wsdl_tests::Folder::with(&files.each_ref().map(|(name, text)| (*name, text.as_str())));
        let generated =
            Config::new().module("urn:a", chosen).generate(files.map(|(name, _)| folder.join(name))).unwrap();
        let modules = generated.source().lines().filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(" {"));
        assert_eq!(modules.collect::<std::collections::BTreeSet<_>>(), expected.into());
    }
}

#[test]
fn the_output_for_a_macro_has_the_same_items() {
    let parsed = |config| prettyplease::unparse(&syn::parse_file(&library(config).unwrap()).unwrap());
    let unformatted = wsdl_codegen::__private::without_formatting(Config::new());
    assert_ne!(library(unformatted.clone()).unwrap(), library(Config::new()).unwrap());
    assert_eq!(parsed(unformatted), parsed(Config::new()));
}
