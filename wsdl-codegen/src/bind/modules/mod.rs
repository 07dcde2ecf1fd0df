//! A module for each namespace, placed as the options `module` and `extern_path` say.

mod naming;
mod usage;

use std::collections::{BTreeSet, HashMap};

pub(super) use naming::RESERVED;

use super::names::{Names, escape, is_identifier};
use super::{Module, ModuleId, overrides};
use crate::diagnostic::{Diagnostic, Report};
use crate::model::Contract;
use crate::options::Options;
use naming::name_modules;
use usage::{dependencies, namespaces_in_use, reachable};

pub(super) fn lay_out<'a>(
    contract: &'a Contract,
    options: &Options,
    report: &mut Report,
) -> (Vec<Module>, HashMap<&'a str, ModuleId>) {
    let root = contract.root_namespace.as_str();
    let namespaces = namespaces_in_use(contract);
    let mut modules = vec![Module { namespace: root.to_owned(), ..Module::default() }];
    let mut module_of = HashMap::from([(root, ModuleId::ROOT)]);
    for &namespace in namespaces.iter().filter(|&&namespace| namespace != root) {
        module_of.insert(namespace, ModuleId(modules.len()));
        modules.push(Module { namespace: namespace.to_owned(), ..Module::default() });
    }
    let mut taken = Names::reserving(&RESERVED);
    for (namespace, name) in &options.modules {
        let Some(&module) = find(&module_of, "module", namespace, report) else { continue };
        if !is_identifier(name) || taken.contains(name) {
            report.add(
                Diagnostic::error(format!("`{name}` cannot name a module"))
                    .help("choose an identifier that no other module has"),
            );
        }
        // The root's namespace moves into a module like any other.
        let module = if module == ModuleId::ROOT { move_from_root(&mut modules, &mut module_of, root) } else { module };
        modules[module.0].name = escape(taken.claim(name.clone()));
    }
    for (namespace, path) in &options.extern_paths {
        let Some(&module) = find(&module_of, "extern_path", namespace, report) else { continue };
        if !overrides::is_module_path(path) {
            report.add(
                Diagnostic::error(format!("`{path}` is not an absolute Rust path"))
                    .help("write it as `::api::storage` or `crate::storage`"),
            );
        }
        let module = if module == ModuleId::ROOT { move_from_root(&mut modules, &mut module_of, root) } else { module };
        modules[module.0].extern_path = Some(path.clone());
    }
    name_modules(&mut modules[1..], taken, options.unversioned_modules);
    extend_extern_paths(contract, options, &mut modules, &module_of);
    (modules, module_of)
}

fn move_from_root<'a>(
    modules: &mut Vec<Module>,
    module_of: &mut HashMap<&'a str, ModuleId>,
    root: &'a str,
) -> ModuleId {
    modules.push(Module { namespace: root.to_owned(), ..Module::default() });
    module_of.insert(root, ModuleId(modules.len() - 1));
    ModuleId(modules.len() - 1)
}

fn find<'m>(
    module_of: &'m HashMap<&str, ModuleId>,
    option: &str,
    namespace: &str,
    report: &mut Report,
) -> Option<&'m ModuleId> {
    let found = module_of.iter().find(|(known, _)| **known == namespace).map(|(_, module)| module);
    if found.is_none() {
        report.add(overrides::no_match(option, "namespace", namespace, module_of.keys().copied()));
    }
    found
}

/// What an extern namespace needs was generated beside it.
fn extend_extern_paths(
    contract: &Contract,
    options: &Options,
    modules: &mut [Module],
    module_of: &HashMap<&str, ModuleId>,
) {
    let dependencies = if options.extern_paths.is_empty() { return } else { dependencies(contract) };
    for (namespace, path) in &options.extern_paths {
        let Some((&namespace, _)) = dependencies.get_key_value(namespace.as_str()) else { continue };
        for needed in reachable(&dependencies, BTreeSet::from([namespace])) {
            if let Some(module) =
                module_of.get(needed).filter(|&&module| module != ModuleId::ROOT).map(|module| &mut modules[module.0])
            {
                module.extern_path.get_or_insert_with(|| format!("{path}::{}", module.name));
            }
        }
    }
}
