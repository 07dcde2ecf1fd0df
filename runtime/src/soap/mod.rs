//! SOAP 1.1 and 1.2: envelopes, header blocks and faults.

mod code;
mod envelope;
mod fault;
mod fault_finder;
mod fault_reader;
mod fault_text;
mod header;
pub(crate) mod header_blocks;
mod nodes;
mod repair;
mod search;
#[cfg(feature = "security")]
pub(crate) mod signatures;
mod style;
mod writer;

pub use crate::codec::Attachment;
pub use code::Code;
pub use envelope::Envelope;
pub use fault::Fault;
#[cfg(feature = "server")]
pub(crate) use fault::Reason;
pub use header::Header;
pub(crate) use nodes::EnvelopeNodes;
pub(crate) use repair::{Damage, repair};
pub use search::{find_base_fault, find_detail, find_fault};
#[cfg(feature = "security")]
pub use signatures::SignedBy;
pub(crate) use style::{PLAIN, Style};
pub(crate) use writer::{WriteOptions, write_parts};
pub(crate) use {fault_finder::FaultFinder, fault_reader::read_fault};

// Higher layers define these, and users find them here.
pub use crate::operation::faults::OperationFault;
pub use crate::ws::coded::{CodedFault, Detail};
pub use crate::ws::retry::Retry;
#[cfg(feature = "routing")]
pub use crate::ws::routing;
pub use crate::ws::{addressing, destination, transfer};

/// A version of SOAP.
///
/// ```
/// assert_eq!(wsdl_runtime::soap::Version::Soap11.content_type(), "text/xml; charset=utf-8");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Version {
    /// SOAP 1.1.
    Soap11,
    /// SOAP 1.2.
    Soap12,
}

impl Version {
    /// The namespace of its envelope.
    pub const fn namespace(self) -> &'static str {
        match self {
            Self::Soap11 => "http://schemas.xmlsoap.org/soap/envelope/",
            Self::Soap12 => "http://www.w3.org/2003/05/soap-envelope",
        }
    }

    /// The HTTP `Content-Type` of what [`Envelope::to_xml`] writes.
    pub const fn content_type(self) -> &'static str {
        match self {
            Self::Soap11 => "text/xml; charset=utf-8",
            Self::Soap12 => "application/soap+xml; charset=utf-8",
        }
    }

    pub(crate) fn of_namespace(namespace: &str) -> Option<Self> {
        [Self::Soap11, Self::Soap12].into_iter().find(|version| version.namespace() == namespace)
    }
}
