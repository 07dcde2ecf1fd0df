//! Signs that an element reports a failure, where the contract expects data.

use crate::xml::{Node, split_prefix, trim};

const FAILURE_WORDS: [&str; 14] = [
    "fault",
    "error",
    "exception",
    "failure",
    "failed",
    "denied",
    "unauthori",
    "unauthenticated",
    "forbidden",
    "refused",
    "rejected",
    "invalid",
    "unavailable",
    "notfound",
];

/// Whether a name such as `AccessDenied` speaks of failure. The names in `expected` do not count where it contains them.
pub(crate) fn speaks_of_failure(name: &str, expected: &[&str]) -> bool {
    let mut name = letters_of(name);
    for harmless in expected.iter().chain(&["default"]).map(|name| letters_of(name)) {
        // A short name could cut a word in two, as `or` would `error`.
        if FAILURE_WORDS.iter().any(|word| harmless.contains(word)) {
            name = name.replace(&harmless, " ");
        }
    }
    FAILURE_WORDS.iter().any(|word| name.contains(word))
}

fn letters_of(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase()).collect()
}

pub(crate) fn is_named(node: Node<'_>, local: &str) -> bool {
    node.local().eq_ignore_ascii_case(local)
}

/// Whether it has the name and the parts of a SOAP fault of either version, in any namespace.
pub(crate) fn looks_like_fault(node: Node<'_>) -> bool {
    let has_fault_type = || node.type_attribute().is_some_and(|it| split_prefix(trim(it.value())).1 == "Fault");
    (is_named(node, "Fault") || has_fault_type()) && node.children().any(is_part_of_fault)
}

pub(crate) fn is_part_of_fault(child: Node<'_>) -> bool {
    let holds = |local| child.children().any(|inner| is_named(inner, local));
    is_named(child, "faultcode")
        || is_named(child, "faultstring")
        || (is_named(child, "Code") && holds("Value"))
        || (is_named(child, "Reason") && holds("Text"))
}
