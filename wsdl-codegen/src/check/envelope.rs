//! The rules on a SOAP 1.1 message that need no contract.

use wsdl_runtime::__private::xml::{SOAP_ENCODING, is_ncname};
use wsdl_runtime::soap::Version;

use super::findings::Findings;
use super::{documents, has_text, span_in};
use crate::load::Tag;

const SOAP: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const CODES: [&str; 4] = ["VersionMismatch", "MustUnderstand", "Client", "Server"];
const FAULT_CHILDREN: [&str; 4] = ["faultcode", "faultstring", "faultactor", "detail"];

pub(super) fn check(root: Tag<'_>, findings: &mut Findings<'_>) {
    if root.namespace() == Version::Soap12.namespace() {
        let message = "this is a SOAP 1.2 message, to which Basic Profile 1.1 does not apply";
        let help = "send SOAP 1.1 to receivers that follow the Profile, or allow `SCOPE`";
        return findings.report("SCOPE", root.span(), message, help);
    } else if root.namespace() != SOAP {
        let message = format!("`{}` is not the envelope of SOAP 1.1", root.name());
        return findings.report("R9980", root.span(), message, format!("put it in the namespace `{SOAP}`"));
    }
    check_markup(root, findings);
    documents::check_xml_prefix(root, "R1033", findings);
    check_structure(root, findings);
    root.descendants().for_each(|tag| check_attributes(root, tag, findings));
    for block in root.named("Header").flat_map(Tag::children).filter(|block| block.namespace().is_empty()) {
        let message = format!("the header block `{}` has no namespace", block.local());
        findings.report("R9980", block.span(), message, "qualify it with the namespace of its schema");
    }
    root.child("Body").into_iter().for_each(|body| check_body(body, findings));
}

fn check_markup(root: Tag<'_>, findings: &mut Findings<'_>) {
    const DOCTYPE: &str = "<!DOCTYPE";
    let prolog = &root.document().source()[..root.range().start];
    let mut rest = prolog.trim_start();
    let skip = |text, (open, close): (&str, &str)| Some(str::strip_prefix(text, open)?.split_once(close)?.1);
    while let Some(after) = skip(rest, ("<!--", "-->")).or_else(|| skip(rest, ("<?", "?>"))) {
        rest = after.trim_start();
    }
    if rest.starts_with(DOCTYPE) {
        let start = prolog.len() - rest.len();
        let help = "remove it, and write out any entities that it declares";
        findings.report("R1008", span_in(root, start..start + DOCTYPE.len()), "this message has a DTD", help);
    }
    if let Some(start) = root.document().processing_instruction() {
        let message = "this message has a processing instruction";
        findings.report("R1009", span_in(root, start..start + 2), message, "remove it, and any others");
    }
}

fn check_structure(root: Tag<'_>, findings: &mut Findings<'_>) {
    const LAYOUT: &str = "an envelope holds an optional `Header`, then a `Body`, both in its own namespace";
    let mut is_after_body = false;
    for (position, child) in root.children().enumerate() {
        if is_after_body {
            let help = "move it into the `Body`, or into a `Header` before the `Body`";
            findings.report("R1011", child.span(), format!("`{}` comes after the `Body`", child.local()), help);
        } else if child.is(SOAP, "Body") {
            is_after_body = true;
        } else if position > 0 || !child.is(SOAP, "Header") {
            findings.report("R9980", child.span(), format!("`{}` is out of place", child.name()), LAYOUT);
        }
    }
    if !is_after_body {
        findings.report("R9980", root.span(), "this envelope has no `Body`", LAYOUT);
    }
    for tag in std::iter::once(root).chain(root.own_children()).filter(|&tag| has_text(tag)) {
        let message = format!("the `{}` has text outside any element", tag.local());
        findings.report("R9980", tag.span(), message, "remove the text, or wrap it in an element");
    }
    for attribute in root.attributes().filter(|attribute| attribute.namespace().is_empty()) {
        let message = format!("the envelope's attribute `{}` has no namespace", attribute.local());
        findings.report("R9980", span_in(root, attribute.range()), message, "qualify it or remove it");
    }
}

