//! Hashes the parts of a message, and shows an observer what was hashed.

use std::fmt;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::canonical::{Canonicalizer, Method, Subject};
use crate::error::Result;
use crate::keys::DigestAlgorithm;

/// The bytes that were hashed for one part of a signature, or for its `SignedInfo`. It displays all of itself, to be
/// compared with the other side's log.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SignedPart {
    name: String,
    canonical: String,
    digest: String,
    stated_digest: Option<String>,
}

impl SignedPart {
    /// The local name of the element.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its canonical form.
    pub fn canonical(&self) -> &str {
        &self.canonical
    }

    /// The hash of that, in base64.
    pub fn digest(&self) -> &str {
        &self.digest
    }

    /// The `DigestValue` in a message that is being verified. `SignedInfo` has none.
    pub fn stated_digest(&self) -> Option<&str> {
        self.stated_digest.as_deref()
    }
}

impl fmt::Display for SignedPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: digest {}", self.name, self.digest)?;
        if let Some(stated) = self.stated_digest.as_ref().filter(|stated| **stated != self.digest) {
            write!(f, ", but the message says {stated}")?;
        }
        write!(f, "\n{}", self.canonical)
    }
}

pub(super) type Observer = Arc<dyn Fn(&SignedPart) + Send + Sync>;

pub(super) struct Digester<'a> {
    pub canonicalizer: Canonicalizer<'a>,
    pub observer: Option<&'a (dyn Fn(&SignedPart) + Send + Sync)>,
}

impl Digester<'_> {
    /// The digest of a part. `stated` is the one that the message claims.
    pub fn digest(
        &mut self,
        subject: Subject<'_>,
        method: &Method,
        algorithm: DigestAlgorithm,
        stated: Option<&[u8]>,
    ) -> Result<Vec<u8>> {
        if self.observer.is_some() {
            return Ok(algorithm.hash(&self.observed_bytes(subject, method, algorithm, stated)?));
        }
        let mut hasher = algorithm.hasher();
        self.canonicalizer.write(subject, method, &mut |chunk| hasher.update(chunk))?;
        Ok(hasher.finalize().into())
    }

    pub fn observed_bytes(
        &mut self,
        subject: Subject<'_>,
        method: &Method,
        algorithm: DigestAlgorithm,
        stated: Option<&[u8]>,
    ) -> Result<Vec<u8>> {
        let bytes = self.canonicalizer.bytes(subject, method)?;
        if let Some(observer) = self.observer {
            observer(&SignedPart {
                name: subject.element.local().to_owned(),
                canonical: String::from_utf8_lossy(&bytes).into_owned(),
                digest: BASE64_STANDARD.encode(algorithm.hash(&bytes)),
                stated_digest: stated.map(|stated| BASE64_STANDARD.encode(stated)),
            });
        }
        Ok(bytes)
    }
}
