//! Copies XML that stays raw, together with what it refers to, since the rest of the message is not kept.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::super::Decoder;
use crate::error::{ErrorKind, Result};
use crate::value::{Attributes, RawElement, Text, stack};
use crate::xml::Node;

impl Decoder<'_> {
    /// A reference that cannot be followed stays as it is written, and past the limits all do. That can only
    /// be seen in a fault, since a success is then refused.
    pub fn copy(&mut self, node: Node<'_>) -> RawElement {
        self.has_read_data = true;
        let mark = self.record.mark();
        let mut copy = self.copy_within_limits(node).unwrap_or_else(|_| {
            self.record.go_back(mark);
            RawElement::of(node)
        });
        self.mark_secrets(node, &mut copy);
        copy
    }

    fn copy_within_limits(&mut self, node: Node<'_>) -> Result<RawElement> {
        let shared = match self.follow(node, None) {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            outcome => outcome.ok().flatten(),
        };
        let mut copy = self.copy_without_children(node, shared.unwrap_or(node));
        let (mut outcome, is_inlined) = (Ok(()), self.inline_attachment(shared.unwrap_or(node), &mut copy));
        for child in shared.unwrap_or(node).children().filter(|_| !is_inlined) {
            outcome = stack::nested(|| self.copy_within_limits(child).map(|child| copy.children.push(child)));
            if outcome.is_err() {
                break;
            }
        }
        if shared.is_some() {
            self.references.leave();
        }
        outcome.map(|()| copy)
    }

    /// Puts base64 in the place of an `xop:Include`, if that can be done.
    #[inline(never)]
    fn inline_attachment(&mut self, node: Node<'_>, copy: &mut RawElement) -> bool {
        let bytes = self.included_url(node).and_then(|url| self.fetch(node, url).ok());
        bytes.map(|bytes| copy.text = STANDARD.encode(bytes).into()).is_some()
    }

    #[inline(never)]
    fn copy_without_children(&self, named: Node<'_>, value: Node<'_>) -> RawElement {
        let attributes = self.raw_attributes(value);
        RawElement { name: named.name(), attributes, text: Text::of(value), children: Vec::new(), is_secret: false }
    }

    /// The attributes of `value`, without those that only served to find it.
    pub fn raw_attributes(&self, value: Node<'_>) -> Attributes {
        let mut attributes = Attributes::default();
        for (holder, attribute) in self.with_those_of_referrer(value) {
            if holder.id() != value.id() {
                attributes.items.retain(|(name, _)| !name.is(attribute.namespace(), attribute.local()));
                attributes.keep(holder, attribute);
            } else if !self.references.explains(holder, attribute) {
                attributes.keep(holder, attribute);
            }
        }
        attributes
    }
}
