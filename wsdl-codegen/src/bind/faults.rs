//! The enum of the faults that an operation declares.

use std::collections::HashMap;

use super::names::{Names, type_name};
use super::{Binder, Field, Nil, Role};
use crate::diagnostic::Diagnostic;
use crate::model::{self, BoundOperation, FaultCode, FaultUse, Namespaces, Part, PartContent, TypeId};

#[derive(Default)]
pub(crate) struct FaultEnum {
    pub name: String,
    pub variants: Vec<Field>,
    /// What bindings say about the variants, which `fault` counts. A variant's first entry is the one to raise.
    pub codes: Vec<FaultCode>,
    /// For each variant before the header faults, its index among the operation's faults.
    pub sources: Vec<usize>,
    pub derives: Vec<String>,
    pub attributes: Vec<String>,
}

impl Binder<'_> {
    pub(super) fn fault_enum(
        &mut self,
        name: String,
        operation: &model::Operation,
        bindings: &[&BoundOperation],
        needed: &mut Vec<PartContent>,
    ) -> FaultEnum {
        let contract = self.contract;
        let is_encoded = bindings.iter().any(|bound| bound.input.is_encoded);
        let mut found: Vec<(&str, Field, Vec<&FaultCode>, Option<usize>)> = Vec::new();
        for (index, fault) in operation.faults.iter().enumerate() {
            let codes = bindings.iter().flat_map(|bound| &bound.fault_codes).filter(|code| code.fault == index);
            let codes: Vec<_> = codes.collect();
            let Some(field) = self.fault_payload(fault, &codes, is_encoded) else { continue };
            needed.extend(contract[fault.message].parts.first().map(|part| part.content));
            // A fault that travels both ways has one variant.
            let is_sent = |other: &FaultUse| other.name == fault.name && !other.is_inbound;
            let is_only_received = fault.is_inbound && !operation.is_outbound && !operation.faults.iter().any(is_sent);
            let notes = [
                fault.documentation.as_str(),
                if is_only_received { "It is sent to the service, not by it." } else { "" },
                if field.role == Role::Value { "It has no detail, so this holds its reason." } else { "" },
            ];
            let documentation = notes.into_iter().filter(|note| !note.is_empty()).collect::<Vec<_>>().join("\n\n");
            found.push((&fault.name, Field { documentation, ..field }, codes, Some(index)));
        }
        for part in bindings.iter().flat_map(|bound| bound.header_faults()).map(|part| contract.part(part)) {
            let name = match part.content {
                PartContent::Element(element) => &contract[element].name.local,
                PartContent::Type(_) => &part.name,
            };
            needed.push(part.content);
            found.push((
                name,
                Field { documentation: String::new(), in_header: true, ..self.part_field(part) },
                Vec::new(),
                None,
            ));
        }

        let mut faults = FaultEnum { name, ..FaultEnum::default() };
        let (mut names, mut seen) = (Names::default(), HashMap::new());
        for (name, field, codes, source) in found {
            let index = *seen.entry((name, field.name.clone(), field.in_header)).or_insert_with(|| {
                let ident = names.claim_or(type_name(name), if field.in_header { "Header" } else { "" });
                faults.variants.push(Field { ident, nil: Nil::Never, ..field });
                faults.sources.extend(source);
                faults.variants.len() - 1
            });
            for code in codes.into_iter().map(|code| FaultCode { fault: index, ..code.clone() }) {
                if !faults.codes.contains(&code) {
                    faults.codes.push(code);
                }
            }
        }
        faults
    }

    /// What a fault's variant holds: its detail, or its reason if it is known only by its subcodes.
    fn fault_payload(&mut self, fault: &FaultUse, codes: &[&FaultCode], is_encoded: bool) -> Option<Field> {
        let parts = &self.contract[fault.message].parts;
        for extra in parts.iter().skip(1) {
            let item = format!("the part `{}` of the fault `{}`", extra.name, fault.name);
            let reason = "a variant holds only the first part of its fault";
            self.report.leave_out(&item, reason, extra.span, "find it among the fault's `details()`");
        }
        match parts.first() {
            Some(Part { content: PartContent::Type(TypeId::ANY), name, .. }) if name == model::ANY_ELEMENT => {
                Some(Field::unnamed(Role::Any(Namespaces::Any), "", TypeId::ANY))
            }
            Some(part) => {
                if matches!(part.content, PartContent::Type(_)) && !is_encoded {
                    let warning =
                        Diagnostic::warning(format!("the fault part `{}` is declared with `type`", part.name));
                    let help = "declare a global element of that type, and name it in `element`";
                    self.report.add(warning.breaks("R2205").at(part.span).help(help));
                }
                Some(self.part_field(part))
            }
            None if codes.iter().any(|code| !code.subcodes.is_empty()) => {
                Some(Field::unnamed(Role::Value, "", TypeId::STRING))
            }
            None => {
                let message = format!("the fault `{}` has no detail, so it arrives as an undeclared fault", fault.name);
                let help = "give it a detail with `element`, or in WSDL 2.0 subcodes in its binding";
                self.report.add(Diagnostic::warning(message).at(fault.span).help(help));
                None
            }
        }
    }
}
