//! Clients that call a service or a function without a socket.

use std::sync::Arc;
use std::time::Duration;

use wsdl_runtime::call::{AsyncClient, BlockingClient, CallError, Endpoint, Response};
use wsdl_runtime::server::Server;
use wsdl_runtime::soap::Retry;

use crate::contract::shop::{self, OrderFault};
use crate::contract::*;
use crate::fixtures::{Shop, VERSIONS, unavailable};

#[tokio::test]
async fn a_client_calls_a_shared_service_without_a_socket() {
    let shop = Arc::new(Shop::default());
    let server = Server::new(shop::routes(Arc::clone(&shop)));
    let client = shop::Client::new(AsyncClient::from_service("", server.clone()));
    assert_eq!(client.order(&Order::new("tea", 2)).await.unwrap().text, "2 tea");
    assert_eq!(unavailable(&client.order(&Order::new("bread", 1)).await.unwrap_err()), "bread");
    assert_eq!(shop.seen(), ["tea", "bread"]);

    let router = axum::Router::new().route_service("/shop", server).fallback(std::future::pending::<()>);
    let at = |endpoint: Endpoint| shop::Client::new(AsyncClient::from_service(endpoint, router.clone())).open().reply();
    assert_eq!(at("http://shop.example/shop".into()).await.unwrap().into_output(), 9);
    let error = at(Endpoint::new("/never").with_timeout(Duration::from_millis(20))).await.unwrap_err();
    assert!(matches!(error, CallError::Transport(error) if error.is_timeout()));
    let error = at(Endpoint::new("/shop").with_max_response_size(10)).await.unwrap_err();
    assert!(matches!(error, CallError::Transport(error) if error.is_too_large()));
}

#[test]
fn a_function_stands_in_for_a_service() {
    let sold_out = || OrderFault::Unavailable(SoldOutType::new("tea").into());
    for version in VERSIONS {
        let fake = BlockingClient::from_fn(Endpoint::new("").with_version(version), move |request| {
            Ok(match request.operation() {
                "Order" => Response::of_fault(request, sold_out())?,
                "Divide" | "Total" => Response::of_output(request, &DivideOutput::new(3, 1))?,
                _ => return Err(std::io::Error::from(std::io::ErrorKind::ConnectionRefused).into()),
            })
        });
        let (shop, till) = (shop::Client::new(fake.clone()), till::Client::new(fake));
        let error = shop.order(&Order::new("tea", 1)).call().unwrap_err();
        assert_eq!(unavailable(&error), "tea");
        assert_eq!(till.divide(&DivideInput::new(7, 2)).call().unwrap(), DivideOutput::new(3, 1));
        assert!(format!("{:?}", till.total().call().unwrap_err()).contains("not the output of `Total`"));
        assert_eq!(shop.open().call().unwrap_err().retry(), Retry::Soon);
    }
}
