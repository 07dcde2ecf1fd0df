//! A contract whose policy requires WS-Addressing with SOAP 1.2, and not with 1.1.

use wsdl_runtime::call::{AsyncClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::addressing::{AddressingFault, AddressingVersion};
use wsdl_runtime::soap::{CodedFault, Version};

use crate::fixtures::mount;

mod contract {
    wsdl_macros::wsdl! {
        inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:t" targetNamespace="urn:t">
          <message name="Nothing"/>
          <portType name="Bell"><operation name="Ring"><input message="t:Nothing"/><output message="t:Nothing"/></operation></portType>
          <binding name="Addressed" type="t:Bell">
            <Policy xmlns="http://www.w3.org/ns/ws-policy"><Addressing xmlns="http://www.w3.org/2007/05/addressing/metadata"/></Policy>
            <binding xmlns="http://schemas.xmlsoap.org/wsdl/soap12/"/><operation name="Ring"/>
          </binding>
          <binding name="Plain" type="t:Bell"><binding xmlns="http://schemas.xmlsoap.org/wsdl/soap/"/><operation name="Ring"/></binding>
        </definitions>"#,
        deny_warnings = true,
    }
}
use contract::bell::{Client, RingFault, Service, routes};

struct Bell;

impl Service for Bell {
    async fn ring(&self, _: &Context) -> Result<(), Failure<RingFault>> {
        Ok(())
    }
}

#[test]
fn the_client_sends_what_the_binding_of_its_version_requires_unless_it_is_told_otherwise() {
    for (endpoint, expected) in [
        (Endpoint::new(""), Some(AddressingVersion::V1_0)),
        (Endpoint::new("").with_version(Version::Soap11), None),
        (Endpoint::new("").without_addressing(), None),
        (Endpoint::new("").with_addressing(AddressingVersion::V2004_08), Some(AddressingVersion::V2004_08)),
    ] {
        let request = Client::new(endpoint).ring().request().unwrap();
        let versions = [AddressingVersion::V1_0, AddressingVersion::V2004_08];
        assert_eq!(versions.into_iter().find(|version| request.body().contains(version.namespace())), expected);
    }
}

#[tokio::test]
async fn the_server_demands_it_unless_it_is_told_otherwise() {
    let ring = |endpoint: Endpoint| Client::new(AsyncClient::new(endpoint).unwrap()).ring().into_future();
    let endpoint = Endpoint::new(mount(Server::new(routes(Bell))).await);
    ring(endpoint.clone()).await.unwrap();
    ring(endpoint.clone().with_version(Version::Soap11)).await.unwrap();
    let error = ring(endpoint.without_addressing()).await.unwrap_err();
    assert!(matches!(
        AddressingFault::from_fault(error.fault().unwrap()),
        Some(AddressingFault::HeaderRequired { .. })
    ));

    let tolerant = mount(Server::new(routes(Bell)).with_optional_addressing()).await;
    ring(Endpoint::new(tolerant).without_addressing()).await.unwrap();
}
