//! The names of a contract's secret fields. What is skipped or malformed has no field, so only its name can tell.

use std::collections::HashSet;

use super::RawElement;
use super::table::{Field, Kind, Role, Type};
use crate::error::{Error, ErrorKind};

/// Local names in lower case, since a field in the wrong case or namespace holds the same secret.
#[derive(Clone, Default)]
pub(crate) struct Secrets(Vec<String>);

impl Secrets {
    /// Those among `fields`, and in all the types that they and `types` lead to.
    pub fn reachable_from(fields: impl Iterator<Item = &'static Field>, types: Vec<&'static Type>) -> Self {
        let mut secrets = Self::default();
        let mut pending = types;
        for field in fields {
            secrets.add(field);
            pending.push(field.ty.get());
        }
        let mut seen = HashSet::new();
        while let Some(ty) = pending.pop() {
            if !ty.is_simple() && seen.insert(std::ptr::from_ref(ty)) {
                ty.fields.iter().for_each(|field| secrets.add(field));
                pending.extend(ty.fields.iter().map(|field| field.ty.get()).chain(ty.base()));
            }
        }
        secrets
    }

    pub fn add(&mut self, field: &'static Field) {
        let has_no_name = |field: &Field| !matches!(field.role, Role::Element | Role::Attribute | Role::Group);
        let ty = field.ty.get();
        // The text of a struct, or what its wildcard holds, can be known only by the name of the struct's element.
        let has_secret_content = matches!(ty.kind, Kind::Struct)
            && ty.lineage().flat_map(|level| level.fields).any(|inner| inner.is_secret && has_no_name(inner));
        if field.is_secret || has_secret_content {
            self.add_names(field);
        }
    }

    fn add_names(&mut self, field: &'static Field) {
        let name = field.local.to_lowercase();
        if matches!(field.role, Role::Group) {
            field.ty.get().fields.iter().for_each(|inner| self.add_names(inner));
        } else if !name.is_empty() && !self.0.contains(&name) {
            self.0.push(name);
        }
    }

    pub fn extend(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, local: &str) -> bool {
        !self.is_empty() && self.0.contains(&local.to_lowercase())
    }

    /// Whether a path such as `/Login/@pin` leads to a secret, or through one.
    pub fn is_on_path(&self, path: &str) -> bool {
        // The start of a long path is cut off.
        path.split(['/', '@']).any(|step| self.has(step) || (step == "…" && !self.is_empty()))
    }

    /// Whether a piece of XML may hold one. An element with an id may be the value of any field that refers to it.
    pub fn is_in_markup(&self, xml: &str) -> bool {
        let may_be_secret = |word: &str| self.has(word) || word.eq_ignore_ascii_case("id");
        !self.is_empty() && xml.contains('<') && xml.split(|c| !crate::xml::is_name_char(c)).any(may_be_secret)
    }

    /// `error` without what it quotes, if that may be a secret. A syntax error has no path to tell by.
    pub fn screen(&self, error: Error) -> Error {
        let is_secret = self.is_on_path(error.path())
            || self.is_in_markup(error.message())
            || (error.kind() == ErrorKind::Syntax && !self.is_empty());
        error.hiding(is_secret)
    }

    /// Marks the secrets in raw XML, so that `Debug` and `Display` leave them out.
    pub fn mark(&self, raw: &mut RawElement, is_within_secret: bool) {
        if self.is_empty() {
            return;
        }
        let mut pending = vec![(raw, is_within_secret)];
        while let Some((raw, is_within_secret)) = pending.pop() {
            // A simple value with an id may be that of a secret field, and a repair may have made a secret's tags text.
            let is_shared = raw.children.is_empty() && raw.attributes.iter().any(|(name, _)| name.local() == "id");
            let may_be_secret = (is_shared && !raw.text().is_empty()) || self.is_in_markup(&raw.text());
            raw.is_secret = is_within_secret || self.has(raw.name.local()) || may_be_secret;
            raw.attributes.is_secret = raw.is_secret || raw.attributes.iter().any(|(name, _)| self.has(name.local()));
            let is_secret = raw.is_secret;
            pending.extend(raw.children.iter_mut().map(|child| (child, is_secret)));
        }
    }
}
