//! The option `setters`: a method `with_field` for each optional or repeated field.

use proc_macro2::TokenStream;
use quote::quote;

use super::paths::{ModuleView, ident};
use crate::bind::names::Names;
use crate::bind::{Boxing, BuiltinRust, Field, Holder, ItemId, Nil, Role, Rust, Shape};
use crate::model::FaultKind;

/// A struct has no setters for the fields of bases further up, which keeps its code the same size at any depth.
const MOST_BASES: usize = 32;

const OF_BASE_FAULT: [&str; 7] = [
    "with_timestamp",
    "with_description",
    "with_description_in",
    "with_error_code",
    "with_originator",
    "with_cause",
    "with_source",
];

pub(super) fn emit(view: ModuleView<'_>, id: ItemId) -> Option<TokenStream> {
    let program = Some(view.program).filter(|program| program.has_setters)?;
    let mut names = Names::reserving(if program[id].fault() == FaultKind::Base { &OF_BASE_FAULT } else { &[] });
    let (levels, mut methods): (Vec<_>, _) = (program.lineage(id).take(MOST_BASES + 1).collect(), Vec::new());
    // The bases come first, so that an inherited setter has one name in the whole family.
    for (hops, &owner) in levels.iter().enumerate().rev() {
        // The groups of an extern type have names only in the crate that generated it.
        let has_type = |field: &&Field| field.role != Role::Group || !program.is_extern(owner);
        for field in program[owner].fields().iter().filter(has_type) {
            let (bases, target) = (std::iter::repeat_n(quote!(.base), hops), ident(&field.ident));
            let Some(Setter { parameter, statement, appends }) = setter(view, field, quote!(self #(#bases)* .#target))
            else {
                continue;
            };
            let own = field.ident.trim_start_matches("r#");
            let name = ident(&names.claim_or(format!("with_{}", own.trim_matches('_')), "_field"));
            let docs = if appends { format!(" Appends an item to `{own}`.") } else { format!(" Sets `{own}`.") };
            methods.push(quote! {
                #[doc = #docs]
                #[must_use]
                pub fn #name(mut self, value: #parameter) -> Self {
                    #statement;
                    self
                }
            });
        }
    }
    let name = ident(&program[id].name);
    (!methods.is_empty()).then(|| quote!(#[allow(dead_code)] impl #name { #(#methods)* }))
}

struct Setter {
    parameter: TokenStream,
    statement: TokenStream,
    appends: bool,
}

/// `None` for a field that is neither optional nor repeated.
fn setter(view: ModuleView<'_>, field: &Field, place: TokenStream) -> Option<Setter> {
    let program = view.program;
    let wrapped = program.wrapper_of(field.ty).and_then(|wrapper| program[wrapper].fields().first());
    let (item, appends) = match (field.holder, wrapped) {
        _ if matches!(field.role, Role::Text | Role::AnyAttribute(_)) || field.max == 0 => return None,
        (Holder::Plain | Holder::List, Some(item)) => (item, true),
        (Holder::Plain, None) if matches!(field.nil, Nil::Never | Nil::Inside) => return None,
        (holder, _) => (field, holder == Holder::Vec),
    };
    let ty = if program.is_open(item) { quote!(::wsdl_runtime::Element) } else { view.type_of(item.ty) };
    let into = view.prelude("Into");
    let (parameter, value) = match item.boxing {
        Boxing::Poly if !program.is_open(item) => {
            (quote!(impl ::wsdl_runtime::Extends<#ty>), quote!(::wsdl_runtime::Poly::new(value)))
        }
        Boxing::Box => {
            let boxed = view.prelude("Box");
            (quote!(impl #into<#ty>), quote!(#boxed::new(value.into())))
        }
        // A bare `5` is an `i32`, which does not convert into every other number.
        _ if is_primitive(view, item.ty) => (ty, quote!(value)),
        _ => (quote!(impl #into<#ty>), quote!(value.into())),
    };
    let some = view.prelude("Some");
    let value = match item.nil {
        Nil::AsNone => quote!(#some(#value)),
        Nil::AsNillable => quote!(::wsdl_runtime::Nillable::Value(#value)),
        Nil::Never | Nil::Inside | Nil::Dropped => value,
    };
    let statement = match field.holder {
        _ if appends => quote!(#place.push(#value)),
        Holder::Option => quote!(#place = #some(#value)),
        _ => quote!(#place = #value),
    };
    Some(Setter { parameter, statement, appends })
}

fn is_primitive(view: ModuleView<'_>, id: ItemId) -> bool {
    match &view.program[id].shape {
        Shape::Builtin(builtin) | Shape::Alias(crate::bind::Alias { rust: Rust::Builtin(builtin), .. }) => {
            matches!(builtin.values.into(), BuiltinRust::Primitive(_))
        }
        _ => false,
    }
}
