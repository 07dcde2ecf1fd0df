//! The tree as a Mermaid class diagram.

use super::{FaultTree, text};

pub(super) fn render(tree: &FaultTree) -> String {
    let mut lines = vec!["classDiagram".to_owned(), "  direction LR".to_owned()];
    if tree.nodes.is_empty() {
        lines.push("  note \"There are no faults.\"".into());
    }
    // Numbers serve as ids, since names may clash with each other and with Mermaid's keywords.
    for fault in tree.types() {
        let id = fault.index;
        let mut members = Vec::from_iter(fault.is_abstract().then(|| "<<abstract>>".to_owned()));
        let fields = fault.fields().iter();
        members
            .extend(fields.map(|field| plain(&format!("{}: {}", field.name, brackets(field.type_with_occurrence())))));
        if !fault.node().declared_by.is_empty() {
            members.push(format!("raisedBy({})", plain(&text::raisers(fault).join(", "))));
        }
        let class = format!("  class f{id}[\"{}\"]", plain(fault.rust_path()));
        lines.push(match members.is_empty() {
            true => class,
            false => format!("{class} {{\n    {}\n  }}", members.join("\n    ")),
        });
        lines.extend(fault.parent().map(|parent| format!("  f{} <|-- f{id}", parent.index)));
    }
    lines.join("\n") + "\n"
}

/// At the end of a member, `*` would make it abstract.
fn brackets(ty: String) -> String {
    ty.strip_suffix(['*', '+']).map_or(ty.clone(), |item| format!("{item}[]"))
}

/// Keeps a contract's names from being read as Mermaid's syntax or as HTML.
fn plain(text: &str) -> String {
    text.chars().map(|c| if c.is_alphanumeric() || "_-.,:?[] ".contains(c) { c } else { '_' }).collect()
}
