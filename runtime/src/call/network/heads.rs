//! The heads of HTTP requests and responses, as bytes.

use base64::prelude::{BASE64_STANDARD, Engine};
use ureq::Proxy;

/// The length of the head that `bytes` start with, if it is whole.
pub(super) fn head_length(bytes: &[u8]) -> Option<usize> {
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        length += line.len();
        if matches!(line, b"\r\n" | b"\n") && length > line.len() {
            return Some(length);
        }
    }
    None
}

/// The status of the response that `bytes` start with.
pub(super) fn status(bytes: &[u8]) -> Option<u16> {
    str::from_utf8(bytes.strip_prefix(b"HTTP/1.")?.get(2..5)?).ok()?.parse().ok()
}

/// `bytes` without the interim responses that they start with, such as `100 Continue`.
pub(super) fn after_interim(mut bytes: &[u8]) -> &[u8] {
    while let (Some(100..200), Some(length)) = (status(bytes), head_length(bytes)) {
        bytes = &bytes[length..];
    }
    bytes
}

/// The head of a response with folded lines joined and no space before a colon, as curl reads it and ureq does not.
pub(super) fn mend_response(head: &[u8]) -> Vec<u8> {
    let mut lines = head.split_inclusive(|&byte| byte == b'\n');
    let mut mended = Vec::with_capacity(head.len());
    mended.extend_from_slice(lines.next().unwrap_or_default());
    for line in lines {
        if matches!(line, [b' ' | b'\t', ..]) {
            mended.truncate(mended.trim_ascii_end().len());
            mended.push(b' ');
            mended.extend_from_slice(&line[line.iter().take_while(|byte| b" \t".contains(byte)).count()..]);
        } else {
            let (name, rest) = line.split_at(line.iter().position(|&byte| byte == b':').unwrap_or(0));
            mended.extend_from_slice(name.trim_ascii_end());
            mended.extend_from_slice(rest);
        }
    }
    mended
}

/// The line with a proxy's credentials, or nothing.
pub(super) fn proxy_authorization(proxy: &Proxy) -> String {
    let Some(name) = proxy.username() else { return String::new() };
    let pair = format!("{name}:{}", proxy.password().unwrap_or_default());
    format!("Proxy-Authorization: Basic {}\r\n", BASE64_STANDARD.encode(pair))
}

/// What a proxy that forwards plain HTTP needs in each request.
#[derive(Default)]
pub(super) struct Forwarding {
    /// What goes before the path.
    pub origin: String,
    pub authorization: String,
}

/// ureq refuses an `Authorization` that is not ASCII, as Digest writes it for such a user or realm. Under this name it
/// passes ureq, and [`respell_request`] gives it its own again.
const DISGUISED_AUTHORIZATION: &str = "x-disguised-authorization";

pub(super) fn disguise_authorization(headers: &mut http::HeaderMap) {
    if let Some(value) = headers.get("authorization").filter(|value| !value.as_bytes().is_ascii()).cloned() {
        headers.remove("authorization");
        headers.insert(DISGUISED_AUTHORIZATION, value);
    }
}

/// Appends the head of a request to `head`, with its header names in title case. It appends nothing if `bytes` start
/// no request.
pub(super) fn respell_request(bytes: &[u8], forwarding: &Forwarding, head: &mut Vec<u8>) {
    let Some(method) = ["POST ", "GET "].into_iter().find(|method| bytes.starts_with(method.as_bytes())) else {
        return;
    };
    let mut lines = bytes[method.len()..].split_inclusive(|&byte| byte == b'\n');
    let target = lines.next().unwrap_or_default();
    for part in [method.as_bytes(), forwarding.origin.as_bytes(), target, forwarding.authorization.as_bytes()] {
        head.extend_from_slice(part);
    }
    for line in lines {
        let (name, rest) = line.split_at(line.iter().position(|&byte| byte == b':').unwrap_or(0));
        if name.eq_ignore_ascii_case(b"soapaction") {
            head.extend_from_slice(b"SOAPAction");
        } else if name == DISGUISED_AUTHORIZATION.as_bytes() {
            head.extend_from_slice(b"Authorization");
        } else {
            for word in name.split_inclusive(|&byte| byte == b'-') {
                head.push(word[0].to_ascii_uppercase());
                head.extend_from_slice(&word[1..]);
            }
        }
        head.extend_from_slice(rest);
    }
}
