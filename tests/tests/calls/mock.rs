//! An HTTP peer on loopback that gives one fixed response.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

pub struct Mock {
    pub address: String,
    requests: Receiver<(String, String)>,
}

impl Mock {
    pub fn answering(status: u16, headers: &str, body: &str) -> Self {
        let head = format!("HTTP/1.1 {status} X\r\n{headers}Connection: close\r\nContent-Length: {}", body.len());
        let response = format!("{head}\r\n\r\n{body}");
        Self::with(move |stream| drop(stream.write_all(response.as_bytes())))
    }

    /// It starts a response, and then says nothing until the client gives up.
    pub fn stalling_after(start: &'static str) -> Self {
        Self::with(|stream| drop(stream.write_all(start.as_bytes()).and_then(|()| stream.read(&mut [0]))))
    }

    pub fn with(respond: impl Fn(&mut TcpStream) + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, (sender, requests)) = (format!("http://{}/mock", listener.local_addr().unwrap()), channel());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().map(|stream| BufReader::new(stream.unwrap())) {
                let head: Vec<_> =
                    stream.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
                let length =
                    head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
                let mut body = String::new();
                drop(stream.by_ref().take(length.unwrap_or(0)).read_to_string(&mut body));
                drop(sender.send((head.join("\n"), body)));
                respond(stream.get_mut());
            }
        });
        Self { address, requests }
    }

    /// The head and the body of the next request.
    pub fn request(&self) -> (String, String) {
        self.requests.recv_timeout(Duration::from_secs(60)).expect("a request arrives")
    }

    pub fn is_idle(&self) -> bool {
        self.requests.try_recv().is_err()
    }
}

/// An address that refuses connections for as long as the socket is kept.
pub fn closed_port() -> (String, tokio::net::TcpSocket) {
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    (format!("http://{}/", socket.local_addr().unwrap()), socket)
}
