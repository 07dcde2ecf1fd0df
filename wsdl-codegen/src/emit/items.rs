//! The structs, enums and aliases that users see.

use proc_macro2::TokenStream;
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, ident};
use super::{constructors, tables, traits};
use crate::bind::{Constraint, EnumKind, Field, Item, ItemId, ModuleId, Role, Shape, Struct};

pub(super) fn emit(view: ModuleView<'_>, id: ItemId, source: &mut Source) {
    let item = &view.program[id];
    let (name, by_table) = (ident(&item.name), traits::by_table(view, id));
    match &item.shape {
        Shape::Builtin(_) => {}
        Shape::Alias(alias) => {
            let rust = view.rust(&alias.rust);
            preamble(item, None, source);
            source.row(quote!(pub type #name = #rust;));
        }
        Shape::Struct(shape) => {
            let own: &[_] = if shape.has_default { &["Default"] } else { &[] };
            preamble(item, traits::derive_attribute(own, &item.derives, by_table), source);
            source.braces(quote!(pub struct #name), |source| fields(view, item, shape, source));
            constructors::emit(view, id, shape, source);
            tables::of_struct(view, id, shape, source.tight());
        }
        Shape::Enum { kind, variants, blank } => {
            let is_plain = *kind == EnumKind::Enumeration;
            let own: &[_] = if is_plain { &["Eq", "Hash"] } else { &[] };
            preamble(item, traits::derive_attribute(own, &item.derives, by_table), source);
            source.braces(quote!(pub enum #name), |source| {
                self::variants(view, variants, source);
                if is_plain {
                    source.docs("A value that the contract does not list.");
                    source.attributes(&item.unlisted_attributes);
                    source.row(quote!(Unlisted(::wsdl_runtime::Unlisted),));
                }
            });
            tables::of_enum(view, id, *kind, *blank, source.tight());
        }
    }
    if !by_table.is_empty() {
        let by_table = by_table.iter().map(|name| ident(name));
        source.tight().row_macro("by_table", quote!(#name: #(#by_table),*));
    }
    if view.program.has_serde && matches!(item.shape, Shape::Struct(_) | Shape::Enum { .. }) {
        let schema = view.path(ModuleId::ROOT, "SCHEMA");
        source.tight().row_macro("serde", quote!(#name in #schema));
    }
}

/// The documentation and attributes of an item.
fn preamble(item: &Item, derives: Option<TokenStream>, source: &mut Source) {
    let lints = lints(&item.name, if matches!(item.shape, Shape::Enum { .. }) { item.fields() } else { &[] });
    source.begin_piece();
    source.docs(&item.documentation);
    derives.into_iter().chain(lints).for_each(|attribute| source.row(attribute));
    source.attributes(&item.attributes);
}

/// Allows the lints that a contract's own names and sizes would trip.
pub(super) fn lints(name: &str, variants: &[Field]) -> Option<TokenStream> {
    let is_acronym = |name: &str| name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_uppercase());
    let mut lints = Vec::new();
    if is_acronym(name) || variants.iter().any(|variant| is_acronym(&variant.ident)) {
        lints.push(quote!(clippy::upper_case_acronyms));
    }
    if variants.len() > 1 {
        lints.push(quote!(clippy::enum_variant_names));
    }
    if variants.iter().any(|variant| variant.role != Role::Listed && variant.boxing != crate::bind::Boxing::Poly) {
        lints.push(quote!(clippy::large_enum_variant));
    }
    (!lints.is_empty()).then(|| quote!(#[allow(#(#lints),*)]))
}

/// The documentation and attributes of a field or variant.
fn member_preamble(field: &Field, source: &mut Source) {
    match &field.constraint {
        Some(Constraint { is_fixed, literal, .. }) => {
            let verb = if *is_fixed { "Fixed" } else { "Defaults" };
            source.docs(&format!("{}\n\n{verb} to {literal:?}.", field.documentation));
        }
        None => source.docs(&field.documentation),
    }
    source.attributes(&field.attributes);
}

fn fields(view: ModuleView<'_>, item: &Item, shape: &Struct, source: &mut Source) {
    match item.base().map(|base| view.type_of(base)) {
        Some(base) if shape.is_base_indirect => source.row(quote!(pub base: ::wsdl_runtime::Indirect<#base>,)),
        Some(base) => source.row(quote!(pub base: #base,)),
        None => {}
    }
    for field in &shape.fields {
        let (name, ty) = (ident(&field.ident), view.field_type(field));
        member_preamble(field, source);
        source.row(quote!(pub #name: #ty,));
    }
}

pub(super) fn variants(view: ModuleView<'_>, variants: &[Field], source: &mut Source) {
    for variant in variants {
        let name = ident(&variant.ident);
        let payload = (variant.role != Role::Listed).then(|| view.field_type(variant)).into_iter();
        member_preamble(variant, source);
        source.row(quote!(#name #((#payload))*,));
    }
}
