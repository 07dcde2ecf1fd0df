//! The rules on bindings and ports. Those on the parts that a binding names are in `parts`.

use std::collections::HashMap;

use super::findings::{Findings, finding};
use super::parts::{self, Bound};
use super::{is_absolute, name_of, referent, written_roots};
use crate::load::vocabulary::{SOAP_11_BINDING, SOAP_12_BINDING, WSDL_11};
use crate::load::{Sources, Tag};
use crate::parse::{Index, Space};

const HTTP_TRANSPORT: &str = "http://schemas.xmlsoap.org/soap/http";

/// The SOAP 1.1 extensions with this name in `tag`, at any depth, since a MIME binding wraps them.
pub(super) fn soap<'a>(tag: Tag<'a>, local: &'static str) -> impl Iterator<Item = Tag<'a>> + Clone {
    let inside = tag.children().filter(|child| !child.is(WSDL_11, "documentation")).flat_map(Tag::descendants);
    inside.filter(move |inner| inner.is(SOAP_11_BINDING, local))
}

pub(super) fn check<'a>(index: &Index<'a>, root: Tag<'a>, findings: &mut Findings<'_>) {
    for binding in root.named("binding") {
        match binding.children().find(|child| child.is(SOAP_11_BINDING, "binding")) {
            Some(protocol) => check_binding(index, binding, protocol, findings),
            None => report_other_protocol(binding, findings),
        }
    }
}

/// The other rules speak of the SOAP 1.1 binding, so this is all that is said about another.
fn report_other_protocol(binding: Tag<'_>, findings: &mut Findings<'_>) {
    let is_soap_12 = binding.children().any(|child| child.is(SOAP_12_BINDING, "binding"));
    let what = if is_soap_12 { "is for SOAP 1.2, which Basic Profile 1.1 does not cover" } else { "is not for SOAP" };
    findings.report(
        "R2401",
        binding.span(),
        format!("the binding `{}` {what}", name_of(binding)),
        format!("bind it with `{SOAP_11_BINDING}`, or allow `R2401` if this is intended"),
    );
}

fn check_binding<'a>(index: &Index<'a>, binding: Tag<'a>, protocol: Tag<'a>, findings: &mut Findings<'_>) {
    let (span, help) = (protocol.attribute_span("transport"), format!("write `transport=\"{HTTP_TRANSPORT}\"`"));
    match protocol.attribute("transport") {
        None => findings.report("R2701", span, "this SOAP binding names no transport", help),
        Some(HTTP_TRANSPORT) => {}
        Some(other) => findings.report("R2702", span, format!("the transport `{other}` is not SOAP over HTTP"), help),
    }
    let port_type = referent(index, Space::Interface, binding, "type").filter(|tag| tag.namespace() == WSDL_11);
    let operations = match_operations(binding, protocol, port_type, findings);
    if let Some(first) = operations.first()
        && let Some(other) = operations.iter().find(|operation| operation.is_rpc != first.is_rpc)
    {
        let message = format!("the binding `{}` mixes the rpc and document styles", name_of(binding));
        findings.add(
            finding("R2705", other.tag.span(), message)
                .also(first.tag.span(), if first.is_rpc { "this one is rpc" } else { "this one is document" })
                .help("give all its operations one style, or split the port type"),
        );
    }
    let others = ["body", "header", "headerfault"].into_iter().flat_map(|local| soap(binding, local));
    check_use(others, "R2706", findings);
    check_use(soap(binding, "fault"), "R2723", findings);
    for &operation in &operations {
        check_namespaces(operation, findings);
        check_fault_names(operation.tag, findings);
        parts::check(index, operation, findings);
    }
    check_signatures(index, &operations, findings);
}

/// Pairs the operations of a binding with those of its port type. Overloads go by input name, or else in order.
fn match_operations<'a>(
    binding: Tag<'a>,
    protocol: Tag<'a>,
    port_type: Option<Tag<'a>>,
    findings: &mut Findings<'_>,
) -> Vec<Bound<'a>> {
    let mut unbound: HashMap<&str, Vec<Tag<'a>>> = HashMap::new();
    for declared in port_type.into_iter().flat_map(|port_type| port_type.named("operation")) {
        unbound.entry(name_of(declared)).or_default().push(declared);
    }
    let mut operations = Vec::new();
    for tag in binding.named("operation") {
        let declared = unbound.get_mut(name_of(tag)).filter(|candidates| !candidates.is_empty()).map(|candidates| {
            let input = |operation: Tag<'a>| operation.child("input").map(name_of);
            candidates.remove(candidates.iter().position(|&candidate| input(candidate) == input(tag)).unwrap_or(0))
        });
        if let (None, Some(port_type)) = (declared, port_type) {
            let message = format!("the port type `{}` has no operation `{}`", name_of(port_type), name_of(tag));
            let help = "add it to the port type, or remove it here";
            findings.report_or_claim("R2718", tag.attribute_span("name"), message, help);
        }
        let style = soap(tag, "operation").find_map(|details| details.attribute("style"));
        operations.push(Bound {
            tag,
            declared,
            is_rpc: style.or(protocol.attribute("style")) == Some("rpc"),
            is_literal: soap(tag, "body").all(is_literal),
        });
    }
    let mut left: Vec<_> = unbound.into_values().flatten().collect();
    left.sort_by_key(|declared| declared.span());
    for declared in left {
        let message = format!("the binding `{}` leaves out the operation `{}`", name_of(binding), name_of(declared));
        findings.add(
            finding("R2718", binding.span(), message)
                .also(declared.span(), "declared here")
                .help("bind every operation of the port type"),
        );
    }
    operations
}

