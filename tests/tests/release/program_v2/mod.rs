//! A program written for the second release. The module around it provides the generated code.

mod attachments;
mod contract;
mod encoded;
mod json;
mod listed;
mod listed_calls;
mod options;
mod strictness;

use super::{archive, fleet, gallery, garage, records, strict};
