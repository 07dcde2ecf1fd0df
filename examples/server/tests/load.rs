//! Good and bad requests, mixed, against the real program.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use wsdl_runtime::soap::{Code, Envelope};

mod contract {
    wsdl_macros::include_wsdl!("storage.wsdl");
}

use contract::{DeviceFaultType, PutResponse, QuotaFaultType, SCHEMA, StorageFaultType};

const QUOTA: i64 = 2000;
const SOAP_11: &str = "http://schemas.xmlsoap.org/soap/envelope/";

struct Program(Child, String);

impl Program {
    fn start() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_example-server"));
        let mut child = command.args(["127.0.0.1:0", &QUOTA.to_string()]).stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self(child, line.split('/').nth(2).unwrap().to_owned())
    }

    fn connect(&self, count: usize) -> Vec<Connection> {
        let stream = || BufReader::new(TcpStream::connect(&self.1).unwrap());
        (0..count).map(|number| Connection { stream: stream(), number, sent: 0, version: 0 }).collect()
    }

    fn resident_kilobytes(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).expect("Linux's /proc");
        let line = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).expect("the server is still running");
    }
}

/// One connection, which is never opened again. It has a key of its own, so it knows each version.
struct Connection {
    stream: BufReader<TcpStream>,
    number: usize,
    sent: usize,
    version: i64,
}

fn envelope(header: &str, body: &str) -> String {
    format!("<s:Envelope xmlns:s='{SOAP_11}'><s:Header>{header}</s:Header><s:Body>{body}</s:Body></s:Envelope>")
}

fn put(key: &str, data: &str) -> String {
    format!("<Put xmlns='urn:example:storage'><key>{key}</key><data>{data}</data></Put>")
}

impl Connection {
    fn send(&mut self, method: &str, media: &str, body: &str) -> (u16, Vec<u8>) {
        let length = body.len();
        let request = format!(
            "{method} / HTTP/1.1\r\nHost: x\r\nContent-Type: {media}\r\nContent-Length: {length}\r\n\r\n{body}"
        );
        self.stream.get_mut().write_all(request.as_bytes()).unwrap();
        let head: Vec<_> =
            self.stream.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")).expect("a response");
        let mut body = vec![0; length.parse().unwrap()];
        self.stream.read_exact(&mut body).unwrap();
        (head[0][9..12].parse().unwrap(), body)
    }

    fn soap(&mut self, xml: &str, status: u16) -> Envelope {
        let (answered, body) = self.send("POST", "text/xml", xml);
        assert_eq!(answered, status, "{xml}");
        Envelope::decode(&body, &SCHEMA).unwrap()
    }

    fn expect_fault(&mut self, xml: &str, code: Code, mention: &str) {
        let fault = self.soap(xml, 500).into_result().unwrap_err();
        assert!(fault.code() == Some(code) && fault.reason().contains(mention), "{fault:?}");
    }

    fn exchange(&mut self) {
        self.sent += 1;
        let (good, unique) = (put(&format!("k{}", self.number), "AQID"), format!("n{}-{}", self.number, self.sent));
        match (self.sent + self.number) % 16 {
            0 => {
                let reply = self.soap(&envelope("", &put(&unique, &"AAAA".repeat(700))), 500);
                let fault = reply.fault().unwrap();
                assert_eq!(fault.find::<QuotaFaultType>().unwrap().limit, QUOTA);
                assert_eq!(fault.find::<DeviceFaultType>().unwrap().description, ["No room for 2100 bytes"]);
            }
            1 => {
                let reply = self.soap(&envelope("", &put("", "")), 500);
                assert_eq!(reply.fault().unwrap().find::<StorageFaultType>().unwrap().volume, "main");
            }
            2 => self.expect_fault(&envelope("", &format!("<{unique} xmlns='urn:{unique}'/>")), Code::Sender, &unique),
            3 => self.expect_fault(&envelope("", &put(&unique, "*")), Code::Sender, "Put/data"),
            4 => {
                let header = format!("<{unique} xmlns='urn:x' s:mustUnderstand='1'/>");
                self.expect_fault(&envelope(&header, &good), Code::MustUnderstand, &unique);
            }
            5 => self.expect_fault(&envelope("", &good).replace(SOAP_11, &unique), Code::VersionMismatch, &unique),
            6 => assert_eq!(self.send("POST", "text/xml", &envelope("", &good)[..120]).0, 400),
            7 => assert_eq!(self.send("POST", "text/xml", &format!("<!DOCTYPE x>{}", envelope("", &good))).0, 400),
            8 => assert_eq!(self.send("GET", "text/xml", "").0, 405),
            9 => assert_eq!(self.send("POST", "application/json", "{}").0, 415),
            _ => {
                self.version += 1;
                let reply = self.soap(&envelope("", &good), 200);
                assert_eq!(reply.body()[0].downcast_ref(), Some(&PutResponse { version: self.version }));
            }
        }
    }
}

fn run(connections: &mut [Connection], requests_each: usize) {
    std::thread::scope(|scope| {
        for connection in connections {
            scope.spawn(move || (0..requests_each).for_each(|_| connection.exchange()));
        }
    });
}

#[test]
fn each_kind_of_request_gets_its_answer() {
    let server = Program::start();
    run(&mut server.connect(4), 32);
}

#[test]
#[ignore = "takes half a minute, and reads Linux's /proc"]
fn memory_stays_flat_over_100_000_requests_on_64_connections() {
    let server = Program::start();
    let mut connections = server.connect(64);
    run(&mut connections, 160);
    let warm = server.resident_kilobytes();
    run(&mut connections, 1403);
    let (end, sent) = (server.resident_kilobytes(), connections.iter().map(|it| it.sent).sum::<usize>());
    println!("{sent} requests; resident: {warm} kB after the first tenth, {end} kB at the end");
    assert!(sent >= 100_000);
    // The smallest allocation, leaked once for each request, would add 2,800 kB.
    assert!(end < warm + 1500, "{warm} kB grew to {end} kB");
}
