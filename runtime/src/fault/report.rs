//! A detail in several lines: every field, and the tree of its causes.

use std::fmt;

use super::outline::{Member, Part};
use super::summary::{Bounds, Inline};
use super::view::{self, Subject};
use crate::error::OneLine;
use crate::value::Element;
use crate::value::reflect::{Value, cast};

const MOST_FAULTS: usize = 100;
const DEEPEST_INDENT: usize = 20;

/// One more line of a report. The text is the peer's, and cannot add a line of its own.
pub(crate) fn line(f: &mut fmt::Formatter<'_>, level: usize, label: &str, text: &str) -> fmt::Result {
    let (label, text) =
        (OneLine { text: label, most_bytes: 200 }, OneLine { text, most_bytes: Bounds::REPORT.message });
    write!(f, "\n{:indent$}{label}: {text}", "", indent = 2 * level.min(DEEPEST_INDENT))
}

/// A fault, a `Poly` of one, or an element, with all its causes.
pub(crate) fn detail(f: &mut fmt::Formatter<'_>, label: &str, detail: &dyn Value) -> fmt::Result {
    let mut pending = vec![(1, view::name_of(detail), Part::of(detail), cast::<Element>(detail))];
    for _ in 0..MOST_FAULTS {
        let Some((level, name, part, element)) = pending.pop() else { return Ok(()) };
        let message = part.as_ref().and_then(Part::message);
        let title = message.as_ref().map_or_else(|| name.clone(), |message| format!("{name}: {}", message.trim()));
        line(f, level, if level == 1 { label } else { "caused by" }, &title)?;
        if let Some(error) = element.and_then(Element::error) {
            line(f, level + 1, "cannot be read", &error.to_string())?;
        }
        let Some(part) = part else { continue };
        fields(f, level + 1, &part, message.as_deref())?;
        let start = pending.len();
        match part {
            Part::Struct(subject) => pending.extend(Subject::causes(subject).map(|cause| {
                let value = cause.value();
                (level + 1, view::name_of(value), Part::of(value), cast::<Element>(value))
            })),
            Part::Raw(raw) => pending.extend(
                view::raw_causes(raw).map(|cause| (level + 1, view::raw_name(cause), Some(Part::of_raw(cause)), None)),
            ),
            _ => {}
        }
        pending[start..].reverse();
    }
    if pending.is_empty() { Ok(()) } else { line(f, 1, "caused by", &format!("at least {} more", pending.len())) }
}

fn fields(f: &mut fmt::Formatter<'_>, level: usize, part: &Part<'_>, message: Option<&str>) -> fmt::Result {
    let mut inline = Inline::new(Bounds::REPORT, "");
    let members = match part {
        Part::List(items) => vec![Member { name: "item", items: items.clone() }],
        _ => part.members(),
    };
    for (index, member) in members.iter().enumerate() {
        if index == Bounds::REPORT.fields || inline.is_full() {
            return line(f, level, "fields", &format!("{} more", members.len() - index));
        }
        let items = unwrapped(member);
        for (index, item) in items.iter().enumerate() {
            if index == Bounds::REPORT.items || inline.is_full() {
                line(f, level, member.name, &format!("{} more", items.len() - index))?;
                break;
            } else if message.is_none() || item.text().as_deref() != message {
                field(f, level, member.name, item, &mut inline)?;
            }
        }
    }
    Ok(())
}

/// The items of a list, out of the wrapper that holds it.
fn unwrapped<'a>(member: &Member<'a>) -> Vec<Part<'a>> {
    match &member.items[..] {
        [Part::List(items)] => items.clone(),
        [only] => match &mut only.members()[..] {
            [list] if list.items.len() > 1 => std::mem::take(&mut list.items),
            _ => member.items.clone(),
        },
        items => items.to_vec(),
    }
}

fn field(
    f: &mut fmt::Formatter<'_>,
    level: usize,
    name: &str,
    item: &Part<'_>,
    inline: &mut Inline<'_>,
) -> fmt::Result {
    let inner = |name: &str| item.members().iter().find(|member| member.name == name)?.items[0].text();
    match (name, item.text(), inner("dialect"), inner("Address")) {
        ("Timestamp", Some(time), ..) => line(f, level, "time", &time),
        ("Description", Some(text), ..) => line(f, level, "description", &text),
        ("ErrorCode", Some(code), Some(dialect), _) => {
            line(f, level, "error code", &format!("{} ({dialect})", code.trim()))
        }
        ("Originator" | "OriginatorReference", _, _, Some(address)) => line(f, level, "originator", &address),
        _ => match inline.part(item, 0) {
            Some(value) => line(f, level, if name.is_empty() { "text" } else { name }, &value),
            None => Ok(()),
        },
    }
}
