//! The blocking client, on ureq.

use std::fmt;
use std::io::{ErrorKind, Read};
use std::sync::Arc;

use ureq::Timeout;

use super::error::Problem;
use super::hooks::Cause;
use super::network::{Agent, NotConnected};
use super::reader::{Arrival, Untyped, finish};
use super::writer::Draft;
use super::{Call, CallError, Endpoint, Output, Reply, Request, Response, TransportError, transport};
use crate::operation::faults::OperationFault;

/// Sends calls on the calling thread. Clones share their connections. It follows no redirect.
///
/// ```
/// use wsdl_runtime::call::BlockingClient;
///
/// let client = BlockingClient::new("http://127.0.0.1:8080/")?;
/// # Ok::<(), wsdl_runtime::call::TransportError>(())
/// ```
#[derive(Clone)]
pub struct BlockingClient {
    endpoint: Endpoint,
    sender: Sender,
    default_headers: &'static [(&'static str, &'static str)],
}

type Function = dyn Fn(&Request) -> Result<Response, Cause> + Send + Sync;

#[derive(Clone)]
enum Sender {
    Network(Agent),
    Function(Arc<Function>),
}

impl BlockingClient {
    /// A client for an address or an [`Endpoint`]. It gives up connecting after 10 seconds.
    pub fn new(endpoint: impl Into<Endpoint>) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        transport::check_address(endpoint.address(), cfg!(feature = "tls"))?;
        let config = ureq::Agent::config_builder().timeout_connect(Some(transport::CONNECT_TIMEOUT));
        #[cfg(feature = "tls")]
        let config = {
            use ureq::tls::{RootCerts, TlsConfig};
            let roots =
                if super::network::has_system_roots() { RootCerts::PlatformVerifier } else { RootCerts::WebPki };
            config.tls_config(TlsConfig::builder().root_certs(roots).build())
        };
        Ok(Self { default_headers: transport::DEFAULT_HEADERS, ..Self::from_config(endpoint, config.build())? })
    }

    /// A client with your own TLS or proxy settings. Whatever they say, redirects are off and the endpoint's time-out holds.
    pub fn from_config(endpoint: impl Into<Endpoint>, config: ureq::config::Config) -> Result<Self, TransportError> {
        Self::on_network(endpoint.into(), Agent::new(config))
    }

    /// The same, on an agent that you share with other code. Its connections are ureq's own, which write header names
    /// in lower case, tunnel all through a proxy, and miss a response that comes before the whole request is sent.
    pub fn from_agent(endpoint: impl Into<Endpoint>, agent: ureq::Agent) -> Result<Self, TransportError> {
        Self::on_network(endpoint.into(), Agent::around(agent))
    }

    fn on_network(endpoint: Endpoint, agent: Agent) -> Result<Self, TransportError> {
        transport::check_address(endpoint.address(), true)?;
        Ok(Self { endpoint, sender: Sender::Network(agent), default_headers: &[] })
    }

    /// A client that gives each request to `send`: another HTTP library, or a fake for a test.
    /// The time-out is for `send` to keep.
    ///
    /// ```
    /// use wsdl_runtime::call::{BlockingClient, Response};
    /// use wsdl_runtime::soap::Fault;
    ///
    /// let fake = BlockingClient::from_fn("", |request| Ok(Response::of_fault(request, Fault::receiver("Closed"))?));
    /// ```
    pub fn from_fn(
        endpoint: impl Into<Endpoint>,
        send: impl Fn(&Request) -> Result<Response, Cause> + Send + Sync + 'static,
    ) -> Self {
        Self { endpoint: endpoint.into(), sender: Sender::Function(Arc::new(send)), default_headers: &[] }
    }

    /// A client for another endpoint, which shares this one's connections and cookies.
    #[must_use]
    pub fn with_endpoint(&self, endpoint: impl Into<Endpoint>) -> Self {
        Self { endpoint: endpoint.into(), ..self.clone() }
    }

    /// Its endpoint.
    pub fn endpoint(&self) -> &Endpoint {
        &self.endpoint
    }

    fn exchange(&self, draft: &Draft<'_>) -> Result<Arrival, Untyped> {
        let request = draft.request(&self.endpoint, Some(self.default_headers)).map_err(CallError::Encode)?;
        let arrival = match &self.sender {
            Sender::Network(agent) => self.send(agent, &request),
            Sender::Function(send) => match send(&request) {
                Ok(response) => Ok(Arrival { response, interruption: None }),
                Err(error) => Err(transport::foreign_failure(error, &request.address)),
            },
        };
        arrival.map_err(CallError::Transport)
    }

    fn send(&self, agent: &Agent, request: &Request) -> Result<Arrival, TransportError> {
        let (failed, limit) = (|error| failure(error, &request.address), self.endpoint.0.max_response_size);
        let post = transport::to_http(request, request.bytes())?;
        let (head, body) = agent.run(post, transport::timeout_of(request)).map_err(failed)?.into_parts();
        let mut response = transport::response(head.status, &head.headers);
        // One byte more than the limit is enough for reading to refuse the response.
        let mut body = body.into_reader().take((limit as u64).saturating_add(1));
        let interruption = body.read_to_end(&mut response.body).err().map(|error| failed(error.into()));
        Ok(Arrival { response, interruption })
    }
}

fn failure(error: ureq::Error, address: &str) -> TransportError {
    use ureq::Error;
    let problem = match &error {
        // These quote the whole address, so they are not kept as the source.
        Error::BadUri(_) | Error::Http(_) | Error::RequireHttpsOnly(_) => {
            return TransportError::new(Problem::Setup("the address is not a URL that the agent takes"), address, None);
        }
        Error::InvalidProxyUrl => Problem::Setup("the proxy's address is not valid"),
        Error::Other(error) if error.is::<NotConnected>() => Problem::Connect,
        Error::Timeout(Timeout::Resolve | Timeout::Connect) => Problem::Connect,
        Error::Timeout(_) => Problem::Timeout,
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
    TransportError::new(problem, address, Some(error.into()))
}

impl fmt::Debug for BlockingClient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BlockingClient").field(&self.endpoint).finish()
    }
}

impl<O: Output, F: OperationFault> Call<'_, BlockingClient, O, F> {
    /// Sends it, and waits for the output.
    pub fn call(self) -> Result<O, CallError<F>> {
        self.reply().map(Reply::into_output)
    }

    /// Sends it, and waits for the output together with the response's headers.
    pub fn reply(self) -> Result<Reply<O>, CallError<F>> {
        let (endpoint, route) = (&self.transport.endpoint, self.draft.route);
        let _entered = transport::span(endpoint, route).entered();
        finish(endpoint, route, self.transport.exchange(&self.draft))
    }
}
