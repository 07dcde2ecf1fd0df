//! A large contract is generated in a form that compiles faster, and behaves as a small one does.

use std::path::PathBuf;

use wsdl_codegen::Config;
use wsdl_tests::{Consumer, workspace};

use crate::{assert_has, schema};

const TYPES: &str = r#"
    <xs:complexType name="Point"><xs:attribute name="x" type="xs:int" use="required"/></xs:complexType>
    <xs:complexType name="Base"><xs:sequence><xs:element name="type" type="xs:string"/></xs:sequence></xs:complexType>
    <xs:complexType name="Node"><xs:complexContent><xs:extension base="t:Base"><xs:sequence>
      <xs:element name="weight" type="xs:double" minOccurs="0"/>
      <xs:element name="bytes" type="xs:hexBinary" minOccurs="0"/>
      <xs:element name="gap" type="t:Point" nillable="true" minOccurs="0" maxOccurs="unbounded"/>
      <xs:element name="colour" minOccurs="0"><xs:simpleType><xs:restriction base="xs:string">
        <xs:enumeration value="red"/><xs:enumeration value="blue"/>
      </xs:restriction></xs:simpleType></xs:element>
      <xs:choice minOccurs="0"><xs:element name="left" type="t:Base"/><xs:element name="right" type="t:Point"/></xs:choice>
      <xs:element name="next" type="t:Node" minOccurs="0"/>
      <xs:any namespace="urn:other" minOccurs="0" processContents="lax"/>
    </xs:sequence></xs:extension></xs:complexContent></xs:complexType>
    <xs:element name="node" type="t:Node"/>"#;

const MAIN: &str = r##"
mod large;
mod small;

use wsdl_runtime::BaseFault;

const CONTENTS: [&str; 14] = [
    "",
    "<weight>1.5</weight>",
    "<weight>NaN</weight>",
    "<bytes>0AFF</bytes>",
    "<gap x='1'/>",
    "<gap x='1'/><gap xsi:nil='true'/>",
    "<gap x='1'/><gap xsi:nil='true' x='2'/>",
    "<colour>blue</colour>",
    "<colour>green</colour>",
    "<left><type>l</type></left>",
    "<left xsi:type='t:Node'><type>l</type></left>",
    "<right x='3'/>",
    "<next><type>n</type><next><type>m</type></next></next>",
    "<o:x xmlns:o='urn:other'>text</o:x>",
];

macro_rules! behaviour {
    ($contract:ident) => {{
        use $contract::{TitleFaultType, loans::BorrowFault, shapes::{Node, Point}};
        let read = |(name, content): (&str, &str)| {
            let start = "<t:node xmlns:t='urn:shapes' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>";
            $contract::SCHEMA.decode_as::<Node>(format!("{start}<type>{name}</type>{content}</t:node>").as_bytes()).unwrap()
        };
        let nodes: Vec<_> = CONTENTS.map(|content| ("a", content)).into_iter().chain([("b", "")]).map(read).collect();
        let noon = "2026-03-01T12:00:00Z".parse().unwrap();
        let faults = ["1", "2"].map(|isbn| BorrowFault::TitleFault(TitleFaultType::new(isbn).with_timestamp(noon).into()));
        const ORIGIN: Point = Point { x: 0 };
        assert!(matches!(Point::new(0), ORIGIN));
        // The deepest message that is read by default.
        let deep = read(("a", &["<next><type/>".repeat(510), "</next>".repeat(510)].concat()));
        let small_stack = std::thread::Builder::new().stack_size(2 << 20);
        assert!(small_stack.spawn(move || deep.clone() == deep).unwrap().join().unwrap());
        [observe(&nodes), observe(&faults)]
    }};
}

fn observe<T: Clone + PartialEq + std::fmt::Debug>(values: &[T]) -> String {
    let equal: Vec<Vec<_>> = values.iter().map(|a| values.iter().map(|b| a.clone() == *b).collect()).collect();
    format!("{values:?} {:#?} {equal:?}", values.to_vec())
}

fn main() {
    assert_eq!(behaviour!(large), behaviour!(small));
}"##;

