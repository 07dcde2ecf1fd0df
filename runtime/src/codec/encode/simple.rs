//! Writes simple values.

use super::{Declaration, Encoder};
use crate::error::{Error, Excerpt, Result};
use crate::value::Unlisted;
use crate::value::reflect::{self, Shape, Value, cast};
use crate::value::scalar::{Names, Primitive, mismatch};
use crate::value::table::{Constraint, Kind, Slot, Type};
use crate::xml::{HAS_SHORT_CUTS, Prefixes, QName, Writer, split_expanded};

impl Encoder<'_> {
    #[inline]
    pub(super) fn simple_content(
        &mut self,
        ty: &'static Type,
        declaration: Declaration,
        value: &dyn Value,
    ) -> Result<()> {
        if self.parts.is_some() {
            self.optimised_content(ty, declaration, value, "")
        } else {
            self.text_content(ty, declaration, value)
        }
    }

    #[inline]
    pub(super) fn text_content(
        &mut self,
        ty: &'static Type,
        declaration: Declaration,
        value: &dyn Value,
    ) -> Result<()> {
        match unchecked_primitive(ty, declaration) {
            Some(Primitive::String) => self.writer.text(cast::<String>(value).ok_or_else(mismatch)?),
            Some(primitive) => primitive.write(value, self.writer.plain_text()),
            None => {
                self.spell(ty, declaration, value)?;
                self.writer.text(&self.scratch)
            }
        }
    }

    pub(super) fn attribute(&mut self, slot: &Slot, owner: &dyn Value) -> Result<()> {
        let value = slot.occurrence(slot.of(owner).ok_or_else(mismatch)?, 0);
        if self.is_replaced(slot.namespace, slot.local) {
            return Ok(());
        }
        self.check_count(slot, usize::from(value.is_some()))?;
        let Some(value) = value else { return Ok(()) };
        match unchecked_primitive(slot.ty, slot.into()) {
            Some(Primitive::String) => {
                return self.writer.attribute(slot.namespace, slot.local, cast::<String>(value).ok_or_else(mismatch)?);
            }
            Some(primitive) => {
                self.scratch.clear();
                primitive.write(value, &mut self.scratch)?;
            }
            None => {
                self.spell(slot.ty, slot.into(), value).map_err(|error| error.within(&format!("@{}", slot.local)))?
            }
        }
        self.writer.attribute(slot.namespace, slot.local, &self.scratch)
    }

    /// Leaves the checked text of a value in the scratch buffer.
    pub(super) fn spell(&mut self, ty: &'static Type, declaration: Declaration, value: &dyn Value) -> Result<()> {
        let fixed = match declaration.constraint {
            Constraint::Fixed(fixed) => Some(fixed),
            _ => None,
        };

        let filled = fixed
            .filter(|_| declaration.may_be_blank && reflect::equal(value, &*ty.make()))
            .and_then(|fixed| crate::codec::literal(ty, fixed));
        let value = filled.as_deref().unwrap_or(value);
        self.scratch.clear();
        let mut spelling =
            Spelling { out: &mut self.scratch, writer: None, checked: self.checks_facets, has_names: false };
        spelling.write(ty, value)?;
        let has_names = spelling.has_names;
        if self.checks_facets {
            if let Some(narrowed) = declaration.narrowed {
                narrowed.rules().validate(&self.scratch, Names::Expanded)?;
            }
            if let Some(fixed) = fixed {
                ty.rules().check_fixed(&self.scratch, Names::Expanded, fixed)?;
                // Some validators compare a fixed value by its spelling.
                if !has_names {
                    fixed.clone_into(&mut self.scratch);
                } else if let Some((spelling, prefixes)) =
                    declaration.spelling.and_then(|spelling| Some((spelling, bindings(spelling, fixed)?)))
                {
                    spelling.clone_into(&mut self.scratch);
                    return self.writer.keep_bindings(spelling, &prefixes);
                }
            }
        }
        if has_names {
            self.scratch.clear();
            Spelling { out: &mut self.scratch, writer: Some(self.writer), checked: false, has_names }
                .write(ty, value)?;
        }
        Ok(())
    }
}

