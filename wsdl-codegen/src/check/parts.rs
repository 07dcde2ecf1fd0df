//! The rules on how a binding's operation carries the parts of its messages.

use std::collections::{HashMap, HashSet};

use wsdl_runtime::__private::xml::is_ncname;

use super::bindings::soap;
use super::findings::{Findings, finding};
use super::{name_of, referent};
use crate::diagnostic::Severity;
use crate::load::{Tag, TagId};
use crate::parse::{Index, Space};

const MIME_BINDING: &str = "http://schemas.xmlsoap.org/wsdl/mime/";

/// An operation of a SOAP 1.1 binding.
#[derive(Clone, Copy)]
pub(super) struct Bound<'a> {
    pub tag: Tag<'a>,
    /// The port type's operation.
    pub declared: Option<Tag<'a>>,
    pub is_rpc: bool,
    pub is_literal: bool,
}

impl<'a> Bound<'a> {
    fn message(self, index: &Index<'a>, direction: &'static str) -> Option<Tag<'a>> {
        referent(index, Space::Message, self.declared?.child(direction)?, "message")
    }
}

pub(super) fn check<'a>(index: &Index<'a>, operation: Bound<'a>, findings: &mut Findings<'_>) {
    for direction in ["input", "output"] {
        let (tag, message) = (operation.tag.child(direction), operation.message(index, direction));
        let headers = tag.into_iter().flat_map(|tag| soap(tag, "header").chain(soap(tag, "headerfault")));
        let mut carried: HashSet<_> = headers.filter_map(|header| check_header(index, header, findings)).collect();
        let Some(message) = message else { continue };
        for body in tag.into_iter().flat_map(|tag| soap(tag, "body")) {
            carried.extend(body_parts(body, message).iter().map(|part| part.id()));
            if operation.is_literal {
                check_body(body, message, operation.is_rpc, findings);
            }
        }
        let attachments = tag.into_iter().flat_map(Tag::descendants).filter(|tag| tag.namespace() == MIME_BINDING);
        let attached: HashSet<_> = attachments.filter_map(|content| content.attribute("part")).collect();
        let is_bound = |part: &Tag<'_>| carried.contains(&part.id()) || attached.contains(name_of(*part));
        for part in message.named("part").filter(|part| !is_bound(part)) {
            let text = format!("the part `{}` of the {direction} `{}` is not bound", name_of(part), name_of(message));
            findings.add(
                finding("R2209", tag.unwrap_or(operation.tag).span(), text)
                    .also(part.span(), "the part")
                    .help("carry it in the SOAP `body` or a `header`, or remove it from the message"),
            );
        }
    }
    check_faults(index, operation, findings);
}

/// The parts that `body` lists, or else all.
fn body_parts<'a>(body: Tag<'a>, message: Tag<'a>) -> Vec<Tag<'a>> {
    let listed: Option<HashSet<_>> = body.attribute("parts").map(|parts| parts.split_ascii_whitespace().collect());
    message.named("part").filter(|&part| listed.as_ref().is_none_or(|listed| listed.contains(name_of(part)))).collect()
}

fn check_body(body: Tag<'_>, message: Tag<'_>, is_rpc: bool, findings: &mut Findings<'_>) {
    let (rule, span) = (if is_rpc { "R2203" } else { "R2204" }, body.attribute_span("parts"));
    let parts = body_parts(body, message);
    let known: HashSet<_> = parts.iter().map(|&part| name_of(part)).collect();
    let listed = body.attribute("parts").map(str::split_ascii_whitespace);
    for unknown in listed.clone().into_iter().flatten().filter(|name| !known.contains(name)) {
        let text = format!("the message `{}` has no part `{unknown}`", name_of(message));
        findings.report(rule, span, text, "list only parts of the message");
    }
    const WRAP: &str = "wrap the parts in one element, or list one in `parts` and bind the others as headers";
    match listed.map(Iterator::count) {
        _ if is_rpc => {}
        Some(count @ 2..) => {
            findings.report("R2201", span, format!("this document-literal body lists {count} parts"), WRAP);
        }
        None if parts.len() > 1 => {
            let text = format!("this document-literal body takes all {} parts of `{}`", parts.len(), name_of(message));
            findings.add(finding("R2210", span, text).also(message.span(), "the message").help(WRAP));
        }
        _ => {}
    }
    for part in parts {
        match is_rpc {
            true => require(part, "type", body, rule, "an rpc-literal body", findings),
            false => require(part, "element", body, rule, "a document-literal body", findings),
        }
    }
}

