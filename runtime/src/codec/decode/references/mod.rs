//! Follows an empty element to its value elsewhere in the message. Strict reading follows none in a literal message.

mod attached;
mod budget;
mod copying;
mod spelling;

pub(crate) use spelling::is_no_root;
pub(super) use spelling::{is_for_encoding, is_reference, may_refer};
use std::cell::OnceCell;

use super::Decoder;
use super::absent::may_mean_nothing;
use crate::codec::DeviationKind;
use crate::error::{Error, ErrorKind, Result};
use crate::value::table::{Type, xs};
use crate::xml::{Attribute, Document, Node, NodeId};
use budget::{Budget, attribute_bytes};
use spelling::{Index, Reference, WCF};

/// The references of one document, as far as it is read.
#[derive(Default)]
pub(super) struct References {
    /// Built for the first reference, so that other messages pay nothing.
    index: OnceCell<Box<Index>>,
    /// Those whose values are being read, outermost first.
    open: Vec<Step>,
    /// For each element by its number, whether a reference has led to it.
    reached: Vec<bool>,
    /// The shared values that stand beside the parts of a message. They are lost unless a reference leads to them.
    shared: Vec<NodeId>,
    /// The last element whose value was in an attachment.
    attached: Option<NodeId>,
    budget: Budget,
    /// Why the last reference that had to be followed found no element.
    failure: Option<ErrorKind>,
    /// Whether what is being read keeps its references as they are written.
    are_off: bool,
    /// The signed elements, outside which no reference may lead. Empty if no signature is asked for.
    signed: Vec<NodeId>,
}

struct Step {
    from: NodeId,
    to: NodeId,
    /// How many levels down the value would be if it were written out.
    depth: usize,
}

impl References {
    fn index(&self, node: Node<'_>) -> &Index {
        self.index.get_or_init(|| Box::new(Index::of(node.document(), &self.signed)))
    }

    /// Ends the reading of the value that [`Decoder::follow`] gave last.
    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// Why the message is refused, if its references have passed a limit.
    pub fn refusal(&self) -> Option<&Error> {
        self.budget.refusal.as_ref()
    }

    pub fn mark_reached(&mut self, value: Node<'_>) {
        self.reached.resize(self.reached.len().max(value.id().number() + 1), false);
        self.reached[value.id().number()] = true;
    }

    /// The element whose reference has led to `node`, while that is being read.
    #[inline]
    pub fn referrer_of<'d>(&self, node: Node<'d>) -> Option<Node<'d>> {
        self.open.last().filter(|step| step.to == node.id()).map(|step| node.document().node(step.from))
    }

    /// Whether an attribute only served to find the value that is being read.
    #[inline]
    pub fn explains(&self, node: Node<'_>, attribute: Attribute<'_>) -> bool {
        (self.open.last().is_some_and(|step| step.to == node.id()) && is_for_encoding(attribute))
            || (self.attached == Some(node.id()) && attribute.is("", "href"))
    }

    fn depth_of(&self, node: Node<'_>) -> usize {
        let (top, above) = self.open.last().map_or((None, 0), |step| (Some(step.to), step.depth));
        let around = std::iter::successors(Some(node), |node| node.parent());
        above + around.take_while(|node| Some(node.id()) != top).count()
    }
}

fn declares(ty: &'static Type, attribute: Attribute<'_>) -> bool {
    !ty.is_simple() && ty.layout().attributes.iter().any(|slot| slot.has_name(attribute.namespace(), attribute.local()))
}

fn has_attribute_wildcard(ty: &'static Type) -> bool {
    ty.is_open() || (!ty.is_simple() && ty.layout().any_attribute.is_some())
}

/// Whether an element is written as SOAP encoding writes a shared value, and not as the anchor of a link.
fn looks_shared(node: Node<'_>) -> bool {
    let is_body = |body: Node<'_>| body.local() == "Body" && body.parent().is_some_and(|root| root.parent().is_none());
    node.type_attribute().is_some() || node.parent().is_some_and(is_body)
}

