//! Generated source, and putting it on disk.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, io};

use crate::diagnostic::{Diagnostic, Error};

/// The result of [`Config::generate`](crate::Config::generate).
///
/// ```
/// let schema = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><complexType name="Empty"/></schema>"#;
/// let generated = wsdl_codegen::Config::new().generate_from_text(schema, "empty.xsd")?;
/// assert!(generated.source().contains("pub struct Empty"));
/// # Ok::<(), wsdl_codegen::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Generated {
    source: String,
    warnings: Vec<Diagnostic>,
    files: Vec<PathBuf>,
}

impl Generated {
    pub(crate) fn new(source: String, warnings: Vec<Diagnostic>, files: Vec<PathBuf>) -> Self {
        Self { source, warnings, files }
    }

    /// The formatted Rust source. The same inputs and options always give the same text.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// What is wrong with the contract, or left out of the code, without keeping it from being compiled.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Every file that was read, catalogs included.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Whether the file at `path` holds this source. Line ends do not count, since git may change them.
    pub fn is_written_at(&self, path: impl AsRef<Path>) -> bool {
        let is_file = path.as_ref().is_file();
        is_file
            && fs::read_to_string(path).is_ok_and(|old| old == self.source || old.replace("\r\n", "\n") == self.source)
    }

    /// Writes the source to `path` unless it is there already. A failure leaves the old file as it was.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        if self.is_written_at(path) {
            return Ok(());
        }
        let target = fs::canonicalize(path).ok();
        if self.files.iter().any(|input| target.is_some() && fs::canonicalize(input).ok() == target) {
            return Err(Diagnostic::error(format!("the output `{}` is one of the inputs", path.display())).into());
        }
        write_atomically(path, self.source.as_bytes())
            .map_err(|error| Diagnostic::error(format!("cannot write `{}`: {error}", path.display())).into())
    }

    pub(crate) fn deliver_to_cargo(&self, file: &Path) -> Result<(), Error> {
        const MOST_WARNINGS: usize = 20;
        let directory =
            env::var_os("OUT_DIR").or_else(|| file.is_absolute().then(Default::default)).ok_or_else(|| {
                Diagnostic::error("OUT_DIR is not set")
                    .help("call `compile` from build.rs, or use `Config::generate` elsewhere")
            })?;
        // A line break from a contract would start a Cargo instruction of the contract's choosing.
        let instruct = |key: &str, value: &str| println!("cargo:{key}={}", value.replace(['\n', '\r'], " "));
        self.files.iter().for_each(|file| instruct("rerun-if-changed", &file.to_string_lossy()));
        self.warnings.iter().take(MOST_WARNINGS).for_each(|warning| instruct("warning", &warning.one_line()));
        if let Some(more @ 1..) = self.warnings.len().checked_sub(MOST_WARNINGS) {
            instruct("warning", &format!("{more} more warnings; the command `wsdl-codegen` shows them all"));
        }
        self.write(Path::new(&directory).join(file))
    }
}

/// Replaces a file in one step, so that nobody sees half of it.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    // A link keeps pointing at the file, and a device such as /dev/stdout is not replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    if let Some(parent) = path.parent() {
        fs::create_dir_all(parent)?;
    }
    let temporary =
        path.with_extension(format!("{}-{}.tmp", std::process::id(), WRITES.fetch_add(1, Ordering::Relaxed)));
    let outcome = fs::write(&temporary, bytes)
        .and_then(|()| old.map_or(Ok(()), |old| fs::set_permissions(&temporary, old.permissions())))
        .and_then(|()| fs::rename(&temporary, &path));
    if outcome.is_err() {
        let _ = fs::remove_file(&temporary);
    }
    outcome
}
