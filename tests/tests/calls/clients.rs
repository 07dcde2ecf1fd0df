//! The async and the blocking client, which must behave alike.

use std::error::Error;
use std::io::Write;
use std::time::Duration;

use wsdl_runtime::call::{AsyncClient, BlockingClient, CallError, Endpoint, Reply, TransportError, UsernameToken};
use wsdl_runtime::soap::Retry;
use wsdl_runtime::soap::Version::Soap11;

use crate::contract::shop::{self, OrderFault};
use crate::contract::{Order, Receipt};
use crate::fixtures::{envelope, unavailable};
use crate::mock::{Mock, closed_port};
use crate::packaging::gzip;
use crate::responses::{fault, sold_out};

pub type Outcome = Result<Reply<Receipt>, CallError<OrderFault>>;

pub fn through(asynchronous: AsyncClient, blocking: BlockingClient, item: &str) -> [Outcome; 2] {
    let (order, runtime) = (Order::new(item, 1), tokio::runtime::Runtime::new().unwrap());
    let spawned = runtime.spawn(shop::Client::new(asynchronous).order(&order).reply());
    [runtime.block_on(spawned).unwrap(), shop::Client::new(blocking).order(&order).reply()]
}

pub fn both(endpoint: impl Into<Endpoint>) -> [Outcome; 2] {
    let endpoint = endpoint.into();
    through(AsyncClient::new(endpoint.clone()).unwrap(), BlockingClient::new(endpoint).unwrap(), "tea")
}

fn transport_errors(endpoint: impl Into<Endpoint>) -> [TransportError; 2] {
    both(endpoint).map(|outcome| match outcome {
        Err(CallError::Transport(error)) => error,
        other => panic!("{other:?}"),
    })
}

pub fn receipt() -> String {
    envelope(Soap11, "<Clerk xmlns='urn:x'>Ada</Clerk>", "<t:Receipt><t:text>ok</t:text></t:Receipt>")
}

#[test]
fn headers_go_out_and_come_back() {
    let mock = Mock::answering(200, "Set-Cookie: id=7\r\n", &receipt());
    for reply in
        both(Endpoint::new(&mock.address).with_basic_auth("Aladdin", "open sesame").with_http_header("X-A", "b"))
    {
        let (reply, (head, body)) = (reply.unwrap(), mock.request());
        assert_eq!((reply.output().text.as_str(), reply.http_header("set-cookie")), ("ok", Some("id=7")));
        assert_eq!(reply.headers()[0].text(), "Ada");
        for line in ["POST /mock HTTP/1.1", "Authorization: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==", "X-A: b"] {
            assert!(head.lines().any(|sent| sent == line), "{head}");
        }
        assert!(body.contains(">tea<"));
    }
}

#[test]
fn a_fault_arrives_under_a_failure_status() {
    for outcome in both(&Mock::answering(401, "", &fault("s:Client", &sold_out())).address) {
        assert_eq!(unavailable(&outcome.unwrap_err()), "tea");
    }
}

#[test]
fn a_compressed_reply_is_unpacked() {
    let mock = Mock::with(|stream| {
        let body = gzip(receipt());
        let head = format!("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: {}\r\n\r\n", body.len());
        drop(stream.write_all(&[head.as_bytes(), &body].concat()));
    });
    assert!(both(mock.address).iter().all(|reply| reply.as_ref().unwrap().output().text == "ok"));
}

