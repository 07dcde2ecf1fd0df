//! The parts of a message, and how its Rust value is written as an envelope.

use super::{Content, Message, Route, attached};
use crate::codec::{Attachment, Encoder, Encoding, Package, PartWriter};
use crate::error::Result;
use crate::soap::{Header, Style, Version, WriteOptions, write_parts};
use crate::value::RawElement;
use crate::value::reflect::{Shape, Value, cast};
use crate::value::scalar::mismatch;
use crate::value::table::{Field, Role, Slot};
use crate::ws::security::{self, SECURITY};
use crate::xml::{Node, QName};

/// How an envelope is spelled, and what goes around it.
#[derive(Clone, Copy)]
pub(crate) struct Wrapping<'a> {
    /// The `Content-Type` that the envelope has alone.
    pub content_type: &'a str,
    pub is_mtom: bool,
    pub attachments: &'a [Attachment],
    pub style: &'a Style,
}

impl Wrapping<'_> {
    /// `parts` has those that writing `envelope` gave.
    pub fn around(self, envelope: String, parts: Option<PartWriter>) -> Result<Package> {
        if parts.is_none() && self.attachments.is_empty() && !self.is_mtom {
            return Ok(Package::plain(envelope, self.content_type));
        }
        let mut parts = parts.unwrap_or_else(PartWriter::new);
        self.attachments.iter().try_for_each(|it| parts.add(it.id(), it.media_type(), it.bytes()))?;
        Ok(parts.finish(envelope, self.content_type, self.is_mtom))
    }
}

impl Message {
    /// The parts that travel in the header, or those that travel in the body.
    pub(super) fn slots(&'static self, in_header: bool) -> impl Iterator<Item = Slot> + Clone {
        let (only, parts) = match &self.content {
            Content::None => (None, &[][..]),
            Content::Body(field) => (Some(field), &[][..]),
            Content::Parts(ty) => (None, &ty.get().layout().particles[..]),
        };
        let only = only.filter(|field| field.in_header == in_header).map(|field| Slot::new(field, "", 0, 0));
        only.into_iter().chain(parts.iter().copied().filter(move |slot| slot.field.in_header == in_header))
    }

    /// The name of the first element in its body, which is empty if it has none. `None` if any will do.
    #[cfg(feature = "server")]
    pub(crate) fn signature(&'static self) -> Option<(&'static str, &'static str)> {
        match self.slots(false).find(|slot| self.attached_as(slot).is_none()) {
            _ if self.wrapper.is_some() => self.wrapper,
            Some(slot) => (!is_wildcard(&slot)).then_some((slot.namespace, slot.local)),
            None => Some(("", "")),
        }
    }