/// Reports a part that `user` refers to, unless the part is declared with `attribute`.
fn require(part: Tag<'_>, attribute: &str, user: Tag<'_>, rule: &'static str, role: &str, findings: &mut Findings<'_>) {
    if part.attribute(attribute).is_some() || !findings.is_first(rule, part.span()) {
        return;
    }
    // The compiler warns of a part that has neither attribute.
    if let Some(error) = findings.take(part.span()).filter(|diagnostic| diagnostic.severity() == Severity::Error) {
        findings.add(error);
    }
    let message = format!("the part `{}` travels in {role}, and is not declared with `{attribute}`", name_of(part));
    let help = match attribute {
        "element" => "declare a global element of its type, and name that in `element`",
        _ => "name its type in `type`, or keep it out of the body with `parts`",
    };
    findings.add(finding(rule, part.span(), message).also(user.span(), "bound here").help(help));
}

/// Checks a `header` or `headerfault`, and returns the part that it carries.
fn check_header<'a>(index: &Index<'a>, header: Tag<'a>, findings: &mut Findings<'_>) -> Option<TagId> {
    let (local, span) = (header.local(), header.attribute_span("part"));
    let (part, parts) = (header.attribute("part"), header.attribute("parts"));
    if parts.is_some() {
        let help = "write one of these for each part, and name the part in `part`";
        findings.report("R2749", header.attribute_span("parts"), format!("this `{local}` has `parts`"), help);
    }
    let is_token = |name: &str| !name.is_empty() && is_ncname(&format!("_{}", name.replace(':', "_")));
    if !part.is_some_and(is_token) {
        let message = format!("this `{local}` does not name one part in `part`");
        findings.report_or_claim("R2720", span, message, "give `part` the name of one part");
    }
    let (name, message) = (part.or(parts)?, referent(index, Space::Message, header, "message")?);
    let found = message.named("part").find(|&part| name_of(part) == name);
    match found {
        Some(found) => require(found, "element", header, "R2205", "a header", findings),
        None if part.is_some_and(is_token) => {
            let text = format!("the message `{}` has no part `{name}`", name_of(message));
            findings.report_or_claim("R2205", span, text, "name one of the message's parts");
        }
        None => {}
    }
    found.map(Tag::id)
}

fn check_faults<'a>(index: &Index<'a>, operation: Bound<'a>, findings: &mut Findings<'_>) {
    let extension = |fault: Tag<'a>| Some((name_of(fault), soap(fault, "fault").next()?));
    let described: HashMap<_, _> = operation.tag.named("fault").filter_map(extension).collect();
    let message_of = |tag: Tag<'a>| referent(index, Space::Message, tag, "message");
    let in_headers: HashSet<_> = soap(operation.tag, "headerfault").filter_map(message_of).map(Tag::id).collect();
    for fault in operation.declared.into_iter().flat_map(|declared| declared.named("fault")) {
        let name = name_of(fault);
        let Some(&extension) = described.get(name) else {
            if message_of(fault).is_some_and(|message| in_headers.contains(&message.id())) {
                continue;
            }
            let message = format!("the fault `{name}` of `{}` is not bound", name_of(operation.tag));
            let help = format!("add `<fault name=\"{name}\"><soap:fault name=\"{name}\" use=\"literal\"/></fault>`");
            findings
                .add(finding("R2740", operation.tag.span(), message).also(fault.span(), "declared here").help(help));
            continue;
        };
        for part in message_of(fault).into_iter().flat_map(|tag| tag.named("part")) {
            require(part, "element", extension, "R2205", "a fault", findings);
        }
    }
}

/// The name of the request's body element, inside `None` if the body is empty. `None` if other rules must be met first.
pub(super) fn signature<'a>(index: &Index<'a>, operation: Bound<'a>) -> Option<Option<(&'a str, &'a str)>> {
    let body = soap(operation.tag.child("input")?, "body").next()?;
    if operation.is_rpc {
        return Some(Some((body.attribute("namespace").unwrap_or_default(), name_of(operation.tag))));
    }
    match body_parts(body, operation.message(index, "input")?).as_slice() {
        [] => Some(None),
        [part] => part.resolve(part.attribute("element")?).map(Some),
        _ => None,
    }
}
