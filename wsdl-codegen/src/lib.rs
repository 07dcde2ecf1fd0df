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
mod resolve;
#[cfg(feature = "cli")]
mod vendor;

pub use config::Config;
pub use diagnostic::{Diagnostic, Error, Location, Severity};
pub use fault_tree::{FaultField, FaultTree, FaultType};
pub use output::Generated;

/// What the command needs beyond the public API. It may change in any release.
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod __private {
    pub use crate::explore::{Direction, Explorer, Operation, Outcome, Summary};
    pub use crate::output::Package;
    pub use crate::vendor::{Post, Progress, Vendor, Vendored};
    use crate::{Config, Diagnostic, Error};

    /// Reads a contract, and gives it to `work` with its warnings.
    pub fn explore<T: Send>(
        config: &Config,
        paths: &[std::path::PathBuf],
        work: impl FnOnce(Explorer<'_>, &[Diagnostic]) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        crate::pipeline::explore(&config.options, &crate::load::Input::files(paths), work)
    }

    /// Generates a contract as a crate in `folder`, without writing it yet.
    pub fn package(config: &Config, paths: &[std::path::PathBuf], folder: &std::path::Path) -> Result<Package, Error> {
        let (root, modules) = crate::pipeline::render(&config.options, &crate::load::Input::files(paths), true)?;
        Ok(Package::new(folder, root, modules, config.options.serde))
    }

    /// The candidate that `wanted` is most likely a slip for.
    pub fn closest<'a>(wanted: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
        crate::diagnostic::closest(wanted, candidates)
    }
}

/// Compiles a contract from a build script, with the default options. See [`Config::compile`].
pub fn compile(path: impl AsRef<std::path::Path>) -> Result<(), Error> {
    Config::new().compile(path)
}
