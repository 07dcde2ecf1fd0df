//! Reads the Rust value of a message from its envelope.

use super::message::is_wildcard;
use super::rpc::accessors;
use super::{Content, Message, Route, attached, is_routing_header};
use crate::codec::problems::Subject;
use crate::codec::{Decoder, DeviationKind};
use crate::error::{Error, ErrorKind, Result};
use crate::soap::{EnvelopeNodes, Header};
use crate::value::reflect::{Value, cast_mut};
use crate::value::scalar::{mismatch, says_nil};
use crate::value::table::{Kind, Slot};
use crate::ws::security::SECURITY;
use crate::xml::{Node, is_undeclared};

impl Message {
    /// Fills a blank `target` from an envelope that holds no fault, and whose header blocks `decoder` has read.
    /// `reply_to` is the operation that this message is the output of, and `None` for a request.
    pub(crate) fn read(
        &'static self,
        envelope: EnvelopeNodes<'_>,
        reply_to: Option<Route>,
        decoder: &mut Decoder<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        self.secret_parts().for_each(|part| decoder.add_secret(part));
        for slot in self.slots(true) {
            decoder.set_encoded(self.encoded_headers.contains(&slot.local));
            let outcome = self.read_header(envelope, &slot, decoder, target);
            decoder.go_on_after(outcome, Subject::Other)?;
        }
        decoder.set_encoded(self.is_encoded());
        if reply_to.is_some() {
            decoder.begin_output(self.slots(false).collect());
        }
        let (body, strict) = (envelope.body, decoder.is_strict());
        if !body.has_children() && !body.has_text() && !strict && self.is_void() {
            if self.wrapper.is_some() || self.slots(false).next().is_some() {
                decoder.record.element(DeviationKind::Missing, body);
            }
            return Ok(());
        }
        let parent = match self.wrapper {
            Some(name) => self.open_wrapper(body, name, reply_to, decoder)?,
            None => body,
        };
        self.read_parts(parent, reply_to, decoder, target)?;
        // With no part in the Body, nothing else would refuse text in it.
        if body.has_text() && !body.has_children() { decoder.text_among_elements(body, false) } else { Ok(()) }
    }

