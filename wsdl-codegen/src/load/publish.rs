//! The files of a contract as a server publishes them, with their imports and ports pointing at that server.

use std::collections::HashMap;
use std::ops::Range;

use wsdl_runtime::__private::{ADDRESS_MARK, QUERY_MARK};

use super::vocabulary::Language;
use super::{Import, Sources, Tag, imports_of};
use crate::diagnostic::FileId;

pub(crate) struct Published {
    /// What follows the `?` in its URL.
    pub query: String,
    pub text: String,
}

struct Publisher<'a> {
    sources: &'a Sources,
    /// The files to publish, in the order that they were found.
    files: Vec<FileId>,
    numbers: HashMap<FileId, usize>,
}

/// The entries and all that they import. The first is at `?wsdl`.
pub(crate) fn documents(sources: &Sources) -> Vec<Published> {
    let mut publisher = Publisher { sources, files: Vec::new(), numbers: HashMap::new() };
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
        let mut edits: Vec<_> = imports_of(root).iter().filter_map(|import| self.import_edit(import, source)).collect();
        edits.extend(root.named("service").flat_map(Tag::descendants).filter_map(|tag| address_edit(tag, source)));
        // The text is served in UTF-8, whatever its declaration says.
        let declaration =
            source.find("?>").filter(|_| source.trim_start_matches('\u{FEFF}').trim_start().starts_with("<?xml "));
        edits.extend(declaration.map(|end| (0..end + 2, r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned())));
        edits.sort_by_key(|(range, _)| range.start);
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
        let by_namespace =
            || sources.written_roots().find(|root| root.language() == Some(import.language) && has_namespace(root));
        let is_inline = || sources.roots().flat_map(Tag::inline_schemas).any(|schema| has_namespace(&schema));
        let location = match sources.target_of(tag) {
            None if import.language == Language::Xsd && is_inline() => String::new(),
            target => format!("{name}=\"{QUERY_MARK}{}\"", self.query_of(target.or_else(by_namespace)?.file)),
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