/// The primitive of a value that needs no check and no prefix. Writing it directly is a short cut past `spell`.
#[inline]
fn unchecked_primitive(ty: &Type, declaration: Declaration) -> Option<Primitive> {
    let is_constrained = declaration.narrowed.is_some() || matches!(declaration.constraint, Constraint::Fixed(_));
    match ty.kind {
        Kind::Atomic(primitive) if HAS_SHORT_CUTS && !is_constrained && primitive != Primitive::QName => {
            Some(primitive)
        }
        _ => None,
    }
}

/// The prefixes that make `spelling` mean `expanded`. `None` if it leans on a default namespace.
fn bindings(spelling: &str, expanded: &str) -> Option<Prefixes> {
    let mut prefixes = Prefixes::default();
    for (word, name) in spelling.split_ascii_whitespace().zip(expanded.split(' ')).filter(|(word, name)| word != name) {
        let ((prefix, local), (namespace, meant)) = (word.split_once(':')?, split_expanded(name));
        (local == meant).then(|| prefixes.bind(prefix, namespace.into()))?;
    }
    Some(prefixes)
}

struct Spelling<'a> {
    out: &'a mut String,
    /// Gives QNames their prefixes. Without it they are written as `{namespace}local`.
    writer: Option<&'a mut Writer>,
    checked: bool,
    has_names: bool,
}

impl Spelling<'_> {
    fn write(&mut self, ty: &'static Type, mut value: &dyn Value) -> Result<()> {
        let (rules, start) = (ty.rules(), self.out.len());
        let mut kept = None;
        if matches!(value.reflect(), Shape::Lexical) {
            kept = value.reflect_part(1).and_then(cast::<String>).filter(|kept| !kept.is_empty());
            value = value.reflect_part(0).ok_or_else(mismatch)?;
        }
        let is_unlisted = self.write_unchecked(rules.representation, value)?;
        if let Some(kept) = kept.filter(|_| !self.has_names) {
            let canonical = self.out.split_off(start);
            if !rules.means_the_same(kept, Names::Expanded, &canonical) {
                return Err(Error::value(format!("{} is not a spelling of {}", Excerpt(kept), Excerpt(&canonical))));
            }
            self.out.push_str(kept);
        }
        if self.checked && rules.has_checks() && !is_unlisted {
            rules.check_facets(&self.out[start..])?;
        }
        Ok(())
    }

    /// Returns whether the value is an unlisted one, which is passed on as it came.
    fn write_unchecked(&mut self, ty: &'static Type, value: &dyn Value) -> Result<bool> {
        match (ty.kind, value.reflect()) {
            (Kind::Atomic(primitive), _) => {
                let name = cast::<QName>(value);
                self.has_names |= name.is_some();
                match (name, &mut self.writer) {
                    (Some(name), Some(writer)) => writer.spell(name, self.out)?,
                    _ => primitive.write(value, self.out)?,
                }
            }
            (Kind::List(item), Shape::List(length)) => {
                for index in 0..length {
                    self.out.extend((index > 0).then_some(' '));
                    let start = self.out.len();
                    self.write(item.get(), value.reflect_part(index).ok_or_else(mismatch)?)?;
                    let text = &self.out[start..];
                    if text.is_empty() || text.contains(crate::xml::is_space) {
                        return Err(Error::value(format!(
                            "the list item {} is empty or holds white space",
                            Excerpt(text)
                        )));
                    }
                }
            }
            (Kind::Union, Shape::Variant(_, index)) => {
                let member = ty.fields.get(index).ok_or_else(mismatch)?;
                self.write(member.ty.get(), value.reflect_part(index).ok_or_else(mismatch)?)?;
            }
            (Kind::Enumeration, Shape::Variant(_, index)) => match ty.fields.get(index) {
                Some(listed) => self.out.push_str(listed.local),
                None => {
                    self.out
                        .push_str(value.reflect_part(index).and_then(cast::<Unlisted>).ok_or_else(mismatch)?.as_str());
                    return Ok(true);
                }
            },
            _ => return Err(mismatch()),
        }
        Ok(false)
    }
}

/// The text of a simple value, with QNames as `{namespace}local`.
pub(crate) fn text_of(ty: &'static Type, value: &dyn Value) -> String {
    let mut out = String::new();
    // Whatever was written before an error is still the best that can be shown.
    let _ = Spelling { out: &mut out, writer: None, checked: false, has_names: false }.write(ty, value);
    out
}
