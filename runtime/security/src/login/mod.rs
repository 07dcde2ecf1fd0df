//! The schemes of HTTP authentication, and cookies.

#[cfg(feature = "bearer")]
pub mod bearer;
#[cfg(feature = "cookies")]
mod cookie_date;
#[cfg(feature = "cookies")]
pub mod cookies;
#[cfg(feature = "digest")]
pub mod digest;
#[cfg(feature = "digest")]
mod digest_sessions;
#[cfg(feature = "ntlm")]
pub mod ntlm;
#[cfg(feature = "ntlm")]
mod ntlm_messages;

/// The authority of a URL, and its path with the query.
#[cfg(any(feature = "digest", feature = "ntlm"))]
fn split_url(url: &str) -> (&str, &str) {
    let rest = url.split_once("://").map_or(url, |(_, rest)| rest);
    rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()))
}
