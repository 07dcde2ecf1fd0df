//! Reads values from parsed XML and writes them, guided by their tables. Nothing here is generic.

mod decode;
mod deviation;
mod documents;
mod encode;
mod record;

pub(crate) use decode::{AttachmentSource, Decoder, literal, missing_attachment, read_leniently};
pub use deviation::{Deviation, DeviationKind};
pub(crate) use encode::{Encoder, text_of};
pub(crate) use record::{Forgiven, Record};
