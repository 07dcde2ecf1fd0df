//! Reads values from parsed XML and writes them, guided by their tables. Nothing here is generic.

mod decode;
mod documents;
mod encode;

pub(crate) use decode::{Decoder, literal};
pub(crate) use encode::{Encoder, text_of};
