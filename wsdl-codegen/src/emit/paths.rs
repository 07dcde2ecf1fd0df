//! Spells types and paths as one module sees them.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

use crate::bind::{Boxing, BuiltinRust, Field, Holder, ItemId, ModuleId, Nil, Program, Role, Rust, Shape};
use crate::model::{Builtin, TypeId, Values};

pub(super) fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// Rust source from an option, which the bind stage has checked.
pub(super) fn checked_source(text: &str) -> TokenStream {
    text.parse().unwrap_or_default()
}

/// The program as seen from the module that is being written.
#[derive(Clone, Copy)]
pub(super) struct ModuleView<'a> {
    pub program: &'a Program,
    pub module: ModuleId,
    /// Whether this is the module of a port type inside `module`.
    is_nested: bool,
}

impl<'a> ModuleView<'a> {
    pub fn new(program: &'a Program, module: ModuleId) -> Self {
        Self { program, module, is_nested: false }
    }

    pub fn nested(self) -> Self {
        Self { is_nested: true, ..self }
    }

    pub fn namespace(self) -> &'a str {
        self.program.modules.get(self.module.0).map_or("", |module| &module.namespace)
    }

    /// `NS` for the module's own namespace, and a string for another.
    pub fn namespace_token(self, namespace: &str) -> TokenStream {
        match self.is_nested {
            _ if namespace != self.namespace() || namespace.is_empty() => quote!(#namespace),
            true => quote!(super::NS),
            false => quote!(NS),
        }
    }

    /// The path of `name` in `module`.
    pub fn path(self, module: ModuleId, name: &str) -> TokenStream {
        let (target, name) = (&self.program.modules[module.0], ident(name));
        let up = self.is_nested.then(|| quote!(super::));
        if let Some(path) = &target.extern_path {
            let path = checked_source(path);
            return quote!(#path::#name);
        } else if module == self.module {
            return quote!(#up #name);
        }
        let out = (self.module != ModuleId::ROOT).then(|| quote!(super::));
        let down = (module != ModuleId::ROOT).then(|| ident(&target.name)).into_iter();
        quote!(#up #out #(#down::)* #name)
    }

    /// A name of the prelude, in full where the contract has taken it.
    pub fn prelude(self, name: &str) -> TokenStream {
        let is_hidden = !self.is_nested && self.program.modules[self.module.0].declared.contains(name);
        let name = ident(name);
        if is_hidden { quote!(::std::prelude::v1::#name) } else { quote!(#name) }
    }

    fn builtin(self, builtin: &Builtin) -> TokenStream {
        match builtin.values.into() {
            BuiltinRust::String => self.prelude("String"),
            BuiltinRust::Strings => self.wrap("Vec", self.prelude("String")),
            BuiltinRust::Bytes => self.wrap("Vec", quote!(u8)),
            BuiltinRust::Primitive(name) => ident(name).into_token_stream(),
            BuiltinRust::Runtime(name) => {
                let name = ident(name);
                quote!(::wsdl_runtime::#name)
            }
        }
    }

    fn wrap(self, container: &str, inner: TokenStream) -> TokenStream {
        let container = self.prelude(container);
        quote!(#container<#inner>)
    }

    pub fn rust(self, rust: &Rust) -> TokenStream {
        match rust {
            Rust::Builtin(builtin) => self.builtin(builtin),
            Rust::Item(id) => self.type_of(*id),
            Rust::Slot { item, .. } if *item == TypeId::ANY_SIMPLE.into() => quote!(::wsdl_runtime::Element),
            Rust::Slot { item, is_poly } => self.boxed(*item, if *is_poly { Boxing::Poly } else { Boxing::None }),
            Rust::Vec(item) => self.wrap("Vec", self.rust(item)),
            Rust::FieldOf(wrapper) => {
                self.program[*wrapper].fields().iter().map(|only| self.field_type(only)).collect()
            }
            Rust::Lexical(inner) => {
                let inner = self.rust(inner);
                quote!(::wsdl_runtime::Lexical<#inner>)
            }
        }
    }

    pub fn type_of(self, id: ItemId) -> TokenStream {
        let item = &self.program[id];
        match &item.shape {
            Shape::Builtin(builtin) => self.builtin(builtin),
            Shape::Alias(alias) if item.name.is_empty() || self.program.is_extern(id) => self.rust(&alias.rust),
            _ => self.path(item.module, &item.name),
        }
    }

    fn boxed(self, id: ItemId, boxing: Boxing) -> TokenStream {
        let ty = self.type_of(id);
        match boxing {
            Boxing::None => ty,
            Boxing::Box => self.wrap("Box", ty),
            Boxing::Poly => quote!(::wsdl_runtime::Poly<#ty>),
        }
    }

    pub fn field_type(self, field: &Field) -> TokenStream {
        let one = match field.role {
            Role::Text => return quote!(::wsdl_runtime::Text),
            Role::AnyAttribute(_) => return quote!(::wsdl_runtime::Attributes),
            _ if self.program.is_open(field) => quote!(::wsdl_runtime::Element),
            _ => self.boxed(field.ty, field.boxing),
        };
        let one = match field.nil {
            Nil::Never | Nil::Inside | Nil::Dropped => one,
            Nil::AsNone => self.wrap("Option", one),
            Nil::AsNillable => quote!(::wsdl_runtime::Nillable<#one>),
        };
        match field.holder {
            Holder::Plain | Holder::List => one,
            Holder::Option => self.wrap("Option", one),
            Holder::Vec => self.wrap("Vec", one),
        }
    }

    /// Whether the field is a plain `String`.
    pub fn is_string(self, field: &Field) -> bool {
        let builtin = match &self.program[field.ty].shape {
            Shape::Builtin(builtin) | Shape::Alias(crate::bind::Alias { rust: Rust::Builtin(builtin), .. }) => builtin,
            _ => return false,
        };
        builtin.values == Values::String && field.is_always_present() && !self.program.is_open(field)
    }

    /// The function that gives a type's table.
    pub fn table_of(self, id: ItemId) -> TokenStream {
        match &self.program[id].shape {
            Shape::Builtin(builtin) => {
                let table = ident(builtin.table);
                quote!(xs::#table)
            }
            Shape::Alias(alias) => self.path(ModuleId::ROOT, &alias.table),
            _ => {
                let ty = self.type_of(id);
                quote!(#ty::describe)
            }
        }
    }
}
