//! The server: how it is set up, and its `tower::Service`.

use std::convert::Infallible;
use std::error::Error;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{self, Poll};

use http_body::Body;
use tracing::Instrument;
use tracing::field::Empty;

use super::response::HttpResponse;
use super::settings::Settings;
use super::{Context, Contract, Routes, protocol};
use crate::soap::{Fault, Version};
use crate::value::Schema;
use crate::xml::{DecodeOptions, QName};

/// Serves the operations of one or more port types at one address, as a `tower::Service`.
///
/// ```
/// use wsdl_runtime::server::{Routes, Server};
///
/// fn serve(routes: Routes) -> Server {
///     Server::new(routes).with_max_request_size(1 << 20).with_redaction(|mut fault, context| {
///         if !context.http().headers.contains_key("x-operator") {
///             fault.details_mut().clear();
///         }
///         fault
///     })
/// }
/// ```
#[derive(Clone)]
pub struct Server(Arc<Settings>);

impl Server {
    /// A server for the versions of SOAP that the contract binds, and for requests of up to 16 MiB.
    pub fn new(routes: Routes) -> Self {
        Self(Arc::default()).with_routes(routes)
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// Serves another port type too.
    #[must_use]
    pub fn with_routes(self, routes: Routes) -> Self {
        self.with(|settings| settings.directory.add(routes))
    }

    /// Speaks these versions of SOAP, not those that the contract binds.
    #[must_use]
    pub fn with_versions(self, versions: &[Version]) -> Self {
        self.with(|settings| settings.versions = versions.to_vec())
    }

    /// Says that the handlers process the header block `{namespace}local`, so that a request may
    /// make it mandatory. Declared headers and those of WS-Addressing are understood already.
    #[must_use]
    pub fn with_understood_header(self, name: impl Into<QName>) -> Self {
        self.with(|settings| settings.understood.push(name.into()))
    }

    /// Takes requests without WS-Addressing headers, even where the contract requires them.
    #[must_use]
    pub fn with_optional_addressing(self) -> Self {
        self.with(|settings| settings.demands_addressing = false)
    }

    /// Sets how many bytes a request may have. It replaces the size among the options' limits.
    #[must_use]
    pub fn with_max_request_size(self, bytes: usize) -> Self {
        self.with(|settings| settings.max_request_size = bytes)
    }

    /// Sets how requests are read.
    #[must_use]
    pub fn with_decode_options(self, options: DecodeOptions) -> Self {
        self.with(|settings| settings.options = options)
    }

    /// Sets whether outputs and faults must keep to facets, fixed values and the lengths of lists. Turn it off to pass on
    /// a value that was received against the contract.
    #[must_use]
    pub fn with_facet_checks(self, is_on: bool) -> Self {
        self.with(|settings| settings.checks_facets = is_on)
    }

    /// Reads requests with a [combined](Schema::combine) schema, which must include the contract's own.
    #[must_use]
    pub fn with_schema(self, schema: &'static Schema) -> Self {
        self.with(|settings| settings.schema = Some(schema))
    }

    /// Publishes the contract at `?wsdl`, with all that it imports. `address` is where clients reach this server: it goes
    /// into every port and import, since the `Host` of a request is whatever its sender likes.
    #[must_use]
    pub fn with_contract(self, contract: &'static Contract, address: impl Into<String>) -> Self {
        self.with(|settings| settings.contract = Some((contract, address.into())))
    }

    /// Runs a handler only for a request whose UsernameToken is right. [`Context::username`] gives its user.
    #[cfg(feature = "security")]
    #[must_use]
    pub fn with_token_verifier(self, verifier: super::TokenVerifier) -> Self {
        self.with(|settings| settings.verifier = Some(verifier)).with_understood_header(crate::ws::security::SECURITY)
    }

    /// Runs a handler only for a request whose signature is right, and refuses a replay. `verifier` is a `Verifier` of
    /// the crate `wsdl-security`. [`Context::signed_by`] gives the signer.
    #[cfg(feature = "security")]
    #[must_use]
    pub fn with_verifier(self, verifier: impl crate::soap::signatures::VerifiesEnvelopes) -> Self {
        self.with(|settings| settings.signatures.verifier = Some(Arc::new(verifier)))
            .with_understood_header(crate::ws::security::SECURITY)
    }

    /// Signs replies and faults, but for the fault that refuses a request's own signature. `signer` is a `Signer` of the
    /// crate `wsdl-security`.
    #[cfg(feature = "security")]
    #[must_use]
    pub fn with_signer(self, signer: impl crate::soap::signatures::SignsEnvelopes) -> Self {
        self.with(|settings| settings.signatures.signers.add(Arc::new(signer)))
    }

    /// Sets whether [`Context::xml`] gives the envelope of each request, as for taking a signed payload out of it.
    #[cfg(feature = "security")]
    #[must_use]
    pub fn with_request_xml(self, is_kept: bool) -> Self {
        self.with(|settings| settings.signatures.keeps_xml = is_kept)
    }

    /// Passes every fault through `redact` before it leaves, the server's own included. If `redact`
    /// panics, a fault that reveals nothing is sent.
    ///
    /// A reason that was derived from a detail is derived again from what `redact` leaves of that detail.
    #[must_use]
    pub fn with_redaction(self, redact: impl Fn(Fault, &Context) -> Fault + Send + Sync + 'static) -> Self {
        self.with(|settings| settings.redaction = Some(Arc::new(redact)))
    }

    /// Sends faults to the destinations that requests name, where `delivery` allows them.
    #[cfg(feature = "delivery")]
    #[must_use]
    pub fn with_delivery(self, delivery: super::Delivery) -> Self {
        self.with(|settings| settings.delivery = Some(delivery))
    }
}

impl<B> tower_service::Service<http::Request<B>> for Server
where
    B: Body<Data: Send, Error: Into<Box<dyn Error + Send + Sync>>> + Send + 'static,
{
    type Response = HttpResponse;
    type Error = Infallible;
    type Future = Pin<Box<dyn Future<Output = Result<HttpResponse, Infallible>> + Send>>;

    fn poll_ready(&mut self, _: &mut task::Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: http::Request<B>) -> Self::Future {
        let settings = Arc::clone(&self.0);
        settings.has_started.get_or_init(|| settings.warn_of_missing_verifier());
        let span = tracing::info_span!("soap_request", port_type = Empty, operation = Empty, status = Empty);
        let answer = async move {
            let response = protocol::serve(&settings, request).await.unwrap_or_else(HttpResponse::from);
            tracing::Span::current().record("status", response.status().as_u16());
            Ok(response)
        };
        Box::pin(answer.instrument(span))
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Server").field("routes", &self.0.directory.routes()).field("versions", &self.0.versions()))
            .finish_non_exhaustive()
    }
}
