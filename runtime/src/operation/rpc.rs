//! Finds the wrapper and the result of an rpc message. SOAP gives no meaning to their names in a reply, and servers
//! differ in them, but a name can still show that the reply belongs to something else.

use super::{Message, Operation, Route};
use crate::codec::failure::speaks_of_failure;
use crate::codec::{Decoder, Encoder};
use crate::error::Result;
use crate::value::table::Slot;
use crate::xml::{Node, QName, split_prefix, trim};

pub(crate) const RPC_12: &str = "http://www.w3.org/2003/05/soap-rpc";

/// The children of `parent`, without the one by which SOAP 1.2 names the result.
pub(super) fn accessors(parent: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    parent.children().filter(|child| !child.is(RPC_12, "result"))
}

impl Message {
    fn has_part(&'static self, node: Node<'_>) -> bool {
        self.slots(false).any(|slot| slot.local == node.local())
    }

    /// Whether `wrapper`, which has another name than this output's, can only be the reply to `route`.
    pub(super) fn may_be_wrapped_in(&'static self, wrapper: Node<'_>, route: Route) -> bool {
        let (name, Operation { name: own, input, .. }) = (wrapper.local(), route.operation);
        let is_plausible = name.to_ascii_lowercase().contains(&own.to_ascii_lowercase())
            || name.eq_ignore_ascii_case("Response")
            || accessors(wrapper).any(|node| self.has_part(node));

        let has_come = |slot: Slot| accessors(wrapper).any(|node| node.local() == slot.local);
        let is_whole_request = input.has_in_body(wrapper) && wrapper.has_children() && input.slots(false).all(has_come);
        let is_echo = is_whole_request || accessors(wrapper).any(|node| input.has_part(node) && !self.has_part(node));
        is_plausible && !is_echo && !speaks_of_failure(name, &[own]) && !is_for_another_operation(wrapper, route)
    }

    /// The part that is the result: the only one, or else the first of a reply to `route`.
    fn result(&'static self, route: Option<Route>) -> Option<Slot> {
        let mut parts = self.slots(false).filter(|slot| self.attached_as(slot).is_none());
        let first = parts.next()?;
        // A part that the request has too is a parameter, and keeps its name.
        let is_new = |route: Route| route.operation.input.slots(false).all(|slot| slot.local != first.local);
        (parts.next().is_none() || route.is_some_and(is_new)).then_some(first)
    }

    /// Writes the element by which a reply of SOAP 1.2 names its result.
    pub(super) fn name_result(&'static self, route: Route, encoder: &mut Encoder<'_>) -> Result<()> {
        let Some(result) = self.result(Some(route)) else { return Ok(()) };
        let mut name = String::new();
        encoder.writer.spell(&QName::from_static(result.namespace, result.local), &mut name)?;
        encoder.writer.leaf(RPC_12, "result", &name)
    }

    /// The accessor that holds the result under another name than its part's, with the name of that part.
    /// `route` is `None` for a request, whose only part may be renamed too.
    pub(super) fn renamed_result<'d>(
        &'static self,
        wrapper: Node<'d>,
        route: Option<Route>,
        decoder: &Decoder<'_>,
    ) -> Option<(&'static str, Node<'d>)> {
        self.wrapper?;
        let is_allowed = route.is_some() || !decoder.is_strictly_literal();
        let result = self.result(route).filter(|slot| accessors(wrapper).all(|node| node.local() != slot.local))?;
        let accessor = match wrapper.children().find(|child| child.is(RPC_12, "result")) {
            Some(pointer) => accessors(wrapper).find(|node| node.local() == split_prefix(trim(pointer.text())).1)?,
            None => {
                let mut all = accessors(wrapper);
                all.next().filter(|_| all.all(|node| self.has_part(node) || decoder.is_referred_to(node)))?
            }
        };
        let expected = [route.map_or("", |route| route.operation.name), result.local];
        let is_taken = is_allowed && !self.has_part(accessor) && !speaks_of_failure(accessor.local(), &expected);
        is_taken.then_some((result.local, accessor))
    }
}

fn is_for_another_operation(wrapper: Node<'_>, route: Route) -> bool {
    let (name, own) = (wrapper.local(), route.operation.name);
    // `getAllResult` is for `getAll` and not for `get`, whichever of the two was called.
    let own_length = if has_word(name, own) { own.len() } else { 0 };
    route.port.operations.iter().filter(|other| other.name != own).any(|other| {
        let is_its_message = other.output.iter().chain([&other.input]).any(|message| message.has_in_body(wrapper));
        is_its_message || (other.name.len() > own_length && has_word(name, other.name))
    })
}

/// Whether `name` contains `word` in any case, and not as a piece of a longer word.
fn has_word(name: &str, word: &str) -> bool {
    let bytes = name.as_bytes();
    name.to_ascii_lowercase().match_indices(&word.to_ascii_lowercase()).any(|(start, _)| {
        let starts_word = start == 0 || !bytes[start - 1].is_ascii_alphabetic() || !bytes[start].is_ascii_lowercase();
        starts_word && !bytes.get(start + word.len()).is_some_and(u8::is_ascii_lowercase)
    })
}