#[test]
fn a_fault_arrives_although_its_connection_breaks_and_a_success_does_not() {
    for (body, is_fault) in [(fault("s:Server", &sold_out()), true), (receipt(), false)] {
        for framing in [
            format!("Content-Length: {}\r\n\r\n", body.len() + 1),
            format!("Transfer-Encoding: chunked\r\n\r\n{:x}\r\n", body.len()),
        ] {
            let response = format!("HTTP/1.1 200 OK\r\n{framing}{body}");
            for error in both(Mock::with(move |stream| drop(stream.write_all(response.as_bytes()))).address)
                .map(Result::unwrap_err)
            {
                assert!(
                    if is_fault { unavailable(&error) == "tea" } else { matches!(error, CallError::Transport(_)) },
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn no_redirect_is_followed_even_by_a_client_that_is_told_to() {
    let elsewhere = Mock::answering(200, "", &receipt());
    for status in [301, 302, 303, 307, 308] {
        let mock = Mock::answering(status, &format!("Location: {}\r\n", elsewhere.address), "");
        let builder = reqwest::Client::builder().redirect(reqwest::redirect::Policy::limited(5)).user_agent("mine");
        let agent = ureq::Agent::config_builder().max_redirects(5).user_agent("mine").build().new_agent();
        let own = AsyncClient::from_builder(&mock.address, builder).unwrap();
        let own = through(own, BlockingClient::from_agent(&mock.address, agent).unwrap(), "tea");
        assert!(
            [mock.request(), mock.request()].iter().all(|(head, _)| head.to_lowercase().contains("user-agent: mine"))
        );
        for outcome in own.into_iter().chain(both(&mock.address)) {
            let expected = format!("HTTP {status}: the redirect to {} is not followed", elsewhere.address);
            assert_eq!(outcome.unwrap_err().to_string(), expected);
        }
    }
    assert!(elsewhere.is_idle());
}

#[test]
fn a_server_that_stalls_runs_into_the_time_out() {
    for start in ["", "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n<"] {
        let endpoint = Endpoint::new(Mock::stalling_after(start).address).with_timeout(Duration::from_millis(500));
        assert!(transport_errors(endpoint).iter().all(TransportError::is_timeout), "{start}");
    }
}

#[test]
fn an_endless_response_is_cut_off_and_one_at_the_limit_is_not() {
    let endless = Mock::with(|stream| {
        drop(stream.write_all(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"));
        while stream.write_all(format!("400\r\n{:1024}\r\n", "").as_bytes()).is_ok() {}
    });
    let errors = transport_errors(Endpoint::new(endless.address).with_max_response_size(100_000));
    assert!(errors.iter().all(TransportError::is_too_large));
    let exact = Endpoint::new(Mock::answering(200, "", &receipt()).address).with_max_response_size(receipt().len());
    assert_eq!(both(exact.with_timeout(Duration::MAX)).map(|reply| reply.unwrap().into_output().text), ["ok"; 2]);
}

#[test]
fn a_refused_connection_differs_from_a_broken_one() {
    let (address, _socket) = closed_port();
    for error in transport_errors(address) {
        let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
        assert!(error.is_connect() && causes.any(|cause| cause.to_string().contains("refused")), "{error:?}");
    }
    let cut = Mock::with(|stream| drop(stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n<")));
    assert!(transport_errors(cut.address).iter().all(|error| !error.is_connect() && !error.is_timeout()));
}

#[test]
fn an_invalid_request_or_address_sends_nothing() {
    let mock = Mock::answering(200, "", &receipt());
    let outcomes = through(AsyncClient::new(&mock.address).unwrap(), BlockingClient::new(&mock.address).unwrap(), "\0");
    assert!(outcomes.iter().all(|it| matches!(it, Err(CallError::Encode(error)) if error.path() == "/Order/item")));
    assert!(mock.is_idle());
    assert!(AsyncClient::new("REPLACE_WITH_URL").unwrap_err().to_string().contains("must start with `http://`"));
    assert!(BlockingClient::new("file:///tmp").unwrap_err().is_connect());
}

#[test]
fn the_action_header_has_the_best_spelling_that_each_library_allows() {
    let mock = Mock::answering(200, "", &receipt());
    assert_eq!(both(&mock.address).map(|reply| reply.unwrap().into_output().text), ["ok"; 2]);
    assert!(mock.request().0.contains("\nSoapaction: \"urn:shop/Order\""));
    assert!(mock.request().0.contains("\nSOAPAction: \"urn:shop/Order\""));
}

#[test]
fn an_address_is_read_as_a_browser_would() {
    let mock = Mock::answering(200, "", &receipt());
    let address = mock.address.replace("http://", " HTTP://ada:p%40ss@") + "/My Service é.asmx?a=b c%21#top\n";
    for outcome in both(address) {
        let (head, _) = outcome.map(|_| mock.request()).unwrap();
        assert!(head.starts_with("POST /mock/My%20Service%20%C3%A9.asmx?a=b%20c%21 HTTP/1.1"), "{head}");
        assert_eq!(head.matches("Authorization: ").count(), 1);
        assert!(head.contains("Authorization: Basic YWRhOnBAc3M="), "{head}");
    }
}

#[test]
fn only_a_call_that_was_not_acted_on_is_advised_again() {
    let advice = |address: &str| both(address).map(|outcome| outcome.unwrap_err().retry());
    let (after, busy) = (|seconds| Retry::After(Duration::from_secs(seconds)), fault("s:Server", ""));
    let dated = "Date: Sun, 06 Nov 1994 08:49:37 GMT\r\nRetry-After: Sun, 06 Nov 1994 08:50:00 GMT\r\n";
    for (status, headers, body, expected) in [
        (503, "Retry-After: 7\r\n", "", after(7)),
        (429, dated, "", after(23)),
        (503, "Retry-After: Sun, 06 Nov 1994 08:50:00 GMT\r\n", "", after(0)),
        (503, "Retry-After: 7\r\n", &*busy, after(7)),
        (429, "", "", Retry::Soon),
        (429, "", &fault("s:Client", ""), Retry::Soon),
        (503, &dated.replace("Sun, 06 Nov 1994 08:50", "Sunday, 06-Nov-94 08:50"), "", after(23)),
        (503, &dated.replace("Sun, 06 Nov 1994 08:50:00 GMT", "Sun Nov  6 08:50:00 1994"), "", after(23)),
        (503, "Retry-After: soon\r\n", "", Retry::Unknown),
        (504, "Retry-After: 7\r\n", "", Retry::Unknown),
        (500, "", &*busy, Retry::Unknown),
        (200, "", "<a/>", Retry::Unknown),
        (404, "", "", Retry::Never),
        (500, "", &fault("s:Client", ""), Retry::Never),
    ] {
        assert_eq!(advice(&Mock::answering(status, headers, body).address), [expected; 2], "{status} {headers}");
    }
    let (closed, _socket) = closed_port();
    assert_eq!(advice(&closed), [Retry::Soon; 2]);
    assert_eq!(advice(&Mock::with(|_| ()).address), [Retry::Unknown; 2]);
    assert_eq!(advice("http://127.0.0.1:no port/"), [Retry::Never; 2]);
}

#[test]
fn logs_name_the_operation_and_neither_they_nor_errors_hold_a_secret() {
    let log = crate::log::start();

    let (mock, (closed, _socket)) = (Mock::answering(500, "", &(fault("s:Client", "") + "hunter2")), closed_port());
    let mut shown = String::new();
    for address in [&mock.address, &closed, "http://127.0.0.1:no port/"] {
        let endpoint = Endpoint::new(address.replace("//", "//ada:hunter2@") + "?key=hunter2")
            .with_http_header("X-Key", "hunter2")
            .with_username_token(UsernameToken::text("ada", "hunter2"));
        shown.extend(both(endpoint).map(Result::unwrap_err).map(|error| format!("{error} {error:?}")));
    }
    let log = log();
    let span = format!("soap_call{{port_type=\"Shop\" operation=\"Order\" address=\"{}\" status=500}}", mock.address);
    assert_eq!(
        log.lines().filter(|line| line.contains(&span) && line.contains("ended in a fault")).count(),
        2,
        "{log}"
    );
    assert_eq!(
        log.lines().filter(|line| line.contains(&span) && line.contains("deviation kind=Junk")).count(),
        2,
        "{log}"
    );
    let warnings = log.lines().filter(|line| line.contains(&span) && line.contains("WARN"));
    assert_eq!(warnings.map(|line| line.contains("was not read")).collect::<Vec<_>>(), [true; 2], "one for each call");
    assert!(!log.contains("hunter2") && !shown.contains("hunter2"), "{shown}\n{log}");
}
