//! What the macros and the command need beyond the public API. It may change in any release.

#[cfg(feature = "cli")]
pub use command::*;

use crate::config::Config;
use crate::options::Layout;

/// The same options, for source that only rustc reads.
pub fn without_formatting(mut config: Config) -> Config {
    config.options.layout = Layout::Unformatted;
    config
}

#[cfg(feature = "cli")]
mod command {
    use std::path::{Path, PathBuf};

    use crate::config::Config;
    pub use crate::diagnostic::is_steering;
    use crate::diagnostic::{Diagnostic, Error};
    pub use crate::explore::*;
    use crate::load::Input;
    use crate::options::{Layout, Options};
    pub use crate::output::{Package, RuntimeSource};
    use crate::pipeline;
    pub use crate::remote::{Access, Change, endpoint, with_causes};
    pub use crate::vendor::{Progress, Vendor, Vendored};

    /// Reads a contract, and gives it to `work` with its warnings.
    pub fn explore<T: Send>(
        config: &Config,
        paths: &[PathBuf],
        work: impl FnOnce(Explorer, &[Diagnostic]) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        pipeline::explore(&config.options, &Input::files(paths), work)
    }

    /// Adds what is wrong with the envelope itself. The codec forgives that, so the rules of `check` find it.
    pub fn check_envelope(message: &SavedMessage, verdict: &mut Verdict) {
        const OF_SOAP_ITSELF: [&str; 3] = ["R9980", "R1001", "R1013"];
        let Some(text) = message.as_soap_11() else { return };
        let input = Input { path: "envelope.xml".into(), text: Some(text) };
        let Err(error) = pipeline::check(&Options::default(), &[input]) else { return };
        for found in
            error.diagnostics().iter().filter(|it| it.rule().is_some_and(|rule| OF_SOAP_ITSELF.contains(&rule)))
        {
            let Some(place) = found.location().map(|it| message.locate((it.line(), it.column()))) else { continue };
            verdict.add(Finding::without_place(found.clone().located(place)));
        }
    }

    /// Generates a contract as a crate in `folder`, without writing it yet.
    pub fn package(
        config: &Config,
        paths: &[PathBuf],
        folder: &Path,
        runtime: Option<RuntimeSource>,
    ) -> Result<Package, Error> {
        let options = Options { layout: Layout::FilePerModule, ..config.options.clone() };
        let (root, modules) = pipeline::render(&options, &Input::files(paths))?;
        Ok(Package::new(folder, root, modules, options.serde, runtime))
    }

    /// The candidate that `wanted` is most likely a slip for.
    pub fn closest<'a>(wanted: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
        crate::diagnostic::closest(wanted, candidates)
    }
}
