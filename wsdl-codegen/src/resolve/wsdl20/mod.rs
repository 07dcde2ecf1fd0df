//! WSDL 2.0 and its drafts of 2003, read into the model of WSDL 1.1: an element becomes a message of one part.

mod bindings;
mod faults;
mod interfaces;

use std::collections::HashMap;

use super::Resolver;
use crate::index::{Definition, Space};
use crate::load::vocabulary::is_wsdl_20;
use crate::load::{Tag, TagId};
use crate::model::{
    ANY_ELEMENT, BindingId, ElementId, InterfaceId, Message, MessageId, Name, Part, PartContent, TypeId,
};

/// What bindings need to know about interfaces, beyond the model.
#[derive(Default)]
pub(super) struct Wsdl20<'a> {
    /// For each interface, where its operations are declared, in the model's order.
    operations: HashMap<InterfaceId, Vec<InterfaceOperation<'a>>>,
    /// For each interface, the faults that it has or inherits.
    faults: HashMap<InterfaceId, Vec<Name>>,
    /// Messages by the tag that names their element, so that each is made and checked once.
    messages: HashMap<(TagId, &'a str), MessageId>,
    /// The bindings without an interface, as applied to that of a service.
    reused: HashMap<(usize, InterfaceId), BindingId>,
}

/// An operation as its interface declares it.
#[derive(Clone)]
struct InterfaceOperation<'a> {
    name: Name,
    states_input_action: bool,
    /// What a binding calls each of the operation's faults.
    faults: Vec<FaultKey<'a>>,
}

#[derive(Clone)]
enum FaultKey<'a> {
    /// A fault of an interface.
    Named(Name),
    /// A fault of a draft, which has only the label of a message.
    Labelled(&'a str),
}

impl<'a> Resolver<'a, '_> {
    /// The positions in the index of this version's definitions of one kind.
    fn wsdl20_definitions(&self, space: Space) -> Vec<usize> {
        let definitions = self.index.definitions.iter().enumerate();
        let own =
            definitions.filter(|(_, definition)| definition.space == space && is_wsdl_20(definition.tag.namespace()));
        own.map(|(position, _)| position).collect()
    }

    /// Adds all definitions of one kind to the model.
    pub(super) fn read_wsdl20(&mut self, space: Space, known: &mut Wsdl20<'a>) {
        let positions = self.wsdl20_definitions(space);
        if space == Space::Interface {
            return self.read_interfaces(&positions, known);
        }
        for position in positions {
            let definition = self.index.definitions[position];
            let id = match space {
                // The first draft still has the messages of WSDL 1.1.
                Space::Message => self.read_wsdl11(definition),
                Space::Binding => self.read_binding(definition, known),
                _ => {
                    self.read_service(definition, known);
                    None
                }
            };
            self.ids[position] = id.unwrap_or(super::UNREAD);
        }
    }

    /// The message for `name`, which stands in `attribute` of `tag`: an element, a token such as
    /// `#any`, or in a draft a message.
    fn message_for(
        &mut self,
        tag: Tag<'a>,
        (attribute, name): (&str, &'a str),
        owner: Definition<'a>,
        known: &mut Wsdl20<'a>,
    ) -> MessageId {
        if let Some(&message) = known.messages.get(&(tag.id(), name)) {
            return message;
        }
        let content = match name {
            "#none" => None,
            "#any" | "#other" => Some(PartContent::Type(TypeId::ANY)),
            _ => {
                let expanded = self.expand(tag, attribute, name, owner);
                let message = expanded.and_then(|(namespace, local)| self.index.find(Space::Message, namespace, local));
                if let Some(position) = message.filter(|_| attribute.starts_with("message")) {
                    self.refer(tag, position);
                    return MessageId(self.ids[position]);
                }
                let element = expanded.and_then(|name| self.look_up(Space::Element, tag, attribute, name, owner));
                element.map(|position| PartContent::Element(ElementId(self.ids[position])))
            }
        };
        let span = tag.attribute_span(attribute);
        let (name_of_message, part) = match content {
            Some(PartContent::Element(element)) => {
                let part = if tag.local().ends_with("fault") { "fault" } else { "parameters" };
                (self.contract[element].name.clone(), part)
            }
            _ => (Name::new(owner.container.namespace, tag.attribute("name").unwrap_or(tag.local())), ANY_ELEMENT),
        };
        let part = |content| Part { name: part.to_owned(), span, content, has_element: true, has_type: false };
        let parts = content.map(part).into_iter().collect();
        self.contract.messages.push(Message { name: name_of_message, span, parts });
        let message = MessageId(self.contract.messages.len() - 1);
        known.messages.insert((tag.id(), name), message);
        message
    }
}

/// The first of these attributes that `tag` has, with its value. The drafts renamed several.
fn first_attribute<'a>(tag: Tag<'a>, names: &[&'static str]) -> Option<(&'static str, &'a str)> {
    names.iter().find_map(|&name| Some((name, tag.attribute(name)?)))
}

/// The label by which `tag` refers to a message of its operation's pattern.
fn label(tag: Tag<'_>) -> Option<&str> {
    first_attribute(tag, &["messageLabel", "messageReference", "name"]).map(|(_, label)| label)
}

fn messages_of(operation: Tag<'_>) -> impl Iterator<Item = Tag<'_>> + Clone {
    operation.own_children().filter(|child| matches!(child.local(), "input" | "output"))
}

fn faults_of(operation: Tag<'_>) -> impl Iterator<Item = Tag<'_>> {
    operation.own_children().filter(|child| matches!(child.local(), "fault" | "infault" | "outfault"))
}

/// Finds a QName that `tag` has among `candidates`. One whose prefix is missing goes by its local part.
fn position_of<'n>(tag: Tag<'_>, written: &str, candidates: impl Iterator<Item = &'n Name> + Clone) -> Option<usize> {
    let (namespace, local) = tag.resolve(written)?;
    let exact = candidates.clone().position(|name| name.local == local && name.namespace == namespace);
    exact.or_else(|| candidates.clone().position(|name| name.local == written))
}
