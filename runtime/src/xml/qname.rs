//! Names with a namespace.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// A string that is cheap to clone, so that many names share one namespace.
#[derive(Clone)]
pub(crate) enum Shared {
    Static(&'static str),
    Counted(Arc<str>),
}

impl Deref for Shared {
    type Target = str;

    fn deref(&self) -> &str {
        let text: &str = match self {
            Self::Static(text) => text,
            Self::Counted(text) => text,
        };
        super::steps::look_at(text.len());
        text
    }
}

impl From<&str> for Shared {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Static("") } else { Self::Counted(text.into()) }
    }
}

/// A namespace and a local name: the value of `xs:QName`, and the name of an element.
///
/// It has no prefix. It displays as `{namespace}local`, and converts from that form.
///
/// ```
/// use wsdl_runtime::QName;
///
/// let name = QName::new("urn:example", "Busy");
/// assert_eq!(name.to_string(), "{urn:example}Busy");
/// assert_eq!(QName::from("{urn:example}Busy"), name);
/// ```
#[derive(Clone)]
pub struct QName {
    pub(crate) namespace: Shared,
    pub(crate) local: Shared,
}

impl QName {
    /// A name. The empty `namespace` stands for none.
    pub fn new(namespace: &str, local: &str) -> Self {
        Self { namespace: namespace.into(), local: local.into() }
    }

    /// A name that can be a constant.
    pub const fn from_static(namespace: &'static str, local: &'static str) -> Self {
        Self { namespace: Shared::Static(namespace), local: Shared::Static(local) }
    }

    /// The namespace, empty for none.
    pub fn namespace(&self) -> &str {
        &self.namespace
    }

    /// The local name.
    pub fn local(&self) -> &str {
        &self.local
    }

    /// Whether this is `local` in `namespace`.
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        self.local() == local && crate::xml::same(self.namespace(), namespace)
    }

    /// Whether this is `{namespace}local`, or `local` in any namespace.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        let (namespace, local) = split_expanded(name);
        self.local() == local && (!name.starts_with('{') || self.namespace() == namespace)
    }

    fn parts(&self) -> (&str, &str) {
        (self.namespace(), self.local())
    }
}

/// Splits `{namespace}local`. Anything else is a local name.
pub(crate) fn split_expanded(name: &str) -> (&str, &str) {
    name.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')).unwrap_or(("", name))
}

impl From<&str> for QName {
    fn from(name: &str) -> Self {
        let (namespace, local) = split_expanded(name);
        Self::new(namespace, local)
    }
}

impl From<&QName> for QName {
    fn from(name: &QName) -> Self {
        name.clone()
    }
}

impl PartialEq for QName {
    fn eq(&self, other: &Self) -> bool {
        self.is(other.namespace(), other.local())
    }
}

impl Eq for QName {}

impl PartialOrd for QName {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for QName {
    fn cmp(&self, other: &Self) -> Ordering {
        self.parts().cmp(&other.parts())
    }
}

impl Hash for QName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            ("", local) => f.write_str(local),
            (namespace, local) => write!(f, "{{{namespace}}}{local}"),
        }
    }
}

impl fmt::Debug for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.to_string(), f)
    }
}
