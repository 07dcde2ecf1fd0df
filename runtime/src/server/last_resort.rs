//! What still gives the caller a fault when a handler panics, or raises a fault that cannot be written.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::task::Poll;

use super::failure::Raised;
use crate::soap::{Envelope, Fault, WriteOptions};
use crate::ws::routing;

/// Turns a panic into a fault that reveals nothing.
pub(super) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Raised> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Raised::internal(format!("panicked: {}", message.unwrap_or("with no message")).into())
    })
}

/// The same for each step of a future.
pub(super) async fn guarded_future<T>(mut work: Pin<Box<dyn Future<Output = T> + Send + '_>>) -> Result<T, Raised> {
    poll_fn(|task| match guarded(|| work.as_mut().poll(task)) {
        Ok(polled) => polled.map(Ok),
        Err(panicked) => Poll::Ready(Err(panicked)),
    })
    .await
}

/// Code and reason always leave, even when a detail or a header block is not valid.
pub(super) fn write_fault(options: WriteOptions, route: &routing::Route, fault: &Fault) -> String {
    let write =
        |fault: Fault| Envelope::from_fault(options.version, fault).write(options.checks_facets, options.encoding);
    write(route.address(fault.clone())).unwrap_or_else(|error| {
        tracing::error!(%error, "the fault is not valid, and is sent without its details");
        let bare = Fault::new(fault.code().unwrap_or(crate::soap::Code::Receiver), fault.reason());
        let coded = route.address(fault.subcodes().cloned().fold(bare.clone(), Fault::with_subcode));
        write(coded).or_else(|_| write(bare)).unwrap_or_default()
    })
}
