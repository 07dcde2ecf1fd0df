wsdl_macros::include_wsdl!("https://host.example/service?wsdl");

wsdl_macros::wsdl! {
    inline = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <element name="a" type="strng"/>
  <import namespace="urn:b" schemaLocation="b.xsd"/>
</schema>"#
}

wsdl_macros::wsdl! {
    inline = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><complexType name="Order"/></schema>"#,
    keep_type = "Ordr",
}

fn main() {}
