//! Where a service is, and what every call to it carries.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::address::{basic_authorization, for_logs};
use super::hooks::{Cause, Hooks};
use super::message::HttpHeaders;
use super::{Request, Response, Traffic};
use crate::soap::{Header, Style, Version};
use crate::value::Schema;
use crate::ws::addressing::{AddressingVersion, EndpointReference};
use crate::ws::security;
use crate::xml::{DecodeOptions, QName};

/// The address of a service, with the settings for calling it. It does no I/O, and is cheap to clone.
///
/// `Debug` shows no credentials, header values or query string.
///
/// ```
/// use std::time::Duration;
/// use wsdl_runtime::call::Endpoint;
///
/// let endpoint = Endpoint::new("https://storage.example/soap")
///     .with_basic_auth("ada", "hunter2")
///     .with_timeout(Duration::from_secs(10));
/// assert!(!format!("{endpoint:?}").contains("hunter2"));
/// ```
#[derive(Clone)]
pub struct Endpoint(pub(super) Arc<Settings>);

#[derive(Clone)]
pub(super) struct Settings {
    pub address: String,
    pub version: Option<Version>,
    pub headers: Vec<Header>,
    pub http_headers: HttpHeaders,
    /// `None` leaves it to the contract, and `Some(None)` turns it off.
    addressing: Option<Option<AddressingVersion>>,
    /// The address with its reference parameters, when it has any.
    pub reference: Option<EndpointReference>,
    pub fault_to: Option<EndpointReference>,
    /// Whether it was ever given an endpoint reference, which needs WS-Addressing.
    has_references: bool,
    pub timeout: Duration,
    pub max_response_size: usize,
    pub options: DecodeOptions,
    pub understood: Vec<QName>,
    pub checks_facets: bool,
    /// `None` leaves it to the contract.
    pub is_mtom: Option<bool>,
    pub style: Style,
    #[cfg(feature = "compression")]
    pub is_gzip: bool,
    pub hooks: Hooks,
    #[cfg(feature = "__transport")]
    pub access: super::login::Access,
    pub schema: Option<&'static Schema>,
    #[cfg(feature = "security")]
    pub token: Option<super::UsernameToken>,
    #[cfg(feature = "security")]
    pub signatures: super::signing::Signatures,
}

impl Settings {
    /// The version of WS-Addressing to send, given the one that the contract requires.
    pub fn addressing_for(&self, required: Option<AddressingVersion>) -> Option<AddressingVersion> {
        self.addressing.unwrap_or(required.or(self.has_references.then_some(AddressingVersion::V1_0)))
    }
}

impl Endpoint {
    /// An endpoint whose calls time out after 60 seconds and take responses of up to 64 MiB.
    pub fn new(address: impl Into<String>) -> Self {
        Self(Arc::new(Settings {
            address: address.into(),
            version: None,
            headers: Vec::new(),
            http_headers: HttpHeaders::default(),
            addressing: None,
            reference: None,
            fault_to: None,
            has_references: false,
            timeout: Duration::from_secs(60),
            max_response_size: 64 << 20,
            options: DecodeOptions::new(),
            understood: Vec::new(),
            checks_facets: true,
            is_mtom: None,
            style: Style::default(),
            #[cfg(feature = "compression")]
            is_gzip: false,
            hooks: Hooks::default(),
            #[cfg(feature = "__transport")]
            access: Default::default(),
            schema: None,
            #[cfg(feature = "security")]
            token: None,
            #[cfg(feature = "security")]
            signatures: Default::default(),
        }))
    }

    pub(super) fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// Replaces the address, and keeps everything else, credentials included.
    #[must_use]
    pub fn with_address(self, address: impl Into<String>) -> Self {
        self.with(|settings| (settings.address, settings.reference) = (address.into(), None))
    }

    /// Sends WS-Addressing headers with every call: `To`, `Action`, a new `MessageID` and an anonymous `ReplyTo`.
    /// Without this, they are sent where the contract requires them.
    #[must_use]
    pub fn with_addressing(self, version: AddressingVersion) -> Self {
        self.with(|settings| settings.addressing = Some(Some(version)))
    }

