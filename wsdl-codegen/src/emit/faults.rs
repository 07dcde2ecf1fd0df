//! The enum of the faults that an operation declares.

use proc_macro2::Literal;
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, ident};
use super::{items, tables, traits};
use crate::bind::{FaultEnum, ModuleId};
use crate::model::{FaultCode, Name};

pub(super) fn emit(view: ModuleView<'_>, operation: &str, faults: &FaultEnum, source: &mut Source) {
    let (name, by_table) = (ident(&faults.name), traits::by_fault_table(view, faults));
    source.begin_piece();
    source.docs(&format!("The faults that {operation} declares."));
    let derives = traits::derive_attribute(&[], &faults.derives, by_table);
    let attributes = [derives, Some(quote!(#[allow(dead_code)])), items::lints(&faults.name, &faults.variants)];
    attributes.into_iter().flatten().for_each(|attribute| source.row(attribute));
    source.attributes(&faults.attributes);
    source.row(quote!(#[non_exhaustive]));
    source.braces(quote!(pub enum #name), |source| items::variants(view, &faults.variants, source));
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
