//! The last stage: turns the bound program into source. It cannot fail.

mod constructors;
mod docs;
mod faults;
mod files;
mod items;
mod layout;
mod listing;
mod paths;
mod rows;
mod services;
mod setters;
#[cfg(feature = "cli")]
pub(crate) mod signatures;
mod tables;
mod traits;

use quote::quote;

use crate::bind::{ItemId, ModuleId, Program, Shape};
use crate::load::publish::Published;
use crate::options::Layout;
use crate::output::{GENERATED_MARK, ModuleFile};
use files::Files;
use layout::Source;
use paths::ModuleView;

/// The source of the root module and the modules that have files of their own.
pub(crate) fn render(
    program: &Program,
    inputs: &[String],
    left_out: &[String],
    published: &[Published],
    layout: Layout,
) -> (String, Vec<ModuleFile>) {
    let mut by_module: Vec<Vec<ItemId>> = vec![Vec::new(); program.modules.len()];
    for id in program.ids().filter(|&id| program[id].is_kept && !program[id].name.is_empty() && !program.is_extern(id))
    {
        by_module[program[id].module.0].push(id);
    }
    let mut files = Files::new(format!("{GENERATED_MARK} from {}. Do not edit.", inputs.join(", ")), layout);
    let mut source = files.new_source();
    let root = ModuleView::new(program, ModuleId::ROOT);
    module_content(root, by_module.first().map_or(&[], Vec::as_slice), &mut files, &mut source);
    for (index, module) in program.modules.iter().enumerate().skip(1) {
        let id = ModuleId(index);
        if !by_module[index].is_empty() || program.services.iter().any(|service| service.parent == id) {
            let documentation = match module.namespace.as_str() {
                "" => "What is in no namespace.".to_owned(),
                namespace => format!("The namespace {namespace}."),
            };
            files.module(&mut source, &module.name, &documentation, |files, source| {
                module_content(ModuleView::new(program, id), &by_module[index], files, source)
            });
        }
    }
    let listed = docs::list("These are left out:", left_out);
    source.items(quote! {
        /// What the contract has and this code does not, each with the reason.
        #listed
        #[allow(dead_code)]
        pub const LEFT_OUT: &[&str] = &[#(#left_out),*];
    });
    if !published.is_empty() {
        let documents = published.iter().map(|Published { query, text }| quote!((#query, #text)));
        source.items(quote! {
            /// The contract and all that it imports, for `Server::with_contract`.
            #[allow(dead_code)]
            pub static CONTRACT: ::wsdl_runtime::server::Contract = ::wsdl_runtime::__private::contract(&[#(#documents),*]);
        });
    }
    if program.has_serde {
        source.row_macro("serde", quote!(is_needed));
    }
    tables::schema(root, &mut source);
    for id in program.ids().filter(|&id| program[id].is_kept) {
        if let Shape::Alias(alias) = &program[id].shape {
            tables::alias(root, id, alias, &mut source);
        }
    }
    (source.finish(), files.finish())
}

fn module_content(view: ModuleView<'_>, items: &[ItemId], files: &mut Files, source: &mut Source) {
    let namespace = view.namespace();
    source.items(quote! {
        /// The XML namespace of this module.
        #[allow(dead_code)]
        pub const NAMESPACE: &str = #namespace;
        #[allow(dead_code)]
        const NS: &str = NAMESPACE;
    });
    items.iter().for_each(|&id| items::emit(view, id, source));
    for service in view.program.services.iter().filter(|service| service.parent == view.module) {
        services::emit(view, service, files, source);
    }
}
