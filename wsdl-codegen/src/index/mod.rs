//! The second stage: finds every top-level definition and gives it its full name.

mod sameness;

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, FileId, Report};
use crate::load::vocabulary::{Language, is_xsd, misplaced};
use crate::load::{Sources, Tag, TagId};

/// The label of the main place in the diagnostic for a duplicate.
pub(crate) const SECOND_DEFINITION: &str = "the second definition";

/// A kind of name. Each kind has its own table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Message,
    Interface,
    Binding,
    Service,
}

impl Space {
    fn of(language: Language, local: &str) -> Option<Self> {
        Some(match (language, local) {
            (Language::Xsd, "simpleType" | "complexType") => Self::Type,
            (Language::Xsd, "element") => Self::Element,
            (Language::Xsd, "attribute") => Self::Attribute,
            (Language::Xsd, "group") => Self::Group,
            (Language::Xsd, "attributeGroup") => Self::AttributeGroup,
            (Language::Wsdl, "message") => Self::Message,
            (Language::Wsdl, "portType" | "interface") => Self::Interface,
            (Language::Wsdl, "binding") => Self::Binding,
            (Language::Wsdl, "service") => Self::Service,
            _ => return None,
        })
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
            Self::Message => "message",
            Self::Interface => "port type",
            Self::Binding => "binding",
            Self::Service => "service",
        }
    }
}

/// The `schema` or `definitions` around a definition, as far as the definition inherits from it.
#[derive(Clone, Copy)]
pub(crate) struct Container<'a> {
    pub namespace: &'a str,
    /// It has no target namespace of its own, and took its includer's.
    pub is_chameleon: bool,
    pub qualifies_elements: bool,
    pub qualifies_attributes: bool,
    pub block_default: &'a str,
    pub final_default: &'a str,
    pub is_builtin: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Definition<'a> {
    pub space: Space,
    pub local: &'a str,
    pub tag: Tag<'a>,
    pub container: Container<'a>,
    /// The definition that this one redefines, and that its own name means inside it.
    pub original: Option<usize>,
    /// Another one has redefined it.
    pub is_replaced: bool,
}

pub(crate) struct Index<'a> {
    pub sources: &'a Sources,
    pub definitions: Vec<Definition<'a>>,
    by_name: HashMap<(Space, &'a str, &'a str), usize>,
    /// Every namespace that a schema or WSDL document has as its target.
    pub namespaces: HashSet<&'a str>,
}

impl<'a> Index<'a> {
    pub fn find(&self, space: Space, namespace: &'a str, local: &'a str) -> Option<usize> {
        self.by_name.get(&(space, namespace, local)).copied()
    }
}

struct Indexer<'a, 'r> {
    index: Index<'a>,
    report: &'r mut Report,
    /// Schemas with the namespace that they were read into. A chameleon is read once for each.
    visited: HashSet<(TagId, &'a str)>,
    pending: Vec<(Tag<'a>, &'a str)>,
    redefines: Vec<(Tag<'a>, Container<'a>)>,
    /// The files that an `import` led to.
    imported: HashSet<FileId>,
}

pub(crate) fn build<'a>(sources: &'a Sources, report: &mut Report) -> Index<'a> {
    let index = Index { sources, definitions: Vec::new(), by_name: HashMap::new(), namespaces: HashSet::new() };
    let mut indexer = Indexer {
        index,
        report,
        visited: HashSet::new(),
        pending: Vec::new(),
        redefines: Vec::new(),
        imported: HashSet::new(),
    };
    let builtins = sources.roots().filter(|root| sources.get(root.file).is_builtin);
    for root in sources.entries.iter().map(|&file| sources.root(file)).chain(builtins) {
        indexer.pending.push((root, root.target_namespace()));
        while let Some((root, namespace)) = indexer.pending.pop() {
            let start = indexer.pending.len();
            indexer.document(root, namespace);
            indexer.pending[start..].reverse();
        }
    }
    // The innermost first, since a redefinition may itself be redefined.
    while let Some((redefine, container)) = indexer.redefines.pop() {
        redefine.own_children().for_each(|tag| indexer.define(tag, container, Language::Xsd, true));
    }
    indexer.index
}

