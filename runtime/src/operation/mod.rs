//! The static table in which generated code describes a port type, for its client and its servers.
//!
//! Checked-in generated source calls these constructors, so they only ever gain new ones.

#![allow(missing_docs)]

mod attached;
pub(crate) mod faults;
mod media;
mod message;
mod reading;
mod rpc;

use std::borrow::Cow;

pub(crate) use media::MediaType;
pub(crate) use message::Wrapping;
#[cfg(feature = "server")]
pub(crate) use rpc::RPC_12;

use crate::codec::Encoding;
use crate::codec::attachment::unescape;
use crate::soap::{Fault, Version};
use crate::value::Schema;
use crate::value::table::{Field, Link, TypeRef};
use crate::ws::addressing::{AddressingVersion, MessageHeaders};
use crate::ws::destination::FailureHeaders;
use crate::xml::QName;

pub struct Port {
    namespace: &'static str,
    pub(crate) name: &'static str,
    pub(crate) schema: &'static Schema,
    /// The versions that it is bound to, the preferred one first.
    pub(crate) versions: &'static [Version],
    pub(crate) operations: &'static [Operation],
}

#[derive(Clone, Copy)]
pub struct Operation {
    pub(crate) name: &'static str,
    pub(crate) soap_action: &'static str,
    pub(crate) input: Message,
    pub(crate) output: Option<Message>,
    is_robust: bool,
    /// Whether the contract's policy requires a UsernameToken.
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub(crate) requires_token: bool,
    fault_actions: &'static [(usize, &'static str)],
    /// The version of WS-Addressing that is required with each version of SOAP.
    addressing: [Option<AddressingVersion>; 2],
    /// Whether MTOM is required with each version of SOAP.
    mtom: [bool; 2],
}

#[derive(Clone, Copy)]
pub struct Message {
    content: Content,
    wrapper: Option<(&'static str, &'static str)>,
    action: Option<&'static str>,
    /// How it is encoded in SOAP 1.2. In SOAP 1.1 it has that version's encoding. `None` if it is literal.
    encoding: Option<Encoding>,
    /// The name and media type of each part that is bound by `mime:content`.
    attached: &'static [(&'static str, &'static str)],
    /// The local names of the header parts with `use="encoded"`.
    encoded_headers: &'static [&'static str],
}

#[derive(Clone, Copy)]
enum Content {
    None,
    Body(Field),
    Parts(Link),
}

/// A one-way operation.
pub const fn operation(name: &'static str, input: Message) -> Operation {
    Operation {
        name,
        soap_action: "",
        input,
        output: None,
        is_robust: false,
        requires_token: false,
        fault_actions: &[],
        addressing: [None; 2],
        mtom: [false; 2],
    }
}

/// A message whose value is `()`.
pub const fn no_parts() -> Message {
    Message { content: Content::None, wrapper: None, action: None, encoding: None, attached: &[], encoded_headers: &[] }
}

/// A message whose value is the one element in its body.
pub const fn body(element: Field) -> Message {
    Message { content: Content::Body(element), ..no_parts() }
}

/// A message whose value is a struct with a field for each part.
pub const fn parts(ty: TypeRef) -> Message {
    linked_parts(Link::Table(ty))
}

/// The same, for a type of any kind.
pub const fn linked_parts(ty: Link) -> Message {
    Message { content: Content::Parts(ty), ..no_parts() }
}

impl Message {
    /// The element around the parts of its body.
    pub const fn rpc(mut self, namespace: &'static str, local: &'static str) -> Self {
        self.wrapper = Some((namespace, local));
        self
    }

    /// It has `use="encoded"`. In SOAP 1.2 it is written in the encoding of this version.
    pub const fn encoded(mut self, in_soap_12: Version) -> Self {
        self.encoding = Some(if matches!(in_soap_12, Version::Soap11) { Encoding::Soap11 } else { Encoding::Soap12 });
        self
    }

    /// The names and media types of its parts that travel as attachments.
    pub const fn attached(mut self, parts: &'static [(&'static str, &'static str)]) -> Self {
        self.attached = parts;
        self
    }

    /// The local names of its header parts that have `use="encoded"`.
    pub const fn encoded_headers(mut self, names: &'static [&'static str]) -> Self {
        self.encoded_headers = names;
        self
    }

    #[cfg(feature = "server")]
    pub(crate) fn is_rpc(&self) -> bool {
        self.wrapper.is_some()
    }

    pub(crate) fn is_encoded(&self) -> bool {
        self.encoding.is_some()
    }

    pub(crate) fn encoding(&self, version: Version) -> Option<Encoding> {
        self.encoding.map(|encoding| if version == Version::Soap11 { Encoding::Soap11 } else { encoding })
    }

    /// Its WS-Addressing action, where that is not the default.
    pub const fn action(mut self, action: &'static str) -> Self {
        self.action = Some(action);
        self
    }
}

impl Operation {
    /// It is request-response.
    pub const fn returns(mut self, output: Message) -> Self {
        self.output = Some(output);
        self
    }

    /// It has no output, but its faults come back.
    pub const fn robust(mut self) -> Self {
        self.is_robust = true;
        self
    }

