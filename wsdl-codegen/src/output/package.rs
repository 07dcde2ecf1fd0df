//! Generated source as a crate of its own, which Cargo compiles once.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::{GENERATED_MARK, Generated, ModuleFile, holds, write_text};
use crate::diagnostic::{Diagnostic, Error};

const MANIFEST: &str = "Cargo.toml";

/// A library crate with a file for each module.
pub struct Package {
    folder: PathBuf,
    has_serde: bool,
    sources: BTreeMap<PathBuf, String>,
    warnings: Vec<Diagnostic>,
}

impl Package {
    pub(crate) fn new(folder: &Path, root: Generated, modules: Vec<ModuleFile>, has_serde: bool) -> Self {
        let files = modules.into_iter().chain([("lib".to_owned(), root.source)]);
        let sources = files.map(|(module, source)| (folder.join("src").join(module + ".rs"), source)).collect();
        Self { folder: folder.to_owned(), has_serde, sources, warnings: root.warnings }
    }

    /// What is wrong with the contract, or left out of the code.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether writing it would change nothing.
    pub fn is_written(&self) -> bool {
        self.folder.join(MANIFEST).is_file()
            && self.sources.iter().all(|(path, source)| holds(path, source))
            && self.stale_files().is_empty()
    }

    /// Writes the files that differ, and removes the generated ones that no module has any more. A manifest that is
    /// there already is the user's, and stays.
    pub fn write(&self) -> Result<(), Error> {
        if let Some(path) = self.sources.keys().find(|path| path.exists() && !is_generated(path)) {
            let error = Diagnostic::error(format!("`{}` was not generated, so it is not replaced", path.display()));
            return Err(error.help("give the crate a folder of its own").into());
        }
        let manifest = self.folder.join(MANIFEST);
        if !manifest.exists() {
            write_text(&manifest, &self.manifest()?)?;
            let formatting = self.folder.join("rustfmt.toml");
            if !formatting.exists() {
                write_text(&formatting, "# The source is generated.\ndisable_all_formatting = true\n")?;
            }
        }
        let mut changed = self.sources.iter().filter(|(path, source)| !holds(path, source));
        changed.try_for_each(|(path, source)| write_text(path, source))?;
        self.stale_files().iter().try_for_each(|path| {
            let failure = |error| Diagnostic::error(format!("cannot remove `{}`: {error}", path.display())).into();
            // A folder goes with its last file. One that has more cannot be removed.
            fs::remove_file(path).map(|()| drop(path.parent().map(fs::remove_dir))).map_err(failure)
        })
    }

    fn manifest(&self) -> Result<String, Error> {
        let (name, version) = (self.name()?, env!("CARGO_PKG_VERSION"));
        let features = if self.has_serde { r#", features = ["serde"]"# } else { "" };
        Ok(format!(
            r#"[package]
name = "{name}"
version = "0.1.0"
edition = "2024"
# A module may be called `bin`.
autobins = false

[lib]
doctest = false
test = false

[dependencies]
wsdl-runtime = {{ version = "{version}"{features} }}
"#
        ))
    }

    /// The name of the folder.
    fn name(&self) -> Result<String, Error> {
        let folder = fs::canonicalize(&self.folder).unwrap_or_else(|_| self.folder.clone());
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
        if name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_allowed) {
            return Ok(name.into_owned());
        }
        let error = Diagnostic::error(format!("a crate is named after its folder, and `{name}` cannot name one"));
        Err(error.help("start with a letter, and use only letters, digits, `-` and `_`").into())
    }

    /// Modules are at most two deep: a namespace, and a port type inside it.
    fn stale_files(&self) -> Vec<PathBuf> {
        let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let outer = entries(&self.folder.join("src"));
        let all = outer.flat_map(|path| {
            let inner = if path.is_symlink() { Vec::new() } else { entries(&path).collect() };
            inner.into_iter().chain([path])
        });
        all.filter(|path| !self.sources.contains_key(path) && is_generated(path)).collect()
    }
}

fn is_generated(path: &Path) -> bool {
    let has_mark = |text: String| text.strip_prefix("// ").is_some_and(|comment| comment.starts_with(GENERATED_MARK));
    path.extension().is_some_and(|extension| extension == "rs")
        && path.is_file()
        && fs::read_to_string(path).is_ok_and(has_mark)
}
