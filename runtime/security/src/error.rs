//! The error of this crate.

use std::fmt;

/// Why a key or a certificate cannot be read, or a signature cannot be made or is not accepted. It shows no secret.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    is_wrong_passphrase: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self { message: message.to_string(), is_wrong_passphrase: false }
    }

    pub(crate) fn wrong_passphrase() -> Self {
        Self { message: "the passphrase is wrong".to_owned(), is_wrong_passphrase: true }
    }

    pub(crate) fn in_file(self, path: &std::path::Path) -> Self {
        Self { message: format!("cannot read `{}`: {}", path.display(), self.message), ..self }
    }

    /// Whether a file is encrypted, and the passphrase does not open it.
    pub fn is_wrong_passphrase(&self) -> bool {
        self.is_wrong_passphrase
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
