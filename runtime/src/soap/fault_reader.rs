//! Reads a fault of either version, however sloppy. Nothing here can fail.

use super::{Code, Fault, Header};
use crate::codec::Decoder;
use crate::value::{Attributes, RawElement, Text};
use crate::xml::{Node, QName, XML, split_prefix, trim};

pub(crate) fn read(decoder: &mut Decoder<'_>, node: Node<'_>, headers: Vec<Header>) -> Fault {
    let mut fault = Fault::with_code_name(QName::from_static("", ""));
    let parts = &mut *fault.0;
    parts.headers = headers;

    // By local name in any case, since servers qualify and capitalise these as they like.
    for child in node.children() {
        match child.local().to_ascii_lowercase().as_str() {
            "faultcode" | "code" if parts.code.local().is_empty() => {
                parts.code = code(child);
                let dotted = Code::of(&parts.code).and(parts.code.local().split_once('.'));
                // Some servers put their subcodes side by side, and not one inside the other.
                let levels = child.descendants().filter(|level| level.local().eq_ignore_ascii_case("Subcode"));
                let subcodes = dotted.map(|(_, suffix)| QName::new("", suffix)).into_iter().chain(levels.map(code));
                parts.subcodes = subcodes.filter(|subcode| !subcode.local().is_empty()).collect();
            }
            "reason" if named(child, "Text").is_some() => parts.reasons.extend(child.children().map(reason)),
            "faultstring" | "reason" => parts.reasons.push(reason(child)),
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
                parts.details.extend(child.children().map(|entry| decoder.global_or_raw(entry)));
            }
            _ => parts.other_children.push(RawElement::of(child)),
        }
    }

    fault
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
    node.resolve_owned(text).unwrap_or_else(|| QName::new("", local))
}

fn reason(node: Node<'_>) -> (Option<String>, String) {
    let language = node.find_attribute(XML, "lang").map(|language| language.value().to_owned());
    (language, node.all_text())
}
