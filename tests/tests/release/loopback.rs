//! Serves on a loopback port until the test ends.

use wsdl_runtime::server::Server;

/// Returns the address of the server.
pub async fn serve(server: Server) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = format!("http://{}/", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, axum::Router::new().route_service("/", server)).into_future());
    address
}
