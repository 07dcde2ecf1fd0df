//! The async client, on reqwest.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use tracing::Span;

use super::attempts::Attempts;
use super::hooks::Cause;
use super::lanes::Lanes;
use super::network::{Lane, NetworkSettings, Pool};
use super::reader::{Arrival, Untyped, finish};
use super::tower::{self, SharedService};
use super::writer::Draft;
use super::{Call, CallError, Endpoint, Output, Reply, Request, TransportError, transport};
use crate::operation::Route;
use crate::operation::faults::OperationFault;

/// Sends calls on Tokio. Clones share their connections. It follows no redirect.
///
/// ```
/// use wsdl_runtime::call::{AsyncClient, Endpoint};
///
/// let client = AsyncClient::new(Endpoint::new("http://127.0.0.1:8080/").with_basic_auth("ada", "hunter2"))?;
/// # Ok::<(), wsdl_runtime::call::TransportError>(())
/// ```
#[derive(Clone)]
pub struct AsyncClient {
    endpoint: Endpoint,
    sender: Sender,
    default_headers: &'static [(&'static str, &'static str)],
}

#[derive(Clone)]
enum Sender {
    Network(Pool, Lanes<Lane>),
    Service(SharedService),
}

impl AsyncClient {
    /// A client for an address or an [`Endpoint`]. It gives up connecting after 10 seconds.
    pub fn new(endpoint: impl Into<Endpoint>) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        let settings = NetworkSettings::new(&endpoint.0.access.tls);
        transport::check_settings(endpoint.address(), &settings)?;
        let sender = Sender::Network(Pool::new(settings), Lanes::default());
        Ok(Self { endpoint, sender, default_headers: transport::DEFAULT_HEADERS })
    }

    /// A client with your own TLS, proxy or cookie settings.
    ///
    /// It takes the builder in order to turn redirects off: a finished `reqwest::Client` would send
    /// the envelope, and the secrets in it, wherever a response points.
    pub fn from_builder(endpoint: impl Into<Endpoint>, http: reqwest::ClientBuilder) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        transport::check_address(endpoint.address(), true)?;
        endpoint.0.access.check_foreign(endpoint.address())?;
        let sender = Sender::Network(Pool::configured(http, endpoint.address())?, Lanes::default());
        Ok(Self { endpoint, sender, default_headers: &[] })
    }

    /// A client that gives each request to a clone of a `tower::Service`: an HTTP client with middleware, or for a test
    /// without a socket our own `Server`.
    pub fn from_service<S, B>(endpoint: impl Into<Endpoint>, service: S) -> Self
    where
        S: tower_service::Service<http::Request<http_body_util::Full<bytes::Bytes>>, Response = http::Response<B>>,
        S: Clone + Send + 'static,
        S::Future: Send,
        S::Error: Into<Cause>,
        B: http_body::Body<Error: Into<Cause>> + Send + 'static,
    {
        Self { endpoint: endpoint.into(), sender: Sender::Service(tower::share(service)), default_headers: &[] }
    }

    /// A client for another endpoint. It shares this one's connections, unless its certificates or its NTLM login differ.
    #[must_use]
    pub fn with_endpoint(&self, endpoint: impl Into<Endpoint>) -> Self {
        let mut client = Self { endpoint: endpoint.into(), ..self.clone() };
        let (old, new) = (&self.endpoint.0.access, &client.endpoint.0.access);
        if let Sender::Network(pool, lanes) = &mut client.sender {
            *lanes = lanes.for_change(old, new);
            *pool = if old.tls != new.tls && pool.is_own() {
                Pool::new(NetworkSettings::new(&new.tls))
            } else {
                pool.for_other_address()
            };
        }
        client
    }

    /// Its endpoint.
    pub fn endpoint(&self) -> &Endpoint {
        &self.endpoint
    }

    fn start(&self, draft: &Draft<'_>) -> PendingCall {
        let (client, request) = (self.clone(), draft.request(&self.endpoint, Some(self.default_headers)));
        let response =
            Box::pin(
                async move { client.send(request.map_err(CallError::Encode)?).await.map_err(CallError::Transport) },
            );
        let (endpoint, route) = (self.endpoint.clone(), draft.route);
        PendingCall { response, span: transport::span(&endpoint, route), endpoint, route }
    }

    async fn send(&self, mut request: Request) -> Result<Arrival, TransportError> {
        let body = request.recoded.take().unwrap_or_else(|| std::mem::take(&mut request.body.bytes));
        let (body, address) = (bytes::Bytes::from(body), &request.address);
        let (access, limit) = (&self.endpoint.0.access, self.endpoint.0.max_response_size);
        let mut lane = None;
        match &self.sender {
            Sender::Network(pool, lanes) if pool.is_own() && access.needs_lane() => {
                lane = Some(lanes.take(address).unwrap_or_default());
            }
            Sender::Network(pool, _) if pool.is_own() => {}
            _ => access.check_foreign(address)?,
        }
        // Digest hashes the path as it is sent, and reqwest normalises that.
        let normalised = match &self.sender {
            _ if access.login.is_none() => None,
            Sender::Network(pool, _) => Some(pool.url(address)?),
            Sender::Service(_) => reqwest::Url::parse(address).ok(),
        };
        let address = normalised.as_ref().map_or(address.as_str(), reqwest::Url::as_str);
        let mut attempts = Attempts::begin(access, super::attempts::Outgoing { address, ..request.outgoing() })?;
        loop {
            let outgoing = attempts.next();
            let body = if attempts.omits_body() { bytes::Bytes::new() } else { body.clone() };
            let arrival = match (&self.sender, &mut lane) {
                (Sender::Network(pool, _), Some(lane)) => lane.send(pool, outgoing, body, limit).await?,
                (Sender::Network(pool, _), None) => pool.send(outgoing, body, limit).await?,
                (Sender::Service(service), _) => tower::send(service, outgoing, body, limit).await?,
            };
            if let Some(arrival) = attempts.settle(arrival, lane.as_ref().and_then(Lane::server_certificate)) {
                if let (Sender::Network(_, lanes), Some(lane)) = (&self.sender, lane) {
                    lanes.give_back(address, lane, &arrival);
                }
                return Ok(arrival);
            }
        }
    }
}

