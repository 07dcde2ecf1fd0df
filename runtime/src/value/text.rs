//! The text of mixed content.

use std::borrow::Cow;
use std::fmt;

use crate::xml::{Node, Prefixes, QName, trim};

/// The text of an element that may also have children, with the namespace bindings that QNames
/// and XPath expressions in it rely on.
///
/// ```
/// use wsdl_runtime::{QName, Text};
///
/// let topic = Text::from("t:Motion").with_namespace("t", "urn:topics");
/// assert_eq!(topic.resolve("t:Motion"), Some(QName::new("urn:topics", "Motion")));
/// ```
#[derive(Clone, Default)]
pub struct Text {
    pub(crate) runs: Vec<(usize, String)>,
    pub(crate) prefixes: Prefixes,
}

impl Text {
    pub(crate) fn of(node: Node<'_>) -> Self {
        let mut runs = Vec::new();
        let mut add = |position, text: &str| {
            if !text.is_empty() {
                runs.push((position, text.to_owned()));
            }
        };
        add(0, node.text());
        for (index, child) in node.children().enumerate() {
            add(index + 1, child.tail());
        }
        Self { runs, prefixes: node.prefixes() }
    }

    /// Adds text that stands after `position` child elements.
    pub fn insert(&mut self, position: usize, text: &str) {
        match self.runs.binary_search_by_key(&position, |(position, _)| *position) {
            Ok(index) => self.runs[index].1.push_str(text),
            Err(_) if text.is_empty() => {}
            Err(index) => self.runs.insert(index, (position, text.to_owned())),
        }
    }

    /// Binds a prefix that the text uses.
    #[must_use]
    pub fn with_namespace(mut self, prefix: &str, namespace: &str) -> Self {
        self.prefixes.bind(prefix, namespace.into());
        self
    }

    /// Each run of text, with the number of child elements before it.
    pub fn runs(&self) -> impl Iterator<Item = (usize, &str)> {
        self.runs.iter().map(|(position, text)| (*position, text.as_str()))
    }

    /// All runs as one string.
    pub fn joined(&self) -> Cow<'_, str> {
        match self.runs.as_slice() {
            [] => "".into(),
            [(_, text)] => text.into(),
            runs => runs.iter().map(|(_, text)| text.as_str()).collect::<String>().into(),
        }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn has_no_runs(&self) -> bool {
        self.runs.is_empty()
    }

    /// Whether there is nothing but white space.
    pub fn is_blank(&self) -> bool {
        self.runs().all(|(_, text)| trim(text).is_empty())
    }

    /// Reads `prefix:local` with this text's bindings. `None` if it is no name or the prefix is unbound.
    pub fn resolve(&self, name: &str) -> Option<QName> {
        self.prefixes.resolve(name)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self { runs: if text.is_empty() { Vec::new() } else { vec![(0, text)] }, prefixes: Prefixes::default() }
    }
}

impl From<&QName> for Text {
    fn from(name: &QName) -> Self {
        let mut prefixes = Prefixes::default();
        Self { runs: vec![(0, prefixes.spell(name))], prefixes }
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.runs == other.runs && self.runs().all(|(_, text)| self.prefixes.agrees_with(&other.prefixes, text))
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.joined())
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.joined(), f)
    }
}
