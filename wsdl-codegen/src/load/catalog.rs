//! OASIS XML catalogs, which map locations and namespaces to local files.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use wsdl_runtime::__private::xml::{Document, Node, XML};

use super::{Input, location, read_and_parse};
use crate::diagnostic::{Diagnostic, Location, Report, Severity};
use crate::options::{Limits, Options};

#[derive(Default)]
pub(super) struct Catalog {
    files: Vec<PathBuf>,
    /// Those of each file, in the order in which the files are consulted.
    entries: Vec<Entries>,
    /// The URLs that each file stands for, against which its relative imports were meant.
    origins: HashMap<PathBuf, Vec<String>>,
}

#[derive(Default)]
struct Entries {
    /// `system`, `uri` and `public` entries. As in other resolvers, each serves both kinds of look-up.
    exact: HashMap<String, PathBuf>,
    /// A start, and the directory and text that replace it.
    rewrites: Vec<(String, PathBuf, String)>,
    suffixes: Vec<(String, PathBuf)>,
}

/// How a catalog file came to be read.
#[derive(Clone, Copy, PartialEq)]
enum Mention {
    Option,
    /// It lies beside an input, and may be no catalog at all.
    Beside,
    /// Another catalog points to it.
    Next,
}

impl Catalog {
    pub fn load(options: &Options, inputs: &[Input<'_>], report: &mut Report) -> Self {
        let mut catalog = Self::default();
        let beside = inputs.iter().map(|input| input.path.with_file_name("catalog.xml")).filter(|path| path.is_file());
        let named = options.catalogs.iter().cloned().map(|path| (path, Mention::Option));
        let mut pending: Vec<_> = named.chain(beside.map(|path| (path, Mention::Beside))).rev().collect();
        let mut seen = Vec::new();
        while let Some((path, mention)) = pending.pop() {
            let key = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
            if !seen.contains(&key) {
                seen.push(key);
                let next = catalog.read(&path, mention, options.limits, report);
                pending.extend(next.into_iter().rev().map(|path| (path, Mention::Next)));
            }
        }
        catalog
    }

    /// Adds one file's entries, and returns the catalogs that it points to.
    fn read(&mut self, path: &Path, mention: Mention, limits: Limits, report: &mut Report) -> Vec<PathBuf> {
        let mut next = Vec::new();
        // The OASIS specification has a resolver go on without a catalog that it cannot load.
        let severity = if mention == Mention::Next { Severity::Warning } else { Severity::Error };
        let Ok((document, _)) = read_and_parse(path, limits).map_err(|error| report.add(error.with_severity(severity)))
        else {
            return next;
        };
        let mut entries = Entries::default();
        self.files.push(path.to_owned());
        let root = document.root();
        let is_catalog =
            root.local() == "catalog" && matches!(root.namespace(), "" | "urn:oasis:names:tc:entity:xmlns:xml:catalog");
        if !is_catalog && mention != Mention::Beside {
            let help = "its root must be `catalog` in the namespace urn:oasis:names:tc:entity:xmlns:xml:catalog";
            report.add(
                Diagnostic::new(severity, "this is not an OASIS XML catalog")
                    .located(locate(path, &document, root))
                    .help(help),
            );
        }
        for entry in root.descendants().filter(|entry| is_catalog && entry.namespace() == root.namespace()) {
            if let Err(attribute) = self.add(entry, &directory_of(path, entry), &mut entries, &mut next) {
                let message = format!("the catalog entry `{}` has no `{attribute}`", entry.local());
                report
                    .add(Diagnostic::error(message).located(locate(path, &document, entry)).help("add the attribute"));
            }
        }
        self.entries.push(entries);
        next
    }

    /// Fails with the name of a missing attribute.
    fn add(
        &mut self,
        entry: Node<'_>,
        directory: &Path,
        entries: &mut Entries,
        next: &mut Vec<PathBuf>,
    ) -> Result<(), &'static str> {
        let text = |name: &'static str| entry.attribute(name).map(|value| value.trim().to_owned()).ok_or(name);
        let file = |name: &'static str| text(name).map(|target| local_file(directory, &target));
        let key = match entry.local() {
            "system" => "systemId",
            "uri" => "name",
            "public" => "publicId",
            "rewriteSystem" => "systemIdStartString",
            "rewriteURI" => "uriStartString",
            "systemSuffix" => "systemIdSuffix",
            "uriSuffix" => "uriSuffix",
            "nextCatalog" | "delegateSystem" | "delegateURI" | "delegatePublic" => "catalog",
            _ => return Ok(()),
        };
        match key {
            "catalog" => next.extend(file(key)?),
            _ if key.ends_with("StartString") => {
                entries.rewrites.push((text(key)?, directory.to_owned(), text("rewritePrefix")?))
            }
            _ if key.ends_with("Suffix") => entries.suffixes.extend(Some(text(key)?).zip(file("uri")?)),
            _ => {
                let (name, Some(target)) = (text(key)?, file("uri")?) else { return Ok(()) };
                if let Some(canonical) = fs::canonicalize(&target).ok().filter(|_| name.contains("://")) {
                    self.origins.entry(canonical).or_default().push(name.clone());
                }
                entries.exact.entry(location::percent_decode(&name)).or_insert(target);
            }
        }
        Ok(())
    }

    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The file for a location or namespace, from the first catalog that has one.
    pub fn resolve(&self, name: &str) -> Option<PathBuf> {
        self.entries.iter().find_map(|entries| entries.resolve(name))
    }

