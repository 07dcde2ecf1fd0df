//! The rules on a WSDL document as a whole: its encoding, its imports, and their order.

use super::findings::{Findings, finding};
use super::{is_absolute, span_in};
use crate::load::vocabulary::{Language, WSDL_11, is_xsd};
use crate::load::{Sources, Tag};

pub(super) fn check(sources: &Sources, root: Tag<'_>, findings: &mut Findings<'_>) {
    check_serialization(sources, root, ["R4003", "R4004"], findings);
    check_xml_prefix(root, "R4005", findings);
    check_order(root, findings);
    root.named("import").for_each(|import| check_import(sources, import, findings));
    let holders = std::iter::once(root).chain(root.own_children().filter(|tag| tag.local() != "documentation"));
    for tag in holders.flat_map(Tag::children).filter(|tag| is_xsd(tag.namespace())) {
        let is_in_types = tag.parent().is_some_and(|parent| parent.local() == "types");
        let imports = match tag.local() {
            "import" => vec![tag],
            "schema" if !is_in_types => tag.named("import").collect(),
            _ => Vec::new(),
        };
        for import in imports {
            findings.report(
                "R2003",
                import.span(),
                "this schema import is not in a `schema` of the `types` section",
                "move it into `<types><xsd:schema>`",
            );
        }
    }
}

/// WSDL documents and schemas have the same two rules under different ids.
pub(super) fn check_serialization(
    sources: &Sources,
    root: Tag<'_>,
    [encoding_rule, version_rule]: [&'static str; 2],
    findings: &mut Findings<'_>,
) {
    let source = sources.get(root.file);
    let prolog = &source.document.source()[..root.range().start];
    let place = |word: &str| prolog.find(word).map_or(root.span(), |start| span_in(root, start..start + word.len()));
    if !matches!(source.encoding.as_str(), "utf-8" | "utf8" | "utf-16" | "utf-16le" | "utf-16be") {
        let message = format!("this document is encoded in {}", source.encoding);
        findings.report(encoding_rule, place("encoding"), message, "save it as UTF-8, and say so in its declaration");
    }
    if let Some(version) = source.document.version().filter(|version| *version != "1.0") {
        let message = format!("this document is XML {version}");
        findings.report(version_rule, place("version"), message, "declare `version=\"1.0\"`");
    }
}

pub(super) fn check_xml_prefix(root: Tag<'_>, rule: &'static str, findings: &mut Findings<'_>) {
    const DECLARATION: &str = "xmlns:xml";
    for tag in root.descendants().filter(|tag| tag.declarations().any(|(prefix, _)| prefix == "xml")) {
        let (from, text) = (tag.range().start, tag.document().source());
        let mut starts = text[from..].match_indices(DECLARATION).map(|(offset, _)| from + offset);
        let start = starts.find(|start| text[start + DECLARATION.len()..].trim_start().starts_with('='));
        let span = start.map_or(tag.span(), |start| span_in(tag, start..start + DECLARATION.len()));
        let help = "remove the declaration: the prefix is always bound, and some parsers refuse it";
        findings.report(rule, span, "the prefix `xml` is declared", help);
    }
}

fn check_order(root: Tag<'_>, findings: &mut Findings<'_>) {
    let (mut first_but_imports, mut first_definition) = (None, None);
    for tag in root.own_children().filter(|tag| tag.local() != "documentation") {
        let (rule, earlier, help) = match tag.local() {
            "import" => ("R2022", first_but_imports, "move it to the top: only `documentation` may come before it"),
            "types" => {
                first_but_imports.get_or_insert(tag);
                ("R2023", first_definition, "move it up: only `documentation` and `import` may come before it")
            }
            _ => {
                first_but_imports.get_or_insert(tag);
                first_definition.get_or_insert(tag);
                continue;
            }
        };
        if let Some(earlier) = earlier {
            let message = format!("`{}` comes after `{}`", tag.local(), earlier.local());
            findings.add(finding(rule, tag.span(), message).also(earlier.span(), "it belongs before this").help(help));
        }
    }
}

fn check_import(sources: &Sources, import: Tag<'_>, findings: &mut Findings<'_>) {
    let namespace = import.attribute("namespace");
    if let Some(namespace) = namespace.filter(|namespace| !is_absolute(namespace)) {
        findings.report(
            "R2803",
            import.attribute_span("namespace"),
            format!("the imported namespace `{namespace}` is a relative URI"),
            "give the imported document an absolute `targetNamespace`, such as `urn:example:name`, and name it here",
        );
    }
    if import.attribute("location").is_none_or(str::is_empty) {
        let span = import.attribute_span("location");
        findings.report("R2007", span, "this import has no location", "name the imported document in `location`");
    }
    let Some(target) = sources.target_of(import) else {
        return claim_foreign_target(sources, import, "R2001", findings);
    };
    if target.language() == Some(Language::Xsd) {
        findings.report(
            "R2002",
            import.span(),
            "a schema is imported with WSDL's `import`",
            "import it with `<xsd:import namespace=\"…\" schemaLocation=\"…\"/>` inside `<types><xsd:schema>`",
        );
    } else if target.namespace() != WSDL_11 {
        let message = "this import leads to a document that is not WSDL 1.1";
        findings.report("R2001", import.span(), message, "import a WSDL 1.1 description");
    } else if let Some(namespace) = namespace.filter(|namespace| *namespace != target.target_namespace()) {
        let message =
            format!("this import is for `{namespace}`, but the document defines `{}`", target.target_namespace());
        findings.add(
            finding("R2005", import.attribute_span("namespace"), message)
                .also(target.attribute_span("targetNamespace"), "the document's namespace")
                .help("make `namespace` equal to the document's `targetNamespace`"),
        );
    }
}

/// The loader links no import to a file that is neither WSDL nor XSD, and complains at that file's root.
pub(super) fn claim_foreign_target(
    sources: &Sources,
    import: Tag<'_>,
    rule: &'static str,
    findings: &mut Findings<'_>,
) {
    let location = import.attribute("schemaLocation").or(import.attribute("location"));
    let directory = sources.get(import.file).path.parent();
    let Some(path) = directory.zip(location).and_then(|(from, to)| crate::load::location::find_file(from, to)) else {
        return;
    };
    if let Some(root) = sources.roots().find(|root| root.language().is_none() && sources.get(root.file).path == path) {
        findings.claim(rule, root.span());
    }
}
