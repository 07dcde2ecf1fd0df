//! The rules of WS-BaseFaults, sections 2 and 3. The specification gives them no ids, so `BF1` to `BF8` are ours.

use std::collections::{HashMap, HashSet};

use super::findings::{Findings, finding};
use crate::diagnostic::Severity;
use crate::load::Sources;
use crate::load::vocabulary::WSDL_11;
use crate::model::{
    Contract, Derivation, ElementId, FaultKind, FaultUse, Operation, Part, PartContent, Particle, Term, TypeId,
};

struct Checker<'a, 'f, 'c> {
    contract: &'a Contract,
    kinds: Vec<FaultKind>,
    /// The first declared fault element of each type.
    element_of: HashMap<TypeId, ElementId>,
    findings: &'f mut Findings<'c>,
}

pub(super) fn check(contract: &Contract, sources: &Sources, findings: &mut Findings<'_>) {
    let mut checker = Checker { contract, kinds: contract.fault_kinds(), element_of: HashMap::new(), findings };
    (0..contract.types.len()).map(TypeId).for_each(|ty| checker.check_derivation(ty));
    // Section 3 is about WSDL 1.1.
    let interfaces = contract.interfaces.iter().filter(|each| sources.root(each.span.file).namespace() == WSDL_11);
    let operations: Vec<_> = interfaces.flat_map(|interface| &interface.operations).collect();
    if checker.is_in_use(&operations, sources) {
        operations.into_iter().for_each(|operation| checker.check_operation(operation));
    }
}

