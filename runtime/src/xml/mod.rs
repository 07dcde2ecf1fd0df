//! The one XML reader and writer. The compiler reads contracts with it too.

mod builder;
mod charset;
mod document;
pub(crate) mod drafts;
pub(crate) mod escape;
mod indent;
mod mislabelled;
mod node;
mod options;
mod position;
mod prefix_index;
mod prefixes;
mod qname;
mod reader;
mod references;
mod scanner;
pub(crate) mod steps;
#[cfg(feature = "__compiler")]
mod subset;
mod tree;
mod white_space;
mod writer;

pub(crate) use charset::decode_plain_text;
pub use charset::{Decoded, decode_text};
pub use document::{Document, NodeId};
pub(crate) use indent::indented;
pub(crate) use mislabelled::{Redecoded, decode_reply};
pub use node::{Attribute, Node};
pub use options::{DecodeOptions, Limits};
pub(crate) use prefixes::Prefixes;
pub use qname::QName;
pub(crate) use qname::{Shared, split_expanded};
pub use reader::Doctype;
#[cfg(feature = "security")]
pub use references::expand_text;
#[cfg(fuzzing)]
pub use scanner::check_scanner;
pub use white_space::WhiteSpace;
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

/// A build with `WSDL_TEST_NO_SHORT_CUTS` set decodes and encodes by the general paths alone, so that the suites can
/// hold both ways to the same results.
pub const HAS_SHORT_CUTS: bool = option_env!("WSDL_TEST_NO_SHORT_CUTS").is_none();

/// Starts the namespace that repairing gives a prefix which nothing declares.
pub(crate) const UNDECLARED: &str = "urn:wsdl-codegen:undeclared:";

pub(crate) fn is_undeclared(namespace: &str) -> bool {
    namespace.starts_with(UNDECLARED)
}

/// `a == b`, for names that are often empty. An empty string has a dangling pointer, and on some
/// processors `memcmp` takes a hundred cycles over one of those.
#[inline]
pub(crate) fn same(a: &str, b: &str) -> bool {
    a.len() == b.len() && (a.is_empty() || a == b)
}

/// The offset of the first byte whose entry in `table` has a bit of `mask`.
#[inline]
fn find_marked(text: &str, table: &[u8; 256], mask: u8) -> Option<usize> {
    // Most text has none, so eight bytes share one branch. Patterns stay fast in a build script, which is not optimised.
    let mut rest = text.as_bytes();
    while let &[a, b, c, d, e, f, g, h, ref later @ ..] = rest {
        let first = table[a as usize] | table[b as usize] | table[c as usize] | table[d as usize];
        let second = table[e as usize] | table[f as usize] | table[g as usize] | table[h as usize];
        if (first | second) & mask != 0 {
            break;
        }
        rest = later;
    }
    while let &[byte, ref later @ ..] = rest {
        if table[byte as usize] & mask != 0 {
            return Some(text.len() - rest.len());
        }
        rest = later;
    }
    None
}

pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// Trims XML's white space, which is less than Unicode's.
pub(crate) fn trim(text: &str) -> &str {
    // The one other ASCII space, the form feed, cannot occur in XML.
    text.trim_ascii()
}

/// Whether XML can carry `c`.
pub(crate) fn is_char(c: char) -> bool {
    c.is_xml_char()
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
