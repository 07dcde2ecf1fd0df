//! The module of a port type.

use quote::quote;

use super::layout::Source;
use super::paths::{Scope, ident};
use super::{docs, items, tables};
use crate::bind::{ModuleId, Operation, Service};

pub(super) fn emit(scope: Scope<'_>, service: &Service, source: &mut Source) {
    let documentation = format!("The port type {}.\n\n{}", service.name.local, service.documentation);
    source.module(&service.module, &documentation, |source| {
        service.operations.iter().for_each(|operation| fault_enum(scope.nested(), operation, source));
    });
}

fn fault_enum(scope: Scope<'_>, operation: &Operation, source: &mut Source) {
    let (name, docs) =
        (ident(&operation.fault_enum), docs::attributes(&format!("The faults that {} declares.", operation.name)));
    let (lints, variants) =
        (items::lints(&operation.fault_enum, &operation.faults), items::variants(scope, &operation.faults));
    source.items(quote! {
        #docs
        #[derive(Debug, Clone, PartialEq)]
        #[allow(dead_code)]
        #lints
        #[non_exhaustive]
        pub enum #name { #variants }
    });
    let schema = scope.path(ModuleId::ROOT, "SCHEMA");
    source.tight().table(
        "operation_fault",
        [quote!(#name in #schema;)].into_iter().chain(tables::rows(scope, &operation.faults, "")),
    );
}
