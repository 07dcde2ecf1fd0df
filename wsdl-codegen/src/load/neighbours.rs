//! Finds the files beside an input that have the namespaces of failed imports. Vendors ship such folders.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::{Source, Sources, imports_of, read_and_parse};
use crate::options::Limits;

const MOST_FILES: usize = 500;

/// For each of the `wanted` namespaces that a neighbour has, what to tell the user.
pub(super) fn advice<'a>(
    sources: &Sources,
    wanted: impl Iterator<Item = &'a str>,
    limits: Limits,
) -> HashMap<String, String> {
    let mut pending: Vec<String> = wanted.map(str::to_owned).collect();
    let neighbours = if pending.is_empty() { Sources::default() } else { read_neighbours(sources, limits) };
    let loaded: HashSet<_> = sources.written_roots().map(|root| root.target_namespace()).collect();
    let mut found: Vec<(String, &Path)> = Vec::new();
    // What a neighbour imports may be a neighbour too.
    while let Some(namespace) = pending.pop() {
        let is_new = !namespace.is_empty() && found.iter().all(|(known, _)| *known != namespace);
        if let Some(root) = neighbours.roots().find(|root| is_new && root.target_namespace() == namespace) {
            let imported = imports_of(root).into_iter().filter_map(|import| import.namespace);
            pending.extend(imported.filter(|namespace| !loaded.contains(namespace.as_str())));
            found.push((namespace, &neighbours.get(root.file).path));
        }
    }
    found.sort_by_key(|&(_, path)| path);
    let inputs = sources.entries.iter().map(|&file| sources.get(file).path.as_path());
    let command = inputs.chain(found.iter().map(|&(_, path)| path)).map(for_shell).collect::<Vec<_>>().join(" ");
    let words = |path: &Path| {
        let name = path.file_name().unwrap_or_default().display();
        format!(
            "`{name}`, beside the input, has that namespace. Give it as an input too: `wsdl-codegen {command}`, or the same files in `path = […]` or `compile_all`"
        )
    };
    found.iter().map(|(namespace, path)| (namespace.clone(), words(path))).collect()
}

/// The contracts in the folders of the inputs that are not loaded.
fn read_neighbours(sources: &Sources, limits: Limits) -> Sources {
    let loaded: HashSet<_> = sources.files_read().iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    let mut paths: Vec<PathBuf> = Vec::new();
    for entry in sources.entries.iter().map(|&file| &sources.get(file).path) {
        let files = fs::read_dir(entry.with_file_name(".")).into_iter().flatten().flatten();
        paths.extend(files.map(|file| entry.with_file_name(file.file_name())));
    }
    let has_extension = |path: &Path| {
        path.extension().is_some_and(|it| ["xsd", "wsdl", "xml"].iter().any(|known| it.eq_ignore_ascii_case(known)))
    };
    paths.retain(|path| {
        has_extension(path) && path.is_file() && fs::canonicalize(path).is_ok_and(|path| !loaded.contains(&path))
    });
    paths.sort();
    paths.dedup();
    let mut neighbours = Sources::default();
    for path in paths.into_iter().take(MOST_FILES) {
        if let Ok((document, encoding)) = read_and_parse(&path, limits) {
            neighbours.push(Source::new(path, document, encoding, true));
        }
    }
    neighbours
}

fn for_shell(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c));
    if is_plain { text.into_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
