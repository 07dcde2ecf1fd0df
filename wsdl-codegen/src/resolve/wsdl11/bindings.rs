//! Bindings of WSDL 1.1: matches their operations and parts with those of the port type.

use std::collections::{HashMap, HashSet};

use wsdl_runtime::__private::xml::SOAP_ENCODING;
use wsdl_runtime::soap::Version;

use crate::index::{Definition, Space};
use crate::load::Tag;
use crate::load::vocabulary::{MIME_BINDING, WSDL_11};
use crate::model::{
    Binding, BoundMessage, BoundOperation, Contract, InterfaceId, MessageId, MessageUse, Name, Operation, PartRef,
    Policy, Written, WrittenBinding, WrittenBody, WrittenFault, WrittenHeader, WrittenMessage, WrittenOperation,
};
use crate::resolve::Resolver;
use crate::resolve::extensions::{extension, is_soap, other_transport, soap, written};

impl<'a> Resolver<'a, '_> {
    pub(super) fn written_binding(&mut self, name: Name, definition: Definition<'a>) -> WrittenBinding {
        let tag = definition.tag;
        let interface = self.id_named(Space::Interface, tag, "type", definition).map(InterfaceId);
        let protocol = soap(tag, "binding").next();
        let (matches, unbound) = match_operations(tag, interface.map_or(&[], |id| &self.contract[id].operations));
        let mut operations = Vec::new();
        for (bound, index) in tag.named("operation").zip(matches) {
            let declared = interface.zip(index);
            operations.push(match declared {
                Some(_) => self.written_operation(bound, declared, protocol, definition),
                // No call depends on it, so a name that it fails to find is no error.
                None => self.unreported(|this| this.written_operation(bound, None, protocol, definition)),
            });
        }
        WrittenBinding { name, span: tag.span(), protocol: protocol.map(extension), interface, operations, unbound }
    }

    fn unreported<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let report = std::mem::take(self.report);
        let value = read(self);
        *self.report = report;
        value
    }

    fn written_operation(
        &mut self,
        tag: Tag<'a>,
        declared: Option<(InterfaceId, usize)>,
        protocol: Option<Tag<'a>>,
        owner: Definition<'a>,
    ) -> WrittenOperation {
        let operation = declared.map(|(interface, index)| &self.contract[interface].operations[index]);
        let message = |used: &Option<MessageUse>| used.as_ref().map(|used| used.message);
        let (input, output) = operation.map_or((None, None), |it| (message(&it.input), message(&it.output)));
        let details = soap(tag, "operation").next();
        let style = details.into_iter().chain(protocol).find_map(|tag| tag.attribute("style"));
        let faults = tag.named("fault").map(|fault| WrittenFault {
            name: fault.attribute("name").map(str::to_owned),
            extensions: soap(fault, "fault").map(extension).collect(),
        });
        let inside = tag.children().filter(|child| !child.is(WSDL_11, "documentation")).flat_map(Tag::descendants);
        WrittenOperation {
            name: written(tag, "name"),
            span: tag.span(),
            declared: declared.map(|(_, index)| index),
            soap_action: details.and_then(|details| details.attribute("soapAction")).unwrap_or_default().to_owned(),
            is_rpc: style == Some("rpc"),
            input: self.written_message(tag.child("input"), input, owner),
            output: self.written_message(tag.child("output"), output, owner),
            faults: faults.collect(),
            extensions: inside.filter(|&inner| is_soap(inner)).map(extension).collect(),
        }
    }

    fn written_message(
        &mut self,
        tag: Option<Tag<'a>>,
        message: Option<MessageId>,
        owner: Definition<'a>,
    ) -> WrittenMessage {
        let all: Vec<_> = message.into_iter().flat_map(|message| self.contract.parts_of(message)).collect();
        let Some(tag) = tag else { return WrittenMessage { message, unbound: all, ..WrittenMessage::default() } };
        let header_tags =
            soap(tag, "header").flat_map(|header| std::iter::once(header).chain(header.named("headerfault")));
        let headers: Vec<_> = header_tags.map(|header| self.header(header, owner)).collect();
        let bodies: Vec<_> = soap(tag, "body").map(|body| written_body(&self.contract, body, &all)).collect();

        let in_bodies = bodies.iter().flat_map(|body| &body.parts).copied();
        let taken: HashSet<_> = headers.iter().filter_map(|header| header.named).chain(in_bodies).collect();
        let attachments = tag.descendants().filter(|inner| inner.namespace() == MIME_BINDING);
        let mut media_types = HashMap::new();
        for content in attachments {
            if let Some(part) = content.attribute("part") {
                // Several for one part are alternatives.
                media_types.entry(part).or_insert(content.attribute("type").unwrap_or_default());
            }
        }
        let media_type = |part: PartRef| media_types.get(self.contract.part(part).name.as_str());
        let attached = all.iter().filter_map(|&part| Some((part, (*media_type(part)?).to_owned()))).collect();
        let unbound = all.into_iter().filter(|&part| !taken.contains(&part) && media_type(part).is_none()).collect();
        WrittenMessage { span: Some(tag.span()), message, bodies, headers, attached, unbound }
    }

    pub(in crate::resolve) fn header(&mut self, tag: Tag<'a>, owner: Definition<'a>) -> WrittenHeader {
        let message = self.id_named(Space::Message, tag, "message", owner).map(MessageId);
        let parts: Vec<_> = message.into_iter().flat_map(|message| self.contract.parts_of(message)).collect();
        let name = tag.attribute("part").or(tag.attribute("parts"));
        let named = parts.iter().copied().find(|&part| Some(self.contract.part(part).name.as_str()) == name);
        let only = parts.first().copied().filter(|_| parts.len() == 1);
        WrittenHeader { extension: extension(tag), message, named, carried: named.or(only) }
    }
}

