//! The challenges in `WWW-Authenticate` and `Proxy-Authenticate` (RFC 9110 section 11).
#![cfg_attr(not(feature = "__transport"), allow(dead_code))]

use std::fmt;

use super::message::HttpHeaders;

/// One scheme that a server offers, with its token or its parameters.
#[derive(Clone)]
pub struct Challenge {
    scheme: String,
    token: Option<String>,
    parameters: Vec<(String, String)>,
}

impl Challenge {
    /// The challenges in every header of this name. One header may hold several.
    pub(super) fn all_in(headers: &HttpHeaders, name: &str) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for item in headers.all(name).flat_map(split_list) {
            let (first, rest) = item.split_at(item.find([' ', '\t', '=']).unwrap_or(item.len()));
            let rest = rest.trim_start();
            if rest.starts_with('=') {
                if let Some(challenge) = all.last_mut() {
                    challenge.parameters.extend(parameter(item));
                }
            } else if !first.is_empty() {
                // A token in base64 may end with `=`, but has nothing after it.
                let is_token = !rest.is_empty() && !rest.trim_end_matches('=').contains('=');
                let parameters = parameter(rest).filter(|_| !is_token).into_iter().collect();
                all.push(Self { scheme: first.into(), token: is_token.then(|| rest.into()), parameters });
            }
        }
        all
    }

    /// The name of the scheme, as the server spells it.
    pub fn scheme(&self) -> &str {
        &self.scheme
    }

    /// The base64 text after the name, as `NTLM` and `Negotiate` have it.
    pub fn token(&self) -> Option<&str> {
        self.token.as_deref()
    }

    /// The parameter of this name, in any case, without its quotes.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }
}

impl fmt::Debug for Challenge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Challenge").field("scheme", &self.scheme).finish_non_exhaustive()
    }
}

/// Splits at the commas that are outside quotes.
fn split_list(text: &str) -> Vec<&str> {
    let (mut items, mut start, mut is_quoted, mut is_escaped) = (Vec::new(), 0, false, false);
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' if is_quoted => is_escaped = true,
            b'"' => is_quoted = !is_quoted,
            b',' if !is_quoted => {
                items.push(text[start..index].trim());
                start = index + 1;
            }
            _ => {}
        }
    }
    items.push(text[start..].trim());
    items
}

fn parameter(text: &str) -> Option<(String, String)> {
    let (name, value) = text.split_once('=')?;
    let (name, value) = (name.trim().to_owned(), value.trim());
    let Some(quoted) = value.strip_prefix('"') else { return Some((name, value.to_owned())) };
    let (mut value, mut characters) = (String::new(), quoted.chars());
    while let Some(c) = characters.next().filter(|&c| c != '"') {
        value.push(if c == '\\' { characters.next()? } else { c });
    }
    Some((name, value))
}

/// For the text of an error: the schemes that a 401 or a 407 offers. `None` for another status.
pub(crate) fn describe_offer(status: u16, headers: &HttpHeaders) -> Option<String> {
    const MOST_NAMED: usize = 8;
    let (header, who) = match status {
        401 => ("www-authenticate", "the service"),
        407 => ("proxy-authenticate", "the proxy"),
        _ => return None,
    };
    let mut schemes: Vec<String> = Vec::new();
    for Challenge { scheme, .. } in Challenge::all_in(headers, header) {
        let is_name = scheme.len() < 40 && scheme.bytes().all(|byte| byte.is_ascii_graphic());
        if is_name && schemes.len() < MOST_NAMED && !schemes.contains(&scheme) {
            schemes.push(scheme);
        }
    }
    (!schemes.is_empty()).then(|| format!("{who} offers {} authentication", schemes.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_header_holds_schemes_tokens_and_parameters() {
        let mut headers = HttpHeaders::default();
        let text = r#"Negotiate, NTLM YQ==, Digest realm="a, \"b\"" , qop = "auth,auth-int",stale=true, Basic realm=x"#;
        headers.push("WWW-Authenticate".into(), text.into());
        let all = Challenge::all_in(&headers, "www-authenticate");
        assert_eq!(all.iter().map(Challenge::scheme).collect::<Vec<_>>(), ["Negotiate", "NTLM", "Digest", "Basic"]);
        assert_eq!((all[0].token(), all[1].token(), all[2].token()), (None, Some("YQ=="), None));
        let values = ["REALM", "qop", "stale"].map(|name| all[2].parameter(name).unwrap());
        assert_eq!(values, [r#"a, "b""#, "auth,auth-int", "true"]);
    }
}
