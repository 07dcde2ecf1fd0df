//! No module imports from a layer above its own, other than as `docs/architecture.md` lists.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use wsdl_tests::workspace;

const RUNTIME: &[&str] = &[
    "error",
    "xml",
    "value",
    "codec",
    "json",
    "fault",
    "soap",
    "ws",
    "operation",
    "call",
    "server",
    "loaded",
    "private",
];
const COMPILER: &[&str] = &[
    "graph",
    "diagnostic",
    "options",
    "output",
    "load",
    "index",
    "model",
    "resolve",
    "flaws",
    "bind",
    "emit",
    "check",
    "fault_tree",
    "explore",
    "pipeline",
    "config",
    "remote",
    "vendor",
    "private",
    "cli",
];

fn source_files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| source_files(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then_some(path)),
    }
}

/// The first name of each path that starts with `crate::`, outside re-exports and the bodies of exported macros.
fn roots_of_paths(tokens: TokenStream, found: &mut BTreeSet<String>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let text = |index: usize| tokens.get(index).map(TokenTree::to_string).unwrap_or_default();
    for (index, token) in tokens.iter().enumerate() {
        let before = |steps: usize| text(index.wrapping_sub(steps));
        match (token, tokens.get(index + 3)) {
            (TokenTree::Group(group), _) => roots_of_paths(group.stream(), found),
            (TokenTree::Ident(name), _)
                if name != "crate" || text(index + 1) != ":" || before(1) == "$" || before(2) == "pub" => {}
            (TokenTree::Ident(_), Some(TokenTree::Group(list))) => {
                let items = list.stream().to_string();
                found.extend(items.split(',').filter_map(|item| Some(item.split_whitespace().next()?.to_owned())));
            }
            (TokenTree::Ident(_), Some(name)) if text(index + 4) != "!" => drop(found.insert(name.to_string())),
            _ => {}
        }
    }
}

/// Each file with a higher layer that it imports from. A name from the crate's root counts as the highest.
fn upward_imports(source: &Path, layers: &[&str]) -> BTreeSet<(String, String)> {
    let level = |name: &str| layers.iter().position(|layer| *layer == name);
    let mut upward = BTreeSet::new();
    for path in source_files(source.to_owned()).into_iter().filter(|path| !path.ends_with("lib.rs")) {
        let file = path.strip_prefix(source).unwrap().to_string_lossy().replace('\\', "/");
        let own = level(file.split(['/', '.']).next().unwrap()).unwrap_or_else(|| panic!("{file} is in no layer"));
        let mut imported = BTreeSet::new();
        roots_of_paths(fs::read_to_string(&path).unwrap().parse().unwrap(), &mut imported);
        // The command is a crate of its own.
        let higher = imported.into_iter().filter(|name| layers[own] != "cli" && level(name).is_none_or(|it| it > own));
        upward.extend(higher.map(|name| (file.clone(), name)));
    }
    upward
}

#[test]
fn no_stage_of_the_compiler_imports_from_a_later_one() {
    assert_eq!(upward_imports(&workspace().join("wsdl-codegen/src"), COMPILER), BTreeSet::new());
}

#[test]
fn the_runtime_imports_upward_only_as_documented() {
    let manual = fs::read_to_string(workspace().join("docs/architecture.md")).unwrap();
    let rows = manual.lines().filter_map(|line| line.strip_prefix("| `")?.split_once(".rs` | `"));
    let documented = rows.map(|(file, rest)| (format!("{file}.rs"), rest.split('`').next().unwrap().to_owned()));
    assert_eq!(upward_imports(&workspace().join("runtime/src"), RUNTIME), documented.collect());
}
