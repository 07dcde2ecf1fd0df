//! Reads text into simple values.

use super::shape::says_array;
use super::{Decoder, unexpected};
use crate::codec::DeviationKind;
use crate::error::{Error, Result};
use crate::value::reflect::{self, APPEND, Shape, UNLISTED, Value, cast_mut};
use crate::value::scalar::{Names, Primitive, mismatch};
use crate::value::table::{Constraint, Holder, Kind, Rules, Slot, Type};
use crate::value::{Text, Unlisted};
use crate::xml::{Node, WhiteSpace, trim};

impl Decoder<'_> {
    /// The text of an element, as a value of `ty`.
    pub(super) fn simple_content(
        &mut self,
        node: Node<'_>,
        ty: &'static Type,
        slot: Option<&Slot>,
        narrowed: Option<&'static Type>,
        target: &mut dyn Value,
    ) -> Result<()> {
        if node.has_children() {
            // Skipping the child would give a wrong value, as with `xop:Include` in base64.
            // Inside a secret, the child's name is a piece of that secret.
            let child = node.children().next().filter(|_| !self.is_within_secret(node)).unwrap_or(node);
            return Err(unexpected(child, format!("`{}` holds a value, not elements", node.local())));
        } else if self.is_encoded && node.text().is_empty() && says_array(node) {
            return Err(unexpected(node, format!("`{}` holds a value, not an array", node.local())));
        }
        let constraint = slot.map_or(Constraint::None, |slot| slot.constraint);
        let recoded = if self.recoding.is_some() { self.recoded_text(node)? } else { None };
        let (text, names) = match constraint.literal() {
            Some(literal) if node.text().is_empty() => (literal, Names::Expanded),
            _ => (recoded.as_deref().unwrap_or(node.text()), Names::At(node)),
        };
        let narrowed = narrowed.or(slot.and_then(|slot| slot.narrowed));
        self.element_value(node, ty, text, names, target)?;
        self.check_declaration(ty, narrowed, constraint, text, names).map_err(|error| node.locate(error))
    }

    /// Reads `text` and records what was forgiven. That is all that lenient reading asks of a
    /// [plain value](Slot::is_plain_value) without attributes or children.
    #[inline]
    pub(super) fn element_value(
        &mut self,
        node: Node<'_>,
        ty: &'static Type,
        text: &str,
        names: Names<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        self.has_read_data |= !node.text().is_empty();
        if let Some(kind) = self.simple(ty, text, names, target).map_err(|error| node.locate(error))? {
            self.record.text(kind, node, text);
        }
        Ok(())
    }

    /// What a declaration asks of a value beyond its type.
    #[inline]
    pub(super) fn check_declaration(
        &mut self,
        ty: &'static Type,
        narrowed: Option<&'static Type>,
        constraint: Constraint,
        text: &str,
        names: Names<'_>,
    ) -> Result<()> {
        self.check_reference(ty, text)?;
        if !self.strict {
            return Ok(());
        }
        self.check_id_and_uri(ty, text, names)?;
        if let Some(narrowed) = narrowed {
            narrowed.rules().validate(text, names)?;
        }
        match constraint {
            Constraint::Fixed(fixed) => ty.rules().check_fixed(text, names, fixed),
            _ => Ok(()),
        }
    }

    /// Reads a value, and says what was forgiven in it.
    #[inline(always)]
    pub(super) fn simple(
        &self,
        ty: &'static Type,
        text: &str,
        names: Names<'_>,
        target: &mut dyn Value,
    ) -> Result<Option<DeviationKind>> {
        let mut reader = ValueReader { names, may_respell: !self.strict, forgiven: None };
        match ty.kind {
            Kind::Atomic(Primitive::String) if ty.head.facets.is_empty() => {
                *cast_mut(target).ok_or_else(mismatch)? = text.to_owned();
            }
            Kind::Atomic(Primitive::String) => {
                Primitive::String.read(&WhiteSpace::Collapse.apply(text), names, target)?
            }
            Kind::Atomic(primitive) => reader.atom(primitive, trim(text), target)?,
            _ => {
                if self.strict {
                    ty.rules().validate(text, names)?;
                }
                reader.read(ty.rules(), text, target)?;
            }
        }
        Ok(reader.forgiven)
    }

    /// The text between the children of an element whose content is mixed.
    #[inline(never)]
    pub(super) fn mixed_text(
        &mut self,
        node: Node<'_>,
        slot: &Slot,
        constraint: Constraint,
        target: &mut dyn Value,
    ) -> Result<()> {
        let text = match constraint.literal() {
            Some(literal) if !node.has_children() && node.text().is_empty() => literal.into(),
            _ => Text::of(node),
        };
        self.has_read_data |= node.has_text();
        let fixed = self.check_declaration(slot.ty, None, constraint, &text.joined(), Names::Expanded);
        *slot.of_mut(target).and_then(cast_mut).ok_or_else(mismatch)? = text;
        fixed.map_err(|error| node.locate(error))
    }
}

/// The value that a literal of a table stands for.
pub(crate) fn literal(ty: &'static Type, literal: &str) -> Option<Box<dyn Value>> {
    let mut value = ty.make();
    let mut reader = ValueReader { names: Names::Expanded, may_respell: false, forgiven: None };
    reader.read(ty.rules(), literal, &mut *value).ok().map(|()| value)
}