/// Generates the modules `small` and `large`, which differ by unused types, and gives the source of the second.
fn write_both_sizes(consumer: &Consumer, wsdl: PathBuf, types: &str) -> String {
    let padding: String = (0..200).map(|number| format!(r#"<xs:complexType name="Padding{number}"/>"#)).collect();
    let [small, large] = ["", &padding].map(|more| {
        consumer.write("shapes.xsd", &schema("urn:shapes", &[types, more].concat()));
        Config::new().generate([&wsdl, &consumer.directory().join("shapes.xsd")]).unwrap().source().to_owned()
    });
    assert!(!small.contains("by_table") && !small.contains("listed!"));
    consumer.write("src/small.rs", &small).write("src/large.rs", &large);
    large
}

#[test]
fn debug_clone_and_equality_do_not_depend_on_the_size_of_the_contract() {
    let consumer = Consumer::with_runtime("large", &[]);
    let large = write_both_sizes(&consumer, workspace().join("examples/macro/library.wsdl"), TYPES);
    assert_has(&large, &["(Node: Debug, Clone, PartialEq)", "(Point: Debug, Clone)", "fault_by_table!(BorrowFault: "]);
    consumer.write("src/main.rs", MAIN).succeed(&["run", "--quiet"]);
}

const PORT: &str = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:t="urn:shapes" xmlns:p="urn:port" targetNamespace="urn:port">
  <types><xs:schema targetNamespace="urn:port">
    <xs:import namespace="urn:shapes" schemaLocation="shapes.xsd"/>
    <xs:complexType name="Jam"><xs:sequence><xs:element name="message" type="xs:string"/></xs:sequence></xs:complexType>
    <xs:complexType name="Tear"><xs:complexContent><xs:extension base="p:Jam"/></xs:complexContent></xs:complexType>
    <xs:element name="jam" type="p:Jam"/><xs:element name="tear" type="p:Tear"/><xs:element name="dot" type="t:Dot"/>
  </xs:schema></types>
  <message name="Dot"><part name="body" element="p:dot"/></message>
  <message name="Jam"><part name="fault" element="p:jam"/></message>
  <message name="Tear"><part name="fault" element="p:tear"/></message>
  <portType name="Plotter">
    <operation name="Draw"><input message="p:Dot"/><output message="p:Dot"/><fault name="Jam" message="p:Jam"/></operation>
    <operation name="Feed"><input message="p:Dot"/><output message="p:Dot"/><fault name="Jam" message="p:Tear"/></operation>
    <operation name="Wipe"><input message="p:Dot"/><output message="p:Dot"/><fault name="Stop" message="p:Jam"/></operation>
  </portType>
</definitions>"#;

const DRAWING: &str = r#"
    <xs:complexType name="Shape" abstract="true"><xs:attribute name="id" type="xs:int" default="7"/></xs:complexType>
    <xs:complexType name="Dot"><xs:complexContent><xs:extension base="t:Shape"><xs:sequence>
      <xs:element name="x" type="xs:int"/>
      <xs:element name="y" type="xs:int" minOccurs="0"/>
      <xs:element name="tag" type="xs:string" minOccurs="0" maxOccurs="unbounded"/>
    </xs:sequence></xs:extension></xs:complexContent></xs:complexType>
    <xs:complexType name="Sheet"><xs:sequence>
      <xs:element name="origin" type="t:Dot"/>
      <xs:element name="top" type="t:Shape" minOccurs="0"/>
      <xs:element name="shape" type="t:Shape" minOccurs="0" maxOccurs="unbounded"/>
      <xs:element name="corner" type="t:Dot" minOccurs="0" maxOccurs="2"/>
      <xs:sequence minOccurs="0"><xs:element name="from" type="t:Dot"/><xs:element name="to" type="t:Dot"/></xs:sequence>
    </xs:sequence></xs:complexType>
    <xs:element name="sheet" type="t:Sheet"/>
    <xs:element name="gap" nillable="true"><xs:complexType/></xs:element>"#;

const TABLES_MAIN: &str = r##"
mod large;
mod small;

use wsdl_runtime::soap::{Envelope, OperationFault, Version};
use wsdl_runtime::{DecodeOptions, Element};

fn documents() -> Vec<String> {
    let names = "xmlns:t='urn:shapes' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";
    let (origin, corner) = ("<origin><x>1</x></origin>", "<corner><x>2</x></corner>");
    let sheets = [
        String::new(),
        "<origin id='3'><x>1</x><y>2</y><tag>a</tag><tag>b</tag></origin>".into(),
        "<origin><y>2</y></origin>".into(),
        format!("{origin}<top/>"),
        format!("{origin}<top i:type='t:Dot'><x>4</x></top><shape i:type='t:Dot'><x>5</x></shape><shape i:type='t:Sheet'/>"),
        format!("{origin}{corner}{corner}<from><x>6</x></from><to><x>7</x></to>"),
        format!("{origin}{corner}{corner}{corner}"),
    ];
    let others = ["sheet", "gap"].map(|name| format!("<t:{name} {names} i:nil='true'/>"));
    sheets.iter().map(|content| format!("<t:sheet {names}>{content}</t:sheet>")).chain(others).collect()
}

macro_rules! behaviour {
    ($contract:ident) => {{
        use $contract::{Jam, SCHEMA, Tear, plotter::{DrawFault, FeedFault, WipeFault}, shapes::Dot};
        let mut seen = Vec::new();
        for document in documents() {
            for options in [DecodeOptions::new(), DecodeOptions::new().strict(true)] {
                let element = SCHEMA.decode_with(document.as_bytes(), &options);
                seen.push(format!("{element:?} {:?}", element.as_ref().map(Element::to_xml)));
            }
        }
        assert!(seen[2].contains("y: Some(2)") && seen[3] == seen[2] && seen[5].starts_with("Err"), "{seen:#?}");
        seen.push(Element::from_value(Dot::new(1)).to_xml().unwrap());
        for raised in [WipeFault::Stop(Jam::new("stuck").into()).to_fault(), FeedFault::Jam(Tear::new("torn").into()).to_fault()] {
            let xml = Envelope::from_fault(Version::Soap11, raised).to_xml().unwrap();
            let envelope = Envelope::decode(xml.as_bytes(), &SCHEMA).unwrap();
            let fault = envelope.fault().unwrap();
            let wiped = WipeFault::from_fault(fault).unwrap();
            seen.push(format!("{xml} {wiped} {wiped:?} {:?} {:?}", DrawFault::from_fault(fault), FeedFault::from_fault(fault)));
        }
        seen
    }};
}

fn main() {
    assert_eq!(behaviour!(large), behaviour!(small));
}"##;

#[test]
fn what_is_read_written_and_raised_does_not_depend_on_the_size_of_the_contract() {
    let consumer = Consumer::with_runtime("listed", &[]);
    let large = write_both_sizes(consumer.write("port.wsdl", PORT), consumer.directory().join("port.wsdl"), DRAWING);
    assert_has(
        &large,
        &["Global(\"sheet\")", "Element(\"gap\")", "Described(&", "(WipeFault as DrawFault;", "FeedFault in "],
    );
    consumer.write("src/main.rs", TABLES_MAIN).succeed(&["run", "--quiet"]);
}