impl Decoder<'_> {
    /// Whether `node` is there for references, and so no stray: some element refers to its id, or it says so itself.
    pub fn is_referred_to(&self, node: Node<'_>) -> bool {
        let is_wanted = || spelling::has_id(node) && self.references.index(node).is_wanted(node);
        !self.is_strictly_literal() && (is_no_root(node) || is_wanted())
    }

    /// The subcode of SOAP 1.2 encoding for the last reference that named no element, or several.
    #[cfg(feature = "server")]
    pub fn reference_subcode(&self) -> Option<&'static str> {
        self.references.failure.map(|kind| if kind == ErrorKind::Missing { "MissingID" } else { "DuplicateID" })
    }

    /// Lets references lead only to what is inside these elements.
    #[cfg(feature = "security")]
    pub fn confine_references(&mut self, signed: &[NodeId]) {
        signed.clone_into(&mut self.references.signed);
    }

    fn follows_references(&self) -> bool {
        !self.is_strictly_literal() && !self.references.are_off
    }

    /// Runs `read` with every reference kept as it is written, so that what it gives is no larger than its source.
    #[cfg(feature = "server")]
    pub fn without_references<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let attachments = self.attachments.take();
        self.references.are_off = true;
        let outcome = read(self);
        (self.references.are_off, self.attachments) = (false, attachments);
        outcome
    }

    /// Whether `node` has been read as the value of a reference.
    pub fn has_reached(&self, node: Node<'_>) -> bool {
        self.references.reached.get(node.id().number()) == Some(&true)
    }

    /// Leaves an element that [is referred to](Self::is_referred_to) to its references.
    pub fn leave_to_references(&mut self, node: Node<'_>) {
        self.references.shared.push(node.id());
    }

    pub(super) fn skip_unreached(&mut self, document: &Document<'_>) {
        for id in std::mem::take(&mut self.references.shared) {
            if !self.has_reached(document.node(id)) {
                self.record.skip(document.node(id));
            }
        }
    }

    /// Gives `read` the element that holds the value of a part of a fault, in strict reading too. That is `node` itself
    /// if it has no reference that can be followed.
    pub fn with_referent<T>(&mut self, node: Node<'_>, read: impl FnOnce(&mut Self, Node<'_>) -> T) -> T {
        let was_strict = std::mem::replace(&mut self.strict, false);
        let shared = self.follow(node, Some(xs::string())).ok().flatten();
        self.strict = was_strict;
        let outcome = read(self, shared.unwrap_or(node));
        if shared.is_some() {
            self.references.leave();
        }
        outcome
    }

    /// The element that holds the value of `node`, if that is another. The caller reads it, and then calls
    /// [`References::leave`]. `declared` is the type of `node`, if it has one.
    #[inline(never)]
    pub(super) fn follow<'d>(&mut self, node: Node<'d>, declared: Option<&'static Type>) -> Result<Option<Node<'d>>> {
        let Some((reference, value)) = self.resolve(node, declared)? else { return Ok(None) };
        let references = &mut self.references;
        references.budget.spend_on_look(node, references.open.len())?;
        if value.contains(node.id()) || references.open.iter().any(|step| value.contains(step.from)) {
            // A type with a field for the reference can hold a cycle as it is written.
            if declared.is_some_and(|ty| declares(ty, reference.attribute)) {
                return Ok(None);
            }
            return Err(reference.error(node, ErrorKind::Unexpected, "is a cycle"));
        }
        let depth = references.depth_of(node);
        references.budget.spend_on_copy(node, value, depth)?;
        references.open.push(Step { from: node.id(), to: value.id(), depth });
        references.mark_reached(value);
        if !self.is_encoded {
            self.record.attribute(DeviationKind::Reference, node, reference.attribute);
        }
        Ok(Some(value))
    }

    /// What [`follow`](Self::follow) would find, for a look that reads no children.
    pub(super) fn referent<'d>(&mut self, node: Node<'d>, declared: &'static Type) -> Result<Option<Node<'d>>> {
        let Some((_, value)) = self.resolve(node, Some(declared))? else { return Ok(None) };
        if may_mean_nothing(value.text()) {
            self.references.budget.spend_on_look(node, value.text().len())?;
        }
        Ok(Some(value))
    }

    fn resolve<'d>(
        &mut self,
        node: Node<'d>,
        declared: Option<&'static Type>,
    ) -> Result<Option<(Reference<'d>, Node<'d>)>> {
        let Some((reference, value)) = self.resolve_once(node, declared)? else { return Ok(None) };
        if self.resolve_once(value, declared)?.is_some() {
            return Err(reference.error(node, ErrorKind::Unexpected, "leads to another reference"));
        }
        Ok(Some((reference, value)))
    }

    fn resolve_once<'d>(
        &mut self,
        node: Node<'d>,
        declared: Option<&'static Type>,
    ) -> Result<Option<(Reference<'d>, Node<'d>)>> {
        let Some(reference) = Reference::on(node).filter(|_| self.follows_references()) else { return Ok(None) };
        let attribute = reference.attribute;
        let named = node.type_attribute().and_then(|name| node.resolve(name.value()));
        let ty = named.and_then(|(namespace, local)| self.schema.find_type(namespace, local, &|_| true)).or(declared);
        if attribute.namespace() != WCF && ty.is_some_and(|ty| declares(ty, attribute)) {
            return Ok(None);
        }
        let value = self.references.index(node).find(node, reference);
        if let Ok(value) = value {
            self.references.budget.open(node, self.attachments)?;
            self.references.budget.spend_on_look(node, attribute_bytes(value))?;
        }
        // Other vocabularies have an `href` and a `ref` too, so where one may be data its target must tell.
        let may_be_data = !self.is_encoded
            && attribute.namespace().is_empty()
            && (attribute.local() == "ref" || ty.is_none_or(has_attribute_wildcard));
        let value = match may_be_data {
            true => value.ok().filter(|&value| looks_shared(value)),
            false => Some(value.inspect_err(|error| self.references.failure = Some(error.kind()))?),
        };
        Ok(value.map(|value| (reference, value)))
    }
}