pub(crate) fn set_fixed_fields(ty: &'static Type, owner: &mut dyn Value) {
    let layout = ty.layout();
    for slot in layout.attributes.iter().chain(&layout.particles).filter(|slot| slot.hops == 0) {
        let is_plain =
            slot.field.holder == Holder::Plain && !slot.field.nillable && slot.ty.is_simple() && !slot.ty.is_open();
        if let (Constraint::Fixed(fixed), true) = (slot.field.constraint, is_plain)
            && let Some((value, field)) = literal(slot.ty, fixed).zip(slot.of_mut(owner))
        {
            reflect::copy(&*value, field);
        }
    }
}

/// Fills `target` from text that stands in no document, and tells whether that is a value.
pub(crate) fn read_leniently(ty: &'static Type, text: &str, target: &mut dyn Value) -> bool {
    ValueReader { names: Names::Expanded, may_respell: true, forgiven: None }.read(ty.rules(), text, target).is_ok()
}

/// Reads one value without looking at its facets, except to choose the member of a union.
#[derive(Clone, Copy)]
struct ValueReader<'a> {
    names: Names<'a>,
    may_respell: bool,
    forgiven: Option<DeviationKind>,
}

impl ValueReader<'_> {
    fn read(&mut self, rules: &Rules, text: &str, target: &mut dyn Value) -> Result<()> {
        let text = &*rules.white_space.apply(text);
        if !matches!(target.reflect(), Shape::Lexical) {
            return self.read_normalised(rules, text, target);
        }
        self.read_normalised(rules, text, target.reflect_part_mut(0).ok_or_else(mismatch)?)?;
        // A spelling that XML Schema does not allow must not be written again.
        if self.forgiven != Some(DeviationKind::Respelled) {
            *target.reflect_part_mut(1).and_then(cast_mut).ok_or_else(mismatch)? = text.to_owned();
        }
        Ok(())
    }

    fn read_normalised(&mut self, rules: &Rules, text: &str, target: &mut dyn Value) -> Result<()> {
        let ty = rules.representation;
        match ty.kind {
            Kind::Atomic(primitive) => self.atom(primitive, text, target),
            Kind::List(item) => text.split_ascii_whitespace().try_for_each(|text| {
                self.read(item.get().rules(), text, target.reflect_part_mut(APPEND).ok_or_else(mismatch)?)
            }),
            Kind::Union => {
                let index = self.member_for(ty, text).ok_or_else(|| Error::unreadable(text, ty.label()))?;
                self.read(ty.fields[index].ty.get().rules(), text, target.reflect_part_mut(index).ok_or_else(mismatch)?)
            }
            _ => {
                let index = rules.listed(text).or_else(|| self.listed_without_spaces(rules, text)).unwrap_or(UNLISTED);
                if let Some(unlisted) = target.reflect_part_mut(index).and_then(cast_mut) {
                    *unlisted = Unlisted(text.into());
                    self.forgiven.get_or_insert(DeviationKind::UnlistedValue);
                }
                Ok(())
            }
        }
    }

    fn listed_without_spaces(&mut self, rules: &Rules, text: &str) -> Option<usize> {
        let index = rules.listed(trim(text))?;
        self.forgiven.get_or_insert(DeviationKind::Respelled);
        Some(index)
    }

    #[inline]
    fn atom(&mut self, primitive: Primitive, text: &str, target: &mut dyn Value) -> Result<()> {
        match primitive.read(text, self.names, target) {
            Err(error) if self.may_respell => self.respelled_atom(primitive, text, target).ok_or(error),
            Ok(()) if self.may_respell && primitive.is_beyond_schema(text) => {
                self.forgiven = Some(DeviationKind::Respelled);
                Ok(())
            }
            Ok(()) if primitive.is_out_of_range(text, target) => {
                self.forgiven = Some(DeviationKind::OutOfRange);
                Ok(())
            }
            Ok(()) if !self.may_respell => primitive.check_spelling(text),
            outcome => outcome,
        }
    }

    #[cold]
    fn respelled_atom(&mut self, primitive: Primitive, text: &str, target: &mut dyn Value) -> Option<()> {
        primitive.read(&primitive.respell(text)?, self.names, target).ok()?;
        self.forgiven = Some(DeviationKind::Respelled);
        Some(())
    }

    /// The first member of a union for which `text` is valid, or else that reads it as it is spelled, or else the
    /// only one that reads it at all.
    fn member_for(self, union: &Type, text: &str) -> Option<usize> {
        let members = || union.fields.iter().map(|member| member.ty.get()).enumerate();
        let reading = |may_respell: bool| {
            members().filter(move |(_, member)| {
                Self { may_respell, ..self }.read(member.rules(), text, &mut *member.make()).is_ok()
            })
        };
        let only_respelled = || {
            let mut found = reading(self.may_respell);
            found.next().filter(|_| found.next().is_none())
        };
        let valid = members().find(|(_, member)| member.rules().validate(text, self.names).is_ok());
        valid.or_else(|| reading(false).next()).or_else(only_respelled).map(|(index, _)| index)
    }
}
