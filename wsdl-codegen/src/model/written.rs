//! Bindings of WSDL 1.1 and extension elements as they are written, with their references resolved.
//!
//! A [`Binding`](super::Binding) says what calls look like. These keep the rest, for rules and warnings: what
//! matches nothing, what is left unbound, and where each attribute stands.

use super::{InterfaceId, MessageId, Name, PartRef};
use crate::diagnostic::Span;

/// An element of the SOAP binding, such as `soap:body`.
#[derive(Debug, Clone)]
pub(crate) struct Extension {
    /// It is in the namespace for SOAP 1.1, and not in that for 1.2.
    pub is_soap_11: bool,
    pub local: String,
    pub span: Span,
    /// Its attributes in no namespace, by name.
    pub attributes: Vec<(String, Written)>,
}

/// The value of an attribute, and its place.
#[derive(Debug, Clone)]
pub(crate) struct Written {
    pub value: String,
    pub span: Span,
}

impl Extension {
    fn find(&self, name: &str) -> Option<&Written> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, written)| written)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.find(name).map(|written| written.value.as_str())
    }

    /// The span of an attribute, or of the tag if it has none of that name.
    pub fn attribute_span(&self, name: &str) -> Span {
        self.find(name).map_or(self.span, |written| written.span)
    }
}

/// An extension element with `wsdl:required`.
#[derive(Debug, Clone)]
pub(crate) struct RequiredExtension {
    pub name: Name,
    /// The place of the attribute.
    pub span: Span,
    pub is_in_wsdl_11: bool,
    /// It extends a binding, a port type, a message, the types or an import, and not a service or the whole document.
    pub is_in_description: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct WrittenBinding {
    pub name: Name,
    pub span: Span,
    /// Its `soap:binding`.
    pub protocol: Option<Extension>,
    /// `None` if its port type is not found.
    pub interface: Option<InterfaceId>,
    pub operations: Vec<WrittenOperation>,
    /// The indexes of the port type's operations that it leaves out.
    pub unbound: Vec<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct WrittenOperation {
    pub name: Written,
    pub span: Span,
    /// The index among the port type's operations. `None` if it matches none.
    pub declared: Option<usize>,
    pub soap_action: String,
    pub is_rpc: bool,
    pub input: WrittenMessage,
    pub output: WrittenMessage,
    pub faults: Vec<WrittenFault>,
    /// Every element of the SOAP binding inside it, even one that stands where it has no effect.
    pub extensions: Vec<Extension>,
}

/// The `input` or `output` of a binding's operation.
#[derive(Debug, Clone, Default)]
pub(crate) struct WrittenMessage {
    /// `None` if the binding has no such element.
    pub span: Option<Span>,
    pub message: Option<MessageId>,
    pub bodies: Vec<WrittenBody>,
    pub headers: Vec<WrittenHeader>,
    /// The parts that are bound by `mime:content`, with their media types.
    pub attached: Vec<(PartRef, String)>,
    /// The parts that no body, header or attachment takes.
    pub unbound: Vec<PartRef>,
}

/// A `soap:body`.
#[derive(Debug, Clone)]
pub(crate) struct WrittenBody {
    pub extension: Extension,
    /// The parts that it lists, or else all.
    pub parts: Vec<PartRef>,
    /// The names that it lists and that no part has.
    pub unknown_parts: Vec<String>,
}

/// A `soap:header` or a `soap:headerfault`.
#[derive(Debug, Clone)]
pub(crate) struct WrittenHeader {
    pub extension: Extension,
    /// `None` if its message is not found.
    pub message: Option<MessageId>,
    /// The part of the name that it gives.
    pub named: Option<PartRef>,
    /// The same, or else the only part of its message.
    pub carried: Option<PartRef>,
}

impl WrittenHeader {
    pub fn is_fault(&self) -> bool {
        self.extension.local == "headerfault"
    }
}

/// The `fault` of a binding's operation.
#[derive(Debug, Clone)]
pub(crate) struct WrittenFault {
    pub name: Option<String>,
    /// The `soap:fault` elements inside it.
    pub extensions: Vec<Extension>,
}
