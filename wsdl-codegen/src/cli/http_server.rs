//! As much of an HTTP/1.1 server as the mock needs. No library's would cut a response off on purpose.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use wsdl_codegen::__private::{Answer, Mock};
use wsdl_runtime::call::Response;

use crate::terminal;

const LONGEST_HEAD: u64 = 64 << 10;
const LARGEST_BODY: u64 = 16 << 20;
const PATIENCE: Duration = Duration::from_secs(60);
/// Samples and values nest as deeply as their contract does.
const STACK_SIZE: usize = 32 << 20;

/// Serves each connection on a thread of its own, until the process ends.
pub fn serve(listener: &TcpListener, mock: &Mock) {
    std::thread::scope(|scope| {
        for stream in listener.incoming() {
            let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
            // A client that hangs up is no failure of the mock.
            let started = stream.and_then(|stream| thread.spawn_scoped(scope, move || drop(converse(&stream, mock))));
            if let Err(error) = started {
                terminal::note(&format!("cannot take a connection: {error}"));
                std::thread::sleep(Duration::from_millis(100));
            }
        }
    });
}

fn converse(stream: &TcpStream, mock: &Mock) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.set_nodelay(true)?;
    let mut reader = BufReader::new(stream);
    while !reader.fill_buf()?.is_empty() {
        let request = match read_request(&mut reader) {
            Ok(request) => request,
            Err(error) => {
                let status = if error.kind() == ErrorKind::FileTooLarge { 413 } else { 400 };
                terminal::note(&format!("{status} refused: {error}"));
                return write_response(stream, &Response::new(status, format!("{error}\n")), usize::MAX, true);
            }
        };
        let Answer { response, delay, is_cut_off, note } = mock.answer(&request);
        terminal::note(&terminal::plain(&note));
        std::thread::sleep(delay);
        let wants_close =
            request.headers().get("connection").is_some_and(|it| it.as_bytes().eq_ignore_ascii_case(b"close"));
        let is_last = is_cut_off || wants_close || request.version() == http::Version::HTTP_10;
        let sent = match request.method() {
            &http::Method::HEAD => 0,
            _ if is_cut_off => response.body().len() / 2,
            _ => usize::MAX,
        };
        write_response(stream, &response, sent, is_last)?;
        if is_last {
            break;
        }
    }
    Ok(())
}

fn malformed(why: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, format!("the request is not HTTP: {}", why.to_string()))
}

/// The lines up to an empty one.
fn read_head(reader: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let (mut head, mut reader) = (Vec::new(), reader.take(LONGEST_HEAD));
    loop {
        let start = head.len();
        reader.read_until(b'\n', &mut head)?;
        match &head[start..] {
            b"\r\n" | b"\n" => return Ok(head),
            [.., b'\n'] => {}
            _ => return Err(malformed("its head does not end")),
        }
    }
}

fn read_request(reader: &mut BufReader<&TcpStream>) -> io::Result<http::Request<Vec<u8>>> {
    let (head, mut headers) = (read_head(reader)?, [httparse::EMPTY_HEADER; 128]);
    let mut parsed = httparse::Request::new(&mut headers);
    parsed.parse(&head).map_err(malformed)?;
    let version = if parsed.version == Some(0) { http::Version::HTTP_10 } else { http::Version::HTTP_11 };
    let builder =
        http::Request::builder().method(parsed.method.unwrap_or_default()).uri(parsed.path.unwrap_or_default());
    let builder = parsed.headers.iter().fold(builder.version(version), |builder, it| builder.header(it.name, it.value));
    let mut request = builder.body(Vec::new()).map_err(malformed)?;
    if request.headers().contains_key("expect") {
        reader.get_mut().write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
    }
    let transfer_encoding = request.headers_mut().remove("transfer-encoding");
    if transfer_encoding.is_some() {
        read_chunks(reader, request.body_mut())?;
    } else if let Some(length) = request.headers().get("content-length") {
        let length = length.to_str().map_err(malformed)?.parse().map_err(malformed)?;
        read_more(reader, length, request.body_mut())?;
    }
    Ok(request)
}

fn read_more(reader: &mut impl Read, length: u64, body: &mut Vec<u8>) -> io::Result<()> {
    if length > LARGEST_BODY - body.len() as u64 {
        return Err(io::Error::new(
            ErrorKind::FileTooLarge,
            format!("a request may have at most {LARGEST_BODY} bytes"),
        ));
    }
    let count = reader.take(length).read_to_end(body)?;
    if count as u64 == length { Ok(()) } else { Err(malformed("its body breaks off")) }
}

fn read_chunks(reader: &mut impl BufRead, body: &mut Vec<u8>) -> io::Result<()> {
    loop {
        let mut line = Vec::new();
        reader.take(LONGEST_HEAD).read_until(b'\n', &mut line)?;
        let Ok(httparse::Status::Complete((_, length))) = httparse::parse_chunk_size(&line) else {
            return Err(malformed("a chunk has no size"));
        };
        read_more(reader, length, body)?;
        // The end of the chunk's line, or after the last chunk any trailers.
        read_head(reader)?;
        if length == 0 {
            return Ok(());
        }
    }
}

/// Sends at most `most` bytes of the body.
fn write_response(mut stream: &TcpStream, response: &Response, most: usize, is_last: bool) -> io::Result<()> {
    let reason = http::StatusCode::from_u16(response.status()).ok().and_then(|status| status.canonical_reason());
    let mut head = format!("HTTP/1.1 {} {}\r\n", response.status(), reason.unwrap_or("Unknown"));
    let is_framing = |name: &str| {
        ["content-length", "transfer-encoding", "connection"].iter().any(|it| it.eq_ignore_ascii_case(name))
    };
    head.extend(
        response.headers().filter(|(name, _)| !is_framing(name)).map(|(name, value)| format!("{name}: {value}\r\n")),
    );
    let body = response.body();
    head += &format!("Content-Length: {}\r\n{}\r\n", body.len(), if is_last { "Connection: close\r\n" } else { "" });
    stream.write_all(&[head.as_bytes(), &body[..most.min(body.len())]].concat())
}
