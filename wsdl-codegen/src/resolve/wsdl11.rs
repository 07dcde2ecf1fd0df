//! Messages, port types, bindings and services of WSDL 1.1.

use std::collections::HashMap;

use wsdl_runtime::soap::Version;

use super::Resolver;
use crate::diagnostic::Diagnostic;
use crate::load::Tag;
use crate::load::vocabulary::{SOAP_11_BINDING, SOAP_12_BINDING};
use crate::model::{
    Binding, BindingId, BoundMessage, BoundOperation, ElementId, FaultUse, Interface, InterfaceId, Message, MessageId,
    MessageUse, Name, Operation, Part, PartContent, PartRef, Port, TypeId,
};
use crate::parse::{Definition, Space};

fn push<T>(items: &mut Vec<T>, item: T) -> Option<usize> {
    items.push(item);
    Some(items.len() - 1)
}

/// The children of `tag` with this name in either SOAP binding's namespace.
fn soap<'a>(tag: Tag<'a>, local: &'static str) -> impl Iterator<Item = Tag<'a>> {
    // A MIME binding puts them inside its parts.
    let is_soap =
        move |inner: &Tag<'_>| inner.local() == local && matches!(inner.namespace(), SOAP_11_BINDING | SOAP_12_BINDING);
    let in_mime = tag.children().filter(|child| child.local() == "multipartRelated").flat_map(Tag::descendants);
    tag.children().chain(in_mime).filter(is_soap)
}

/// The `Action` attribute, of whichever WS-Addressing namespace.
pub(super) fn action(tag: Tag<'_>) -> Option<String> {
    let is_action = |namespace: &str, local: &str| local == "Action" && namespace.contains("/addressing");
    let attribute = tag.attributes().find(|attribute| is_action(attribute.namespace(), attribute.local()))?;
    Some(attribute.value().trim().to_owned())
}

