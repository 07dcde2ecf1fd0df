//! The XML reader: encodings, limits, and agreement with another parser.

mod agreement;
mod encodings;
mod limits;
