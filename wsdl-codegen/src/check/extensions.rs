//! WSDL extensions that are marked as required.

use super::findings::{Findings, finding};
use super::{rules, span_in, written_roots};
use crate::config::Config;
use crate::diagnostic::{Report, Severity, Span};
use crate::load::vocabulary::{Language, SOAP_11_BINDING, SOAP_12_BINDING, is_xsd};
use crate::load::{Sources, Tag};

/// Every required extension element of a WSDL document, with the place that says so.
fn required(root: Tag<'_>) -> Vec<(Tag<'_>, Span)> {
    let (mut found, mut pending) = (Vec::new(), vec![root]);
    while let Some(parent) = pending.pop() {
        for tag in parent.children().filter(|tag| !is_xsd(tag.namespace())) {
            let mark = tag.find_attribute(root.namespace(), "required");
            if tag.namespace() == root.namespace() {
                pending.extend((tag.local() != "documentation").then_some(tag));
            } else if let Some(mark) = mark.filter(|mark| matches!(mark.value().trim_ascii(), "true" | "1")) {
                found.push((tag, span_in(tag, mark.range())));
            }
        }
    }
    found
}

fn is_understood(extension: Tag<'_>) -> bool {
    match extension.namespace() {
        SOAP_11_BINDING | SOAP_12_BINDING | "http://www.w3.org/ns/wsdl/soap" => true,
        namespace => extension.local() == "UsingAddressing" && namespace.contains("/addressing"),
    }
}

/// R2027: a consumer fails on a required extension that it does not understand.
pub(crate) fn refuse_unknown(config: &Config, sources: &Sources, report: &mut Report) {
    if rules::is_allowed(config, "R2027") {
        return;
    }
    let roots = written_roots(sources).filter(|root| root.language() == Some(Language::Wsdl));
    for (extension, span) in roots.flat_map(required).filter(|&(extension, _)| !is_understood(extension)) {
        let message = format!("the extension `{}` is required, and is not understood", extension.name());
        let help = "if the service works without it, or you provide what it asks for, waive it: \
                    `--allow R2027`, or the option `allow` with \"R2027\"";
        report.add(finding("R2027", span, message).help(help));
    }
}

pub(super) fn check(root: Tag<'_>, findings: &mut Findings<'_>) {
    const HELP: &str = "remove `required`: a consumer that does not know the extension must refuse the contract";
    // Every consumer knows the SOAP binding, whatever `required` says (R2747).
    for (extension, span) in required(root).into_iter().filter(|(tag, _)| tag.namespace() != SOAP_11_BINDING) {
        let message = format!("the extension `{}` is marked as required", extension.name());
        let mut around = std::iter::successors(extension.parent(), |tag| tag.parent());
        if around.any(|tag| matches!(tag.local(), "binding" | "portType" | "message" | "types" | "import")) {
            findings.report("R2026", span, message, HELP);
        } else if !is_understood(extension) {
            // No rule forbids it here, but its owner should know that generators will stop.
            findings.add(finding("R2027", span, message).with_severity(Severity::Warning).help(HELP));
        }
    }
}
