//! What the schemas of WSDL 1.1 (R2028) and of its SOAP binding (R2029) allow.
//!
//! What a more specific rule covers is left to that rule. As the Profile says, every WSDL element takes
//! extension elements and attributes.

use std::collections::HashMap;

use wsdl_runtime::__private::xml::{XSI, is_ncname, split_prefix};

use super::findings::{Findings, finding};
use super::{has_text, span_in};
use crate::load::Tag;
use crate::load::vocabulary::{SOAP_11_BINDING, WSDL_11};

#[derive(Clone, Copy)]
enum Value {
    Text,
    Name,
    QName,
    Style,
}

/// An attribute's name, its kind of value, and whether it is required.
type Attribute = (&'static str, Value, bool);

const NAME: Attribute = ("name", Value::Name, true);
const OPTIONAL_NAME: Attribute = ("name", Value::Name, false);
const MESSAGE: Attribute = ("message", Value::QName, true);
const STYLE: Attribute = ("style", Value::Style, false);
const USE: Attribute = optional("use");
const NAMESPACE: Attribute = optional("namespace");
const ENCODING_STYLE: Attribute = optional("encodingStyle");

const fn optional(name: &'static str) -> Attribute {
    (name, Value::Text, false)
}

/// The attributes and children of a WSDL element, which differ between port types and bindings.
fn wsdl_element(local: &str, is_in_binding: bool) -> (&'static [Attribute], &'static [&'static str]) {
    match (local, is_in_binding) {
        ("definitions", _) => (
            const { &[OPTIONAL_NAME, optional("targetNamespace")] },
            &["import", "types", "message", "portType", "binding", "service"],
        ),
        ("import", _) => (const { &[("namespace", Value::Text, true), optional("location")] }, &[]),
        ("message", _) => (&[NAME], &["part"]),
        ("part", _) => (&[NAME, ("element", Value::QName, false), ("type", Value::QName, false)], &[]),
        ("portType", _) => (&[NAME], &["operation"]),
        ("operation", false) => (const { &[NAME, optional("parameterOrder")] }, &["input", "output", "fault"]),
        ("input" | "output", false) => (&[OPTIONAL_NAME, MESSAGE], &[]),
        ("fault", false) => (&[NAME, MESSAGE], &[]),
        ("binding", _) => (&[NAME, ("type", Value::QName, true)], &["operation"]),
        ("operation", true) => (&[NAME], &["input", "output", "fault"]),
        ("input" | "output", true) => (&[OPTIONAL_NAME], &[]),
        ("fault", true) => (&[NAME], &[]),
        ("service", _) => (&[NAME], &["port"]),
        ("port", _) => (&[NAME, ("binding", Value::QName, true)], &[]),
        _ => (&[], &[]),
    }
}

fn soap_attributes(local: &str) -> Option<&'static [Attribute]> {
    Some(match local {
        "binding" => const { &[optional("transport"), STYLE] },
        "operation" => const { &[optional("soapAction"), STYLE] },
        "body" => const { &[optional("parts"), USE, NAMESPACE, ENCODING_STYLE] },
        "fault" => &[OPTIONAL_NAME, USE, NAMESPACE, ENCODING_STYLE],
        "header" | "headerfault" => {
            const { &[MESSAGE, optional("part"), optional("parts"), USE, NAMESPACE, ENCODING_STYLE] }
        }
        "address" => &[("location", Value::Text, true)],
        _ => return None,
    })
}

pub(super) fn check(root: Tag<'_>, findings: &mut Findings<'_>) {
    check_wsdl(root, false, findings);
}

fn check_wsdl(tag: Tag<'_>, is_in_binding: bool, findings: &mut Findings<'_>) {
    let (attributes, children) = wsdl_element(tag.local(), is_in_binding);
    check_attributes(tag, attributes, "R2028", findings);
    check_no_text(tag, "R2028", findings);
    let (mut keys, mut has_content) = (HashMap::new(), false);
    for (position, child) in tag.children().enumerate() {
        let mut refuse = |problem: &str, help: &str| {
            findings.report("R2028", child.span(), format!("`{}` {problem} `{}`", child.local(), tag.local()), help);
        };
        match (child.namespace(), child.local()) {
            (WSDL_11, "documentation") if position == 0 => {}
            (WSDL_11, "documentation") => {
                refuse("is not the first child of", "give an element one `documentation`, before its other children");
            }
            (WSDL_11, local) if children.contains(&local) => {
                has_content = true;
                check_key(child, &mut keys, findings);
                check_wsdl(child, is_in_binding || local == "binding", findings);
            }
            (WSDL_11, _) => refuse("is not allowed inside", "check its spelling and its place against WSDL 1.1"),
            ("", _) => refuse("has no namespace, so it cannot extend", "give it the prefix of its vocabulary"),
            _ => {
                // The schema's own notes let top-level extensions stand anywhere.
                if has_content && tag.local() != "definitions" {
                    refuse("comes after the WSDL children of", "move the extension before them");
                }
                child.descendants().for_each(|inner| check_extension(inner, findings));
            }
        }
    }
    if tag.local() == "operation" {
        check_message_order(tag, is_in_binding, findings);
    }
}

fn check_key<'a>(tag: Tag<'a>, seen: &mut HashMap<(&'a str, &'a str), Tag<'a>>, findings: &mut Findings<'_>) {
    let attribute = match tag.local() {
        "import" => "namespace",
        "message" | "portType" | "binding" | "service" | "part" | "port" => "name",
        _ => return,
    };
    let Some(key) = tag.attribute(attribute) else { return };
    let (first, span) = (*seen.entry((tag.local(), key)).or_insert(tag), tag.attribute_span(attribute));
    if first.id() != tag.id() && !findings.claim("R2028", span) {
        findings.add(
            finding("R2028", span, format!("a second `{}` has the {attribute} `{key}`", tag.local()))
                .also(first.attribute_span(attribute), "the first")
                .help(format!("remove one of them, or give it another {attribute}")),
        );
    }
}

