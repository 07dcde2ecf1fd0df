//! Connections for ureq that do what it has no setting for.
//!
//! By itself it tunnels plain HTTP through a proxy, which many proxies forbid; writes header names in lower case, which
//! some services do not find; and misses a response that comes before the whole request is sent.

use std::fmt;
use std::io::ErrorKind;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ureq::config::Config;
use ureq::http::Uri;
use ureq::{Error, Proxy, ProxyProtocol};
use wsdl_ureq::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use wsdl_ureq::transport::{Buffers, ConnectionDetails, Connector, DefaultConnector, NextTimeout, Transport};

/// Marks an error that came before anything of a request was sent.
#[derive(Debug)]
pub(crate) struct NotConnected(Error);

impl fmt::Display for NotConnected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for NotConnected {}

fn not_connected(error: Error) -> Error {
    if matches!(error, Error::Timeout(_) | Error::Other(_)) {
        error
    } else {
        Error::Other(Box::new(NotConnected(error)))
    }
}

pub(super) fn speaks_http(proxy: &Proxy) -> bool {
    matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https)
}

#[derive(Debug, Default)]
pub(super) struct NameLookup(DefaultResolver);

impl Resolver for NameLookup {
    fn resolve(&self, uri: &Uri, config: &Config, timeout: NextTimeout) -> Result<ResolvedSocketAddrs, Error> {
        self.0.resolve(uri, config, timeout).map_err(not_connected)
    }
}

#[derive(Debug, Default)]
pub(super) struct Dialer {
    inner: DefaultConnector,
    #[cfg(feature = "tls")]
    tls: wsdl_ureq::transport::RustlsConnector,
}

impl Connector for Dialer {
    type Out = Connection;

    fn connect(&self, details: &ConnectionDetails<'_>, _: Option<()>) -> Result<Option<Connection>, Error> {
        let forwarder = details.config.proxy().filter(|proxy| speaks_http(proxy) && !proxy.is_no_proxy(details.uri));
        let connection = match forwarder.filter(|_| !details.needs_tls()) {
            Some(proxy) => self.to_proxy(details, proxy),
            None => self.open(details).map(Connection::new),
        };
        connection.map(Some).map_err(not_connected)
    }
}

impl Dialer {
    fn open(&self, details: &ConnectionDetails<'_>) -> Result<Box<dyn Transport>, Error> {
        // TLS reads nothing while it has bytes to write, so the socket below it must drop those.
        #[cfg(feature = "tls")]
        if details.needs_tls() && details.config.tls_config().provider() == ureq::tls::TlsProvider::Rustls {
            let (host, port) = (details.uri.host().unwrap_or_default(), details.uri.port_u16().unwrap_or(443));
            let plain = format!("http://{host}:{port}/").parse().map_err(|_| Error::ConnectionFailed)?;
            let socket = self.open(&redirected(details, &plain, details.addrs.clone(), details.config))?;
            let secured = self.tls.connect(details, Some(Connection::new(socket)))?;
            return Ok(Box::new(secured.ok_or(Error::ConnectionFailed)?));
        }
        self.inner.connect(details, None)?.ok_or(Error::ConnectionFailed)
    }

    fn to_proxy(&self, details: &ConnectionDetails<'_>, proxy: &Proxy) -> Result<Connection, Error> {
        let addresses = details.resolver.resolve(proxy.uri(), details.config, details.timeout)?;
        let direct = Config::builder().proxy(None);
        #[cfg(feature = "tls")]
        let direct = direct.tls_config(details.config.tls_config().clone());
        let socket = self.open(&redirected(details, proxy.uri(), addresses, &direct.build()))?;
        let credentials = proxy.username().map(|name| format!("{name}:{}", proxy.password().unwrap_or_default()));
        let header = credentials.map(|pair| format!("Proxy-Authorization: Basic {}\r\n", STANDARD.encode(pair)));
        let origin = format!("http://{}", details.uri.authority().map_or("", |authority| authority.as_str()));
        Ok(Connection { origin, proxy_header: header.unwrap_or_default(), ..Connection::new(socket) })
    }
}

fn redirected<'a>(
    details: &ConnectionDetails<'a>,
    uri: &'a Uri,
    addrs: ResolvedSocketAddrs,
    config: &'a Config,
) -> ConnectionDetails<'a> {
    ConnectionDetails {
        uri,
        addrs,
        config,
        current_time: details.current_time.clone(),
        run_connector: details.run_connector.clone(),
        register_shutdown: details.register_shutdown.clone(),
        ..*details
    }
}

pub(super) struct Connection {
    inner: Box<dyn Transport>,
    /// What goes before the path, and the header to add, if the other end is a proxy.
    origin: String,
    proxy_header: String,
    is_at_request_start: bool,
    is_write_side_closed: bool,
}

impl Connection {
    fn new(inner: Box<dyn Transport>) -> Self {
        let (origin, proxy_header) = Default::default();
        Self { inner, origin, proxy_header, is_at_request_start: true, is_write_side_closed: false }
    }

    /// Rewrites the output if it is the head of a request, and gives its new length.
    fn rewrite_head(&mut self, length: usize) -> Result<usize, Error> {
        let output = self.inner.buffers().output();
        let Some(method) = ["POST ", "GET "].into_iter().find(|it| output[..length].starts_with(it.as_bytes())) else {
            return Ok(length);
        };
        let mut lines = output[method.len()..length].split_inclusive(|&byte| byte == b'\n');
        let target = lines.next().unwrap_or_default();
        let mut head = [method.as_bytes(), self.origin.as_bytes(), target, self.proxy_header.as_bytes()].concat();
        lines.for_each(|line| push_respelled(&mut head, line));
        output.get_mut(..head.len()).ok_or(Error::ConnectionFailed)?.copy_from_slice(&head);
        Ok(head.len())
    }
}

fn push_respelled(head: &mut Vec<u8>, line: &[u8]) {
    let (name, rest) = line.split_at(line.iter().position(|&byte| byte == b':').unwrap_or(0));
    if name.eq_ignore_ascii_case(b"soapaction") {
        head.extend_from_slice(b"SOAPAction");
    } else {
        for word in name.split_inclusive(|&byte| byte == b'-') {
            head.push(word[0].to_ascii_uppercase());
            head.extend_from_slice(&word[1..]);
        }
    }
    head.extend_from_slice(rest);
}

impl Transport for Connection {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn transmit_output(&mut self, length: usize, timeout: NextTimeout) -> Result<(), Error> {
        if self.is_write_side_closed {
            return Ok(());
        }
        let length = if std::mem::take(&mut self.is_at_request_start) { self.rewrite_head(length)? } else { length };
        match self.inner.transmit_output(length, timeout) {
            // The service may have said why it hung up. If not, reading fails next.
            Err(Error::Io(error))
                if matches!(
                    error.kind(),
                    ErrorKind::BrokenPipe | ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted
                ) =>
            {
                self.is_write_side_closed = true;
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.is_at_request_start = true;
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        !self.is_write_side_closed && self.inner.is_open()
    }

    fn is_tls(&self) -> bool {
        self.inner.is_tls()
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}
