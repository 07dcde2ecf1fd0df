//! Matches the children of an element to the fields of its type.
//!
//! A valid document is matched in one pass, in which each child goes to the nearest particle ahead
//! that takes it. Lenient reading then also looks behind, and gives the children that are left a
//! second pass by local name alone. No child is decoded twice.

use super::{Decoder, Instance, unexpected};
use crate::RawElement;
use crate::content::dynamic::Refinement;
use crate::error::{Error, ErrorKind, Result};
use crate::reflect::Value;
use crate::scalar::mismatch;
use crate::table::{Fit, Holder, Kind, Layout, Role, Slot, Type};
use crate::xml::{Node, NodeId};

/// The children of one element, as far as they are matched.
struct Run<'d> {
    parent: Node<'d>,
    /// The layout of the parent's type, groups included.
    owner: &'static Layout,
    /// The children still to match, as a range of `Decoder::children`.
    next: usize,
    end: usize,
    left_over: Vec<NodeId>,
    /// Whether this is the second pass.
    by_local_name: bool,
    /// Whether an unknown `xsi:type` may add children of any name.
    is_refined: bool,
    /// How many more occurrences the group about to be read must leave children for.
    owed: u32,
    /// Whether a group around the next child repeats, so that the child may start its next occurrence.
    repeats: bool,
}

/// One struct being filled.
#[derive(Clone, Copy)]
struct Frame {
    layout: &'static Layout,
    /// Where its counts start in `Decoder::counts`.
    counts: usize,
    /// The particle that took the furthest child so far.
    position: usize,
    nesting: Nesting,
    owed: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Nesting {
    Top,
    Group,
}

/// A child, under the name that it is matched by.
#[derive(Clone, Copy)]
struct Child<'d> {
    node: Node<'d>,
    namespace: &'d str,
    local: &'d str,
}

/// The count of a particle that the first pass filled, and that the second must leave alone.
const CLOSED: u32 = u32::MAX;

