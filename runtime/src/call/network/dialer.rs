//! Opens the connections of the blocking client: direct, through a proxy, and with TLS.
//!
//! By itself ureq tunnels plain HTTP through a proxy, which many proxies forbid, and does not tell the server's certificate.

use std::fmt;
use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use ureq::config::Config;
use ureq::http::Uri;
use ureq::{Error, Proxy, ProxyProtocol};
use wsdl_ureq::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use wsdl_ureq::transport::{
    ConnectionDetails, Connector, DefaultConnector, NextTimeout, SocksConnector, Transport, TransportAdapter,
};

use super::NetworkSettings;
use super::connection::{Connection, Link};
use super::heads::{self, Forwarding};
use super::socket::{Socket, Stream};
use crate::call::challenge::describe_offer;
use crate::call::message::HttpHeaders;

/// Marks an error that came before anything of a request was sent.
#[derive(Debug)]
pub(super) struct NotConnected(pub Error);

impl fmt::Display for NotConnected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for NotConnected {}

/// ureq looks the host up for every request, on a new thread. This leaves that to the [`Dialer`], for new connections.
#[derive(Debug)]
pub(super) struct LateLookup;

impl Resolver for LateLookup {
    fn resolve(&self, _: &Uri, _: &Config, _: NextTimeout) -> Result<ResolvedSocketAddrs, Error> {
        Ok(self.empty())
    }
}

#[cfg_attr(not(feature = "__rustls"), allow(dead_code))]
pub(super) struct Dialer {
    settings: Arc<NetworkSettings>,
    server_certificate: Arc<Mutex<Option<Vec<u8>>>>,
    resolver: DefaultResolver,
    /// For the TLS that the user has configured in ureq's terms.
    ureq: DefaultConnector,
    #[cfg(feature = "tls")]
    ureq_rustls: wsdl_ureq::transport::RustlsConnector,
}

impl Connector for Dialer {
    type Out = Connection;

    fn connect(&self, details: &ConnectionDetails<'_>, _: Option<()>) -> Result<Option<Connection>, Error> {
        self.open(details).map(Some).map_err(|error| match error {
            Error::Other(_) => error,
            error => Error::Other(Box::new(NotConnected(error))),
        })
    }
}

impl Dialer {
    pub fn new(settings: Arc<NetworkSettings>, server_certificate: Arc<Mutex<Option<Vec<u8>>>>) -> Self {
        Self {
            settings,
            server_certificate,
            resolver: DefaultResolver::default(),
            ureq: DefaultConnector::new(),
            #[cfg(feature = "tls")]
            ureq_rustls: Default::default(),
        }
    }

    fn open(&self, details: &ConnectionDetails<'_>) -> Result<Connection, Error> {
        let (start, config) = (Instant::now(), details.config);
        let proxy = config.proxy().filter(|proxy| !proxy.is_no_proxy(details.uri));
        let details = &ConnectionDetails {
            addrs: match proxy.is_none_or(Proxy::resolve_target) {
                true => self.resolver.resolve(details.uri, config, details.timeout)?,
                false => self.resolver.empty(),
            },
            resolver: &self.resolver,
            // No request has TLS settings of its own, so ureq may keep the ones that it builds.
            request_level: false,
            current_time: details.current_time.clone(),
            run_connector: details.run_connector.clone(),
            register_shutdown: details.register_shutdown.clone(),
            ..*details
        };
        let is_secure_proxy = proxy.is_some_and(|proxy| proxy.protocol() == ProxyProtocol::Https);
        let http_proxy = proxy.filter(|proxy| is_secure_proxy || proxy.protocol() == ProxyProtocol::Http);
        if !self.has_own_tls() && (is_secure_proxy || (details.needs_tls() && !can_chain_tls(config))) {
            let transport = self.ureq.connect(details, None)?.ok_or(Error::ConnectionFailed)?;
            return Ok(Connection::new(transport, Forwarding::default()));
        }

        let socket = match (proxy, http_proxy) {
            (None, _) => Socket::connect(&details.addrs, details.timeout, start, config.no_delay())?,
            (_, Some(proxy)) => {
                let addresses = self.resolver.resolve(proxy.uri(), config, details.timeout)?;
                Socket::connect(&addresses, details.timeout, start, config.no_delay())?
            }
            (Some(_), None) => {
                let transport =
                    SocksConnector::default().connect(details, None::<()>)?.ok_or(Error::ConnectionFailed)?;
                let adapter = TransportAdapter::new(transport.boxed(), details.current_time.clone());
                Socket::through_socks(adapter, details.timeout, start)
            }
        };
        let (mut stream, mut forwarding): (Box<dyn Stream>, _) = (Box::new(socket.clone()), Forwarding::default());
        if let Some(proxy) = http_proxy {
            if is_secure_proxy {
                stream = self.secure(proxy.host(), stream)?;
            }
            if details.needs_tls() {
                tunnel(&mut stream, details.uri, proxy)?;
            } else {
                let origin = format!("http://{}", details.uri.authority().map_or("", |authority| authority.as_str()));
                forwarding = Forwarding { origin, authorization: heads::proxy_authorization(proxy) };
            }
        }
        let is_own_tls = details.needs_tls() && self.has_own_tls();
        if is_own_tls {
            stream = self.secure(details.uri.host().unwrap_or_default(), stream)?;
        }
        let link = Link::new(stream, socket, config, is_own_tls);
        #[cfg(feature = "tls")]
        let link = self.ureq_rustls.connect(details, Some(link))?.ok_or(Error::ConnectionFailed)?;
        Ok(Connection::new(link.boxed(), forwarding))
    }
}

