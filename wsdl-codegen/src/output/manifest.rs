//! The `Cargo.toml` of a generated crate.

use std::path::{Component, Path, PathBuf};
use std::str::FromStr;
use std::{fs, path};

use crate::diagnostic::{Diagnostic, Error};

/// Where a generated crate takes `wsdl-runtime` from, if not from the registry.
#[derive(Clone)]
pub enum RuntimeSource {
    /// The folder of the runtime's `Cargo.toml`, relative to the working directory if it is not absolute.
    Path(PathBuf),
    /// The URL of a repository.
    Git(String),
}

impl FromStr for RuntimeSource {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.contains("://") {
            return url::Url::parse(text).map(|_| Self::Git(text.to_owned())).map_err(|_| "the URL is malformed");
        }
        let is_runtime = |folder: &PathBuf| {
            let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
            manifest.lines().any(|line| line.trim() == r#"name = "wsdl-runtime""#)
        };
        let found = [text.into(), Path::new(text).join("runtime")].into_iter().find(is_runtime);
        found.map(Self::Path).ok_or("expected the folder of wsdl-runtime or of its checkout, or a git URL with `://`")
    }
}

pub(super) fn text(folder: &Path, runtime: Option<&RuntimeSource>, has_serde: bool) -> Result<String, Error> {
    // A string of JSON is one of TOML too.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let source = match runtime {
        None => format!("version = {}", quoted(env!("CARGO_PKG_VERSION"))),
        Some(RuntimeSource::Git(url)) => format!("git = {}", quoted(url)),
        Some(RuntimeSource::Path(path)) => format!("path = {}", quoted(&seen_from(folder, path).to_string_lossy())),
    };
    let (name, features) = (crate_name(folder)?, if has_serde { r#", features = ["serde"]"# } else { "" });
    Ok(format!(
        r#"[package]
name = "{name}"
version = "0.1.0"
edition = "2024"
# A module may be called `bin`.
autobins = false

[lib]
doctest = false
test = false

[dependencies]
wsdl-runtime = {{ {source}{features} }}
"#
    ))
}

/// The name of the folder.
fn crate_name(folder: &Path) -> Result<String, Error> {
    let folder = resolved(folder);
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_allowed) {
        return Ok(name.into_owned());
    }
    let error = Diagnostic::error(format!("a crate is named after its folder, and `{name}` cannot name one"));
    Err(error.help("start with a letter, and use only letters, digits, `-` and `_`").into())
}

/// A relative path stays relative, so that the crate and the runtime can move together.
fn seen_from(folder: &Path, target: &Path) -> PathBuf {
    if target.is_absolute() {
        return target.to_owned();
    }
    let (folder, target) = (resolved(folder), resolved(target));
    let shared = folder.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(target.components().skip(shared)).collect()
}

/// The absolute path without links or `..`, though its last parts may not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
            resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
        }
    }
    resolved
}
