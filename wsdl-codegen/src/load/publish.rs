//! The files of a contract as a server publishes them, with their imports and ports pointing at that server.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use wsdl_runtime::__private::xml::{Node, SOAP_ENCODING, XSD};
use wsdl_runtime::__private::{ADDRESS_MARK, QUERY_MARK};

use super::vocabulary::Language;
use super::{Import, Sources, Tag, builtin, imports_of};
use crate::diagnostic::{Diagnostic, FileId, Report};

pub(crate) struct Published {
    /// What follows the `?` in its URL.
    pub query: String,
    pub text: String,
}

struct Publisher<'a> {
    sources: &'a Sources,
    report: &'a mut Report,
    /// The files to publish, in the order that they were found.
    files: Vec<FileId>,
    numbers: HashMap<FileId, usize>,
}

/// The entries and all that they import. The first is at `?wsdl`.
pub(crate) fn documents(sources: &Sources, report: &mut Report) -> Vec<Published> {
    if sources.has_flaws() {
        let warning = Diagnostic::warning(
            "other tools may refuse the published contract: it has the flaws that are reported here",
        );
        report.add(warning.help("correct the contract"));
    }
    let mut publisher = Publisher { sources, report, files: Vec::new(), numbers: HashMap::new() };
    sources.entries.iter().for_each(|&file| drop(publisher.query_of(file)));
    let mut published = Vec::new();
    while let Some(&file) = publisher.files.get(published.len()) {
        published.push(Published { query: publisher.query_of(file), text: publisher.rewrite(file) });
    }
    published
}

impl Publisher<'_> {
    fn query_of(&mut self, file: FileId) -> String {
        let number = *self.numbers.entry(file).or_insert_with(|| {
            self.files.push(file);
            self.files.len() - 1
        });
        match self.sources.root(file).language() {
            _ if number == 0 => "wsdl".to_owned(),
            Some(Language::Xsd) => format!("xsd={number}"),
            _ => format!("wsdl={number}"),
        }
    }

    fn rewrite(&mut self, file: FileId) -> String {
        let (root, source) = (self.sources.root(file), self.sources.get(file).document.source());
        if self.sources.get(file).is_builtin && root.target_namespace() == SOAP_ENCODING {
            return builtin::published_soap_encoding();
        }
        let mut edits: Vec<_> = imports_of(root).iter().filter_map(|import| self.import_edit(import, source)).collect();
        edits.extend(root.named("service").flat_map(Tag::descendants).filter_map(|tag| address_edit(tag, source)));
        let schemas = root.inline_schemas().chain((root.language() == Some(Language::Xsd)).then_some(root));
        edits.extend(schemas.filter_map(|schema| self.missing_imports(schema)));
        edits.extend(prolog_edits(&source[..root.range().start]));
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut text, mut copied) = (String::new(), 0);
        for (range, replacement) in edits {
            if let Some(between) = source.get(copied..range.start) {
                text.extend([between, &replacement]);
                copied = range.end;
            }
        }
        text + source.get(copied..).unwrap_or_default()
    }

    fn import_edit(&mut self, import: &Import, source: &str) -> Option<Edit> {
        let (sources, tag) = (self.sources, self.sources.tag(import.tag));
        let name = if import.language == Language::Xsd { "schemaLocation" } else { "location" };
        let has_namespace = |tag: &Tag<'_>| Some(tag.target_namespace()) == import.namespace.as_deref();
        let by_namespace = || {
            let defining = || sources.roots().filter(has_namespace);
            defining()
                .find(|root| root.language() == Some(import.language))
                .or_else(|| defining().find(|root| root.language() == Some(Language::Xsd)))
        };
        let is_inline = || sources.roots().flat_map(Tag::inline_schemas).any(|schema| has_namespace(&schema));
        let location = match sources.target_of(tag) {
            None if import.language == Language::Xsd && is_inline() => String::new(),
            target => match target.or_else(by_namespace) {
                Some(target) => format!("{name}=\"{QUERY_MARK}{}\"", self.query_of(target.file)),
                None => return Some(self.drop_import(import, tag)),
            },
        };
        match tag.find_attribute("", name) {
            Some(attribute) => Some((attribute.range(), location)),
            None if location.is_empty() => None,
            None => {
                let start = tag.range().start;
                let name_end = start + source.get(start..)?.find([' ', '\t', '\r', '\n', '/', '>'])?;
                Some((name_end..name_end, format!(" {location}")))
            }
        }
    }

    /// An import that led to no file would send the reader of the contract to another host, or to nothing.
    fn drop_import(&mut self, import: &Import, tag: Tag<'_>) -> Edit {
        let namespace = import.namespace.as_deref().or(tag.parent().map(Tag::target_namespace)).unwrap_or_default();
        if let Some(location) = import.location.as_ref().filter(|_| self.sources.incomplete.contains(namespace)) {
            let message = format!("the published contract lacks `{location}`, so other tools may refuse it");
            self.report.add(Diagnostic::warning(message).at(tag.span()).help(super::VENDOR_OR_MAP));
        }
        (tag.outer_range(), String::new())
    }

    /// Imports for the built-in namespaces that a schema uses without one.
    fn missing_imports(&mut self, schema: Tag<'_>) -> Option<Edit> {
        let is_name = |local: &str| ["type", "ref", "base", "itemType", "substitutionGroup"].contains(&local);
        let used = schema.descendants().flat_map(|tag| {
            let names = tag.attributes().filter(|it| it.namespace().is_empty() && is_name(it.local()));
            names.filter_map(move |name| Some(tag.resolve(name.value())?.0))
        });
        let mut missing: BTreeSet<_> = used.filter(|&it| builtin::has(it)).collect();
        missing.remove(schema.target_namespace());
        missing.retain(|&it| schema.named("import").all(|import| import.attribute("namespace") != Some(it)));
        let mut imports = String::new();
        for namespace in missing {
            let is_source =
                |root: &Tag<'_>| root.language() == Some(Language::Xsd) && root.target_namespace() == namespace;
            if let Some(root) = self.sources.roots().find(is_source) {
                let query = self.query_of(root.file);
                imports += &format!(
                    "<import xmlns=\"{XSD}\" namespace=\"{namespace}\" schemaLocation=\"{QUERY_MARK}{query}\"/>"
                );
            }
        }
        content_start(schema).map(|start| (start..start, imports))
    }
}

