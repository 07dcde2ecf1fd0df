//! The enum of the faults that an operation declares.

use std::collections::HashMap;

use proc_macro2::Literal;
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, ident};
use super::{docs, items, tables, traits};
use crate::bind::{FaultEnum, Field, Holder, ModuleId, Operation};
use crate::model::{FaultCode, Name};

/// For each operation of a large contract, the first earlier fault enum with the same elements, whose table it shares.
pub(super) fn table_owners<'a>(view: ModuleView<'_>, operations: &'a [Operation]) -> Vec<Option<&'a FaultEnum>> {
    let mut first_with = HashMap::new();
    let owner = |Operation { faults, .. }: &'a Operation| {
        let is_ordinary = |it: &Field| it.holder == Holder::Plain && it.is_ordinary_element(&it.name.namespace);
        if !(view.program.is_large && faults.codes.is_empty() && faults.variants.iter().all(is_ordinary)) {
            return None;
        }
        let elements: Vec<_> = faults.variants.iter().map(|variant| (&variant.name, variant.ty)).collect();
        Some(*first_with.entry(elements).or_insert(faults)).filter(|first| first.name != faults.name)
    };
    operations.iter().map(owner).collect()
}

pub(super) fn emit(view: ModuleView<'_>, operation: &Operation, table_owner: Option<&FaultEnum>, source: &mut Source) {
    let (operation, faults) = (&operation.name, &operation.faults);
    let (name, by_table) = (ident(&faults.name), traits::by_fault_table(view, faults));
    let docs = docs::attributes(&format!("The faults that {operation} declares."));
    let derives = traits::derive_attribute(&[], &faults.derives, by_table);
    let (lints, attributes) =
        (items::lints(&faults.name, &faults.variants), items::user_attributes(&faults.attributes));
    let variants = items::variants(view, &faults.variants);
    source.items(quote! {
        #docs
        #derives
        #[allow(dead_code)]
        #lints
        #attributes
        #[non_exhaustive]
        pub enum #name { #variants }
    });
    match table_owner.map(|owner| ident(&owner.name)) {
        Some(owner) => {
            let variants = tables::numbered(&faults.variants);
            source.tight().row_macro("operation_fault", quote!(#name as #owner; #(#variants),*));
        }
        None => table(view, faults, source),
    }
    let variants: Vec<_> = faults.variants.iter().map(|variant| ident(&variant.ident)).collect();
    if !by_table.is_empty() {
        source.tight().row_macro("fault_by_table", quote!(#name: #(#variants),*));
    }
    if view.program.has_serde {
        let schema = view.path(ModuleId::ROOT, "SCHEMA");
        source.tight().row_macro("serde", quote!(#name in #schema; #(#variants),*));
    }
}

fn table(view: ModuleView<'_>, faults: &FaultEnum, source: &mut Source) {
    let (name, schema) = (ident(&faults.name), view.path(ModuleId::ROOT, "SCHEMA"));
    let codes = faults.codes.iter().map(|FaultCode { fault, code, subcodes }| {
        let (index, code) = (Literal::usize_unsuffixed(*fault), code.as_ref().map(Name::to_string).unwrap_or_default());
        let subcodes = subcodes.iter().map(Name::to_string);
        quote!(code #index = #code #(, #subcodes)*;)
    });
    let rows = [quote!(#name in #schema;)].into_iter().chain(tables::rows(view, &faults.variants, "")).chain(codes);
    source.tight().table("operation_fault", rows);
}