impl Checker<'_, '_, '_> {
    /// Whether some declared fault is a base fault, or comes from a namespace that imports BaseFaults. A contract
    /// that only reaches BaseFaults through somebody else's schema has not taken on its rules.
    fn is_in_use(&self, operations: &[&Operation], sources: &Sources) -> bool {
        let contract = self.contract;
        let roots = (0..contract.types.len()).map(TypeId).filter(|&ty| contract.is_base_fault_root(ty));
        let defining: HashSet<_> = roots.map(|ty| contract[ty].origin.name.namespace.as_str()).collect();
        let schemas = sources.written_roots().flat_map(|root| root.inline_schemas().chain([root]));
        let importing: HashSet<_> = schemas
            .filter(|schema| {
                let mut imported = schema.named("import").filter_map(|import| import.attribute("namespace"));
                imported.any(|namespace| defining.contains(namespace))
            })
            .map(|schema| schema.target_namespace())
            .collect();
        let faults = operations.iter().flat_map(|operation| &operation.faults);
        faults.flat_map(|fault| &contract[fault.message].parts).any(|part| {
            let is_from_importer = |id: ElementId| importing.contains(contract[id].name.namespace.as_str());
            self.kinds[contract.type_of(part.content).0] == FaultKind::Base
                || element(part).is_some_and(is_from_importer)
        })
    }

    fn root_of(&self, ty: TypeId) -> Option<TypeId> {
        self.contract.ancestry(ty).last().filter(|_| self.kinds[ty.0] == FaultKind::Base)
    }

    fn check_derivation(&mut self, ty: TypeId) {
        let (contract, origin) = (self.contract, &self.contract[ty].origin);
        let Some((complex, span)) = contract[ty].complex().zip(origin.span) else { return };
        let Some((derivation, base)) = complex.base.filter(|(_, base)| self.kinds[base.0] == FaultKind::Base) else {
            return;
        };
        if derivation == Derivation::Restriction {
            let message = format!("`{}` restricts the fault `{}`", origin.name.local, contract[base].origin.name.local);
            return self.findings.report("BF7", span, message, "derive it with `extension`");
        }
        let Some(own) = self.timestamp(complex.particle.as_ref()) else { return };
        let inherited = self.root_of(ty).and_then(|root| self.timestamp(contract[root].complex()?.particle.as_ref()));
        if inherited.is_some_and(|inherited| contract[inherited].name == contract[own].name) {
            let message = format!("`{}` declares a second `Timestamp`", origin.name.local);
            self.findings.report("BF8", contract[own].span, message, "rename it: every base fault has one already");
        }
    }

    fn timestamp(&self, content: Option<&Particle>) -> Option<ElementId> {
        let (mut pending, mut seen) = (Vec::from_iter(content), HashSet::new());
        while let Some(particle) = pending.pop() {
            match particle.term {
                Term::Element(id) if self.contract[id].name.local == "Timestamp" => return Some(id),
                Term::Group(id) if seen.insert(id) => pending.extend(&self.contract[id].particles),
                _ => {}
            }
        }
        None
    }

    fn check_operation(&mut self, operation: &Operation) {
        let contract = self.contract;
        let detail = |fault: &FaultUse| contract[fault.message].parts.first().and_then(element);
        let mut namesakes: HashMap<&str, HashSet<ElementId>> = HashMap::new();
        for id in operation.faults.iter().filter_map(detail) {
            namesakes.entry(&contract[id].name.local).or_default().insert(id);
        }
        let mut seen = HashMap::new();
        for fault in &operation.faults {
            self.check_message(fault);
            let Some(id) = detail(fault) else { continue };
            let (local, first) = (&contract[id].name.local, *seen.entry(id).or_insert(fault));
            if first.span != fault.span {
                let message = format!("the faults `{}` and `{}` share the element `{local}`", first.name, fault.name);
                let help = "declare an element for each fault, so that a caller can tell them apart";
                self.findings.add(finding("BF3", fault.span, message).also(first.span, "the first").help(help));
            } else if fault.name != *local && namesakes[local.as_str()].len() == 1 {
                let message = format!("the fault `{}` is not named after its element `{local}`", fault.name);
                self.findings.report(
                    "BF6",
                    fault.span,
                    message,
                    format!("name it `{local}`, here and in each binding"),
                );
            }
        }
    }

    fn check_message(&mut self, fault: &FaultUse) {
        let (contract, message) = (self.contract, &self.contract[fault.message]);
        if !self.findings.is_first("BF4", message.span) {
            return;
        }
        if message.parts.len() != 1 {
            let text = format!("the fault message `{}` has {} parts", message.name.local, message.parts.len());
            self.findings.report("BF4", message.span, text, "give it one part, and put the rest into the fault's type");
        }
        let Some(part) = message.parts.first() else { return };
        let root = self.root_of(contract.type_of(part.content)).map(|root| &contract[root].origin.name.namespace);
        let is_standard = |id: ElementId| {
            let name = &contract[id].name;
            name.local == "BaseFault" && contract.is_base_fault_root(contract[id].ty) && root == Some(&name.namespace)
        };
        // The specification's own `BaseFaultMessage` is the one fault that needs no type or part name of its own.
        if element(part).is_some_and(is_standard) {
            return;
        }
        if part.name != "fault" && root.is_some() {
            // OASIS names the parts of its own contracts otherwise, and their users cannot change those.
            let is_oasis = root.is_some_and(|namespace| namespace.starts_with("http://docs.oasis-open.org/"));
            let text = format!("the part of the fault message `{}` is named `{}`", message.name.local, part.name);
            let severity = if is_oasis { Severity::Warning } else { Severity::Error };
            self.findings.add(finding("BF5", part.span, text).with_severity(severity).help("name it `fault`"));
        }
        match part.content {
            PartContent::Element(id) => self.check_element(id),
            // This stands in for an element that the compiler did not find, and has reported.
            PartContent::Type(TypeId::ANY) => {}
            PartContent::Type(_) => {
                let text = format!("the fault message `{}` names a type, not an element", message.name.local);
                self.findings.report(
                    "BF3",
                    part.span,
                    text,
                    "declare an element of that type, and name it in `element`",
                );
            }
        }
    }

    fn check_element(&mut self, id: ElementId) {
        const OWN_TYPE: &str = "give it a complex type of its own that extends `BaseFaultType`, if only by nothing";
        let (contract, element) = (self.contract, &self.contract[id]);
        if !self.findings.is_first("BF1", element.span) {
            return;
        }
        let (local, first) = (&element.name.local, *self.element_of.entry(element.ty).or_insert(id));
        if self.kinds[element.ty.0] != FaultKind::Base {
            let message = format!("the type of the fault `{local}` does not extend `BaseFaultType`");
            self.findings.report("BF1", element.span, message, OWN_TYPE);
        } else if contract.is_base_fault_root(element.ty) {
            let message = format!("the fault `{local}` has `BaseFaultType` itself as its type");
            self.findings.report("BF1", element.span, message, OWN_TYPE);
        } else if first != id {
            let (other, ty) = (&contract[first], &contract[element.ty].origin.name.local);
            let message = format!("the faults `{}` and `{local}` share the type `{ty}`", other.name.local);
            self.findings.add(finding("BF2", element.span, message).also(other.span, "the first").help(OWN_TYPE));
        }
    }
}

fn element(part: &Part) -> Option<ElementId> {
    match part.content {
        PartContent::Element(id) => Some(id),
        _ => None,
    }
}
