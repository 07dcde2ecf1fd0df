//! The first stage: reads the entry files and all that they import. It never touches the network.

mod builtin;
mod catalog;
mod file;
pub(crate) mod location;
mod neighbours;
pub(crate) mod publish;
mod sources;
pub(crate) mod vocabulary;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use wsdl_runtime::__private::xml::{Document, SOAP_ENCODING, XSI};

pub(crate) use file::{parse, read_and_parse};
pub(crate) use sources::{Source, Sources, Tag, TagId};
use vocabulary::{Language, is_xsd, language_of};

use crate::diagnostic::{Diagnostic, FileId, Report};
use crate::options::{Limits, Options};
use catalog::Catalog;

const VENDOR_OR_MAP: &str = "download the contract with its imports by `wsdl-codegen vendor URL --out DIR`, or map this location to a file in a catalog";

/// An entry file, or text that stands for one.
pub(crate) struct Input<'a> {
    pub path: PathBuf,
    pub text: Option<&'a str>,
}

impl Input<'_> {
    pub fn files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<Self> {
        paths.into_iter().map(|path| Self { path: path.as_ref().to_owned(), text: None }).collect()
    }
}

/// An `import`, `include` or `redefine`.
pub(crate) struct Import {
    pub tag: TagId,
    /// What it is meant to bring.
    pub language: Language,
    /// `None` for an include, which names no namespace.
    pub namespace: Option<String>,
    pub location: Option<String>,
}

/// The imports of a document, those of its inline schemas included.
pub(crate) fn imports_of(root: Tag<'_>) -> Vec<Import> {
    let mut imports = Vec::new();
    for parent in std::iter::once(root).chain(root.types_sections()).chain(root.inline_schemas()) {
        for tag in parent.children().filter(|tag| matches!(tag.local(), "import" | "include" | "redefine")) {
            let Some(language) = language_of(tag.namespace()) else { continue };
            let location =
                tag.attribute("schemaLocation").or(tag.attribute("location")).filter(|location| !location.is_empty());
            let namespace =
                (tag.local() == "import").then(|| tag.attribute("namespace").unwrap_or_default().to_owned());
            imports.push(Import { tag: tag.id(), language, namespace, location: location.map(str::to_owned) });
        }
    }
    imports
}

struct Loader<'a> {
    limits: Limits,
    report: &'a mut Report,
    catalog: Catalog,
    sources: Sources,
    /// By canonical path, so that two spellings give one file. `None` for one that failed.
    by_path: HashMap<PathBuf, Option<FileId>>,
    /// The namespaces that the files so far define.
    defined: HashSet<(Language, String)>,
    /// How many files have had their imports followed.
    followed: usize,
    /// Imports that found no file. Another import, or a built-in schema, may yet bring their namespace.
    open: Vec<Import>,
}

