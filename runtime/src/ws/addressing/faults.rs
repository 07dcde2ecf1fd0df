//! The faults that WS-Addressing defines.

use std::time::Duration;

use super::{AddressingVersion, SUBMISSION, W3C, binding};
use crate::soap::Fault;
use crate::value::{Element, RawElement};
use crate::ws::coded::{CodedFault, Detail};
use crate::xml::{QName, replace_illegal};

const INVALID: &str = "InvalidAddressingHeader";
const INVALID_REASON: &str =
    "A header representing a Message Addressing Property is not valid and the message cannot be processed";

/// A subcode of the 2004/08 submission.
macro_rules! submission {
    ($local:literal) => {
        concat!("{http://schemas.xmlsoap.org/ws/2004/08/addressing}", $local)
    };
}

crate::coded_faults! {
    /// A fault that WS-Addressing defines. Both versions are recognised, and [`CodedFault::to_fault`] writes 1.0.
    ///
    /// ```
    /// use wsdl_runtime::soap::addressing::AddressingFault;
    /// use wsdl_runtime::soap::{CodedFault, Fault};
    ///
    /// fn is_gone(fault: &Fault) -> bool {
    ///     matches!(AddressingFault::from_fault(fault), Some(AddressingFault::DestinationUnreachable { .. }))
    /// }
    /// ```
    #[non_exhaustive]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    pub enum AddressingFault {
        namespace = W3C;
        action = AddressingVersion::V1_0.fault_action();

        /// An addressing header is not valid. The next eight variants refine this one.
        InvalidHeader {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID] | [submission!("InvalidMessageInformationHeader")], INVALID_REASON;
        /// An address is not valid.
        InvalidAddress {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "InvalidAddress"], INVALID_REASON;
        /// An endpoint reference is not valid.
        InvalidEpr {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "InvalidEPR"], INVALID_REASON;
        /// A header occurs more often than it may.
        InvalidCardinality {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "InvalidCardinality"], INVALID_REASON;
        /// An endpoint reference has no address.
        MissingAddressInEpr {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "MissingAddressInEPR"], INVALID_REASON;
        /// The message id was used before.
        DuplicateMessageId {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "DuplicateMessageID"], INVALID_REASON;
        /// The action differs from the transport's `SOAPAction`.
        ActionMismatch {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "ActionMismatch"], INVALID_REASON;
        /// The endpoint replies only on the same connection.
        OnlyAnonymousAddressSupported {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "OnlyAnonymousAddressSupported"], INVALID_REASON;
        /// The endpoint never replies on the same connection.
        OnlyNonAnonymousAddressSupported {
            /// The header at fault.
            header: Option<ProblemHeader> = "ProblemHeader",
        } => Sender[INVALID, "OnlyNonAnonymousAddressSupported"], INVALID_REASON;
        /// A required addressing header is absent.
        HeaderRequired {
            /// The name of the header.
            header: Option<QName> = "ProblemHeaderQName",
        } => Sender["MessageAddressingHeaderRequired"] | [submission!("MessageInformationHeaderRequired")],
            "A required header representing a Message Addressing Property is not present";
        /// Nothing is at the message's destination.
        DestinationUnreachable {
            /// The destination.
            address: Option<String> = "ProblemIRI",
        } => Sender["DestinationUnreachable"] | [submission!("DestinationUnreachable")],
            AddressingFault::UNREACHABLE_REASON;
        /// The endpoint does not know the action.
        ActionNotSupported {
            /// The action.
            action: Option<ProblemAction> = "ProblemAction",
        } => Sender["ActionNotSupported"] | [submission!("ActionNotSupported")],
            "The action cannot be processed at the receiver";
        /// The endpoint cannot process the message at this time.
        EndpointUnavailable {
            /// The least time to wait before sending it again.
            retry_after: Option<Duration> = "RetryAfter",
            /// The destination.
            address: Option<String> = "ProblemIRI",
        } => Receiver["EndpointUnavailable"] | [submission!("EndpointUnavailable")],
            AddressingFault::UNAVAILABLE_REASON;
    }
}

impl AddressingFault {
    pub(crate) const UNREACHABLE_REASON: &str = "No route can be determined to reach the destination";
    pub(crate) const UNAVAILABLE_REASON: &str = "The endpoint is unable to process the message at this time";

