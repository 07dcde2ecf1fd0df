//! Reads the children of an element into the fields of its type.
//!
//! `matching` finds the field for a child, and `unmatched` decides what becomes of a child that has none.
//! Most of a valid document is read in `expected`.

mod data_set;
mod expected;
mod matching;
mod unmatched;

use std::cell::OnceCell;

pub(super) use data_set::is_row_number;

use super::Decoder;
use super::strict::check_runs;
use crate::codec::DeviationKind;
use crate::codec::problems::Subject;
use crate::error::{Error, ErrorKind, Result};
use crate::value::Refinement;
use crate::value::reflect::Value;
use crate::value::scalar::mismatch;
use crate::value::table::{Holder, Kind, Layout, Role, Slot, Type};
use crate::xml::{HAS_SHORT_CUTS, Node, NodeId};
use unmatched::Unmatched;

/// How children are matched to fields.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// In the order of the schema.
    Strict,
    /// In any order, and in any namespace where only one field can be meant.
    Lenient,
}

/// The children of one element, as far as they are read.
struct Siblings<'d> {
    parent: Node<'d>,
    /// The layout of the parent's type, groups included.
    layout: &'static Layout,
    /// The children still to read, as a range of `Decoder::children`.
    next: usize,
    end: usize,
    /// The children that no field took.
    set_aside: Vec<NodeId>,
    pass: Pass,
    /// Whether the parent has an unknown `xsi:type`, which may add children of any name.
    has_unknown_type: bool,
    /// Whether the parent came in the wrong namespace.
    is_misnamed: bool,
    /// Whether no child has the exact name of some required field.
    lacks_required: OnceCell<bool>,
    /// Whether a group around the next child repeats, so that the child may start its next occurrence.
    in_repeated_group: bool,
}

/// One struct being filled: that of the parent, or that of a sequence inside it.
#[derive(Clone, Copy)]
struct Frame {
    layout: &'static Layout,
    /// Where its fields' counts start in `Decoder::counts`.
    counts: usize,
    /// The field that took the furthest child so far.
    position: usize,
    is_group: bool,
    /// How many more occurrences of its group the schema requires after this one.
    required_after: u32,
}

/// A child, under the name that it is matched by.
#[derive(Clone, Copy)]
struct Child<'d> {
    node: Node<'d>,
    namespace: &'d str,
    local: &'d str,
    is_misnamed: bool,
}

