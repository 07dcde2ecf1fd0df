//! How connections start, stall and end, with and without TLS.

use std::io::{BufReader, Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use rustls::HandshakeKind;
use wsdl_runtime::call::{AsyncClient, BlockingClient, CallError, Endpoint};
use wsdl_runtime::soap::Retry;

use super::gate::{Gate, with_each_client};
use super::keys::{ADA, SHOP};
use crate::clients::{Outcome, both, receipt, through};
use crate::networks::{TlsStream, answer, listen, listen_with_tls, read_head, summary};

fn trusting(address: &str) -> Endpoint {
    Endpoint::new(address).with_only_roots([SHOP.public()])
}

fn over_tls(serve: impl Fn(TlsStream) + Send + 'static) -> Endpoint {
    trusting(&listen_with_tls(&SHOP.pair(), &ADA.pair(), false, serve))
}

/// Servers with and without TLS that send `response` once they have a head. They read no more, and never close.
fn deaf_servers(response: &'static str) -> [Endpoint; 2] {
    fn serve<S: Read + Write>(mut stream: S, response: &str, kept: &Mutex<Vec<S>>) {
        read_head(&mut BufReader::new(&mut stream)).unwrap();
        stream.write_all(response.as_bytes()).and_then(|()| stream.flush()).unwrap();
        kept.lock().unwrap().push(stream);
    }
    let (plain, secure) = (Mutex::default(), Mutex::default());
    [
        Endpoint::new(listen("http", move |stream| serve(stream, response, &plain))),
        over_tls(move |stream| serve(stream, response, &secure)),
    ]
}

/// Sends more than the sockets' buffers hold.
fn upload(endpoint: Endpoint) -> [Outcome; 2] {
    let (asynchronous, blocking) = (AsyncClient::new(endpoint.clone()), BlockingClient::new(endpoint));
    through(asynchronous.unwrap(), blocking.unwrap(), &"tea".repeat(6_000_000))
}

#[test]
fn an_early_413_is_read_although_the_socket_stays_open() {
    for endpoint in deaf_servers("HTTP/1.1 413 Too large\r\nContent-Length: 0\r\n\r\n") {
        assert_eq!(upload(endpoint).map(summary), ["413"; 2]);
    }
}

#[test]
fn a_stalled_upload_runs_into_the_time_out() {
    for endpoint in deaf_servers("") {
        for outcome in upload(endpoint.with_timeout(Duration::from_secs(1))) {
            assert!(matches!(&outcome, Err(CallError::Transport(error)) if error.is_timeout()), "{outcome:?}");
        }
    }
}

#[test]
fn a_reply_that_ends_without_close_notify_is_a_success_only_if_it_is_whole() {
    let whole = receipt();
    let declared = format!("Content-Length: {}\r\n", whole.len() + 1);
    for (framing, body, is_success) in
        [("", &*whole, true), ("", &whole[..whole.len() - 3], false), (&declared, &whole, false)]
    {
        let response = format!("HTTP/1.1 200 OK\r\n{framing}\r\n{body}");
        // Dropping a stream of rustls sends no `close_notify`.
        let endpoint = over_tls(move |stream| {
            let mut stream = BufReader::new(stream);
            let mut request = vec![0; read_head(&mut stream).unwrap()];
            stream.read_exact(&mut request).unwrap();
            stream.get_mut().write_all(response.as_bytes()).and_then(|()| stream.get_mut().flush()).unwrap();
        });
        for outcome in both(endpoint) {
            assert_eq!(outcome.is_ok(), is_success, "{framing}{body}: {outcome:?}");
        }
    }
}

#[test]
fn a_second_connection_resumes_the_tls_session() {
    with_each_client(|client| {
        let (sender, handshakes) = mpsc::channel();
        let call = client(over_tls(move |mut stream| {
            answer(&mut stream);
            sender.send(stream.conn.handshake_kind()).unwrap();
        }));
        let kinds = [(); 2].map(|()| call().map(|_| handshakes.recv().unwrap()).unwrap());
        assert_eq!(kinds, [Some(HandshakeKind::Full), Some(HandshakeKind::Resumed)]);
    });
}

#[test]
fn a_server_that_will_never_shake_hands_is_not_advised_again() {
    let alert = |description: u8| vec![21, 3, 3, 0, 2, 2, description];
    for (answer, reason) in [
        (alert(40), "may want a client certificate"),
        (alert(70), "no version of TLS in common"),
        (b"HTTP/1.1 400 Bad Request\r\n\r\n".to_vec(), "does not speak TLS"),
    ] {
        let address = listen("https", move |mut stream| {
            stream.read_exact(&mut [0]).and_then(|()| stream.write_all(&answer)).unwrap();
            drop(stream.read_to_end(&mut Vec::new()));
        });
        for error in both(trusting(&address)).map(Result::unwrap_err) {
            assert!(error.retry() == Retry::Never && error.to_string().contains(reason), "{error:?}");
        }
    }
}

#[test]
fn each_call_goes_where_its_hook_points() {
    with_each_client(|client| {
        let gates = [(); 2].map(|()| Gate::new(|_| (200, String::new())));
        let (addresses, count) = (gates.each_ref().map(|gate| gate.address.clone()), AtomicUsize::new(0));
        let call = client(Endpoint::new(&addresses[0]).with_request_hook(move |request| {
            request.set_address(&addresses[count.fetch_add(1, Ordering::Relaxed) % 2]);
            Ok(())
        }));
        (0..5).for_each(|_| drop(call().unwrap()));
        assert_eq!(gates.map(|gate| gate.visits().len()), [3, 2]);
    });
}
