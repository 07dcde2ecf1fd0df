//! The enum of the faults that an operation declares.

use quote::quote;

use super::layout::Source;
use super::paths::{Scope, ident};
use super::{docs, items, tables};
use crate::bind::{FaultEnum, ModuleId};

pub(super) fn emit(scope: Scope<'_>, operation: &str, faults: &FaultEnum, source: &mut Source) {
    let (name, docs) = (ident(&faults.name), docs::attributes(&format!("The faults that {operation} declares.")));
    let (lints, variants) = (items::lints(&faults.name, &faults.variants), items::variants(scope, &faults.variants));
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
        [quote!(#name in #schema;)].into_iter().chain(tables::rows(scope, &faults.variants, "")),
    );
}
