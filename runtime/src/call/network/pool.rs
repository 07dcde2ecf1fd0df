//! The connections of the async client.

use std::error::Error as StdError;
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};
use std::{fmt, io};

use bytes::Bytes;
use reqwest::Url;
use tower_service::Service;

use super::NetworkSettings;
use super::refusal::{chain, permanent_problem};
use super::reqwest_client::{finish_builder, own_builder};
use crate::call::attempts::Outgoing;
use crate::call::error::{Problem, TransportError};
use crate::call::hooks::Cause;
use crate::call::reader::Arrival;
use crate::call::transport;

const NOT_A_URL: &str = "the address is not a URL for HTTP";

#[derive(Clone)]
pub(crate) struct Pool {
    /// `None` if the user has configured the client.
    settings: Option<Arc<NetworkSettings>>,
    http: Arc<OnceLock<reqwest::Client>>,
    /// The first address that was called, with its URL. Parsing one takes as long as writing a small envelope.
    first_url: Arc<OnceLock<(String, Url)>>,
}

impl Pool {
    pub fn new(settings: NetworkSettings) -> Self {
        Self { settings: Some(settings.into()), http: Arc::default(), first_url: Arc::default() }
    }

    pub fn configured(builder: reqwest::ClientBuilder, address: &str) -> Result<Self, TransportError> {
        let http = Arc::new(finish_builder(builder, address)?.into());
        Ok(Self { settings: None, http, first_url: Arc::default() })
    }

    /// The same connections, for a client that calls another address.
    pub fn for_other_address(&self) -> Self {
        Self { first_url: Arc::default(), ..self.clone() }
    }

    pub fn is_own(&self) -> bool {
        self.settings.is_some()
    }

    fn builder(&self) -> reqwest::ClientBuilder {
        let builder = self.settings.as_deref().map_or_else(reqwest::Client::builder, own_builder);
        builder.connect_timeout(transport::CONNECT_TIMEOUT)
    }

    /// The address as reqwest sends it, if its proxy and TLS can be set up.
    pub fn url(&self, address: &str) -> Result<Url, TransportError> {
        if let Some((_, url)) = self.first_url.get().filter(|(first, _)| first == address) {
            return Ok(url.clone());
        }
        let url = Url::parse(address)
            .map_err(|error| TransportError::new(Problem::Setup(NOT_A_URL), address, Some(error.into())))?;
        if let Some(settings) = &self.settings {
            settings.proxy_for(url.scheme(), url.host_str().unwrap_or_default(), address)?;
        }
        self.first_url.get_or_init(|| (address.to_owned(), url.clone()));
        Ok(url)
    }

    pub async fn send(&self, request: Outgoing<'_>, body: Bytes, limit: usize) -> Result<Arrival, TransportError> {
        let url = self.url(request.address)?;
        let http = match self.http.get() {
            Some(http) => http,
            None => {
                let built = finish_builder(self.builder(), request.address)?;
                self.http.get_or_init(|| built)
            }
        };
        Ok(receive(post(http, url, request, body).await?, request.address, limit).await)
    }
}

fn failure(error: reqwest::Error, address: &str) -> TransportError {
    let problem = permanent_problem(&error, error.is_connect()).unwrap_or(match error {
        _ if error.is_builder() => Problem::Setup(NOT_A_URL),
        _ if error.is_connect() => Problem::Connect,
        _ if error.is_timeout() => Problem::Timeout,
        _ => Problem::Broken,
    });
    TransportError::new(problem, address, Some(error.without_url().into()))
}

async fn post(
    http: &reqwest::Client,
    url: Url,
    request: Outgoing<'_>,
    body: Bytes,
) -> Result<reqwest::Response, TransportError> {
    let post = http.post(url).headers(transport::header_map(request)?);
    post.timeout(request.timeout).body(body).send().await.map_err(|error| failure(error, request.address))
}

