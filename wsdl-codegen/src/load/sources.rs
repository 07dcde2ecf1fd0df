//! The loaded files, and a handle on one of their elements.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Deref;
use std::path::PathBuf;

use wsdl_runtime::__private::xml::{Document, Node, NodeId};

use super::vocabulary::{Language, language_of};
use crate::diagnostic::{FileId, Location, Span};

pub(crate) struct Source {
    pub path: PathBuf,
    pub document: Document<'static>,
    /// The label of its encoding, in lower case.
    pub encoding: String,
    pub is_on_disk: bool,
    pub is_builtin: bool,
    /// The elements that are read as if they were not there.
    pub(super) hidden: BTreeSet<NodeId>,
}

#[derive(Default)]
pub(crate) struct Sources {
    pub(super) files: Vec<Source>,
    pub entries: Vec<FileId>,
    /// The fields and parts whose type is not defined, and which are read as if they named none.
    pub untyped: HashSet<TagId>,
    /// Whether an entry file or a catalog failed to load, which no option can make up for.
    pub lacks_an_input: bool,
    /// The file that each import or include led to.
    pub links: HashMap<TagId, FileId>,
    /// Namespaces of which a file failed to load.
    pub incomplete: HashSet<String>,
    pub(super) catalogs: Vec<PathBuf>,
}

impl Source {
    pub fn new(path: PathBuf, document: Document<'static>, encoding: String, is_on_disk: bool) -> Self {
        Self { path, document, encoding, is_on_disk, is_builtin: false, hidden: BTreeSet::new() }
    }
}

impl Sources {
    pub(crate) fn push(&mut self, source: Source) -> FileId {
        self.files.push(source);
        FileId(self.files.len() - 1)
    }

    pub(super) fn file_at(&self, index: usize) -> Option<FileId> {
        (index < self.files.len()).then_some(FileId(index))
    }

    pub fn get(&self, file: FileId) -> &Source {
        &self.files[file.0]
    }

    pub(super) fn get_mut(&mut self, file: FileId) -> &mut Source {
        &mut self.files[file.0]
    }

    pub fn root(&self, file: FileId) -> Tag<'_> {
        self.tag(TagId(file, self.get(file).document.root().id()))
    }

    /// The root of every file, in the order of loading.
    pub fn roots(&self) -> impl Iterator<Item = Tag<'_>> {
        (0..self.files.len()).map(|index| self.root(FileId(index)))
    }

    /// The roots of the files that the user has, without those that the compiler brought.
    pub fn written_roots(&self) -> impl Iterator<Item = Tag<'_>> {
        self.roots().filter(|root| !self.get(root.file).is_builtin)
    }

    pub fn tag(&self, TagId(file, node): TagId) -> Tag<'_> {
        let Source { document, hidden, .. } = self.get(file);
        Tag { file, node: document.node(node), hidden }
    }

    /// The element whose start tag holds `span`.
    pub fn tag_at(&self, span: Span) -> Tag<'_> {
        self.tag(TagId(span.file, self.get(span.file).document.element_at(span.start).id()))
    }

    /// Makes later stages pass over an element.
    pub fn hide(&mut self, TagId(file, node): TagId) {
        self.get_mut(file).hidden.insert(node);
    }

    /// Whether a child of the element at `span` is hidden.
    pub fn has_hidden_in(&self, span: Span) -> bool {
        let tag = self.tag_at(span);
        tag.node.children().any(|child| tag.hidden.contains(&child.id()))
    }

    /// Whether anything is hidden or read without its type.
    pub fn has_flaws(&self) -> bool {
        !self.untyped.is_empty() || self.files.iter().any(|file| !file.hidden.is_empty())
    }

    /// The root of the file that an import or include led to.
    pub fn target_of(&self, import: Tag<'_>) -> Option<Tag<'_>> {
        self.links.get(&import.id()).map(|&file| self.root(file))
    }

    pub fn locate(&self, span: Span) -> Location {
        let Source { path, document, .. } = self.get(span.file);
        Location::new(path, document.source(), span.start..span.end, document.position(span.start))
    }

    pub fn files_read(&self) -> Vec<PathBuf> {
        let on_disk = self.files.iter().filter(|source| source.is_on_disk).map(|source| &source.path);
        on_disk.chain(&self.catalogs).cloned().collect()
    }

    /// The entry files' names, without the directories that differ from machine to machine.
    pub fn entry_names(&self) -> Vec<String> {
        let names = self.entries.iter().filter_map(|&file| self.get(file).path.file_name());
        names.map(|name| name.to_string_lossy().into_owned()).collect()
    }
}

