//! The tree for a terminal.

use std::fmt;

use super::{FaultTree, FaultType};
use crate::diagnostic::printable;

const WIDTH: usize = 100;

impl fmt::Display for FaultTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.nodes.is_empty() {
            return f.write_str("There are no faults.\n");
        }
        // For each level below the root, whether more siblings follow.
        let mut levels: Vec<bool> = Vec::new();
        let rails =
            |levels: &[bool]| -> String { levels.iter().map(|&more| if more { "│  " } else { "   " }).collect() };
        for fault in self.types() {
            let node = fault.node();
            levels.truncate(node.depth.saturating_sub(1));
            match node.depth {
                0 if fault.index > 0 => writeln!(f)?,
                0 => {}
                _ => {
                    write!(f, "{}{}", rails(&levels), if node.is_last_child { "└─ " } else { "├─ " })?;
                    levels.push(!node.is_last_child);
                }
            }
            writeln!(f, "{}", printable(&heading(fault)))?;
            let has_children = self.nodes.get(fault.index + 1).is_some_and(|next| next.depth > node.depth);
            let margin = format!("{}{}", rails(&levels), if has_children { "│    " } else { "     " });
            let fields = fault.fields().iter().map(|field| {
                format!("{}{}: {}", if field.is_attribute { "@" } else { "" }, field.name, field.type_with_occurrence())
            });
            write_list(f, &margin, "", fields.collect())?;
            write_list(f, &margin, "raised by ", raisers(fault))?;
        }
        if !self.enums.is_empty() {
            writeln!(f)?;
        }
        write_list(f, "", "Match on ", self.enums.clone())
    }
}

fn heading(fault: FaultType<'_>) -> String {
    let mut heading = fault.name().to_owned();
    heading.extend((fault.rust_path() != fault.name()).then(|| format!(" = {}", fault.rust_path())));
    heading.extend(fault.is_abstract().then_some(" (abstract)"));
    heading.extend((!fault.is_fault()).then_some(" (only a base)"));
    heading
}

/// A few operations are named. Of many, those that declare the type are, and the rest are counted.
pub(super) fn raisers(fault: FaultType<'_>) -> Vec<String> {
    const MOST: usize = 5;
    let operations = &fault.tree.operations;
    let name = |&operation: &usize| match operations.first().map(|(port_type, _)| port_type) {
        first if first == operations.last().map(|(port_type, _)| port_type) => operations[operation].1.clone(),
        _ => fault.tree.qualified(operation),
    };
    let (all, own) = (fault.raisers(), &fault.node().declared_by);
    if all.len() <= MOST {
        return all.iter().map(name).collect();
    }
    let mut shown: Vec<_> = own.iter().take(MOST).map(name).collect();
    shown.extend((own.len() > MOST).then(|| format!("{} more", own.len() - MOST)));
    let mut declared = fault.ancestry().skip(1).filter(|ancestor| !ancestor.node().declared_by.is_empty());
    if let Some(nearest) = declared.next().filter(|_| all.len() > own.len()) {
        let further = if declared.next().is_some() { " and its bases" } else { "" };
        let noun = if own.is_empty() { "operations" } else { "more" };
        shown.push(format!("{} {noun} through {}{further}", all.len() - own.len(), nearest.name()));
    }
    shown
}

/// Writes items with commas between them, on as many lines as they need.
fn write_list(f: &mut fmt::Formatter<'_>, margin: &str, label: &str, items: Vec<String>) -> fmt::Result {
    let room = WIDTH.saturating_sub(margin.chars().count()).max(40);
    let mut lines: Vec<String> = Vec::new();
    for item in items.iter().map(|item| printable(item)) {
        match lines.last_mut() {
            None => lines.push(format!("{label}{item}")),
            Some(line) if line.len() + item.len() + 3 <= room => line.push_str(&format!(", {item}")),
            Some(line) => {
                line.push(',');
                lines.push(format!("{:indent$}{item}", "", indent = label.len()));
            }
        }
    }
    lines.iter().try_for_each(|line| writeln!(f, "{margin}{line}"))
}
