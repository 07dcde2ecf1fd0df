//! A large contract gets its standard traits from the runtime, and they behave as derived ones do.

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

#[test]
fn debug_clone_and_equality_do_not_depend_on_the_size_of_the_contract() {
    let consumer = Consumer::with_runtime("large", &[]);
    let padding: String = (0..200).map(|number| format!(r#"<xs:complexType name="Padding{number}"/>"#)).collect();
    let [small, large] = ["", &padding].map(|more| {
        consumer.write("shapes.xsd", &schema("urn:shapes", &[TYPES, more].concat()));
        let inputs = [workspace().join("examples/macro/library.wsdl"), consumer.directory().join("shapes.xsd")];
        Config::new().generate(inputs).unwrap().source().to_owned()
    });
    assert!(!small.contains("by_table"));
    assert_has(&large, &["(Node: Debug, Clone, PartialEq)", "(Point: Debug, Clone)", "fault_by_table!(BorrowFault: "]);
    consumer.write("src/small.rs", &small).write("src/large.rs", &large).write("src/main.rs", MAIN);
    consumer.succeed(&["run", "--quiet"]);
}