pub(crate) fn load(options: &Options, inputs: &[Input<'_>], report: &mut Report) -> Sources {
    let catalog = Catalog::load(options, inputs, report);
    let lacks_an_input = inputs.is_empty() || report.has_errors();
    let sources = Sources { catalogs: catalog.files().to_vec(), lacks_an_input, ..Sources::default() };
    let (by_path, defined) = Default::default();
    let mut loader =
        Loader { limits: options.limits, report, catalog, sources, by_path, defined, followed: 0, open: Vec::new() };
    if inputs.is_empty() {
        loader.report.add(Diagnostic::error("there is no input").help("name a WSDL or XSD file"));
    }
    for input in inputs {
        let entry = match input.text {
            Some(text) => {
                loader.add(&input.path, parse(&input.path, text.as_bytes(), Some("utf-8"), loader.limits), false)
            }
            None => loader.open_file(&input.path, None),
        };
        loader.sources.lacks_an_input |= entry.is_none();
        loader.sources.entries.extend(entry);
    }
    loader.follow_imports();
    // A contract's own copy of a namespace wins, so the stand-ins come last.
    loader.settle_open_imports(Loader::settle_by_catalog);
    loader.settle_open_imports(Loader::settle_by_builtin);
    loader.add_mentioned_builtins();
    loader.report_open_imports();
    loader.sources
}

impl Loader<'_> {
    fn open_file(&mut self, path: &Path, importer: Option<TagId>) -> Option<FileId> {
        let key = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if let Some(&known) = self.by_path.get(&key) {
            return known;
        }
        let parsed = if self.by_path.len() < self.limits.files {
            read_and_parse(path, self.limits)
        } else {
            Err(Diagnostic::error(format!("the contract has more than {} files", self.limits.files))
                .help("raise `max_files`"))
        };
        let importer = importer.map(|tag| self.sources.tag(tag).span());
        let parsed = parsed.map_err(|error| match importer {
            Some(span) => error.also(span, "imported here"),
            None => error,
        });
        let file = self.add(path, parsed, true);
        self.by_path.insert(key, file);
        file
    }

    fn add(
        &mut self,
        path: &Path,
        parsed: Result<(Document<'static>, String), Diagnostic>,
        is_on_disk: bool,
    ) -> Option<FileId> {
        let (document, encoding) = parsed.map_err(|error| self.report.add(error)).ok()?;
        let file = self.sources.push(Source::new(path.to_owned(), document, encoding, is_on_disk));
        let root = self.sources.root(file);
        let Some(language) = root.language() else {
            self.report.add(vocabulary::not_a_contract(root));
            return None;
        };
        let schemas = root
            .inline_schemas()
            .filter(|schema| schema.children().any(|child| !matches!(child.local(), "import" | "annotation")));
        let defined = schemas.map(|schema| (Language::Xsd, schema)).chain([(language, root)]);
        self.defined.extend(defined.map(|(language, tag)| (language, tag.target_namespace().to_owned())));
        Some(file)
    }

    fn follow_imports(&mut self) {
        while let Some(file) = self.sources.file_at(self.followed) {
            self.followed += 1;
            for import in imports_of(self.sources.root(file)) {
                // SOAP encoding is bound to Rust by its meaning, not by what its schema says.
                let location =
                    import.location.as_deref().filter(|_| import.namespace.as_deref() != Some(SOAP_ENCODING));
                match location.and_then(|location| self.find(file, location)) {
                    Some(path) => self.link(&import, &path),
                    None => self.open.push(import),
                }
            }
        }
    }

    fn find(&self, importer: FileId, location: &str) -> Option<PathBuf> {
        let importer = self.sources.get(importer);
        if importer.is_builtin {
            return None;
        }
        let from_origin = || {
            self.catalog
                .origins(&importer.path)
                .find_map(|origin| self.catalog.resolve(&location::join(origin, location)))
        };
        (self.catalog.resolve(location).or_else(from_origin))
            .or_else(|| location::find_file(importer.path.parent().unwrap_or(Path::new("")), location))
    }

    fn link(&mut self, import: &Import, path: &Path) {
        match self.open_file(path, Some(import.tag)) {
            Some(file) => drop(self.sources.links.insert(import.tag, file)),
            None => self.give_up(import),
        }
    }

    /// Notes a namespace as incomplete, so that references into it are not reported one by one.
    fn give_up(&mut self, import: &Import) {
        let includer = || self.sources.tag(import.tag).parent().map_or("", Tag::target_namespace).to_owned();
        let namespace = import.namespace.clone().unwrap_or_else(includer);
        self.sources.incomplete.insert(namespace);
    }

    fn is_defined(&self, import: &Import) -> bool {
        import.namespace.as_ref().is_some_and(|namespace| self.defined.contains(&(import.language, namespace.clone())))
    }

    fn settle_open_imports(&mut self, settle: fn(&mut Self, &Import) -> bool) {
        let mut unsettled = Vec::new();
        while !self.open.is_empty() {
            for import in std::mem::take(&mut self.open) {
                if self.is_defined(&import) || !settle(self, &import) {
                    unsettled.push(import);
                }
                self.follow_imports();
            }
        }
        self.open = unsettled;
    }

    fn settle_by_catalog(&mut self, import: &Import) -> bool {
        let namespace = import.namespace.as_deref().filter(|namespace| !matches!(*namespace, "" | SOAP_ENCODING));
        let path = namespace.and_then(|namespace| self.catalog.resolve(namespace)).filter(|path| path.is_file());
        path.map(|path| self.link(import, &path)).is_some()
    }

    fn settle_by_builtin(&mut self, import: &Import) -> bool {
        let file = import.namespace.as_deref().and_then(|namespace| self.add_builtin(import.language, namespace));
        self.sources.links.extend(file.map(|file| (import.tag, file)));
        // A missing local copy still deserves its warning.
        file.is_some() && import.location.as_deref().is_none_or(location::is_remote)
    }

    fn add_builtin(&mut self, language: Language, namespace: &str) -> Option<FileId> {
        let (language, text) = builtin::find(language, namespace)?;
        if self.defined.contains(&(language, namespace.to_owned())) {
            return None;
        }
        let path = PathBuf::from(format!("<built-in {namespace}>"));
        let file = self.add(&path, parse(&path, text.as_bytes(), None, Limits::default()), false)?;
        self.sources.get_mut(file).is_builtin = true;
        Some(file)
    }

    /// Contracts often use a well-known namespace without importing it.
    fn add_mentioned_builtins(&mut self) {
        let mut mentioned = vec![wsdl_runtime::__private::xml::XML.to_owned()];
        for tag in self.sources.roots().flat_map(Tag::descendants) {
            mentioned.extend(tag.declarations().filter(|&(_, uri)| builtin::has(uri)).map(|(_, uri)| uri.to_owned()));
        }
        let mut seen = HashSet::new();
        for namespace in mentioned.iter().filter(|namespace| seen.insert(*namespace)) {
            self.add_builtin(Language::Xsd, namespace);
            self.add_builtin(Language::Wsdl, namespace);
        }
        self.follow_imports();
        self.settle_open_imports(Self::settle_by_builtin);
    }

    fn report_open_imports(&mut self) {
        let mut failed = Vec::new();
        for import in std::mem::take(&mut self.open) {
            let Some(location) = &import.location else { continue };
            let namespace = import.namespace.as_deref().unwrap_or_default();
            let is_vocabulary = is_xsd(namespace) || matches!(namespace, XSI | SOAP_ENCODING | vocabulary::WSDL_11);
            let is_brought = self.is_defined(&import)
                || (import.namespace.is_some() && self.defined.contains(&(Language::Xsd, namespace.to_owned())));
            if is_vocabulary || (is_brought && location::is_remote(location)) {
                continue;
            }
            let tag = self.sources.tag(import.tag);
            let span =
                tag.attribute_span(if tag.attribute("location").is_some() { "location" } else { "schemaLocation" });
            let diagnostic = match (is_brought, location::is_remote(location)) {
                (true, _) => {
                    Diagnostic::warning(format!("cannot find `{location}`; another copy of its namespace is used"))
                }
                (false, true) => {
                    Diagnostic::error(format!("cannot import `{location}`: a build never uses the network"))
                }
                (false, false) => Diagnostic::error(format!("cannot find `{location}`")),
            };
            if is_brought {
                self.report.add(diagnostic.at(span).help(VENDOR_OR_MAP));
            } else {
                self.give_up(&import);
                failed.push((diagnostic.at(span), import.namespace));
            }
        }
        let wanted = failed.iter().filter_map(|(_, namespace)| namespace.as_deref());
        let advice = neighbours::advice(&self.sources, wanted, self.limits);
        for (error, namespace) in failed {
            let help = namespace.and_then(|namespace| advice.get(&namespace));
            self.report.add(error.help(help.map_or(VENDOR_OR_MAP, String::as_str)));
        }
    }
}
