//! The blocking client, on ureq.

use std::fmt;
use std::io::{ErrorKind, Read};

use ureq::Timeout;
use ureq::http::{self, HeaderValue};

use super::error::Problem;
use super::reader::{Arrival, Untyped, finish};
use super::writer::Draft;
use super::{Call, CallError, Endpoint, Output, Reply, Request, TransportError, transport};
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
    agent: ureq::Agent,
}

impl BlockingClient {
    /// A client for an address or an [`Endpoint`]. It gives up connecting after 10 seconds.
    pub fn new(endpoint: impl Into<Endpoint>) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        transport::check_address(endpoint.address(), cfg!(feature = "tls"))?;
        let config = ureq::Agent::config_builder().timeout_connect(Some(transport::CONNECT_TIMEOUT));
        Self::from_agent(endpoint, config.user_agent(transport::USER_AGENT).build().new_agent())
    }

    /// A client with your own TLS, proxy or cookie settings. Whatever the agent says, redirects are
    /// off and the endpoint's time-out holds.
    pub fn from_agent(endpoint: impl Into<Endpoint>, agent: ureq::Agent) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        transport::check_address(endpoint.address(), true)?;
        Ok(Self { endpoint, agent })
    }

    /// A client for another endpoint, which shares this one's connections and cookies.
    #[must_use]
    pub fn with_endpoint(&self, endpoint: impl Into<Endpoint>) -> Self {
        Self { endpoint: endpoint.into(), agent: self.agent.clone() }
    }

    /// Its endpoint.
    pub fn endpoint(&self) -> &Endpoint {
        &self.endpoint
    }

    fn exchange(&self, draft: &Draft<'_>) -> Result<Arrival, Untyped> {
        self.send(&draft.write(&self.endpoint).map_err(CallError::Encode)?).map_err(CallError::Transport)
    }

    fn send(&self, request: &Request) -> Result<Arrival, TransportError> {
        let (address, limit) = (self.endpoint.address(), self.endpoint.0.max_response_size);
        let failed = |error| failure(error, address);
        let mut post = http::Request::post(address);
        for (name, value) in request.headers() {
            let mut value =
                HeaderValue::from_bytes(value.as_bytes()).map_err(|error| failed(http::Error::from(error).into()))?;
            value.set_sensitive(true);
            post = post.header(name, value);
        }
        let post = post.body(request.bytes()).map_err(|error| failed(error.into()))?;
        let config = self.agent.configure_request(post).http_status_as_error(false).max_redirects(0);
        let post = config.timeout_global(Some(transport::timeout_of(request))).build();
        let (head, body) = self.agent.run(post).map_err(failed)?.into_parts();
        let headers = head.headers.iter().map(|(name, value)| (name.as_str(), value.as_bytes()));
        let mut response = transport::response(head.status.as_u16(), headers);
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
