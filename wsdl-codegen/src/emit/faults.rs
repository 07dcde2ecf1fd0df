//! The enum of the faults that an operation declares.

use proc_macro2::Literal;
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, ident};
use super::{docs, items, tables};
use crate::bind::{FaultEnum, ModuleId};
use crate::model::{FaultCode, Name};

pub(super) fn emit(view: ModuleView<'_>, operation: &str, faults: &FaultEnum, source: &mut Source) {
    let (name, docs) = (ident(&faults.name), docs::attributes(&format!("The faults that {operation} declares.")));
    let (lints, variants) = (items::lints(&faults.name, &faults.variants), items::variants(view, &faults.variants));
    source.items(quote! {
        #docs
        #[derive(Debug, Clone, PartialEq)]
        #[allow(dead_code)]
        #lints
        #[non_exhaustive]
        pub enum #name { #variants }
    });
    let schema = view.path(ModuleId::ROOT, "SCHEMA");
    let codes = faults.codes.iter().map(|FaultCode { fault, code, subcodes }| {
        let (index, code) = (Literal::usize_unsuffixed(*fault), code.as_ref().map(Name::to_string).unwrap_or_default());
        let subcodes = subcodes.iter().map(Name::to_string);
        quote!(code #index = #code #(, #subcodes)*;)
    });
    let rows = [quote!(#name in #schema;)].into_iter().chain(tables::rows(view, &faults.variants, "")).chain(codes);
    source.tight().table("operation_fault", rows);
}
