//! What a fault says about trying again.

use std::time::Duration;

use super::addressing::{self, AddressingVersion};
use super::coded::{CodedFault, Detail};
use super::transfer::TransferFault;
use crate::soap::{Code, Fault};

/// Whether and when it makes sense to send the same message again.
///
/// ```
/// use std::time::Duration;
/// use wsdl_runtime::soap::{Fault, Retry};
///
/// fn pause(fault: &Fault) -> Option<Duration> {
///     match fault.retry() {
///         Retry::After(delay) => Some(delay),
///         Retry::Soon => Some(Duration::from_millis(200)),
///         _ => None,
///     }
/// }
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Retry {
    /// After at least this long: a `RetryAfter` of WS-Addressing, or a `Retry-After` with HTTP 429 or 503.
    After(Duration),
    /// After a pause of the sender's choosing: no connection was made, HTTP 429, or a `ConcurrencyFault`.
    Soon,
    /// Nothing says. The message may have had an effect.
    Unknown,
    /// The message is at fault, and will fail again as it is.
    Never,
}

impl Fault {
    /// Whether and when it makes sense to send the same message again.
    ///
    /// `EndpointUnavailable` without a `RetryAfter` is [`Retry::Unknown`]: servers also send it for
    /// failures that do not pass.
    pub fn retry(&self) -> Retry {
        let mut details = addressing::all_details(self);
        let known = TransferFault::from_fault(self);
        if !matches!(known, Some(TransferFault::EndpointUnavailable { .. })) {
            details.retain(|detail| AddressingVersion::of(detail.name()).is_some());
        }
        match (Duration::read(&details, &AddressingVersion::V1_0.name("RetryAfter")).or(self.0.http_delay), known) {
            (Some(delay), _) => Retry::After(delay),
            _ if self.0.http_refusal == Some(429) => Retry::Soon,
            _ if self.0.http_refusal.is_some() => Retry::Never,
            (_, Some(TransferFault::Concurrency)) => Retry::Soon,
            (_, Some(TransferFault::EndpointUnavailable { .. })) => Retry::Unknown,
            _ if self.full_code().0 == Code::Receiver => Retry::Unknown,
            _ => Retry::Never,
        }
    }
}