/// The index in `declared` for each operation of a binding, and the indexes that are left. Overloads go by the name
/// of their input, or else in order.
fn match_operations(binding: Tag<'_>, declared: &[Operation]) -> (Vec<Option<usize>>, Vec<usize>) {
    let mut unbound: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, operation) in declared.iter().enumerate() {
        unbound.entry(&operation.name).or_default().push(index);
    }
    let mut take = |bound: Tag<'_>| {
        let candidates =
            unbound.get_mut(bound.attribute("name").unwrap_or_default()).filter(|left| !left.is_empty())?;
        let input = bound.child("input").and_then(|input| input.attribute("name"));
        let has_input =
            |&index: &usize| declared[index].input.as_ref().is_some_and(|used| used.name.as_deref() == input);
        Some(candidates.remove(candidates.iter().position(has_input).unwrap_or(0)))
    };
    let matches = binding.named("operation").map(&mut take).collect();
    let mut left: Vec<_> = unbound.into_values().flatten().collect();
    left.sort_unstable();
    (matches, left)
}

fn written_body(contract: &Contract, tag: Tag<'_>, all: &[PartRef]) -> WrittenBody {
    let mut body = WrittenBody { extension: extension(tag), parts: all.to_vec(), unknown_parts: Vec::new() };
    if let Some(listed) = tag.attribute("parts").map(str::split_ascii_whitespace) {
        let name = |part: &PartRef| contract.part(*part).name.as_str();
        let (known, wanted): (HashSet<_>, HashSet<_>) = (all.iter().map(name).collect(), listed.clone().collect());
        body.parts.retain(|part| wanted.contains(name(part)));
        body.unknown_parts = listed.filter(|listed| !known.contains(listed)).map(str::to_owned).collect();
    }
    body
}

/// What a binding says about calls. `None` if its port type is not found.
pub(super) fn meaning(contract: &Contract, binding: &WrittenBinding) -> Option<Binding> {
    let operation = |written: &WrittenOperation| {
        Some(BoundOperation {
            operation: written.declared?,
            span: written.span,
            soap_action: written.soap_action.clone(),
            is_rpc: written.is_rpc,
            input: bound_message(contract, &written.input),
            output: bound_message(contract, &written.output),
            fault_codes: Vec::new(),
            policy: Policy::default(),
        })
    };
    Some(Binding {
        name: binding.name.clone(),
        span: binding.span,
        interface: binding.interface?,
        version: binding.protocol.as_ref().map(|it| if it.is_soap_11 { Version::Soap11 } else { Version::Soap12 }),
        is_binary: false,
        other_transport: other_transport(binding.protocol.as_ref().and_then(|it| it.attribute("transport"))),
        operations: binding.operations.iter().filter_map(operation).collect(),
    })
}

/// Unless the body lists its parts, it takes those that no header takes. It does so even without a `soap:body`.
fn bound_message(contract: &Contract, written: &WrittenMessage) -> BoundMessage {
    let carried = |is_fault: bool| -> Vec<_> {
        let headers = written.headers.iter().filter(|header| header.is_fault() == is_fault);
        headers.filter_map(|header| header.carried).collect()
    };
    let (headers, first) = (carried(false), written.bodies.first());
    let attribute = |name: &str| first.and_then(|body| body.extension.attribute(name));
    let all = written.message.into_iter().flat_map(|message| contract.parts_of(message));
    let body = match first.filter(|_| attribute("parts").is_some()) {
        Some(listing) => listing.parts.clone(),
        None => all.filter(|part| !headers.contains(part)).collect(),
    };
    let encoded_header = |header: &WrittenHeader| {
        let is_encoded = !header.is_fault() && header.extension.attribute("use") == Some("encoded");
        let namespace = header.extension.attribute("namespace").unwrap_or_default();
        Some((header.carried.filter(|_| is_encoded)?, namespace.to_owned()))
    };
    BoundMessage {
        encoded_headers: written.headers.iter().filter_map(encoded_header).collect(),
        is_encoded: attribute("use") == Some("encoded"),
        has_style_11: attribute("encodingStyle").is_some_and(|styles| styles.contains(SOAP_ENCODING)),
        namespace: attribute("namespace").map(str::to_owned),
        body,
        headers,
        header_faults: carried(true),
        attached: written.attached.clone(),
        unknown_parts: first.into_iter().flat_map(unknown_parts).collect(),
    }
}

fn unknown_parts(body: &WrittenBody) -> impl Iterator<Item = Written> {
    body.unknown_parts.iter().map(|name| Written { value: name.clone(), span: body.extension.attribute_span("parts") })
}
