//! Folders of input files, and running the command in them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

/// A sound contract, with comments that mark where a test may add to it.
pub const SHOP: &str = include_str!("shop.wsdl");

/// Replacements, each of the first occurrence.
pub type Edits<'a> = &'a [(&'a str, &'a str)];

pub fn edited(text: &str, edits: Edits<'_>) -> String {
    edits.iter().fold(text.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "there is no `{from}` to replace");
        text.replacen(from, to, 1)
    })
}

pub fn schema(namespace: &str, content: &str) -> String {
    format!(
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="{namespace}">{content}</xs:schema>"#
    )
}

pub fn description(namespace: &str, content: &str) -> String {
    format!(
        r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" targetNamespace="{namespace}">{content}</definitions>"#
    )
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with `shop.wsdl`, after these edits.
    pub fn with_shop(edits: Edits<'_>) -> Self {
        let folder = Self::new();
        folder.write("shop.wsdl", edited(SHOP, edits));
        folder
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.join(name)).unwrap()
    }

    pub fn names_in(&self, directory: &str) -> Vec<String> {
        let entries = fs::read_dir(self.join(directory)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Dates a file back, and returns a function that tells whether it has been written since.
    pub fn watch(&self, name: &str) -> impl Fn() -> bool + use<> {
        let (path, long_ago) = (self.join(name), SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000));
        fs::File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
        move || fs::metadata(&path).unwrap().modified().unwrap() != long_ago
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        command_in(self.0.path(), arguments)
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(self.command(arguments))
    }
}

pub fn command_in(directory: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wsdl-codegen"));
    command.args(arguments).current_dir(directory);
    // A proxy would take the requests away from loopback.
    for name in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY"] {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    command
}

impl Run {
    pub fn of(mut command: Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code().expect("the command was not killed"), out, err }
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, 0, "{}\n{}", self.out, self.err);
        self
    }

    /// Asserts exit code 1, with `message` on standard error.
    #[track_caller]
    pub fn fails_with(self, message: &str) -> Self {
        assert!(
            self.code == 1 && self.err.contains(message),
            "no failure with `{message}`: {}\n{}",
            self.code,
            self.err
        );
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