    /// Its policy requires a UsernameToken.
    pub const fn token(mut self) -> Self {
        self.requires_token = true;
        self
    }

    pub const fn soap_action(mut self, action: &'static str) -> Self {
        self.soap_action = action;
        self
    }

    /// Its binding for this version of SOAP requires WS-Addressing.
    pub const fn addressed(mut self, soap: Version, addressing: AddressingVersion) -> Self {
        self.addressing[soap as usize] = Some(addressing);
        self
    }

    /// Its binding for this version of SOAP requires MTOM.
    pub const fn mtom(mut self, soap: Version) -> Self {
        self.mtom[soap as usize] = true;
        self
    }

    pub(crate) fn requires_mtom(&self, soap: Version) -> bool {
        self.mtom[soap as usize]
    }

    pub(crate) fn required_addressing(&self, soap: Version) -> Option<AddressingVersion> {
        self.addressing[soap as usize]
    }

    /// The WS-Addressing actions of faults that are not the default, by the index of the variant.
    pub const fn fault_actions(mut self, actions: &'static [(usize, &'static str)]) -> Self {
        self.fault_actions = actions;
        self
    }
}

impl Port {
    pub const fn new(
        (namespace, name): (&'static str, &'static str),
        schema: &'static Schema,
        versions: &'static [Version],
        operations: &'static [Operation],
    ) -> Self {
        Self { namespace, name, schema, versions, operations }
    }

    pub(crate) fn route(&'static self, index: usize) -> Route {
        Route { port: self, operation: &self.operations[index] }
    }
}

/// An operation with its port type.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    pub port: &'static Port,
    pub operation: &'static Operation,
}

#[cfg_attr(not(feature = "server"), allow(dead_code))]
impl Route {
    /// Whether an envelope may come back. Basic Profile R2714 allows none for a one-way operation.
    pub fn takes_faults(self) -> bool {
        self.operation.output.is_some() || self.operation.is_robust
    }

    pub fn input_action(self) -> Cow<'static, str> {
        let Operation { soap_action, input, output, .. } = self.operation;
        let stated = input.action.or(Some(*soap_action).filter(|action| !action.is_empty()));
        self.action(stated, if output.is_some() { "Request" } else { "" })
    }

    /// Whether `action` names this operation. Peers differ in which of its actions they send.
    pub fn answers_to(self, action: &str) -> bool {
        let by_default = || self.action(None, if self.operation.output.is_some() { "Request" } else { "" });
        let is_named_by = |own: &str| !own.is_empty() && unescape(own.trim()) == unescape(action);
        is_named_by(&self.input_action()) || is_named_by(self.operation.soap_action) || is_named_by(&by_default())
    }

    pub fn output_action(self) -> Cow<'static, str> {
        self.action(self.operation.output.as_ref().and_then(|output| output.action), "Response")
    }

    /// The action of `fault`, which is this variant of the operation's faults. A header fault has none.
    pub fn fault_action(self, variant: usize, fault: &Fault, version: AddressingVersion) -> Option<Cow<'static, str>> {
        let by_pattern =
            |name| default_action(self.port.namespace, &[self.port.name, self.operation.name, "Fault", name]);
        let listed =
            self.operation.fault_actions.iter().find(|(known, _)| *known == variant).map(|&(_, action)| action);
        match (listed, version) {
            // The submission has no pattern for faults, but one fixed action.
            (_, AddressingVersion::V2004_08) => listed.filter(|it| !it.starts_with(&by_pattern(""))).map(Cow::from),
            (Some(action), _) => Some(action.into()),
            (None, _) => Some(by_pattern(fault.details().first()?.name().local()).into()),
        }
    }

    fn action(self, stated: Option<&'static str>, suffix: &str) -> Cow<'static, str> {
        let message = || format!("{}{suffix}", self.operation.name);
        stated.map_or_else(|| default_action(self.port.namespace, &[self.port.name, &message()]).into(), Cow::from)
    }
}

/// Whether clients and servers understand this header block for every operation.
pub(crate) fn is_routing_header(name: &QName) -> bool {
    MessageHeaders::defines(name) || FailureHeaders::defines(name)
}

/// The default action pattern of WS-Addressing Metadata.
pub fn default_action(namespace: &str, names: &[&str]) -> String {
    let is_urn = namespace.get(..4).is_some_and(|scheme| scheme.eq_ignore_ascii_case("urn:"));
    let (namespace, delimiter) = if is_urn { (namespace, ":") } else { (namespace.trim_end_matches('/'), "/") };
    format!("{namespace}{delimiter}{}", names.join(delimiter))
}

/// The table of a port type.
#[doc(hidden)]
#[macro_export]
macro_rules! __port {
    ($port:ident = $namespace:expr, $name:literal, $schema:path, [$($version:ident),*]; $($operation:expr;)*) => {
        #[allow(dead_code)]
        static $port: $crate::__private::Port = {
            #[allow(unused_imports)]
            use $crate::__private::{port_words::*, words::*};
            let versions = &[$($crate::soap::Version::$version),*];
            $crate::__private::Port::new(($namespace, $name), &$schema, versions, &[$($operation),*])
        };
    };
}
