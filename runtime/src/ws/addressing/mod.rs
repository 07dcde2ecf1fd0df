//! WS-Addressing 1.0 and its 2004/08 submission: endpoint references, message headers and faults.
//!
//! ```
//! use wsdl_runtime::soap::addressing::{AddressingVersion, EndpointReference, MessageHeaders};
//! use wsdl_runtime::soap::{Envelope, Version};
//!
//! let addressing = MessageHeaders::request(AddressingVersion::V1_0, "http://store.example/", "urn:store:Put")
//!     .with_fault_to(EndpointReference::new("http://client.example/faults"));
//! let request = addressing.to_headers().into_iter().fold(Envelope::new(Version::Soap12), Envelope::with_header);
//! assert_eq!(MessageHeaders::read(request.headers())?, Some(addressing));
//! # Ok::<(), wsdl_runtime::soap::Fault>(())
//! ```

mod binding;
mod endpoint;
mod faults;
mod headers;

#[cfg(feature = "routing")]
pub(crate) use binding::in_addressing_version;
pub(crate) use binding::{all_details, in_soap_version};
pub use endpoint::EndpointReference;
pub use faults::{AddressingFault, ProblemAction, ProblemHeader};
pub use headers::MessageHeaders;

use crate::xml::QName;

pub(crate) const W3C: &str = "http://www.w3.org/2005/08/addressing";
pub(crate) const SUBMISSION: &str = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
/// The address at which a message is discarded. Only 1.0 has it.
const NONE: &str = "http://www.w3.org/2005/08/addressing/none";

/// A version of WS-Addressing.
///
/// ```
/// use wsdl_runtime::soap::addressing::AddressingVersion;
///
/// assert_eq!(AddressingVersion::V1_0.fault_action(), "http://www.w3.org/2005/08/addressing/fault");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum AddressingVersion {
    /// The W3C recommendation.
    V1_0,
    /// The submission of August 2004, which WS-Management and WS-Discovery use.
    V2004_08,
}

impl AddressingVersion {
    const ALL: [Self; 2] = [Self::V1_0, Self::V2004_08];

    /// The namespace of its elements and subcodes.
    pub const fn namespace(self) -> &'static str {
        match self {
            Self::V1_0 => W3C,
            Self::V2004_08 => SUBMISSION,
        }
    }

    /// The action of its own faults.
    pub const fn fault_action(self) -> &'static str {
        match self {
            Self::V1_0 => "http://www.w3.org/2005/08/addressing/fault",
            Self::V2004_08 => "http://schemas.xmlsoap.org/ws/2004/08/addressing/fault",
        }
    }

    /// The address that stands for the other end of the connection.
    pub const fn anonymous(self) -> &'static str {
        match self {
            Self::V1_0 => "http://www.w3.org/2005/08/addressing/anonymous",
            Self::V2004_08 => "http://schemas.xmlsoap.org/ws/2004/08/addressing/role/anonymous",
        }
    }

    pub(crate) fn of(name: &QName) -> Option<Self> {
        Self::ALL.into_iter().find(|version| version.namespace() == name.namespace())
    }

    pub(crate) const fn name(self, local: &'static str) -> QName {
        QName::from_static(self.namespace(), local)
    }
}
