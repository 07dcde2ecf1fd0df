//! The codec for a contract that the command reads at run time.
//!
//! The compiler gives the same tables that it would write as source. Their values hold their fields in a list, and
//! show the codec the same parts as generated structs do, so every message takes the code that a generated client runs.

mod method;
mod types;
mod values;

pub use method::{Declared, Handler, Instance, Method, Outcome, routes};
pub use types::{Build, Definition, Form, Types};

/// The HTTP status with which a server sends `fault`.
pub fn http_status(fault: &crate::soap::Fault, version: crate::soap::Version) -> u16 {
    fault.http_status(version)
}
