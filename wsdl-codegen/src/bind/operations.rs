//! A module for each port type: a fault enum for each operation, and the calls that a binding allows.

mod bindings;
mod endpoints;
mod messages;

use std::collections::HashMap;

use wsdl_runtime::soap::Version;
use wsdl_runtime::soap::addressing::AddressingVersion;

use super::names::{Names, escape, snake_name, type_name};
use super::{Binder, FaultEnum, Field, ModuleId, constructors, modules, overrides};
use crate::diagnostic::{Diagnostic, closest};
use crate::model::{self, BoundOperation, InterfaceId, Name, Part, PartContent};
use bindings::Protocol;
pub(crate) use endpoints::Endpoints;
pub(crate) use messages::{CallMessages, Message};

/// The module of a port type.
pub(crate) struct Service {
    pub parent: ModuleId,
    pub module: String,
    pub name: Name,
    pub documentation: String,
    /// A second name for its module.
    pub alias: Option<String>,
    pub endpoints: Endpoints,
    pub operations: Vec<Operation>,
}

pub(crate) struct Operation {
    pub name: String,
    pub documentation: String,
    pub method: String,
    pub faults: FaultEnum,
    pub fault_actions: Vec<(usize, String)>,
    /// The version of WS-Addressing that each version of SOAP requires.
    pub addressing: Vec<(Version, AddressingVersion)>,
    /// The versions of SOAP that require MTOM.
    pub mtom: Vec<Version>,
    pub requires_token: bool,
    /// Whether it needs a field of an undefined type.
    pub has_untyped_field: bool,
    /// `None` when it cannot be called, and has only its faults.
    pub call: Option<CallMessages>,
}

/// How each operation of each port type is bound, by any binding.
type Bound<'a> = HashMap<(InterfaceId, usize), Vec<&'a BoundOperation>>;

/// The methods that every generated client has.
const CLIENT_METHODS: [&str; 2] = ["new", "transport"];

impl<'a> Binder<'a> {
    /// Binds the operations that are kept, and returns what they need.
    pub(super) fn bind_services(&mut self) -> Vec<PartContent> {
        let contract = self.contract;
        let mut bound = Bound::new();
        for binding in &contract.bindings {
            binding.operations.iter().for_each(|operation| {
                bound.entry((binding.interface, operation.operation)).or_default().push(operation)
            });
        }
        let mut module_names: Vec<_> =
            self.program.modules.iter().map(|_| Names::reserving(&modules::RESERVED)).collect();
        for module in &self.program.modules[1..] {
            module_names[ModuleId::ROOT.0].claim(module.name.clone());
        }
        let (mut needed, item_count) = (Vec::new(), self.program.items.len());
        let (mut modules, mut unlike) = (Vec::new(), Vec::new());
        for (id, mut protocols) in self.protocols().into_iter().map(Vec::into_iter).enumerate() {
            modules.push((InterfaceId(id), &contract.interfaces[id].name.local, "_port", protocols.next()));
            // A binding whose messages differ from the first one's has a module under its own name.
            unlike
                .extend(protocols.map(|other| (InterfaceId(id), &other.binding().name.local, "_binding", Some(other))));
        }
        for (id, name, qualifier, protocol) in modules.into_iter().chain(unlike) {
            let interface = &contract[id];
            let parent = self.module_for(&interface.name.namespace);
            let module = escape(module_names[parent.0].claim_or(snake_name(name), qualifier));
            let operations = self.bind_operations(id, protocol.as_ref(), &bound, &mut needed);
            if !operations.is_empty() {
                let (name, documentation) = (interface.name.clone(), interface.documentation.clone());
                let displaced = protocol.as_ref().filter(|protocol| protocol.has_displaced_another);
                let alias = displaced.map(|it| {
                    escape(module_names[parent.0].claim_or(snake_name(&it.binding().name.local), "_binding"))
                });
                let endpoints = protocol.map(|protocol| self.endpoints(&protocol)).unwrap_or_default();
                let service = Service { parent, module, name, documentation, alias, endpoints, operations };
                self.program.services.push(service);
            }
        }
        // These come last, so that an encoded operation never takes the name of a literal one's message.
        for (id, wanted) in std::mem::take(&mut self.encoded_messages) {
            self.name_message(id, wanted);
        }
        if self.program.items.len() > item_count {
            // The elements of a document stay required, since they say which message it is.
            let rpc_messages = std::mem::take(&mut self.rpc_messages);
            self.make_optional(|id| rpc_messages.contains(&id));
            constructors::plan(&mut self.program);
        }
        self.report_unmatched_operations();
        needed
    }

