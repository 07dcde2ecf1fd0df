//! The faults of WS-ResourceTransfer.
//!
//! ```
//! use wsdl_runtime::soap::transfer::{SideEffects, TransferFault};
//! use wsdl_runtime::soap::{CodedFault, Fault};
//!
//! fn is_unchanged(fault: &Fault) -> bool {
//!     matches!(TransferFault::from_fault(fault), Some(TransferFault::Put { side_effects: SideEffects::No, .. }))
//! }
//! ```

use std::num::NonZeroU64;
use std::time::Duration;

use super::addressing::{AddressingFault, AddressingVersion};
use super::coded::{CodedFault, Detail, named};
use crate::soap::Code;
use crate::value::{Element, RawElement};
use crate::xml::QName;

/// The namespace of its elements and subcodes.
pub const NAMESPACE: &str = "http://schemas.xmlsoap.org/ws/2006/08/resourceTransfer";

const ADDRESSING_ACTION: &str = AddressingVersion::V1_0.fault_action();

crate::coded_faults! {
    /// A fault of WS-ResourceTransfer. The first two are those of WS-Addressing, with its action.
    ///
    /// ```
    /// use wsdl_runtime::soap::transfer::TransferFault;
    /// use wsdl_runtime::soap::{Envelope, Version};
    ///
    /// let fault = TransferFault::UnsupportedDialect { dialects: vec!["urn:example:paths".into()] };
    /// let xml = Envelope::from_fault(Version::Soap12, fault).to_xml()?;
    /// assert!(xml.contains(":Dialect>urn:example:paths<"));
    /// # Ok::<(), wsdl_runtime::Error>(())
    /// ```
    #[non_exhaustive]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    pub enum TransferFault {
        namespace = NAMESPACE;
        action = "http://schemas.xmlsoap.org/ws/2006/08/resourceTransfer/fault";

        /// The resource was never created, or has been destroyed.
        DestinationUnreachable {
            /// The resource's address.
            address: Option<String> = "{http://www.w3.org/2005/08/addressing}ProblemIRI",
        } => Sender["{http://www.w3.org/2005/08/addressing}DestinationUnreachable"]
            | ["{http://schemas.xmlsoap.org/ws/2004/08/addressing}DestinationUnreachable"],
            AddressingFault::UNREACHABLE_REASON, action = ADDRESSING_ACTION;
        /// The resource cannot process the message at this time.
        EndpointUnavailable {
            /// The least time to wait before sending it again.
            retry_after: Option<Duration> = "{http://www.w3.org/2005/08/addressing}RetryAfter",
        } => Receiver["{http://www.w3.org/2005/08/addressing}EndpointUnavailable"]
            | ["{http://schemas.xmlsoap.org/ws/2004/08/addressing}EndpointUnavailable"],
            AddressingFault::UNAVAILABLE_REASON, action = ADDRESSING_ACTION;
        /// Concurrent access got in the way. A retry may succeed.
        Concurrency => Sender["ConcurrencyFault"],
            "Could not access the resource due to concurrency or locking conditions.";
        /// The resource does not support the expression dialect for this operation.
        UnsupportedDialect {
            /// The URIs of the dialects that it supports.
            dialects: Vec<String> = "Dialect",
        } => Sender["UnsupportedDialectFault"], "The requested dialect is not supported.";
        /// An expression is not valid.
        InvalidExpression {
            /// Which expressions, and in what way.
            expressions: Option<InvalidExpressions> = "Expression",
        } => Sender["InvalidExpressionFault"], "The specified expression is not valid.";
        /// A valid Get could not be processed.
        Get => Receiver["GetFault"], "Unable to process Get message.";
        /// A Put would have made the resource invalid.
        ResourceValidity {
            /// The request's `Fragment` element that is at fault.
            fragment: Option<RawElement> = "Fragment",
        } => Sender["ResourceValidityFault"], "The requested resource modification is not valid.";
        /// A Put would have inserted a fragment that exists and cannot repeat.
        FragmentAlreadyExists {
            /// The request's `Fragment` element that failed.
            fragment: Option<RawElement> = "Fragment",
        } => Sender["FragmentAlreadyExistsFault"], "The fragment already exists.";
        /// A valid Put could not be processed.
        Put {
            /// The request's `Fragment` element that failed.
            fragment: Option<RawElement> = "Fragment",
            /// Whether the resource changed all the same.
            side_effects: SideEffects = "SideEffects",
        } => Receiver["PutFault"], "Unable to process Put message.";
        /// The resource does not support the mode of a Put.
        PutModeUnsupported => Sender["PutModeUnsupportedFault"], "The Put mode is not supported.";
        /// A valid Create could not be processed.
        Create {
            /// The request's `Fragment` element that failed.
            fragment: Option<RawElement> = "Fragment",
        } => Receiver["CreateFault"], "Unable to process Create message.";
        /// The metadata of a Create has a dialect or a value that is not supported.
        InvalidMetadata => Sender["InvalidMetadataFault"], "Resource metadata values not supported by resource.";
        /// The request has too many expressions or fragments.
        MultipartLimitExceeded {
            /// How many one message may have.
            limit: NonZeroU64 = "MultipartLimit",
        } => Sender["MultipartLimitExceededFault"],
            "Access to multiple fragments exceeded the supported number of fragments in a single message.";
        /// A Put has a value that its mode forbids, or lacks one that its mode needs.
        InvalidPutSyntax => Sender["InvalidRemoveSyntaxFault"] | ["InvalidPutSyntaxFault"],
            "Invalid syntax used for Put request.";
    }
}

