//! The rules on types sections, messages and port types, whatever binds them.

use std::collections::{HashMap, HashSet};

use super::findings::{Findings, finding};
use super::name_of;
use crate::load::Tag;
use crate::load::vocabulary::is_xsd;
use crate::model::Contract;

pub(super) fn check(root: Tag<'_>, findings: &mut Findings<'_>) {
    let is_foreign_schema = |tag: &Tag<'_>| matches!(tag.local(), "schema" | "grammar") && !is_xsd(tag.namespace());
    for schema in root.types_sections().flat_map(Tag::children).filter(is_foreign_schema) {
        let message = format!("`{}` is not XML Schema", schema.name());
        findings.report("R2801", schema.span(), message, "define the types with XML Schema 1.0");
    }
    root.named("message").flat_map(|message| message.named("part")).for_each(|part| check_part(part, findings));
    for port_type in root.named("portType") {
        let mut by_name = HashMap::new();
        for operation in port_type.named("operation") {
            let (name, first) = (name_of(operation), *by_name.entry(name_of(operation)).or_insert(operation));
            if first.id() != operation.id() && !name.is_empty() {
                findings.add(
                    finding("R2304", operation.attribute_span("name"), format!("two operations are named `{name}`"))
                        .also(first.attribute_span("name"), "the first")
                        .help("give each operation of a port type its own name"),
                );
            }
            check_direction(operation, findings);
        }
    }
}

fn check_part(part: Tag<'_>, findings: &mut Findings<'_>) {
    if part.attribute("element").is_none() {
        return;
    }
    // The compiler looks up every part's element, and suggests one where it finds none.
    let span = part.attribute_span("element");
    if findings.has_error_at(span) {
        findings.claim("R2206", span);
    }
    if part.attribute("type").is_some() {
        let message = format!("the part `{}` has both `element` and `type`", name_of(part));
        let help =
            "keep `element` for a document-literal body, a header or a fault, and `type` for an rpc-literal body";
        findings.report("R2306", part.attribute_span("type"), message, help);
    }
}

fn check_direction(operation: Tag<'_>, findings: &mut Findings<'_>) {
    let first = operation.own_children().find(|child| matches!(child.local(), "input" | "output"));
    if first.is_some_and(|first| first.local() == "output") {
        let kind = if operation.child("input").is_some() { "solicit-response" } else { "notification" };
        findings.report(
            "R2303",
            operation.span(),
            format!("`{}` is a {kind} operation: the service speaks first", name_of(operation)),
            "put `input` first, or describe it in a port type that the receiver implements",
        );
    }
}

pub(super) fn check_parameter_orders(contract: &Contract, findings: &mut Findings<'_>) {
    for operation in contract.interfaces.iter().flat_map(|interface| &interface.operations) {
        let Some((order, output)) = operation.parameter_order.as_ref().zip(operation.output.as_ref()) else { continue };
        let listed: HashSet<_> = order.value.split_ascii_whitespace().collect();
        let parts = contract[output.message].parts.iter().map(|part| part.name.as_str());
        let omitted: Vec<_> = parts.filter(|part| !listed.contains(part)).collect();
        if omitted.len() > 1 {
            let message = format!("`parameterOrder` leaves out the output parts `{}`", omitted.join("`, `"));
            findings.report("R2305", order.span, message, "list all but the one that is the return value");
        }
    }
}
