//! A short way for children that come in the order of the schema. It takes only what `fill` would take alike.

use super::{Decoder, Frame, Siblings};
use crate::codec::decode::absent::may_mean_nothing;
use crate::error::Result;
use crate::value::reflect::Value;
use crate::value::scalar::{Names, mismatch};
use crate::value::table::Role;
use crate::xml::Node;

impl Decoder<'_> {
    /// Reads children up to the first one that needs a judgement.
    #[inline]
    pub(super) fn read_expected(
        &mut self,
        frame: &mut Frame,
        siblings: &mut Siblings<'_>,
        owner: &mut dyn Value,
    ) -> Result<()> {
        if siblings.has_unknown_type || frame.required_after > 0 {
            return Ok(());
        }
        while siblings.next < siblings.end {
            let node = siblings.parent.document().node(self.children[siblings.next]);
            let Some(index) = self.expected_field(frame, node) else { break };
            let slot = &frame.layout.particles[index];
            let text = if node.has_children() { None } else { Some(node.text()) };
            if (slot.min == 0 && text.is_some_and(may_mean_nothing)) || (slot.field.drops_nil && node.has_attributes())
            {
                break;
            }
            let target = slot.push(owner).ok_or_else(mismatch)?;
            match text {
                Some(text) if slot.is_plain_value && !node.has_attributes() && !self.strict => {
                    self.element_value(node, slot.ty, text, Names::At(node), target)?;
                }
                _ => self.element(node, slot, target)?,
            }
            siblings.next += 1;
            self.counts[frame.counts + index] += 1;
            if !frame.layout.any_order {
                frame.position = index;
            }
        }
        Ok(())
    }

    /// The field of this name, if all before it from the present position on are elements that may be passed.
    #[inline(always)]
    fn expected_field(&self, frame: &Frame, node: Node<'_>) -> Option<usize> {
        let fields = frame.layout.particles.iter().zip(&self.counts[frame.counts..]).enumerate();
        for (index, (slot, &count)) in fields.skip(frame.position) {
            if !matches!(slot.role, Role::Element) {
                break;
            } else if count < slot.max && node.is_declared_as(slot.namespace, slot.local) {
                return Some(index);
            } else if count < slot.min {
                break;
            }
        }
        None
    }
}
