//! `new`, which takes the required fields of a struct and of its bases, and a `Default` that sets fixed values.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs;
use super::paths::{ModuleView, ident};
use crate::bind::names::{Names, escape};
use crate::bind::{Holder, ItemId, Struct, is_fixed, is_stamped};
use crate::model::FaultKind;

/// Parameter names that clippy takes for placeholders.
const PLACEHOLDERS: [&str; 3] = ["foo", "baz", "quux"];

pub(super) fn emit(view: ModuleView<'_>, id: ItemId, shape: &Struct) -> Option<TokenStream> {
    let (program, constructor) = (view.program, shape.constructor.as_ref()?);
    let mut names = Names::reserving(if constructor.takes_base { &["base"] } else { &[] });
    let (mut parameters, mut passed, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let mut has_placeholder = false;
    for (position, &(owner, index)) in constructor.arguments.iter().enumerate() {
        let field = &program[owner].fields()[index];
        let name = escape(names.claim(field.ident.trim_start_matches("r#").to_owned()));
        has_placeholder |= PLACEHOLDERS.contains(&name.as_str());
        let (parameter, target, ty) = (ident(&name), ident(&field.ident), view.field_type(field));
        let into = view.is_string(field).then(|| view.prelude("Into"));
        parameters
            .push(into.as_ref().map_or_else(|| quote!(#parameter: #ty), |into| quote!(#parameter: impl #into<#ty>)));
        match into {
            _ if position < constructor.inherited => passed.push(parameter),
            Some(_) => values.push(quote!(#target: #parameter.into())),
            None if name == field.ident => values.push(quote!(#target)),
            None => values.push(quote!(#target: #parameter)),
        }
    }
    let stamped = shape.fields.iter().filter(|field| is_stamped(program, id, field));
    values.extend(stamped.map(|field| {
        let (name, now) = (ident(&field.ident), quote!(::wsdl_runtime::DateTime::now()));
        if field.holder == Holder::Option { quote!(#name: #now.into()) } else { quote!(#name: #now) }
    }));
    if let Some(base) = program[id].base() {
        let (ty, boxed) = (view.type_of(base), shape.is_base_indirect.then(|| quote!(::wsdl_runtime::Indirect::from)));
        let value = match program[base].as_struct().is_some_and(|base| base.constructor.is_some()) {
            _ if constructor.takes_base => quote!(base),
            true => quote!(#ty::new(#(#passed),*)),
            false => quote!(#ty::default()),
        };
        parameters.splice(..0, constructor.takes_base.then(|| quote!(base: #ty)));
        values.insert(
            0,
            match boxed {
                Some(boxed) => quote!(base: #boxed(#value)),
                None if constructor.takes_base => value,
                None => quote!(base: #value),
            },
        );
    }
    let rest = (values.len() < shape.fields.len() + usize::from(shape.holds_base)).then(|| match shape.has_default {
        true => quote!(..Self::default()),
        false => quote!(..::wsdl_runtime::__private::blank()),
    });
    let lints = [
        (parameters.len() > 7).then(|| quote!(clippy::too_many_arguments)),
        (parameters.is_empty() && !shape.has_default).then(|| quote!(clippy::new_without_default)),
        has_placeholder.then(|| quote!(clippy::disallowed_names)),
    ];
    let (name, lints) = (ident(&program[id].name), lints.into_iter().flatten());
    let is_now = shape.fault == FaultKind::Base && !constructor.takes_base;
    let docs = is_now.then(|| docs::attributes("A fault that happens now."));
    let mut value = quote!(Self { #(#values,)* #rest });
    if !shape.has_default && has_fixed_field(view, shape) {
        value = quote!(::wsdl_runtime::__private::with_fixed(#value));
    }
    Some(quote! {
        #[allow(dead_code #(, #lints)*)]
        impl #name {
            #docs
            #[inline]
            pub fn new(#(#parameters),*) -> Self {
                #value
            }
        }
    })
}

fn has_fixed_field(view: ModuleView<'_>, shape: &Struct) -> bool {
    shape.fields.iter().any(|field| is_fixed(view.program, field))
}

/// `None` if the struct has no `Default`, or can derive it.
pub(super) fn default_with_fixed(view: ModuleView<'_>, id: ItemId, shape: &Struct) -> Option<TokenStream> {
    if !shape.has_default || !has_fixed_field(view, shape) {
        return None;
    }
    let (name, default) = (ident(&view.program[id].name), view.prelude("Default"));
    let fields =
        shape.holds_base.then_some("base").into_iter().chain(shape.fields.iter().map(|it| &*it.ident)).map(ident);
    Some(quote! {
        impl #default for #name {
            fn default() -> Self {
                ::wsdl_runtime::__private::with_fixed(Self { #(#fields: #default::default()),* })
            }
        }
    })
}
