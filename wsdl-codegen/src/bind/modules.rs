//! A module for each namespace, named from its URI.

use std::collections::{BTreeSet, HashMap};

use super::names::{Names, escape, is_identifier, snake_name};
use super::{Module, ModuleId, overrides};
use crate::diagnostic::{Diagnostic, Report};
use crate::model::{Contract, Term, TypeId, TypeKind};
use crate::options::Options;

/// `xs` is a word of the tables, and the others would hide crates.
pub(super) const RESERVED: [&str; 5] = ["xs", "std", "core", "alloc", "wsdl_runtime"];

/// A part of the URI, the module's name, and its name when another version has taken that.
const WELL_KNOWN: [(&str, &str, &str); 25] = [
    ("docs.oasis-open.org/wsrf/bf-2", "wsbf", "wsbf_2"),
    ("docs.oasis-open.org/wsrf/bf-1", "wsbf", "wsbf_1"),
    ("wsrf-WS-BaseFaults-1.2-draft-01.xsd", "wsbf", "wsbf_draft"),
    ("www.ibm.com/xmlns/stdwip/web-services/WS-BaseFaults", "wsbf", "wsbf_2004"),
    ("www.w3.org/2005/08/addressing", "wsa", "wsa_2005_08"),
    ("www.w3.org/2005/03/addressing", "wsa", "wsa_2005_03"),
    ("schemas.xmlsoap.org/ws/2004/08/addressing", "wsa", "wsa_2004_08"),
    ("schemas.xmlsoap.org/ws/2004/03/addressing", "wsa", "wsa_2004_03"),
    ("schemas.xmlsoap.org/ws/2003/03/addressing", "wsa", "wsa_2003_03"),
    ("www.w3.org/XML/1998/namespace", "xml", "xml"),
    ("schemas.xmlsoap.org/soap/encoding/", "soapenc", "soapenc"),
    ("schemas.xmlsoap.org/soap/envelope/", "soap11", "soap11"),
    ("www.w3.org/2003/05/soap-envelope", "soap12", "soap12"),
    ("www.w3.org/2004/08/xop/include", "xop", "xop"),
    ("docs.oasis-open.org/wsn/b-2", "wsnt", "wsnt"),
    ("docs.oasis-open.org/wsn/bw-2", "wsntw", "wsntw"),
    ("docs.oasis-open.org/wsn/br-2", "wsn_br", "wsn_br"),
    ("docs.oasis-open.org/wsn/brw-2", "wsn_brw", "wsn_brw"),
    ("docs.oasis-open.org/wsn/t-1", "wstop", "wstop"),
    ("docs.oasis-open.org/wsrf/r-2", "wsrf_r", "wsrf_r"),
    ("docs.oasis-open.org/wsrf/rp-2", "wsrf_rp", "wsrf_rp"),
    ("docs.oasis-open.org/wsrf/rpw-2", "wsrf_rpw", "wsrf_rpw"),
    ("docs.oasis-open.org/wsrf/rl-2", "wsrf_rl", "wsrf_rl"),
    ("docs.oasis-open.org/wsrf/rlw-2", "wsrf_rlw", "wsrf_rlw"),
    ("oasis-200401-wss-wssecurity-secext-1.0.xsd", "wsse", "wsse"),
];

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
    name_modules(&mut modules[1..], taken);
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

/// The contract's own namespaces, and the supplied ones that it leads to. One that is merely
/// declared must not take a short name from one that is used.
fn namespaces_in_use(contract: &Contract) -> BTreeSet<&str> {
    let own_types = contract.types.iter().filter(|ty| !ty.origin.is_supplied).map(|ty| &ty.origin.name);
    let own_groups = contract.groups.iter().filter(|group| !group.origin.is_supplied).map(|group| &group.origin.name);
    let own_elements =
        contract.global_elements().filter(|(_, element)| !element.is_supplied).map(|(_, element)| &element.name);
    let own = own_types
        .chain(own_groups)
        .chain(own_elements)
        .chain(contract.interfaces.iter().map(|interface| &interface.name));
    let faults =
        contract.interfaces.iter().flat_map(|interface| &interface.operations).flat_map(|operation| &operation.faults);
    let own_messages = contract.messages.iter().filter(|message| message.name.local != "BaseFaultMessage");
    let parts = faults.map(|fault| &contract[fault.message]).chain(own_messages).flat_map(|message| &message.parts);
    let of_parts = parts
        .map(|part| contract.type_of(part.content))
        .filter(|ty| ty.as_builtin().is_none())
        .map(|ty| &contract[ty].origin.name);
    reachable(&dependencies(contract), own.chain(of_parts).map(|name| name.namespace.as_str()).collect())
}

/// For each namespace, the others whose types its definitions mention.
fn dependencies(contract: &Contract) -> HashMap<&str, BTreeSet<&str>> {
    let mut uses: Vec<(&str, TypeId)> =
        contract.global_elements().map(|(_, element)| (&*element.name.namespace, element.ty)).collect();
    for ty in &contract.types {
        let used = match &ty.kind {
            TypeKind::List(item) | TypeKind::Array(item) => vec![*item],
            TypeKind::Union(members) => members.clone(),
            TypeKind::Complex(complex) => complex.attributes.declared.iter().map(|attribute| attribute.ty).collect(),
            _ => Vec::new(),
        };
        uses.extend(used.into_iter().chain(ty.parent()).map(|used| (&*ty.origin.name.namespace, used)));
    }
    for group in &contract.groups {
        let elements = group
            .particles
            .iter()
            .filter_map(|particle| if let Term::Element(id) = particle.term { Some(id) } else { None });
        uses.extend(elements.map(|element| (&*group.origin.name.namespace, contract[element].ty)));
    }
    let mut dependencies: HashMap<_, BTreeSet<_>> = HashMap::new();
    for (user, used) in uses.into_iter().filter(|(_, used)| used.as_builtin().is_none()) {
        if contract[used].origin.name.namespace != user {
            dependencies.entry(user).or_default().insert(&*contract[used].origin.name.namespace);
        }
    }
    dependencies
}