fn check_attributes(root: Tag<'_>, tag: Tag<'_>, findings: &mut Findings<'_>) {
    let is_top = |tag: Tag<'_>| tag.parent().is_some_and(|parent| parent.id() == root.id()) && tag.namespace() == SOAP;
    let is_in_body = tag.parent().is_some_and(|parent| parent.local() == "Body" && is_top(parent));
    for attribute in tag.attributes() {
        const LITERAL: &str = "remove it, and send literal XML";
        let (rule, help) = match (attribute.namespace(), attribute.local()) {
            (SOAP_ENCODING, "arrayType") => ("R2113", "remove it, and repeat an element for the items"),
            (SOAP, "encodingStyle") if tag.namespace() == SOAP => ("R1005", LITERAL),
            (SOAP, "encodingStyle") if is_in_body => ("R1006", LITERAL),
            (SOAP, _) if tag.id() == root.id() || is_top(tag) => {
                ("R1032", "remove it; `actor` and `mustUnderstand` belong on a header block")
            }
            (SOAP, "mustUnderstand") if !matches!(attribute.value().trim_ascii(), "0" | "1") => {
                ("R1013", "write `1` for true, and `0` for false")
            }
            _ => continue,
        };
        let message = format!("`{}` has `{}=\"{}\"`", tag.local(), attribute.local(), attribute.value());
        findings.report(rule, span_in(tag, attribute.range()), message, help);
    }
}

fn check_body(body: Tag<'_>, findings: &mut Findings<'_>) {
    for child in body.children().filter(|child| child.namespace().is_empty()) {
        let message = format!("the body's child `{}` has no namespace", child.local());
        findings.report("R1014", child.span(), message, "qualify it with the namespace of its schema");
    }
    for second in body.named("Fault").skip(1) {
        let help = "send one fault, with the others in its `detail`";
        findings.report("R9980", second.span(), "this body has a second `Fault`", help);
    }
    body.named("Fault").for_each(|fault| check_fault(fault, findings));
}

fn check_fault(fault: Tag<'_>, findings: &mut Findings<'_>) {
    for child in fault.children() {
        let local = child.local();
        if !FAULT_CHILDREN.contains(&local) {
            findings.report("R1000", child.span(), format!("a fault cannot have `{local}`"), "move it into `detail`");
        } else if !child.namespace().is_empty() {
            let help = "write it without a prefix, and with `xmlns=\"\"` under a default namespace";
            findings.report("R1001", child.span(), format!("`{local}` is in a namespace"), help);
        }
    }
    for local in FAULT_CHILDREN {
        let mut found = fault.children().filter(|child| child.local() == local);
        if found.next().is_none() && matches!(local, "faultcode" | "faultstring") {
            findings.report("R9980", fault.span(), format!("this fault has no `{local}`"), "add it");
        } else if let Some(second) = found.next() {
            findings.report("R9980", second.span(), format!("this fault has a second `{local}`"), "remove it");
        }
    }
    fault.children().filter(|child| child.local() == "faultcode").for_each(|code| check_code(code, findings));
}

fn check_code(code: Tag<'_>, findings: &mut Findings<'_>) {
    const HELP: &str = "use `Client` or `Server` with the envelope's prefix, or a name in a namespace of your own";
    let text = code.text().trim_ascii();
    let Some((namespace, local)) = code.resolve(text).filter(|(_, local)| is_ncname(local)) else {
        let message = match text {
            "" => "the fault's code is empty".into(),
            _ => format!("the code `{text}` is not a QName with a declared prefix"),
        };
        return findings.report("R9980", code.span(), message, HELP);
    };
    let (stem, refinement) = local.split_once('.').map_or((local, None), |(stem, rest)| (stem, Some(rest)));
    if namespace.is_empty() || (namespace == SOAP && !CODES.contains(&stem)) {
        let message = format!("the code `{text}` is neither one of SOAP's nor in a namespace of its own");
        findings.report("R1004", code.span(), message, HELP);
    }
    if refinement.is_some() && CODES.contains(&stem) {
        let help = format!("send `{stem}` and say the rest in `detail`, or use a code in a namespace of your own");
        findings.report("R1031", code.span(), format!("the code `{text}` is refined with a dot"), help);
    }
}
