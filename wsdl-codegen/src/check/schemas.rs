//! The rules on a schema, whether it is inline or imported.

use wsdl_runtime::__private::xml::{SOAP_ENCODING, XSD};

use super::findings::Findings;
use super::{documents, name_of, references, span_in};
use crate::load::vocabulary::{Language, WSDL_11, is_xsd};
use crate::load::{Sources, Tag};

const OF_VERSION_11: [&str; 7] =
    ["assert", "assertion", "explicitTimezone", "alternative", "openContent", "defaultOpenContent", "override"];

pub(super) fn check(sources: &Sources, schema: Tag<'_>, findings: &mut Findings<'_>) {
    // The schema for schemas is nobody's to fix.
    if is_xsd(schema.target_namespace()) {
        return;
    }
    if schema.namespace() != XSD {
        let message = format!("this schema is written in a draft of XML Schema, `{}`", schema.namespace());
        findings.report("R2801", schema.span(), message, format!("use the Recommendation's namespace, `{XSD}`"));
    }
    let has_content = schema.children().any(|child| !matches!(child.local(), "import" | "annotation"));
    if schema.parent().is_some() && has_content && schema.target_namespace().is_empty() {
        findings.report(
            "R2105",
            schema.attribute_span("targetNamespace"),
            "this schema has no target namespace",
            "give it a `targetNamespace`; only a schema that holds nothing but imports may go without",
        );
    }
    let tags = declarations(schema);
    tags.iter().for_each(|&tag| check_tag(sources, tag, findings));
    references::check_schema(schema, &tags, findings);
}

/// The elements of a schema in document order, without its annotations.
fn declarations(schema: Tag<'_>) -> Vec<Tag<'_>> {
    let (mut found, mut pending) = (Vec::new(), vec![schema]);
    while let Some(tag) = pending.pop() {
        let start = pending.len();
        pending.extend(tag.own_children().filter(|child| child.local() != "annotation"));
        pending[start..].reverse();
        found.push(tag);
    }
    found
}

fn check_tag(sources: &Sources, tag: Tag<'_>, findings: &mut Findings<'_>) {
    const PLAIN_ARRAY: &str = "declare a `sequence` of one element with `maxOccurs=\"unbounded\"`";
    if let Some(attribute) = tag.find_attribute(WSDL_11, "arrayType") {
        findings.report(
            "R2111",
            span_in(tag, attribute.range()),
            "this declaration uses `wsdl:arrayType`",
            PLAIN_ARRAY,
        );
    }
    let base = || tag.attribute("base").and_then(|base| tag.resolve(base));
    match tag.local() {
        "extension" | "restriction" if base() == Some((SOAP_ENCODING, "Array")) => {
            findings.report("R2110", tag.attribute_span("base"), "this type derives from `soapenc:Array`", PLAIN_ARRAY);
        }
        "element" if name_of(tag).strip_prefix("ArrayOf").is_some_and(|rest| !rest.is_empty()) => findings.report(
            "R2112",
            tag.attribute_span("name"),
            format!("the element `{}` is named as SOAP-encoded arrays are", name_of(tag)),
            "name it after what it means, such as `Items`",
        ),
        "import" => match sources.target_of(tag) {
            Some(target) if target.language() == Some(Language::Xsd) => {}
            Some(_) => findings.report(
                "R2004",
                tag.attribute_span("schemaLocation"),
                "this schema import leads to a WSDL document",
                "move the schema into a file of its own, and import that",
            ),
            None => documents::claim_foreign_target(sources, tag, "R2004", findings),
        },
        local if OF_VERSION_11.contains(&local) => {
            let span = tag.span();
            // The compiler's warning only says that it ignores the construct.
            if !findings.has_error_at(span) {
                findings.take(span);
            }
            let help = "rewrite it with the constructs of XML Schema 1.0";
            findings.report_or_claim("R2801", span, format!("`{local}` is XML Schema 1.1"), help);
        }
        _ => {}
    }
}
