//! Real Cargo builds of crates that use the compiler.

use std::fs;

use wsdl_codegen::Config;
use wsdl_tests::{Consumer, workspace};

use crate::{assert_has, holder, schema};

const DEPENDENCIES: &str = r#"
wsdl-macros = { path = "WORKSPACE/wsdl-macros" }
wsdl-runtime = { path = "WORKSPACE/runtime" }
[build-dependencies]
wsdl-codegen = { path = "WORKSPACE/wsdl-codegen", default-features = false }"#;

fn fixture(name: &str) -> String {
    fs::read_to_string(workspace().join("tests/contracts/binding").join(name)).unwrap()
}

#[test]
fn editing_an_imported_file_rebuilds_and_nothing_else_does() {
    let consumer = Consumer::new("rebuilds", "2021", DEPENDENCIES);
    let main = r#"mod built { include!(concat!(env!("OUT_DIR"), "/a.rs")); }
        mod expanded { wsdl_macros::include_wsdl!("macro/a.xsd"); }
        fn main() { print!("{:?} {:?}", built::B::default(), expanded::B::default()); }"#;
    consumer
        .write("src/main.rs", main)
        .write("build.rs", "fn main() -> Result<(), wsdl_codegen::Error> { wsdl_codegen::compile(\"script/a.xsd\") }");
    let edit = |directory: &str, field: &str, ty: &str| {
        consumer.write(&format!("{directory}/a.xsd"), &schema("urn:a", r#"<xs:include schemaLocation="b.xsd"/>"#));
        consumer.write(&format!("{directory}/b.xsd"), &schema("urn:a", &holder("B", ty).replace("field", field)));
    };
    let run = || consumer.succeed(&["run", "--verbose"]);
    edit("script", "one", "xs:int");
    edit("macro", "one", "xs:int");
    assert_eq!(run().stdout, b"B { one: None } B { one: None }");
    assert_has(String::from_utf8_lossy(&run().stderr), &["Fresh rebuilds"]);
    edit("macro", "two", "xs:int");
    assert_eq!(run().stdout, b"B { one: None } B { two: None }");
    edit("script", "three", "int");
    let output = run();
    assert_eq!(output.stdout, b"B { three: None } B { two: None }");
    assert_has(String::from_utf8_lossy(&output.stderr), &["warning: rebuilds@0.0.0: script/b.xsd:1:"]);

    edit("script", "four", "xs:itn");
    let errors = consumer.cargo(&["build"]).output().unwrap().stderr;
    assert_has(String::from_utf8_lossy(&errors), &["  error: there is no type `itn`", "--> script/b.xsd:1:"]);
}

#[test]
fn a_second_crate_refines_the_types_of_the_first() {
    let first = Consumer::with_runtime("first", &[]);
    // As a dependency, it cannot be a workspace of its own.
    first.write(
        "Cargo.toml",
        &fs::read_to_string(first.directory().join("Cargo.toml")).unwrap().replace("[workspace]", ""),
    );
    let scenario = first.write("scenario.wsdl", &fixture("scenario.wsdl")).directory().join("scenario.wsdl");
    first.write("src/lib.rs", Config::new().generate([&scenario]).unwrap().source());

    let second = Consumer::new(
        "second",
        "2021",
        "first = { path = \"../first\" }\nwsdl-runtime = { path = \"WORKSPACE/runtime\" }",
    );
    let inputs =
        [second.write("refinement.xsd", &fixture("refinement.xsd")).directory().join("refinement.xsd"), scenario];
    second.write("src/extended.rs", Config::new().extern_path("urn:pt", "::first").generate(inputs).unwrap().source());
    let main = r#"#![deny(warnings)]
        mod extended;
        use wsdl_runtime::soap::{Envelope, Version};
        use wsdl_runtime::{Extends, Poly, Schema};
        static BOTH: Schema = Schema::combine(&[&first::SCHEMA, &extended::SCHEMA]);
        fn main() {
            let sent = extended::ExtendedHisFaultType::new("more", "topic".into());
            let _: &first::wsbf::BaseFaultType = sent.upcast();
            let xml = Envelope::from_fault(Version::Soap12, first::pt::OpFault::HisFault(Poly::new(sent.clone()))).to_xml().unwrap();
            assert_eq!(Envelope::decode(xml.as_bytes(), &BOTH).unwrap().fault().unwrap().find(), Some(&sent));
        }"#;
    second.write("src/main.rs", main).succeed(&["run", "--quiet"]);
}

/// Each of these shapes would pass rustc's recursion limit if it were generated plainly.
#[test]
fn deep_chains_and_dense_cycles_compile() {
    let level = |n: usize| {
        format!(
            r#"<xs:complexType name="L{n}"><xs:complexContent><xs:extension base="t:L{}"><xs:attribute name="a{n}" type="xs:int" use="required"/>
            </xs:extension></xs:complexContent></xs:complexType>"#,
            n - 1
        )
    };
    let nest = |n: usize| {
        holder(&format!("N{n}"), &format!("t:N{}", n + 1)).replace("minOccurs", r#"maxOccurs="9" minOccurs"#)
    };
    let ring = |n: usize| {
        let field = |step: usize| {
            format!(
                r#"<xs:element name="f{step}" type="t:R{}" minOccurs="0" maxOccurs="{}"/>"#,
                (n + step) % 200,
                1 + step % 2
            )
        };
        format!(
            r#"<xs:complexType name="R{n}"><xs:sequence>{}</xs:sequence></xs:complexType>"#,
            [1, 2, 77].map(field).concat()
        )
    };
    let ends = holder("L0", "t:N0") + &holder("N200", "t:R0") + r#"<xs:element name="root" type="t:L0"/>"#;
    let content: String =
        (1..=200).map(level).chain((0..200).map(nest)).chain((0..200).map(ring)).chain([ends]).collect();
    let consumer = Consumer::with_runtime("deep", &[]);
    consumer.write(
        "src/deep.rs",
        Config::new().generate_from_text(&schema("urn:a", &content), "deep.xsd").unwrap().source(),
    );
    let main = r#"#![deny(warnings)]
        mod deep;
        use wsdl_runtime::{Element, Extends};
        fn main() {
            let mut leaf = deep::L200::default();
            Extends::<deep::L1>::upcast_mut(&mut leaf).a1 = 7;
            let xml = Element::from(Clone::clone(&leaf)).to_xml().unwrap();
            let element = deep::SCHEMA.decode(xml.as_bytes()).unwrap();
            assert_eq!(element.downcast_ref::<deep::L1>().unwrap().a1, 7);
            assert!(element.downcast_ref() == Some(&leaf) && element.clone() == element);
        }"#;
    consumer.write("src/main.rs", main).succeed(&["run", "--quiet"]);
}
