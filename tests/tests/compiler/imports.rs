//! Imports, includes and catalogs, as real contracts have them.

use wsdl_codegen::Config;
use wsdl_tests::Folder;

use crate::{assert_has, failure, generate, generate_with, holder, schema, wsdl};

fn importing_b(location: &str) -> String {
    schema("urn:a", &format!(r#"<xs:import namespace="urn:b" {location}/>{}"#, holder("A", "b:B")))
}

fn b() -> String {
    schema("urn:b", &holder("B", "xs:int"))
}

fn catalog(entries: &str) -> String {
    format!(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>"#)
}

#[test]
fn imports_may_be_circular_and_spelled_twice() {
    let a =
        importing_b(r#"schemaLocation="sub/b.xsd"/><xs:import namespace="urn:b" schemaLocation="./sub/../sub/b.xsd""#);
    let b =
        schema("urn:b", &format!(r#"<xs:import namespace="urn:a" schemaLocation="../a.xsd"/>{}"#, holder("B", "a:A")));
    let generated = generate(&[("a.xsd", &a), ("sub/b.xsd", &b)]);
    assert_eq!(
        (generated.files().len(), generated.warnings().len(), generated.source().matches("Box<").count()),
        (2, 0, 1)
    );
}

#[test]
fn inline_schemas_see_each_other_and_wsdl_import_takes_a_schema() {
    let inline = wsdl(&format!("<types>{}{}</types>", importing_b(""), b()));
    let imported = wsdl(&format!(r#"<import namespace="urn:b" location="b.xsd"/><types>{}</types>"#, importing_b("")));
    for entry in [inline, imported] {
        assert_has(
            generate(&[("a.wsdl", &entry), ("b.xsd", &b())]).source(),
            &["pub field: Option<b::B>", "pub mod b"],
        );
    }
}

#[test]
fn an_include_without_a_namespace_takes_each_includers() {
    let include = r#"<xs:include schemaLocation="common.xsd"/>"#;
    let a = schema("urn:a", &format!(r#"{include}<xs:import namespace="urn:b" schemaLocation="b.xsd"/>"#));
    let generated = generate(&[
        ("a.xsd", &a),
        ("b.xsd", &schema("urn:b", include)),
        ("common.xsd", &schema("", &holder("Node", "Node"))),
    ]);
    assert_eq!(generated.source().matches("pub field: Option<Box<Node>>").count(), 2);
}

#[test]
fn a_redefinition_replaces_the_original_everywhere() {
    let redefine = r#"<xs:redefine schemaLocation="old.xsd"><xs:complexType name="Name"><xs:complexContent><xs:extension base="t:Name">
        <xs:attribute name="title"/></xs:extension></xs:complexContent></xs:complexType></xs:redefine>"#;
    let old = schema("urn:a", &(holder("Name", "xs:string") + &holder("User", "t:Name")));
    let generated = generate(&[("a.xsd", &schema("urn:a", redefine)), ("old.xsd", &old)]);
    assert_has(
        generated.source(),
        &["pub struct Name {\n    pub base: NameOriginal,\n    pub title: Option<String>,", "pub field: Option<Name>"],
    );
}

#[test]
fn a_definition_given_twice_is_merged_or_both_places_are_shown() {
    let entry = schema("urn:a", &format!(r#"<xs:include schemaLocation="more.xsd"/>{}"#, holder("A", "a:A")));
    let same = schema("urn:a", &holder("A", "t:A").replace("minOccurs", r#"maxOccurs="1" minOccurs"#));
    assert!(generate(&[("a.xsd", &entry), ("more.xsd", &same)]).warnings().is_empty());
    let error = failure(&[("a.xsd", &entry), ("more.xsd", &schema("urn:a", &holder("A", "xs:int")))]);
    assert_has(error, &["`A` is defined twice", "a.xsd:1:", "more.xsd:1:"]);
}

#[test]
fn of_two_imported_copies_of_a_namespace_the_first_wins() {
    let a = importing_b(r#"schemaLocation="b.xsd"/><xs:import namespace="urn:b" schemaLocation="copy.xsd""#);
    let generated =
        generate(&[("a.xsd", &a), ("b.xsd", &b()), ("copy.xsd", &schema("urn:b", &holder("B", "xs:boolean")))]);
    assert_has(generated.source(), &["Option<i32>"]);
    assert_has(&generated.warnings()[0], &["b.xsd:1:", "copy.xsd:1:"]);
}

#[test]
fn locations_may_be_spelled_as_windows_allows() {
    for location in [
        "My Types/b.xsd",
        "My%20Types/b.xsd",
        r"My Types\b.xsd",
        "my types/B.XSD",
        " ./My Types/b.xsd#top ",
        "file:My%20Types/b.xsd",
    ] {
        let generated =
            generate(&[("a.xsd", &importing_b(&format!(r#"schemaLocation="{location}""#))), ("My Types/b.xsd", &b())]);
        assert_has(generated.source(), &["pub struct B"]);
    }
}

#[test]
fn a_catalog_beside_the_entry_maps_locations_and_namespaces() {
    let remote = r#"schemaLocation="http://host.example/v1/b.xsd""#;
    for (location, entry) in [
        (remote, r#"<system systemId="http://host.example/v1/b.xsd" uri="local/b.xsd"/>"#),
        (remote, r#"<uri name="http://host.example/v1/b.xsd" uri="local/b.xsd"/>"#),
        (
            remote,
            r#"<rewriteSystem systemIdStartString="http://" rewritePrefix="no/"/><rewriteSystem systemIdStartString="http://host.example/v1/" rewritePrefix="local/"/>"#,
        ),
        (
            remote,
            r#"<group xml:base="local/"><rewriteURI uriStartString="http://host.example/v1" rewritePrefix="."/></group>"#,
        ),
        (remote, r#"<nextCatalog catalog="local/catalog.xml"/>"#),
        ("", r#"<uri name="urn:b" uri="local/b.xsd"/>"#),
        (
            r#"schemaLocation="?xsd=1""#,
            r#"<system systemId="http://h.example/s?wsdl" uri="a.xsd"/><system systemId="http://h.example/s?xsd=1" uri="local/b.xsd"/>"#,
        ),
    ] {
        let inner =
            catalog(r#"<systemSuffix systemIdSuffix="/b.xsd" uri="b.xsd"/><nextCatalog catalog="../catalog.xml"/>"#);
        let files = [
            ("a.xsd", &*importing_b(location)),
            ("catalog.xml", &catalog(entry)),
            ("local/b.xsd", &b()),
            ("local/catalog.xml", &inner),
        ];
        assert!(generate(&files).files().iter().any(|file| file.ends_with("catalog.xml")), "{entry}");
    }
}

#[test]
fn an_import_that_cannot_be_resolved_is_one_error_that_suggests_vendor() {
    let error = failure(&[("a.xsd", &importing_b(r#"schemaLocation="http://host.example/b.xsd""#))]);
    assert_eq!(error.diagnostics().len(), 1);
    assert_has(error, &["a.xsd:1:", "http://host.example/b.xsd", "wsdl-codegen vendor"]);
}

#[test]
fn a_contracts_own_copy_wins_over_the_built_in_one() {
    const BF: &str = "http://docs.oasis-open.org/wsrf/bf-2";
    let entry = |location: &str| {
        let fault = format!(r#"<xs:element name="Fault" xmlns:bf="{BF}" type="bf:BaseFaultType"/>"#);
        schema("urn:a", &format!(r#"<xs:import namespace="{BF}" schemaLocation="{location}"/>{fault}"#))
    };
    let own = schema(BF, &holder("BaseFaultType", "xs:int"));
    assert!(
        generate(&[("a.xsd", &entry("http://docs.oasis-open.org/wsrf/bf-2.xsd"))]).source().contains("pub originator")
    );
    assert!(!generate(&[("a.xsd", &entry("bf.xsd")), ("bf.xsd", &own)]).source().contains("pub originator"));
}

#[test]
fn several_inputs_share_one_output() {
    let folder = Folder::with(&[("a.xsd", &importing_b("")), ("b.xsd", &b())]);
    let generated = Config::new().generate(["a.xsd", "b.xsd", "a.xsd"].map(|name| folder.join(name))).unwrap();
    assert_eq!(["pub struct A ", "pub struct B "].map(|item| generated.source().matches(item).count()), [1, 1]);
}

#[test]
fn the_number_of_files_is_limited() {
    let files = [("a.xsd", &*importing_b(r#"schemaLocation="b.xsd""#)), ("b.xsd", &b())];
    assert_has(generate_with(&Config::new().max_files(1), &files).unwrap_err(), &["more than 1 files", "max_files"]);
}

#[test]
fn the_namespaces_of_attachments_and_envelopes_are_built_in() {
    for (namespace, content) in [
        ("http://www.w3.org/2005/05/xmlmime", "<xs:element name='e' type='n:base64Binary'/>"),
        (
            "http://www.w3.org/2004/11/xmlmime",
            "<xs:attributeGroup name='g'><xs:attribute ref='n:contentType'/></xs:attributeGroup>",
        ),
        (
            "http://www.w3.org/2004/08/xop/include",
            "<xs:group name='g'><xs:all><xs:element ref='n:Include'/></xs:all></xs:group>",
        ),
        ("http://ws-i.org/profiles/basic/1.1/xsd", "<xs:element name='e' type='n:swaRef'/>"),
        (
            "http://schemas.xmlsoap.org/soap/envelope/",
            "<xs:complexType name='T'><xs:attribute ref='n:mustUnderstand'/></xs:complexType>",
        ),
        ("http://www.w3.org/2003/05/soap-envelope", "<xs:element name='e' type='n:Fault'/>"),
        (
            "http://www.w3.org/2003/05/soap-encoding",
            "<xs:complexType name='T'><xs:attribute ref='n:itemType'/></xs:complexType>",
        ),
    ] {
        for import in [format!("<xs:import namespace='{namespace}' schemaLocation='{namespace}'/>"), String::new()] {
            let text = schema("urn:a", &format!("{import}{content}")).replacen(
                "<xs:schema",
                &format!("<xs:schema xmlns:n='{namespace}'"),
                1,
            );
            assert_eq!(generate(&[("a.xsd", &text)]).warnings(), [], "{namespace}");
        }
    }
}

#[test]
fn a_draft_of_xml_schema_is_read_as_the_current_one_with_a_warning() {
    let current = schema("urn:a", &holder("A", "xs:int"));
    for draft in ["1999", "2000/10"] {
        let generated = generate(&[("a.xsd", &current.replace("2001", draft))]);
        assert_eq!((generated.source(), generated.warnings().len()), (generate(&[("a.xsd", &current)]).source(), 1));
        assert_has(generated.warnings()[0].message(), &[draft, "a draft of XML Schema"]);
    }
}

fn importing_by_url(namespace: &str, imported: &str, content: &str) -> String {
    schema(
        namespace,
        &format!(
            "<xs:import namespace='{imported}' schemaLocation='http://far.example/{}.xsd'/>{content}",
            &imported[4..]
        ),
    )
}

#[test]
fn a_failed_import_points_to_the_neighbours_that_would_do() {
    let (a, b) = (
        importing_by_url("urn:a", "urn:b", &holder("A", "b:B")),
        importing_by_url("urn:b", "urn:c", &holder("B", "xs:int")),
    );
    let folder =
        wsdl_tests::Folder::with(&[("a.xsd", &a), ("my b.xsd", &b), ("c.xsd", &schema("urn:c", "")), ("d.xsd", "<")]);
    let inputs = ["a.xsd", "c.xsd", "my b.xsd"].map(|name| folder.join(name));
    let command = format!("`wsdl-codegen {} {} '{}'`", inputs[0].display(), inputs[1].display(), inputs[2].display());
    assert_has(
        Config::new().generate(&inputs[..1]).unwrap_err(),
        &["`my b.xsd`, beside the input, has that namespace", &command],
    );
    assert_has(Config::new().generate(&inputs).unwrap().source(), &["pub struct A", "pub struct B"]);
}

#[test]
fn catalogs_are_consulted_one_after_another_and_a_missing_next_one_is_passed_over() {
    let catalog =
        |entries: &str| format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>");
    let rewrite = "<rewriteSystem systemIdStartString='http://far.example/' rewritePrefix='new/'/><nextCatalog catalog='gone.xml'/>";
    let folder = wsdl_tests::Folder::with(&[
        ("a.xsd", &importing_by_url("urn:a", "urn:b", "")),
        ("catalog.xml", &catalog("<system systemId='http://far.example/b.xsd' uri='old.xsd'/>")),
        ("first.xml", &catalog(rewrite)),
        ("old.xsd", &schema("urn:b", &holder("Old", "xs:int"))),
        ("new/b.xsd", &schema("urn:b", &holder("New", "xs:int"))),
    ]);
    let generated = Config::new().catalog(folder.join("first.xml")).generate([folder.join("a.xsd")]).unwrap();
    assert_has(generated.source(), &["pub struct New"]);
    assert_has(generated.warnings()[0].message(), &["gone.xml"]);
}

#[test]
fn a_doctype_may_have_any_declaration_and_parameter_entities() {
    let with = |subset: &str| {
        format!(
            "<?xml version='1.0'?><!DOCTYPE xs:schema [{subset}]>\n{}",
            schema("urn:a", &holder("&name;", "xs:int"))
        )
    };
    for subset in [
        "<!ATTLIST xs:schema note CDATA \"a>b]>\"><!-- ' --><?pi ]> ?><!ENTITY name 'Named'>",
        "<!ENTITY % none ''> %none; <!ENTITY % far SYSTEM 'gone.dtd'> %far; <!ENTITY name 'Named'>",
        "<!ENTITY % all \"<!ENTITY name 'Named'> %all; %all;\"> %all; <!ENTITY name 'Later'>",
    ] {
        assert_has(generate(&[("a.xsd", &with(subset))]).source(), &["pub struct Named"]);
    }
    assert_has(
        failure(&[("a.xsd", &with("<!ENTITY name 'Named'> stray"))]),
        &["the DOCTYPE is malformed", "a.xsd:1:66"],
    );
}
