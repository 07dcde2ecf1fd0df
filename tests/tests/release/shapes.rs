//! Every name and shape that a release generated is still generated.

use std::collections::BTreeSet;
use std::path::Path;

use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, FnArg, ImplItem, Item, Signature, TraitItem, Visibility};
use wsdl_codegen::Config;
use wsdl_tests::{Folder, workspace};

/// What a program can rely on in some generated source, one statement each. More statements break nobody, so all
/// that must not grow, such as the fields of a struct, is one statement.
#[derive(Default)]
struct Promises(BTreeSet<String>);

impl Promises {
    fn of(source: &str) -> Self {
        let mut promises = Self::default();
        syn::parse_file(source).unwrap().items.iter().for_each(|item| promises.add_item("", item));
        promises
    }

    fn add(&mut self, module: &str, statement: impl ToTokens) {
        // A trailing comma depends on where lines break.
        let statement = statement.to_token_stream().to_string().replace(" , >", " >");
        self.0.insert(format!("{module}: {statement}"));
    }

    fn add_item(&mut self, module: &str, item: &Item) {
        match item {
            Item::Mod(inner) if is_public(&inner.vis) => {
                let module = format!("{module}::{}", inner.ident);
                inner.content.iter().flat_map(|(_, items)| items).for_each(|item| self.add_item(&module, item));
            }
            Item::Struct(item) if is_public(&item.vis) => {
                let (name, generics) = (&item.ident, &item.generics);
                let fields = item.fields.iter().map(|syn::Field { vis, ident, ty, .. }| quote!(#vis #ident: #ty));
                let is_open = is_non_exhaustive(&item.attrs);
                self.add(module, quote!(struct #name #generics { #(#fields),* } non_exhaustive = #is_open));
                self.add_derives(module, name, &item.attrs);
            }
            Item::Enum(item) if is_public(&item.vis) => {
                let name = &item.ident;
                let variants = item.variants.iter().map(|syn::Variant { ident, fields, .. }| quote!(#ident #fields));
                if is_non_exhaustive(&item.attrs) {
                    variants.for_each(|variant| self.add(module, quote!(#name::#variant)));
                } else {
                    self.add(module, quote!(enum #name { #(#variants),* }));
                }
                self.add_derives(module, name, &item.attrs);
            }
            Item::Impl(block) => {
                // It promises what a derive does.
                if let (Some((implemented, _)), owner) = (&block.trait_, &block.self_ty)
                    && implemented.is_ident("Default")
                {
                    self.add(module, quote!(impl Default for #owner));
                }
                for member in &block.items {
                    if let ImplItem::Fn(method) = member
                        && is_public(&method.vis)
                    {
                        let (owner, method) = (&block.self_ty, signature(&method.sig));
                        self.add(module, quote!(impl #owner { #method }));
                    }
                }
            }
            Item::Trait(item) if is_public(&item.vis) => {
                let (name, bounds, mut required) = (&item.ident, &item.supertraits, Vec::new());
                for member in &item.items {
                    match member {
                        TraitItem::Fn(method) if method.default.is_none() => required.push(signature(&method.sig)),
                        _ => {}
                    }
                }
                self.add(module, quote!(trait #name: #bounds { #(#required;)* }));
            }
            Item::Fn(item) if is_public(&item.vis) => self.add(module, signature(&item.sig)),
            Item::Type(syn::ItemType { vis, ident, ty, .. }) if is_public(vis) => {
                self.add(module, quote!(type #ident = #ty));
            }
            // The reasons are messages, whose wording may improve.
            Item::Const(syn::ItemConst { ident, ty, .. }) if ident == "LEFT_OUT" => {
                self.add(module, quote!(const #ident: #ty));
            }
            Item::Const(syn::ItemConst { vis, ident, ty, expr, .. }) if is_public(vis) => {
                self.add(module, quote!(const #ident: #ty = #expr));
            }
            Item::Static(syn::ItemStatic { vis, ident, ty, .. }) if is_public(vis) => {
                self.add(module, quote!(static #ident: #ty));
            }
            Item::Use(syn::ItemUse { vis, tree, .. }) if is_public(vis) => self.add(module, quote!(use #tree)),
            // What the macros implement is tested by running `program` on today's output.
            _ => {}
        }
    }

    fn add_derives(&mut self, module: &str, name: &syn::Ident, attributes: &[Attribute]) {
        for list in attributes.iter().filter(|attribute| attribute.path().is_ident("derive")) {
            for derived in list.parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated).unwrap() {
                self.add(module, quote!(impl #derived for #name));
            }
        }
    }

    fn broken_by(&self, later: &Self) -> Vec<String> {
        self.0.difference(&later.0).cloned().collect()
    }
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn is_non_exhaustive(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("non_exhaustive"))
}

/// Without the names of its parameters, which no caller sees.
fn signature(Signature { ident, generics, inputs, output, .. }: &Signature) -> impl ToTokens + use<> {
    let inputs = inputs.iter().map(|input| match input {
        FnArg::Receiver(receiver) => receiver.to_token_stream(),
        FnArg::Typed(parameter) => parameter.ty.to_token_stream(),
    });
    let text = quote!(fn #ident #generics(#(#inputs),*) #output).to_string();
    // `routes` takes more than it did. `program` shows that it still takes a `Service`.
    let widened = quote!(fn routes<How>(impl IntoRoutes<How>) -> Routes).to_string();
    if text.replace(' ', "") == widened.replace(' ', "") { "fn routes(impl Service) -> Routes" } else { &text }
        .parse::<proc_macro2::TokenStream>()
        .unwrap()
}

/// The source in a file, with that of each module that has a file of its own in its place.
fn with_modules_inline(file: &Path, modules: &Path) -> String {
    let source = std::fs::read_to_string(file).unwrap();
    let inline = |line: &str| match line.strip_prefix("pub mod ").and_then(|rest| rest.strip_suffix(';')) {
        Some(name) => {
            let folder = modules.join(name);
            format!("pub mod {name} {{\n{}}}\n", with_modules_inline(&folder.with_extension("rs"), &folder))
        }
        None => format!("{line}\n"),
    };
    source.lines().map(inline).collect()
}

fn assert_kept(released: &str, today: &str, contract: &str) {
    let released = Promises::of(released);
    assert!(released.0.len() > 5, "{contract}");
    assert_eq!(released.broken_by(&Promises::of(today)), [""; 0], "{contract}");
}

/// Compares the source that is stored in `folder` for a contract with what `config` gives today.
fn assert_still_generated(folder: &str, contract: &str, config: Config) {
    let folder = workspace().join(folder);
    let released = std::fs::read_to_string(folder.join(contract).with_extension("rs")).unwrap();
    assert_kept(&released, config.generate([folder.join("contracts").join(contract)]).unwrap().source(), contract);
}

#[test]
fn what_the_first_release_generated_is_still_generated() {
    for contract in ["alarm.wsdl", "bank.wsdl", "constructs.xsd", "deep.wsdl", "library.wsdl", "words.xsd"] {
        assert_still_generated("tests/released", contract, Config::new());
    }
    let config = Config::new().extern_path("urn:example:library", "crate::stored::library");
    assert_still_generated("tests/released", "branch.xsd", config);
}

#[test]
fn what_the_second_release_generated_is_still_generated() {
    let fleet = || Config::new().optional("Hire.driver").extern_path("urn:c:other", "crate::stored::constructs::other");
    let records = Config::new().serde(true).secret("Login.password").secret("LoginChoice.Pin").optional("Login.realm");
    for (contract, config) in [
        ("archive.wsdl", Config::new()),
        ("fleet.wsdl", fleet().serde(true).secret("Hire.pin")),
        ("garage.xsd", fleet().extern_path("urn:fleet", "crate::stored::v2::fleet")),
        ("records.wsdl", records),
        ("strict.xsd", Config::new()),
    ] {
        assert_still_generated("tests/released/v2", contract, config);
    }
}

#[test]
fn what_the_second_release_wrote_as_a_crate_is_still_written() {
    let (released, today) = (workspace().join("tests/released/v2/gallery"), Folder::with(&[]));
    let today = today.join("gallery");
    crate::crates::write_todays_gallery(&today);
    let source = |folder: &Path| with_modules_inline(&folder.join("src/lib.rs"), &folder.join("src"));
    assert!(source(&released).contains("pub trait Service"), "the innermost module is not read");
    assert_kept(&source(&released), &source(&today), "gallery.wsdl");
}

#[test]
fn only_additions_keep_the_promises() {
    let released = "pub mod m {
        #[derive(Clone)] pub struct S { pub a: i32 }
        impl S { pub fn new(a: i32) -> Self { Self { a } } }
        pub enum E { A }
        #[non_exhaustive] pub enum F { B(i32) }
        pub trait T { fn f(&self); }
        pub use self::S as Alias;
    }";
    let breaks = |from, to| {
        assert!(released.contains(from));
        !Promises::of(released).broken_by(&Promises::of(&released.replace(from, to))).is_empty()
    };
    for (from, to) in [
        ("mod m", "mod n"),
        ("Clone", ""),
        ("as Alias", "as Other"),
        ("pub a: i32", "pub a: i32, pub b: i32"),
        ("new(a: i32)", "new(a: i64)"),
        ("{ A }", "{ A, C }"),
        ("B(i32)", "B(u32)"),
        ("fn f(&self);", "fn f(&self); fn g(&self);"),
    ] {
        assert!(breaks(from, to), "{to}");
    }
    for (from, to) in [("Clone", "Clone, Copy"), ("B(i32)", "B(i32), C"), ("fn f(&self);", "fn f(&self); fn g() {}")] {
        assert!(!breaks(from, to), "{to}");
    }
}
