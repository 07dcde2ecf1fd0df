//! The structs, enums and aliases that users see.

use proc_macro2::TokenStream;
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, checked_source, ident};
use super::rows::row_text;
use super::{constructors, docs, setters, tables, traits};
use crate::bind::{Constraint, EnumKind, Field, Item, ItemId, ModuleId, Role, Shape, Struct};

pub(super) fn emit(view: ModuleView<'_>, id: ItemId, source: &mut Source) {
    let item = &view.program[id];
    let (name, by_table) = (ident(&item.name), traits::by_table(view, id));
    match &item.shape {
        Shape::Builtin(_) => {}
        Shape::Alias(alias) => {
            let (preamble, rust) = (preamble(item, None), view.rust(&alias.rust));
            source.items(quote!(#preamble pub type #name = #rust;));
        }
        Shape::Struct(shape) => {
            let own_default = constructors::default_with_fixed(view, id, shape);
            let own: &[_] = if shape.has_default { &["Default"] } else { &[] };
            let written: Vec<_> = by_table.iter().copied().chain(own_default.as_ref().map(|_| "Default")).collect();
            let subtypes = subtypes(view, shape);
            let derives = traits::derive_attribute(own, &item.derives, &written);
            let preamble = preamble(item, Some(quote!(#subtypes #derives)));
            let (fields, constructor) = (fields(view, item, shape), constructors::emit(view, id, shape));
            let setters = setters::emit(view, id);
            source.items(quote!(#preamble pub struct #name { #fields } #own_default #constructor #setters));
            tables::of_struct(view, id, shape, source.tight());
        }
        Shape::Enum { kind, variants, blank } => {
            let is_plain = *kind == EnumKind::Enumeration;
            let own: &[_] = if is_plain { &["Eq", "Hash"] } else { &[] };
            let preamble = preamble(item, traits::derive_attribute(own, &item.derives, by_table));
            let listed = self::variants(view, variants);
            let unlisted = is_plain.then(|| {
                let attributes = user_attributes(&item.unlisted_attributes);
                quote! {
                    /// A value that the contract does not list.
                    #attributes
                    Unlisted(::wsdl_runtime::Unlisted),
                }
            });
            source.items(quote!(#preamble pub enum #name { #listed #unlisted }));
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

/// A paragraph that links to the types which derive directly from a struct.
fn subtypes(view: ModuleView<'_>, shape: &Struct) -> TokenStream {
    let link = |&id: &ItemId| {
        format!(" - [`{}`](struct@{})", view.program[id].name, row_text(view.type_of(id)).replace("r#", ""))
    };
    let lines = ["", " Its subtypes, which a `Poly` of it can hold:", ""].map(String::from).into_iter();
    let lines = lines.chain(shape.subtypes.iter().map(link)).filter(|_| !shape.subtypes.is_empty());
    quote!(#(#[doc = #lines])*)
}

/// The documentation and attributes of an item.
fn preamble(item: &Item, derives: Option<TokenStream>) -> TokenStream {
    let lints = lints(&item.name, if matches!(item.shape, Shape::Enum { .. }) { item.fields() } else { &[] });
    let (docs, attributes) = (docs::attributes(&item.documentation), user_attributes(&item.attributes));
    quote!(#docs #derives #lints #attributes)
}

pub(super) fn user_attributes(attributes: &[String]) -> TokenStream {
    attributes.iter().map(|attribute| checked_source(attribute)).collect()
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
fn member_preamble(field: &Field) -> TokenStream {
    let mut tokens = match &field.constraint {
        Some(Constraint { is_fixed, literal, .. }) => {
            let verb = if *is_fixed { "Fixed" } else { "Defaults" };
            docs::attributes(&format!("{}\n\n{verb} to {literal:?}.", field.documentation))
        }
        None => docs::attributes(&field.documentation),
    };
    tokens.extend(user_attributes(&field.attributes));
    tokens
}

fn fields(view: ModuleView<'_>, item: &Item, shape: &Struct) -> TokenStream {
    let base = item.base().map(|base| view.type_of(base)).map(|base| match shape.is_base_indirect {
        true => quote!(pub base: ::wsdl_runtime::Indirect<#base>,),
        false => quote!(pub base: #base,),
    });
    let fields = shape.fields.iter().map(|field| {
        let (preamble, name, ty) = (member_preamble(field), ident(&field.ident), view.field_type(field));
        quote!(#preamble pub #name: #ty,)
    });
    quote!(#base #(#fields)*)
}

pub(super) fn variants(view: ModuleView<'_>, variants: &[Field]) -> TokenStream {
    let variant = |variant: &Field| {
        let (preamble, name) = (member_preamble(variant), ident(&variant.ident));
        let payload = (variant.role != Role::Listed).then(|| view.field_type(variant)).into_iter();
        quote!(#preamble #name #((#payload))*,)
    };
    variants.iter().map(variant).collect()
}
