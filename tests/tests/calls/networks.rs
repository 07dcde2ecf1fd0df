//! Both clients behind proxies, over TLS, and with a server that answers early.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;

use rcgen::{CertifiedKey, KeyPair};
use rustls::pki_types::PrivateKeyDer;
use rustls::server::WebPkiClientVerifier;
use ureq::tls::{Certificate, ClientCert, PrivateKey, RootCerts, TlsConfig};
use wsdl_runtime::call::{AsyncClient, BlockingClient, CallError};
use wsdl_runtime::server::Delivery;
use wsdl_runtime::soap::routing::Policy;

use crate::clients::{Outcome, both, receipt, through};
use crate::mock::Mock;

pub fn summary(outcome: Outcome) -> String {
    match outcome {
        Ok(reply) => reply.into_output().text,
        Err(CallError::Http(error)) => error.status().to_string(),
        Err(CallError::Transport(error)) if error.is_connect() => "not connected".into(),
        Err(error) => format!("{error:?}"),
    }
}

/// A process cannot safely change its own environment, so a test runs again as a child, which only makes the calls.
fn is_child() -> bool {
    let Ok(address) = std::env::var("CALLED_ADDRESS") else { return false };
    if let (Err(_), Err(error)) = (AsyncClient::new(&address), BlockingClient::new(&address)) {
        eprintln!("outcome: {error}");
        return true;
    }
    Delivery::new(Policy::new(), drop).unwrap();
    both(address).into_iter().for_each(|outcome| eprintln!("outcome: {}", summary(outcome)));
    true
}

fn call_in_child(address: &str, variables: &[(&str, &str)]) -> Vec<String> {
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(["--exact", std::thread::current().name().unwrap(), "--nocapture"]);
    for (name, _) in std::env::vars().filter(|(name, _)| name.to_lowercase().ends_with("_proxy")) {
        child.env_remove(name);
    }
    let output = child.env("CALLED_ADDRESS", address).envs(variables.iter().copied()).output().unwrap();
    let printed = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{printed}");
    printed.lines().filter_map(|line| Some(line.strip_prefix("outcome: ")?.to_owned())).collect()
}

#[test]
fn proxies_are_chosen_by_curls_rules() {
    if is_child() {
        return;
    }
    let (service, proxy) = (Mock::answering(200, "", &receipt()), Mock::answering(502, "", ""));
    let through = proxy.address.replace("//", "//me:p%40ss@").replace("/mock", "");
    for (variable, exceptions, is_proxied) in [
        ("http_proxy", "", true),
        ("HTTP_PROXY", "10.0.0.0/8, localhost", true),
        ("ALL_PROXY", "", true),
        ("HTTPS_PROXY", "", false),
        ("http_proxy", "a.example, 127.0.0.1", false),
        ("http_proxy", "a.example 127.0.0.0/8", false),
        ("all_proxy", "*", false),
        ("all_proxy", "a.example, *", true),
    ] {
        let outcomes = call_in_child(&service.address, &[(variable, &through), ("NO_PROXY", exceptions)]);
        assert_eq!(outcomes, [if is_proxied { "502" } else { "ok" }; 2], "{variable} {exceptions}");
        for _ in outcomes.iter().filter(|_| is_proxied) {
            let (head, body) = proxy.request();
            assert!(head.starts_with(&format!("POST {} HTTP/1.1", service.address)) && body.contains("tea"), "{head}");
            assert!(head.contains("Proxy-Authorization: Basic bWU6cEBzcw=="), "{head}");
        }
    }
    let secure = service.address.replace("http:", "https:");
    assert_eq!(call_in_child(&secure, &[("https_proxy", &through)]), ["not connected"; 2]);
    assert!([proxy.request(), proxy.request()].iter().all(|(head, _)| head.starts_with("CONNECT 127.0.0.1:")));
}

#[test]
fn a_proxy_url_that_cannot_be_read_is_an_error_and_no_direct_call() {
    if is_child() {
        return;
    }
    let service = Mock::answering(200, "", &receipt());
    for proxy in ["htp://127.0.0.1:9", "http://me:hunter2@127.0.0.1:port"] {
        let outcomes = call_in_child(&service.address, &[("http_proxy", proxy)]);
        assert!(matches!(&outcomes[..], [it] if it.contains("http_proxy") && !it.contains("hunter2")), "{outcomes:?}");
    }
    assert!(service.is_idle());
}

fn identity() -> CertifiedKey<KeyPair> {
    rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap()
}

/// Gives the length of the body, if the head states it.
pub fn read_head(stream: &mut impl BufRead) -> Option<usize> {
    let head: Vec<_> = stream.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    head.iter().find_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok())
}

