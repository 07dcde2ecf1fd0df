//! The tables that tell the runtime how each type stands in XML.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::layout::Source;
use super::listing;
use super::paths::{ModuleView, ident};
use crate::bind::{
    Alias, AliasKind, ArrayForm, Constraint, EnumKind, Facet, Field, Holder, Item, ItemId, Nil, Occurs, PrunedTypes,
    Role, Strictness, Struct,
};
use crate::model::{Bound, Count, Derivation, FaultKind, Name, Namespaces, Processing, UNBOUNDED};

/// An `Indirect` base lists its root and this many of its nearest ancestors for `Extends`.
const MOST_LISTED_ANCESTORS: usize = 256;

pub(super) fn of_struct(view: ModuleView<'_>, id: ItemId, shape: &Struct, source: &mut Source) {
    let (program, item) = (view.program, &view.program[id]);
    let base = item.base().map(|base| {
        let lineage = || std::iter::successors(Some(base), |&id| program[id].base());
        let ancestors = shape.is_base_indirect.then(|| {
            let listed = lineage()
                .take(MOST_LISTED_ANCESTORS)
                .chain(lineage().skip(MOST_LISTED_ANCESTORS).last())
                .map(|id| view.type_of(id));
            quote!([#(#listed),*])
        });
        let base = view.type_of(base);
        quote!(: #base #ancestors)
    });
    let name = ident(&item.name);
    if shape.number.is_some() {
        return listing::refer(view, item, shape, quote!(#name #base), source);
    }
    let kind = match shape.fault {
        _ if shape.is_group => "sequence",
        FaultKind::None => "complex_type",
        FaultKind::Plain => "fault_type",
        FaultKind::Base => "base_fault_type",
    };
    let implied = implied_namespace_of_struct(item, shape);
    let (head, element) = (head_name(view, item), default_element(view, item, shape));
    let (modifiers, details) =
        (content_modifiers(view, item, shape, implied), restriction_modifiers(view, shape, implied));
    let first = quote!(#name #base = #head #modifiers #element #details;);
    source.table(kind, [first].into_iter().chain(rows(view, &shape.fields, implied)));
}

pub(super) fn implied_namespace_of_struct<'a>(item: &'a Item, shape: &'a Struct) -> &'a str {
    implied_namespace(item, shape.fields.iter().chain(&shape.narrowed))
}

/// The calls that mark a table as abstract, as `xs:all` and the like. Most structs need none.
pub(super) fn content_modifiers(view: ModuleView<'_>, item: &Item, shape: &Struct, implied: &str) -> TokenStream {
    let mut modifiers = type_modifiers(view, item, implied);
    modifiers.extend(shape.is_abstract.then(|| quote!(.is_abstract())));
    modifiers.extend(shape.any_order.then(|| quote!(.any_order())));
    modifiers
}

/// The name of a struct's default element, if that is in the struct's own namespace.
pub(super) fn own_element<'a>(item: &Item, shape: &'a Struct) -> Option<&'a str> {
    shape.element.as_ref().filter(|it| it.namespace == item.origin.name.namespace).map(|it| it.local.as_str())
}

pub(super) fn default_element(view: ModuleView<'_>, item: &Item, shape: &Struct) -> Option<TokenStream> {
    if let Some(local) = own_element(item, shape) {
        return Some(quote!(.element(#local)));
    }
    let Name { namespace, local } = shape.element.as_ref()?;
    let namespace = view.namespace_token(namespace);
    Some(quote!(.element_in(#namespace, #local)))
}

/// The calls that say what a struct changes about its base. Most structs need none.
pub(super) fn restriction_modifiers(view: ModuleView<'_>, shape: &Struct, implied: &str) -> TokenStream {
    let mut details = TokenStream::new();
    if !shape.narrowed.is_empty() {
        let narrowed = shape.narrowed.iter().map(|narrowed| field(view, narrowed, implied));
        details.extend(quote!(.narrows(&[#(#narrowed),*])));
    }
    details.extend(
        shape.more_attributes.iter().map(|more| namespaces(view, more)).map(|more| quote!(.more_attributes(#more))),
    );
    details.extend(shape.child_count.map(|count| with_bounds(quote!(children), count)));
    if let Some(allowed) = &shape.allowed_attributes {
        let allowed = allowed.iter().map(|wildcard| field(view, wildcard, implied));
        details.extend(quote!(.allows(&[#(#allowed),*])));
    }
    details.extend(shape.unusual_derivation.map(|derivation| match derivation {
        Derivation::Restriction => quote!(.restricts()),
        Derivation::Extension => quote!(.extends_any()),
    }));
    details
}

pub(super) fn of_enum(view: ModuleView<'_>, id: ItemId, kind: EnumKind, blank: usize, source: &mut Source) {
    let item = &view.program[id];
    let implied = implied_namespace(item, item.fields().iter());
    let (name, head) = (ident(&item.name), head(view, item, implied));
    let blank = item.fields().get(blank).map(|variant| ident(&variant.ident));
    let kind = match kind {
        EnumKind::Choice => "choice",
        EnumKind::Union => "union_type",
        EnumKind::Enumeration => "enumeration",
    };
    source.table(kind, [quote!(#name [#blank] = #head;)].into_iter().chain(rows(view, item.fields(), implied)));
}

pub(super) fn alias(view: ModuleView<'_>, id: ItemId, alias: &Alias, source: &mut Source) {
    let item = &view.program[id];
    let (function, rust, mut head) =
        (ident(&alias.table), view.type_of(id), head(view, item, &item.origin.name.namespace));
    let of = |word: TokenStream, item: ItemId| {
        let item = view.table_of(item);
        quote!(#word(#item))
    };
    let kind = match alias.kind {
        AliasKind::Wrapper(wrapper) => {
            let wrapper = &view.program[wrapper];
            let only = wrapper.fields().iter();
            let names = only.clone().fold(wrapper.name.clone(), |names, only| names + " " + &only.ident);
            let only = only.map(|only| field(view, only, &item.origin.name.namespace));
            return source.table("alias", [quote!(#function: #rust as #names = #head; #(#only)*)]);
        }
        AliasKind::Restriction => quote!(RESTRICTION),
        AliasKind::List(item) => of(quote!(list_of), item),
        AliasKind::Array(item, ArrayForm { ref item_name, dimensions }) => {
            if let Some(name) = item_name.as_ref().filter(|&name| *name != Name::new("", "item")) {
                let (namespace, local) = (view.namespace_token(&name.namespace), &name.local);
                head.extend(quote!(.items(&(#namespace, #local))));
            }
            let count = Literal::u8_unsuffixed(dimensions);
            head.extend((dimensions > 1).then(|| quote!(.dimensions(#count))));
            of(quote!(array_of), item)
        }
    };
    source.table("alias", [quote!(#function: #rust = #kind, #head)]);
}

pub(super) fn schema(view: ModuleView<'_>, source: &mut Source) {
    let program = view.program;
    let types = program.ids().filter(|&id| program.is_in_schema(id) && program[id].number().is_none());
    let (listed_elements, elements): (Vec<_>, Vec<_>) =
        program.elements.iter().partition(|element| listing::declares(view, element));
    source.preamble("Every type and global element of the contract, by name.", "dead_code");
    source.block("pub static SCHEMA: ::wsdl_runtime::Schema = ::wsdl_runtime::__private::schema! {", "};", |source| {
        labelled_list("types", types.map(|id| view.table_of(id)), source);
        labelled_list("elements", elements.iter().map(|element| field(view, element, "")), source);
        if !program.pruned.is_empty() {
            labelled_list("pruned", program.pruned.iter().map(|row| pruned(view, row)), source);
        }
        listing::emit(view, &listed_elements, source);
    });
}

fn pruned(view: ModuleView<'_>, row: &PrunedTypes) -> TokenStream {
    let (ancestor, words) = (view.table_of(row.ancestor), row.words.join(" "));
    let [namespace, element_namespace] = [&row.namespace, &row.element_namespace].map(|it| view.namespace_token(it));
    quote!((#ancestor, #namespace, #element_namespace, #words))
}

fn labelled_list(label: &str, entries: impl Iterator<Item = TokenStream>, source: &mut Source) {
    source.block(&format!("{label}: ["), "]", |source| entries.for_each(|entry| source.row(quote!(#entry,))));
}

/// The namespace that most of a type's elements are in: its own, or none.
fn implied_namespace<'a>(item: &'a Item, fields: impl Iterator<Item = &'a Field>) -> &'a str {
    let own = item.origin.name.namespace.as_str();
    let elements = fields.filter(|field| field.role == Role::Element).map(|field| field.name.namespace.as_str());
    let lead: i64 = elements.map(|namespace| i64::from(namespace == own) - i64::from(namespace.is_empty())).sum();
    if lead < 0 { "" } else { own }
}

fn head(view: ModuleView<'_>, item: &Item, implied: &str) -> TokenStream {
    let mut head = head_name(view, item);
    head.extend(type_modifiers(view, item, implied));
    head
}

pub(super) fn head_name(view: ModuleView<'_>, item: &Item) -> TokenStream {
    let namespace = view.namespace_token(&item.origin.name.namespace);
    match item.xml_name().map(|name| &name.local) {
        Some(local) => quote!(named(#namespace, #local)),
        None => quote!(anonymous(#namespace)),
    }
}

fn type_modifiers(view: ModuleView<'_>, item: &Item, implied: &str) -> TokenStream {
    let mut head = TokenStream::new();
    head.extend((implied != item.origin.name.namespace).then(|| quote!(.unqualified())));
    head.extend(
        item.parent
            .filter(|_| item.base().is_none())
            .map(|parent| view.table_of(parent))
            .map(|parent| quote!(.derives(#parent))),
    );
    if !item.facets.is_empty() {
        let facets = item.facets.iter().map(facet);
        head.extend(quote!(.facets(&[#(#facets),*])));
    }
    head
}

fn facet(facet: &Facet) -> TokenStream {
    match facet {
        Facet::Count(facet, count) => {
            let function = match facet {
                Count::Length => quote!(length),
                Count::MinLength => quote!(min_length),
                Count::MaxLength => quote!(max_length),
                Count::TotalDigits => quote!(total_digits),
                Count::FractionDigits => quote!(fraction_digits),
            };
            let count = Literal::u64_unsuffixed(*count);
            quote!(#function(#count))
        }
        Facet::Bound(Bound::MinInclusive, value) => quote!(min_inclusive(#value)),
        Facet::Bound(Bound::MaxInclusive, value) => quote!(max_inclusive(#value)),
        Facet::Bound(Bound::MinExclusive, value) => quote!(min_exclusive(#value)),
        Facet::Bound(Bound::MaxExclusive, value) => quote!(max_exclusive(#value)),
        Facet::Pattern(pattern) => quote!(pattern(#pattern)),
        Facet::OneOf(values) => quote!(one_of(&[#(#values),*])),
        Facet::ReplaceSpace => quote!(REPLACE_SPACE),
        Facet::CollapseSpace => quote!(COLLAPSE_SPACE),
    }
}

fn namespaces(view: ModuleView<'_>, namespaces: &Namespaces) -> TokenStream {
    match namespaces {
        Namespaces::Any => quote!(ANY_NAMESPACE),
        Namespaces::Other(excluded) => {
            let excluded = view.namespace_token(excluded);
            quote!(other_than(#excluded))
        }
        Namespaces::Only(listed) => {
            let listed = listed.iter().map(|namespace| view.namespace_token(namespace));
            quote!(only(&[#(#listed),*]))
        }
    }
}

/// `index name` for each field.
pub(super) fn numbered(fields: &[Field]) -> impl Iterator<Item = TokenStream> {
    fields.iter().enumerate().map(|(index, field)| {
        let (index, name) = (Literal::usize_unsuffixed(index), ident(&field.ident));
        quote!(#index #name)
    })
}

/// `index name = description;` for each field.
pub(super) fn rows<'a>(
    view: ModuleView<'a>,
    fields: &'a [Field],
    implied: &'a str,
) -> impl Iterator<Item = TokenStream> {
    fields.iter().enumerate().map(move |(index, row)| {
        let (index, name, description) =
            (Literal::usize_unsuffixed(index), ident(&row.ident), field(view, row, implied));
        quote!(#index #name = #description;)
    })
}

/// The description of a field in a type whose elements are in the namespace `implied` unless their rows name another.
pub(super) fn field(view: ModuleView<'_>, field: &Field, implied: &str) -> TokenStream {
    let (local, ty) = (&field.name.local, view.table_of(field.ty));
    let (mut tokens, implied) = match &field.role {
        Role::Element => (quote!(element(#local, #ty)), implied),
        Role::Attribute => (quote!(attribute(#local, #ty)), ""),
        Role::Group => (quote!(group(#ty)), ""),
        Role::Any(taken) => {
            let taken = namespaces(view, taken);
            (quote!(any(#taken)), "")
        }
        Role::AnyAttribute(taken) => {
            let taken = namespaces(view, taken);
            (quote!(any_attribute(#taken)), "")
        }
        Role::Value => (quote!(value(#ty)), ""),
        Role::Member => (quote!(member(#ty)), ""),
        Role::Text => (quote!(text()), ""),
        Role::Listed => (quote!(#local), ""),
    };
    tokens.extend(strictness(field.strictness));
    if field.name.namespace != implied {
        let namespace = view.namespace_token(&field.name.namespace);
        tokens.extend(quote!(.ns(#namespace)));
    }
    tokens.extend(match field.holder {
        Holder::Plain => None,
        Holder::Option => Some(quote!(.optional())),
        Holder::Vec => Some(quote!(.many())),
        Holder::List => Some(quote!(.unless_empty())),
    });
    if (field.min, field.max) != field.holder.bounds() {
        tokens.extend(with_bounds(quote!(occurs), Occurs { min: field.min, max: field.max }));
    }
    tokens.extend(match field.nil {
        Nil::Never => None,
        Nil::Dropped => Some(quote!(.drops_nil())),
        Nil::AsNone | Nil::AsNillable | Nil::Inside => Some(quote!(.nillable())),
    });
    if let Some(Constraint { is_fixed, literal, spelling }) = &field.constraint {
        let spelling = spelling.iter();
        tokens.extend(if *is_fixed {
            quote!(.fixed(#literal) #(.spelled(#spelling))*)
        } else {
            quote!(.default(#literal))
        });
    }
    tokens.extend(field.is_secret.then(|| quote!(.secret())));
    tokens.extend(field.in_header.then(|| quote!(.header())));
    tokens
}

fn strictness(Strictness { processing, blocks, is_forbidden, run }: Strictness) -> TokenStream {
    let mut tokens = match processing {
        Processing::Skip => quote!(.skip()),
        Processing::Lax => TokenStream::new(),
        Processing::Strict => quote!(.strict()),
    };
    tokens.extend(blocks.extension.then(|| quote!(.blocks_extension())));
    tokens.extend(blocks.restriction.then(|| quote!(.blocks_restriction())));
    tokens.extend(is_forbidden.then(|| quote!(.forbidden())));
    tokens.extend(run.map(|run| with_bounds(quote!(in_runs), run)));
    tokens
}

/// `.word(min, max)`.
fn with_bounds(word: TokenStream, Occurs { min, max }: Occurs) -> TokenStream {
    let (min, number) = (Literal::u32_unsuffixed(min), Literal::u32_unsuffixed(max));
    if max == UNBOUNDED { quote!(.#word(#min, UNBOUNDED)) } else { quote!(.#word(#min, #number)) }
}
