//! The tables of a large contract's structs, as one listing of plain data in `SCHEMA`.

use std::collections::HashSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::layout::Source;
use super::paths::{ModuleView, ident};
use super::rows::row_text;
use super::tables;
use crate::bind::{Field, Holder, Item, ItemId, ModuleId, Struct};
use crate::model::FaultKind;

/// rustc pays for each page, and more than in proportion for a long one.
const STRUCTS_PER_PAGE: usize = 16;

/// What stands beside a listed struct in place of its table. `name_and_base` is as for a table.
pub(super) fn refer(
    view: ModuleView<'_>,
    item: &Item,
    shape: &Struct,
    name_and_base: TokenStream,
    source: &mut Source,
) {
    let (number, schema) = (shape.number.map(Literal::usize_unsuffixed), view.path(ModuleId::ROOT, "SCHEMA"));
    let fields = tables::numbered(&shape.fields);
    source.row_macro("listed", quote!(#name_and_base = #number in #schema; #(#fields),*));
    if shape.fault != FaultKind::None {
        let (name, base_fault) = (ident(&item.name), (shape.fault == FaultKind::Base).then(|| quote!(: BaseFault)));
        source.tight().row_macro("error", quote!(#name #base_fault));
    }
}

/// Whether the listing declares this global element, by the entry that names the default element of its type.
pub(super) fn declares(view: ModuleView<'_>, element: &Field) -> bool {
    let item = &view.program[element.ty];
    let is_default = item.as_struct().is_some_and(|shape| shape.element.as_ref() == Some(&element.name));
    is_default
        && item.number().is_some()
        && element.holder == Holder::Plain
        && element.is_ordinary_element(&item.origin.name.namespace)
}

/// `declared` are the global elements that the listing [`declares`].
pub(super) fn emit(view: ModuleView<'_>, declared: &[&Field], source: &mut Source) {
    let program = view.program;
    let with_element: HashSet<_> = declared.iter().map(|element| element.ty).collect();
    let listed: Vec<_> =
        program.ids().filter_map(|id| Some((id, program[id].as_struct().filter(|it| it.number.is_some())?))).collect();
    if listed.is_empty() {
        return;
    }
    source.block("structs: [", "]", |source| {
        for page in listed.chunks(STRUCTS_PER_PAGE) {
            source.block("[", "]", |source| {
                page.iter().for_each(|&(id, shape)| entries(view, id, shape, with_element.contains(&id), source))
            });
        }
    });
}

fn entries(view: ModuleView<'_>, id: ItemId, shape: &Struct, declares_element: bool, source: &mut Source) {
    let (item, rust) = (&view.program[id], view.type_of(id));
    let names = [&item.name].into_iter().chain(shape.fields.iter().map(|field| &field.ident));
    let names = names.map(String::as_str).collect::<Vec<_>>().join(" ");
    let implied = tables::implied_namespace_of_struct(item, shape);
    source.block(&format!("{} {{", row_text(quote!(#rust = #names))), "}", |source| {
        head(view, item, shape, implied, source);
        if let Some(local) = tables::own_element(item, shape) {
            source.row(if declares_element { quote!(Global(#local)) } else { quote!(Element(#local)) });
        }
        if shape.fault != FaultKind::None {
            source.row(quote!(Fault(as_fault::<#rust>)));
        }
        if shape.fault == FaultKind::Base {
            source.row(quote!(BaseFault(as_base_fault::<#rust>)));
        }
        shape.fields.iter().for_each(|row| source.row(field(view, row, implied)));
    });
}

fn head(view: ModuleView<'_>, item: &Item, shape: &Struct, implied: &str, source: &mut Source) {
    let namespace = &item.origin.name.namespace;
    let mut details = tables::content_modifiers(view, item, shape, implied);
    details.extend(tables::restriction_modifiers(view, shape, implied));
    if tables::own_element(item, shape).is_none() {
        details.extend(tables::default_element(view, item, shape));
    }
    let base = item.base().and_then(|base| view.program[base].number());
    if let (Some(base), None) = (item.base(), base) {
        let base = view.table_of(base);
        details.extend(quote!(.holds(#base)));
    }
    if details.is_empty() {
        let (namespace, local) = (view.namespace_token(namespace), item.xml_name().map_or("", |name| &name.local));
        source.row(quote!(Named(#namespace, #local)));
    } else {
        let name = tables::head_name(view, item);
        source.row(quote!(Described(&#name #details)));
    }
    if let Some(base) = base.map(Literal::usize_unsuffixed) {
        source.row(quote!(Base(#base)));
    }
}

fn field(view: ModuleView<'_>, field: &Field, implied: &str) -> TokenStream {
    if !field.is_ordinary_element(implied) {
        let field = tables::field(view, field, implied);
        return quote!(Field(&#field));
    }
    let local = &field.name.local;
    if let Some(number) = view.program[field.ty].number().map(Literal::usize_unsuffixed) {
        return match field.holder {
            Holder::Plain => quote!(OneStruct(#local, #number)),
            Holder::Option | Holder::List => quote!(OptionalStruct(#local, #number)),
            Holder::Vec => quote!(ManyStructs(#local, #number)),
        };
    }
    let table = view.table_of(field.ty);
    match field.holder {
        Holder::Plain => quote!(One(#local, #table)),
        Holder::Option | Holder::List => quote!(Optional(#local, #table)),
        Holder::Vec => quote!(Many(#local, #table)),
    }
}
