//! HTTP responses, and the status of each kind of answer.

use bytes::Bytes;
use http::header::{ALLOW, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use http::{HeaderValue, StatusCode};
use http_body_util::Full;

use crate::codec::Package;
use crate::soap::{Fault, Version};

pub(super) type HttpResponse = http::Response<Full<Bytes>>;

/// A request that is no SOAP message. The answer is plain text, since a fault would have to go with 500.
pub(super) struct Refusal(pub StatusCode, pub String);

impl From<Refusal> for HttpResponse {
    fn from(Refusal(status, reason): Refusal) -> Self {
        let mut response = response(status, Package::plain(reason + "\n", "text/plain; charset=utf-8"));
        response.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        if status == StatusCode::METHOD_NOT_ALLOWED {
            response.headers_mut().insert(ALLOW, HeaderValue::from_static("POST"));
        }
        response
    }
}

pub(super) fn response(status: StatusCode, body: Package) -> HttpResponse {
    let mut response = empty(status).map(|_| Full::from(body.bytes));
    response.headers_mut().extend(HeaderValue::try_from(body.content_type).ok().map(|value| (CONTENT_TYPE, value)));
    response
}

pub(super) fn empty(status: StatusCode) -> HttpResponse {
    let mut response = HttpResponse::default();
    *response.status_mut() = status;
    response
}

pub(super) fn status_of(fault: &Fault, version: Version) -> StatusCode {
    StatusCode::from_u16(fault.http_status(version)).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}
