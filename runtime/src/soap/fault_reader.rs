//! Reads a fault of either version, however sloppy. Nothing here can fail.

use super::{Code, Damage, Fault, Header, Version};
use crate::codec::{Decoder, DeviationKind};
use crate::error::{Error, ErrorKind};
use crate::value::{Element, RawElement, Text};
use crate::xml::{Node, QName, XML, is_undeclared, split_prefix, trim};

/// Reads the fault `node`, and gives it all the deviations that `decoder` has recorded.
pub(crate) fn read_fault(decoder: &mut Decoder<'_>, node: Node<'_>, headers: Vec<Header>, damage: &Damage) -> Fault {
    decoder.is_in_fault = true;
    let root = node.document().root();
    let is_in_place =
        node.parent().is_some_and(|body| body.local() == "Body" && body.parent().map(Node::id) == Some(root.id()));
    if !is_in_place || !node.is(root.namespace(), "Fault") || Version::of_namespace(node.namespace()).is_none() {
        decoder.record.text(DeviationKind::WrongName, node, &node.name().to_string());
    }
    if let Some(text) = node.first_text() {
        decoder.record.text(DeviationKind::StrayText, node, text);
    }
    let mut fault = Fault::with_code_name(QName::from_static("", ""));
    *fault.headers_mut() = headers;
    for child in node.children() {
        let is_read = decoder.with_referent(child, |decoder, value| {
            let is_dangling =
                value.id() == child.id() && child.attribute("href").is_some() && child.all_text().is_empty();
            !is_dangling && read_part(decoder, &mut fault, child, value, damage)
        });
        if !is_read {
            let mut other = RawElement::of(child);
            decoder.mark_secrets(child, &mut other);
            fault.0.other_children.push(other);
        }
    }
    fault.0.deviations = decoder.take_deviations();
    fault
}

/// Reads a child of a fault, whose content is in `value`. `false` if it is none of a fault's parts.
fn read_part(decoder: &mut Decoder<'_>, fault: &mut Fault, child: Node<'_>, value: Node<'_>, damage: &Damage) -> bool {
    let parts = &mut *fault.0;
    // By local name in any case, since servers qualify and capitalise these as they like.
    match child.local().to_ascii_lowercase().as_str() {
        "faultcode" | "code" if parts.code.local().is_empty() => {
            parts.code = code(value);
            let dotted = Code::of(&parts.code).and(parts.code.local().split_once('.'));
            parts.subcodes = vec![QName::new("", dotted.map_or("", |(_, suffix)| suffix))];
            // Some servers put their subcodes side by side, and not one inside the other.
            for level in value.descendants() {
                if level.local().eq_ignore_ascii_case("Subcode") {
                    parts.subcodes.push(code(level));
                }
            }
            parts.subcodes.retain(|subcode| !subcode.local().is_empty());
        }
        "reason" if named(value, "Text").is_some() => {
            for text in value.children() {
                parts.reasons.push(decoder.with_referent(text, |decoder, value| reason(decoder, text, value)));
            }
        }
        "faultstring" | "reason" => parts.reasons.push(reason(decoder, child, value)),
        "faultactor" | "node" if parts.node.is_none() => parts.node = Some(trim(value.text()).to_owned()),
        "role" if parts.role.is_none() => parts.role = Some(trim(value.text()).to_owned()),
        "detail" if value.id() != child.id() && is_entry(decoder, value) => {
            parts.details.push(detail(decoder, value, damage));
        }
        "detail" => {
            let text = Text::of(value);
            if !text.is_blank() && parts.detail_text.is_blank() {
                parts.detail_text = text;
            } else if !text.is_blank() {
                let last = parts.detail_text.runs().last().map_or(0, |(position, _)| position);
                parts.detail_text.insert(last, &format!("\n{text}"));
            }
            if parts.detail_attributes.is_empty() {
                parts.detail_attributes = decoder.raw_attributes(value);
            } else {
                decoder.note_skipped_attributes(value);
            }
            for entry in value.children() {
                parts.details.push(detail(decoder, entry, damage));
            }
        }
        _ => return false,
    }
    true
}

/// Whether the value that a `detail` refers to is one entry, and not the content of the `detail`.
fn is_entry(decoder: &Decoder<'_>, value: Node<'_>) -> bool {
    let named_type = value.type_attribute().and_then(|name| value.resolve(name.value()));
    decoder.knows(value)
        || (value.has_children() && named_type.is_some_and(|(_, local)| !matches!(local, "Struct" | "anyType")))
}

/// An entry that was repaired is typed only if no part of it can be lost or misplaced.
fn detail(decoder: &mut Decoder<'_>, entry: Node<'_>, damage: &Damage) -> Element {
    let broken = |message: &str| entry.locate(Error::new(ErrorKind::Syntax, message));
    if damage.is_cut(entry) {
        return decoder.keep_raw(entry, broken("the detail is cut off"));
    }
    let mark = decoder.record.mark();
    let element = decoder.global_or_raw(entry);
    if damage.is_garbled(entry) && decoder.record.has_lost_since(mark) {
        decoder.record.go_back(mark);
        return decoder.keep_raw(entry, broken("the detail has broken markup"));
    }
    element
}

fn named<'d>(parent: Node<'d>, local: &str) -> Option<Node<'d>> {
    parent.children().find(|child| child.local().eq_ignore_ascii_case(local))
}

fn code(level: Node<'_>) -> QName {
    let node = named(level, "Value").unwrap_or(level);
    let text = trim(node.text());
    let (_, local) = split_prefix(text);
    if !crate::xml::is_ncname(local) {
        return QName::new("", text);
    }
    node.resolve_owned(text).filter(|name| !is_undeclared(name.namespace())).unwrap_or_else(|| QName::new("", local))
}

fn reason(decoder: &mut Decoder<'_>, node: Node<'_>, value: Node<'_>) -> (Option<String>, String) {
    if value.has_children() {
        decoder.record.element(DeviationKind::Markup, value);
    }
    let language = node.find_attribute(XML, "lang").or(value.find_attribute(XML, "lang"));
    (language.map(|language| language.value().to_owned()), value.all_text())
}