impl Decoder<'_> {
    pub(super) fn particles(
        &mut self,
        node: Node<'_>,
        layout: &'static Layout,
        target: &mut dyn Value,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        let next = self.children.len();
        self.children.extend(node.children().map(Node::id));
        let (end, is_refined) = (self.children.len(), refinement.is_some());
        let mut run = Run {
            parent: node,
            owner: layout,
            next,
            end,
            left_over: Vec::new(),
            by_local_name: false,
            is_refined,
            owed: 0,
            repeats: false,
        };
        let frame = self.frame(layout, Nesting::Top);
        self.fill(frame, &mut run, target)?;
        if !run.left_over.is_empty() {
            self.rescue(frame, &mut run, target, refinement)?;
        }
        self.check_counts(frame, &run)
    }

    fn frame(&mut self, layout: &'static Layout, nesting: Nesting) -> Frame {
        let counts = self.counts.len();
        self.counts.resize(counts + layout.particles.len(), 0);
        Frame { layout, counts, position: 0, nesting, owed: 0 }
    }

    #[inline]
    fn peek<'d>(&self, run: &Run<'d>) -> Option<Child<'d>> {
        let node = run.parent.document().node(*self.children[..run.end].get(run.next)?);
        let (namespace, local) = (node.namespace(), node.local());
        let meant = if run.by_local_name { run.owner.name_meant_by(local) } else { None };
        let (namespace, local) = meant.unwrap_or((namespace, local));
        Some(Child { node, namespace, local })
    }

    fn fill(&mut self, mut frame: Frame, run: &mut Run<'_>, target: &mut dyn Value) -> Result<()> {
        while let Some(child) = self.peek(run) {
            let start = run.next;
            if frame.owed > 0 && self.is_owed(frame, run) {
                break;
            }
            if let Some(index) = self.place(frame, run, child) {
                run.owed = frame.layout.particles[index]
                    .min
                    .saturating_sub(self.counts[frame.counts + index].saturating_add(1));
                if self.take(&frame.layout.particles[index], run, child, target)? {
                    self.counts[frame.counts + index] += 1;
                }
                if !frame.layout.any_order {
                    frame.position = frame.position.max(index);
                }
            }
            if run.next == start && !self.pass_over(frame, run, child)? {
                break;
            }
        }
        Ok(())
    }

    /// Whether a complete occurrence of a group must end here, as the first of `(a{1,2}, b?){2}` must in `a a b`.
    #[cold]
    fn is_owed(&self, frame: Frame, run: &Run<'_>) -> bool {
        let has_begun = self.counts[frame.counts..][..frame.layout.particles.len()].iter().any(|&count| count > 0);
        has_begun && self.first_missing(frame).is_none() && self.are_starts_scarce(frame.layout, run, frame.owed)
    }

    /// Whether the next child could start a group, and at most `owed` children from there on could.
    fn are_starts_scarce(&self, group: &Layout, run: &Run<'_>, owed: u32) -> bool {
        let ahead = self.children[run.next..run.end].iter().map(|&id| run.parent.document().node(id));
        let inside = ahead.take_while(|node| group.all.find(node.namespace(), node.local()).is_some());
        let mut starts = inside.map(|node| group.first.find(node.namespace(), node.local()).is_some());
        starts.next() == Some(true) && starts.filter(|&is_start| is_start).nth(owed as usize - 1).is_none()
    }

    /// The particle for a child.
    #[inline]
    fn place(&self, frame: Frame, run: &Run<'_>, child: Child<'_>) -> Option<usize> {
        let particles = &frame.layout.particles[..];
        let counts = &self.counts[frame.counts..][..particles.len()];
        // What an unknown refinement adds comes last, whatever it is called.
        if run.is_refined && !run.left_over.is_empty() && self.first_missing(frame).is_none() {
            return None;
        }
        let (mut wildcard, mut skips_required) = (None, false);
        for index in frame.position..particles.len() {
            let (slot, count) = (&particles[index], counts[index]);
            let is_required = count < slot.min && !frame.layout.any_order;
            match if count < slot.max { slot.fit(child.namespace, child.local) } else { Fit::No } {
                Fit::Named => return Some(index),
                Fit::Wildcard if run.by_local_name || wildcard.is_some() => {}
                Fit::Wildcard if is_required && !skips_required => return Some(index),
                Fit::Wildcard => wildcard = Some(index),
                Fit::No => {}
            }
            skips_required |= is_required;
            if skips_required && (self.strict || wildcard.is_some()) {
                break;
            }
        }
        if self.strict { wildcard } else { self.out_of_place(frame, run, child, wildcard).or(wildcard) }
    }

    /// The named particle for a child that is out of order, or that a wildcard would swallow.
    #[inline(never)]
    fn out_of_place(&self, frame: Frame, run: &Run<'_>, child: Child<'_>, wildcard: Option<usize>) -> Option<usize> {
        let is_last_of_its_name = || {
            let later = &self.children[run.next + 1..run.end];
            !later.iter().any(|&id| run.parent.document().node(id).local() == child.local)
        };
        let entry = frame.layout.all.with_local(child.local).iter().find(|entry| {
            let (slot, count) = (&frame.layout.particles[entry.particle], self.counts[frame.counts + entry.particle]);
            let (is_exact, is_required) = (entry.namespace == child.namespace, count < slot.min);
            if let Some(wildcard) = wildcard {
                // With a required particle between the two, a valid document means the wildcard.
                let mut between = frame
                    .layout
                    .particles
                    .iter()
                    .take(wildcard.max(entry.particle))
                    .skip(wildcard.min(entry.particle) + 1);
                let is_free = is_exact && count == 0 && slot.max > 0 && !run.is_refined;
                let is_wanted = is_required || (is_free && between.all(|other| other.min == 0));
                return is_wanted && matches!(slot.role, Role::Element) && is_last_of_its_name();
            }
            let has_room = count == 0 || (slot.field.holder == Holder::Vec && count != CLOSED);
            is_exact && (is_required || (has_room && !run.is_refined && !run.repeats))
        });
        entry.map(|entry| entry.particle)
    }

    /// Deals with a child that no particle of the frame takes. `false` ends a group.
    #[inline(never)]
    fn pass_over(&self, frame: Frame, run: &mut Run<'_>, child: Child<'_>) -> Result<bool> {
        let known = run.owner.all.find(child.namespace, child.local);
        if frame.nesting != Nesting::Top && (self.strict || (known.is_some() && self.first_missing(frame).is_none())) {
            return Ok(false);
        }
        let name = || child.node.name();
        let is_named = matches!(known, Some((_, Fit::Named)));
        if self.strict {
            let expected =
                self.first_missing(frame).map(|slot| format!("; expected {}", slot.label())).unwrap_or_default();
            return Err(unexpected(child.node, format!("the element {} is not allowed here{expected}", name())));
        } else if is_named && frame.nesting != Nesting::Top {
            return Ok(false);
        } else if is_named && !run.is_refined && !run.by_local_name {
            // Keeping either one would drop the other in silence.
            return Err(unexpected(
                child.node,
                format!("the element {} is one too many: its field is already filled", name()),
            ));
        }
        run.left_over.push(child.node.id());
        run.next += 1;
        Ok(true)
    }

    /// Decodes one occurrence of a particle. `false` if the child turns out to stand for none.
    fn take(&mut self, slot: &Slot, run: &mut Run<'_>, child: Child<'_>, owner: &mut dyn Value) -> Result<bool> {
        if matches!(slot.role, Role::Element)
            && slot.min == 0
            && !slot.field.nillable
            && self.is_needless_nil(child.node)
        {
            run.next += 1;
            return Ok(false);
        }
        let target = slot.push(owner).ok_or_else(mismatch)?;
        match slot.role {
            Role::Group => {
                let repeated_outside = run.repeats;
                run.repeats |= slot.max > 1;
                self.group(slot, run, child, target)?;
                run.repeats = repeated_outside;
            }
            Role::Element => {
                run.next += 1;
                self.element(child.node, slot, target)?;
            }
            _ => {
                run.next += 1;
                self.any(child.node, slot, target)?;
            }
        }
        Ok(true)
    }

    /// Servers that map null to nil do so for optional elements too.
    #[inline]
    fn is_needless_nil(&self, node: Node<'_>) -> bool {
        !self.strict
            && node.text().is_empty()
            && !node.has_children()
            && Instance::of(node).is_ok_and(|instance| instance.is_nil)
    }

    #[inline(never)]
    fn group(&mut self, slot: &Slot, run: &mut Run<'_>, first: Child<'_>, target: &mut dyn Value) -> Result<()> {
        if matches!(slot.ty.kind, Kind::Choice) {
            return self.choice(slot.ty, run, first, target);
        }
        let frame = self.frame(slot.ty.layout(), Nesting::Group);
        self.fill(Frame { owed: run.owed, ..frame }, run, target)?;
        self.check_counts(frame, run)?;
        self.counts.truncate(frame.counts);
        Ok(())
    }

    fn choice(&mut self, ty: &'static Type, run: &mut Run<'_>, first: Child<'_>, target: &mut dyn Value) -> Result<()> {
        let layout = ty.layout();
        let branch =
            layout.first.find(first.namespace, first.local).or_else(|| layout.all.find(first.namespace, first.local));
        let (index, first_fit) = branch.ok_or_else(mismatch)?;
        let slot = &layout.particles[index];
        let (mut count, mut next, owed) = (0, Some(first), run.owed);
        while let Some(child) = next {
            let start = run.next;
            count += 1;
            run.owed = slot.min.saturating_sub(count);
            self.take_branch(slot, run, child, target)?;
            let is_owed = || owed > 0 && count >= slot.min && self.are_starts_scarce(layout, run, owed);
            let has_room = run.next > start && count < slot.max && !is_owed();
            let continues = |child: &Child<'_>| match slot.fit(child.namespace, child.local) {
                Fit::Wildcard if first_fit == Fit::Wildcard => {
                    !matches!(run.owner.all.find(child.namespace, child.local), Some((_, Fit::Named)))
                        || count < slot.min
                }
                fit => fit != Fit::No,
            };
            next = self.peek(run).filter(|child| has_room && continues(child));
        }
        if self.strict && count < slot.min { Err(self.too_few(slot, count, run)) } else { Ok(()) }
    }

    /// A branch is never optional, so nil cannot stand for its absence.
    fn take_branch(
        &mut self,
        slot: &Slot,
        run: &mut Run<'_>,
        child: Child<'_>,
        target: &mut dyn Value,
    ) -> Result<bool> {
        self.take(&Slot { min: slot.min.max(1), ..*slot }, run, child, target)
    }

    /// Finds a place for the children that the first pass left over.
    #[inline(never)]
    fn rescue(
        &mut self,
        frame: Frame,
        run: &mut Run<'_>,
        target: &mut dyn Value,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        let document = run.parent.document();
        if !run.is_refined || self.first_missing(frame).is_some() {
            let counts = &mut self.counts[frame.counts..][..frame.layout.particles.len()];
            counts.iter_mut().filter(|count| **count > 0).for_each(|count| *count = CLOSED);
            (run.next, run.by_local_name) = (self.children.len(), true);
            self.children.append(&mut run.left_over);
            run.end = self.children.len();
            self.fill(frame, run, target)?;
        }
        if let Some(refinement) = refinement {
            refinement.children = run.left_over.iter().map(|&id| RawElement::of(document.node(id))).collect();
            return Ok(());
        }
        for node in run.left_over.iter().map(|&id| document.node(id)) {
            let takes = |(slot, &count): (&Slot, &u32)| match slot.role {
                Role::Any(namespaces) => {
                    count < slot.min || (slot.max == u32::MAX && namespaces.contains(node.namespace()))
                }
                _ => false,
            };
            if let Some(index) = frame.layout.particles.iter().zip(&self.counts[frame.counts..]).position(takes) {
                let slot = &frame.layout.particles[index];
                self.any(node, slot, slot.push(target).ok_or_else(mismatch)?)?;
                self.counts[frame.counts + index] = self.counts[frame.counts + index].saturating_add(1);
            }
        }
        Ok(())
    }

    fn first_missing(&self, frame: Frame) -> Option<&'static Slot> {
        let mut particles = frame.layout.particles.iter().zip(&self.counts[frame.counts..]);
        particles.find(|(slot, count)| **count < slot.min).map(|(slot, _)| slot)
    }

    #[inline]
    fn check_counts(&self, frame: Frame, run: &Run<'_>) -> Result<()> {
        for (slot, &count) in frame.layout.particles.iter().zip(&self.counts[frame.counts..]) {
            if count < slot.min && (self.strict || count == 0) {
                return Err(self.too_few(slot, count, run));
            }
        }
        Ok(())
    }

    #[cold]
    fn too_few(&self, slot: &Slot, count: u32, run: &Run<'_>) -> Error {
        run.parent.locate(Error::new(ErrorKind::Missing, slot.too_few(count as usize)))
    }
}
