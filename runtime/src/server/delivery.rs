//! Sends a fault to the failure destination or `FaultTo` of its request.

use std::error::Error;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use http::header::CONTENT_TYPE;
use tracing::Instrument;

use super::Context;
use super::last_resort::{guarded, write_fault};
use crate::call::network::{NetworkSettings, finish_builder, own_builder};
use crate::call::{TransportError, for_logs};
use crate::codec::Package;
use crate::soap::{Fault, Version, WriteOptions};
use crate::ws::routing::{Destination, Policy};

type Cause = Box<dyn Error + Send + Sync>;

/// Posts faults to the destinations that a [`Policy`] allows: once, with a time-out, and following no redirect.
///
/// The caller gets 202 once its fault is delivered. If that fails or is not allowed, the application
/// gets an [`Undelivered`], and the caller gets the fault as if it had named no destination.
///
/// ```
/// use wsdl_runtime::server::Delivery;
/// use wsdl_runtime::soap::routing::Policy;
///
/// let policy = Policy::new().allow("http://ops.example/faults")?;
/// let delivery = Delivery::new(policy, |undelivered| eprintln!("{undelivered}: {}", undelivered.fault()))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Delivery {
    policy: Policy,
    http: reqwest::Client,
    timeout: Duration,
    report: Arc<dyn Fn(Undelivered) + Send + Sync>,
}

/// What an error says in place of an address.
const DESTINATION: &str = "a fault's destination";

impl Delivery {
    /// Delivery with a time-out of 10 seconds. `report` gets every fault that does not arrive.
    pub fn new(policy: Policy, report: impl Fn(Undelivered) + Send + Sync + 'static) -> Result<Self, TransportError> {
        let settings = NetworkSettings::new(&Default::default());
        settings.check_proxies(DESTINATION)?;
        Self::from_builder(policy, own_builder(&settings), report)
    }

    /// The same, with your own TLS or proxy settings. Redirects are turned off.
    pub fn from_builder(
        policy: Policy,
        http: reqwest::ClientBuilder,
        report: impl Fn(Undelivered) + Send + Sync + 'static,
    ) -> Result<Self, TransportError> {
        let http = finish_builder(http, DESTINATION)?;
        Ok(Self { policy, http, timeout: Duration::from_secs(10), report: Arc::new(report) })
    }

    /// Sets how long one delivery may take. The caller's HTTP response waits for it.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: timeout.min(Duration::from_secs(u32::MAX.into())), ..self }
    }

    /// Whether the fault has gone where its request wants, so that the caller is not to get it.
    pub(super) async fn settle(
        &self,
        options: WriteOptions,
        context: &Context,
        takes_faults: bool,
        fault: &Fault,
        sign: &(dyn Fn(Package) -> Package + Sync),
    ) -> bool {
        let pending_report = |destination: Option<&str>| {
            let (destination, cause) = (destination.map(str::to_owned), "the Tokio runtime has stopped".into());
            let undelivered = Undelivered { fault: fault.clone(), destination, cause };
            PendingReport { undelivered: Some(undelivered), report: Arc::clone(&self.report) }
        };
        let route = match self.policy.route(&context.headers) {
            Ok(route) => route,
            Err(refusal) => return pending_report(None).settle(Err(refusal.into())),
        };
        let address = match route.destination() {
            Destination::Address(address) => address,
            Destination::Discard => return true,
            Destination::Caller if takes_faults => return false,
            Destination::Caller => {
                return pending_report(None).settle(Err("the one-way request names no destination".into()));
            }
        };
        let pending = pending_report(Some(address));
        let runtime = match tokio::runtime::Handle::try_current() {
            Ok(runtime) => runtime,
            Err(error) => return pending.settle(Err(error.into())),
        };
        let mut post =
            self.http.post(address).timeout(self.timeout).header(CONTENT_TYPE, context.version.content_type());
        if context.version == Version::Soap11 {
            post = post.header("SOAPAction", "\"\"");
        }
        let post =
            post.body(sign(Package::plain(write_fault(options, &route, fault), context.version.content_type())).bytes);
        // A task of its own goes on when the caller hangs up and this future is dropped.
        let task = async move { pending.settle(send(post).await) };
        runtime.spawn(task.in_current_span()).await.unwrap_or(false)
    }
}

async fn send(post: reqwest::RequestBuilder) -> Result<(), Cause> {
    match post.send().await.map_err(reqwest::Error::without_url)?.status() {
        status if status.is_success() => Ok(()),
        status => Err(format!("the destination answered HTTP {status}").into()),
    }
}

impl fmt::Debug for Delivery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Delivery").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}

/// A fault that is reported unless it is known to have arrived, however its task ends.
struct PendingReport {
    undelivered: Option<Undelivered>,
    report: Arc<dyn Fn(Undelivered) + Send + Sync>,
}

impl PendingReport {
    /// Whether the fault arrived.
    fn settle(mut self, outcome: Result<(), Cause>) -> bool {
        let failed = self.undelivered.take().zip(outcome.err());
        self.undelivered = failed.map(|(undelivered, cause)| Undelivered { cause, ..undelivered });
        self.undelivered.is_none()
    }
}

impl Drop for PendingReport {
    fn drop(&mut self) {
        let Some(undelivered) = self.undelivered.take() else { return };
        tracing::warn!("{undelivered}");
        if guarded(|| (self.report)(undelivered)).is_err() {
            tracing::error!("the report of an undelivered fault panicked");
        }
    }
}

/// A fault that did not reach its destination. Its source says why: a
/// [`RoutingError`](crate::soap::routing::RoutingError) when the destination was refused.
///
/// ```
/// use wsdl_runtime::server::Undelivered;
/// use wsdl_runtime::soap::Fault;
///
/// fn for_retry(undelivered: &Undelivered) -> Option<(&str, &Fault)> {
///     Some((undelivered.destination()?, undelivered.fault()))
/// }
/// ```
pub struct Undelivered {
    fault: Fault,
    destination: Option<String>,
    cause: Cause,
}

impl Undelivered {
    /// The fault, after redaction.
    pub fn fault(&self) -> &Fault {
        &self.fault
    }

    /// The allowed address that was tried. `None` if there was none to try.
    pub fn destination(&self) -> Option<&str> {
        self.destination.as_deref()
    }
}

impl fmt::Display for Undelivered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.destination() {
            Some(address) => write!(f, "a fault was not delivered to {}", for_logs(address)),
            None => f.write_str("a fault has no allowed destination"),
        }
    }
}

impl fmt::Debug for Undelivered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let destination = self.destination().map(for_logs);
        (f.debug_struct("Undelivered").field("fault", &self.fault).field("destination", &destination))
            .field("cause", &self.cause)
            .finish()
    }
}

impl Error for Undelivered {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.cause)
    }
}