/// Answers a small request with a receipt, and a large one with 413 as soon as it has the head.
pub fn answer(stream: impl Read + Write) {
    let mut stream = BufReader::new(stream);
    let (status, body) = match read_head(&mut stream) {
        Some(length @ ..10_000) => (stream.read_exact(&mut vec![0; length]).map_or(400, |()| 200), receipt()),
        _ => (413, String::new()),
    };
    let response = format!("HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    drop(stream.get_mut().write_all(response.as_bytes()).and_then(|()| stream.get_mut().flush()));
    // Some stacks drop what they have not yet read when the connection is reset.
    std::thread::sleep(std::time::Duration::from_millis(if status == 413 { 300 } else { 0 }));
}

pub fn listen(scheme: &str, serve: impl Fn(TcpStream) + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("{scheme}://{}/", listener.local_addr().unwrap());
    std::thread::spawn(move || listener.incoming().flatten().for_each(serve));
    address
}

pub type TlsStream = rustls::StreamOwned<rustls::ServerConnection, TcpStream>;

pub fn serve_https(server: &CertifiedKey<KeyPair>, client: &CertifiedKey<KeyPair>, is_client_demanded: bool) -> String {
    listen_with_tls(server, client, is_client_demanded, answer)
}

pub fn listen_with_tls(
    server: &CertifiedKey<KeyPair>,
    client: &CertifiedKey<KeyPair>,
    is_client_demanded: bool,
    serve: impl Fn(TlsStream) + Send + 'static,
) -> String {
    let (provider, mut roots) =
        (Arc::new(rustls::crypto::aws_lc_rs::default_provider()), rustls::RootCertStore::empty());
    roots.add(client.cert.der().clone()).unwrap();
    let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone());
    let verifier = if is_client_demanded { verifier } else { verifier.allow_unauthenticated() };
    let key = PrivateKeyDer::try_from(server.signing_key.serialize_der()).unwrap();
    let config = rustls::ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions().unwrap();
    let config = config.with_client_cert_verifier(verifier.build().unwrap());
    let config = Arc::new(config.with_single_cert(vec![server.cert.der().clone()], key).unwrap());
    listen("https", move |socket| {
        serve(rustls::StreamOwned::new(rustls::ServerConnection::new(config.clone()).unwrap(), socket))
    })
}

/// Other systems keep their roots where a test cannot add one.
#[cfg(target_os = "linux")]
#[test]
fn the_systems_roots_are_trusted_and_plain_http_needs_none() {
    if is_child() {
        return;
    }
    let (server, stranger, folder) = (identity(), identity(), tempfile::tempdir().unwrap());
    let (secure, file) = (serve_https(&server, &stranger, false), folder.path().join("roots.pem"));
    for (address, roots, expected) in [
        (&secure, server.cert.pem(), "ok"),
        (&secure, stranger.cert.pem(), "not connected"),
        (&listen("http", answer), String::new(), "ok"),
    ] {
        std::fs::write(&file, roots).unwrap();
        let variables = [("SSL_CERT_FILE", file.to_str().unwrap()), ("SSL_CERT_DIR", "")];
        assert_eq!(call_in_child(address, &variables), [expected; 2]);
    }
    std::fs::write(folder.path().join("0a1b2c3d.0"), server.cert.pem()).unwrap();
    let (mistyped, directory) = (folder.path().join("mistyped.pem"), folder.path().to_str().unwrap());
    for (mistake, directory) in [(&file, ""), (&mistyped, ""), (&mistyped, directory)] {
        let variables = [("SSL_CERT_FILE", mistake.to_str().unwrap()), ("SSL_CERT_DIR", directory)];
        let outcomes = call_in_child(&secure, &variables);
        assert!(matches!(&outcomes[..], [error] if error.contains("SSL_CERT_FILE")), "{outcomes:?}");
    }
}

fn call_as(address: &str, server: &CertifiedKey<KeyPair>, client: &CertifiedKey<KeyPair>, item: &str) -> [String; 2] {
    let (root, pem) = (server.cert.pem(), client.cert.pem() + &client.signing_key.serialize_pem());
    let builder = reqwest::Client::builder()
        .tls_certs_only([reqwest::Certificate::from_pem(root.as_bytes()).unwrap()])
        .identity(reqwest::Identity::from_pem(pem.as_bytes()).unwrap());
    let (chain, key) = (Certificate::from_pem(pem.as_bytes()).unwrap(), PrivateKey::from_pem(pem.as_bytes()).unwrap());
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::new_with_certs(&[Certificate::from_pem(root.as_bytes()).unwrap()]))
        .client_cert(Some(ClientCert::new_with_certs(&[chain], key)));
    let blocking = BlockingClient::from_config(address, ureq::Agent::config_builder().tls_config(tls.build()).build());
    through(AsyncClient::from_builder(address, builder).unwrap(), blocking.unwrap(), item).map(summary)
}

#[test]
fn a_client_certificate_opens_a_service_that_demands_one() {
    let (server, client) = (identity(), identity());
    let address = serve_https(&server, &client, true);
    assert_eq!(call_as(&address, &server, &client, "tea"), ["ok"; 2]);
    assert!(call_as(&address, &server, &identity(), "tea").iter().all(|outcome| outcome != "ok"));
}

#[test]
fn a_response_that_comes_before_the_whole_request_is_read() {
    let (server, client) = (identity(), identity());
    for address in [listen("http", answer), serve_https(&server, &client, true)] {
        assert_eq!(call_as(&address, &server, &client, &"tea".repeat(10_000_000)), ["413"; 2], "{address}");
    }
}