    /// It as a SOAP fault in a version of WS-Addressing. 2004/08 has no refinements of `InvalidHeader`.
    pub fn to_fault_in(&self, version: AddressingVersion) -> Fault {
        binding::in_addressing_version(self.to_fault(), version)
    }

    /// The header at fault, if this is `InvalidHeader` or one of its refinements.
    pub fn problem_header(&self) -> Option<&ProblemHeader> {
        match self {
            Self::InvalidHeader { header }
            | Self::InvalidAddress { header }
            | Self::InvalidEpr { header }
            | Self::InvalidCardinality { header }
            | Self::MissingAddressInEpr { header }
            | Self::DuplicateMessageId { header }
            | Self::ActionMismatch { header }
            | Self::OnlyAnonymousAddressSupported { header }
            | Self::OnlyNonAnonymousAddressSupported { header } => header.as_ref(),
            _ => None,
        }
    }
}

/// The header block that an [`AddressingFault`] finds invalid.
///
/// ```
/// use wsdl_runtime::soap::addressing::ProblemHeader;
///
/// let header = ProblemHeader::Name("{http://www.w3.org/2005/08/addressing}To".into());
/// assert_eq!(header.name().local(), "To");
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum ProblemHeader {
    /// Its name.
    Name(QName),
    /// A copy of it.
    Block(Box<RawElement>),
}

impl ProblemHeader {
    /// The name of the header block.
    pub fn name(&self) -> &QName {
        match self {
            Self::Name(name) => name,
            Self::Block(block) => block.name(),
        }
    }
}

impl Detail for ProblemHeader {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        let wrapped = RawElement::read(details, name).and_then(|wrapper| wrapper.children().first().cloned());
        // 2004/08 puts the block itself in the detail.
        let is_block = |detail: &&Element| detail.name().namespace() == SUBMISSION;
        let bare = || Some(details.iter().find(is_block)?.to_raw().ok()?.into_owned());
        let block = |block| Self::Block(Box::new(block));
        let by_name = || QName::read(details, &QName::from_static(W3C, "ProblemHeaderQName")).map(Self::Name);
        wrapped.map(block).or_else(by_name).or_else(|| bare().map(block))
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        match self {
            Self::Name(header) => header.write(&QName::from_static(W3C, "ProblemHeaderQName"), details),
            Self::Block(block) => details.push(RawElement::new(name).with_child((**block).clone()).into()),
        }
    }
}

/// The action that an endpoint does not support.
///
/// ```
/// use wsdl_runtime::soap::addressing::ProblemAction;
///
/// let problem = ProblemAction::new("urn:store:Shred").with_soap_action("Shred");
/// assert_eq!((problem.action(), problem.soap_action()), (Some("urn:store:Shred"), Some("Shred")));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ProblemAction {
    action: Option<String>,
    soap_action: Option<String>,
}

impl ProblemAction {
    /// The value of a message's `Action` header.
    pub fn new(action: impl Into<String>) -> Self {
        Self { action: Some(action.into()), soap_action: None }
    }

    /// Adds the transport's `SOAPAction`.
    #[must_use]
    pub fn with_soap_action(self, soap_action: impl Into<String>) -> Self {
        Self { soap_action: Some(soap_action.into()), ..self }
    }

    /// The value of the `Action` header.
    pub fn action(&self) -> Option<&str> {
        self.action.as_deref()
    }

    /// The transport's `SOAPAction`.
    pub fn soap_action(&self) -> Option<&str> {
        self.soap_action.as_deref()
    }
}

impl Detail for ProblemAction {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        let wrapped: Option<Vec<Element>> = RawElement::read(details, name)
            .map(|wrapper| wrapper.children().iter().cloned().map(Element::from).collect());
        // 2004/08 puts the action itself in the detail.
        let part = |local| String::read(wrapped.as_deref().unwrap_or(details), &QName::from_static(W3C, local));
        let problem = Self { action: part("Action"), soap_action: part("SoapAction") };
        (problem.action.is_some() || problem.soap_action.is_some()).then_some(problem)
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        let parts =
            [("Action", self.action()), ("SoapAction", self.soap_action())].into_iter().filter_map(|(local, text)| {
                Some(RawElement::new(QName::from_static(W3C, local)).with_text(replace_illegal(text?)))
            });
        details.push(parts.fold(RawElement::new(name), RawElement::with_child).into());
    }
}
