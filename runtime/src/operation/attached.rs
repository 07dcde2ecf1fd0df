//! The parts of a message that its binding puts in attachments, by `mime:content`.

use super::{MediaType, Message};
use crate::codec::attachment::{after_cid, part_id};
use crate::codec::{Attachment, PartWriter, Received, read_leniently, text_of};
use crate::error::{Error, Result};
use crate::value::reflect::{Value, cast, cast_mut};
use crate::value::table::Slot;
use crate::xml::{Node, decode_plain_text, trim};

impl Message {
    /// The media type of a field that travels as an attachment.
    pub(super) fn attached_as(&self, slot: &Slot) -> Option<&'static str> {
        let is_possible = slot.namespace.is_empty() && slot.ty.is_simple() && !slot.ty.is_open();
        self.attached.iter().find(|&&(name, _)| is_possible && name == slot.local).map(|&(_, media_type)| media_type)
    }

    /// Many peers do not put the name of a part in its id. Then an element of that name may refer to it, or else it may
    /// be the only attachment, for the only part, and claimed by nothing else.
    pub(crate) fn name_attachments(&self, envelope: Node<'_>, received: &mut Received) {
        if self.attached.is_empty() {
            return;
        }
        let mut has_references = false;
        for node in envelope.descendants() {
            let texts = node.attributes().map(|attribute| attribute.value()).chain([node.text()]);
            let by_location = node.attribute("href").map(trim).filter(|url| received.is_at_location(url));
            let Some(url) = texts.map(trim).find(|text| after_cid(text).is_some()).or(by_location) else { continue };
            has_references = true;
            if self.attached.iter().any(|&(name, _)| name == node.local()) {
                received.name(url, node.local());
            }
        }
        if let ([(name, _)], [only], false) = (self.attached, &mut received.all[..], has_references) {
            only.name = Some((*name).to_owned());
        }
    }
}

pub(super) fn write_part(parts: &mut PartWriter, slot: &Slot, media_type: &str, value: &dyn Value) -> Result<()> {
    let (id, media_type) = (part_id(slot.local), if media_type.contains('*') { "" } else { media_type });
    match cast::<Vec<u8>>(value) {
        Some(bytes) => parts.add(&id, media_type, bytes),
        None => {
            let essence = media_type.split(';').next().filter(|it| !it.is_empty()).unwrap_or("text/plain");
            parts.add(&id, &format!("{essence}; charset=utf-8"), text_of(slot.ty, value).as_bytes())
        }
    }
}

pub(super) fn read_part(attachment: &Attachment, slot: &Slot, target: &mut dyn Value) -> Result<()> {
    if let Some(bytes) = cast_mut::<Vec<u8>>(target) {
        attachment.bytes().clone_into(bytes);
        return Ok(());
    }
    let invalid =
        |why: &str| Error::value(format!("the attachment `{}` is not a valid {}{why}", slot.local, slot.ty.label()));
    let charset = MediaType::parse(attachment.media_type()).parameter("charset");
    let text = decode_plain_text(attachment.bytes(), charset.as_deref());
    let text = text.map_err(|error| invalid(&format!(": {}", error.message())))?;
    if read_leniently(slot.ty, &text, target) { Ok(()) } else { Err(invalid("")) }
}
