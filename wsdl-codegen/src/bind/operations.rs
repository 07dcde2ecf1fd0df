//! A module for each port type, with a fault enum for each operation.

use std::collections::HashMap;

use super::names::{Names, escape, snake_name, type_name};
use super::prune::Roots;
use super::{Binder, FaultEnum, Field, ModuleId, modules, options};
use crate::model::{self, BoundOperation, InterfaceId, Name, Part, PartContent};

/// The module of a port type.
pub(crate) struct Service {
    pub parent: ModuleId,
    pub module: String,
    pub name: Name,
    pub documentation: String,
    pub operations: Vec<Operation>,
}

pub(crate) struct Operation {
    pub name: String,
    pub faults: FaultEnum,
}

impl Binder<'_> {
    /// Binds the operations that are kept, and returns what they need.
    pub(super) fn bind_services(&mut self) -> Roots {
        let contract = self.contract;
        let mut bound: HashMap<(InterfaceId, usize), Vec<&BoundOperation>> = HashMap::new();
        for binding in &contract.bindings {
            binding.operations.iter().for_each(|operation| {
                bound.entry((binding.interface, operation.operation)).or_default().push(operation)
            });
        }
        let mut module_names: Vec<_> =
            self.program.modules.iter().map(|_| Names::reserving(&modules::RESERVED)).collect();
        for module in &self.program.modules[1..] {
            module_names[ModuleId::ROOT.0].claim(module.name.trim_start_matches("r#").to_owned());
        }
        let mut roots = Roots::default();
        for (position, interface) in contract.interfaces.iter().enumerate() {
            let parent = self.module_for(&interface.name.namespace);
            let module = escape(module_names[parent.0].claim_or(snake_name(&interface.name.local), "_port"));
            let (mut enum_names, mut operations) = (Names::default(), Vec::new());
            for (index, operation) in interface.operations.iter().enumerate() {
                let fault_enum = enum_names.claim(type_name(&format!("{} Fault", operation.name)));
                if self.keeps(interface, operation) {
                    let bindings = bound.get(&(InterfaceId(position), index)).map_or(&[][..], Vec::as_slice);
                    operations.push(Operation {
                        name: operation.name.clone(),
                        faults: self.fault_enum(fault_enum, operation, bindings, &mut roots),
                    });
                    self.need_messages(operation, bindings, &mut roots);
                }
            }
            if !operations.is_empty() {
                let (name, documentation) = (interface.name.clone(), interface.documentation.clone());
                self.program.services.push(Service { parent, module, name, documentation, operations });
            }
        }
        self.report_unmatched_operations();
        roots
    }

    fn keeps(&self, interface: &model::Interface, operation: &model::Operation) -> bool {
        let keeps_all = self.config.operations.is_empty() && self.config.types.is_empty();
        let is_named = self.config.operations.iter().any(|selector| names_operation(selector, interface, operation));
        (keeps_all || is_named) && !self.is_extern(&interface.name.namespace)
    }

    fn report_unmatched_operations(&mut self) {
        let all = || {
            self.contract
                .interfaces
                .iter()
                .flat_map(|interface| interface.operations.iter().map(move |operation| (interface, operation)))
        };
        for selector in &self.config.operations {
            if !all().any(|(interface, operation)| names_operation(selector, interface, operation)) {
                self.report.add(options::no_match(
                    "keep_operation",
                    "operation",
                    selector,
                    all().map(|(_, operation)| operation.name.as_str()),
                ));
            }
        }
    }

    fn need_messages(&self, operation: &model::Operation, bindings: &[&BoundOperation], roots: &mut Roots) {
        if !self.config.faults_only {
            let bodies =
                operation.input.iter().chain(&operation.output).flat_map(|used| &self.contract[used.message].parts);
            let headers = bindings.iter().flat_map(|bound| bound.input.headers.iter().chain(&bound.output.headers));
            roots
                .parts
                .extend(bodies.chain(headers.map(|&header| self.contract.part(header))).map(|part| part.content));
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

fn names_operation(selector: &str, interface: &model::Interface, operation: &model::Operation) -> bool {
    let qualifier = selector.strip_suffix(&operation.name);
    qualifier.is_some_and(|qualifier| {
        qualifier.is_empty() || qualifier.strip_suffix('.').is_some_and(|name| interface.name.matches(name))
    })
}
