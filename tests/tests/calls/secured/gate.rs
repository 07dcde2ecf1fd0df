//! An HTTP server on loopback that keeps connections open, and lets a test decide each answer.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use wsdl_runtime::call::{AsyncClient, BlockingClient, Endpoint};

use crate::clients::{Outcome, receipt};
use crate::contract::{Order, shop};

#[derive(Clone, Debug)]
pub struct Visit {
    /// Counted from 0, in the order of arrival.
    pub connection: usize,
    pub target: String,
    headers: HashMap<String, String>,
}

impl Visit {
    pub fn header(&self, lower_case_name: &str) -> &str {
        self.headers.get(lower_case_name).map_or("", String::as_str)
    }
}

pub struct Gate {
    pub address: String,
    visits: Arc<Mutex<Vec<Visit>>>,
}

impl Gate {
    /// `decide` gives a status and header lines. A 200 carries a receipt.
    pub fn new(decide: impl Fn(&Visit) -> (u16, String) + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}/gate?a=b", listener.local_addr().unwrap());
        let visits = Arc::new(Mutex::new(Vec::new()));
        let log = visits.clone();
        let decide = Arc::new(move |visit: Visit| {
            let mut log = log.lock().unwrap();
            log.push(visit.clone());
            decide(&visit)
        });
        std::thread::spawn(move || {
            for (connection, stream) in listener.incoming().flatten().enumerate() {
                let decide = decide.clone();
                std::thread::spawn(move || serve(stream, connection, &*decide));
            }
        });
        Self { address, visits }
    }

    pub fn visits(&self) -> Vec<Visit> {
        self.visits.lock().unwrap().clone()
    }
}

pub fn challenge(text: &str) -> (u16, String) {
    (401, format!("WWW-Authenticate: {text}\r\n"))
}

pub fn accepted() -> (u16, String) {
    (200, String::new())
}

fn serve(stream: TcpStream, connection: usize, decide: &dyn Fn(Visit) -> (u16, String)) -> Option<()> {
    let mut stream = BufReader::new(stream);
    loop {
        let mut lines = stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
        let target = lines.next()?.split(' ').nth(1)?.to_owned();
        let headers =
            lines.filter_map(|it| it.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.into())));
        let visit = Visit { connection, target, headers: headers.collect() };
        stream.read_exact(&mut vec![0; visit.header("content-length").parse().ok()?]).ok()?;
        let (status, headers) = decide(visit);
        let closes = headers.contains("Connection: close");
        let body = if status == 200 { receipt() } else { "denied".into() };
        let response = format!("HTTP/1.1 {status} X\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len());
        stream.get_mut().write_all(response.as_bytes()).ok().filter(|()| !closes)?;
    }
}

/// Calls `Order` through a clone of one client.
pub type Caller = Box<dyn Fn() -> Outcome + Send + Sync>;

/// Runs a test once with each client.
pub fn with_each_client(test: impl Fn(&dyn Fn(Endpoint) -> Caller)) {
    test(&|endpoint| {
        let client = shop::Client::new(BlockingClient::new(endpoint).unwrap());
        Box::new(move || client.clone().order(&Order::new("tea", 1)).reply())
    });
    test(&|endpoint| {
        let client = shop::Client::new(AsyncClient::new(endpoint).unwrap());
        let runtime = tokio::runtime::Runtime::new().unwrap();
        Box::new(move || runtime.block_on(client.clone().order(&Order::new("tea", 1)).reply()))
    });
}

/// Makes 5 calls on each of 8 threads. All must succeed.
pub fn call_concurrently(call: &Caller) {
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| (0..5).for_each(|_| drop(call().unwrap())));
        }
    });
}
