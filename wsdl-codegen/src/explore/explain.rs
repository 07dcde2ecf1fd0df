//! What a reply means to a program that uses the generated code.

use std::convert::Infallible;

use wsdl_runtime::__private::xml::XSI;
use wsdl_runtime::call::{CallError, Response};
use wsdl_runtime::soap::Fault;
use wsdl_runtime::{Element, QName, RawElement, Schema};

use super::Operation;
use crate::bind::{Boxing, Field, ItemId, Role};
use crate::emit::signatures;
use crate::model::{Name, TypeId};

/// How a call ended.
pub enum Outcome {
    Success,
    /// The lines that explain a fault.
    Fault(Vec<String>),
    /// Why the reply is neither.
    Failure(String),
}

/// No more details and causes than this are shown.
const MOST_CAUSES: usize = 100;

fn name_of(name: &QName) -> Name {
    Name::new(name.namespace(), name.local())
}

impl Operation<'_> {
    /// Reads a reply as a client would, but without the types.
    pub fn explain(self, response: Response) -> Outcome {
        let is_missing = response.body().trim_ascii().is_empty() && self.call.output.is_some();
        let outcome: Result<_, CallError<Infallible>> = response.decode(&Schema::EMPTY);
        match outcome.map_err(CallError::into_fault) {
            Ok(_) if is_missing => Outcome::Failure("the response is empty".into()),
            Ok(_) => Outcome::Success,
            Err(Ok(fault)) => Outcome::Fault(self.describe(&fault)),
            Err(Err(error)) => Outcome::Failure(error.to_string()),
        }
    }

    fn describe(self, fault: &Fault) -> Vec<String> {
        let mut lines = vec![fault.to_string()];
        for detail in fault.details().iter().filter_map(Element::as_raw) {
            let mut pending = vec![(1, detail)];
            while let Some((depth, entry)) = pending.pop().filter(|_| lines.len() <= MOST_CAUSES) {
                let rust = self.type_of(entry).map(|ty| format!(" [{}]", self.path_of(ty))).unwrap_or_default();
                let role = if depth == 1 { "detail" } else { "caused by" };
                lines.push(format!("{}{role}: {entry}{rust}", "  ".repeat(depth)));
                pending.extend(causes(entry).rev().map(|cause| (depth + 1, cause)));
            }
        }
        lines.push(self.advice(fault));
        lines
    }

    fn path_of(self, ty: TypeId) -> String {
        signatures::item_path(self.explorer.program, ItemId::from(ty))
    }

    /// By its `xsi:type`, or else by its name.
    fn type_of(self, entry: &RawElement) -> Option<TypeId> {
        let contract = self.explorer.contract;
        let claimed = entry.attributes().get_qname(&format!("{{{XSI}}}type")).map(|name| name_of(&name));
        let by_type = claimed.and_then(|name| contract.types.iter().position(|ty| ty.name() == Some(&name)));
        let by_name =
            || contract.global_elements().find(|(_, it)| it.name == name_of(entry.name())).map(|(_, it)| it.ty);
        by_type.map(TypeId).or_else(by_name).filter(|&ty| self.explorer.program[ItemId::from(ty)].is_kept)
    }

    /// How unlike a variant an entry is: its name is best, then the nearest ancestor of its type.
    fn distance(self, variant: &Field, entry: &RawElement) -> Option<usize> {
        let (contract, name) = (self.explorer.contract, name_of(entry.name()));
        let steps = self.type_of(entry).map(|ty| contract.ancestry(ty).position(|it| ItemId::from(it) == variant.ty));
        let is_unqualified = name.namespace.is_empty() || variant.name.namespace.is_empty();
        match steps {
            _ if matches!(variant.role, Role::Any(_)) => Some(usize::MAX),
            _ if variant.name == name && !is_unqualified => Some(0),
            Some(Some(steps)) if variant.boxing == Boxing::Poly && !variant.in_header => Some(steps + 1),
            _ => (is_unqualified && variant.name.local == name.local).then_some(usize::MAX - 1),
        }
    }

    fn advice(self, fault: &Fault) -> String {
        let (faults, path) = (&self.operation.faults, self.summary().fault_enum);
        let has_subcodes = |index: usize| {
            let last = faults.codes.iter().filter(|code| code.fault == index).filter_map(|code| code.subcodes.last());
            last.map(|subcode| fault.has_subcode(&*subcode.to_string())).reduce(|first, second| first || second)
        };
        let mut matches = Vec::new();
        for (index, variant) in faults.variants.iter().enumerate() {
            let blocks = fault.headers().iter().map(|block| block.element()).filter(|_| variant.in_header);
            let entries =
                blocks.chain(fault.details().iter().filter(|_| !variant.in_header)).filter_map(Element::as_raw);
            let is_coded = has_subcodes(index) == Some(true);
            matches.extend((is_coded && variant.role == Role::Value).then_some(((false, 0), variant, None)));
            matches
                .extend(entries.filter_map(|it| Some(((!is_coded, self.distance(variant, it)?), variant, Some(it)))));
        }
        let Some((_, variant, entry)) = matches.into_iter().min_by_key(|(rank, ..)| *rank) else {
            let by_subcode =
                fault.subcodes().last().map(|it| format!(", and ask `fault.has_subcode({:?})`", it.local()));
            return format!("match on `CallError::Undeclared(fault)`{}", by_subcode.unwrap_or_default());
        };
        let held = signatures::field_type(self.explorer.program, variant);
        let own = entry.and_then(|entry| self.type_of(entry)).filter(|&ty| ItemId::from(ty) != variant.ty);
        let refinement = own.map(|ty| format!(", and then `fault.downcast_ref::<{}>()`", self.path_of(ty)));
        format!("match on `{path}::{}(fault)`, a `{held}`{}", variant.ident, refinement.unwrap_or_default())
    }
}

/// The children that are named as causes. OASIS and VMware wrap each in one more element.
fn causes(entry: &RawElement) -> impl DoubleEndedIterator<Item = &RawElement> {
    let is_cause = |child: &&RawElement| {
        let ends = ["cause", "Cause", "InnerException", "InnerFault"];
        ends.iter().any(|end| child.name().local().ends_with(end)) && !child.is_nil()
    };
    entry.children().iter().filter(is_cause).map(|cause| match cause.children() {
        [only] if !only.children().is_empty() => only,
        _ => cause.child("fault").unwrap_or(cause),
    })
}
