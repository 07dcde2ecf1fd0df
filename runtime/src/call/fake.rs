//! Responses for a stand-in of a service.

use super::{Output, Request, Response};
use crate::error::{Error, Result};
use crate::operation::Wrapping;
use crate::soap::{Envelope, Fault, PLAIN, WriteOptions};

impl Response {
    /// What a service would answer to `request` with this output. It fails if that is not valid for the operation.
    pub fn of_output(request: &Request, output: &impl Output) -> Result<Self> {
        let Some(message) = &request.route.operation.output else { return Ok(Self::new(202, [])) };
        let version = request.version;
        let options = WriteOptions { version, checks_facets: true, encoding: None };
        let wrapping =
            Wrapping { content_type: version.content_type(), is_mtom: false, attachments: &[], style: &PLAIN };
        if !message.is_type_of(output) {
            return Err(Error::value(format!("this value is not the output of `{}`", request.operation())));
        }
        let package = message.write(Some(**request.route), options, output, &[], wrapping)?;
        Ok(Self::new(200, package.bytes).with_header("Content-Type", package.content_type))
    }

    /// What a service would answer to `request` with this fault: a variant of a fault enum, or any [`Fault`].
    pub fn of_fault(request: &Request, fault: impl Into<Fault>) -> Result<Self> {
        let (version, fault) = (request.version, fault.into());
        let encoding = request.route.operation.input.encoding(version);
        let xml = Envelope::from_fault(version, fault.clone()).write(true, encoding)?;
        let (content_type, attachments) = (version.content_type(), fault.attachments());
        let package = Wrapping { content_type, is_mtom: false, attachments, style: &PLAIN }.around(xml, None)?;
        Ok(Self::new(fault.http_status(version), package.bytes).with_header("Content-Type", package.content_type))
    }
}
