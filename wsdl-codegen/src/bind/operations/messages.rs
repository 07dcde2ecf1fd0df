//! What an operation sends and receives, as Rust values.

use wsdl_runtime::__private::default_action;
use wsdl_runtime::soap::Version;

use crate::bind::complex::name_fields;
use crate::bind::names::type_name;
use crate::bind::{Binder, FaultEnum, Field, ItemId, Nil, Role, Shape, Struct};
use crate::model::{
    BoundMessage, BoundOperation, Interface, MessageUse, Name, Namespaces, Operation, Origin, Part, PartContent, Place,
    TypeId,
};

/// The messages of an operation that can be called.
pub(crate) struct CallMessages {
    pub soap_action: String,
    pub input: Message,
    pub output: Option<Message>,
    /// A one-way operation whose faults come back.
    pub is_robust: bool,
}

pub(crate) struct Message {
    /// The Rust value. A group is a struct with a field for each part.
    pub value: Option<Field>,
    /// The element that rpc puts around the parts.
    pub wrapper: Option<Name>,
    /// Its WS-Addressing action, where the runtime would not derive the same.
    pub action: Option<String>,
    /// The version whose encoding it has in SOAP 1.2. `None` if it is literal.
    pub encoding: Option<Version>,
    /// The name and media type of each part that travels as an attachment.
    pub attached: Vec<(String, String)>,
    /// The local names of the headers with `use="encoded"`.
    pub encoded_headers: Vec<String>,
}

/// One message of an operation, as the contract has it.
struct Leg<'a> {
    used: &'a MessageUse,
    bound: &'a BoundMessage,
    is_output: bool,
    is_of_encoded_operation: bool,
}

impl Binder<'_> {
    pub(super) fn call_messages(
        &mut self,
        interface: &Interface,
        operation: &Operation,
        bound: &BoundOperation,
        encoding: Version,
        is_kept: bool,
    ) -> Option<CallMessages> {
        let mut message = |used, bound_message, is_output| {
            let leg = Leg { used, bound: bound_message, is_output, is_of_encoded_operation: bound.is_encoded() };
            let namespace = leg.bound.namespace.as_ref().unwrap_or(&interface.name.namespace);
            let local = format!("{}{}", operation.name, if is_output { "Response" } else { "" });
            Message {
                value: self.message_value(interface, operation, &leg, bound.is_rpc, is_kept),
                wrapper: bound.is_rpc.then(|| Name::new(namespace, &local)),
                action: action(interface, operation, &leg, &bound.soap_action),
                encoding: leg.bound.is_encoded.then_some(encoding),
                attached: leg
                    .bound
                    .attached
                    .iter()
                    .map(|(part, media)| (self.contract.part(*part).name.clone(), media.clone()))
                    .collect(),
                encoded_headers: (leg.bound.encoded_headers.iter())
                    .map(|&(part, _)| self.part_field(self.contract.part(part)).name.local)
                    .collect(),
            }
        };
        Some(CallMessages {
            soap_action: bound.soap_action.clone(),
            input: message(operation.input.as_ref()?, &bound.input, false),
            output: operation.output.as_ref().map(|output| message(output, &bound.output, true)),
            is_robust: operation.output.is_none() && operation.faults.iter().any(|fault| !fault.is_inbound),
        })
    }

    /// The only element of a document, or else a struct of the parts and headers.
    fn message_value(
        &mut self,
        interface: &Interface,
        operation: &Operation,
        leg: &Leg<'_>,
        is_rpc: bool,
        is_kept: bool,
    ) -> Option<Field> {
        let contract = self.contract;
        let mut fields: Vec<_> =
            leg.bound.body.iter().map(|&part| self.body_field(contract.part(part), is_rpc)).collect();
        let is_document = !is_rpc && fields.len() == 1;
        if leg.bound.headers.is_empty() && (is_document || fields.is_empty()) {
            return fields.pop();
        }
        for &header in &leg.bound.headers {
            let mut field = self.part_field(contract.part(header)).occurs(0, 1);
            if let Some((_, namespace)) = leg.bound.encoded_headers.iter().find(|(part, _)| *part == header)
                && matches!(contract.part(header).content, PartContent::Type(_))
            {
                field.name.namespace.clone_from(namespace);
            }
            if !fields.iter().any(|known| known.in_header && known.name == field.name) {
                fields.push(Field { in_header: true, nil: Nil::Never, ..field });
            }
        }
        // Names come from the elements, but a lone body is just that.
        let element = is_document.then(|| std::mem::replace(&mut fields[0].name.local, "body".into()));
        name_fields(&mut fields, false);
        if let Some(local) = element {
            fields[0].name.local = local;
        }

        let word = if leg.is_output { "Output" } else { "Input" };
        let name = Name::new(&interface.name.namespace, &format!("{} {word}", operation.name));
        let documentation = format!("The {} of {}.", word.to_lowercase(), operation.name);
        let wanted = type_name(&name.local);
        let origin = Origin { name, place: Place::Nested, span: Some(operation.span), is_supplied: false };
        let shape = Struct { is_group: true, fields, ..Struct::default() };
        let id = self.add_item(&origin, &documentation, Shape::Struct(Box::new(shape)));
        self.rpc_messages.extend(is_rpc.then_some(id));
        self.program[id].is_kept = is_kept;
        if leg.is_of_encoded_operation {
            self.encoded_messages.push((id, wanted));
        } else {
            self.name_message(id, wanted);
        }
        Some(Field::unnamed(Role::Group, "", id))
    }

    pub(super) fn name_message(&mut self, id: ItemId, wanted: String) {
        let item = &mut self.program[id];
        item.name = self.names[item.module.0].claim_or(wanted, "Message");
    }

    fn body_field(&self, part: &Part, is_rpc: bool) -> Field {
        if !is_rpc && part.content == PartContent::Type(TypeId::ANY) {
            return Field::unnamed(Role::Any(Namespaces::Any), &part.name, TypeId::ANY);
        }
        let field = self.part_field(part);
        // Many tools mark every global element nillable, yet no service sends a nil document.
        let is_document = self.contract[self.contract.type_of(part.content)].complex().is_some();
        Field { nil: if is_document { Nil::Never } else { field.nil }, ..field }
    }
}

/// The WS-Addressing actions of faults by variant, where the runtime would not derive the same from the detail.
pub(super) fn fault_actions(interface: &Interface, operation: &Operation, faults: &FaultEnum) -> Vec<(usize, String)> {
    let Name { namespace, local } = &interface.name;
    let by_default = |name: &str| default_action(namespace, &[local, &operation.name, "Fault", name]);
    let actions = faults.sources.iter().map(|&source| &operation.faults[source]);
    let actions = actions.map(|fault| fault.action.clone().unwrap_or_else(|| by_default(&fault.name)));
    actions.enumerate().filter(|(index, action)| *action != by_default(&faults.variants[*index].name.local)).collect()
}

/// The stated action, or else the `soapAction` of an input, or else one made from the message's name.
fn action(interface: &Interface, operation: &Operation, leg: &Leg<'_>, soap_action: &str) -> Option<String> {
    let named = |name: &str| default_action(&interface.name.namespace, &[&interface.name.local, name]);
    let suffix = match leg.is_output {
        true => "Response",
        false if !soap_action.is_empty() => return leg.used.action.clone().filter(|action| action != soap_action),
        false if operation.output.is_some() => "Request",
        false => "",
    };
    let action = leg.used.action.clone().or_else(|| leg.used.name.as_deref().map(named));
    action.filter(|action| *action != named(&format!("{}{suffix}", operation.name)))
}
