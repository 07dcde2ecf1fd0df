//! The async client, on reqwest.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use tracing::Span;

use super::error::Problem;
use super::hooks::Cause;
use super::network::{build_client, client_builder};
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
    Network(reqwest::Client),
    Service(SharedService),
}

impl AsyncClient {
    /// A client for an address or an [`Endpoint`]. It gives up connecting after 10 seconds.
    pub fn new(endpoint: impl Into<Endpoint>) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        transport::check_address(endpoint.address(), cfg!(feature = "tls"))?;
        let http = client_builder().connect_timeout(transport::CONNECT_TIMEOUT);
        Ok(Self { default_headers: transport::DEFAULT_HEADERS, ..Self::from_builder(endpoint, http)? })
    }

    /// A client with your own TLS, proxy or cookie settings.
    ///
    /// It takes the builder in order to turn redirects off: a finished `reqwest::Client` would send
    /// the envelope, and the secrets in it, wherever a response points.
    pub fn from_builder(endpoint: impl Into<Endpoint>, http: reqwest::ClientBuilder) -> Result<Self, TransportError> {
        let endpoint = endpoint.into();
        transport::check_address(endpoint.address(), true)?;
        let sender = Sender::Network(build_client(http, endpoint.address())?);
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

    /// A client for another endpoint, which shares this one's connections and cookies.
    #[must_use]
    pub fn with_endpoint(&self, endpoint: impl Into<Endpoint>) -> Self {
        Self { endpoint: endpoint.into(), ..self.clone() }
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
        let limit = self.endpoint.0.max_response_size;
        let http = match &self.sender {
            Sender::Network(http) => http,
            Sender::Service(service) => return tower::send(service, &request, body, limit).await,
        };
        let failed = |error: reqwest::Error| {
            let problem = match error {
                _ if error.is_builder() => Problem::Setup("the address is not a URL for HTTP"),
                _ if error.is_connect() => Problem::Connect,
                _ if error.is_timeout() => Problem::Timeout,
                _ => Problem::Broken,
            };
            TransportError::new(problem, &request.address, Some(error.without_url().into()))
        };
        // reqwest reads the address by itself, since it knows international host names.
        let post = http.post(&request.address).headers(transport::header_map(&request)?);
        let mut received = post.timeout(transport::timeout_of(&request)).body(body).send().await.map_err(failed)?;
        let mut response = transport::response(received.status(), received.headers());
        // One byte more than the limit is enough for reading to refuse the response.
        while response.body.len() <= limit {
            match received.chunk().await {
                Ok(Some(chunk)) => response.body.extend_from_slice(&chunk),
                Ok(None) => break,
                Err(error) => return Ok(Arrival { response, interruption: Some(failed(error)) }),
            }
        }
        Ok(Arrival { response, interruption: None })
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
