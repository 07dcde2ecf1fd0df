//! What a server has been told, which every step of a request reads.

use std::sync::{Arc, OnceLock};

use super::dispatch::Directory;
use super::failure::Raised;
use super::{Context, Contract};
use crate::codec::Package;
use crate::error::Error;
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
    #[cfg(feature = "security")]
    pub signatures: super::signatures::Signatures,
    /// Set by the first request.
    pub has_started: OnceLock<()>,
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
            #[cfg(feature = "security")]
            signatures: Default::default(),
            has_started: OnceLock::new(),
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

    /// Warns of each port type that is served with less than its policy requires.
    pub fn warn_of_missing_verifier(&self) {
        #[cfg(feature = "security")]
        if self.verifier.is_some() {
            return;
        }
        for port in self.directory.routes().iter().map(|routes| routes.port) {
            if port.operations.iter().any(|operation| operation.requires_token) {
                tracing::warn!(
                    port_type = port.name,
                    "the contract requires a UsernameToken, but callers without one are admitted; use `Server::with_token_verifier`"
                );
            }
        }
    }

    /// `error` without the value of any secret field that a request may have.
    pub fn screen(&self, error: Error) -> Error {
        let mut secrets = self.schema.map(Schema::secrets).unwrap_or_default();
        for port in self.directory.routes().iter().map(|routes| routes.port) {
            secrets.extend(&port.schema.secrets());
            port.operations
                .iter()
                .flat_map(|operation| operation.input.secret_parts())
                .for_each(|part| secrets.add(part));
        }
        secrets.screen(error)
    }

    /// Whether every request must be signed.
    pub fn demands_signature(&self) -> bool {
        #[cfg(feature = "security")]
        return self.signatures.verifier.is_some();
        #[cfg(not(feature = "security"))]
        false
    }

    /// Signs a reply, if the server signs any.
    #[cfg_attr(not(feature = "security"), allow(unused_variables))]
    pub fn sign(&self, package: &mut Package, context: &Context) -> Result<(), Raised> {
        #[cfg(feature = "security")]
        self.signatures.sign(package, context)?;
        Ok(())
    }

    pub fn write_options(&self, context: &Context) -> WriteOptions {
        WriteOptions { version: context.version, checks_facets: self.checks_facets, encoding: None }
    }
}
