//! Turns the input of an operation into an HTTP request.

use std::borrow::Cow;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::address::{for_http, percent_encoded, without_user};
use super::endpoint::Settings;
use super::message::HttpHeaders;
use super::{Endpoint, Request, Traffic, departure};
use crate::codec::Package;
use crate::error::{Error, Excerpt, Result};
use crate::operation::{Route, Wrapping};
use crate::soap::{Attachment, Header, Version, WriteOptions};
use crate::value::reflect::Value;
use crate::ws::addressing::{EndpointReference, MessageHeaders};
use crate::ws::security;

/// All of a call that does not depend on its types.
pub(super) struct Draft<'a> {
    pub route: Route,
    input: &'a dyn Value,
    pub headers: Vec<Header>,
    pub http_headers: HttpHeaders,
    pub timeout: Option<Duration>,
    pub checks_facets: Option<bool>,
    pub attachments: Vec<Attachment>,
    pub is_mtom: Option<bool>,
    #[cfg(feature = "security")]
    pub signers: super::signing::Signers,
}

impl<'a> Draft<'a> {
    pub fn new(route: Route, input: &'a dyn Value) -> Self {
        Self {
            route,
            input,
            headers: Vec::new(),
            http_headers: HttpHeaders::default(),
            timeout: None,
            checks_facets: None,
            attachments: Vec::new(),
            is_mtom: None,
            #[cfg(feature = "security")]
            signers: Default::default(),
        }
    }

    /// The request as it leaves. `client_headers` are the defaults of an HTTP client, and `None` for the user's own code.
    pub fn request(&self, endpoint: &Endpoint, client_headers: Option<&[(&str, &str)]>) -> Result<Request> {
        self.dispatch(self.write(endpoint)?, endpoint, client_headers)
    }

    /// Takes a request that is written through the hooks, the signers and the conversions.
    pub fn dispatch(
        &self,
        mut request: Request,
        endpoint: &Endpoint,
        client_headers: Option<&[(&str, &str)]>,
    ) -> Result<Request> {
        let hooks = &endpoint.0.hooks;
        if let Some(defaults) = client_headers {
            let (url, authorization) = for_http(&request.address);
            request.address = url;
            for (name, value) in authorization.iter().map(|it| ("Authorization", &**it)).chain(defaults.iter().copied())
            {
                if request.header(name).is_none() {
                    request.set_header(name, value);
                }
            }
        }
        hooks.change_request(&mut request)?;
        #[cfg(feature = "security")]
        {
            let content_type = request.headers.get("content-type").unwrap_or_default();
            endpoint.0.signatures.signers.with(&self.signers).sign(&mut request.body, content_type)?;
            request.text = OnceLock::new();
        }
        departure::convert(&mut request, &endpoint.0)?;
        if client_headers.is_some() && request.header("transfer-encoding").is_none() {
            request.set_header("Content-Length", itoa::Buffer::new().format(request.bytes().len()));
        }
        request.headers.iter().try_for_each(check_header)?;
        hooks.observe(Traffic::Request(&request));
        Ok(request)
    }

    fn write(&self, Endpoint(settings): &Endpoint) -> Result<Request> {
        let Route { port, operation } = self.route;
        let version = settings.version.or(port.versions.first().copied()).unwrap_or(Version::Soap11);
        let (mut generated, mut soap_action) = (Vec::new(), Cow::Borrowed(operation.soap_action));
        if let Some(version) = settings.addressing_for(operation.required_addressing(version)) {
            let action = self.route.input_action();
            let mut to = EndpointReference::new(without_user(&settings.address));
            if let Some(reference) = &settings.reference {
                for parameter in reference.parameters() {
                    to = to.with_parameter(parameter.clone());
                }
            }
            let mut addressing = MessageHeaders::request(version, "", &*action).with_to(to);
            if let Some(fault_to) = &settings.fault_to {
                addressing = addressing.with_fault_to(fault_to.clone());
            }
            generated = addressing.to_headers();
            // WS-Addressing wants the transport's action to be the same, or empty.
            if !soap_action.is_empty() {
                soap_action = action;
            }
        }
        #[cfg(feature = "security")]
        generated.extend(settings.token.as_ref().map(super::UsernameToken::header).transpose()?);

        // A header set on the call wins over the endpoint's, and both win over generated ones.
        let mut headers: Vec<&Header> = generated.iter().collect();
        for nearer in [&settings.headers, &self.headers] {
            headers.retain(|header| nearer.iter().all(|other| !security::is_replaced_by(header, other)));
            headers.extend(nearer);
        }
        let checks_facets = self.checks_facets.unwrap_or(settings.checks_facets);
        let options = WriteOptions { version, checks_facets, encoding: None };
        let is_mtom = self.is_mtom.or(settings.is_mtom).unwrap_or(operation.requires_mtom(version));
        let (http_headers, mut content_type) = with_action(version, &soap_action);
        if settings.style.is_latin1 {
            content_type = content_type.replacen("utf-8", "iso-8859-1", 1);
        }
        let wrapping =
            Wrapping { content_type: &content_type, is_mtom, attachments: &self.attachments, style: &settings.style };
        let body = operation.input.write(None, options, self.input, &headers, wrapping)?;
        Ok(self.around(body, version, http_headers, settings))
    }

    /// The request that carries `body`.
    pub fn around(
        &self,
        body: Package,
        version: Version,
        mut http_headers: HttpHeaders,
        settings: &Settings,
    ) -> Request {
        http_headers.push("Content-Type".into(), body.content_type.clone());
        let (address, timeout) = (settings.address.clone(), self.timeout.unwrap_or(settings.timeout));
        let route = Arc::new(AssertUnwindSafe(self.route));
        let mut request = Request {
            route,
            version,
            address,
            headers: http_headers,
            body,
            text: OnceLock::new(),
            recoded: None,
            timeout,
        };
        request.headers.override_with(&settings.http_headers);
        request.headers.override_with(&self.http_headers);
        request
    }
}

/// The HTTP headers and the `Content-Type` of an envelope. The version says which of the two carries the action.
pub(super) fn with_action(version: Version, action: &str) -> (HttpHeaders, String) {
    const USUAL_HEADER_COUNT: usize = 8;
    let mut headers = HttpHeaders::with_capacity(USUAL_HEADER_COUNT);
    let mut content_type = version.content_type().to_owned();
    match version {
        Version::Soap11 => headers.push("SOAPAction".into(), quoted_uri(action)),
        Version::Soap12 if action.is_empty() => {}
        Version::Soap12 => content_type += &format!("; action={}", quoted_uri(action)),
    }
    (headers, content_type)
}

/// A URI in quotes, with percent-escapes for what a header or its quotes cannot carry.
fn quoted_uri(uri: &str) -> String {
    ["\"", &percent_encoded(uri.trim(), b"\"\\"), "\""].concat()
}

fn check_header((name, value): (&str, &str)) -> Result<()> {
    let is_token = |byte: u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte);
    if name.is_empty() || !name.bytes().all(is_token) {
        return Err(Error::value(format!("{} cannot name an HTTP header", Excerpt(name))));
    } else if value.bytes().any(|byte| byte.is_ascii_control() && byte != b'\t') {
        // The value may be a secret, so it is not quoted.
        return Err(Error::value(format!("the HTTP header `{name}` has a control character")));
    }
    Ok(())
}
