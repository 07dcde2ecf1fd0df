//! Which proxy the environment names for an address, by curl's rules.

use std::net::IpAddr;

/// It does not quote the URL, which may hold a password.
const NOT_A_PROXY: &str = "the proxy in `http_proxy`, `https_proxy` or `all_proxy` is not a URL like \
    `http://user:password@host:port`; write signs in a password as `%5E`";

#[derive(Clone)]
pub(super) struct Proxies {
    http: Option<Result<String, &'static str>>,
    https: Option<Result<String, &'static str>>,
    exceptions: String,
}

impl Proxies {
    /// `None` if the environment names no proxy.
    pub fn from_environment() -> Option<Self> {
        Self::from_variables(|name| std::env::var(name).ok())
    }

    fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Option<Self> {
        // Under CGI, the caller's `Proxy` header arrives as HTTP_PROXY.
        let is_trusted = |name: &str| name != "HTTP_PROXY" || variable("REQUEST_METHOD").is_none();
        let read = |name: &str| {
            let names = [name.to_owned(), name.to_ascii_uppercase()];
            let values = names.into_iter().filter(|name| is_trusted(name)).filter_map(|name| variable(&name));
            values.map(|value| value.trim().to_owned()).find(|value| !value.is_empty())
        };
        let proxy = |name: &str| {
            let url = read(name).or_else(|| read("all_proxy"))?;
            Some(complete(&url).ok_or(NOT_A_PROXY))
        };
        let (http, https) = (proxy("http_proxy"), proxy("https_proxy"));
        let exceptions = read("no_proxy").unwrap_or_default().to_ascii_lowercase();
        (http.is_some() || https.is_some()).then_some(Self { http, https, exceptions })
    }

    /// The URL of the proxy for a host, or why that cannot be used.
    pub fn choose(&self, scheme: &str, host: &str) -> Option<Result<&str, &'static str>> {
        let host = bare(host).to_ascii_lowercase();
        let is_exempt = self.exceptions == "*" || self.exceptions.split([',', ' ', '\t']).any(|it| covers(it, &host));
        let proxy = if scheme == "https" { &self.https } else { &self.http }.as_ref().filter(|_| !is_exempt)?;
        Some(proxy.as_deref().map_err(|reason| *reason))
    }
}

/// A proxy's URL with its scheme and its port, or `None` if an HTTP library would not read it as curl does.
fn complete(url: &str) -> Option<String> {
    let (scheme, rest) = url.split_once("://").unwrap_or(("http", url));
    let (scheme, authority) = (scheme.to_ascii_lowercase(), rest.split('/').next()?);
    let default_port = match scheme.as_str() {
        "https" => 443,
        "http" | "socks4" | "socks4a" | "socks5" | "socks5h" => 1080,
        _ => return None,
    };
    let parsed: http::uri::Authority = authority.parse().ok()?;
    let has_signs_in_password = rest[authority.len()..].contains('@');
    if parsed.host().is_empty() || has_signs_in_password {
        None
    } else if authority.ends_with(parsed.host()) {
        Some(format!("{scheme}://{authority}:{default_port}"))
    } else {
        parsed.port().map(|_| format!("{scheme}://{authority}"))
    }
}

fn bare(host: &str) -> &str {
    host.trim_matches(['[', ']', '.'])
}

/// Whether an entry of `no_proxy` stands for `host`: a domain for all below it too, and a network for its addresses.
fn covers(entry: &str, host: &str) -> bool {
    let entry = bare(entry);
    match host.parse::<IpAddr>() {
        _ if entry.is_empty() => false,
        Ok(address) => is_in_network(address, entry).unwrap_or(false),
        Err(_) => host.strip_suffix(entry).is_some_and(|start| start.is_empty() || start.ends_with('.')),
    }
}

fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (first, length) = network.split_once('/').map_or((network, None), |(first, length)| (first, Some(length)));
    let (difference, width) = match (address, first.parse().ok()?) {
        (IpAddr::V4(address), IpAddr::V4(first)) => (u128::from(address.to_bits() ^ first.to_bits()), 32),
        (IpAddr::V6(address), IpAddr::V6(first)) => (address.to_bits() ^ first.to_bits(), 128),
        _ => return None,
    };
    let free_bits = u32::checked_sub(width, length.map_or(Some(width), |length| length.parse().ok())?)?;
    Some(difference.checked_shr(free_bits).unwrap_or(0) == 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(variables: &[(&str, &str)], scheme: &str, host: &str) -> Option<String> {
        let variable = |name: &str| variables.iter().find(|(known, _)| *known == name).map(|(_, it)| it.to_string());
        Proxies::from_variables(variable)?.choose(scheme, host).map(|url| url.unwrap_or("refused").to_owned())
    }

    #[test]
    fn each_scheme_has_its_variable_and_lower_case_wins() {
        let variables = [("HTTPS_PROXY", "upper"), ("https_proxy", "lower:1"), ("ALL_PROXY", "https://all")];
        assert_eq!(chosen(&variables, "https", "a").unwrap(), "http://lower:1");
        assert_eq!(chosen(&variables, "http", "a").unwrap(), "https://all:443");
        assert_eq!(chosen(&variables[..2], "http", "a"), None);
        assert_eq!(chosen(&[("HTTP_PROXY", "p"), ("http_proxy", "")], "http", "a").unwrap(), "http://p:1080");
        assert_eq!(chosen(&[("HTTP_PROXY", "p"), ("REQUEST_METHOD", "GET")], "http", "a"), None);
    }

    #[test]
    fn exceptions_are_domains_addresses_and_networks() {
        let is_exempt = |list, host| chosen(&[("http_proxy", "p"), ("NO_PROXY", list)], "http", host).is_none();
        let list = " .Corp.example , b.example 10.1.0.0/16,,::1, fd00::/8,192.168.0.1/99";
        for host in ["corp.example", "x.CORP.example.", "a.b.example", "10.1.255.3", "[::1]", "[fd12::3]"] {
            assert!(is_exempt(list, host), "{host}");
        }
        for host in ["ab.example", "example", "10.2.0.1", "[::2]", "192.168.0.1"] {
            assert!(!is_exempt(list, host), "{host}");
        }
        assert!(is_exempt("*", "10.0.0.1") && is_exempt("::/0", "[::2]") && !is_exempt("0.1", "10.0.0.1"));
        assert!(!is_exempt("a.example,*", "b.example"));
    }

    #[test]
    fn a_url_that_cannot_be_read_is_refused() {
        for url in ["htp://p:1", "http://me:a^b@p:1", "http://me:1/2@p:1", "p:99999", "p:x", "http://", "http://:1"] {
            assert_eq!(chosen(&[("http_proxy", url)], "http", "a").unwrap(), "refused", "{url}");
        }
        assert_eq!(chosen(&[("http_proxy", "me:a%5Eb@[::1]/")], "http", "a").unwrap(), "http://me:a%5Eb@[::1]:1080");
    }
}