    /// The type of its value. `None` if that is `()`.
    #[cfg(feature = "__command")]
    pub(crate) fn value_type(&self) -> Option<&'static crate::value::table::Type> {
        match self.content {
            Content::None => None,
            Content::Body(field) => Some(field.ty.get()),
            Content::Parts(ty) => Some(ty.get()),
        }
    }

    /// Its secret parts, which are in no schema.
    pub(crate) fn secret_parts(&'static self) -> impl Iterator<Item = &'static Field> {
        self.slots(true).chain(self.slots(false)).map(|slot| slot.field).filter(|field| field.is_secret)
    }

    /// Whether it has a header part of this name.
    pub(crate) fn declares_header(&'static self, name: &QName) -> bool {
        self.slots(true).any(|slot| name.is(slot.namespace, slot.local))
    }

    /// Whether `node` has the name of its wrapper, or of a part that stands in its body.
    pub(crate) fn has_in_body(&'static self, node: Node<'_>) -> bool {
        match self.wrapper {
            Some((_, local)) => node.local() == local,
            None => self.slots(false).any(|slot| node.is(slot.namespace, slot.local)),
        }
    }

    /// How many elements its body holds.
    #[cfg(feature = "server")]
    pub(crate) fn body_length(&'static self) -> usize {
        if self.wrapper.is_some() { 1 } else { self.slots(false).count() }
    }

    /// Whether `value` can be this message. Only a struct of another type is caught here; writing catches the rest.
    pub(crate) fn is_type_of(&'static self, value: &dyn Value) -> bool {
        match (&self.content, value.reflect()) {
            (Content::Parts(ty), Shape::Struct(own)) => ty.get().is(own),
            (Content::Body(field), Shape::Struct(own)) => field.ty.get().is(own),
            _ => true,
        }
    }

    fn encoding_of_header(&self, slot: &Slot, version: Version) -> Option<Encoding> {
        let of_version = if version == Version::Soap11 { Encoding::Soap11 } else { Encoding::Soap12 };
        self.encoded_headers.contains(&slot.local).then(|| self.encoding(version).unwrap_or(of_version))
    }

    fn part<'a>(&self, slot: &Slot, value: &'a dyn Value) -> Option<&'a dyn Value> {
        if matches!(self.content, Content::Parts(_)) { slot.occurrences(value).next() } else { Some(value) }
    }

    /// Writes an envelope. A header part that `value` has replaces any of `headers` with its name, but for `Security`.
    /// `reply_to` is the operation that this message is the output of, and `None` for a request.
    pub(crate) fn write(
        &'static self,
        reply_to: Option<Route>,
        options: WriteOptions,
        value: &dyn Value,
        headers: &[&Header],
        wrapping: Wrapping<'_>,
    ) -> Result<Package> {
        let mut own: Vec<_> = self.slots(true).filter_map(|slot| Some((slot, self.part(&slot, value)?))).collect();
        let has_security = headers.iter().any(|header| *header.name() == SECURITY);
        let security = own.iter().position(|(slot, _)| has_security && SECURITY.is(slot.namespace, slot.local));
        let security = security.map(|index| as_header(own.remove(index))).transpose()?;
        let headers = security::merge_blocks(headers.iter().copied().chain(&security))?;
        let is_replaced = |header: &Header| own.iter().any(|(slot, _)| header.name().is(slot.namespace, slot.local));
        let mut header = |encoder: &mut Encoder<'_>| {
            for header in &headers {
                if !is_replaced(header) {
                    header.write(encoder, options.version)?;
                }
            }
            own.iter().try_for_each(|(slot, part)| {
                encoder.encoding = self.encoding_of_header(slot, options.version);
                encoder.impose_style(options.version.namespace());
                encoder.element(slot, *part)
            })
        };
        let has_header = !own.is_empty() || !headers.is_empty();
        let (envelope, encoding) = (options.version.namespace(), self.encoding(options.version));
        let (in_body, mut parts) = (self.slots(false), None);
        let xml = write_parts(
            WriteOptions { encoding, ..options },
            wrapping.style,
            if has_header { Some(&mut header) } else { None },
            &mut |encoder| {
                encoder.parts = wrapping.is_mtom.then(PartWriter::new);
                let wrapper = self.wrapper.map(|(namespace, local)| encoder.writer.start(namespace, local));
                if let (Some(_), Some(encoding)) = (wrapper, encoding) {
                    encoder.writer.attribute(envelope, "encodingStyle", encoding.namespace())?;
                    if let Some(route) = reply_to.filter(|_| options.version == Version::Soap12) {
                        self.name_result(route, encoder)?;
                    }
                }
                for slot in in_body.clone() {
                    if self.attached_as(&slot).is_some() {
                        continue;
                    }
                    if wrapper.is_none() {
                        encoder.impose_style(envelope);
                    }
                    match self.part(&slot, value) {
                        Some(part) => match cast(part).filter(|_| is_wildcard(&slot)) {
                            Some(element) => encoder.any_element(element)?,
                            None => encoder.element(&slot, part)?,
                        },
                        None if slot.min > 0 && slot.field.drops_nil => {
                            encoder.make_up_count(
                                &slot,
                                slot.of(value).ok_or_else(mismatch)?,
                                0,
                                &mut Default::default(),
                            )?;
                        }
                        None if slot.min > 0 => return Err(mismatch()),
                        None if encoding.is_some() => encoder.null_part(&slot)?,
                        None => {}
                    }
                }
                if let Some(tag) = wrapper {
                    encoder.writer.end(tag);
                }
                parts = encoder.parts.take();
                Ok(())
            },
        )?;
        for slot in in_body.clone() {
            if let Some((media_type, part)) = self.attached_as(&slot).zip(self.part(&slot, value)) {
                attached::write_part(parts.get_or_insert_with(PartWriter::new), &slot, media_type, part)?;
            }
        }
        wrapping.around(xml, parts)
    }
}

fn as_header((slot, value): (Slot, &dyn Value)) -> Result<Header> {
    Ok(RawElement::parse(&Encoder::document(&mut |encoder| encoder.element(&slot, value))?)?.into())
}

pub(super) fn is_wildcard(slot: &Slot) -> bool {
    matches!(slot.role, Role::Any(_))
}
