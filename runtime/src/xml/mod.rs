//! The one XML reader and writer. The compiler reads contracts with it too.

mod charset;
mod document;
mod position;
mod reader;
mod references;
mod scope;
mod writer;

pub use charset::{Decoded, decode_text};
pub use document::{Attribute, Document, Node, NodeId};
pub use reader::Doctype;
pub(crate) use scope::Scope;
pub(crate) use writer::{Tag, Writer};

use xmlparser::XmlCharExt;

/// The namespace of the `xml` prefix.
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
/// The namespace of XML Schema.
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
/// The namespace of `xsi:type` and `xsi:nil`.
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// The namespace of SOAP 1.1 encoding.
pub const SOAP_ENCODING: &str = "http://schemas.xmlsoap.org/soap/encoding/";

pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// Trims XML's white space, which is less than Unicode's.
pub(crate) fn trim(text: &str) -> &str {
    // The one other ASCII space, the form feed, cannot occur in XML.
    text.trim_ascii()
}

pub(crate) fn is_name_char(c: char) -> bool {
    c != ':' && c.is_xml_name()
}

/// Whether `text` is a name without a colon.
pub fn is_ncname(text: &str) -> bool {
    text.starts_with(|c: char| c.is_xml_name_start()) && text.chars().all(is_name_char)
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_xml_name_start()) && is_name_token(text)
}

pub(crate) fn is_name_token(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_xml_name())
}

/// Splits `prefix:local`. The prefix is empty when there is none.
pub fn split_prefix(name: &str) -> (&str, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (&name[..colon], &name[colon + 1..]),
        None => ("", name),
    }
}

/// Replaces each character that XML cannot carry with U+FFFD.
pub(crate) fn replace_illegal(text: &str) -> String {
    text.chars().map(|c| if c.is_xml_char() { c } else { '\u{FFFD}' }).collect()
}
