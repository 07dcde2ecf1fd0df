//! Decides what becomes of a child that no field takes.

use super::{Child, Decoder, Frame, Pass, Siblings};
use crate::codec::DeviationKind;
use crate::codec::decode::unexpected;
use crate::codec::problems::Subject;
use crate::error::Result;
use crate::value::Refinement;
use crate::value::reflect::Value;
use crate::value::scalar::mismatch;
use crate::value::table::{Fit, Role, Slot, UNBOUNDED};
use crate::xml::Node;

pub(super) enum Unmatched {
    /// The group that is being read is over, and the child is for what surrounds it.
    EndsGroup,
    /// The child waits until its siblings are read.
    SetAside,
}

impl Decoder<'_> {
    #[inline(never)]
    pub(super) fn judge_unmatched(&self, frame: Frame, siblings: &Siblings<'_>, child: Child<'_>) -> Result<Unmatched> {
        let elsewhere = siblings.layout.all.find(child.namespace, child.local).map_or(Fit::No, |(_, fit)| fit);
        let refuse = |why: &str| Err(unexpected(child.node, format!("the element {} {why}", child.node.name())));
        if frame.is_group {
            let is_for_outer_wildcard = elsewhere == Fit::Wildcard && self.first_missing(frame).is_none();
            let ends_group = siblings.pass == Pass::Strict || elsewhere == Fit::Named || is_for_outer_wildcard;
            return Ok(if ends_group { Unmatched::EndsGroup } else { Unmatched::SetAside });
        }
        match siblings.pass {
            Pass::Strict => match self.first_missing(frame) {
                Some(slot) => refuse(&format!("is not allowed here; expected {}", slot.label())),
                None => refuse("is not allowed here"),
            },
            // Keeping either one would drop the other in silence.
            Pass::Lenient if elsewhere == Fit::Named && !siblings.has_unknown_type => {
                refuse("is one too many: its field is already filled")
            }
            Pass::Lenient => Ok(Unmatched::SetAside),
        }
    }

    /// The children that were set aside go to the unknown type, or to a wildcard, or are skipped.
    #[inline(never)]
    pub(super) fn settle_set_aside(
        &mut self,
        frame: Frame,
        siblings: &Siblings<'_>,
        target: &mut dyn Value,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        let mut rest = siblings.set_aside.iter().map(|&id| siblings.parent.document().node(id));
        match refinement {
            Some(refinement) => refinement.children = rest.map(|node| self.copy(node)).collect(),
            None => rest.try_for_each(|node| self.offer_to_wildcards(frame, node, target))?,
        }
        Ok(())
    }

    /// Gives a child to a wildcard that is required and empty, or that is unbounded and takes its namespace.
    fn offer_to_wildcards(&mut self, frame: Frame, node: Node<'_>, target: &mut dyn Value) -> Result<()> {
        let takes = |(slot, &count): (&Slot, &u32)| match slot.role {
            Role::Any(namespaces) => {
                count < slot.min || (slot.max == UNBOUNDED && namespaces.contains(node.namespace()))
            }
            _ => false,
        };
        let Some(index) = frame.layout.particles.iter().zip(self.counts_of(frame)).position(takes) else {
            if self.strict {
                let error = unexpected(node, format!("the element {} is not allowed here", node.name()));
                return self.go_on_after(Err(error), Subject::Child(node, frame.layout, None));
            }
            self.record.skip_within(node, Some(frame.layout));
            return Ok(());
        };
        self.record.element(DeviationKind::OutOfOrder, node);
        let slot = &frame.layout.particles[index];
        self.any(node, slot, slot.push(target).ok_or_else(mismatch)?)?;
        self.counts[frame.counts + index] = self.counts[frame.counts + index].saturating_add(1);
        Ok(())
    }
}