/// A missing `use` means literal (R2707).
fn is_literal(extension: Tag<'_>) -> bool {
    extension.attribute("use").is_none_or(|usage| usage == "literal")
}

/// An encoded binding is one decision, so it gets one finding.
fn check_use<'a>(extensions: impl Iterator<Item = Tag<'a>>, rule: &'static str, findings: &mut Findings<'_>) {
    let offending: Vec<_> = extensions.filter(|&extension| !is_literal(extension)).collect();
    let Some(&first) = offending.iter().min_by_key(|tag| tag.span()) else { return };
    let usage = first.attribute("use").unwrap_or_default();
    let mut message = format!("this `{}` has `use=\"{usage}\"`", first.local());
    message.extend((offending.len() > 1).then(|| format!(", and {} more in its binding", offending.len() - 1)));
    let help = "write `use=\"literal\"`, remove `encodingStyle`, and let the schema describe the messages";
    findings.report(rule, first.attribute_span("use"), message, help);
}

fn check_namespaces(operation: Bound<'_>, findings: &mut Findings<'_>) {
    if !operation.is_literal {
        return;
    }
    let (rule, style) = if operation.is_rpc { ("R2726", "an rpc") } else { ("R2716", "a document") };
    for tag in ["body", "header", "headerfault", "fault"].into_iter().flat_map(|local| soap(operation.tag, local)) {
        let (span, namespace) = (tag.attribute_span("namespace"), tag.attribute("namespace"));
        if operation.is_rpc && tag.local() == "body" {
            let message = match namespace {
                Some(namespace) if is_absolute(namespace) => continue,
                Some(namespace) => format!("the wrapper's namespace `{namespace}` is not an absolute URI"),
                None => "this rpc-literal `body` has no `namespace`".into(),
            };
            findings.report("R2717", span, message, "give the wrapper element an absolute URI in `namespace`");
        } else if namespace.is_some() {
            let message = format!("this `{}` of {style}-literal operation has a `namespace`", tag.local());
            findings.report(rule, span, message, "remove it: the part's element has its own namespace");
        }
    }
}

fn check_fault_names(operation: Tag<'_>, findings: &mut Findings<'_>) {
    for fault in operation.named("fault") {
        for extension in soap(fault, "fault") {
            let (span, help) = (extension.attribute_span("name"), format!("write `name=\"{}\"`", name_of(fault)));
            match (extension.attribute("name"), fault.attribute("name")) {
                (None, _) => findings.report("R2721", span, "this SOAP `fault` has no name", help),
                (Some(inner), Some(outer)) if inner != outer => {
                    let message = format!("the SOAP fault `{inner}` is inside the WSDL fault `{outer}`");
                    findings.report("R2754", span, message, help);
                }
                _ => {}
            }
        }
    }
}

fn check_signatures<'a>(index: &Index<'a>, operations: &[Bound<'a>], findings: &mut Findings<'_>) {
    let mut seen = HashMap::new();
    for &operation in operations {
        let Some(signature) = parts::signature(index, operation) else { continue };
        let (tag, first) = (operation.tag, *seen.entry(signature).or_insert(operation.tag));
        if first.id() != tag.id() {
            let body = signature.map_or("an empty body".into(), |(_, local)| format!("the body element `{local}`"));
            let message = format!("the requests of `{}` and `{}` both have {body}", name_of(first), name_of(tag));
            findings.add(
                finding("R2710", tag.span(), message)
                    .also(first.span(), "the first")
                    .help("give each operation its own request element, so that a server can tell them apart"),
            );
        }
    }
}

/// The ports of one description may be spread over its documents.
pub(super) fn check_addresses(sources: &Sources, findings: &mut Findings<'_>) {
    let mut seen = HashMap::new();
    let services =
        written_roots(sources).filter(|root| root.namespace() == WSDL_11).flat_map(|root| root.named("service"));
    for port in services.flat_map(|service| service.named("port")) {
        let Some(address) = soap(port, "address").next() else { continue };
        let Some(location) = address.attribute("location") else { continue };
        let (first_port, first) = *seen.entry(location).or_insert((port, address));
        if first.id() != address.id() {
            let message = format!("the ports `{}` and `{}` have the same address", name_of(first_port), name_of(port));
            findings.add(
                finding("R2711", address.attribute_span("location"), message)
                    .also(first.attribute_span("location"), "the first")
                    .help("give each port its own address, or make sure that their requests all differ"),
            );
        }
    }
}
