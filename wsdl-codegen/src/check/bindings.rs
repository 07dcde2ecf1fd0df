//! The rules on bindings and ports. Those on the parts that a binding names are in `parts`.

use std::collections::HashMap;

use super::findings::{Findings, finding};
use super::is_absolute;
use super::parts::PartRules;
use crate::load::vocabulary::SOAP_11_BINDING;
use crate::model::{Contract, Extension, PartContent, WrittenBinding, WrittenOperation};
use crate::resolve::omissions;

const HTTP_TRANSPORT: &str = "http://schemas.xmlsoap.org/soap/http";

pub(super) fn check(contract: &Contract, findings: &mut Findings<'_>) {
    let mut parts = PartRules::new(contract);
    for binding in &contract.written_bindings {
        let Some(protocol) = binding.protocol.as_ref().filter(|protocol| protocol.is_soap_11) else {
            report_other_protocol(contract, binding, findings);
            continue;
        };
        check_transport(protocol, findings);
        check_coverage(contract, binding, findings);
        check_styles(binding, findings);
        check_use(binding, &["body", "header", "headerfault"], "R2706", findings);
        check_use(binding, &["fault"], "R2723", findings);
        for operation in &binding.operations {
            check_namespaces(operation, findings);
            check_fault_names(operation, findings);
            parts.check(binding, operation, findings);
        }
        check_signatures(contract, binding, findings);
    }
    parts.report_the_rest(findings);
    check_addresses(contract, findings);
}

/// The SOAP 1.1 extensions in an operation that have one of these names.
fn extensions<'a>(operation: &'a WrittenOperation, names: &'a [&str]) -> impl Iterator<Item = &'a Extension> {
    operation.extensions.iter().filter(|extension| extension.is_soap_11 && names.contains(&extension.local.as_str()))
}

/// A missing `use` means literal (R2707).
fn has_literal_use(extension: &Extension) -> bool {
    extension.attribute("use").is_none_or(|usage| usage == "literal")
}

pub(super) fn is_literal(operation: &WrittenOperation) -> bool {
    extensions(operation, &["body"]).all(has_literal_use)
}

/// The other rules speak of the SOAP 1.1 binding, so another gets only this and the compiler's warnings.
fn report_other_protocol(contract: &Contract, binding: &WrittenBinding, findings: &mut Findings<'_>) {
    let what = match binding.protocol {
        Some(_) => "is for SOAP 1.2, which Basic Profile 1.1 does not cover",
        None => "is not for SOAP",
    };
    let finding =
        super::findings::finding("R2401", binding.span, format!("the binding `{}` {what}", binding.name.local));
    // ASMX and WCF publish such bindings beside the one that a consumer of the Profile uses.
    let has_soap_11 = contract.written_bindings.iter().any(|it| it.protocol.as_ref().is_some_and(|it| it.is_soap_11));
    findings.add(match has_soap_11 {
        true => finding
            .with_severity(crate::diagnostic::Severity::Warning)
            .help("consumers that follow the Profile use the SOAP 1.1 binding; allow `R2401` to silence this"),
        false => finding.help(format!("bind it with `{SOAP_11_BINDING}`, or allow `R2401` if this is intended")),
    });
    omissions::binding(contract, binding).into_iter().for_each(|warning| findings.add(warning));
}

fn check_transport(protocol: &Extension, findings: &mut Findings<'_>) {
    let (span, help) = (protocol.attribute_span("transport"), format!("write `transport=\"{HTTP_TRANSPORT}\"`"));
    match protocol.attribute("transport") {
        None => findings.report("R2701", span, "this SOAP binding names no transport", help),
        Some(HTTP_TRANSPORT) => {}
        Some(other) => findings.report("R2702", span, format!("the transport `{other}` is not SOAP over HTTP"), help),
    }
}

/// A binding has the same operations as its port type.
fn check_coverage(contract: &Contract, binding: &WrittenBinding, findings: &mut Findings<'_>) {
    for stray in binding.operations.iter().filter_map(|operation| omissions::operation(contract, binding, operation)) {
        findings.add_under("R2718", stray);
    }
    let Some(interface) = binding.interface else { return };
    for declared in binding.unbound.iter().map(|&index| &contract[interface].operations[index]) {
        let message = format!("the binding `{}` leaves out the operation `{}`", binding.name.local, declared.name);
        findings.add(
            finding("R2718", binding.span, message)
                .also(declared.span, "declared here")
                .help("bind every operation of the port type"),
        );
    }
}

fn check_styles(binding: &WrittenBinding, findings: &mut Findings<'_>) {
    if let Some(first) = binding.operations.first()
        && let Some(other) = binding.operations.iter().find(|operation| operation.is_rpc != first.is_rpc)
    {
        let message = format!("the binding `{}` mixes the rpc and document styles", binding.name.local);
        findings.add(
            finding("R2705", other.span, message)
                .also(first.span, if first.is_rpc { "this one is rpc" } else { "this one is document" })
                .help("give all its operations one style, or split the port type"),
        );
    }
}