    fn bind_operations(
        &mut self,
        id: InterfaceId,
        protocol: Option<&Protocol<'a>>,
        bound: &Bound<'a>,
        needed: &mut Vec<PartContent>,
    ) -> Vec<Operation> {
        let interface = &self.contract[id];
        let (mut enum_names, mut method_names) = (Names::default(), Names::reserving(&CLIENT_METHODS));
        let mut operations = Vec::new();
        for (index, operation) in interface.operations.iter().enumerate() {
            // Names are claimed for what is pruned too, so that pruning renames nothing.
            let fault_enum = enum_names.claim(type_name(&format!("{} Fault", operation.name)));
            let method = escape(method_names.claim(snake_name(&operation.name)));
            let is_kept = self.keeps(interface, operation);
            let callable = protocol.and_then(|protocol| protocol.operations()[index]);
            let call = callable.and_then(|bound| {
                let encoding = protocol?.encoding_in_soap_12(index);
                self.call_messages(interface, operation, bound, encoding, is_kept)
            });
            if is_kept {
                let bindings = bound.get(&(id, index)).map_or(&[][..], Vec::as_slice);
                let (name, documentation) = (operation.name.clone(), operation.documentation.clone());
                let faults = self.fault_enum(fault_enum, operation, bindings, needed);
                let fault_actions = messages::fault_actions(interface, operation, &faults);
                let addressing = protocol.map(|protocol| protocol.addressing(index)).unwrap_or_default();
                let mtom = protocol.map(|protocol| protocol.mtom(index)).unwrap_or_default();
                operations.push(Operation {
                    name,
                    documentation,
                    method,
                    faults,
                    fault_actions,
                    addressing,
                    mtom,
                    requires_token: protocol.is_some_and(|protocol| protocol.requires_token(index)),
                    has_untyped_field: self.contract.with_untyped_fields.contains(&operation.span),
                    call,
                });
                callable.into_iter().for_each(|bound| self.report_uncarried_parts(operation, bound));
                self.need_messages(operation, bindings, needed);
            }
        }
        operations
    }

    fn keeps(&self, interface: &model::Interface, operation: &model::Operation) -> bool {
        let keeps_all = !self.options.keeps_by_name();
        let is_named =
            self.options.operations.iter().any(|selector| interface.name.has_operation(&operation.name, selector));
        (keeps_all || is_named) && !self.is_extern(&interface.name.namespace)
    }

    fn report_unmatched_operations(&mut self) {
        let all = || {
            self.contract
                .interfaces
                .iter()
                .flat_map(|interface| interface.operations.iter().map(move |operation| (interface, operation)))
        };
        for selector in &self.options.operations {
            if !all().any(|(interface, operation)| interface.name.has_operation(&operation.name, selector)) {
                let names = all().map(|(_, operation)| operation.name.as_str());
                self.report.add(if self.options.is_for_fault_tree {
                    let help = closest(selector, names).map(|name| format!("did you mean `{name}`?"));
                    Diagnostic::error(format!("the contract has no operation `{selector}`"))
                        .help(help.unwrap_or("`wsdl-codegen operations` lists them".into()))
                } else {
                    overrides::no_match("keep_operation", "operation", selector, names)
                });
            }
        }
    }

    fn need_messages(&self, operation: &model::Operation, bindings: &[&BoundOperation], needed: &mut Vec<PartContent>) {
        if !self.options.faults_only {
            let bodies =
                operation.input.iter().chain(&operation.output).flat_map(|used| &self.contract[used.message].parts);
            let headers = bindings.iter().flat_map(|bound| bound.input.headers.iter().chain(&bound.output.headers));
            needed.extend(bodies.chain(headers.map(|&header| self.contract.part(header))).map(|part| part.content));
        }
    }

    /// The element that a part travels in. One that is declared by type goes under its own name.
    pub(super) fn part_field(&self, part: &Part) -> Field {
        match part.content {
            PartContent::Element(element) => self.element_field(element, 1, 1, None),
            PartContent::Type(ty) => self.slot(Name::new("", &part.name), ty, false),
        }
    }
}
