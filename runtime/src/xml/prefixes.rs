//! The namespace bindings that untyped text was written under.

use std::sync::Arc;

use super::prefix_index::PrefixIndex;
use super::{XML, is_name_char, is_ncname, split_prefix, trim};
use crate::xml::{QName, Shared};

/// Bindings by prefix, innermost first. Elements of one document share them.
#[derive(Clone, Default)]
pub(crate) struct Prefixes(Option<Arc<Level>>);

struct Level {
    outer: Prefixes,
    /// Sorted by prefix.
    bindings: Vec<(Shared, Shared)>,
    /// Answers for all outer levels at once.
    shortcut: Option<Shortcut>,
}

/// The index of a document whose scopes nest deeply, with the namespace of each of its bindings.
pub(super) struct IndexedBindings {
    pub index: PrefixIndex,
    pub namespaces: Vec<Shared>,
}

pub(super) struct Shortcut {
    pub document: Arc<IndexedBindings>,
    pub scope: u32,
}

impl Prefixes {
    pub(super) fn nest(&self, bindings: Vec<(Shared, Shared)>, shortcut: Option<Shortcut>) -> Self {
        Self(Some(Arc::new(Level { outer: self.clone(), bindings, shortcut })))
    }

    pub fn bind(&mut self, prefix: &str, namespace: Shared) {
        match self.0.as_mut().and_then(Arc::get_mut) {
            Some(level) => match level.bindings.binary_search_by(|(bound, _)| (**bound).cmp(prefix)) {
                Ok(index) => level.bindings[index].1 = namespace,
                Err(index) => level.bindings.insert(index, (prefix.into(), namespace)),
            },
            None => *self = self.nest(vec![(prefix.into(), namespace)], None),
        }
    }

    /// Spells `name` with a prefix that this scope then binds.
    pub fn spell(&mut self, name: &QName) -> String {
        let prefix = match name.namespace() {
            "" => return name.local().to_owned(),
            XML => return format!("xml:{}", name.local()),
            namespace => super::writer::customary_prefix(namespace).unwrap_or("q"),
        };
        let mut candidate = prefix.to_owned();
        let mut number = 1;
        while self.lookup(&candidate).is_some_and(|bound| **bound != *name.namespace) {
            number += 1;
            candidate = format!("{prefix}{number}");
        }
        self.bind(&candidate, name.namespace.clone());
        format!("{candidate}:{}", name.local())
    }

    fn levels(&self) -> impl Iterator<Item = &Level> {
        std::iter::successors(self.0.as_deref(), |level| level.outer.0.as_deref())
    }

    pub fn lookup(&self, prefix: &str) -> Option<&Shared> {
        for level in self.levels() {
            if let Ok(index) = level.bindings.binary_search_by(|(bound, _)| (**bound).cmp(prefix)) {
                return Some(&level.bindings[index].1);
            } else if let Some(Shortcut { document, scope }) = &level.shortcut {
                return document.namespaces.get(document.index.lookup(*scope, prefix)? as usize);
            }
        }
        None
    }

    pub fn default_namespace(&self) -> Shared {
        self.lookup("").cloned().unwrap_or(Shared::Static(""))
    }

    /// A prefix that the source had for `namespace`. Only a nicety, so the search is bounded.
    pub fn prefix_for(&self, namespace: &str) -> Option<&str> {
        let mut bindings = self.levels().flat_map(|level| &level.bindings).take(64);
        bindings.find(|(prefix, uri)| !prefix.is_empty() && **uri == *namespace).map(|(prefix, _)| &**prefix)
    }

    pub fn resolve(&self, name: &str) -> Option<QName> {
        let (prefix, local) = split_prefix(trim(name));
        let namespace = match prefix {
            "" => self.default_namespace(),
            "xml" => Shared::Static(XML),
            _ => self.lookup(prefix)?.clone(),
        };
        is_ncname(local).then(|| QName { namespace, local: local.into() })
    }

    /// The bindings that `text` may depend on: those whose prefix it has before a colon.
    pub fn mentioned_in<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (&'a str, &'a Shared)> {
        let text = if self.0.is_some() { text } else { "" };
        text.match_indices(':').filter_map(move |(colon, _)| {
            let start = text[..colon].trim_end_matches(is_name_char).len();
            let prefix = text[start..colon].trim_start_matches(['-', '.']);
            Some((prefix, self.lookup(prefix).filter(|_| !matches!(prefix, "" | "xml"))?))
        })
    }

    /// Whether `text` means the same under both scopes.
    pub fn agrees_with(&self, other: &Self, text: &str) -> bool {
        let plain = |(prefix, uri): (&str, &Shared)| (prefix.to_owned(), uri.to_string());
        let own: Vec<_> = self.mentioned_in(text).map(plain).collect();
        // Writing may bind a word that was unbound, so only two different bindings disagree.
        own.iter().all(|(prefix, uri)| other.lookup(prefix).is_none_or(|bound| **bound == **uri))
    }
}

impl Drop for Level {
    fn drop(&mut self) {
        let mut outer = self.outer.0.take();
        while let Some(mut level) = outer.and_then(Arc::into_inner) {
            outer = level.outer.0.take();
        }
    }
}
