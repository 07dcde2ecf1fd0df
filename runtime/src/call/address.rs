//! The parts of an address that may be shown, and those that go on the wire.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::codec::attachment::unescape;

/// The scheme with its `://`, the user name and password if any, and the rest.
fn split_user(address: &str) -> (&str, Option<&str>, &str) {
    let (scheme, rest) = address.split_at(address.find("://").map_or(0, |end| end + 3));
    match rest[..rest.find(['/', '?', '#']).unwrap_or(rest.len())].rfind('@') {
        Some(at) => (scheme, Some(&rest[..at]), &rest[at + 1..]),
        None => (scheme, None, rest),
    }
}

/// An address without a user name and password.
pub(super) fn without_user(address: &str) -> String {
    let (scheme, _, rest) = split_user(address);
    format!("{scheme}{rest}")
}

/// An address without the parts that may hold a secret.
pub(crate) fn for_logs(address: &str) -> String {
    let mut address = without_user(address);
    address.truncate(address.find(['?', '#']).unwrap_or(address.len()));
    address
}

pub(super) fn basic_authorization(username: &str, password: &str) -> String {
    format!("Basic {}", STANDARD.encode(format!("{username}:{password}")))
}

/// The URL to request, and the `Authorization` header for the credentials in `address`.
#[cfg_attr(not(any(feature = "blocking", feature = "client")), allow(dead_code))]
pub(super) fn for_http(address: &str) -> (String, Option<String>) {
    let (scheme, user, rest) = split_user(address.trim());
    let rest = rest.split('#').next().unwrap_or_default();
    let (host, target) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
    let url = [&scheme.to_ascii_lowercase(), host, &percent_encoded(target, b" \"<>`{}")].concat();
    let credentials = user.filter(|user| !user.is_empty()).map(|user| user.split_once(':').unwrap_or((user, "")));
    (url, credentials.map(|(name, password)| basic_authorization(&unescape(name), &unescape(password))))
}

/// Escapes the bytes that are not printable ASCII, and those in `also`.
pub(super) fn percent_encoded(text: &str, also: &[u8]) -> String {
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        match byte {
            b' '..=b'~' if !also.contains(&byte) => encoded.push(byte.into()),
            _ => drop(write!(encoded, "%{byte:02X}")),
        }
    }
    encoded
}

/// The scheme, host and port of a URL.
#[cfg(any(feature = "blocking", feature = "client"))]
pub(super) fn origin(url: &str) -> &str {
    let host = url.find("://").map_or(0, |end| end + 3);
    &url[..url[host..].find(['/', '?', '#']).map_or(url.len(), |length| host + length)]
}
