//! Attributes that no field is declared for.

use std::fmt;

use crate::error::HIDDEN;
use crate::xml::{Attribute, Node, Prefixes, QName, split_expanded};

/// Attributes kept by name: those of `xs:anyAttribute`, and those of raw XML.
///
/// ```
/// let mut attributes = wsdl_runtime::Attributes::default();
/// attributes.insert("{urn:trace}span", "7f3a");
/// assert_eq!(attributes.get("{urn:trace}span"), Some("7f3a"));
/// ```
#[derive(Clone, Default)]
pub struct Attributes {
    pub(crate) items: Vec<(QName, String)>,
    pub(crate) prefixes: Prefixes,
    /// Whether one of them was received under the name of a secret field.
    pub(crate) is_secret: bool,
}

impl Attributes {
    pub(crate) fn of(node: Node<'_>) -> Self {
        let mut attributes = Self::default();
        node.attributes().for_each(|attribute| attributes.keep(node, attribute));
        attributes
    }

    pub(crate) fn keep(&mut self, node: Node<'_>, attribute: Attribute<'_>) {
        if self.items.is_empty() {
            self.prefixes = node.prefixes();
        }
        self.items.push((attribute.name(), attribute.value().to_owned()));
    }

    /// The value of an attribute, named `local` or `{namespace}local`.
    pub fn get(&self, name: &str) -> Option<&str> {
        let (namespace, local) = split_expanded(name);
        self.find(namespace, local)
    }

    pub(crate) fn find(&self, namespace: &str, local: &str) -> Option<&str> {
        self.iter().find(|(name, _)| name.is(namespace, local)).map(|(_, value)| value)
    }

    /// The value of an attribute, read as a QName.
    pub fn get_qname(&self, name: &str) -> Option<QName> {
        self.prefixes.resolve(self.get(name)?)
    }

    /// Sets an attribute.
    pub fn insert(&mut self, name: impl Into<QName>, value: impl Into<String>) {
        let (name, value) = (name.into(), value.into());
        match self.items.iter_mut().find(|(known, _)| *known == name) {
            Some(item) => item.1 = value,
            None => self.items.push((name, value)),
        }
    }

    /// Sets an attribute to a QName.
    pub fn insert_qname(&mut self, name: impl Into<QName>, value: &QName) {
        let spelling = self.prefixes.spell(value);
        self.insert(name, spelling);
    }

    /// Removes an attribute and returns its value.
    pub fn remove(&mut self, name: &str) -> Option<String> {
        let (namespace, local) = split_expanded(name);
        let index = self.items.iter().position(|(name, _)| name.is(namespace, local))?;
        Some(self.items.remove(index).1)
    }

    /// Names and values, in the order in which they came.
    pub fn iter(&self) -> impl Iterator<Item = (&QName, &str)> {
        self.items.iter().map(|(name, value)| (name, value.as_str()))
    }

    pub(crate) fn shown(&self) -> impl Iterator<Item = (&QName, &str)> {
        self.iter().map(|(name, value)| (name, if self.is_secret { HIDDEN } else { value }))
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

impl PartialEq for Attributes {
    fn eq(&self, other: &Self) -> bool {
        fn sorted(attributes: &Attributes) -> Vec<(&QName, &str)> {
            let mut items: Vec<_> = attributes.iter().collect();
            items.sort();
            items
        }
        (self.items == other.items || sorted(self) == sorted(other))
            && self.iter().all(|(_, value)| self.prefixes.agrees_with(&other.prefixes, value))
    }
}

impl fmt::Debug for Attributes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.shown()).finish()
    }
}
