//! The enum of the faults that an operation declares.

use proc_macro2::Literal;
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, checked_source, ident};
use super::{docs, items, tables, traits};
use crate::bind::{FaultEnum, ModuleId};
use crate::model::{FaultCode, Name};

pub(super) fn emit(view: ModuleView<'_>, operation: &str, faults: &FaultEnum, source: &mut Source) {
    let (name, docs) = (ident(&faults.name), docs::attributes(&format!("The faults that {operation} declares.")));
    let (lints, variants) = (items::lints(&faults.name, &faults.variants), items::variants(view, &faults.variants));
    let by_table = traits::by_fault_table(view, faults);
    let derives = traits::derive_attribute(&[], &faults.derives, by_table);
    let attributes = faults.attributes.iter().map(|attribute| checked_source(attribute));
    source.items(quote! {
        #docs
        #derives
        #[allow(dead_code)]
        #lints
        #(#attributes)*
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
    let variants: Vec<_> = faults.variants.iter().map(|variant| ident(&variant.ident)).collect();
    if !by_table.is_empty() {
        source.tight().row_macro("fault_by_table", quote!(#name: #(#variants),*));
    }
    if view.program.has_serde {
        source.tight().row_macro("serde", quote!(#name in #schema; #(#variants),*));
    }
}
