//! Interfaces, with the operations that they inherit.

use std::collections::{HashMap, HashSet};

use wsdl_runtime::__private::default_action;

use super::faults::InterfaceFault;
use super::{FaultKey, InterfaceOperation, Wsdl20, first_attribute, messages_of};
use crate::diagnostic::Diagnostic;
use crate::index::{Definition, Space};
use crate::load::Tag;
use crate::model::{Interface, InterfaceId, MessageUse, Name, Operation};
use crate::resolve::Resolver;
use crate::resolve::wsdl11::action;

impl<'a> Resolver<'a, '_> {
    pub(super) fn read_interfaces(&mut self, positions: &[usize], known: &mut Wsdl20<'a>) {
        let bases: HashMap<_, _> = positions.iter().map(|&position| (position, self.bases(position))).collect();
        let lineages: Vec<_> = positions.iter().map(|&position| self.lineage(position, &bases)).collect();
        let own_faults: HashMap<_, _> =
            positions.iter().map(|&position| (position, self.interface_faults(position, known))).collect();
        let faults_of = |lineage: &[usize]| -> Vec<&InterfaceFault<'a>> {
            lineage.iter().filter_map(|position| own_faults.get(position)).flatten().collect()
        };

        let mut own_operations = HashMap::new();
        for (&position, lineage) in positions.iter().zip(&lineages) {
            let (owner, faults) = (self.index.definitions[position], faults_of(lineage));
            let read = owner.tag.named("operation").map(|tag| self.interface_operation(tag, owner, &faults, known));
            own_operations.insert(position, read.collect::<Vec<_>>());
        }

        for (&position, lineage) in positions.iter().zip(&lineages) {
            let Definition { tag, container, local, .. } = self.index.definitions[position];
            let (name, mut seen) = (Name::new(container.namespace, local), HashSet::new());
            let all = lineage.iter().filter_map(|position| own_operations.get(position)).flatten();
            let (operations, declared) = all.filter(|(_, declared)| seen.insert(&declared.name)).cloned().unzip();
            let id = InterfaceId(self.contract.interfaces.len());
            self.contract.interfaces.push(Interface {
                name,
                span: tag.span(),
                documentation: tag.documentation(),
                operations,
            });
            self.ids[position] = id.0;
            known.operations.insert(id, declared);
            known.faults.insert(id, faults_of(lineage).into_iter().map(|fault| fault.name.clone()).collect());
        }
    }

    /// The positions of the interfaces that one extends directly.
    fn bases(&mut self, position: usize) -> Vec<usize> {
        let owner = self.index.definitions[position];
        let mut bases = Vec::new();
        for written in owner.tag.attribute("extends").unwrap_or_default().split_ascii_whitespace() {
            let name = self.expand(owner.tag, "extends", written, owner);
            let Some(base) = name.and_then(|name| self.look_up(Space::Interface, owner.tag, "extends", name, owner))
            else {
                continue;
            };
            if self.index.definitions[base].tag.local() == "portType" {
                let error = Diagnostic::error(format!("`{written}` is a port type, which an interface cannot extend"));
                self.report.add(error.at(owner.tag.attribute_span("extends")).help("declare it as an `interface`"));
            }
            bases.push(base);
        }
        bases
    }

    /// An interface, then all that it extends, nearest first and each once.
    fn lineage(&mut self, position: usize, bases: &HashMap<usize, Vec<usize>>) -> Vec<usize> {
        let (mut lineage, mut seen, mut is_circular) = (vec![position], HashSet::from([position]), false);
        let mut next = 0;
        while let Some(member) = lineage.get(next) {
            let direct = bases.get(member).map_or(&[][..], Vec::as_slice);
            is_circular |= direct.contains(&position);
            lineage.extend(direct.iter().filter(|&&base| seen.insert(base)));
            next += 1;
        }
        if is_circular {
            let Definition { tag, local, .. } = self.index.definitions[position];
            let error = Diagnostic::error(format!("the interface `{local}` extends itself"));
            self.report.add(error.at(tag.attribute_span("extends")).help("remove one `extends` of the circle"));
        }
        lineage
    }

    fn interface_operation(
        &mut self,
        tag: Tag<'a>,
        owner: Definition<'a>,
        in_scope: &[&InterfaceFault<'a>],
        known: &mut Wsdl20<'a>,
    ) -> (Operation, InterfaceOperation<'a>) {
        let name = self.wsdl_name(tag);
        let mut message = |local: &'static str| {
            if let Some(extra) = tag.named(local).nth(1) {
                let warning =
                    Diagnostic::warning(format!("`{name}` has several `{local}` messages; the first is used"));
                self.report.add(warning.at(extra.span()).help("give each exchange an operation of its own"));
            }
            let tag = tag.child(local)?;
            let content = first_attribute(tag, &["element", "body", "message"]).unwrap_or(("element", "#other"));
            Some(MessageUse { name: None, message: self.message_for(tag, content, owner, known), action: action(tag) })
        };
        let (input, output) = (message("input"), message("output"));
        // The order of the children means nothing once there is a pattern.
        let is_outbound = match pattern(tag).trim_start_matches("robust-").split('-').next() {
            Some("in") => false,
            Some("out") => true,
            _ => messages_of(tag).next().is_some_and(|first| first.local() == "output"),
        };
        let (faults, keys): (_, Vec<_>) = self.fault_references(tag, owner, in_scope, known).into_iter().unzip();
        let states_input_action = input.as_ref().is_some_and(|input| input.action.is_some());
        let (full_name, span, documentation) =
            (Name::new(owner.container.namespace, &name), tag.span(), tag.documentation());
        let mut operation =
            Operation { name, span, documentation, input, output, is_outbound, faults, parameter_order: None };
        supply_actions(&mut operation, &keys, owner);
        (operation, InterfaceOperation { name: full_name, states_input_action, faults: keys })
    }
}

/// The default actions of WS-Addressing. They name the interface that declares the operation, not one that inherits it.
fn supply_actions(operation: &mut Operation, keys: &[FaultKey<'_>], owner: Definition<'_>) {
    let is_exchange = operation.input.is_some() && operation.output.is_some();
    let [input, output] = match operation.is_outbound {
        _ if !is_exchange => ["", ""],
        true => ["Response", "Solicit"],
        false => ["Request", "Response"],
    }
    .map(|token| format!("{}{token}", operation.name));
    for (used, message) in [(&mut operation.input, &input), (&mut operation.output, &output)] {
        if let Some(used) = used {
            used.action.get_or_insert_with(|| default_action(owner.container.namespace, &[owner.local, message]));
        }
    }
    for (fault, _) in operation.faults.iter_mut().zip(keys).filter(|(_, key)| matches!(key, FaultKey::Named(_))) {
        let names = [owner.local, if fault.is_inbound { &input } else { &output }, &fault.name];
        fault.action.get_or_insert_with(|| default_action(owner.container.namespace, &names));
    }
}

/// The last step of an operation's message exchange pattern, such as `in-out`.
pub(super) fn pattern(operation: Tag<'_>) -> &str {
    let has_both = operation.child("input").is_some() && operation.child("output").is_some();
    let by_default = if has_both && operation.namespace().ends_with("/ns/wsdl") { "in-out" } else { "" };
    operation.attribute("pattern").and_then(|uri| uri.rsplit('/').next()).unwrap_or(by_default)
}
