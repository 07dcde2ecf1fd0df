//! What the test suites share.

mod command;
mod consumer;
mod folder;

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::process::Command;

pub use command::command;
pub use consumer::Consumer;
pub use folder::Folder;

/// The root of the workspace.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are inside the workspace")
}

/// A path in the folder of outside material that `WSDL_SHARED` names.
pub fn shared(path: &str) -> PathBuf {
    let folder = std::env::var_os("WSDL_SHARED")
        .expect("set WSDL_SHARED to the folder that holds corpus/, xsdtests/ and bench/");
    let path = workspace().join(folder).join(path);
    path.canonicalize().unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// A script of `tests/peers`, run by the Python that `PYTHON` names.
pub fn python(script: &str) -> Command {
    let mut command = Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
    command.arg(workspace().join("tests/peers").join(script));
    command
}

/// The rows of a tab-separated index, each by column name.
pub fn rows(path: &Path) -> Vec<std::collections::HashMap<String, String>> {
    let text = std::fs::read_to_string(path).expect("the index is readable");
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let columns: Vec<String> = lines.next().expect("the index has a header").collect();
    lines.map(|cells| columns.iter().cloned().zip(cells).collect()).collect()
}

/// Asserts an error whose text holds `reason`. Any error would not do, since a typo in a fixture gives one too.
#[track_caller]
pub fn assert_fails(result: Result<impl Debug, impl Display>, reason: &str) {
    let error = result.expect_err(reason).to_string();
    assert!(error.contains(reason), "no `{reason}` in: {error}");
}
