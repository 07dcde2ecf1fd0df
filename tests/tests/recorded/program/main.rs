//! Runs in the corpus, checks what each recorded reply decodes to, and prints the files that it served.

mod ews;
mod onvif;
mod salesforce;
mod vim25;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;

use wsdl_runtime::call::{BlockingClient, CallError};
use wsdl_runtime::soap::Fault;

/// A transport to a mock that answers one request with a recorded reply.
fn replaying(folder: &str, name: &str) -> BlockingClient {
    let file = format!("messages/{folder}/{name}.xml");
    let (body, listener) = (std::fs::read(&file).unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = format!("http://{}/", listener.local_addr().unwrap());
    let status = if name.starts_with("fault") { 500 } else { 200 };
    let media = if folder.starts_with("onvif") { "application/soap+xml" } else { "text/xml" };
    std::thread::spawn(move || {
        let mut stream = BufReader::new(listener.accept().unwrap().0);
        let lines = stream.by_ref().lines().map(|line| line.unwrap().to_ascii_lowercase());
        let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let header = |name: &str| head.iter().find_map(|line| line.strip_prefix(name)).unwrap();
        assert!(header("content-type: ").starts_with(media), "{head:?}");
        stream.read_exact(&mut vec![0; header("content-length: ").parse().unwrap()]).unwrap();
        println!("{file}");
        let head = format!("HTTP/1.1 {status} X\r\nContent-Type: {media}\r\nContent-Length: {}\r\n\r\n", body.len());
        stream.get_mut().write_all(&[head.as_bytes(), &body].concat()).unwrap();
    });
    BlockingClient::new(address).unwrap()
}

#[track_caller]
fn declared<O, F: std::fmt::Debug>(outcome: Result<O, CallError<F>>) -> F {
    match outcome.err() {
        Some(CallError::Declared(fault, _)) => fault,
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn undeclared<O, F: std::fmt::Debug>(outcome: Result<O, CallError<F>>) -> Fault {
    match outcome.err() {
        Some(CallError::Undeclared(fault)) => fault,
        other => panic!("{other:?}"),
    }
}

fn main() {
    vim25::check();
    salesforce::check();
    ews::check();
    onvif::check_device();
    onvif::check_events();
    onvif::check_media();
}