fn reachable<'a>(
    dependencies: &HashMap<&'a str, BTreeSet<&'a str>>,
    mut found: BTreeSet<&'a str>,
) -> BTreeSet<&'a str> {
    let mut pending: Vec<_> = found.iter().copied().collect();
    while let Some(namespace) = pending.pop() {
        pending.extend(dependencies.get(namespace).into_iter().flatten().filter(|used| found.insert(used)));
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

fn name_modules(modules: &mut [Module], mut taken: Names) {
    for (part, name, versioned) in WELL_KNOWN {
        for module in modules.iter_mut().filter(|module| module.name.is_empty() && module.namespace.ends_with(part)) {
            module.name = taken.claim(if taken.contains(name) { versioned } else { name }.to_owned());
        }
    }
    // Namespaces that would share a name all take a longer one, so that none depends on the order.
    let mut unnamed: Vec<_> = modules
        .iter_mut()
        .filter(|module| module.name.is_empty())
        .map(|module| (candidates(&module.namespace), module))
        .collect();
    for round in 0..CANDIDATES {
        let mut counts: HashMap<String, usize> = HashMap::new();
        unnamed.iter().for_each(|(names, _)| *counts.entry(names[round].clone()).or_default() += 1);
        unnamed.retain_mut(|(names, module)| {
            let is_free = counts[&names[round]] == 1 && !taken.contains(&names[round]);
            if is_free {
                module.name = escape(taken.claim(names[round].clone()));
            }
            !is_free
        });
    }
    for (names, module) in unnamed {
        module.name = taken.claim(escape(names[0].clone()));
    }
}

const CANDIDATES: usize = 6;

/// Names for a namespace, from short to long: the last part that means something, then with
/// `wsdl` if it is that, then with its neighbour, then with its version.
fn candidates(namespace: &str) -> [String; CANDIDATES] {
    const NOISE: [&str; 16] = [
        "http", "https", "urn", "www", "com", "org", "net", "xsd", "wsdl", "schema", "schemas", "xmlns", "ns", "xml",
        "uuid", "tag",
    ];
    let is_version = |part: &str| {
        let number = ["version", "ver", "v"].iter().find_map(|start| part.strip_prefix(start)).unwrap_or(part);
        number.starts_with(|c: char| c.is_ascii_digit())
            && number.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | '-' | '_'))
    };
    let mut parts = Vec::new();
    for (index, segment) in namespace.split(['/', ':', '#', '?', '=']).filter(|segment| !segment.is_empty()).enumerate()
    {
        let segment = segment.trim_end_matches(".xsd").trim_end_matches(".wsdl");
        // A host name has its most specific part first.
        let is_host = index == 1 && segment.contains('.') && !is_version(segment);
        parts.extend(if is_host { segment.rsplit('.').collect() } else { vec![segment] });
    }
    parts.retain(|part| !NOISE.contains(&&*part.to_ascii_lowercase()));
    let words: Vec<_> = parts.iter().copied().filter(|part| !is_version(part)).collect();
    let last = |parts: &[&str], count: usize| parts[parts.len().saturating_sub(count)..].join(" ");
    let version = parts.iter().copied().filter(|part| is_version(part)).collect::<Vec<_>>().join(" ");
    let stem = |count: usize| {
        Some(last(&words, count))
            .filter(|stem| stem.matches(char::is_alphabetic).count() > 2)
            .unwrap_or_else(|| last(&words, count + 1))
    };
    let of_wsdl = if namespace.ends_with("wsdl") { " wsdl" } else { "" };
    [
        stem(1),
        stem(1) + of_wsdl,
        stem(2),
        format!("{} {version}", stem(1)),
        format!("{} {version}", stem(3)),
        namespace.to_owned(),
    ]
    .map(|name| match name.trim() {
        "" if namespace.is_empty() => "unqualified".to_owned(),
        "" => "schema".to_owned(),
        name => snake_name(name),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(namespaces: &[&str]) -> Vec<String> {
        let mut modules: Vec<_> =
            namespaces.iter().map(|&uri| Module { namespace: uri.into(), ..Module::default() }).collect();
        name_modules(&mut modules, Names::reserving(&RESERVED));
        modules.into_iter().map(|module| module.name).collect()
    }

    #[test]
    fn a_module_is_named_by_the_part_of_its_uri_that_means_something() {
        let uris = [
            "http://www.example.org/ver10/schema",
            "urn:fault.soap.example.com",
            "http://h.example/2006/types.xsd",
            "",
            "urn:x:type",
        ];
        assert_eq!(names(&uris), ["example", "fault", "types", "unqualified", "r#type"]);
    }

    #[test]
    fn namespaces_that_clash_all_take_longer_names() {
        assert_eq!(names(&["urn:shop:types", "urn:bank:types"]), ["shop_types", "bank_types"]);
        assert_eq!(names(&["urn:shop:v1", "urn:shop:v2"]), ["shop_v1", "shop_v2"]);
    }
}
