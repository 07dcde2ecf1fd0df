//! The last stage: turns the bound program into source. It cannot fail.

mod constructors;
mod docs;
mod faults;
mod items;
mod layout;
mod listing;
mod parallel;
mod paths;
mod services;
#[cfg(feature = "cli")]
pub(crate) mod signatures;
mod spacing;
mod tables;
mod traits;

use quote::quote;

use crate::bind::{ItemId, ModuleId, Program, Shape};
use crate::load::publish::Published;
use crate::output::{GENERATED_MARK, ModuleFile};
use layout::Source;
use paths::ModuleView;

/// The source of the root module and, if `has_file_per_module`, that of the others apart from it.
pub(crate) fn render(
    program: &Program,
    inputs: &[String],
    left_out: &[String],
    published: &[Published],
    has_file_per_module: bool,
) -> (String, Vec<ModuleFile>) {
    let mut by_module: Vec<Vec<ItemId>> = vec![Vec::new(); program.modules.len()];
    for id in program.ids().filter(|&id| program[id].is_kept && !program[id].name.is_empty() && !program.is_extern(id))
    {
        by_module[program[id].module.0].push(id);
    }
    let mut source =
        Source::new(&format!("{GENERATED_MARK} from {}. Do not edit.", inputs.join(", ")), has_file_per_module);
    let root = ModuleView::new(program, ModuleId::ROOT);
    module_content(root, by_module.first().map_or(&[], Vec::as_slice), &mut source);
    for (index, module) in program.modules.iter().enumerate().skip(1) {
        let id = ModuleId(index);
        if !by_module[index].is_empty() || program.services.iter().any(|service| service.parent == id) {
            let documentation = match module.namespace.as_str() {
                "" => "What is in no namespace.".to_owned(),
                namespace => format!("The namespace {namespace}."),
            };
            source.module(&module.name, &documentation, |source| {
                module_content(ModuleView::new(program, id), &by_module[index], source)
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
    tables::schema(root, &mut source);
    for id in program.ids().filter(|&id| program[id].is_kept) {
        if let Shape::Alias(alias) = &program[id].shape {
            tables::alias(root, id, alias, &mut source);
        }
    }
    source.finish()
}

fn module_content(view: ModuleView<'_>, items: &[ItemId], source: &mut Source) {
    let namespace = view.namespace();
    source.items(quote! {
        /// The XML namespace of this module.
        #[allow(dead_code)]
        pub const NAMESPACE: &str = #namespace;
        #[allow(dead_code)]
        const NS: &str = NAMESPACE;
    });
    source.each(items, |&id, source| items::emit(view, id, source));
    for service in view.program.services.iter().filter(|service| service.parent == view.module) {
        services::emit(view, service, source);
    }
}