impl<'a> Indexer<'a, '_> {
    fn document(&mut self, root: Tag<'a>, namespace: &'a str) {
        let Some(language) = root.language().filter(|_| self.visited.insert((root.id(), namespace))) else { return };
        // The schema for schemas adds nothing to the types that are built in.
        if is_xsd(namespace) && !self.index.sources.entries.contains(&root.file) {
            return;
        }
        self.index.namespaces.insert(namespace);
        let container = Container {
            namespace,
            is_chameleon: root.target_namespace() != namespace,
            qualifies_elements: root.attribute("elementFormDefault") == Some("qualified"),
            qualifies_attributes: root.attribute("attributeFormDefault") == Some("qualified"),
            block_default: root.attribute("blockDefault").unwrap_or_default(),
            final_default: root.attribute("finalDefault").unwrap_or_default(),
            is_builtin: self.index.sources.get(root.file).is_builtin,
        };
        for tag in root.own_children() {
            match tag.local() {
                "import" | "include" | "redefine" => self.follow(tag, container),
                "types" if language == Language::Wsdl => self.types(tag, container),
                _ => self.define(tag, container, language, false),
            }
        }
    }

    fn types(&mut self, types: Tag<'a>, container: Container<'a>) {
        for tag in types.children().filter(|tag| is_xsd(tag.namespace())) {
            match tag.local() {
                "schema" => self.pending.push((tag, tag.target_namespace())),
                _ => self.follow(tag, container),
            }
        }
    }

    fn follow(&mut self, tag: Tag<'a>, container: Container<'a>) {
        let Some(target) = self.index.sources.target_of(tag) else { return };
        let is_import = tag.local() == "import";
        let expected = if is_import { tag.attribute("namespace").unwrap_or_default() } else { container.namespace };
        let found = target.target_namespace();
        let is_coerced = found.is_empty() && target.language() == Some(Language::Xsd);
        if found != expected && (is_import || !is_coerced) && is_xsd(tag.namespace()) {
            let message = format!("this {} is for the namespace `{expected}`, but the file has `{found}`", tag.local());
            let warning = Diagnostic::warning(message)
                .at(tag.span())
                .also(target.attribute_span("targetNamespace"), "the file's namespace");
            self.report.add(
                warning
                    .help("use `include` for the same namespace, and `import` with the file's namespace for another"),
            );
        }
        self.pending.push((target, if is_coerced { expected } else { found }));
        if is_import {
            self.imported.insert(target.file);
        } else if tag.local() == "redefine" {
            self.redefines.push((tag, container));
        }
    }

    fn define(&mut self, tag: Tag<'a>, container: Container<'a>, language: Language, is_redefinition: bool) {
        let Some(space) = Space::of(language, tag.local()) else { return self.not_a_definition(tag, language) };
        let Some(local) = tag.attribute("name").filter(|name| !name.is_empty()) else {
            let message = format!("a top-level `{}` needs a name", tag.local());
            return self.report.add(Diagnostic::error(message).at(tag.span()).help("add a `name` attribute"));
        };
        let mut definition = Definition { space, local, tag, container, original: None, is_replaced: false };
        match self.index.find(space, container.namespace, local) {
            Some(earlier) if is_redefinition => {
                self.index.definitions[earlier].is_replaced = true;
                definition.original = Some(earlier);
            }
            Some(earlier) => return self.duplicate(self.index.definitions[earlier], definition),
            None => {}
        }
        self.index.by_name.insert((space, container.namespace, local), self.index.definitions.len());
        self.index.definitions.push(definition);
    }

    fn not_a_definition(&mut self, tag: Tag<'a>, language: Language) {
        if language == Language::Xsd && !matches!(tag.local(), "annotation" | "notation") {
            self.report.add(misplaced(tag));
        }
    }

    fn duplicate(&mut self, first: Definition<'a>, second: Definition<'a>) {
        if second.container.is_builtin || sameness::are_same(first, second) {
            return;
        }
        let message = format!("the {} `{}` is defined twice, in different ways", first.space.noun(), first.local);
        // XML Schema lets a processor ignore a second import of a namespace, and contracts rely on that.
        let is_second_copy = first.tag.file != second.tag.file && self.imported.contains(&second.tag.file);
        let diagnostic = match is_second_copy {
            true => Diagnostic::warning(message).help("the first is used; map both locations to one file in a catalog"),
            false => Diagnostic::error(message).help("remove or rename one of them"),
        };
        let (first, second) = (first.tag.attribute_span("name"), second.tag.attribute_span("name"));
        self.report.add(diagnostic.also(second, SECOND_DEFINITION).also(first, "the first definition"));
    }
}

impl<'a> Container<'a> {
    /// The namespace of an element that is declared inside a type of this schema.
    pub fn namespace_of_local(self, element: Tag<'_>) -> &'a str {
        let is_qualified = element.attribute("form").map_or(self.qualifies_elements, |form| form == "qualified");
        if is_qualified { self.namespace } else { "" }
    }
}