#[cfg(feature = "__rustls")]
impl Dialer {
    fn has_own_tls(&self) -> bool {
        self.settings.tls.is_some()
    }

    fn secure(&self, host: &str, stream: Box<dyn Stream>) -> Result<Box<dyn Stream>, Error> {
        let tls = self.settings.tls.as_ref().and_then(|tls| tls.get().ok()).ok_or(Error::TlsRequired)?;
        let (stream, certificate) = tls.secure(host, stream)?;
        *self.server_certificate.lock().unwrap_or_else(std::sync::PoisonError::into_inner) = certificate;
        Ok(stream)
    }
}

#[cfg(not(feature = "__rustls"))]
impl Dialer {
    fn has_own_tls(&self) -> bool {
        false
    }

    fn secure(&self, _: &str, _: Box<dyn Stream>) -> Result<Box<dyn Stream>, Error> {
        Err(Error::TlsRequired)
    }
}

/// Whether the TLS that a configuration names can run over our socket.
#[cfg(feature = "tls")]
fn can_chain_tls(config: &Config) -> bool {
    config.tls_config().provider() == ureq::tls::TlsProvider::Rustls
}

#[cfg(not(feature = "tls"))]
fn can_chain_tls(_: &Config) -> bool {
    false
}

fn tunnel(stream: &mut Box<dyn Stream>, target: &Uri, proxy: &Proxy) -> Result<(), Error> {
    const LONGEST_HEAD: usize = 16 << 10;
    let target = format!("{}:{}", target.host().unwrap_or_default(), target.port_u16().unwrap_or(443));
    let authorization = heads::proxy_authorization(proxy);
    stream.write_all(format!("CONNECT {target} HTTP/1.1\r\nHost: {target}\r\n{authorization}\r\n").as_bytes())?;
    stream.flush()?;
    // Byte by byte, since what follows the head belongs to TLS.
    let (mut head, mut byte) = (Vec::new(), [0]);
    while head.len() < LONGEST_HEAD && !head.ends_with(b"\n\r\n") && !head.ends_with(b"\n\n") {
        stream.read_exact(&mut byte)?;
        head.push(byte[0]);
    }
    let status = match heads::status(&head) {
        Some(200..300) => return Ok(()),
        Some(status) => status,
        None => return Err(Error::ConnectProxyFailed("the proxy does not speak HTTP".into())),
    };
    let mut headers = HttpHeaders::default();
    for (name, value) in String::from_utf8_lossy(&head).lines().filter_map(|line| line.split_once(':')) {
        headers.push(name.into(), value.into());
    }
    let offer = describe_offer(status, &headers).map(|offer| format!(" ({offer})")).unwrap_or_default();
    Err(Error::ConnectProxyFailed(format!("HTTP {status}{offer}")))
}

impl fmt::Debug for Dialer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dialer").finish_non_exhaustive()
    }
}