impl fmt::Debug for AsyncClient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AsyncClient").field(&self.endpoint).finish()
    }
}

impl<O: Output, F: OperationFault> Call<'_, AsyncClient, O, F> {
    /// Sends it, for the output together with the response's headers.
    pub fn reply(self) -> CallFuture<Reply<O>, F> {
        CallFuture { pending: self.transport.start(&self.draft), finish }
    }
}

impl<O: Output, F: OperationFault> IntoFuture for Call<'_, AsyncClient, O, F> {
    type Output = Result<O, CallError<F>>;
    type IntoFuture = CallFuture<O, F>;

    fn into_future(self) -> Self::IntoFuture {
        CallFuture {
            pending: self.transport.start(&self.draft),
            finish: |endpoint, route, arrival| finish(endpoint, route, arrival).map(Reply::into_output),
        }
    }
}

struct PendingCall {
    response: Pin<Box<dyn Future<Output = Result<Arrival, Untyped>> + Send>>,
    span: Span,
    endpoint: Endpoint,
    route: Route,
}

type Finish<R, F> = fn(&Endpoint, Route, Result<Arrival, Untyped>) -> Result<R, CallError<F>>;

/// A call on its way. It borrows nothing, so it can be spawned; dropping it abandons the call.
///
/// ```
/// use wsdl_runtime::call::{AsyncClient, Call, CallFuture, Output};
/// use wsdl_runtime::soap::OperationFault;
///
/// fn detach<O: Output, F: OperationFault>(call: Call<AsyncClient, O, F>) -> CallFuture<O, F> {
///     call.into_future()
/// }
/// ```
#[must_use = "a call does nothing until it is awaited"]
pub struct CallFuture<R, F> {
    pending: PendingCall,
    finish: Finish<R, F>,
}

impl<R, F> Future for CallFuture<R, F> {
    type Output = Result<R, CallError<F>>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let Self { pending: PendingCall { response, span, endpoint, route }, finish } = self.get_mut();
        let _entered = span.enter();
        response.as_mut().poll(context).map(|response| finish(endpoint, *route, response))
    }
}

impl<R, F> fmt::Debug for CallFuture<R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CallFuture").field("operation", &self.pending.route.operation.name).finish_non_exhaustive()
    }
}