async fn receive(mut received: reqwest::Response, address: &str, limit: usize) -> Arrival {
    let mut response = transport::response(received.status(), received.headers());
    let ends_with_connection = ["content-length", "transfer-encoding"].iter().all(|it| response.header(it).is_none());
    // Many servers close TLS without `close_notify`. A body that is cut off is still no well-formed XML.
    let is_end = |error: &reqwest::Error| {
        let mut kinds = chain(error).filter_map(|error| error.downcast_ref().map(io::Error::kind));
        ends_with_connection && kinds.any(|kind| kind == io::ErrorKind::UnexpectedEof)
    };
    // One byte more than the limit is enough for reading to refuse the response.
    while response.body.len() <= limit {
        match received.chunk().await {
            Ok(Some(chunk)) => response.body.extend_from_slice(&chunk),
            Err(error) if !is_end(&error) => return Arrival { response, interruption: Some(failure(error, address)) },
            _ => break,
        }
    }
    Arrival { response, interruption: None }
}

/// An HTTP client with one connection, which is replaced when that has closed.
#[derive(Default)]
pub(crate) struct Lane {
    http: Option<reqwest::Client>,
    server_certificate: Option<Vec<u8>>,
}

impl Lane {
    pub fn server_certificate(&self) -> Option<&[u8]> {
        self.server_certificate.as_deref()
    }

    pub async fn send(
        &mut self,
        pool: &Pool,
        mut request: Outgoing<'_>,
        body: Bytes,
        limit: usize,
    ) -> Result<Arrival, TransportError> {
        let url = pool.url(request.address)?;
        if let Some(http) = self.http.take() {
            let started = Instant::now();
            match post(&http, url.clone(), request, body.clone()).await {
                // Nothing was sent.
                Err(error) if chain(&error).any(|error| error.is::<ConnectionGone>()) => {}
                outcome => return Ok(self.receive(http, outcome?, request.address, limit).await),
            }
            request.timeout = request.timeout.saturating_sub(started.elapsed());
        }
        let has_connected = Arc::new(AtomicBool::new(false));
        let layer = tower_layer::layer_fn(move |inner| ConnectOnce { inner, has_connected: has_connected.clone() });
        let builder = pool.builder().http1_only().connector_layer(layer);
        #[cfg(feature = "tls")]
        let builder = builder.tls_info(true);
        let http = finish_builder(builder, request.address)?;
        let received = post(&http, url, request, body).await?;
        Ok(self.receive(http, received, request.address, limit).await)
    }

    async fn receive(
        &mut self,
        http: reqwest::Client,
        received: reqwest::Response,
        address: &str,
        limit: usize,
    ) -> Arrival {
        #[cfg(feature = "tls")]
        if let Some(tls) = received.extensions().get::<reqwest::tls::TlsInfo>() {
            self.server_certificate = tls.peer_certificate().map(<[u8]>::to_vec);
        }
        let arrival = receive(received, address, limit).await;
        self.http = Some(http).filter(|_| !arrival.response.closes_connection());
        arrival
    }
}

/// hyper gives a connection back to its pool a moment after the response has ended, and opens another for a request
/// that comes before that. This connector opens none after its first, so that a handshake cannot change connections.
#[derive(Clone)]
struct ConnectOnce<S> {
    inner: S,
    has_connected: Arc<AtomicBool>,
}

impl<S: Service<R, Error = Cause, Future: Send + 'static>, R> Service<R> for ConnectOnce<S> {
    type Response = S::Response;
    type Error = Cause;
    type Future = Pin<Box<dyn Future<Output = Result<S::Response, Cause>> + Send>>;

    fn poll_ready(&mut self, task: &mut Context<'_>) -> Poll<Result<(), Cause>> {
        self.inner.poll_ready(task)
    }

    fn call(&mut self, destination: R) -> Self::Future {
        const WAIT_FOR_POOL: Duration = Duration::from_millis(200);
        if !self.has_connected.swap(true, Ordering::Relaxed) {
            return Box::pin(self.inner.call(destination));
        }
        Box::pin(async {
            tokio::time::sleep(WAIT_FOR_POOL).await;
            Err(ConnectionGone.into())
        })
    }
}

#[derive(Debug)]
struct ConnectionGone;

impl fmt::Display for ConnectionGone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the connection has closed")
    }
}

impl StdError for ConnectionGone {}
