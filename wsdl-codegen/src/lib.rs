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
//! crate `wsdl-runtime`. [`Config`] has the options, and can also [check](Config::check) a contract
//! and list its [faults](Config::faults).

#![warn(missing_docs)]

mod bind;
mod check;
mod config;
mod diagnostic;
mod emit;
#[cfg(feature = "cli")]
mod explore;
mod fault_tree;
mod flaws;
mod graph;
mod index;
mod load;
mod model;
mod options;
mod output;
mod pipeline;
#[cfg(feature = "cli")]
mod remote;
mod resolve;
#[cfg(feature = "cli")]
mod vendor;

pub use config::Config;
pub use diagnostic::{Diagnostic, Error, Location, Severity};
pub use fault_tree::{FaultField, FaultTree, FaultType};
pub use output::Generated;

#[doc(hidden)]
#[allow(missing_docs)]
#[path = "private.rs"]
pub mod __private;

/// Compiles a contract from a build script, with the default options. See [`Config::compile`].
pub fn compile(path: impl AsRef<std::path::Path>) -> Result<(), Error> {
    Config::new().compile(path)
}
