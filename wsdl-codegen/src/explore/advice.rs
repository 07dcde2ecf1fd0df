//! What to write in a `match` for the error that a call gave.

use wsdl_runtime::__private::loaded::Declared;
use wsdl_runtime::DeviationKind;
use wsdl_runtime::call::CallError;

use super::Operation;
use crate::bind::ItemId;
use crate::emit::signatures;

impl Operation {
    /// The name of the variant of its fault enum.
    pub fn variant_name(self, declared: &Declared) -> &'static str {
        &self.operation.faults.variants[declared.index()].ident
    }

    /// `None` if the error is no fault.
    pub fn advice(self, error: &CallError<Declared>) -> Option<String> {
        let (program, fault) = (self.explorer.program, error.fault()?);
        let Some(declared) = error.declared() else {
            let by_subcode =
                fault.subcodes().last().map(|it| format!(", and ask `fault.has_subcode({:?})`", it.local()));
            return Some(format!("match on `CallError::Undeclared(fault)`{}", by_subcode.unwrap_or_default()));
        };
        let (variant, path) = (&self.operation.faults.variants[declared.index()], self.summary().fault_enum);
        let held = signatures::field_type(program, variant);
        let own = declared.type_number().map(ItemId).filter(|&ty| ty != variant.ty);
        let refinement =
            own.map(|ty| format!(", and then `fault.downcast_ref::<{}>()`", signatures::item_path(program, ty)));
        let is_unknown = fault.deviations().iter().any(|it| it.kind() == DeviationKind::UnknownType);
        let unknown = || is_unknown.then(|| ", and see `fault.unknown_refinement()` for the rest".to_owned());
        Some(format!(
            "match on `{path}::{}(fault)`, a `{held}`{}",
            variant.ident,
            refinement.or_else(unknown).unwrap_or_default()
        ))
    }
}