/// Where the first child of `tag` starts.
fn content_start(tag: Tag<'_>) -> Option<usize> {
    Some(Node::children(*tag).next()?.range().start)
}

/// The text is served in UTF-8, whatever its declaration says, and without a DTD that is elsewhere.
fn prolog_edits(prolog: &str) -> impl Iterator<Item = Edit> {
    let start = prolog.trim_start_matches('\u{FEFF}').trim_start();
    let has_declaration = start.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(char::is_whitespace));
    let declaration = prolog.find("?>").filter(|_| has_declaration);
    let external_id = || {
        let doctype = prolog.rfind("<!DOCTYPE")?;
        let head = prolog[doctype..].split(['[', '>']).next()?;
        let keyword = head.find("PUBLIC").or(head.find("SYSTEM"))?;
        Some((doctype + keyword..doctype + head.len(), String::new()))
    };
    let declaration = declaration.map(|end| (0..end + 2, r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned()));
    declaration.into_iter().chain(external_id())
}

/// A range of the source, and what stands there instead.
type Edit = (Range<usize>, String);

/// The address of a port or an endpoint. WCF repeats it in an endpoint reference.
fn address_edit(tag: Tag<'_>, source: &str) -> Option<Edit> {
    let is_for_http = |address: &str| !address.contains("://") || address.to_ascii_lowercase().starts_with("http");
    let name = match tag.local() {
        "address" if tag.namespace().contains("/soap") => "location",
        "endpoint" => "address",
        "Address" if is_for_http(tag.text().trim()) && !tag.text().is_empty() => {
            let start = tag.range().start + source.get(tag.range().start..)?.find('>')? + 1;
            return Some((start..start + source[start..].find("</")?, ADDRESS_MARK.to_string()));
        }
        _ => return None,
    };
    let attribute = tag.find_attribute("", name).filter(|attribute| is_for_http(attribute.value().trim()))?;
    Some((attribute.range(), format!("{name}=\"{ADDRESS_MARK}\"")))
}
