//! The three ways in which an operation refers to its faults.

use super::interfaces::pattern;
use super::{FaultKey, Wsdl20, faults_of, first_attribute, label, messages_of, position_of};
use crate::diagnostic::{Diagnostic, closest};
use crate::index::Definition;
use crate::load::Tag;
use crate::model::{FaultUse, MessageId, Name, PartContent};
use crate::resolve::Resolver;
use crate::resolve::wsdl11::action;

/// A fault that an interface declares for its operations to refer to.
pub(super) struct InterfaceFault<'a> {
    pub name: Name,
    tag: Tag<'a>,
    message: MessageId,
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn interface_faults(&mut self, position: usize, known: &mut Wsdl20<'a>) -> Vec<InterfaceFault<'a>> {
        let owner = self.index.definitions[position];
        let read = |tag: Tag<'a>| {
            let content = first_attribute(tag, &["element"]).filter(|&(_, name)| name != "#other");
            let message = self.message_for(tag, content.unwrap_or(("element", "#none")), owner, known);
            InterfaceFault { name: Name::new(owner.container.namespace, &self.wsdl_name(tag)), tag, message }
        };
        owner.tag.named("fault").map(read).collect()
    }

    pub(super) fn fault_references(
        &mut self,
        operation: Tag<'a>,
        owner: Definition<'a>,
        in_scope: &[&InterfaceFault<'a>],
        known: &mut Wsdl20<'a>,
    ) -> Vec<(FaultUse, FaultKey<'a>)> {
        let mut references = Vec::new();
        for tag in faults_of(operation) {
            let is_inbound = match tag.local() {
                "fault" => self.direction_by_label(tag, operation),
                local => local == "infault",
            };
            let used = |name: &str, message, documentation| {
                let (name, span, action) = (name.to_owned(), tag.span(), action(tag));
                FaultUse { name, span, documentation, message, action, is_inbound }
            };
            match first_attribute(tag, &["ref", "details", "messages", "message"]) {
                Some(("ref", written)) => {
                    let Some(fault) = self.interface_fault(tag, written, owner, in_scope) else { continue };
                    let documentation = [fault.tag.documentation(), tag.documentation()].join("\n\n").trim().to_owned();
                    let mut used = used(&fault.name.local, fault.message, documentation);
                    used.action = used.action.or_else(|| action(fault.tag));
                    references.push((used, FaultKey::Named(fault.name.clone())));
                }
                Some((attribute, list)) => {
                    for written in list.split_ascii_whitespace() {
                        let message = self.message_for(tag, (attribute, written), owner, known);
                        let name = match self.contract[message].parts.first().map(|part| part.content) {
                            Some(PartContent::Element(element)) => &self.contract[element].name,
                            _ => &self.contract[message].name,
                        };
                        let key = FaultKey::Labelled(label(tag).unwrap_or_default());
                        references.push((used(&name.local, message, tag.documentation()), key));
                    }
                }
                None => {
                    let error = Diagnostic::error(format!("this `{}` names no fault", tag.local())).at(tag.span());
                    let help = "name a fault of the interface in `ref`, or in a draft its element in `details`";
                    self.report.add(error.help(help));
                }
            }
        }
        references
    }

    fn interface_fault<'f>(
        &mut self,
        tag: Tag<'a>,
        written: &'a str,
        owner: Definition<'a>,
        in_scope: &[&'f InterfaceFault<'a>],
    ) -> Option<&'f InterfaceFault<'a>> {
        let (namespace, local) = self.expand(tag, "ref", written, owner)?;
        let found = position_of(tag, written, in_scope.iter().map(|fault| &fault.name));
        if found.is_none() && !self.index.sources.incomplete.contains(namespace) {
            let message = format!("the interface `{}` has no fault `{}`", owner.local, Name::new(namespace, local));
            let help = match in_scope.iter().find(|fault| fault.name.local == local) {
                Some(fault) => format!("use a prefix that is bound to `{}`", fault.name.namespace),
                None => closest(local, in_scope.iter().map(|fault| fault.name.local.as_str())).map_or_else(
                    || "declare it in this interface, or in one that it extends".into(),
                    |similar| format!("did you mean `{similar}`?"),
                ),
            };
            self.report.add(Diagnostic::error(message).at(tag.attribute_span("ref")).help(help));
        }
        found.map(|index| in_scope[index])
    }

    /// Whether a `fault` of the 2003 proposal travels to the service. It replaces the message that it
    /// refers to, except in the patterns where it answers that message.
    fn direction_by_label(&mut self, fault: Tag<'a>, operation: Tag<'a>) -> bool {
        let wanted = label(fault).unwrap_or_default();
        let by_default = |&(index, message): &(usize, Tag<'_>)| {
            let default_labels =
                [if message.local() == "input" { "In" } else { "Out" }, if index == 0 { "A" } else { "B" }];
            label(message).is_none() && default_labels.iter().any(|label| label.eq_ignore_ascii_case(wanted))
        };
        let messages = messages_of(operation).enumerate();
        let found = messages.clone().find(|&(_, message)| label(message) == Some(wanted));
        let Some((_, message)) = found.or_else(|| messages.clone().find(by_default)) else {
            let problem = format!("this fault refers to no message of its operation: `{wanted}`");
            let warning = Diagnostic::warning(problem).at(fault.attribute_span("messageReference"));
            self.report
                .add(warning.help("name an input or output in `messageReference`; the service is taken to send it"));
            return false;
        };
        let is_answer = messages.count() == 1 || pattern(operation).contains("-opt");
        (message.local() == "input") != is_answer
    }
}
