//! ureq, as the blocking client uses it.

use std::io::{ErrorKind, Read};
use std::sync::{Arc, Mutex, PoisonError};

use ureq::config::Config;
use ureq::http::Uri;
use ureq::{Error, Proxy, Timeout};

use super::NetworkSettings;
use super::dialer::{Dialer, LateLookup, NotConnected};
use super::proxies::Proxies;
use super::refusal::{PROXY_WANTS_LOGIN, permanent_problem};
use crate::call::attempts::Outgoing;
use crate::call::error::{Problem, TransportError};
use crate::call::reader::Arrival;
use crate::call::transport;

/// A `ureq::Agent` that takes any status as a response, follows no redirect, and chooses proxies by curl's rules.
#[derive(Clone)]
pub(crate) struct Agent {
    inner: ureq::Agent,
    /// It has no proxies if the configuration has one of its own choosing, or none.
    settings: Arc<NetworkSettings>,
    /// Whether it has our settings, and not the user's.
    is_own: bool,
    /// Whether its connections are ours, which rewrite the head of each request.
    respells: bool,
    /// That of the last connection that was opened.
    server_certificate: Arc<Mutex<Option<Vec<u8>>>>,
}

impl Agent {
    pub fn new(settings: impl Into<Arc<NetworkSettings>>) -> Self {
        let config = ureq::Agent::config_builder().timeout_connect(Some(transport::CONNECT_TIMEOUT)).proxy(None);
        Self { is_own: true, ..Self::on_own_connections(config.build(), settings.into()) }
    }

    pub fn configured(config: Config) -> Self {
        let settings = settings_of(&config);
        Self::on_own_connections(config, settings)
    }

    pub fn around(inner: ureq::Agent) -> Self {
        Self {
            settings: settings_of(inner.config()),
            inner,
            is_own: false,
            respells: false,
            server_certificate: Arc::default(),
        }
    }

    fn on_own_connections(config: Config, settings: Arc<NetworkSettings>) -> Self {
        let server_certificate = Arc::default();
        let dialer = Dialer::new(Arc::clone(&settings), Arc::clone(&server_certificate));
        Self {
            inner: ureq::Agent::with_parts(config, dialer, LateLookup),
            settings,
            is_own: false,
            respells: true,
            server_certificate,
        }
    }

    pub fn is_own(&self) -> bool {
        self.is_own
    }

    /// An agent with the same settings and no connection.
    pub fn new_lane(&self) -> Self {
        Self::new(Arc::clone(&self.settings))
    }

    pub fn server_certificate(&self) -> Option<Vec<u8>> {
        self.server_certificate.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn check(&self, address: &str) -> Result<(), TransportError> {
        self.settings.check(address)
    }

    pub fn send(&self, request: Outgoing<'_>, body: &[u8], limit: usize) -> Result<Arrival, TransportError> {
        let received = match request.method {
            "GET" => self.run(transport::to_http(request, ())?, request)?,
            _ => self.run(transport::to_http(request, body)?, request)?,
        };
        Ok(receive(received, request.address, limit))
    }

    fn run(
        &self,
        mut built: http::Request<impl ureq::AsSendBody>,
        request: Outgoing<'_>,
    ) -> Result<Received, TransportError> {
        if self.respells {
            super::heads::disguise_authorization(built.headers_mut());
        }
        let proxy = self.proxy_for(built.uri(), request.address)?;
        let config = self.inner.configure_request(built).http_status_as_error(false).max_redirects(0);
        let configured = config.proxy(proxy).timeout_global(Some(request.timeout)).build();
        self.inner.run(configured).map_err(|error| failure(error, request.address))
    }

    fn proxy_for(&self, uri: &Uri, address: &str) -> Result<Option<Proxy>, TransportError> {
        let (scheme, host) = (uri.scheme_str().unwrap_or_default(), uri.host().unwrap_or_default());
        match self.settings.proxy_for(scheme, host, address)? {
            Some(url) => Proxy::new(url).map(Some).map_err(|error| failure(error, address)),
            None if self.settings.proxies.is_some() => Ok(None),
            None => Ok(self.inner.config().proxy().filter(|proxy| !proxy.is_from_env()).cloned()),
        }
    }
}

type Received = http::Response<ureq::Body>;

/// The environment's proxies apply unless the configuration says otherwise. ureq leaves out one that it cannot read.
fn settings_of(config: &Config) -> Arc<NetworkSettings> {
    let follows_environment = config.proxy().map_or_else(|| Proxy::try_from_env().is_none(), Proxy::is_from_env);
    let mut settings = NetworkSettings::default();
    if follows_environment {
        settings.proxies = Proxies::from_environment();
    }
    settings.into()
}

fn receive(received: Received, address: &str, limit: usize) -> Arrival {
    let (head, body) = received.into_parts();
    let mut response = transport::response(head.status, &head.headers);
    // One byte more than the limit is enough for reading to refuse the response.
    let mut body = body.into_reader().take((limit as u64).saturating_add(1));
    let interruption = body.read_to_end(&mut response.body).err().map(|error| failure(error.into(), address));
    Arrival { response, interruption }
}

fn failure(error: Error, address: &str) -> TransportError {
    let (error, is_unsent) = match error {
        Error::Other(other) => match other.downcast::<NotConnected>() {
            Ok(marked) => (marked.0, true),
            Err(other) => (Error::Other(other), false),
        },
        error => (error, false),
    };
    let problem = match &error {
        // These quote the whole address, so they are not kept as the source.
        Error::BadUri(_) | Error::Http(_) | Error::RequireHttpsOnly(_) => {
            return TransportError::new(Problem::Setup("the address is not a URL that the agent takes"), address, None);
        }
        Error::InvalidProxyUrl => Problem::Setup("the proxy's address is not valid"),
        Error::ConnectProxyFailed(reason) if reason.contains("407") => Problem::Refused(PROXY_WANTS_LOGIN),
        Error::Timeout(Timeout::Resolve | Timeout::Connect) => Problem::Connect,
        Error::Timeout(_) => Problem::Timeout,
        _ if is_unsent => Problem::Connect,
        Error::HostNotFound | Error::ConnectionFailed | Error::ConnectProxyFailed(_) | Error::TlsRequired => {
            Problem::Connect
        }
        Error::Io(error) => match error.kind() {
            ErrorKind::ConnectionRefused | ErrorKind::AddrNotAvailable => Problem::Connect,
            ErrorKind::TimedOut => Problem::Timeout,
            _ => Problem::Broken,
        },
        _ => Problem::Broken,
    };
    TransportError::new(permanent_problem(&error, is_unsent).unwrap_or(problem), address, Some(error.into()))
}