impl Decoder<'_> {
    pub(super) fn children(
        &mut self,
        parent: Node<'_>,
        layout: &'static Layout,
        target: &mut dyn Value,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        let is_misnamed = std::mem::take(&mut self.is_misnamed);
        if let Some(outcome) = self.data_set(parent, layout, target) {
            return outcome;
        }
        let next = self.children.len();
        self.children.extend(parent.children().map(Node::id));
        let mut siblings = Siblings {
            parent,
            layout,
            next,
            end: self.children.len(),
            set_aside: Vec::new(),
            pass: if self.is_strictly_literal() { Pass::Strict } else { Pass::Lenient },
            has_unknown_type: refinement.is_some(),
            is_misnamed,
            lacks_required: OnceCell::new(),
            in_repeated_group: false,
        };
        let frame = self.open_frame(layout);
        self.fill(frame, &mut siblings, target)?;
        if !siblings.set_aside.is_empty() {
            self.settle_set_aside(frame, &siblings, target, refinement)?;
        }
        self.check_counts(frame, parent)
    }

    fn open_frame(&mut self, layout: &'static Layout) -> Frame {
        let counts = self.counts.len();
        self.counts.resize(counts + layout.particles.len(), 0);
        Frame { layout, counts, position: 0, is_group: false, required_after: 0 }
    }

    /// How many occurrences each field of the frame has so far.
    #[inline]
    fn counts_of(&self, frame: Frame) -> &[u32] {
        &self.counts[frame.counts..][..frame.layout.particles.len()]
    }

    #[inline]
    fn peek<'d>(&self, siblings: &Siblings<'d>) -> Option<Child<'d>> {
        let node = siblings.parent.document().node(*self.children[..siblings.end].get(siblings.next)?);
        let meant = if siblings.pass == Pass::Lenient { siblings.name_meant_by(node) } else { None };
        let (namespace, local) = meant.unwrap_or((node.namespace(), node.local()));
        Some(Child { node, namespace, local, is_misnamed: meant.is_some() })
    }

    /// Reads children until there are no more, or the frame's group ends.
    fn fill(&mut self, mut frame: Frame, siblings: &mut Siblings<'_>, target: &mut dyn Value) -> Result<()> {
        loop {
            if HAS_SHORT_CUTS && !self.lists_errors() {
                self.read_expected(&mut frame, siblings, target)?;
            }
            let Some(child) = self.peek(siblings) else { break };
            if frame.required_after > 0 && self.must_end_occurrence(frame, siblings) {
                break;
            }
            let start = siblings.next;
            if let Some(index) = self.find_field(frame, siblings, child) {
                let (slot, count) = (&frame.layout.particles[index], self.counts[frame.counts + index]);
                if slot.field.drops_nil && self.drops_nil(slot, child.node)? {
                    siblings.next += 1;
                    self.counts[frame.counts + index] += 1;
                } else if slot.min == 0 && self.is_absent(slot, child) {
                    siblings.next += 1;
                } else {
                    if (index < frame.position || count >= slot.max) && siblings.pass == Pass::Lenient {
                        self.note_misplaced(index < frame.position, slot, siblings.parent, child.node)?;
                    }
                    let required_after = slot.min.saturating_sub(count.saturating_add(1));
                    self.read_occurrence(slot, required_after, siblings, child, target)?;
                    self.counts[frame.counts + index] += 1;
                }
                if !frame.layout.any_order {
                    frame.position = frame.position.max(index);
                }
            }
            if siblings.next == start {
                match self.judge_unmatched(frame, siblings, child) {
                    Ok(Unmatched::EndsGroup) => break,
                    Ok(Unmatched::SetAside) => siblings.set_aside.push(child.node.id()),
                    Err(error) => {
                        self.go_on_after(
                            Err(error),
                            Subject::Child(child.node, siblings.layout, self.first_missing(frame)),
                        )?;
                        // The siblings are matched in any order from here on, so that one error is not followed by many.
                        if std::mem::replace(&mut siblings.pass, Pass::Lenient) == Pass::Strict {
                            continue;
                        }
                    }
                }
                siblings.next += 1;
            }
        }
        Ok(())
    }

    /// Whether a child stands for no occurrence of an optional element, or of an optional choice of elements.
    #[inline]
    fn is_absent(&mut self, slot: &Slot, child: Child<'_>) -> bool {
        let element = match (slot.role, slot.ty.kind) {
            (Role::Group, Kind::Choice) if !child.node.has_children() => {
                matching::find_branch(slot.ty.layout(), child).map_or(slot, |branch| branch.slot)
            }
            _ => slot,
        };
        matches!(element.role, Role::Element) && self.takes_as_absent(element, child.node)
    }

    #[cold]
    fn note_misplaced(&mut self, is_late: bool, slot: &Slot, parent: Node<'_>, node: Node<'_>) -> Result<()> {
        if self.lists_errors() && !self.is_encoded {
            let why = if is_late { "comes too late" } else { "occurs too often" };
            let error = super::unexpected(node, format!("the element {} {why}", node.name()));
            return self.go_on_after(Err(error), if is_late { Subject::Field(parent, slot) } else { Subject::Other });
        } else if !(is_late && self.is_encoded) {
            self.record.element(if is_late { DeviationKind::OutOfOrder } else { DeviationKind::WrongCount }, node);
        }
        Ok(())
    }

    /// Reads one occurrence of a field, which starts with `child`.
    fn read_occurrence(
        &mut self,
        slot: &Slot,
        required_after: u32,
        siblings: &mut Siblings<'_>,
        child: Child<'_>,
        owner: &mut dyn Value,
    ) -> Result<()> {
        let target = slot.push(owner).ok_or_else(mismatch)?;
        if matches!(slot.role, Role::Group) {
            return self.group(slot, required_after, siblings, child, target);
        }
        siblings.next += 1;
        let outcome = match slot.role {
            Role::Element if child.is_misnamed => {
                if !self.is_encoded {
                    self.note_misnamed(siblings.layout, child.node)?;
                }
                self.misnamed_element(child.node, slot, target)
            }
            Role::Element => self.element(child.node, slot, target),
            _ => self.any(child.node, slot, target),
        };
        self.go_on_after(outcome, Subject::Other)
    }

    #[cold]
    fn note_misnamed(&mut self, layout: &'static Layout, node: Node<'_>) -> Result<()> {
        self.record.element(DeviationKind::WrongName, node);
        if !self.lists_errors() {
            return Ok(());
        }
        let error = super::unexpected(node, format!("the element {} is not allowed here", node.name()));
        self.go_on_after(Err(error), Subject::Child(node, layout, None))
    }

    #[inline(never)]
    fn group(
        &mut self,
        slot: &Slot,
        required_after: u32,
        siblings: &mut Siblings<'_>,
        first: Child<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        let was_in_repeated_group = siblings.in_repeated_group;
        siblings.in_repeated_group |= slot.max > 1;
        if matches!(slot.ty.kind, Kind::Choice) {
            self.choice(slot.ty, required_after, siblings, first, target)?;
        } else {
            let frame = Frame { is_group: true, required_after, ..self.open_frame(slot.ty.layout()) };
            self.fill(frame, siblings, target)?;
            self.check_counts(frame, siblings.parent)?;
            self.counts.truncate(frame.counts);
        }
        siblings.in_repeated_group = was_in_repeated_group;
        Ok(())
    }

    /// Reads the branch that `first` chooses, as often as that branch repeats.
    fn choice(
        &mut self,
        ty: &'static Type,
        required_after: u32,
        siblings: &mut Siblings<'_>,
        first: Child<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        let branch = matching::find_branch(ty.layout(), first).ok_or_else(mismatch)?;
        let (slot, mut count, mut next) = (branch.slot, 0, Some(first));
        while let Some(child) = next {
            let start = siblings.next;
            count += 1;
            self.read_occurrence(slot, slot.min.saturating_sub(count), siblings, child, target)?;
            let must_end = || {
                required_after > 0 && count >= slot.min && self.are_starts_scarce(ty.layout(), siblings, required_after)
            };
            let may_repeat = siblings.next > start && count < slot.max && !must_end();
            next = self.peek(siblings).filter(|&child| may_repeat && branch.takes_again(child, count, siblings));
        }
        if count < slot.min { self.too_few(None, slot, count, siblings.parent) } else { Ok(()) }
    }

    fn first_missing(&self, frame: Frame) -> Option<&'static Slot> {
        let mut fields = frame.layout.particles.iter().zip(self.counts_of(frame));
        fields.find(|(slot, count)| **count < slot.min).map(|(slot, _)| slot)
    }

    #[inline]
    fn check_counts(&mut self, frame: Frame, parent: Node<'_>) -> Result<()> {
        for (index, slot) in frame.layout.particles.iter().enumerate() {
            let count = self.counts[frame.counts + index];
            if count < slot.min {
                self.too_few(frame.layout.owner, slot, count, parent)?;
            } else if self.strict {
                self.go_on_after(check_runs(slot, count, parent), Subject::Other)?;
            }
        }
        Ok(())
    }

    /// Lenient reading takes a list that is too short, unless it is empty.
    #[cold]
    fn too_few(&mut self, owner: Option<&'static Type>, slot: &Slot, count: u32, parent: Node<'_>) -> Result<()> {
        // SOAP encoding lets a null be left out.
        if self.is_encoded
            && count == 0
            && (slot.field.nillable || slot.field.drops_nil)
            && matches!(slot.field.holder, Holder::Plain | Holder::List)
            && !slot.ty.is_open()
        {
            return Ok(());
        } else if self.strict || count == 0 {
            let advice = owner.filter(|_| count == 0).map(|owner| self.advice_on_missing(owner, slot));
            let message = slot.too_few(count as usize) + &advice.unwrap_or_default();
            return self.go_on_after(
                Err(parent.locate(Error::new(ErrorKind::Missing, message))),
                Subject::Field(parent, slot),
            );
        }
        self.record.element(DeviationKind::WrongCount, parent);
        Ok(())
    }
}
