//! What a server has been told, which every step of a request reads.

use std::sync::Arc;

use super::dispatch::Directory;
use super::{Context, Contract};
use crate::soap::{Fault, Version, WriteOptions};
use crate::value::Schema;
use crate::xml::{DecodeOptions, QName};

type Redaction = dyn Fn(Fault, &Context) -> Fault + Send + Sync;

#[derive(Clone)]
pub(super) struct Settings {
    pub directory: Directory,
    pub versions: Vec<Version>,
    pub understood: Vec<QName>,
    pub demands_addressing: bool,
    pub max_request_size: usize,
    pub options: DecodeOptions,
    pub checks_facets: bool,
    pub schema: Option<&'static Schema>,
    /// The contract to publish, and the address to put in it.
    pub contract: Option<(&'static Contract, String)>,
    #[cfg(feature = "security")]
    pub verifier: Option<super::TokenVerifier>,
    pub redaction: Option<Arc<Redaction>>,
    #[cfg(feature = "delivery")]
    pub delivery: Option<super::Delivery>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            directory: Directory::default(),
            versions: Vec::new(),
            understood: Vec::new(),
            demands_addressing: true,
            max_request_size: 16 << 20,
            options: DecodeOptions::new(),
            checks_facets: true,
            schema: None,
            contract: None,
            #[cfg(feature = "security")]
            verifier: None,
            redaction: None,
            #[cfg(feature = "delivery")]
            delivery: None,
        }
    }
}

impl Settings {
    /// The versions of SOAP that it speaks, the preferred one first.
    pub fn versions(&self) -> &[Version] {
        if self.versions.is_empty() { self.directory.versions() } else { &self.versions }
    }

    pub fn write_options(&self, context: &Context) -> WriteOptions {
        WriteOptions { version: context.version, checks_facets: self.checks_facets, encoding: None }
    }
}
