//! Publishes an embedded contract.

use wsdl_runtime::server::Server;

use super::attachments::Framer;
use super::gallery::CONTRACT;
use super::gallery::studio::workshop;
use crate::loopback::serve;

/// Only written into the documents, and never contacted.
const PUBLIC: &str = "https://public.example/gallery";

#[tokio::test]
async fn the_documents_point_at_the_address_that_is_given() {
    let address = serve(Server::new(workshop::routes(Framer)).with_contract(&CONTRACT, PUBLIC)).await;
    let get = async |query: &str| {
        let url = format!("{address}?{query}");
        let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
        let fetch = move || agent.get(url).call().unwrap().body_mut().read_to_string().unwrap();
        tokio::task::spawn_blocking(fetch).await.unwrap()
    };
    let wsdl = include_str!("../../../released/v2/contracts/gallery.wsdl")
        .replace(workshop::ADDRESS, PUBLIC)
        .replace("gallery.xsd", &format!("{PUBLIC}?xsd=1"));
    assert_eq!(get("wsdl").await, wsdl);
    assert_eq!(get("xsd=1").await, include_str!("../../../released/v2/contracts/gallery.xsd"));
}
