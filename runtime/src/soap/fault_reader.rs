//! Reads a fault of either version, however sloppy. Nothing here can fail.

use super::{Code, Damage, Fault, Header, Version};
use crate::codec::{Decoder, DeviationKind};
use crate::error::{Error, ErrorKind};
use crate::value::{Attributes, Element, RawElement, Text};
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
    let parts = &mut *fault.0;
    parts.headers = headers;

    // By local name in any case, since servers qualify and capitalise these as they like.
    for child in node.children() {
        match child.local().to_ascii_lowercase().as_str() {
            "faultcode" | "code" if parts.code.local().is_empty() => {
                parts.code = code(child);
                let dotted = Code::of(&parts.code).and(parts.code.local().split_once('.'));
                parts.subcodes = vec![QName::new("", dotted.map_or("", |(_, suffix)| suffix))];
                // Some servers put their subcodes side by side, and not one inside the other.
                for level in child.descendants() {
                    if level.local().eq_ignore_ascii_case("Subcode") {
                        parts.subcodes.push(code(level));
                    }
                }
                parts.subcodes.retain(|subcode| !subcode.local().is_empty());
            }
            "reason" if named(child, "Text").is_some() => {
                for text in child.children() {
                    parts.reasons.push(reason(decoder, text));
                }
            }
            "faultstring" | "reason" => parts.reasons.push(reason(decoder, child)),
            "faultactor" | "node" => parts.node = Some(trim(child.text()).to_owned()),
            "role" => parts.role = Some(trim(child.text()).to_owned()),
            "detail" => {
                let text = Text::of(child);
                if parts.detail_text.is_blank() && !text.is_blank() {
                    parts.detail_text = text;
                }
                if parts.detail_attributes.is_empty() {
                    parts.detail_attributes = Attributes::of(child);
                }
                for entry in child.children() {
                    parts.details.push(detail(decoder, entry, damage));
                }
            }
            _ => parts.other_children.push(RawElement::of(child)),
        }
    }
    parts.deviations = decoder.record.finish();
    fault
}

/// An entry that was repaired is typed only if no part of it can be lost or misplaced.
fn detail(decoder: &mut Decoder<'_>, entry: Node<'_>, damage: &Damage) -> Element {
    let broken = |message: &str| entry.locate(Error::new(ErrorKind::Syntax, message));
    if damage.is_cut(entry) {
        return decoder.keep_raw(entry, broken("the detail is cut off"));
    }
    let mark = decoder.record.mark();
    let element = decoder.global_or_raw(entry);
    if damage.is_garbled(entry) && decoder.record.has_skipped_since(mark) {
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

fn reason(decoder: &mut Decoder<'_>, node: Node<'_>) -> (Option<String>, String) {
    if node.has_children() {
        decoder.record.element(DeviationKind::Markup, node);
    }
    let language = node.find_attribute(XML, "lang").map(|language| language.value().to_owned());
    (language, node.all_text())
}
