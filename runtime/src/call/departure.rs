//! What happens to the body of a request after the hooks have seen it: ISO-8859-1, and gzip.

use super::Request;
use super::endpoint::Settings;
use crate::error::{Error, Result};

pub(super) fn convert(request: &mut Request, settings: &Settings) -> Result<()> {
    if settings.style.is_latin1 {
        request.recoded = Some(request.body.with_text_converted(to_latin1)?);
    }
    #[cfg(feature = "compression")]
    if settings.is_gzip {
        let packed = gzip(request.bytes()).map_err(|cause| Error::value(format!("gzip failed: {cause}")))?;
        request.recoded = Some(packed);
        request.set_header("Content-Encoding", "gzip");
    }
    Ok(())
}

#[cfg(feature = "compression")]
fn gzip(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes)?;
    encoder.finish()
}

#[derive(Clone, Copy)]
enum Place {
    Text,
    Tag,
    /// Inside an attribute's value, which ends at this quote.
    Value(char),
    Cdata,
}

fn to_latin1(xml: &str, out: &mut Vec<u8>) -> Result<()> {
    let mut place = Place::Text;
    for (index, c) in xml.char_indices() {
        place = match (place, c) {
            (Place::Text, '<') if xml[index..].starts_with("<![CDATA[") => Place::Cdata,
            (Place::Text, '<') => Place::Tag,
            (Place::Tag, '"' | '\'') => Place::Value(c),
            (Place::Tag, '>') => Place::Text,
            (Place::Value(quote), _) if c == quote => Place::Tag,
            (Place::Cdata, '>') if xml[..index].ends_with("]]") => Place::Text,
            _ => place,
        };
        let code = u32::from(c);
        match (u8::try_from(code), place) {
            // Many readers take the bytes between these for windows-1252.
            (Ok(byte @ (..0x80 | 0xA0..)), _) => out.push(byte),
            (_, Place::Text | Place::Value(_)) => out.extend(format!("&#{code};").bytes()),
            (_, Place::Cdata) => out.extend(format!("]]>&#{code};<![CDATA[").bytes()),
            (_, Place::Tag) => return Err(Error::value(format!("a name has `{c}`, which ISO-8859-1 lacks"))),
        }
    }
    Ok(())
}
