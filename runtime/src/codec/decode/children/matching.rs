//! Finds the field that a child belongs in. Nothing here changes a value or reports an error.

use super::{Child, Decoder, Frame, Pass, Siblings};
use crate::value::table::{Fit, Holder, Layout, Role, Slot};
use crate::xml::Node;

/// What takes a child among the fields from the present position on.
enum Ahead {
    /// A field of its name, or a wildcard that must be filled now.
    Field(usize),
    /// A wildcard that could also stay empty.
    Wildcard(usize),
    Nothing,
}

/// The branch of a choice that a child has chosen.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub slot: &'static Slot,
    is_by_wildcard: bool,
}

impl Siblings<'_> {
    /// The name of the only field that a child in the wrong namespace can mean.
    pub(super) fn name_meant_by(&self, child: Node<'_>) -> Option<(&'static str, &'static str)> {
        let fit = self.layout.all.find(child.namespace(), child.local()).map_or(Fit::No, |(_, fit)| fit);
        if fit == Fit::Named {
            return None;
        }
        let meant = self.layout.name_meant_by(child.local())?;
        // A wildcard or an unknown type may own the name, unless the message is in the wrong namespace as a whole.
        let has_other_owner = fit == Fit::Wildcard || self.has_unknown_type;
        let follows_parent = || self.is_misnamed && child.namespace() == self.parent.namespace();
        (!has_other_owner || follows_parent() || self.lacks_required()).then_some(meant)
    }

    fn lacks_required(&self) -> bool {
        *self.lacks_required.get_or_init(|| {
            let has_come =
                |slot: &Slot| self.parent.children().any(|it| slot.fit(it.namespace(), it.local()) != Fit::No);
            self.layout
                .particles
                .iter()
                .any(|slot| slot.min > 0 && !matches!(slot.role, Role::Any(_)) && !has_come(slot))
        })
    }
}

