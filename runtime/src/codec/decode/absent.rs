//! What lenient reading takes for an optional element or attribute that is not there.

use super::Decoder;
use crate::codec::DeviationKind;
use crate::error::Result;
use crate::value::scalar::{Primitive, says_nil};
use crate::value::table::{Kind, Slot, Type};
use crate::xml::{Node, trim};

impl Decoder<'_> {
    /// Whether `node`, an optional element of this slot, stands for none. If so, that is recorded.
    #[inline]
    pub fn takes_as_absent(&mut self, slot: &Slot, node: Node<'_>) -> bool {
        !self.strict && !node.has_children() && may_mean_nothing(node.text()) && self.judge_absence(slot, node)
    }

    /// Whether `node` is a nil that its schema allows and its Rust type has no place for. Of a list, that is a loss.
    #[inline(never)]
    pub fn drops_nil(&mut self, slot: &Slot, node: Node<'_>) -> Result<bool> {
        let value = self.referent(node, slot.ty)?.unwrap_or(node);
        if !value.nil_attribute().is_some_and(|nil| says_nil(nil.value())) {
            return Ok(false);
        }
        let instance = self.instance(value, Some(slot.ty))?;
        if self.strict {
            self.check_use(value, slot, instance)?;
        }
        self.check_nil(value, true)?;
        self.note_skipped_attributes(value);
        if value.id() != node.id() {
            self.references.mark_reached(value);
            self.note_skipped_attributes_of_referrer(node);
        }
        if slot.max > 1 {
            self.record.element(DeviationKind::DroppedNil.losing(true), node);
        }
        Ok(true)
    }

    /// What to add to the error for a required field of `owner` that did not come. Strict reading is for checking a
    /// message, and a server's caller has no use for the generator's options.
    #[cold]
    pub fn advice_on_missing(&self, owner: &'static Type, slot: &Slot) -> String {
        let level = owner.lineage().nth(slot.hops).filter(|_| !self.strict && !self.is_in_request);
        let selector = level.and_then(|level| {
            let type_name = if level.head.local.is_empty() { level.rust_name() } else { level.head.local };
            Some(format!("{type_name}.{}", level.member_names().nth(slot.index)?))
        });
        selector.map_or_else(String::new, |it| format!(" (to allow that, generate with `optional = [\"{it}\"]`)"))
    }

    #[inline(never)]
    fn judge_absence(&mut self, slot: &Slot, node: Node<'_>) -> bool {
        // WCF marks a reference as nil too.
        match self.referent(node, slot.ty) {
            Ok(Some(value)) => {
                let is_absent = self.takes_as_absent(slot, value);
                if is_absent {
                    self.references.mark_reached(value);
                    self.note_skipped_attributes_of_referrer(node);
                }
                return is_absent;
            }
            Ok(None) => {}
            Err(_) => return false,
        }
        // The later items of a list move up, and the attributes have no value to go with.
        let (text, is_loss) = (node.text(), slot.max > 1 || self.has_own_attributes(node));
        if node.nil_attribute().is_some_and(|nil| says_nil(nil.value())) {
            // Servers that map null to nil do so for optional elements too.
            let is_dropped = !slot.field.nillable && trim(text).is_empty();
            if is_dropped {
                self.record.element(DeviationKind::DroppedNil.losing(is_loss), node);
            }
            return is_dropped;
        }
        let value = if slot.ty.is_simple() { Some(slot.ty) } else { slot.ty.layout().value.map(|value| value.ty) };
        let has_default = text.is_empty() && slot.constraint.literal().is_some();
        // A reference that is not followed still says that there is a value.
        let is_reference = || node.attributes().any(|attribute| matches!(attribute.local(), "href" | "ref" | "Ref"));
        let is_absent = !has_default && value.is_some_and(|ty| means_nothing(ty, text)) && !is_reference();
        if is_absent {
            self.record.element(DeviationKind::TakenAsAbsent.losing(is_loss), node);
        }
        is_absent
    }
}

/// Rules out most values by their start.
#[inline]
pub(super) fn may_mean_nothing(text: &str) -> bool {
    matches!(text.as_bytes(), [] | [..=b' ', ..] | [b'0', b'0', ..])
}

/// Whether `text` is blank or a date of all zeros, and `ty` has no such value.
pub(super) fn means_nothing(ty: &'static Type, text: &str) -> bool {
    let (rules, trimmed) = (ty.rules(), trim(text));
    match rules.representation.kind {
        Kind::Atomic(Primitive::String | Primitive::Base64 | Primitive::Hex) => false,
        Kind::Atomic(primitive) => trimmed.is_empty() || primitive.is_zero_date(trimmed),
        Kind::Enumeration => trimmed.is_empty() && rules.listed(text).or(rules.listed("")).is_none(),
        Kind::Union => rules.representation.fields.iter().all(|member| means_nothing(member.ty.get(), text)),
        _ => false,
    }
}
