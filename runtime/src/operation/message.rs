//! Between the Rust value of a message and its envelope.

use super::{Content, Message};
use crate::codec::{Decoder, Encoder};
use crate::error::{Error, ErrorKind, Result};
use crate::soap::{EnvelopeNodes, Header, Version, write_parts};
use crate::value::reflect::{Value, cast, cast_mut};
use crate::value::scalar::mismatch;
use crate::value::table::{Role, Slot};
use crate::xml::{Node, XSI};

impl Message {
    /// The parts that travel in the header, or those that travel in the body.
    fn slots(&'static self, in_header: bool) -> impl Iterator<Item = Slot> + Clone {
        let (only, fields) = match &self.content {
            Content::None => (None, &[][..]),
            Content::Body(field) => (Some(Slot::new(field, "", 0, 0)), &[][..]),
            Content::Parts(ty) => (None, &ty().layout().particles[..]),
        };
        only.into_iter().chain(fields.iter().copied()).filter(move |slot| slot.field.in_header == in_header)
    }

    /// The name of the first element in its body, which is empty if it has none. `None` if any will do.
    #[cfg(feature = "server")]
    pub(crate) fn signature(&'static self) -> Option<(&'static str, &'static str)> {
        match self.slots(false).next() {
            _ if self.wrapper.is_some() => self.wrapper,
            Some(slot) => (!is_wildcard(&slot)).then_some((slot.namespace, slot.local)),
            None => Some(("", "")),
        }
    }

    /// Whether it has a header part of this name.
    #[cfg(feature = "server")]
    pub(crate) fn declares_header(&'static self, name: &crate::xml::QName) -> bool {
        self.slots(true).any(|slot| name.is(slot.namespace, slot.local))
    }

    /// How many elements its body holds.
    #[cfg(feature = "server")]
    pub(crate) fn body_length(&'static self) -> usize {
        if self.wrapper.is_some() { 1 } else { self.slots(false).count() }
    }

    fn part<'a>(&self, slot: &Slot, value: &'a dyn Value) -> Option<&'a dyn Value> {
        if matches!(self.content, Content::Parts(_)) { slot.occurrences(value).next() } else { Some(value) }
    }

    fn part_mut<'a>(&self, slot: &Slot, value: &'a mut dyn Value) -> Result<&'a mut dyn Value> {
        if matches!(self.content, Content::Parts(_)) { slot.push(value).ok_or_else(mismatch) } else { Ok(value) }
    }

    /// Writes an envelope. A header part that `value` has replaces any of `headers` with its name.
    pub(crate) fn write(&'static self, version: Version, value: &dyn Value, headers: &[&Header]) -> Result<String> {
        let own: Vec<_> = self.slots(true).filter_map(|slot| Some((slot, self.part(&slot, value)?))).collect();
        let is_replaced = |header: &Header| own.iter().any(|(slot, _)| header.name().is(slot.namespace, slot.local));
        let mut header = |encoder: &mut Encoder<'_>| {
            headers
                .iter()
                .filter(|header| !is_replaced(header))
                .try_for_each(|header| header.write(encoder, version))?;
            own.iter().try_for_each(|(slot, part)| encoder.element(slot, *part))
        };
        let has_header = !own.is_empty() || !headers.is_empty();
        write_parts(version, if has_header { Some(&mut header) } else { None }, &mut |encoder| {
            let wrapper = self.wrapper.map(|(namespace, local)| encoder.writer.start(namespace, local));
            for slot in self.slots(false) {
                let part = self.part(&slot, value).ok_or_else(mismatch)?;
                match cast(part).filter(|_| is_wildcard(&slot)) {
                    Some(element) => encoder.any_element(element)?,
                    None => encoder.element(&slot, part)?,
                }
            }
            wrapper.into_iter().for_each(|tag| encoder.writer.end(tag));
            Ok(())
        })
    }

    /// Fills a blank `target` from an envelope that holds no fault.
    pub(crate) fn read(
        &'static self,
        envelope: EnvelopeNodes<'_>,
        decoder: &mut Decoder<'_>,
        strict: bool,
        target: &mut dyn Value,
    ) -> Result<()> {
        for slot in self.slots(true) {
            let blocks = envelope.header.into_iter().flat_map(Node::children);
            for node in blocks.filter(|&node| node.is(slot.namespace, slot.local) && !is_nil(node)) {
                // Reading it as a block also tells the decoder which attributes are the envelope's.
                if Header::read(decoder, node, envelope.version).is_for_ultimate_receiver() {
                    decoder.element(node, &slot, self.part_mut(&slot, target)?)?;
                    break;
                }
            }
        }
        let Some((namespace, local)) = self.wrapper else {
            return self.read_parts(envelope.body, decoder, strict, target);
        };
        let is_wrapper = |node: &Node<'_>| node.local() == local && (!strict || node.namespace() == namespace);
        let wrapper = envelope.body.children().find(is_wrapper);
        let wrapper = wrapper.ok_or_else(|| missing(envelope.body, &format!("the element `{local}`")))?;
        match envelope.body.children().find(|node| strict && node.id() != wrapper.id()) {
            Some(stray) => Err(not_a_part(stray)),
            None => self.read_parts(wrapper, decoder, strict, target),
        }
    }

    fn read_parts(
        &'static self,
        parent: Node<'_>,
        decoder: &mut Decoder<'_>,
        strict: bool,
        target: &mut dyn Value,
    ) -> Result<()> {
        let mut rest: Vec<_> = parent.children().collect();
        // SOAP gives no meaning to the name of an rpc result, and servers differ in it.
        let is_lone_accessor = self.wrapper.is_some() && self.slots(false).count() == 1 && rest.len() == 1;
        for slot in self.slots(false) {
            let exact = rest.iter().position(|node| is_wildcard(&slot) || node.is(slot.namespace, slot.local));
            let near = || rest.iter().position(|node| node.local() == slot.local || is_lone_accessor);
            let index = if strict { exact.filter(|&index| index == 0) } else { exact.or_else(near) };
            let node = rest.remove(index.ok_or_else(|| missing(parent, &slot.label()))?);
            let part = self.part_mut(&slot, target)?;
            match is_wildcard(&slot) {
                true => *cast_mut(part).ok_or_else(mismatch)? = decoder.global(node)?,
                false => decoder.element(node, &slot, part)?,
            }
        }
        // Keeping one of two would drop the other in silence.
        let is_repeated = |node: Node<'_>| self.slots(false).any(|slot| node.is(slot.namespace, slot.local));
        rest.into_iter().find(|&node| strict || is_repeated(node)).map_or(Ok(()), |stray| Err(not_a_part(stray)))
    }
}

fn is_wildcard(slot: &Slot) -> bool {
    matches!(slot.role, Role::Any(_))
}

/// WCF writes a header that has no value as nil.
fn is_nil(node: Node<'_>) -> bool {
    node.find_attribute(XSI, "nil").is_some_and(|nil| matches!(nil.value().trim(), "true" | "1"))
}

fn missing(parent: Node<'_>, what: &str) -> Error {
    let found = parent.children().next().map(|first| format!("; found {}", first.name())).unwrap_or_default();
    parent.locate(Error::new(ErrorKind::Missing, format!("{what} is missing{found}")))
}

fn not_a_part(node: Node<'_>) -> Error {
    node.locate(Error::new(ErrorKind::Unexpected, format!("the element {} is not allowed here", node.name())))
}
