//! The rules that a QName may name only what its document defines or imports.

use std::collections::HashSet;

use wsdl_runtime::__private::xml::XSD;

use super::findings::Findings;
use crate::load::vocabulary::{Language, SOAP_11_BINDING, is_xsd};
use crate::load::{Sources, Tag};

/// The namespaces that one document may refer to. Each missing one is reported once, since it has one fix.
struct Visible<'a> {
    rule: &'static str,
    namespaces: HashSet<&'a str>,
    reported: HashSet<&'a str>,
    /// How a namespace is imported here, with `{}` in its place.
    import: &'static str,
}

impl<'a> Visible<'a> {
    fn new(rule: &'static str, namespaces: HashSet<&'a str>, import: &'static str) -> Self {
        Self { rule, namespaces, reported: HashSet::new(), import }
    }

    fn check(&mut self, tag: Tag<'a>, attribute: &str, findings: &mut Findings<'_>) {
        let span = tag.attribute_span(attribute);
        for name in tag.attribute(attribute).unwrap_or_default().split_ascii_whitespace() {
            let Some((namespace, _)) = tag.resolve(name) else { continue };
            if self.namespaces.contains(namespace) || findings.is_claimed(span) || findings.claim(self.rule, span) {
                continue;
            }
            let is_new = self.reported.insert(namespace);
            if !is_new {
                continue;
            }
            if is_xsd(namespace) && self.rule == "R2102" {
                let message = format!("`{name}` is from a draft of XML Schema, `{namespace}`");
                findings.report("R2801", span, message, format!("bind the prefix to `{XSD}`"));
            } else if namespace.is_empty() {
                let message = format!("`{name}` is in no namespace, which is neither defined nor imported here");
                findings.report(self.rule, span, message, "give it a prefix, or add an import without a `namespace`");
            } else {
                let message = format!("`{name}` is in `{namespace}`, which is neither defined nor imported here");
                findings.report(self.rule, span, message, format!("add {}", self.import.replace("{}", namespace)));
            }
        }
    }
}

/// The namespaces that a schema defines or imports.
fn seen_by(schema: Tag<'_>) -> impl Iterator<Item = &str> {
    let imported = schema.named("import").map(|import| import.attribute("namespace").unwrap_or_default());
    imported.chain([schema.target_namespace(), schema.namespace(), XSD])
}

pub(super) fn check_schema<'a>(schema: Tag<'a>, tags: &[Tag<'a>], findings: &mut Findings<'_>) {
    let mut visible =
        Visible::new("R2102", seen_by(schema).collect(), "`<xsd:import namespace=\"{}\"/>` to this schema");
    for &tag in tags {
        for attribute in tag.attributes().filter(|attribute| attribute.namespace().is_empty()) {
            let local = attribute.local();
            if matches!(local, "type" | "ref" | "base" | "itemType" | "memberTypes" | "substitutionGroup" | "refer") {
                visible.check(tag, local, findings);
            }
        }
    }
}

pub(super) fn check_description<'a>(sources: &'a Sources, root: Tag<'a>, findings: &mut Findings<'_>) {
    let parts = root.named("message").flat_map(|message| message.named("part"));
    if parts.clone().next().is_some() {
        let import = "`<xsd:import namespace=\"{}\"/>` to a schema in `types`";
        let mut visible = Visible::new("R2102", schema_namespaces(sources, root), import);
        for part in parts {
            ["element", "type"].into_iter().for_each(|attribute| visible.check(part, attribute, findings));
        }
    }

    // An import with the wrong namespace has its own rule.
    let imported = root.named("import").flat_map(|import| {
        import.attribute("namespace").into_iter().chain(sources.target_of(import).map(Tag::target_namespace))
    });
    let namespaces = imported.chain([root.target_namespace()]).collect();
    let mut visible = Visible::new("R2101", namespaces, "`<wsdl:import namespace=\"{}\" location=\"…\"/>`");
    let operations = root.named("portType").flat_map(|port_type| port_type.named("operation"));
    operations.flat_map(Tag::own_children).for_each(|used| visible.check(used, "message", findings));
    for binding in root.named("binding") {
        visible.check(binding, "type", findings);
        let extensions = binding.descendants().filter(|tag| tag.namespace() == SOAP_11_BINDING);
        extensions.for_each(|extension| visible.check(extension, "message", findings));
    }
    let ports = root.named("service").flat_map(|service| service.named("port"));
    ports.for_each(|port| visible.check(port, "binding", findings));
}

/// What the `types` sections of a description, which takes in the WSDL that it imports, define or import.
fn schema_namespaces<'a>(sources: &'a Sources, root: Tag<'a>) -> HashSet<&'a str> {
    let (mut namespaces, mut visited, mut pending) = (HashSet::from([XSD]), HashSet::from([root.file]), vec![root]);
    while let Some(document) = pending.pop() {
        // Importing a schema in the wrong way or place has its own rules.
        if document.language() == Some(Language::Xsd) {
            namespaces.insert(document.target_namespace());
            continue;
        }
        let stray = std::iter::once(document).chain(document.types_sections()).flat_map(Tag::children);
        namespaces.extend(stray.filter(|tag| tag.is(XSD, "import")).filter_map(|tag| tag.attribute("namespace")));
        namespaces.extend(document.inline_schemas().flat_map(seen_by));
        let targets = document.named("import").filter_map(|import| sources.target_of(import));
        pending.extend(targets.filter(|target| visited.insert(target.file)));
    }
    namespaces
}