    /// Sends no WS-Addressing headers, even where the contract requires them.
    #[must_use]
    pub fn without_addressing(self) -> Self {
        self.with(|settings| settings.addressing = Some(None))
    }

    /// Replaces the address with that of `reference`, whose parameters go with every call. Credentials
    /// are kept. It turns on WS-Addressing 1.0, unless this endpoint or the contract says otherwise.
    #[must_use]
    pub fn with_reference(self, reference: EndpointReference) -> Self {
        self.with_address(reference.address())
            .with(|settings| (settings.reference, settings.has_references) = (Some(reference), true))
    }

    /// Asks for faults to be sent elsewhere. It turns on WS-Addressing 1.0, unless this endpoint or the contract says otherwise.
    #[must_use]
    pub fn with_fault_to(self, destination: EndpointReference) -> Self {
        self.with(|settings| (settings.fault_to, settings.has_references) = (Some(destination), true))
    }

    /// Sends this version of SOAP, not that of the contract's first binding.
    #[must_use]
    pub fn with_version(self, version: Version) -> Self {
        self.with(|settings| settings.version = Some(version))
    }

    /// Sends a SOAP header block with every call. It replaces an earlier one with its name, but `Security` blocks are
    /// merged, each with those for its role.
    #[must_use]
    pub fn with_header(self, header: impl Into<Header>) -> Self {
        let header = header.into();
        self.with(|settings| {
            settings.headers.retain(|known| !security::is_replaced_by(known, &header));
            settings.headers.push(header);
            // A block that cannot be merged is an error later, when a request is written.
            if let Ok(merged) = security::merge_blocks(settings.headers.iter()) {
                settings.headers = merged.into_iter().map(Cow::into_owned).collect();
            }
        })
    }

    /// Sends an HTTP header with every call. It replaces an earlier or a default one with its name.
    #[must_use]
    pub fn with_http_header(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.with(|settings| settings.http_headers.set(name.into(), value.into()))
    }

    /// Sends HTTP basic authentication with every call.
    #[must_use]
    pub fn with_basic_auth(self, username: &str, password: &str) -> Self {
        self.with_http_header("Authorization", basic_authorization(username, password))
    }

    /// Sends a WS-Security UsernameToken with every call.
    #[cfg(feature = "security")]
    #[must_use]
    pub fn with_username_token(self, token: super::UsernameToken) -> Self {
        self.with(|settings| settings.token = Some(token))
    }