/// An element of a loaded file. It derefs to the XML node.
#[derive(Clone, Copy)]
pub(crate) struct Tag<'a> {
    pub file: FileId,
    node: Node<'a>,
    hidden: &'a BTreeSet<NodeId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TagId(FileId, NodeId);

impl<'a> Deref for Tag<'a> {
    type Target = Node<'a>;

    fn deref(&self) -> &Node<'a> {
        &self.node
    }
}

impl<'a> Tag<'a> {
    pub fn id(self) -> TagId {
        TagId(self.file, self.node.id())
    }

    pub fn span(self) -> Span {
        Span::new(self.file, self.node.range())
    }

    /// The span of an attribute, or of the tag if it has none of that name.
    pub fn attribute_span(self, local: &str) -> Span {
        let range = self.node.find_attribute("", local).map_or(self.node.range(), |attribute| attribute.range());
        Span::new(self.file, range)
    }

    /// An attribute in no namespace, without white space around it.
    pub fn attribute(self, local: &str) -> Option<&'a str> {
        self.node.attribute(local).map(str::trim_ascii)
    }

    /// An attribute whose white space matters: a default, or the value of a facet.
    pub fn literal(self, local: &str) -> Option<&'a str> {
        self.node.attribute(local)
    }

    pub fn flag(self, local: &str) -> bool {
        matches!(self.attribute(local), Some("true" | "1"))
    }

    pub fn target_namespace(self) -> &'a str {
        self.attribute("targetNamespace").unwrap_or_default()
    }

    pub fn parent(self) -> Option<Self> {
        self.node.parent().map(|node| Self { node, ..self })
    }

    pub fn children(self) -> impl Iterator<Item = Tag<'a>> + Clone {
        self.node.children().filter_map(move |node| self.unless_hidden(node))
    }

    pub fn descendants(self) -> impl Iterator<Item = Tag<'a>> + Clone {
        self.node.descendants().filter_map(move |node| self.unless_hidden(node))
    }

    fn unless_hidden(self, node: Node<'a>) -> Option<Self> {
        (!self.hidden.contains(&node.id())).then_some(Self { node, ..self })
    }

    /// Its children in its own namespace.
    pub fn own_children(self) -> impl Iterator<Item = Tag<'a>> + Clone {
        self.children().filter(move |child| child.namespace() == self.namespace())
    }

    /// Its children with this name in its own namespace.
    pub fn named(self, local: &'static str) -> impl Iterator<Item = Tag<'a>> + Clone {
        self.children().filter(move |child| child.local() == local && child.namespace() == self.namespace())
    }

    pub fn child(self, local: &'static str) -> Option<Self> {
        self.named(local).next()
    }

    /// The language of a document that has this root.
    pub fn language(self) -> Option<Language> {
        language_of(self.namespace()).filter(|language| match language {
            Language::Xsd => self.local() == "schema",
            Language::Wsdl => matches!(self.local(), "definitions" | "description"),
        })
    }

    pub fn types_sections(self) -> impl Iterator<Item = Tag<'a>> {
        self.named("types")
    }

    pub fn inline_schemas(self) -> impl Iterator<Item = Tag<'a>> {
        self.types_sections().flat_map(Tag::children).filter(|child| child.language() == Some(Language::Xsd))
    }

    /// The text of its `xsd:documentation` or `wsdl:documentation`.
    pub fn documentation(self) -> String {
        let holders = self.named("annotation").chain([self]);
        let texts: Vec<_> =
            holders.flat_map(|holder| holder.named("documentation")).map(|text| text.all_text()).collect();
        texts.join("\n\n")
    }
}