/// The code and the more general subcodes that go with a subcode of either built-in vocabulary.
pub(crate) fn standard_code(subcode: &QName) -> Option<(Code, Vec<QName>)> {
    AddressingFault::vocabulary().above(subcode).or_else(|| TransferFault::vocabulary().above(subcode))
}

/// Whether a Put that failed changed the resource.
///
/// ```
/// use wsdl_runtime::soap::transfer::SideEffects;
///
/// let must_read_again = |side_effects: SideEffects| side_effects != SideEffects::No;
/// assert!(must_read_again(SideEffects::Unknown));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum SideEffects {
    /// Some changes were made.
    Yes,
    /// No change was made.
    No,
    /// The fault does not say, so changes may have been made.
    #[default]
    Unknown,
}

impl Detail for SideEffects {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        Some(bool::read(details, name).map_or(Self::Unknown, |changed| if changed { Self::Yes } else { Self::No }))
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        (*self != Self::Unknown).then_some(*self == Self::Yes).write(name, details);
    }
}

/// The `Expression` elements of a request that are not valid. They keep the namespace bindings that
/// their text relies on.
///
/// ```
/// use wsdl_runtime::RawElement;
/// use wsdl_runtime::soap::transfer::{InvalidExpressions, TransferFault};
///
/// let expression = RawElement::new("Expression").with_text("Volume[");
/// let fault = TransferFault::InvalidExpression { expressions: Some(InvalidExpressions::Syntax(vec![expression])) };
/// assert!(fault.to_string().contains("Volume["));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum InvalidExpressions {
    /// They break the syntax of their dialect.
    Syntax(Vec<RawElement>),
    /// They are not valid for this type of resource.
    Value(Vec<RawElement>),
}

const INVALID_SYNTAX: QName = QName::from_static(NAMESPACE, "InvalidExpressionSyntax");
const INVALID_VALUE: QName = QName::from_static(NAMESPACE, "InvalidExpressionValue");

impl Detail for InvalidExpressions {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        let within = |kind: &QName| {
            named(details, kind).next()?;
            let lists = Vec::<RawElement>::read(details, kind)?;
            let children = lists.iter().flat_map(RawElement::children);
            Some(children.filter(|child| child.name().local() == name.local()).cloned().collect())
        };
        within(&INVALID_SYNTAX).map(Self::Syntax).or_else(|| within(&INVALID_VALUE).map(Self::Value))
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        let (mut list, expressions) = match self {
            Self::Syntax(expressions) => (RawElement::new(INVALID_SYNTAX), expressions.clone()),
            Self::Value(expressions) => (RawElement::new(INVALID_VALUE), expressions.clone()),
        };
        list.children = expressions;
        list.children.iter_mut().for_each(|expression| expression.name = name.clone());
        // The list must have at least one expression.
        details.extend((!list.children.is_empty()).then(|| list.into()));
    }
}
