//! Reads the Rust value of a message from its envelope.

use super::message::is_wildcard;
use super::{Content, Message, attached};
use crate::codec::{Decoder, DeviationKind};
use crate::error::{Error, ErrorKind, Result};
use crate::soap::{EnvelopeNodes, Header};
use crate::value::reflect::{Value, cast_mut};
use crate::value::scalar::{mismatch, says_nil};
use crate::value::table::{Kind, Slot};
use crate::xml::{Node, XSI, is_undeclared};

const RPC_12: &str = "http://www.w3.org/2003/05/soap-rpc";

impl Message {
    /// Fills a blank `target` from an envelope that holds no fault, and whose header blocks `decoder` has read.
    pub(crate) fn read(
        &'static self,
        envelope: EnvelopeNodes<'_>,
        decoder: &mut Decoder<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        decoder.set_encoded(false);
        for slot in self.slots(true) {
            self.read_header(envelope, &slot, decoder, target)?;
        }
        decoder.set_encoded(self.is_encoded());
        let (body, strict) = (envelope.body, decoder.is_strict());
        if !body.has_children() && !body.has_text() && !strict && self.is_void() {
            if self.wrapper.is_some() || self.slots(false).next().is_some() {
                decoder.record.element(DeviationKind::Missing, body);
            }
            return Ok(());
        }
        let Some((namespace, local)) = self.wrapper else { return self.read_parts(body, decoder, target) };
        let named = body.children().find(|node| node.local() == local && (!strict || node.namespace() == namespace));
        let wrapper = named.or_else(|| self.renamed_wrapper(body, decoder).filter(|_| !strict));
        let wrapper = wrapper.ok_or_else(|| missing(body, &format!("the element `{local}`")))?;
        if !wrapper.is(namespace, local) {
            decoder.record.text(DeviationKind::WrongName, wrapper, &wrapper.name().to_string());
        }
        for node in body.children() {
            if node.id() != wrapper.id() {
                skip(node, strict, decoder)?;
            }
        }
        if let Some(text) = wrapper.first_text() {
            decoder.record.text(DeviationKind::StrayText, wrapper, text);
        }
        self.read_parts(wrapper, decoder, target)
    }

