//! One HTTP request at a time, with credentials that stay with their host.

use std::collections::{BTreeSet, HashMap};
use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use ureq::tls::{RootCerts, TlsConfig};
use url::{Origin, Position, Url};
use wsdl_runtime::__private::http::Agent;

use crate::diagnostic::Diagnostic;
use crate::load::location::percent_decode;

pub(crate) enum Reply {
    Body { bytes: Vec<u8>, charset: Option<String> },
    Redirect(Url),
}

#[derive(Clone)]
pub(crate) enum Failure {
    /// It ends the download, even if the file could be done without.
    Limit(Diagnostic),
    Other(Diagnostic),
}

impl Failure {
    pub fn into_diagnostic(self) -> Diagnostic {
        let (Self::Limit(diagnostic) | Self::Other(diagnostic)) = self;
        diagnostic
    }
}

pub(crate) struct Client {
    pub agent: Agent,
    timeout: Duration,
    /// The `Authorization` header for each origin that a URL gave credentials for.
    credentials: HashMap<Origin, String>,
    hosts: BTreeSet<String>,
}

/// The command's settings for HTTP and TLS.
fn http_config() -> ureq::config::Config {
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange, and builds much faster")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).unversioned_rustls_crypto_provider(provider);
    let config = ureq::Agent::config_builder().tls_config(tls.build());
    config.user_agent(concat!("wsdl-codegen/", env!("CARGO_PKG_VERSION"))).build()
}

impl Client {
    pub fn new(timeout: Duration) -> Self {
        // The agent follows no redirect, so that every host is named and every target is vetted.
        Self { agent: Agent::new(http_config()), timeout, credentials: HashMap::new(), hosts: BTreeSet::new() }
    }

    pub fn hosts(&self) -> &BTreeSet<String> {
        &self.hosts
    }

    /// Turns a location into a URL that can be requested and shown, and keeps its credentials aside.
    pub fn admit(&mut self, location: &str) -> Result<Url, Failure> {
        // The text is not repeated, since it may hold a password.
        let refuse = |why: String| {
            let error = Diagnostic::error(format!("this location cannot be downloaded: {why}"));
            Failure::Other(error.help("only `http://` and `https://` URLs are followed"))
        };
        let mut url = Url::parse(location).map_err(|error| refuse(error.to_string()))?;
        match url.scheme() {
            "http" | "https" => {}
            "file" => return Err(refuse("it names a local file".into())),
            _ => return Err(refuse("it is not a web address".into())),
        }
        if !url.username().is_empty() || url.password().is_some() {
            let pair = [url.username(), url.password().unwrap_or_default()].map(percent_decode).join(":");
            self.credentials.entry(url.origin()).or_insert(format!("Basic {}", BASE64_STANDARD.encode(pair)));
            // These fail only for a URL without a host.
            let _ = (url.set_username(""), url.set_password(None));
        }
        url.set_fragment(None);
        Ok(url)
    }

    /// Credentials for `http://host` also serve `https://host`, but never the other way round.
    pub fn authorization(&self, url: &Url) -> Option<&String> {
        let mut plain = url.clone();
        let is_upgrade = url.port().is_none() && plain.set_scheme("http").is_ok();
        self.credentials.get(&url.origin()).or_else(|| self.credentials.get(&plain.origin()).filter(|_| is_upgrade))
    }

    pub fn get(&mut self, url: &Url, limit: usize, too_large: impl Fn() -> Diagnostic) -> Result<Reply, Failure> {
        self.hosts.insert(url[Position::BeforeHost..Position::AfterPort].to_owned());
        let mut request = ureq::http::Request::get(url.as_str());
        if let Some(authorization) = self.authorization(url) {
            request = request.header("Authorization", authorization);
        }
        let response =
            request.body(()).map_err(ureq::Error::from).and_then(|request| self.agent.run(request, self.timeout));
        let mut response = response.map_err(|error| self.broken(url, error))?;
        let status = response.status();
        let target = response.headers().get("Location").filter(|_| status.is_redirection());
        if let Some(target) = target {
            let target = url.join(&String::from_utf8_lossy(target.as_bytes())).ok();
            return target.and_then(|target| self.admit(target.as_str()).ok()).map(Reply::Redirect).ok_or_else(|| {
                failed(url, "it redirects to something that is not a web address", "ask for the contract's URL")
            });
        } else if status != 200 && status != 203 {
            let help = match status.as_u16() {
                401 | 403 => "for basic authentication, write `https://user:password@host/…`",
                _ => "check the URL; many servers give the contract at `?wsdl`",
            };
            return Err(failed(url, &format!("the server answered {status}"), help));
        }
        let body = response.body_mut();
        if body.content_length().is_some_and(|length| length > limit as u64) {
            return Err(Failure::Limit(too_large()));
        }
        let (charset, mut bytes) = (body.charset().map(str::to_owned), Vec::new());
        let mut reader = body.as_reader().take((limit as u64).saturating_add(1));
        reader.read_to_end(&mut bytes).map_err(|error| self.broken(url, error.into()))?;
        if bytes.len() > limit { Err(Failure::Limit(too_large())) } else { Ok(Reply::Body { bytes, charset }) }
    }

    fn broken(&self, url: &Url, error: ureq::Error) -> Failure {
        match error {
            ureq::Error::Timeout(_) => {
                failed(url, &format!("it took more than {} s", self.timeout.as_secs_f64()), "raise `--timeout`")
            }
            _ => failed(
                url,
                &error.to_string(),
                "check the address, the network, and the proxy and certificate settings",
            ),
        }
    }
}

fn failed(url: &Url, why: &str, help: &str) -> Failure {
    Failure::Other(Diagnostic::error(format!("cannot download `{url}`: {why}")).help(help))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_follow_an_upgrade_to_https_and_nothing_else() {
        let is_sent = |given: &str, requested: &str| {
            let mut client = Client::new(Duration::from_secs(1));
            assert_eq!(client.admit(given).ok().map(String::from), Some(given.replace("me:pw@", "")));
            client.authorization(&requested.parse().unwrap()).is_some()
        };
        assert!(is_sent("http://me:pw@localhost/a", "https://localhost/b"));
        assert!(!is_sent("https://me:pw@localhost/a", "http://localhost/b"));
        assert!(!is_sent("http://me:pw@localhost/a", "https://localhost:8443/b"));
    }
}