    /// Sets how long a call may take, from connecting to the last byte of the response.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        self.with(|settings| settings.timeout = timeout)
    }

    /// Sets how many bytes a response may have, before and after it is unpacked. It replaces the size among the options' limits.
    #[must_use]
    pub fn with_max_response_size(self, bytes: usize) -> Self {
        self.with(|settings| settings.max_response_size = bytes)
    }

    /// Sets how responses are read. A charset here replaces the one that the server names.
    #[must_use]
    pub fn with_decode_options(self, options: DecodeOptions) -> Self {
        self.with(|settings| settings.options = options)
    }

    /// Says that the program processes the header block `{namespace}local`, so that a response may make it mandatory.
    /// Declared headers and those of WS-Addressing are understood already.
    #[must_use]
    pub fn with_understood_header(self, name: impl Into<QName>) -> Self {
        self.with(|settings| settings.understood.push(name.into()))
    }

    /// Sets whether requests must keep to facets, fixed values and the lengths of lists. Turn it off to send back a
    /// value that the service itself has sent against its contract.
    #[must_use]
    pub fn with_facet_checks(self, is_on: bool) -> Self {
        self.with(|settings| settings.checks_facets = is_on)
    }

    /// Sets whether requests are sent as MTOM, with each base64Binary value in a MIME part of its own. By default they
    /// are where the contract's policy requires it.
    #[must_use]
    pub fn with_mtom(self, is_on: bool) -> Self {
        self.with(|settings| settings.is_mtom = Some(is_on))
    }

    /// Sets whether requests start with `<?xml version="1.0" encoding="utf-8"?>`.
    #[must_use]
    pub fn with_xml_declaration(self, is_on: bool) -> Self {
        self.with(|settings| settings.style.has_declaration = is_on)
    }

    /// Sets whether the Body's element declares its namespace as the default one, and so has no prefix.
    /// A request that names a type or a QName in no namespace keeps its prefixes, since a default would change that name.
    #[must_use]
    pub fn with_default_namespace(self, is_on: bool) -> Self {
        self.with(|settings| settings.style.has_default_namespace = is_on)
    }

    /// Chooses the prefix of a namespace in requests, that of the envelope too.
    #[must_use]
    pub fn with_prefix(self, prefix: impl Into<String>, namespace: impl Into<String>) -> Self {
        let (prefix, namespace) = (prefix.into(), namespace.into());
        self.with(|settings| {
            settings.style.prefixes.retain(|known| known.0 != prefix && known.1 != namespace);
            settings.style.prefixes.push((prefix, namespace));
        })
    }

    /// Sets whether each element in the Body of a request has an `xsi:type`, if its type has a name.
    #[must_use]
    pub fn with_explicit_types(self, is_on: bool) -> Self {
        self.with(|settings| settings.style.has_explicit_types = is_on)
    }

    /// Sets whether text that holds a `<` goes into the Body of a request as a CDATA section.
    #[must_use]
    pub fn with_cdata(self, is_on: bool) -> Self {
        self.with(|settings| settings.style.has_cdata = is_on)
    }

    /// Sets whether requests are in ISO-8859-1, not UTF-8. Other characters become character references.
    /// Request hooks see the text before it is converted.
    #[must_use]
    pub fn with_iso_8859_1(self, is_on: bool) -> Self {
        self.with(|settings| settings.style.is_latin1 = is_on)
    }

    /// Sets whether requests are packed with gzip. Request hooks see them before they are packed.
    #[cfg(feature = "compression")]
    #[must_use]
    pub fn with_gzip(self, is_on: bool) -> Self {
        self.with(|settings| settings.is_gzip = is_on)
    }

    /// Shows `observer` each request and response as it is on the wire.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(Traffic<'_>) + Send + Sync + 'static) -> Self {
        self.with(|settings| settings.hooks.observers.push(Arc::new(observer)))
    }

    /// Lets `hook` change each request before it leaves. Its error is a `CallError::Encode`, and nothing is sent.
    #[must_use]
    pub fn with_request_hook(self, hook: impl Fn(&mut Request) -> Result<(), Cause> + Send + Sync + 'static) -> Self {
        self.with(|settings| settings.hooks.on_request.push(Arc::new(hook)))
    }

    /// Lets `hook` change each response once it is unpacked, before it is read. Its error is a `CallError::Decode`,
    /// unless the response is a fault or an HTTP error.
    #[must_use]
    pub fn with_response_hook(self, hook: impl Fn(&mut Response) -> Result<(), Cause> + Send + Sync + 'static) -> Self {
        self.with(|settings| settings.hooks.on_response.push(Arc::new(hook)))
    }

    /// Reads responses with a [combined](Schema::combine) schema, which must include the contract's own.
    #[must_use]
    pub fn with_schema(self, schema: &'static Schema) -> Self {
        self.with(|settings| settings.schema = Some(schema))
    }

    /// Its address.
    pub fn address(&self) -> &str {
        &self.0.address
    }
}

impl From<&str> for Endpoint {
    fn from(address: &str) -> Self {
        Self::new(address)
    }
}

impl From<&String> for Endpoint {
    fn from(address: &String) -> Self {
        Self::new(address)
    }
}

impl From<String> for Endpoint {
    fn from(address: String) -> Self {
        Self::new(address)
    }
}

impl fmt::Debug for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headers: Vec<_> = self.0.headers.iter().map(|header| header.name()).collect();
        (f.debug_struct("Endpoint").field("address", &for_logs(self.address())))
            .field("headers", &headers)
            .field("http_headers", &self.0.http_headers)
            .field("timeout", &self.0.timeout)
            .finish_non_exhaustive()
    }
}