    pub fn origins(&self, file: &Path) -> impl Iterator<Item = &str> {
        let known = (!self.origins.is_empty()).then(|| self.origins.get(&fs::canonicalize(file).ok()?)).flatten();
        known.into_iter().flatten().map(String::as_str)
    }
}

impl Entries {
    /// An exact entry, else the longest rewrite, else the longest suffix.
    fn resolve(&self, name: &str) -> Option<PathBuf> {
        let rewritten = || {
            let matching = self.rewrites.iter().rev().filter(|(start, ..)| name.starts_with(start));
            let (start, directory, prefix) = matching.max_by_key(|(start, ..)| start.len())?;
            location::find_file(directory, &format!("{prefix}{}", &name[start.len()..]))
        };
        let by_suffix = || {
            let matching = self.suffixes.iter().rev().filter(|(suffix, _)| name.ends_with(suffix));
            matching.max_by_key(|(suffix, _)| suffix.len()).map(|(_, path)| path.clone())
        };
        let exact = |name: &str| self.exact.get(&location::percent_decode(name)).cloned();
        exact(name).or_else(|| exact(name.split_once('#')?.0)).or_else(rewritten).or_else(by_suffix)
    }
}

/// A missing file is kept as it is spelled, so that the import that needs it says so.
fn local_file(directory: &Path, target: &str) -> Option<PathBuf> {
    let missing = || Some(directory.join(target)).filter(|path| !location::is_remote(target) && !path.exists());
    location::find_file(directory, target).or_else(missing)
}

/// The directory that an entry's relative targets start from, after every `xml:base` around it.
fn directory_of(catalog: &Path, entry: Node<'_>) -> PathBuf {
    let around = std::iter::successors(Some(entry), |node| node.parent());
    let bases: Vec<_> = around.filter_map(|node| node.find_attribute(XML, "base")).collect();
    bases.iter().rfold(catalog.parent().unwrap_or(Path::new("")).to_owned(), |directory, base| {
        let base = base.value().rfind('/').map_or("", |slash| &base.value()[..=slash]);
        location::find(&directory, base).unwrap_or_else(|| directory.join(base))
    })
}

fn locate(path: &Path, document: &Document<'_>, node: Node<'_>) -> Location {
    Location::new(path, document.source(), node.range(), document.position(node.range().start))
}
