//! `faults`.

use serde_json::json;

use crate::support::{Edits, Folder, SHOP, edited};

/// A refinement of the shop's fault, and an operation with a fault of a simple type and one in a header.
const MORE: Edits<'_> = &[
    (
        "<!--schema-->",
        r#"<xs:complexType name="discontinued"><xs:complexContent><xs:extension base="s:SoldOutType"/></xs:complexContent></xs:complexType>
           <xs:element name="Busy" type="xs:string"/>
           <xs:element name="Expired"><xs:complexType><xs:attribute name="at" type="xs:date" use="required"/></xs:complexType></xs:element>"#,
    ),
    (
        "<!--messages-->",
        r#"<message name="BusyFault"><part name="fault" element="s:Busy"/></message>
           <message name="ExpiredFault"><part name="fault" element="s:Expired"/></message>"#,
    ),
    (
        r#"<input message="s:CancelIn"/>"#,
        r#"<input message="s:CancelIn"/><output message="s:OrderOut"/><fault name="Busy" message="s:BusyFault"/>"#,
    ),
    (
        r#"part="session" use="literal"/>"#,
        r#"part="session"><soap:headerfault message="s:ExpiredFault" part="fault"/></soap:header>"#,
    ),
];

fn faults(flags: &[&str]) -> crate::support::Run {
    Folder::with_shop(MORE).run(&[&["faults", "shop.wsdl"], flags].concat())
}

#[test]
fn the_tree_shows_fields_rust_paths_and_operations() {
    let expected = "\
Expired
     @at: date
     raised by Order

Trouble (only a base)
│    reason: string
└─ SoldOutType
   │    sku: string+, @backIn: int?
   │    raised by Order
   └─ discontinued = Discontinued
           raised by Order

Busy = String
     raised by Cancel
";
    assert_eq!(faults(&[]).succeeds().out, expected);
}

#[test]
fn an_operation_narrows_it() {
    assert_eq!(
        faults(&["--operation", "Shop.Cancel"]).succeeds().out,
        "Busy = String\n     raised by Cancel\n\nMatch on shop::CancelFault\n"
    );
    let out = faults(&["--operation", "Order"]).succeeds().out;
    assert!(out.contains("Trouble") && out.contains("discontinued") && !out.contains("Busy"), "{out}");
    faults(&["--operation", "Ordr"]).fails_with("did you mean `Order`?");
    let none = Folder::with_shop(&[]).run(&["faults", "shop.wsdl", "--operation", "Cancel"]);
    assert_eq!(none.succeeds().out, "There are no faults.\n");
}

#[test]
fn json_has_the_paths_that_the_naming_options_give() {
    let tree = faults(&["--format", "json", "--module", "urn:shop=shop", "--rename", "SoldOutType=SoldOut"]).json();
    let expected = json!({
        "name": "SoldOutType", "namespace": "urn:shop", "rust_path": "shop::SoldOut", "parent": "shop::Trouble",
        "fault": true, "abstract": false, "declared_by": ["Shop.Order"], "raised_by": ["Shop.Order"],
        "fields": [
            { "name": "sku", "rust_name": "sku", "type": "string", "attribute": false, "required": true, "repeated": true },
            { "name": "backIn", "rust_name": "back_in", "type": "int", "attribute": true, "required": false, "repeated": false },
        ],
    });
    assert_eq!(tree["types"][2], expected);
    let refinement = &tree["types"][3];
    assert_eq!((&refinement["declared_by"], &refinement["raised_by"]), (&json!([]), &json!(["Shop.Order"])));
}

#[test]
fn mermaid_is_a_class_diagram_in_which_names_stay_names() {
    let folder = Folder::with_shop(&[(r#"<operation name="Order">"#, r#"<operation name="Or}&#10;der&lt;b&gt;">"#)]);
    let expected = r#"classDiagram
  direction LR
  class f0["Trouble"] {
    reason: string
  }
  class f1["SoldOutType"] {
    sku: string[]
    backIn: int?
    raisedBy(Or__der_b_)
  }
  f0 <|-- f1
"#;
    assert_eq!(folder.run(&["faults", "shop.wsdl", "--format", "mermaid"]).succeeds().out, expected);
}

#[test]
fn many_operations_are_counted_in_text_and_listed_in_the_library() {
    let operation = |n| {
        format!(
            r#"<operation name="Op{n}"><input message="s:Head"/><output message="s:Head"/><fault name="F" message="s:SoldOutFault"/></operation>"#
        )
    };
    let port_type = format!(r#"<portType name="Many">{}</portType>"#, (0..300).map(operation).collect::<String>());
    let folder = Folder::new();
    let path = folder.write("shop.wsdl", edited(SHOP, &[MORE[0], ("<!--port types-->", &port_type)]));
    let tree = wsdl_codegen::Config::new().faults([path]).unwrap();
    let text = tree.to_string();
    assert!(text.contains("raised by Shop.Order, Many.Op0, Many.Op1, Many.Op2, Many.Op3, 296 more\n"), "{text}");
    assert!(text.contains("raised by 301 operations through SoldOutType\n"), "{text}");
    let refinement = tree.types().last().unwrap();
    assert_eq!((refinement.raised_by().len(), refinement.parent().unwrap().name()), (301, "SoldOutType"));
}

#[test]
fn wsdl_2_gives_a_tree_too() {
    let folder = Folder::new();
    let contract = r##"<description xmlns="http://www.w3.org/ns/wsdl" xmlns:s="urn:shop" targetNamespace="urn:shop">
      <types>
        <schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:shop">
          <element name="SoldOut"><complexType><attribute name="sku" type="string"/></complexType></element>
        </schema>
      </types>
      <interface name="Shop">
        <fault name="SoldOut" element="s:SoldOut"/>
        <fault name="Whatever" element="#any"/>
        <operation name="Order">
          <input element="#none"/><output element="#none"/><outfault ref="s:SoldOut"/><outfault ref="s:Whatever"/>
        </operation>
      </interface>
    </description>"##;
    folder.write("shop.wsdl", contract);
    let expected = "\
SoldOut
     @sku: string?
     raised by Order

Whatever = wsdl_runtime::Element
     raised by Order
";
    assert_eq!(folder.run(&["faults", "shop.wsdl"]).succeeds().out, expected);
}