impl Decoder<'_> {
    /// The index of the frame's field for `child`.
    #[inline]
    pub(super) fn find_field(&self, frame: Frame, siblings: &Siblings<'_>, child: Child<'_>) -> Option<usize> {
        // What an unknown type adds comes last, so after its first child every name belongs to that type.
        if siblings.has_unknown_type && !siblings.set_aside.is_empty() && self.first_missing(frame).is_none() {
            return None;
        }
        match (self.field_ahead(frame, siblings.pass, child), siblings.pass) {
            (Ahead::Field(index), _) | (Ahead::Wildcard(index), Pass::Strict) => Some(index),
            (Ahead::Nothing, Pass::Strict) => None,
            (Ahead::Wildcard(index), _) => {
                self.field_instead_of_wildcard(frame, siblings, child, index).or(Some(index))
            }
            (Ahead::Nothing, _) => self.field_out_of_order(frame, siblings, child),
        }
    }

    /// Only lenient reading looks past a required field that is still empty.
    #[inline]
    fn field_ahead(&self, frame: Frame, pass: Pass, child: Child<'_>) -> Ahead {
        let (particles, counts) = (&frame.layout.particles[..], self.counts_of(frame));
        let (mut wildcard, mut skips_required) = (None, false);
        for index in frame.position..particles.len() {
            let (slot, count) = (&particles[index], counts[index]);
            let is_required = count < slot.min && !frame.layout.any_order;
            match if count < slot.max { slot.fit(child.namespace, child.local) } else { Fit::No } {
                Fit::Named => return Ahead::Field(index),
                Fit::Wildcard if wildcard.is_some() => {}
                Fit::Wildcard if is_required && !skips_required => return Ahead::Field(index),
                Fit::Wildcard => wildcard = Some(index),
                Fit::No => {}
            }
            skips_required |= is_required;
            if skips_required && (pass == Pass::Strict || wildcard.is_some()) {
                break;
            }
        }
        wildcard.map_or(Ahead::Nothing, Ahead::Wildcard)
    }

    /// The named field that would stay empty if the field `wildcard` took the child.
    #[inline(never)]
    fn field_instead_of_wildcard(
        &self,
        frame: Frame,
        siblings: &Siblings<'_>,
        child: Child<'_>,
        wildcard: usize,
    ) -> Option<usize> {
        let (particles, counts) = (&frame.layout.particles, self.counts_of(frame));
        let entry = frame.layout.all.with_local(child.local).iter().find(|entry| {
            let (slot, count) = (&particles[entry.particle], counts[entry.particle]);
            let is_free =
                entry.namespace == child.namespace && count == 0 && slot.max > 0 && !siblings.has_unknown_type;
            // With a required field between the two, a valid document means the wildcard.
            let mut between = particles[..wildcard.max(entry.particle)].iter().skip(wildcard.min(entry.particle) + 1);
            matches!(slot.role, Role::Element) && (count < slot.min || (is_free && between.all(|other| other.min == 0)))
        })?;
        let later = &self.children[siblings.next + 1..siblings.end];
        let comes_again = later.iter().any(|&id| siblings.parent.document().node(id).local() == child.local);
        (!comes_again).then_some(entry.particle)
    }

    /// A field of the child's name that was passed, or that is full only by `maxOccurs`.
    #[inline(never)]
    fn field_out_of_order(&self, frame: Frame, siblings: &Siblings<'_>, child: Child<'_>) -> Option<usize> {
        // Otherwise the child may belong to the unknown type, or start the group's next occurrence.
        let is_unambiguous = !siblings.has_unknown_type && !siblings.in_repeated_group;
        let entry = frame.layout.all.with_local(child.local).iter().find(|entry| {
            let (slot, count) = (&frame.layout.particles[entry.particle], self.counts_of(frame)[entry.particle]);
            let can_hold_more = count == 0 || slot.field.holder == Holder::Vec;
            entry.namespace == child.namespace && (count < slot.min || (can_hold_more && is_unambiguous))
        });
        entry.map(|entry| entry.particle)
    }

    /// Whether a complete occurrence of a group must end here, as the first of `(a{1,2}, b?){2}` must in `a a b`.
    #[cold]
    pub(super) fn must_end_occurrence(&self, frame: Frame, siblings: &Siblings<'_>) -> bool {
        let has_begun = self.counts_of(frame).iter().any(|&count| count > 0);
        has_begun
            && self.first_missing(frame).is_none()
            && self.are_starts_scarce(frame.layout, siblings, frame.required_after)
    }

    /// Whether the next child could start `group`, and at most `needed` children from there on could.
    pub(super) fn are_starts_scarce(&self, group: &Layout, siblings: &Siblings<'_>, needed: u32) -> bool {
        let mut starts = 0;
        for &id in &self.children[siblings.next..siblings.end] {
            let node = siblings.parent.document().node(id);
            if starts > needed || group.all.find(node.namespace(), node.local()).is_none() {
                break;
            } else if group.first.find(node.namespace(), node.local()).is_some() {
                starts += 1;
            } else if starts == 0 {
                break;
            }
        }
        (1..=needed).contains(&starts)
    }
}

/// The branch that starts with `child`, or else the one that has it anywhere.
pub(super) fn find_branch(choice: &'static Layout, child: Child<'_>) -> Option<Branch> {
    let starting = choice.first.find(child.namespace, child.local);
    let (index, fit) = starting.or_else(|| choice.all.find(child.namespace, child.local))?;
    Some(Branch { slot: &choice.particles[index], is_by_wildcard: fit == Fit::Wildcard })
}

impl Branch {
    /// Whether `child` repeats the branch after `count` occurrences.
    pub fn takes_again(self, child: Child<'_>, count: u32, siblings: &Siblings<'_>) -> bool {
        match self.slot.fit(child.namespace, child.local) {
            // A wildcard leaves a child to the field of its name, once the wildcard has enough.
            Fit::Wildcard if self.is_by_wildcard && count >= self.slot.min => {
                !matches!(siblings.layout.all.find(child.namespace, child.local), Some((_, Fit::Named)))
            }
            fit => fit != Fit::No,
        }
    }
}
