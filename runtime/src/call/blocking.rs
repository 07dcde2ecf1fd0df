//! The blocking client, on ureq.

use std::fmt;
use std::sync::Arc;

use super::attempts::{Attempts, Outgoing};
use super::hooks::Cause;
use super::lanes::Lanes;
use super::network::{Agent, NetworkSettings};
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
    Network(Agent, Lanes<Agent>),
    Function(Arc<Function>),
}

impl BlockingClient {
    /// A client for an address or an [`Endpoint`]. It gives up connecting after 10 seconds.
    pub fn new(endpoint: impl Into<Endpoint>) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        let settings = NetworkSettings::new(&endpoint.0.access.tls);
        transport::check_settings(endpoint.address(), &settings)?;
        let sender = Sender::Network(Agent::new(settings), Lanes::default());
        Ok(Self { endpoint, sender, default_headers: transport::DEFAULT_HEADERS })
    }

    /// A client with your own TLS or proxy settings. Whatever they say, redirects are off and the endpoint's time-out holds.
    pub fn from_config(endpoint: impl Into<Endpoint>, config: ureq::config::Config) -> Result<Self, TransportError> {
        Self::on_network(endpoint.into(), Agent::configured(config))
    }

    /// A client with your own settings, on an agent that you share with other code. Its connections are ureq's own, which write header names
    /// in lower case, tunnel all through a proxy, and miss a response that comes before the whole request is sent.
    pub fn from_agent(endpoint: impl Into<Endpoint>, agent: ureq::Agent) -> Result<Self, TransportError> {
        Self::on_network(endpoint.into(), Agent::around(agent))
    }

    fn on_network(endpoint: Endpoint, agent: Agent) -> Result<Self, TransportError> {
        transport::check_address(endpoint.address(), true)?;
        endpoint.0.access.check_foreign(endpoint.address())?;
        agent.check(&super::address::for_http(endpoint.address()).0)?;
        Ok(Self { endpoint, sender: Sender::Network(agent, Lanes::default()), default_headers: &[] })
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

    /// A client for another endpoint. It shares this one's connections, unless its certificates or its NTLM login differ.
    #[must_use]
    pub fn with_endpoint(&self, endpoint: impl Into<Endpoint>) -> Self {
        let mut client = Self { endpoint: endpoint.into(), ..self.clone() };
        let (old, new) = (&self.endpoint.0.access, &client.endpoint.0.access);
        if let Sender::Network(agent, lanes) = &mut client.sender {
            *lanes = lanes.for_change(old, new);
            if old.tls != new.tls && agent.is_own() {
                *agent = Agent::new(NetworkSettings::new(&new.tls));
            }
        }
        client
    }

    /// Its endpoint.
    pub fn endpoint(&self) -> &Endpoint {
        &self.endpoint
    }

    fn exchange(&self, draft: &Draft<'_>) -> Result<Arrival, Untyped> {
        let request = draft.request(&self.endpoint, Some(self.default_headers)).map_err(CallError::Encode)?;
        let arrival = match &self.sender {
            Sender::Network(agent, lanes) => self.send(agent, lanes, request.outgoing(), request.bytes()),
            Sender::Function(send) => self.give_to(&**send, &request),
        };
        arrival.map_err(CallError::Transport)
    }

    fn send(
        &self,
        agent: &Agent,
        lanes: &Lanes<Agent>,
        request: Outgoing<'_>,
        body: &[u8],
    ) -> Result<Arrival, TransportError> {
        let (access, limit) = (&self.endpoint.0.access, self.endpoint.0.max_response_size);
        if !agent.is_own() {
            access.check_foreign(request.address)?;
        }
        let lane = access.needs_lane().then(|| lanes.take(request.address).unwrap_or_else(|| agent.new_lane()));
        let mut attempts = Attempts::begin(access, request)?;
        loop {
            let body = if attempts.omits_body() { &[] } else { body };
            let arrival = lane.as_ref().unwrap_or(agent).send(attempts.next(), body, limit)?;
            let certificate = lane.as_ref().and_then(Agent::server_certificate);
            if let Some(arrival) = attempts.settle(arrival, certificate.as_deref()) {
                lane.into_iter().for_each(|lane| lanes.give_back(request.address, lane, &arrival));
                return Ok(arrival);
            }
        }
    }

    /// Sends a request that no call has written.
    #[cfg(feature = "__command")]
    pub(super) fn send_as_is(&self, request: Outgoing<'_>, body: &[u8]) -> Result<Arrival, TransportError> {
        match &self.sender {
            Sender::Network(agent, lanes) => self.send(agent, lanes, request, body),
            Sender::Function(_) => Err(transport::foreign_failure("the client has no network".into(), request.address)),
        }
    }

    fn give_to(&self, send: &Function, request: &Request) -> Result<Arrival, TransportError> {
        let mut attempts = Attempts::begin(&self.endpoint.0.access, request.outgoing())?;
        loop {
            let Outgoing { headers, timeout, .. } = attempts.next();
            let mut sent = Request { headers: headers.clone(), timeout, ..request.clone() };
            if attempts.omits_body() {
                sent.set_body([]);
            }
            let response = send(&sent).map_err(|error| transport::foreign_failure(error, &request.address))?;
            if let Some(arrival) = attempts.settle(Arrival { response, interruption: None }, None) {
                return Ok(arrival);
            }
        }
    }
}

impl fmt::Debug for BlockingClient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BlockingClient").field(&self.endpoint).finish()
    }
}

impl super::slips::Blocking for BlockingClient {
    fn send<O: Output, F: OperationFault>(call: Call<'_, Self, O, F>) -> Result<Reply<O>, CallError<F>> {
        call.reply()
    }
}

impl<O: Output, F: OperationFault> Call<'_, BlockingClient, O, F> {
    /// Sends it, and waits for the output together with the response's headers.
    pub fn reply(self) -> Result<Reply<O>, CallError<F>> {
        let (endpoint, route) = (&self.transport.endpoint, self.draft.route);
        let _entered = transport::span(endpoint, route).entered();
        finish(endpoint, route, self.transport.exchange(&self.draft))
    }
}