/// An encoded binding is one decision, so it gets one finding.
fn check_use(binding: &WrittenBinding, names: &[&str], rule: &'static str, findings: &mut Findings<'_>) {
    let all = binding.operations.iter().flat_map(|operation| extensions(operation, names));
    let mut offending = all.filter(|extension| !has_literal_use(extension));
    let Some(first) = offending.next() else { return };
    let mut message = format!("this `{}` has `use=\"{}\"`", first.local, first.attribute("use").unwrap_or_default());
    if let more @ 1.. = offending.count() {
        message += &format!(", and {more} more in its binding");
    }
    let help = "write `use=\"literal\"`, remove `encodingStyle`, and let the schema describe the messages";
    findings.report(rule, first.attribute_span("use"), message, help);
}

fn check_namespaces(operation: &WrittenOperation, findings: &mut Findings<'_>) {
    if !is_literal(operation) {
        return;
    }
    let (rule, style) = if operation.is_rpc { ("R2726", "an rpc") } else { ("R2716", "a document") };
    for extension in extensions(operation, &["body", "header", "headerfault", "fault"]) {
        let (span, namespace) = (extension.attribute_span("namespace"), extension.attribute("namespace"));
        if operation.is_rpc && extension.local == "body" {
            let message = match namespace {
                Some(namespace) if is_absolute(namespace) => continue,
                Some(namespace) => format!("the wrapper's namespace `{namespace}` is not an absolute URI"),
                None => "this rpc-literal `body` has no `namespace`".into(),
            };
            findings.report("R2717", span, message, "give the wrapper element an absolute URI in `namespace`");
        } else if namespace.is_some() {
            let message = format!("this `{}` of {style}-literal operation has a `namespace`", extension.local);
            findings.report(rule, span, message, "remove it: the part's element has its own namespace");
        }
    }
}

fn check_fault_names(operation: &WrittenOperation, findings: &mut Findings<'_>) {
    for fault in &operation.faults {
        for extension in fault.extensions.iter().filter(|extension| extension.is_soap_11) {
            let (span, outer) = (extension.attribute_span("name"), fault.name.as_deref());
            let help = format!("write `name=\"{}\"`", outer.unwrap_or_default());
            match (extension.attribute("name"), outer) {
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

/// What tells the requests of an operation from those of others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Signature<'a> {
    EmptyBody,
    Element { namespace: &'a str, local: &'a str },
}

/// `None` if other rules must be met first.
fn signature<'a>(contract: &'a Contract, operation: &'a WrittenOperation) -> Option<Signature<'a>> {
    let body = operation.input.bodies.iter().find(|body| body.extension.is_soap_11)?;
    if operation.is_rpc {
        let namespace = body.extension.attribute("namespace").unwrap_or_default();
        return Some(Signature::Element { namespace, local: &operation.name.value });
    }
    match body.parts[..] {
        [] => operation.input.message.map(|_| Signature::EmptyBody),
        [part] => {
            let PartContent::Element(id) = contract.part(part).content else { return None };
            Some(Signature::Element { namespace: &contract[id].name.namespace, local: &contract[id].name.local })
        }
        _ => None,
    }
}

fn check_signatures(contract: &Contract, binding: &WrittenBinding, findings: &mut Findings<'_>) {
    let mut seen = HashMap::new();
    for operation in &binding.operations {
        let Some(signature) = signature(contract, operation) else { continue };
        let first = *seen.entry(signature).or_insert(operation);
        if first.span != operation.span {
            let body = match signature {
                Signature::EmptyBody => "an empty body".into(),
                Signature::Element { local, .. } => format!("the body element `{local}`"),
            };
            let message =
                format!("the requests of `{}` and `{}` both have {body}", first.name.value, operation.name.value);
            findings.add(
                finding("R2710", operation.span, message)
                    .also(first.span, "the first")
                    .help("give each operation its own request element, so that a server can tell them apart"),
            );
        }
    }
}

fn check_addresses(contract: &Contract, findings: &mut Findings<'_>) {
    let mut seen = HashMap::new();
    for port in &contract.ports {
        let Some(address) = port.extension.as_ref().filter(|address| address.is_soap_11) else { continue };
        let Some(location) = address.attribute("location") else { continue };
        let span = address.attribute_span("location");
        let (first, first_span) = *seen.entry(location).or_insert((&port.name, span));
        if first_span != span {
            findings.add(
                finding("R2711", span, format!("the ports `{first}` and `{}` have the same address", port.name))
                    .also(first_span, "the first")
                    .help("give each port its own address, or make sure that their requests all differ"),
            );
        }
    }
}
