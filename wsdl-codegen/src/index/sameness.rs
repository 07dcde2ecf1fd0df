//! Whether two definitions of one name say the same.

use super::{Container, Definition};
use crate::load::Tag;

pub(super) fn are_same(a: Definition<'_>, b: Definition<'_>) -> bool {
    same_tags((a.tag, a.container), (b.tag, b.container))
}

fn same_tags((a, a_container): (Tag<'_>, Container<'_>), (b, b_container): (Tag<'_>, Container<'_>)) -> bool {
    let (mut left, mut right) = (content(a), content(b));
    a.local() == b.local()
        && meaning(a, a_container) == meaning(b, b_container)
        && loop {
            match (left.next(), right.next()) {
                (Some(a), Some(b)) if same_tags((a, a_container), (b, b_container)) => {}
                (a, b) => break a.is_none() && b.is_none(),
            }
        }
}

fn content(tag: Tag<'_>) -> impl Iterator<Item = Tag<'_>> {
    tag.children().filter(|child| !matches!(child.local(), "annotation" | "documentation"))
}

/// The attributes that matter, with prefixes resolved and defaults left out.
fn meaning<'a>(tag: Tag<'a>, container: Container<'a>) -> Vec<(&'a str, String)> {
    let resolved = |name: &str| match tag.resolve(name) {
        Some(("", local)) if container.is_chameleon => format!("{{{}}}{local}", container.namespace),
        Some((namespace, local)) => format!("{{{namespace}}}{local}"),
        None => name.to_owned(),
    };
    let mut meaning = Vec::new();
    for attribute in tag.attributes().filter(|attribute| attribute.namespace().is_empty()) {
        match (attribute.local(), attribute.value().trim()) {
            ("id" | "form", _) | ("minOccurs" | "maxOccurs", "1") | ("use", "optional") => {}
            ("nillable" | "abstract" | "mixed", "false") | ("namespace", "##any") => {}
            (
                name @ ("type" | "ref" | "base" | "itemType" | "memberTypes" | "substitutionGroup" | "element"
                | "message" | "binding"),
                value,
            ) => {
                meaning.push((name, value.split_whitespace().map(resolved).collect()));
            }
            (name, value) => meaning.push((name, value.to_owned())),
        }
    }
    let is_local = tag.attribute("name").is_some() && tag.parent().is_some_and(|parent| parent.local() != "schema");
    let by_default = match tag.local() {
        "element" => container.qualifies_elements,
        "attribute" => container.qualifies_attributes,
        _ => false,
    };
    if is_local && tag.attribute("form").map_or(by_default, |form| form == "qualified") {
        meaning.push(("form", String::new()));
    }
    meaning.sort();
    meaning
}
