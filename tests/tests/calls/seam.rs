//! Observers, hooks, and clients without a socket.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use wsdl_runtime::call::{AsyncClient, BlockingClient, CallError, Endpoint, Response, Traffic};
use wsdl_runtime::server::Server;
use wsdl_runtime::soap::Retry;

use crate::clients::{both, receipt};
use crate::contract::shop::{self, OrderFault};
use crate::contract::*;
use crate::fixtures::{Shop, VERSIONS};
use crate::mock::Mock;
use crate::packaging::gzip;
use crate::responses::{fault, sold_out};

#[test]
fn an_observer_sees_the_wire_and_hooks_see_what_is_inside() {
    let mock = Mock::with(|stream| {
        let body = gzip(receipt());
        let head =
            format!("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nConnection: close\r\nContent-Length: {}", body.len());
        drop(stream.write_all(&[head.as_bytes(), b"\r\n\r\n", &body].concat()));
    });
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let endpoint = Endpoint::new(&mock.address)
        .with_observer(move |traffic| match traffic {
            Traffic::Response(response) => assert_eq!(response.body(), gzip(receipt())),
            request => log.lock().unwrap().push(request.to_string()),
        })
        .with_request_hook(|request| {
            request.set_body(request.body().replace("tea", "coffee"));
            request.set_header("X-Signature", request.operation().to_owned());
            Ok(())
        })
        .with_response_hook(|response| {
            response.set_body(str::from_utf8(response.body())?.replace(">ok<", ">mended<"));
            Ok(())
        });
    for (reply, shown) in both(endpoint).into_iter().zip(seen.lock().unwrap().iter()) {
        assert_eq!(reply.unwrap().output().text, "mended");
        let ((head, body), shown_head) = (mock.request(), shown.split("\n\n").next().unwrap());
        assert!(body.contains("coffee") && shown.ends_with(&body) && head.contains("X-Signature: Order"), "{shown}");
        let headers = |head: &str| {
            let lines = head.lines().skip(1).filter(|line| !line.starts_with("Host"));
            lines.map(str::to_lowercase).collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(headers(shown_head), headers(&head));
    }
    assert_eq!(seen.lock().unwrap().len(), 2);
}

#[test]
fn a_hook_can_stop_a_call_but_hides_no_fault() {
    let mock = Mock::answering(200, "", &receipt());
    let unsigned = Endpoint::new(&mock.address).with_request_hook(|_| Err("no key".into()));
    let injecting = Endpoint::new(&mock.address).with_request_hook(|request| {
        request.set_header("X-A", "b\r\nX-C: d");
        Ok(())
    });
    assert!(both(unsigned).iter().chain(&both(injecting)).all(|it| matches!(it, Err(CallError::Encode(_)))));
    assert!(mock.is_idle());

    let doubting = |address| both(Endpoint::new(address).with_response_hook(|_| Err("bad signature".into())));
    for error in doubting(mock.address).map(Result::unwrap_err) {
        assert!(error.response().is_some() && error.to_string().contains("bad signature"), "{error}");
    }
    let failing = Mock::answering(500, "", &fault("s:Client", &sold_out()));
    assert!(doubting(failing.address).map(Result::unwrap_err).iter().all(|error| error.declared().is_some()));
}

#[tokio::test]
async fn a_client_calls_a_shared_service_without_a_socket() {
    let shop = Arc::new(Shop::default());
    let server = Server::new(shop::routes(Arc::clone(&shop)));
    let client = shop::Client::new(AsyncClient::from_service("", server.clone()));
    assert_eq!(client.order(&Order::new("tea", 2)).await.unwrap().text, "2 tea");
    assert!(client.order(&Order::new("cake", 1)).await.unwrap_err().declared().is_some());
    assert_eq!(shop.seen(), ["tea", "cake"]);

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
        assert!(matches!(error.declared(), Some(OrderFault::Unavailable(fault)) if fault.item == "tea"));
        assert_eq!(till.divide(&DivideInput::new(7, 2)).call().unwrap(), DivideOutput::new(3, 1));
        assert!(format!("{:?}", till.total().call().unwrap_err()).contains("not the output of `Total`"));
        assert_eq!(shop.open().call().unwrap_err().retry(), Retry::Soon);
    }
}
