//! SOAP over HTTP: reads a request, refuses what is no envelope, and passes the rest to `admission` and `reply`.

use std::error::Error;
use std::pin::pin;
use std::sync::Arc;

use bytes::BufMut;
use http::header::{CONTENT_ENCODING, CONTENT_LOCATION};
use http::request::Parts;
use http::{Method, StatusCode};
use http_body::Body;
use http_body_util::{BodyExt, LengthLimitError, Limited};

use super::head::{envelope_type, media_type, text};
use super::response::{HttpResponse, Refusal, response};
use super::settings::Settings;
use super::{Context, Contract, admission, reply};
use crate::call::packaging::{self, Contents, Flaws};
use crate::codec::Package;
use crate::error::Error as ReadError;
use crate::operation::MediaType;
use crate::soap::Version;
use crate::xml::{Document, decode_text};

pub(super) async fn serve<B>(settings: &Settings, request: http::Request<B>) -> Result<HttpResponse, Refusal>
where
    B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
{
    let ((head, body), limit) = (request.into_parts(), settings.max_request_size);
    let too_large = || Refusal(StatusCode::PAYLOAD_TOO_LARGE, format!("A request may have at most {limit} bytes."));
    if body.size_hint().lower() > limit as u64 {
        return Err(too_large());
    }
    // Even a request that is refused is read first, or its connection could not be used again.
    let bytes = collect(Limited::new(body, limit)).await;
    if let Some(answer) = publish(settings, &head) {
        return answer;
    }
    let version = check_head(settings, &head)?;
    let mut bytes = bytes.map_err(|error| match error.is::<LengthLimitError>() {
        true => too_large(),
        false => Refusal(StatusCode::BAD_REQUEST, "The body of the request broke off.".into()),
    })?;
    if is_gzip(&head) {
        let broken = || Refusal(StatusCode::BAD_REQUEST, "The body of the request is not whole gzip.".into());
        bytes = packaging::gunzip(&bytes, limit).ok_or_else(broken)?;
        if bytes.len() > limit {
            return Err(too_large());
        }
    }
    answer(settings, head, version, bytes).await
}

fn is_gzip(head: &Parts) -> bool {
    let coding = text(head, CONTENT_ENCODING).unwrap_or_default().trim();
    coding.eq_ignore_ascii_case("gzip") || coding.eq_ignore_ascii_case("x-gzip")
}

/// The answer to a request for a document of the contract.
fn publish(settings: &Settings, head: &Parts) -> Option<Result<HttpResponse, Refusal>> {
    let (contract, address) =
        settings.contract.as_ref().filter(|_| matches!(head.method, Method::GET | Method::HEAD))?;
    let parameter = head.uri.query()?.split('&').rfind(|parameter| Contract::is_asked_for(parameter))?;
    Some(match contract.document(parameter, address) {
        Some(document) => Ok(response(StatusCode::OK, Package::plain(document, "text/xml; charset=utf-8"))),
        None => Err(Refusal(StatusCode::NOT_FOUND, "The contract has no such document.".into())),
    })
}

/// Frees each chunk as it is copied, so that a large body is in memory once.
async fn collect<B: Body>(body: B) -> Result<Vec<u8>, B::Error> {
    let (mut body, mut bytes) = (pin!(body), Vec::new());
    while let Some(frame) = body.frame().await {
        frame?.into_data().into_iter().for_each(|data| bytes.put(data));
    }
    Ok(bytes)
}

/// The version of SOAP that the media type stands for. `None` for a multipart request that leaves it to its envelope.
fn check_head(settings: &Settings, head: &Parts) -> Result<Option<Version>, Refusal> {
    let unsupported = |reason: String| Err(Refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, reason));
    let essence = |version: &Version| version.content_type().split(';').next().unwrap_or_default();
    let inner = envelope_type(&media_type(head));
    let media = inner.as_deref().map_or_else(|| media_type(head), MediaType::parse);
    if head.method != Method::POST {
        Err(Refusal(StatusCode::METHOD_NOT_ALLOWED, "A SOAP request is a POST.".into()))
    } else if head.headers.get(CONTENT_ENCODING).is_some_and(|coding| coding != "identity" && !is_gzip(head)) {
        unsupported("A request may be compressed only with gzip.".into())
    } else if media.parameter("charset").is_some_and(|charset| decode_text(b"", Some(&charset)).is_err()) {
        unsupported("The charset is not known here; use UTF-8.".into())
    } else if let Some(&version) = settings.versions().iter().find(|version| media.is(essence(version))) {
        Ok(Some(version))
    } else if media.is("multipart/related") {
        Ok(None)
    } else {
        let known: Vec<_> = settings.versions().iter().map(essence).collect();
        unsupported(format!("The Content-Type must be {}.", known.join(" or ")))
    }
}

async fn answer(
    settings: &Settings,
    head: Parts,
    version: Option<Version>,
    bytes: Vec<u8>,
) -> Result<HttpResponse, Refusal> {
    let (mut context, bytes) = (Context::default().with_http(head), Arc::new(bytes));
    let request = read(settings, &bytes, version, &mut context).await.map_err(|error| {
        Refusal(StatusCode::BAD_REQUEST, format!("The request cannot be read: {}", settings.screen(error)))
    })?;
    drop(bytes);
    Ok(reply::conclude(settings, request).await)
}

async fn read<'a>(
    settings: &'a Settings,
    bytes: &Arc<Vec<u8>>,
    version: Option<Version>,
    context: &'a mut Context,
) -> Result<admission::ReadRequest<'a>, ReadError> {
    let (media, mut flaws) = (media_type(context.http()), Flaws::new(true));
    let Contents { xml, charset, attachments } =
        packaging::open(bytes, &media, text(context.http(), CONTENT_LOCATION), &mut flaws);
    context.is_mtom = media.parameter("type").is_some_and(|it| MediaType::parse(&it).is("application/xop+xml"));
    let mut options = settings.options.clone().limits(settings.options.limits.max_size(settings.max_request_size));
    options.charset = options.charset.or(charset);
    flaws.error.take().map_or(Ok(()), Err)?;
    let document = Document::read(&xml, &options)?;
    attachments.iter().for_each(|received| packaging::check_includes(&document, received, &mut flaws));
    flaws.error.map_or(Ok(()), Err)?;
    let of_envelope = Version::of_namespace(document.root().namespace()).filter(|it| settings.versions().contains(it));
    context.version = version.or(of_envelope).or(settings.versions().first().copied()).unwrap_or(Version::Soap11);
    context.attachments = attachments.unwrap_or_default();
    Ok(admission::admit(settings, &document, context).await)
}
