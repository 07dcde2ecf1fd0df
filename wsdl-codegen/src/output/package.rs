//! Generated source as a crate of its own, which Cargo compiles once.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::{
    GENERATED_MARK, Generated, ModuleFile, RuntimeSource, holds, is_same_text, manifest, read_text, write_text,
};
use crate::diagnostic::{Diagnostic, Error};

const MANIFEST: &str = "Cargo.toml";

/// A library crate with a file for each module.
pub struct Package {
    folder: PathBuf,
    has_serde: bool,
    runtime: Option<RuntimeSource>,
    sources: BTreeMap<PathBuf, String>,
    warnings: Vec<Diagnostic>,
}

impl Package {
    pub(crate) fn new(
        folder: &Path,
        root: Generated,
        modules: Vec<ModuleFile>,
        has_serde: bool,
        runtime: Option<RuntimeSource>,
    ) -> Self {
        let files = modules.into_iter().chain([("lib".to_owned(), root.source)]);
        let sources = files.map(|(module, source)| (folder.join("src").join(module + ".rs"), source)).collect();
        Self { folder: folder.to_owned(), has_serde, runtime, sources, warnings: root.warnings }
    }

    /// What is wrong with the contract, or left out of the code.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether the folder has a manifest already, which is then the user's.
    pub fn has_manifest(&self) -> bool {
        self.folder.join(MANIFEST).exists()
    }

    /// Whether writing it would change nothing.
    pub fn is_written(&self) -> bool {
        self.has_manifest()
            && self.sources.iter().all(|(path, source)| holds(path, source))
            && self.stale_files().is_empty()
    }

    /// Writes the files that differ, and removes the generated ones that no module has any more. A manifest that is
    /// there already is the user's, and stays.
    pub fn write(&self) -> Result<(), Error> {
        let mut changed = Vec::new();
        for (path, source) in &self.sources {
            let old = read_text(path);
            if path.exists() && !old.as_deref().is_some_and(is_generated) {
                let error = Diagnostic::error(format!("`{}` was not generated, so it is not replaced", path.display()));
                return Err(error.help("give the crate a folder of its own").into());
            } else if !old.is_some_and(|old| is_same_text(&old, source)) {
                changed.push((path, source));
            }
        }
        if !self.has_manifest() {
            let manifest = manifest::text(&self.folder, self.runtime.as_ref(), self.has_serde)?;
            write_text(&self.folder.join(MANIFEST), &manifest)?;
            let formatting = self.folder.join("rustfmt.toml");
            if !formatting.exists() {
                write_text(&formatting, "# The source is generated.\ndisable_all_formatting = true\n")?;
            }
        }
        changed.into_iter().try_for_each(|(path, source)| write_text(path, source))?;
        self.stale_files().iter().try_for_each(|path| {
            let failure = |error| Diagnostic::error(format!("cannot remove `{}`: {error}", path.display())).into();
            // A folder goes with its last file. One that has more cannot be removed.
            fs::remove_file(path).map(|()| drop(path.parent().map(fs::remove_dir))).map_err(failure)
        })
    }

    /// Modules are at most two deep: a namespace, and a port type inside it.
    fn stale_files(&self) -> Vec<PathBuf> {
        let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let outer = entries(&self.folder.join("src"));
        let all = outer.flat_map(|path| {
            let inner = if path.is_symlink() { Vec::new() } else { entries(&path).collect() };
            inner.into_iter().chain([path])
        });
        let others =
            all.filter(|path| path.extension().is_some_and(|it| it == "rs") && !self.sources.contains_key(path));
        others.filter(|path| read_text(path).is_some_and(|text| is_generated(&text))).collect()
    }
}

fn is_generated(text: &str) -> bool {
    text.strip_prefix("// ").is_some_and(|comment| comment.starts_with(GENERATED_MARK))
}
