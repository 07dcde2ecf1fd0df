//! Finds a type by its name, and lists what derives from it.

use super::Explorer;
use crate::bind::ItemId;
use crate::diagnostic::{Diagnostic, closest};
use crate::emit::signatures;
use crate::model::{Place, TypeId};

impl Explorer {
    /// The types that have this XML name, or else this Rust name, or else that global elements of this name have.
    pub(super) fn types_named(self, name: &str) -> Result<Vec<TypeId>, Diagnostic> {
        let all = || (0..self.contract.types.len()).map(TypeId);
        let rust_name = |ty: TypeId| self.program[ty.into()].name.as_str();
        let by_xml = all().filter(|&ty| self.contract[ty].name().is_some_and(|own| own.matches(name))).collect();
        let is_rust = |&ty: &TypeId| !rust_name(ty).is_empty() && (rust_name(ty) == name || self.path_of(ty) == name);
        let by_element = self.contract.global_elements().filter(|(_, it)| it.name.matches(name)).map(|(_, it)| it.ty);
        let found: [Vec<_>; 3] = [by_xml, all().filter(is_rust).collect(), by_element.collect()];
        found.into_iter().find(|types| !types.is_empty()).ok_or_else(|| {
            let near = closest(name, all().filter_map(|ty| Some(self.contract[ty].name()?.local.as_str())));
            let help =
                near.map_or("check its spelling against the contract".into(), |it| format!("did you mean `{it}`?"));
            Diagnostic::error(format!("the contract has no type `{name}`")).help(help)
        })
    }

    fn path_of(self, ty: TypeId) -> String {
        signatures::item_path(self.program, ItemId::from(ty))
    }

    /// A tree of the type with this name and its descendants, each with its Rust path.
    pub fn subtypes(self, name: &str) -> Result<String, crate::diagnostic::Error> {
        const DEEPEST_INDENT: usize = 40;
        let mut children = vec![Vec::new(); self.contract.types.len()];
        for (index, ty) in self.contract.types.iter().enumerate().rev() {
            if let Some(parent) = ty.parent().filter(|_| ty.origin.place != Place::Nested && !ty.origin.is_supplied) {
                children[parent.0].push(TypeId(index));
            }
        }
        let (mut text, mut pending): (_, Vec<_>) =
            (String::new(), self.types_named(name)?.into_iter().map(|ty| (ty, 0)).collect());
        while let Some((ty, depth)) = pending.pop() {
            let (own, indent) = (&self.contract[ty], "  ".repeat(DEEPEST_INDENT.min(depth)));
            let is_abstract = own.complex().is_some_and(|complex| complex.is_abstract);
            let note = if is_abstract {
                " (abstract)"
            } else if own.name().is_none() {
                " (an element's own type)"
            } else {
                ""
            };
            text += &format!(
                "{indent}{} = {}{note}\n",
                crate::diagnostic::printable(&own.origin.name.local),
                self.path_of(ty)
            );
            pending.extend(children[ty.0].iter().map(|&child| (child, depth + 1)));
        }
        Ok(text)
    }
}