    /// Finds the element around the parts of an rpc, and skips all that is beside it.
    fn open_wrapper<'d>(
        &'static self,
        body: Node<'d>,
        (namespace, local): (&str, &str),
        reply_to: Option<Route>,
        decoder: &mut Decoder<'_>,
    ) -> Result<Node<'d>> {
        let strict = decoder.is_strict();
        let named = body.children().find(|node| node.local() == local && (!strict || node.namespace() == namespace));
        let renamed = || {
            let route = reply_to.filter(|_| !strict)?;
            let mut unshared = body.children().filter(|&child| !decoder.is_referred_to(child));
            unshared.next().filter(|&only| unshared.next().is_none() && self.may_be_wrapped_in(only, route))
        };
        let wrapper = named.or_else(renamed).ok_or_else(|| {
            body.locate(Error::new(ErrorKind::Missing, missing(body, &format!("the element `{local}`"))))
        })?;
        if !wrapper.is(namespace, local) {
            decoder.record.text(DeviationKind::WrongName, wrapper, &wrapper.name().to_string());
        }
        for node in body.children().filter(|node| node.id() != wrapper.id()) {
            skip(node, node.local() == local, decoder)?;
        }
        decoder.note_skipped_attributes(wrapper);
        if wrapper.has_text() {
            decoder.text_among_elements(wrapper, self.slots(false).next().is_some() && wrapper.has_children())?;
        }
        Ok(wrapper)
    }

    fn part_mut<'a>(&self, slot: &Slot, value: &'a mut dyn Value) -> Result<&'a mut dyn Value> {
        if matches!(self.content, Content::Parts(_)) { slot.push(value).ok_or_else(mismatch) } else { Ok(value) }
    }

    /// The block for a declared header. As for a field, its local name will do where nothing else can be meant.
    fn find_header<'d>(
        &'static self,
        envelope: EnvelopeNodes<'d>,
        slot: &Slot,
        decoder: &Decoder<'_>,
    ) -> Result<Option<Node<'d>>> {
        let named = envelope.blocks().filter(|&node| {
            node.local() == slot.local && !is_nil(node) && Header::is_node_for_ultimate_receiver(node, envelope.version)
        });
        let has_exact = named.clone().any(|node| node.namespace() == slot.namespace);
        let may_be_meant = |node: Node<'_>| {
            let name = node.name();
            let is_another =
                self.declares_header(&name) || decoder.knows(node) || is_routing_header(&name) || name == SECURITY;
            let is_unqualified = node.namespace().is_empty() || is_undeclared(node.namespace());
            let is_only_part = self.slots(true).filter(|other| other.local == slot.local).count() == 1;
            !decoder.is_strict() && !is_another && is_only_part && (is_unqualified || !has_exact)
        };
        let mut found = named.filter(|&node| node.namespace() == slot.namespace || may_be_meant(node));
        match (found.next(), found.next()) {
            (_, Some(second)) => Err(one_too_many(second)),
            (first, None) => Ok(first),
        }
    }

    fn read_header(
        &'static self,
        envelope: EnvelopeNodes<'_>,
        slot: &Slot,
        decoder: &mut Decoder<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        let Some(node) = self.find_header(envelope, slot, decoder)? else { return Ok(()) };
        decoder.expect_header(node, envelope.version.namespace());
        if decoder.takes_as_absent(slot, node) {
            return Ok(());
        }
        let mark = decoder.record.mark();
        self.read_part(node, slot, decoder, target)?;
        // Reading it as a block has recorded the same deviations.
        if decoder.knows(node) {
            decoder.record.go_back(mark);
        }
        Ok(())
    }

    fn read_part(&self, node: Node<'_>, slot: &Slot, decoder: &mut Decoder<'_>, target: &mut dyn Value) -> Result<()> {
        let part = self.part_mut(slot, target)?;
        if is_wildcard(slot) {
            *cast_mut(part).ok_or_else(mismatch)? = decoder.global(node)?;
            Ok(())
        } else if node.is(slot.namespace, slot.local) {
            decoder.element(node, slot, part)
        } else {
            decoder.record.text(DeviationKind::WrongName, node, &node.name().to_string());
            decoder.disguised(node, slot.field.is_secret, &mut |decoder| decoder.misnamed_element(node, slot, part))
        }
    }

    #[cold]
    fn missing_part(&self, parent: Node<'_>, slot: &Slot, decoder: &Decoder<'_>) -> Error {
        let advice = match self.content {
            Content::Parts(ty) if self.wrapper.is_some() => decoder.advice_on_missing(ty.get(), slot),
            _ => String::new(),
        };
        parent.locate(Error::new(ErrorKind::Missing, missing(parent, &slot.label()) + &advice))
    }

    /// Whether its body can say nothing but that it is there.
    fn is_void(&'static self) -> bool {
        self.slots(false).all(|slot| {
            let has_no_fields = || !slot.ty.layout().has_content() && slot.ty.layout().attributes.is_empty();
            self.wrapper.is_none() && matches!(slot.ty.kind, Kind::Struct) && has_no_fields()
        })
    }

    fn read_parts(
        &'static self,
        parent: Node<'_>,
        reply_to: Option<Route>,
        decoder: &mut Decoder<'_>,
        target: &mut dyn Value,
    ) -> Result<()> {
        let is_ordered = decoder.is_strictly_literal();
        let (mut rest, slots): (Vec<_>, Vec<_>) = (accessors(parent).collect(), self.slots(false).collect());
        // A shared value may have the name of the part that refers to it.
        if rest.len() > slots.len() {
            rest.sort_by_cached_key(|&node| decoder.is_referred_to(node));
        }
        let renamed = self.renamed_result(parent, reply_to, decoder);
        for &slot in &slots {
            // Axis has an element for such a part too, which names its attachment.
            let is_in_body = || rest.iter().any(|node| node.local() == slot.local);
            let attachment =
                self.attached_as(&slot).filter(|_| !is_in_body()).and_then(|_| decoder.attachment_named(slot.local));
            if let Some(attachment) = attachment {
                attached::read_part(attachment, &slot, self.part_mut(&slot, target)?)?;
                continue;
            }
            let is_exact = |node: &Node<'_>| {
                let is_result = renamed.is_some_and(|(part, result)| part == slot.local && result.id() == node.id());
                is_wildcard(&slot) || node.is(slot.namespace, slot.local) || is_result
            };
            let exact = rest.iter().position(is_exact);
            let near = || rest.iter().position(|node| node.local() == slot.local);
            let index = match if is_ordered { exact.filter(|&index| index == 0) } else { exact.or_else(near) } {
                Some(index) => index,
                None if slot.min == 0 => continue,
                None => {
                    decoder
                        .go_on_after(Err(self.missing_part(parent, &slot, decoder)), Subject::Field(parent, &slot))?;
                    continue;
                }
            };
            let is_early = rest[..index].iter().any(|&node| slots.iter().any(|slot| slot.local == node.local()));
            let node = rest.remove(index);
            if is_early && !self.is_encoded() {
                decoder.record.element(DeviationKind::OutOfOrder, node);
            }
            if slot.field.drops_nil && decoder.drops_nil(&slot, node)? {
                continue;
            } else if slot.min > 0 || is_wildcard(&slot) || !decoder.takes_as_absent(&slot, node) {
                let outcome = self.read_part(node, &slot, decoder, target);
                decoder.go_on_after(outcome, Subject::Other)?;
            }
        }
        for &stray in &rest {
            let outcome = skip(stray, slots.iter().any(|slot| slot.local == stray.local()), decoder);
            let subject = match self.content {
                Content::Parts(ty) => Subject::Child(stray, ty.get().layout(), None),
                _ => Subject::Other,
            };
            decoder.go_on_after(outcome, subject)?;
        }
        Ok(())
    }
}

/// WCF writes a header that has no value as nil.
fn is_nil(node: Node<'_>) -> bool {
    node.nil_attribute().is_some_and(|nil| says_nil(nil.value()))
}

fn missing(parent: Node<'_>, what: &str) -> String {
    let found = parent.children().next().map(|first| format!("; found {}", first.name())).unwrap_or_default();
    format!("{what} is missing{found}")
}

/// Keeping one of two would be a guess.
fn one_too_many(node: Node<'_>) -> Error {
    let message = format!("the element {} is not allowed here: it is one too many", node.name());
    node.locate(Error::new(ErrorKind::Unexpected, message))
}

fn skip(node: Node<'_>, is_repeated: bool, decoder: &mut Decoder<'_>) -> Result<()> {
    if decoder.is_referred_to(node) {
        decoder.leave_to_references(node);
    } else if is_repeated {
        return Err(one_too_many(node));
    } else if decoder.is_strict() {
        let message = format!("the element {} is not allowed here", node.name());
        return Err(node.locate(Error::new(ErrorKind::Unexpected, message)));
    } else {
        decoder.record.skip(node);
    }
    Ok(())
}
