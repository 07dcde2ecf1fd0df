//! The structs, enums and aliases that users see.

use proc_macro2::TokenStream;
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, checked_source, ident};
use super::{constructors, docs, tables};
use crate::bind::{Constraint, EnumKind, Field, Item, ItemId, ModuleId, Role, Shape, Struct};

pub(super) fn emit(view: ModuleView<'_>, id: ItemId, source: &mut Source) {
    let item = &view.program[id];
    let (name, docs) = (ident(&item.name), docs::attributes(&item.documentation));
    let attributes: TokenStream = item.attributes.iter().map(|attribute| checked_source(attribute)).collect();
    let lints = lints(&item.name, if matches!(item.shape, Shape::Enum { .. }) { item.fields() } else { &[] });
    match &item.shape {
        Shape::Builtin(_) => {}
        Shape::Alias(alias) => {
            let rust = view.rust(&alias.rust);
            source.items(quote!(#docs #lints #attributes pub type #name = #rust;));
        }
        Shape::Struct(shape) => {
            let derives = derives(item, if shape.has_default { &["Default"] } else { &[] });
            let (fields, constructor) = (fields(view, item, shape), constructors::emit(view, id, shape));
            source.items(quote!(#docs #derives #lints #attributes pub struct #name { #fields } #constructor));
            tables::of_struct(view, id, shape, source.tight());
        }
        Shape::Enum { kind, variants, blank } => {
            let is_plain = *kind == EnumKind::Enumeration;
            let derives = derives(item, if is_plain { &["Eq", "Hash"] } else { &[] });
            let unlisted = is_plain.then(|| {
                let attributes = item.unlisted_attributes.iter().map(|attribute| checked_source(attribute));
                quote! {
                    /// A value that the contract does not list.
                    #(#attributes)*
                    Unlisted(::wsdl_runtime::Unlisted),
                }
            });
            let listed = self::variants(view, variants);
            source.items(quote!(#docs #derives #lints #attributes pub enum #name { #listed #unlisted }));
            tables::of_enum(view, id, *kind, *blank, source.tight());
        }
    }
    if has_secret(item) {
        source.tight().row_macro("debug", quote!(#name));
    }
    if view.program.has_serde && matches!(item.shape, Shape::Struct(_) | Shape::Enum { .. }) {
        let schema = view.path(ModuleId::ROOT, "SCHEMA");
        source.tight().row_macro("serde", quote!(#name in #schema));
    }
}

fn has_secret(item: &Item) -> bool {
    item.fields().iter().any(|field| field.is_secret)
}

fn derives(item: &Item, own: &[&str]) -> TokenStream {
    derive_attribute(own, &item.derives, if has_secret(item) { &["Debug"] } else { &[] })
}

/// The usual derives, then `own` and the user's, without those that a macro has `implemented`.
pub(super) fn derive_attribute(own: &[&str], asked: &[String], implemented: &[&str]) -> TokenStream {
    let mut all = Vec::new();
    let asked = asked.iter().flat_map(|list| list.split(',')).map(str::trim);
    for derive in ["Debug", "Clone", "PartialEq"].into_iter().chain(own.iter().copied()).chain(asked) {
        if !all.contains(&derive) && !implemented.contains(&derive) {
            all.push(derive);
        }
    }
    let all = all.into_iter().map(checked_source);
    quote!(#[derive(#(#all),*)])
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
fn preamble(field: &Field) -> TokenStream {
    let mut tokens = match &field.constraint {
        Some(Constraint { is_fixed: true, literal: value, .. }) => {
            docs::attributes(&format!("{}\n\nFixed to {value:?}.", field.documentation))
        }
        Some(Constraint { literal: value, .. }) => {
            docs::attributes(&format!("{}\n\nDefaults to {value:?}.", field.documentation))
        }
        None if field.documentation.is_empty() => TokenStream::new(),
        None => docs::attributes(&field.documentation),
    };
    tokens.extend(field.attributes.iter().map(|attribute| checked_source(attribute)));
    tokens
}

fn fields(view: ModuleView<'_>, item: &Item, shape: &Struct) -> TokenStream {
    let base = item.base().map(|base| view.type_of(base)).map(|base| match shape.is_base_indirect {
        true => quote!(pub base: ::wsdl_runtime::Indirect<#base>,),
        false => quote!(pub base: #base,),
    });
    let fields = shape.fields.iter().map(|field| {
        let (preamble, name, ty) = (preamble(field), ident(&field.ident), view.field_type(field));
        quote!(#preamble pub #name: #ty,)
    });
    quote!(#base #(#fields)*)
}

pub(super) fn variants(view: ModuleView<'_>, variants: &[Field]) -> TokenStream {
    let variant = |variant: &Field| {
        let (preamble, name) = (preamble(variant), ident(&variant.ident));
        let payload = (variant.role != Role::Listed).then(|| view.field_type(variant)).into_iter();
        quote!(#preamble #name #((#payload))*,)
    };
    variants.iter().map(variant).collect()
}
