//! Messages, port types and services of WSDL 1.1.

mod bindings;

use super::Resolver;
use super::extensions::{extension, soap, written};
use crate::diagnostic::Diagnostic;
use crate::index::{Definition, Space};
use crate::load::Tag;
use crate::model::{
    BindingId, ElementId, FaultUse, Interface, Message, MessageId, MessageUse, Name, Operation, Part, PartContent,
    Policy, Port, TypeId,
};

fn push<T>(items: &mut Vec<T>, item: T) -> Option<usize> {
    items.push(item);
    Some(items.len() - 1)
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
        let (name, span) = (Name::new(definition.container.namespace, definition.local), tag.span());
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
                let written = self.written_binding(name, definition);
                let binding = bindings::meaning(&self.contract, &written);
                self.contract.written_bindings.push(written);
                push(&mut self.contract.bindings, binding?)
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
            (None, None) => None,
        };
        Part {
            name: self.wsdl_name(tag),
            span: tag.span(),
            content: content.unwrap_or(PartContent::Type(TypeId::ANY)),
            has_element: tag.attribute("element").is_some(),
            has_type: tag.attribute("type").is_some(),
        }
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
            parameter_order: tag.attribute("parameterOrder").map(|_| written(tag, "parameterOrder")),
        }
    }

    fn fault(&mut self, tag: Tag<'a>, is_inbound: bool, owner: Definition<'a>) -> Option<FaultUse> {
        let message = MessageId(self.id_named(Space::Message, tag, "message", owner)?);
        let name = tag.attribute("name").map_or_else(|| self.contract[message].name.local.clone(), str::to_owned);
        let (span, documentation) = (tag.span(), tag.documentation());
        Some(FaultUse { name, span, documentation, message, action: action(tag), is_inbound })
    }

    fn port(&mut self, tag: Tag<'a>, owner: Definition<'a>) -> Option<Port> {
        let binding = BindingId(self.id_named(Space::Binding, tag, "binding", owner)?);
        let address =
            tag.children().filter(|child| child.local() == "address").find_map(|address| address.attribute("location"));
        Some(Port {
            name: tag.attribute("name").unwrap_or_default().to_owned(),
            span: tag.span(),
            binding,
            address: address.map(str::to_owned),
            extension: soap(tag, "address").next().map(extension),
            policy: Policy::default(),
        })
    }
}
