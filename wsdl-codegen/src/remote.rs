//! Downloads for `vendor`, one at a time, with credentials that stay with their host.

use std::collections::{BTreeSet, HashMap};
use std::error::Error;
use std::time::Duration;

use url::{Origin, Position, Url};
use wsdl_runtime::__private::loaded::{Received, fetch};
use wsdl_runtime::Schema;
use wsdl_runtime::call::{BlockingClient, Endpoint, Response, TransportError};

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

/// Adds settings to an endpoint.
pub type Change = Box<dyn Fn(Endpoint) -> Endpoint + Send + Sync>;

/// What the user's flags add to each endpoint.
pub struct Access {
    /// The roots and the TLS library, for every origin.
    pub trust: Change,
    /// The login, the client certificate and the headers, for the origin of the first URL alone.
    pub credentials: Option<Change>,
}

pub(crate) struct Client<'a> {
    timeout: Duration,
    access: &'a Access,
    /// That of the first URL, which alone gets the credentials of `access`.
    first_origin: Option<Origin>,
    /// The user name and password for each origin that a URL gave them for.
    credentials: HashMap<Origin, [String; 2]>,
    clients: HashMap<Origin, BlockingClient>,
    hosts: BTreeSet<String>,
}

/// An endpoint as the command has them.
pub fn endpoint(address: &str, timeout: Duration) -> Endpoint {
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange, and builds much faster")]
    // It fails only if a provider is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
    let agent = concat!("wsdl-codegen/", env!("CARGO_PKG_VERSION"));
    Endpoint::new(address).with_timeout(timeout).with_http_header("User-Agent", agent)
}

/// An error with its causes, on one line.
pub fn with_causes(error: &(dyn Error + 'static)) -> String {
    let texts: Vec<_> = std::iter::successors(Some(error), |&error| error.source()).map(ToString::to_string).collect();
    texts.join(": ")
}

/// The origins whose credentials serve a URL. Those for `http://host` also serve `https://host`, but never the other way round.
fn trusted_origins(url: &Url) -> impl Iterator<Item = Origin> {
    let mut plain = url.clone();
    let is_upgrade = url.port().is_none() && plain.set_scheme("http").is_ok();
    [url.origin()].into_iter().chain(is_upgrade.then(|| plain.origin()))
}

impl<'a> Client<'a> {
    pub fn new(timeout: Duration, access: &'a Access) -> Self {
        let (credentials, clients, hosts) = Default::default();
        Self { timeout, access, first_origin: None, credentials, clients, hosts }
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
            let pair = [url.username(), url.password().unwrap_or_default()].map(percent_decode);
            self.credentials.entry(url.origin()).or_insert(pair);
            // These fail only for a URL without a host.
            let _ = (url.set_username(""), url.set_password(None));
        }
        url.set_fragment(None);
        self.first_origin.get_or_insert_with(|| url.origin());
        Ok(url)
    }

    fn credentials_for(&self, url: &Url) -> Option<&[String; 2]> {
        trusted_origins(url).find_map(|origin| self.credentials.get(&origin))
    }

    fn is_first_origin(&self, url: &Url) -> bool {
        trusted_origins(url).any(|origin| Some(origin) == self.first_origin)
    }

    /// The client follows no redirect, so that every host is named and every target is vetted.
    fn client_for(&mut self, url: &Url, limit: usize) -> Result<BlockingClient, TransportError> {
        if !self.clients.contains_key(&url.origin()) {
            let mut endpoint = (self.access.trust)(endpoint(url.as_str(), self.timeout));
            if let Some(credentials) = self.access.credentials.as_ref().filter(|_| self.is_first_origin(url)) {
                endpoint = credentials(endpoint);
            }
            self.clients.insert(url.origin(), BlockingClient::new(endpoint)?);
        }
        let client = &self.clients[&url.origin()];
        let endpoint = client.endpoint().clone().with_address(url.as_str()).with_max_response_size(limit);
        Ok(client.with_endpoint(match self.credentials_for(url) {
            Some([name, password]) => endpoint.with_basic_auth(name, password),
            None => endpoint,
        }))
    }

    pub fn get(&mut self, url: &Url, limit: usize, too_large: impl Fn() -> Diagnostic) -> Result<Reply, Failure> {
        self.hosts.insert(url[Position::BeforeHost..Position::AfterPort].to_owned());
        let received = self.client_for(url, limit).and_then(|client| fetch(&client));
        let Received { response, interruption } = received.map_err(|error| self.broken(url, &error))?;
        let status = response.status();
        if let Some(target) = response.header("location").filter(|_| (300..400).contains(&status)) {
            let target = url.join(target).ok();
            return target.and_then(|target| self.admit(target.as_str()).ok()).map(Reply::Redirect).ok_or_else(|| {
                failed(url, "it redirects to something that is not a web address", "ask for the contract's URL")
            });
        } else if status != 200 && status != 203 {
            return Err(refused(url, &response, self.help_for(url, status)));
        }
        let stated_length = response.header("content-length").and_then(|length| length.parse().ok());
        if response.body().len().max(stated_length.unwrap_or(0)) > limit {
            return Err(Failure::Limit(too_large()));
        }
        interruption.map_or(Ok(()), |error| Err(self.broken(url, &error)))?;
        let parameters =
            response.header("content-type").unwrap_or_default().split(';').filter_map(|it| it.split_once('='));
        let charset = parameters.into_iter().find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"));
        Ok(Reply::Body {
            charset: charset.map(|(_, it)| it.trim().trim_matches('"').into()),
            bytes: response.body().to_vec(),
        })
    }

    fn help_for(&self, url: &Url, status: u16) -> &'static str {
        match status {
            401 | 403 if self.access.credentials.is_none() => {
                "log in with `--user NAME --auth basic|digest|ntlm`, or with `--identity FILE`"
            }
            401 | 403 if self.is_first_origin(url) => "check the credentials, and the scheme in `--auth`",
            401 | 403 => "credentials go only to the origin of the URL that you gave, so none were sent here",
            _ => "check the URL; many servers give the contract at `?wsdl`",
        }
    }

    fn broken(&self, url: &Url, error: &TransportError) -> Failure {
        if error.is_timeout() {
            return failed(url, &format!("it took more than {} s", self.timeout.as_secs_f64()), "raise `--timeout`");
        }
        failed(url, &with_causes(error), "check the address, the network, and the proxy and certificate settings")
    }
}

fn refused(url: &Url, response: &Response, help: &str) -> Failure {
    // The runtime's text for a response without a body has its status and the schemes that it offers.
    let challenges = response.headers().filter(|(name, _)| name.ends_with("-authenticate"));
    let head =
        challenges.fold(Response::new(response.status(), []), |head, (name, value)| head.with_header(name, value));
    let text = head
        .decode(&Schema::EMPTY)
        .err()
        .map_or_else(|| format!("HTTP {}", response.status()), |error| error.to_string());
    failed(url, &format!("the server answered {}", text.trim_end_matches(" with an empty body")), help)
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
            let access = Access { trust: Box::new(|endpoint| endpoint), credentials: None };
            let mut client = Client::new(Duration::from_secs(1), &access);
            assert_eq!(client.admit(given).ok().map(String::from), Some(given.replace("me:pw@", "")));
            client.credentials_for(&requested.parse().unwrap()).is_some()
        };
        assert!(is_sent("http://me:pw@localhost/a", "https://localhost/b"));
        assert!(!is_sent("https://me:pw@localhost/a", "http://localhost/b"));
        assert!(!is_sent("http://me:pw@localhost/a", "https://localhost:8443/b"));
    }
}
