//! A server that publishes its contract.

use wsdl_runtime::server::Server;

use crate::fixtures::{Shop, mount, send};

mod contract {
    wsdl_macros::wsdl! {
        inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:t="urn:t" targetNamespace="urn:t">
          <types>
            <xs:schema targetNamespace="urn:a">
              <xs:import namespace="urn:desk:types" schemaLocation="contracts/interop/desk/types.xsd"/>
              <xs:import namespace="http://www.w3.org/2005/05/xmlmime"/>
              <xs:import namespace="urn:b" schemaLocation="http://localhost/b.xsd"/>
            </xs:schema>
            <xs:schema targetNamespace="urn:b"><xs:element name="B" type="xs:int"/></xs:schema>
          </types>
          <portType name="P"/><binding name="B" type="t:P"><s:binding/></binding>
          <service name="S"><port name="Q" binding="t:B"><s:address location="http://localhost/old"/>
            <EndpointReference xmlns="http://www.w3.org/2005/08/addressing"><Address>http://localhost/old</Address></EndpointReference>
          </port></service>
        </definitions>"#,
        embed_contract = true,
    }
}

const PUBLIC: &str = "https://public.example/soap?a=\"1\"&b";

async fn get(server: Server, query: &str) -> (u16, String) {
    let answer = send(reqwest::Client::new().get(mount(server).await + query).header("Host", "evil.example")).await;
    (answer.status, answer.body)
}

fn publishing() -> Server {
    Shop::default().server().with_contract(&contract::CONTRACT, PUBLIC)
}

#[tokio::test]
async fn every_address_and_import_points_at_the_configured_address() {
    let (status, text) = get(publishing(), "?WSDL").await;
    assert!(status == 200 && !text.contains("localhost") && !text.contains("evil"), "{text}");
    let document = roxmltree::Document::parse(&text).unwrap();
    let values = |name| document.descendants().filter_map(|node| node.attribute(name)).collect::<Vec<_>>();
    assert_eq!(values("location"), [PUBLIC]);
    assert_eq!(values("schemaLocation"), [format!("{PUBLIC}&xsd=1"), format!("{PUBLIC}&xsd=2")]);
    assert!(document.descendants().any(|node| node.has_tag_name("Address") && node.text() == Some(PUBLIC)));
    assert!(get(publishing(), "?a=1&xsd=2").await.1.contains("contentType"));
    assert!(get(publishing(), "?xsd=3").await.1.contains("Greeting"));
}

#[tokio::test]
async fn nothing_else_is_published() {
    for query in ["?xsd=4", "?xsd=../Cargo.toml", "?wsdl=types.xsd", "?xsd"] {
        assert_eq!(get(publishing(), query).await.0, 404, "{query}");
    }
    assert_eq!(get(publishing(), "").await.0, 405);
    assert_eq!(get(Shop::default().server(), "?wsdl").await.0, 405);
}