    fn part_mut<'a>(&self, slot: &Slot, value: &'a mut dyn Value) -> Result<&'a mut dyn Value> {
        if matches!(self.content, Content::Parts(_)) { slot.push(value).ok_or_else(mismatch) } else { Ok(value) }
    }

    fn read_header(
        &self,
        envelope: EnvelopeNodes<'_>,
        slot: &Slot,
        decoder: &mut Decoder<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        let is_part = |node: &Node<'_>| {
            let is_named =
                node.local() == slot.local && (node.namespace() == slot.namespace || is_undeclared(node.namespace()));
            is_named && !is_nil(*node) && Header::is_node_for_ultimate_receiver(*node, envelope.version)
        };
        let Some(node) = envelope.blocks().find(is_part) else { return Ok(()) };
        if decoder.takes_as_absent(slot, node) {
            return Ok(());
        }
        let mark = decoder.record.mark();
        decoder.expect_header(node, envelope.version.namespace());
        decoder.element(node, slot, self.part_mut(slot, target)?)?;
        // Reading it as a block has recorded the same deviations.
        if decoder.knows(node) {
            decoder.record.go_back(mark);
        }
        Ok(())
    }

    /// Whether its body can say nothing but that it is there.
    fn is_void(&'static self) -> bool {
        self.slots(false).all(|slot| {
            let has_no_fields = || {
                let layout = slot.ty.layout();
                layout.particles.is_empty()
                    && layout.attributes.is_empty()
                    && layout.value.is_none()
                    && layout.text.is_none()
            };
            self.wrapper.is_none() && matches!(slot.ty.kind, Kind::Struct) && has_no_fields()
        })
    }

    /// The only child of `body`, if it holds the parts and nothing else. SOAP gives no meaning to the name of a
    /// response's wrapper, but a name can still say that it reports a failure.
    fn renamed_wrapper<'d>(&'static self, body: Node<'d>, decoder: &Decoder<'_>) -> Option<Node<'d>> {
        let wrapper = only(body.children().filter(|&child| !decoder.is_referred_to(child)))?;
        let slots: Vec<_> = self.slots(false).collect();
        let is_part = |node: Node<'_>| slots.iter().any(|slot| slot.local == node.local());
        let fits = accessors(wrapper).all(is_part) || self.lone_accessor(wrapper).is_some();
        (fits && !wrapper.has_text() && !names_a_failure(wrapper)).then_some(wrapper)
    }

    /// The only accessor for the only part. SOAP gives no meaning to the name of a result, and servers differ in it.
    fn lone_accessor<'d>(&'static self, wrapper: Node<'d>) -> Option<Node<'d>> {
        self.wrapper.and(only(self.slots(false)))?;
        only(accessors(wrapper)).filter(|&node| !names_a_failure(node))
    }

    fn read_parts(&'static self, parent: Node<'_>, decoder: &mut Decoder<'_>, target: &mut dyn Value) -> Result<()> {
        let (strict, is_ordered) = (decoder.is_strict(), decoder.is_strictly_literal());
        let (mut rest, slots): (Vec<_>, Vec<_>) = (accessors(parent).collect(), self.slots(false).collect());
        // A shared value may have the name of the part that refers to it.
        if rest.len() > slots.len() {
            rest.sort_by_key(|&node| decoder.is_referred_to(node));
        }
        for &slot in &slots {
            // Axis has an element for such a part too, which names its attachment.
            let is_in_body = || rest.iter().any(|node| node.local() == slot.local);
            let attachment =
                self.attached_as(&slot).filter(|_| !is_in_body()).and_then(|_| decoder.attachment_named(slot.local));
            if let Some(attachment) = attachment {
                attached::read_part(attachment, &slot, self.part_mut(&slot, target)?)?;
                continue;
            }
            let exact = rest.iter().position(|node| is_wildcard(&slot) || node.is(slot.namespace, slot.local));
            let near =
                || rest.iter().position(|node| node.local() == slot.local).or(self.lone_accessor(parent).map(|_| 0));
            let index = match if is_ordered { exact.filter(|&index| index == 0) } else { exact.or_else(near) } {
                Some(index) => index,
                None if slot.min == 0 => continue,
                None => return Err(missing(parent, &slot.label())),
            };
            let is_early = rest[..index].iter().any(|node| slots.iter().any(|slot| slot.local == node.local()));
            let node = rest.remove(index);
            if exact.is_none() {
                decoder.record.text(DeviationKind::WrongName, node, &node.name().to_string());
            } else if is_early && !self.is_encoded() {
                decoder.record.element(DeviationKind::OutOfOrder, node);
            }
            if is_wildcard(&slot) {
                *cast_mut(self.part_mut(&slot, target)?).ok_or_else(mismatch)? = decoder.global(node)?;
            } else if slot.min > 0 || !decoder.takes_as_absent(&slot, node) {
                decoder.element(node, &slot, self.part_mut(&slot, target)?)?;
            }
        }
        // Keeping one of two would be a guess.
        let is_repeated = |node: Node<'_>| slots.iter().any(|slot| node.is(slot.namespace, slot.local));
        for &stray in &rest {
            skip(stray, strict || is_repeated(stray), decoder)?;
        }
        Ok(())
    }
}

/// The children of `parent`, without the one by which SOAP 1.2 names the result of an rpc.
fn accessors(parent: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    parent.children().filter(|child| !child.is(RPC_12, "result"))
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

fn names_a_failure(node: Node<'_>) -> bool {
    let name = node.local().to_ascii_lowercase();
    ["fault", "error", "exception", "failure"].iter().any(|word| name.contains(word) && !name.contains("default"))
}

/// WCF writes a header that has no value as nil.
fn is_nil(node: Node<'_>) -> bool {
    node.find_attribute(XSI, "nil").is_some_and(|nil| says_nil(nil.value()))
}

fn missing(parent: Node<'_>, what: &str) -> Error {
    let found = parent.children().next().map(|first| format!("; found {}", first.name())).unwrap_or_default();
    parent.locate(Error::new(ErrorKind::Missing, format!("{what} is missing{found}")))
}

fn skip(node: Node<'_>, is_refused: bool, decoder: &mut Decoder<'_>) -> Result<()> {
    if decoder.is_referred_to(node) {
        return Ok(());
    } else if is_refused {
        return Err(
            node.locate(Error::new(ErrorKind::Unexpected, format!("the element {} is not allowed here", node.name())))
        );
    }
    decoder.record.skip(node);
    Ok(())
}
