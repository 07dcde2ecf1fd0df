//! Ways to write the same message, for services that read only one of them.

#[derive(Clone, Default)]
pub(crate) struct Style {
    pub has_declaration: bool,
    pub has_default_namespace: bool,
    pub has_explicit_types: bool,
    pub has_cdata: bool,
    /// Whether the envelope is labelled as ISO-8859-1, which it becomes when it leaves.
    pub is_latin1: bool,
    /// Each prefix, with its namespace.
    pub prefixes: Vec<(String, String)>,
}

pub(crate) static PLAIN: Style = Style {
    has_declaration: false,
    has_default_namespace: false,
    has_explicit_types: false,
    has_cdata: false,
    is_latin1: false,
    prefixes: Vec::new(),
};
