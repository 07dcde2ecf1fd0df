//! Generates Rust from WSDL and XSD, with SOAP faults as ordinary errors.
//!
//! In `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), wsdl_codegen::Error> {
//!     wsdl_codegen::compile("storage.wsdl")
//! }
//! ```
//!
//! That writes `$OUT_DIR/storage.rs`, for a module to `include!`. The generated code needs only the
//! crate `wsdl-runtime`. [`Config`] has the options.

#![warn(missing_docs)]

mod bind;
mod config;
mod diagnostic;
mod emit;
mod graph;
mod load;
mod model;
mod output;
mod parse;
mod pipeline;
mod resolve;

pub use config::Config;
pub use diagnostic::{Diagnostic, Error, Location, Severity};
pub use output::Generated;

/// Compiles a contract from a build script, with the default options. See [`Config::compile`].
pub fn compile(path: impl AsRef<std::path::Path>) -> Result<(), Error> {
    Config::new().compile(path)
}
