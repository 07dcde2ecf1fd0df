//! The codes that SOAP defines.

use super::Version;
use crate::xml::QName;

/// The fault codes that SOAP defines.
///
/// ```
/// use wsdl_runtime::soap::{Code, Version};
///
/// assert_eq!(Code::Sender.name(Version::Soap11).local(), "Client");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Code {
    /// The envelope is of a version that the receiver does not speak.
    VersionMismatch,
    /// A mandatory header block was not understood.
    MustUnderstand,
    /// The encoding style is unknown. SOAP 1.1 has `Client` for it.
    DataEncodingUnknown,
    /// The message is wrong and will fail again as it is. `Client` in SOAP 1.1.
    Sender,
    /// The message could not be processed, through no fault of its own. `Server` in SOAP 1.1.
    Receiver,
}

impl Code {
    /// Its name in a version of SOAP.
    pub const fn name(self, version: Version) -> QName {
        let local = match (self, version) {
            (Self::VersionMismatch, _) => "VersionMismatch",
            (Self::MustUnderstand, _) => "MustUnderstand",
            (Self::Sender | Self::DataEncodingUnknown, Version::Soap11) => "Client",
            (Self::Receiver, Version::Soap11) => "Server",
            (Self::DataEncodingUnknown, _) => "DataEncodingUnknown",
            (Self::Sender, _) => "Sender",
            (Self::Receiver, _) => "Receiver",
        };
        QName::from_static(version.namespace(), local)
    }

    /// Reads a name of either version, with or without its namespace or SOAP 1.1's dotted suffix.
    pub(crate) fn of(name: &QName) -> Option<Self> {
        if !name.namespace().is_empty() && Version::of_namespace(name.namespace()).is_none() {
            return None;
        }
        match name.local().split('.').next()? {
            "VersionMismatch" => Some(Self::VersionMismatch),
            "MustUnderstand" => Some(Self::MustUnderstand),
            "DataEncodingUnknown" => Some(Self::DataEncodingUnknown),
            "Client" | "Sender" => Some(Self::Sender),
            "Server" | "Receiver" => Some(Self::Receiver),
            _ => None,
        }
    }
}
