//! Crates that are written and built while a test runs, for contracts that are not known before.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::workspace;

/// A crate under `target/consumers`. All share one target directory, so dependencies build once.
pub struct Consumer {
    name: String,
    directory: PathBuf,
}

impl Consumer {
    /// An empty crate. In `dependencies`, which ends its manifest, `WORKSPACE` stands for the workspace's path.
    pub fn new(name: &str, edition: &str, dependencies: &str) -> Self {
        let consumer = Self { name: name.to_owned(), directory: workspace().join("target/consumers").join(name) };
        let dependencies = dependencies.replace("WORKSPACE", &workspace().to_string_lossy().replace('\\', "/"));
        consumer.write(
            "Cargo.toml",
            &format!(
                "[workspace]\n[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"{edition}\"\n\
                 [profile.dev]\ndebug = false\nincremental = false\n[dependencies]\n{dependencies}\n"
            ),
        );
        // The workspace's versions are already downloaded.
        fs::copy(workspace().join("Cargo.lock"), consumer.directory.join("Cargo.lock"))
            .expect("the lock file is copied");
        consumer
    }

    /// An empty crate that depends on the runtime with these features.
    pub fn with_runtime(name: &str, features: &[&str]) -> Self {
        Self::new(name, "2024", &format!("wsdl-runtime = {{ path = \"WORKSPACE/runtime\", features = {features:?} }}"))
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// Writes a file unless it already has this text, so that Cargo rebuilds only what changed.
    pub fn write(&self, name: &str, text: &str) -> &Self {
        let path = self.directory.join(name);
        if !fs::read_to_string(&path).is_ok_and(|old| old == text) {
            fs::create_dir_all(path.parent().expect("a file has a parent")).expect("the target directory is writable");
            fs::write(path, text).expect("the target directory is writable");
        }
        self
    }

    /// Cargo, set up for this crate.
    pub fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments).current_dir(&self.directory).env("CARGO_TARGET_DIR", Self::target());
        command.env("CARGO_TERM_COLOR", "never");
        command
    }

    /// Runs Cargo, and fails the test with its messages unless it succeeds.
    pub fn succeed(&self, arguments: &[&str]) -> Output {
        let output = self.cargo(arguments).output().expect("cargo starts");
        let (out, errors) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert!(output.status.success(), "cargo {arguments:?} failed in {}:\n{out}\n{errors}", self.name);
        output
    }

    /// Builds the crate, and returns its program.
    pub fn build(&self) -> PathBuf {
        self.succeed(&["build", "--quiet"]);
        Self::target().join("debug").join(&self.name)
    }

    fn target() -> PathBuf {
        workspace().join("target/consumers/target")
    }
}
