//! Reads values from parsed XML and writes them, guided by their tables. Nothing here is generic.

mod decode;
mod deviation;
mod documents;
mod encode;
mod encoding;
mod record;

pub(crate) use decode::{AttachmentSource, Decoder, literal, missing_attachment, read_leniently};
pub use deviation::{Deviation, DeviationKind};
pub(crate) use encode::{Encoder, text_of};
pub(crate) use encoding::{ENCODING_12, Encoding};
pub(crate) use record::{Forgiven, Record};
