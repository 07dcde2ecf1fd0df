//! Why a fault cannot go where a request asks.

use std::fmt;

use crate::error::Excerpt;
use crate::soap::Fault;

/// Why a fault cannot go where a request asks. It converts into a `Sender` fault that says so.
///
/// ```
/// use wsdl_runtime::soap::destination::FailureHeaders;
/// use wsdl_runtime::soap::routing::{Policy, RoutingError};
///
/// let request = FailureHeaders::new().with_message_id("urn:job:17").with_destination("http://other.example/");
/// assert!(matches!(Policy::new().route(&request.to_headers()), Err(RoutingError::NotAllowed(_))));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum RoutingError {
    /// This address is not on the policy's allow-list.
    NotAllowed(String),
    /// This address is not an absolute URL.
    InvalidAddress(String),
    /// The request has no id for the fault to refer to.
    NoMessageId,
    /// A header block is repeated or malformed, as this fault tells the sender.
    InvalidHeader(Fault),
}

impl fmt::Display for RoutingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAllowed(address) => write!(f, "the fault destination {} is not allowed", Excerpt(address)),
            Self::InvalidAddress(address) => {
                write!(f, "the fault destination {} is not an absolute URL", Excerpt(address))
            }
            Self::NoMessageId => f.write_str(
                "the request names a fault destination, but has no message-id or MessageID for the fault to refer to",
            ),
            Self::InvalidHeader(_) => f.write_str("the request's headers give no valid fault destination"),
        }
    }
}

impl std::error::Error for RoutingError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::InvalidHeader(fault) => Some(fault),
            _ => None,
        }
    }
}

impl From<RoutingError> for Fault {
    fn from(error: RoutingError) -> Self {
        match error {
            RoutingError::InvalidHeader(fault) => fault,
            error => Self::sender(error.to_string()),
        }
    }
}
