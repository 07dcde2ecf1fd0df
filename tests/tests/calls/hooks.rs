//! Observers of a client's traffic, and hooks that change it.

use std::io::Write;
use std::sync::{Arc, Mutex};

use wsdl_runtime::call::{Endpoint, Traffic};
use wsdl_tests::assert_fails;

use crate::clients::{both, receipt};
use crate::fixtures::unavailable;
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
    for (endpoint, reason) in [(unsigned, "a hook failed: no key"), (injecting, "the HTTP header `X-A` has a control")]
    {
        for outcome in both(endpoint) {
            assert_fails(outcome, &format!("cannot write the request: {reason}"));
        }
    }
    assert!(mock.is_idle());

    let doubting = |address| both(Endpoint::new(address).with_response_hook(|_| Err("bad signature".into())));
    for error in doubting(mock.address).map(Result::unwrap_err) {
        assert!(error.to_string().contains("bad signature"), "{error}");
        assert_eq!(error.response().unwrap().body(), receipt().as_bytes());
    }
    let failing = Mock::answering(500, "", &fault("s:Client", &sold_out()));
    assert_eq!(doubting(failing.address).map(Result::unwrap_err).each_ref().map(unavailable), ["tea"; 2]);
}
