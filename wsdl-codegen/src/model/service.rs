//! The WSDL part of the model, which all versions of WSDL share.

use wsdl_runtime::soap::Version;
use wsdl_runtime::soap::addressing::AddressingVersion;

use super::{BindingId, ElementId, Extension, InterfaceId, MessageId, Name, TypeId, Written};
use crate::diagnostic::Span;

#[derive(Debug, Clone)]
pub(crate) struct Message {
    pub name: Name,
    pub span: Span,
    pub parts: Vec<Part>,
}

/// The name of the part that stands for `element="#any"` of WSDL 2.0. Its type is `xs:anyType`.
pub(crate) const ANY_ELEMENT: &str = "#any";

#[derive(Debug, Clone)]
pub(crate) struct Part {
    pub name: String,
    pub span: Span,
    pub content: PartContent,
    /// Whether it has these attributes. A sound part has one of them.
    pub has_element: bool,
    pub has_type: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PartContent {
    Element(ElementId),
    Type(TypeId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PartRef {
    pub message: MessageId,
    pub index: usize,
}

/// A port type or interface.
#[derive(Debug, Clone)]
pub(crate) struct Interface {
    pub name: Name,
    pub span: Span,
    pub documentation: String,
    pub operations: Vec<Operation>,
}

#[derive(Debug, Clone)]
pub(crate) struct Operation {
    pub name: String,
    pub span: Span,
    pub documentation: String,
    pub input: Option<MessageUse>,
    pub output: Option<MessageUse>,
    /// The service speaks first: a notification or a solicit-response.
    pub is_outbound: bool,
    pub faults: Vec<FaultUse>,
    pub parameter_order: Option<Written>,
}

#[derive(Debug, Clone)]
pub(crate) struct MessageUse {
    /// What tells overloaded operations apart.
    pub name: Option<String>,
    pub message: MessageId,
    /// Its WS-Addressing action, where the contract states one or WSDL 2.0 gives a default.
    pub action: Option<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct FaultUse {
    pub name: String,
    pub span: Span,
    pub documentation: String,
    pub message: MessageId,
    pub action: Option<String>,
    /// It travels to the service.
    pub is_inbound: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Binding {
    pub name: Name,
    pub span: Span,
    pub interface: InterfaceId,
    /// `None` for a binding to something other than SOAP.
    pub version: Option<Version>,
    /// The URI of its transport, if that is not HTTP.
    pub other_transport: Option<String>,
    /// Whether its policy, or that of each of its ports, requires WCF's binary encoding.
    pub is_binary: bool,
    pub operations: Vec<BoundOperation>,
}

#[derive(Debug, Clone)]
pub(crate) struct BoundOperation {
    /// The index among its interface's operations.
    pub operation: usize,
    pub span: Span,
    pub soap_action: String,
    pub is_rpc: bool,
    pub input: BoundMessage,
    pub output: BoundMessage,
    pub fault_codes: Vec<FaultCode>,
    pub policy: Policy,
}

/// What WS-Policy requires of a call.
#[derive(Debug, Clone, Default)]
pub(crate) struct Policy {
    pub addressing: Option<AddressingVersion>,
    pub is_mtom: bool,
    /// Whether it requires a UsernameToken, which a server must verify.
    pub has_token: bool,
    /// What a client does not supply by itself, each as a phrase for the user.
    pub needs: Vec<String>,
    /// Whether one of those is beyond what a user can add.
    pub is_unsupported: bool,
    /// Whether it requires WCF's binary encoding.
    pub is_binary: bool,
}

/// The SOAP code and subcodes that a binding of WSDL 2.0 gives a fault.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct FaultCode {
    /// The index among its operation's faults.
    pub fault: usize,
    pub code: Option<Name>,
    pub subcodes: Vec<Name>,
}

impl BoundOperation {
    pub fn is_encoded(&self) -> bool {
        self.input.is_encoded || self.output.is_encoded
    }

    pub fn header_faults(&self) -> impl Iterator<Item = PartRef> {
        self.input.header_faults.iter().chain(&self.output.header_faults).copied()
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct BoundMessage {
    pub is_encoded: bool,
    /// Whether its `encodingStyle` names the encoding of SOAP 1.1.
    pub has_style_11: bool,
    /// The namespace of an rpc wrapper.
    pub namespace: Option<String>,
    pub body: Vec<PartRef>,
    pub headers: Vec<PartRef>,
    /// The headers with `use="encoded"`, each with the namespace for a part that has a type and no element.
    pub encoded_headers: Vec<(PartRef, String)>,
    pub header_faults: Vec<PartRef>,
    /// The parts that are bound by `mime:content`, with their media types.
    pub attached: Vec<(PartRef, String)>,
    /// The names that its `parts` attribute lists and that no part has.
    pub unknown_parts: Vec<Written>,
}

/// A port or endpoint of a service.
#[derive(Debug, Clone)]
pub(crate) struct Port {
    pub name: String,
    pub span: Span,
    pub binding: BindingId,
    pub address: Option<String>,
    /// The `soap:address` of a port of WSDL 1.1.
    pub extension: Option<Extension>,
    /// Its own and its service's.
    pub policy: Policy,
}
