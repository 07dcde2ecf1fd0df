//! Runs a handler to its end, and sends its output or its fault where that must go.

use std::borrow::Cow;

use http::StatusCode;

use super::admission::ReadRequest;
use super::failure::Raised;
use super::last_resort::{guarded, guarded_future, write_fault};
use super::response::{HttpResponse, empty, response, status_of};
use super::routes::Answer;
use super::settings::Settings;
use super::{Context, redaction};
use crate::codec::{Attachment, Package};
use crate::operation::{Route, Wrapping};
use crate::soap::{Fault, PLAIN, WriteOptions};
use crate::value::reflect::Value;
use crate::ws::addressing::{EndpointReference, MessageHeaders};
use crate::ws::routing::{self, Destination, Policy};
use crate::ws::security::merge_blocks;

pub(super) async fn conclude(
    settings: &Settings,
    ReadRequest { context, route, answer }: ReadRequest<'_>,
) -> HttpResponse {
    let (raised, action) = match answer {
        Err(raised) => (raised, None),
        Ok((Answer(outcome), addressing)) => {
            let outcome = guarded_future(outcome).await.and_then(|outcome| outcome);
            match outcome.and_then(|output| success(settings, context, route, &*output, addressing.as_ref())) {
                Ok(response) => return response,
                Err(raised) => {
                    let declared = route.zip(raised.variant).zip(addressing.as_ref().map(MessageHeaders::version));
                    let action = declared
                        .and_then(|((route, variant), version)| route.fault_action(variant, &raised.fault, version));
                    (raised, action)
                }
            }
        }
    };
    let mut fault = reveal(raised);
    fault.headers_mut().append(&mut context.reply_headers());
    if let Ok(merged) = merge_blocks(fault.headers().iter()) {
        *fault.headers_mut() = merged.into_iter().map(Cow::into_owned).collect();
    }
    if let Some(action) = action.filter(|_| fault.action().is_none()) {
        fault = fault.with_action(action);
    }
    if let Some(redact) = &settings.redaction {
        fault = guarded(|| redaction::apply(fault, |fault| redact(fault, context))).unwrap_or_else(reveal);
    }
    send_fault(settings, context, route, fault).await
}

fn success(
    settings: &Settings,
    context: &Context,
    route: Option<Route>,
    output: &dyn Value,
    addressing: Option<&MessageHeaders>,
) -> Result<HttpResponse, Raised> {
    let is_unwanted = addressing.and_then(MessageHeaders::reply_to).is_some_and(EndpointReference::is_none);
    let message = route.and_then(|route| Some((route, route.operation.output.as_ref()?)));
    let Some((route, message)) = message.filter(|_| !is_unwanted) else { return Ok(empty(StatusCode::ACCEPTED)) };
    let own = context.reply_headers();
    let generated = addressing.map(|request| request.reply(route.output_action()).to_headers()).unwrap_or_default();
    let generated = generated.iter().filter(|header| own.iter().all(|other| other.name() != header.name()));
    let (headers, attachments) = (generated.chain(own.iter()).collect::<Vec<_>>(), context.reply_attachments());
    match message.write(Some(route), settings.write_options(context), output, &headers, in_kind(context, &attachments))
    {
        Ok(mut package) => settings.sign(&mut package, context).map(|()| response(StatusCode::OK, package)),
        Err(error) => Err(Raised::internal(format!("the output is not valid: {error}").into())),
    }
}

fn in_kind<'a>(context: &Context, attachments: &'a [Attachment]) -> Wrapping<'a> {
    Wrapping { content_type: context.version.content_type(), is_mtom: context.is_mtom, attachments, style: &PLAIN }
}

/// Logs what the caller is not told, and gives the rest.
fn reveal(Raised { fault, hidden, .. }: Raised) -> Fault {
    match hidden {
        Some(error) => {
            tracing::error!(error = &*error as &dyn std::error::Error, "the request failed inside the service")
        }
        None => tracing::debug!(code = ?fault.code_name(), "the request ends in a fault"),
    }
    fault
}

async fn send_fault(settings: &Settings, context: &Context, route: Option<Route>, fault: Fault) -> HttpResponse {
    let encoding = route.and_then(|route| route.operation.input.encoding(context.version));
    let options = WriteOptions { encoding, ..settings.write_options(context) };
    let takes_faults = route.is_none_or(Route::takes_faults);
    let signed = |mut package: Package| {
        if let Err(Raised { hidden: Some(error), .. }) = settings.sign(&mut package, context) {
            tracing::error!(%error, "the fault is sent without a signature");
        }
        package
    };
    #[cfg(feature = "delivery")]
    let is_settled = match &settings.delivery {
        Some(delivery) => delivery.settle(options, context, takes_faults, &fault, &signed).await,
        None => is_discarded(context, takes_faults),
    };
    #[cfg(not(feature = "delivery"))]
    let is_settled = is_discarded(context, takes_faults);

    let status = status_of(&fault, context.version);
    if is_settled {
        empty(StatusCode::ACCEPTED)
    } else if takes_faults {
        let xml = write_fault(options, &routing::Route::to_caller(&context.headers), &fault);
        let package = in_kind(context, fault.attachments()).around(xml.clone(), None).unwrap_or_else(|error| {
            tracing::error!(%error, "an attachment of the fault is not valid, and it is sent without any");
            Package::plain(xml, context.version.content_type())
        });
        response(status, signed(package))
    } else {
        empty(status)
    }
}

/// Without delivery, a fault goes to the caller unless the request wants it to go nowhere.
fn is_discarded(context: &Context, takes_faults: bool) -> bool {
    match Policy::new().route(&context.headers) {
        Ok(route) if route.destination() == Destination::Discard => {
            tracing::info!("the request asks for its fault to be discarded");
            return true;
        }
        _ if !takes_faults => tracing::warn!("a one-way request failed, and its sender gets only the HTTP status"),
        Ok(_) => {}
        Err(_) => tracing::warn!("the fault goes to the caller, not to the destination that the request names"),
    }
    false
}