fn check_message_order(operation: Tag<'_>, is_in_binding: bool, findings: &mut Findings<'_>) {
    let mut order: Vec<_> = operation.own_children().map(|child| child.local()).collect();
    order.retain(|local| matches!(*local, "input" | "output" | "fault"));
    let has_faults = order.last() == Some(&"fault");
    while order.pop_if(|local| *local == "fault").is_some() {}
    let (problem, help) = match (order.as_slice(), is_in_binding) {
        (["input", "output"], _) | (["output", "input"], false) | ([] | ["input" | "output"], true) => return,
        (["input" | "output"], false) if !has_faults => return,
        (["input" | "output"], false) => {
            ("has one message, so it cannot have faults", "add an `output`, or remove the faults")
        }
        ([], false) => ("has neither `input` nor `output`", "add an `input`"),
        _ => ("has its children out of order, or one twice", "write one `input`, one `output`, then each `fault`"),
    };
    findings.report("R2028", operation.span(), format!("this operation {problem}"), help);
}

fn check_extension(tag: Tag<'_>, findings: &mut Findings<'_>) {
    let required = tag.find_attribute(WSDL_11, "required");
    if let Some(mark) = required.filter(|mark| !matches!(mark.value().trim_ascii(), "true" | "false" | "1" | "0")) {
        let message = format!("`{}` is not a boolean", mark.value());
        findings.report("R2028", span_in(tag, mark.range()), message, "write `true` or `false`");
    }
    if tag.namespace() != SOAP_11_BINDING {
        return;
    }
    let Some(attributes) = soap_attributes(tag.local()) else {
        let message = format!("the SOAP binding has no element `{}`", tag.local());
        return findings.report("R2029", tag.span(), message, "check its spelling against section 3 of WSDL 1.1");
    };
    check_attributes(tag, attributes, "R2029", findings);
    check_no_text(tag, "R2029", findings);
    let is_allowed = |child: &Tag<'_>| tag.local() == "header" && child.is(SOAP_11_BINDING, "headerfault");
    for child in tag.children().filter(|child| !is_allowed(child)) {
        let message = format!("`{}` is not allowed inside the SOAP binding's `{}`", child.local(), tag.local());
        findings.report("R2029", child.span(), message, "move it out, to the WSDL element around it");
    }
}

fn check_no_text(tag: Tag<'_>, rule: &'static str, findings: &mut Findings<'_>) {
    if has_text(tag) {
        let message = format!("`{}` has text between its tags", tag.local());
        findings.report(rule, tag.span(), message, "remove the text, or move it into `documentation`");
    }
}

fn check_attributes(tag: Tag<'_>, allowed: &[Attribute], rule: &'static str, findings: &mut Findings<'_>) {
    let element = tag.local();
    for attribute in tag.attributes() {
        let is_allowed = match (attribute.namespace(), tag.namespace()) {
            ("", _) => allowed.iter().any(|(name, ..)| *name == attribute.local()),
            (namespace, WSDL_11) => namespace != WSDL_11,
            (namespace, _) => namespace == XSI || attribute.is(WSDL_11, "required"),
        };
        if !is_allowed {
            let names: Vec<_> = allowed.iter().map(|(name, ..)| format!("`{name}`")).collect();
            let help = match names.is_empty() {
                true => "remove it".to_owned(),
                false => format!("remove it; the attributes here are {}", names.join(", ")),
            };
            let message = format!("`{element}` cannot have the attribute `{}`", attribute.name());
            findings.report(rule, span_in(tag, attribute.range()), message, help);
        }
    }
    for &(name, kind, is_required) in allowed {
        let Some(value) = tag.attribute(name) else {
            if is_required {
                let (message, help) = (format!("this `{element}` has no `{name}`"), "add the attribute");
                findings.report_or_claim(rule, tag.span(), message, help);
            }
            continue;
        };
        let (is_valid, expected) = match kind {
            Value::Text => continue,
            Value::Name => (is_ncname(value), "a name without spaces or colons that starts with a letter or `_`"),
            Value::QName => (
                tag.resolve(value).is_some() && is_ncname(split_prefix(value).1),
                "`prefix:name`, with a prefix that is declared",
            ),
            Value::Style => (matches!(value, "document" | "rpc"), "`document` or `rpc`"),
        };
        if !is_valid {
            // The compiler takes an empty name for a missing one.
            let span = if name == "name" && value.is_empty() { tag.span() } else { tag.attribute_span(name) };
            let message = format!("`{value}` is not a valid value for `{name}`");
            findings.report_or_claim(rule, span, message, format!("write {expected}"));
        }
    }
}