impl<'a> Resolver<'a, '_> {
    /// Adds a definition to the model, and returns its id there.
    pub(super) fn read_wsdl11(&mut self, definition: Definition<'a>) -> Option<usize> {
        let Definition { tag, .. } = definition;
        let (name, span) = (Name::new(definition.scope.namespace, definition.local), tag.span());
        match definition.space {
            Space::Message => {
                let parts = tag.named("part").map(|part| self.part(part, definition)).collect();
                push(&mut self.contract.messages, Message { name, span, parts })
            }
            Space::Interface => {
                let operations =
                    tag.named("operation").map(|operation| self.operation(operation, definition)).collect();
                push(
                    &mut self.contract.interfaces,
                    Interface { name, span, documentation: tag.documentation(), operations },
                )
            }
            Space::Binding => {
                let binding = self.binding(name, definition)?;
                push(&mut self.contract.bindings, binding)
            }
            _ => {
                let ports: Vec<_> = tag.named("port").filter_map(|port| self.port(port, definition)).collect();
                self.contract.ports.extend(ports);
                None
            }
        }
    }

    pub(super) fn wsdl_name(&mut self, tag: Tag<'a>) -> String {
        let name = tag.attribute("name").unwrap_or_default();
        if name.is_empty() {
            self.report.add(
                Diagnostic::error(format!("this `{}` has no name", tag.local()))
                    .at(tag.span())
                    .help("add a `name` attribute"),
            );
        }
        name.to_owned()
    }

    fn part(&mut self, tag: Tag<'a>, owner: Definition<'a>) -> Part {
        let content = match (tag.attribute("element"), tag.attribute("type")) {
            (Some(_), _) => {
                self.id_named(Space::Element, tag, "element", owner).map(|id| PartContent::Element(ElementId(id)))
            }
            (None, Some(name)) => Some(PartContent::Type(self.type_named(tag, "type", name, owner))),
            (None, None) => {
                let warning = Diagnostic::warning("this part has neither `element` nor `type`; `xs:anyType` is used");
                self.report.add(warning.at(tag.span()).help("name its element"));
                None
            }
        };
        Part { name: self.wsdl_name(tag), span: tag.span(), content: content.unwrap_or(PartContent::Type(TypeId::ANY)) }
    }

    fn operation(&mut self, tag: Tag<'a>, owner: Definition<'a>) -> Operation {
        let mut message = |local: &'static str| {
            let tag = tag.child(local)?;
            let message = MessageId(self.id_named(Space::Message, tag, "message", owner)?);
            Some(MessageUse { name: tag.attribute("name").map(str::to_owned), message, action: action(tag) })
        };
        let (input, output) = (message("input"), message("output"));
        let first = tag.own_children().find(|child| matches!(child.local(), "input" | "output"));
        let is_outbound = first.is_some_and(|first| first.local() == "output");
        Operation {
            name: self.wsdl_name(tag),
            span: tag.span(),
            documentation: tag.documentation(),
            input,
            output,
            is_outbound,
            faults: tag.named("fault").filter_map(|fault| self.fault(fault, is_outbound, owner)).collect(),
        }
    }

    fn fault(&mut self, tag: Tag<'a>, is_inbound: bool, owner: Definition<'a>) -> Option<FaultUse> {
        let message = MessageId(self.id_named(Space::Message, tag, "message", owner)?);
        let name = tag.attribute("name").map_or_else(|| self.contract[message].name.local.clone(), str::to_owned);
        let (span, documentation) = (tag.span(), tag.documentation());
        Some(FaultUse { name, span, documentation, message, action: action(tag), is_inbound })
    }

    fn binding(&mut self, name: Name, definition: Definition<'a>) -> Option<Binding> {
        let tag = definition.tag;
        let interface = InterfaceId(self.id_named(Space::Interface, tag, "type", definition)?);
        let protocol = soap(tag, "binding").next();
        let version = protocol
            .map(|protocol| if protocol.namespace() == SOAP_11_BINDING { Version::Soap11 } else { Version::Soap12 });
        let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, operation) in self.contract[interface].operations.iter().enumerate() {
            by_name.entry(operation.name.clone()).or_default().push(index);
        }
        let mut operations = Vec::new();
        for bound in tag.named("operation") {
            let Some(operation) = self.match_operation(bound, interface, &mut by_name) else { continue };
            let declared = &self.contract[interface].operations[operation];
            let (input, output) =
                (declared.input.as_ref().map(|used| used.message), declared.output.as_ref().map(|used| used.message));
            let details = soap(bound, "operation").next();
            let style = details
                .and_then(|details| details.attribute("style"))
                .or(protocol.and_then(|protocol| protocol.attribute("style")));
            operations.push(BoundOperation {
                operation,
                span: bound.span(),
                soap_action: details.and_then(|details| details.attribute("soapAction")).unwrap_or_default().to_owned(),
                is_rpc: style == Some("rpc"),
                input: self.bound_message(bound.child("input"), input, definition),
                output: self.bound_message(bound.child("output"), output, definition),
                fault_codes: Vec::new(),
            });
        }
        Some(Binding { name, span: tag.span(), interface, version, operations })
    }

    /// The operation that `bound` binds. Overloads go by the name of their input, or else in order.
    fn match_operation(
        &mut self,
        bound: Tag<'a>,
        interface: InterfaceId,
        unbound: &mut HashMap<String, Vec<usize>>,
    ) -> Option<usize> {
        let name = bound.attribute("name").unwrap_or_default();
        let Some(candidates) = unbound.get_mut(name).filter(|candidates| !candidates.is_empty()) else {
            let message = format!(
                "the port type `{}` has no operation `{name}` left to bind",
                self.contract[interface].name.local
            );
            let warning = Diagnostic::warning(message).breaks("R2718").at(bound.attribute_span("name"));
            self.report.add(warning.help("add it to the port type, or remove it here"));
            return None;
        };
        let input = bound.child("input").and_then(|input| input.attribute("name"));
        let has_input = |&index: &usize| {
            self.contract[interface].operations[index].input.as_ref().is_some_and(|used| used.name.as_deref() == input)
        };
        Some(candidates.remove(candidates.iter().position(has_input).unwrap_or(0)))
    }

    fn bound_message(
        &mut self,
        tag: Option<Tag<'a>>,
        message: Option<MessageId>,
        owner: Definition<'a>,
    ) -> BoundMessage {
        let mut bound = BoundMessage::default();
        for header in tag.into_iter().flat_map(|tag| soap(tag, "header")) {
            bound.headers.extend(self.header_part(header, owner));
            bound.header_faults.extend(header.named("headerfault").filter_map(|fault| self.header_part(fault, owner)));
        }
        let body = tag.and_then(|tag| soap(tag, "body").next());
        bound.is_encoded = body.is_some_and(|body| body.attribute("use") == Some("encoded"));
        bound.namespace = body.and_then(|body| body.attribute("namespace")).map(str::to_owned);
        let listed: Option<Vec<_>> =
            body.and_then(|body| body.attribute("parts")).map(|parts| parts.split_ascii_whitespace().collect());
        let Some(message) = message else { return bound };
        for (index, part) in self.contract[message].parts.iter().enumerate() {
            let reference = PartRef { message, index };
            if listed
                .as_ref()
                .map_or(!bound.headers.contains(&reference), |listed| listed.contains(&part.name.as_str()))
            {
                bound.body.push(reference);
            }
        }
        bound
    }

    pub(super) fn header_part(&mut self, tag: Tag<'a>, owner: Definition<'a>) -> Option<PartRef> {
        let message = MessageId(self.id_named(Space::Message, tag, "message", owner)?);
        let (name, parts) =
            (tag.attribute("part").or(tag.attribute("parts")).unwrap_or_default(), &self.contract[message].parts);
        let index = parts.iter().position(|part| part.name == name).or((parts.len() == 1).then_some(0));
        if index.is_none() {
            let message = format!(
                "the message `{}` has no part `{name}`, so this header is left out",
                self.contract[message].name.local
            );
            self.report.add(
                Diagnostic::warning(message).at(tag.attribute_span("part")).help("name one of the message's parts"),
            );
        }
        Some(PartRef { message, index: index? })
    }

    fn port(&mut self, tag: Tag<'a>, owner: Definition<'a>) -> Option<Port> {
        let binding = BindingId(self.id_named(Space::Binding, tag, "binding", owner)?);
        let address =
            tag.children().filter(|child| child.local() == "address").find_map(|address| address.attribute("location"));
        Some(Port { binding, address: address.map(str::to_owned) })
    }
}
