//! Checks the WS-Addressing headers of a request.

use super::settings::Settings;
use super::{Context, head};
use crate::operation::Route;
use crate::soap::Fault;
use crate::ws::addressing::{AddressingFault, AddressingVersion, MessageHeaders, ProblemAction, ProblemHeader};
use crate::ws::destination::FailureHeaders;

/// The headers, if the request has any.
pub(super) fn check(
    settings: &Settings,
    route: Option<Route>,
    context: &Context,
) -> Result<Option<MessageHeaders>, Fault> {
    FailureHeaders::read(&context.headers)?;
    let Some(headers) = MessageHeaders::read(&context.headers)? else {
        let route = route.filter(|_| settings.demands_addressing);
        let required = route.and_then(|route| route.operation.required_addressing(context.version));
        return required.map_or(Ok(None), |version| Err(missing(version, "Action").to_fault_in(version)));
    };
    let problem = match route {
        Some(route) => problem(route, &headers, head::action(context).as_deref()),
        None => headers
            .action()
            .filter(|action| !settings.directory.operations().any(|route| route.answers_to(action)))
            .map(|action| AddressingFault::ActionNotSupported { action: Some(ProblemAction::new(action)) }),
    };
    match problem {
        Some(problem) => Err(problem.to_fault_in(headers.version())),
        None => Ok(Some(headers)),
    }
}

fn missing(version: AddressingVersion, local: &'static str) -> AddressingFault {
    AddressingFault::HeaderRequired { header: Some(version.name(local)) }
}

fn problem(route: Route, headers: &MessageHeaders, transport_action: Option<&str>) -> Option<AddressingFault> {
    let (version, action) = (headers.version(), headers.action().unwrap_or_default());
    let header = |local| Some(ProblemHeader::Name(version.name(local)));
    let wants_reply = route.operation.output.is_some() && !headers.reply_to().is_some_and(|to| to.is_none());
    if !route.answers_to(action) {
        Some(AddressingFault::ActionNotSupported { action: Some(ProblemAction::new(action)) })
    } else if transport_action.is_some_and(|action| !action.is_empty() && !route.answers_to(action)) {
        Some(AddressingFault::ActionMismatch { header: header("Action") })
    } else if wants_reply && headers.reply_to().is_some_and(|to| !to.is_anonymous()) {
        // An output can only go back on the same connection.
        Some(AddressingFault::OnlyAnonymousAddressSupported { header: header("ReplyTo") })
    } else {
        (wants_reply && headers.message_id().is_none()).then(|| missing(version, "MessageID"))
    }
}
