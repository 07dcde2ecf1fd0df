//! The two versions of SOAP encoding.

use crate::xml::SOAP_ENCODING;

/// The rules that a message with `use="encoded"` is written by.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    /// Section 5 of SOAP 1.1.
    Soap11,
    Soap12,
}

pub(crate) const ENCODING_12: &str = "http://www.w3.org/2003/05/soap-encoding";

impl Encoding {
    /// The namespace of its attributes, which is its `encodingStyle` too.
    pub fn namespace(self) -> &'static str {
        match self {
            Self::Soap11 => SOAP_ENCODING,
            Self::Soap12 => ENCODING_12,
        }
    }
}
