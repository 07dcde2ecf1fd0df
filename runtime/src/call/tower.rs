//! Sends calls through a `tower::Service`.

use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;

use bytes::{BufMut, Bytes};
use http_body::Body;
use http_body_util::{BodyExt, Full};
use tower_service::Service;

use super::attempts::Outgoing;
use super::error::Problem;
use super::hooks::Cause;
use super::reader::Arrival;
use super::{Response, TransportError, transport};

type HttpRequest = http::Request<Full<Bytes>>;

/// An exchange at work. It fills the response as that comes, so that a fault outlives an error after it.
type Exchange<'a> = Pin<Box<dyn Future<Output = Result<(), Cause>> + Send + 'a>>;

/// A service without its type. It takes a request, the most bytes to read, and the place for the response.
pub(super) type SharedService = Arc<dyn Fn(HttpRequest, usize, &mut Option<Response>) -> Exchange<'_> + Send + Sync>;

pub(super) fn share<S, B>(service: S) -> SharedService
where
    S: Service<HttpRequest, Response = http::Response<B>, Future: Send, Error: Into<Cause>> + Clone + Send + 'static,
    B: Body<Error: Into<Cause>> + Send + 'static,
{
    // Many services are not `Sync`.
    let service = Mutex::new(service);
    Arc::new(move |request, limit, place| {
        let mut service = service.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Box::pin(async move {
            poll_fn(|task| service.poll_ready(task)).await.map_err(Into::into)?;
            let (head, body) = service.call(request).await.map_err(Into::into)?.into_parts();
            let (response, mut body) = (place.insert(transport::response(head.status, &head.headers)), pin!(body));
            // One byte more than the limit is enough for reading to refuse the response.
            while response.body.len() <= limit {
                let Some(frame) = body.frame().await else { break };
                frame.map_err(Into::into)?.into_data().into_iter().for_each(|data| response.body.put(data));
            }
            Ok(())
        })
    })
}

pub(super) async fn send(
    service: &SharedService,
    request: Outgoing<'_>,
    body: Bytes,
    limit: usize,
) -> Result<Arrival, TransportError> {
    let mut response = None;
    let exchange = service(transport::to_http(request, Full::from(body))?, limit, &mut response);
    let failure = match within(request.timeout, exchange).await {
        Some(outcome) => outcome.err().map(|error| transport::foreign_failure(error, request.address)),
        None => Some(TransportError::new(Problem::Timeout, request.address, None)),
    };
    match response {
        Some(response) => Ok(Arrival { response, interruption: failure }),
        None => Err(failure.unwrap_or_else(|| TransportError::new(Problem::Broken, request.address, None))),
    }
}

/// `None` once the time has passed. Only Tokio has a clock to offer, and a service that answers at once needs none.
async fn within(time: std::time::Duration, mut exchange: Exchange<'_>) -> Option<Result<(), Cause>> {
    match poll_fn(|task| Poll::Ready(exchange.as_mut().poll(task))).await {
        Poll::Ready(outcome) => Some(outcome),
        Poll::Pending if tokio::runtime::Handle::try_current().is_ok() => {
            tokio::time::timeout(time, exchange).await.ok()
        }
        Poll::Pending => Some(exchange.await),
    }
}
