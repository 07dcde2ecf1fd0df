//! The enum of the faults that an operation declares.

use super::names::{Names, type_name};
use super::prune::Roots;
use super::{Binder, Field, Nil};
use crate::diagnostic::Diagnostic;
use crate::model::{self, BoundOperation, Part, PartContent};

pub(crate) struct FaultEnum {
    pub name: String,
    pub variants: Vec<Field>,
}

impl Binder<'_> {
    pub(super) fn fault_enum(
        &mut self,
        name: String,
        operation: &model::Operation,
        bindings: &[&BoundOperation],
        roots: &mut Roots,
    ) -> FaultEnum {
        let contract = self.contract;
        let mut found: Vec<(&str, &str, &Part, bool)> = Vec::new();
        for fault in &operation.faults {
            let Some(part) = contract[fault.message].parts.first() else {
                let warning = Diagnostic::warning(format!(
                    "the fault `{}` has no part, so it arrives as an undeclared fault",
                    fault.name
                ));
                self.report.add(warning.at(fault.span).help("give its message one part with an `element`"));
                continue;
            };
            if matches!(part.content, PartContent::Type(_)) && !bindings.iter().any(|bound| bound.input.is_encoded) {
                let warning = Diagnostic::warning(format!("the fault part `{}` is declared with `type`", part.name))
                    .breaks("R2205");
                self.report
                    .add(warning.at(part.span).help("declare a global element of that type, and name it in `element`"));
            }
            found.push((&fault.name, &fault.documentation, part, false));
        }
        for part in bindings.iter().flat_map(|bound| bound.header_faults()).map(|part| contract.part(part)) {
            let name = if let PartContent::Element(element) = part.content {
                &contract[element].name.local
            } else {
                &part.name
            };
            found.push((name, "", part, true));
        }
        let (mut names, mut seen, mut variants) = (Names::default(), std::collections::HashSet::new(), Vec::new());
        for (name, documentation, part, in_header) in found {
            let field = self.part_field(part);
            if seen.insert((name, field.name.clone(), in_header)) {
                roots.parts.push(part.content);
                let ident = names.claim_or(type_name(name), if in_header { "Header" } else { "" });
                variants.push(Field {
                    ident,
                    documentation: documentation.to_owned(),
                    nil: Nil::Never,
                    in_header,
                    ..field
                });
            }
        }
        FaultEnum { name, variants }
    }
}
