//! Starts a WSRF service on loopback, and calls three of its resources.

mod client;
mod service;
mod contract {
    wsdl_macros::include_wsdl!("printers.wsdl");
}

use std::error::Error;

use contract::printer::{Client, routes};
use wsdl_runtime::call::AsyncClient;
use wsdl_runtime::server::Server;

async fn run() -> Result<Vec<String>, Box<dyn Error>> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let client = Client::new(AsyncClient::new(format!("http://{}/", listener.local_addr()?))?);
    let app = axum::Router::new().route_service("/", Server::new(routes(service::Printers)));
    tokio::spawn(axum::serve(listener, app).into_future());

    let mut lines = Vec::new();
    for key in ["lobby", "attic", "cellar"] {
        lines.extend(client::print(&client, key).await?);
    }
    Ok(lines)
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", run().await?.join("\n"));
    Ok(())
}

#[cfg(test)]
#[tokio::test]
async fn each_fault_is_reported_with_its_causes() {
    let expected = [
        "Job 17 is printing",
        "PaperJamFaultType: A sheet is stuck",
        "  PaperFaultType: The paper is damp",
        "    BaseFaultType: The sensor reads 94% humidity",
        "Check tray 2 of the printer `attic`",
        "ResourceUnknownFaultType: There is no printer `cellar`",
    ];
    assert_eq!(run().await.unwrap(), expected);
}
