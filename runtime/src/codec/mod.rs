//! Reads values from parsed XML and writes them, guided by their tables. Nothing here is generic.

pub(crate) mod attachment;
mod decode;
mod deviation;
pub(crate) mod documents;
mod encode;
mod encoding;
pub(crate) mod failure;
mod multipart;
pub(crate) mod problems;
mod record;
mod wildcard;

pub use attachment::Attachment;
pub(crate) use attachment::Received;
pub(crate) use decode::{Decoder, literal, read_leniently, set_fixed_fields};
pub(crate) use deviation::Finding;
pub use deviation::{Deviation, DeviationKind};
pub(crate) use encode::{Encoder, text_of};
pub(crate) use encoding::{ENCODING_12, Encoding};
pub(crate) use multipart::{Package, PartWriter};
pub(crate) use record::{Forgiven, Record};
pub use wildcard::Wildcard;

pub(crate) const XOP: &str = "http://www.w3.org/2004/08/xop/include";
#[cfg(feature = "server")]
pub(crate) use decode::is_no_root;
