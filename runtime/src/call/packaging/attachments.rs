//! Makes attachments of the parts beside the envelope.

use std::sync::Arc;

use super::mime::Part;
use super::{Flaws, coding};
use crate::codec::attachment::Location;
use crate::codec::{Attachment, Received, XOP};
use crate::error::Excerpt;
use crate::operation::MediaType;
use crate::xml::Document;

/// A part that cannot be decoded is left out, so that only a reference to it is an error. `base` is the URL that
/// locations are relative to.
pub(super) fn of_parts(body: &Arc<Vec<u8>>, parts: &[Part<'_>], base: &str, flaws: &mut Flaws) -> Received {
    let base: Arc<str> = base[..base.rfind('/').map_or(0, |slash| slash + 1)].into();
    let located = parts.iter().filter_map(|part| {
        let mut attachment = attachment(body, part, flaws)?;
        let written = Some(part.header("content-location")).filter(|it| !it.is_empty());
        attachment.location = written.map(|written| Location { written: written.into(), base: Arc::clone(&base) });
        Some(attachment)
    });
    Received::new(located.collect())
}

fn attachment(body: &Arc<Vec<u8>>, part: &Part<'_>, flaws: &mut Flaws) -> Option<Attachment> {
    let label = part.header("content-transfer-encoding").to_ascii_lowercase();
    let whole = |bytes: Vec<u8>| (0..bytes.len(), Arc::new(bytes));
    let content = match label.as_str() {
        "" | "binary" | "8bit" | "7bit" => {
            let start = part.content.as_ptr().addr() - body.as_ptr().addr();
            Some((start..start + part.content.len(), Arc::clone(body)))
        }
        "quoted-printable" => Some(whole(coding::quoted_printable(part.content))),
        "base64" => {
            Some(coding::base64(part.content, flaws)).filter(|&(_, is_whole)| is_whole).map(|(bytes, _)| whole(bytes))
        }
        _ => None,
    };
    let Some((range, buffer)) = content else {
        flaws.forgive(&format!("the attachment {} cannot be read as {}", Excerpt(part.id()), Excerpt(&label)));
        return None;
    };
    let mut attachment = Attachment::received(part.id(), part.header("content-type"), buffer, range);
    attachment.name =
        attachment.name.or_else(|| MediaType::parse(part.header("content-disposition")).parameter("name"));
    Some(attachment)
}

/// Every `xop:Include` must name a part, even one in an element that nothing reads.
pub(crate) fn check_includes(document: &Document<'_>, received: &Received, flaws: &mut Flaws) {
    let mut includes = document.root().descendants().filter(|node| node.is(XOP, "Include"));
    let missing = includes.find_map(|node| {
        received.at(node.attribute("href").unwrap_or_default().trim()).err().map(|error| node.locate(error))
    });
    if let Some(error) = missing {
        flaws.refuse(error);
    }
}
