//! Turns an HTTP response into the output of an operation, or into the reason that there is none.

use std::convert::Infallible;
use std::sync::Arc;

use super::challenge::describe_offer;
use super::endpoint::Settings;
use super::error::Problem;
use super::hooks::Hooks;
use super::packaging::{self, Flaws};
use super::reception::{Expectation, Failure, Reception, Success};
use super::retry::requested_delay;
use super::{CallError, Endpoint, HttpError, Output, Reply, Response, Traffic, TransportError};
use crate::codec::{Decoder, Received};
use crate::error::{Error, ErrorKind, Result};
use crate::operation::faults::OperationFault;
use crate::operation::{Message, Route, is_routing_header};
use crate::soap::{Envelope, EnvelopeNodes, Version};
use crate::value::reflect::Value;
use crate::value::{Element, Schema};
use crate::xml::{DecodeOptions, Node, QName};

/// A failure before its fault is matched with the operation's.
pub(crate) type Untyped = CallError<Infallible>;

/// What came back from a transport.
pub(crate) struct Arrival {
    pub response: Response,
    /// Why the rest of its body did not come. A fault may be in the part that did.
    pub interruption: Option<TransportError>,
}

/// The only part of a call that is compiled for each operation in use.
pub(super) fn finish<O: Output, F: OperationFault>(
    endpoint: &Endpoint,
    route: Route,
    arrival: Result<Arrival, Untyped>,
) -> Result<Reply<O>, CallError<F>> {
    let mut output = O::blank();
    Err(match settle(endpoint, route, Leg::Output, arrival, &mut output) {
        Ok(reply) => return Ok(reply.with_output(output)),
        Err(CallError::Undeclared(fault) | CallError::Declared(_, fault)) => match F::from_fault(&fault) {
            Some(declared) => {
                let fault = F::table().recognise(declared.payload(), fault);
                CallError::Declared(declared, fault)
            }
            None => CallError::Undeclared(fault),
        },
        Err(other) => other.map_declared(|never| match never {}),
    })
}

/// Which message of an operation is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Leg {
    #[cfg_attr(not(feature = "__command"), allow(dead_code))]
    Input,
    Output,
}

pub(super) fn settle(
    Endpoint(settings): &Endpoint,
    route: Route,
    leg: Leg,
    arrival: Result<Arrival, Untyped>,
    output: &mut dyn Value,
) -> Result<Reply<()>, Untyped> {
    let message = if leg == Leg::Input { Some(&route.operation.input) } else { route.operation.output.as_ref() };
    let reader = Reader {
        schema: settings.schema.unwrap_or(route.port.schema),
        options: &settings.options.clone().limits(settings.options.limits.max_size(settings.max_response_size)),
        limit: settings.max_response_size,
        address: &settings.address,
        message,
        hooks: &settings.hooks,
        #[cfg(feature = "security")]
        signatures: &settings.signatures,
    };
    let outcome = arrival.and_then(|arrival| {
        let (success, response) = reader.read(
            arrival,
            &mut OperationOutput { settings, reply_to: Some(route).filter(|_| leg == Leg::Output), message, output },
        )?;
        Ok(Reply {
            output: (),
            headers: success.headers,
            http_headers: response.headers,
            deviations: success.deviations,
            attachments: success.attachments,
            #[cfg(feature = "security")]
            evidence: success.evidence,
        })
    });
    #[cfg(any(feature = "blocking", feature = "client"))]
    super::transport::log(outcome.as_ref());
    outcome
}

struct OperationOutput<'a> {
    settings: &'a Settings,
    /// `None` if the message is a request.
    reply_to: Option<Route>,
    /// `None` for a one-way operation.
    message: Option<&'static Message>,
    output: &'a mut dyn Value,
}

impl Expectation for OperationOutput<'_> {
    fn is_payload(&self, node: Node<'_>) -> bool {
        self.message.is_some_and(|message| message.has_in_body(node) || message.declares_header(&node.name()))
    }

    fn name_attachments(&self, envelope: Node<'_>, received: &mut Received) {
        if let Some(message) = self.message {
            message.name_attachments(envelope, received);
        }
    }

    fn is_encoded(&self) -> bool {
        self.message.is_some_and(Message::is_encoded)
    }

    fn understands(&self, header: &QName) -> bool {
        self.relies_on(header) || is_routing_header(header) || self.reply_to.is_none()
    }

    fn relies_on(&self, header: &QName) -> bool {
        self.message.is_some_and(|message| message.declares_header(header)) || self.settings.understood.contains(header)
    }

    fn read(&mut self, envelope: EnvelopeNodes<'_>, decoder: &mut Decoder<'_>) -> Result<()> {
        let Some(message) = self.message else {
            decoder.begin_output(Vec::new());
            envelope.body.children().for_each(|child| decoder.record.skip(child));
            return Ok(());
        };
        message.read(envelope, self.reply_to, decoder, self.output)
    }
}

/// The children of a Body, for a caller who names no operation and is given every header block.
struct AnyBody<'a> {
    schema: &'a Schema,
    elements: Vec<Element>,
}

impl Expectation for AnyBody<'_> {
    fn is_payload(&self, node: Node<'_>) -> bool {
        self.schema.find_element(node.namespace(), node.local()).is_some()
    }

    fn understands(&self, _: &QName) -> bool {
        true
    }

    fn read(&mut self, envelope: EnvelopeNodes<'_>, decoder: &mut Decoder<'_>) -> Result<()> {
        self.elements = decoder.roots(envelope.body)?;
        Ok(())
    }
}

impl Response {
    /// Reads it as a client does, whatever the operation: it is unpacked and repaired, and a fault in it is the error.
    /// A success with no body gives an empty envelope.
    ///
    /// ```
    /// use wsdl_runtime::{Schema, call::Response};
    ///
    /// let body = "Warning: low memory <s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body>
    ///     <s:Fault><faultcode>s:Client</faultcode><faultstring>Expected List<int></faultstring><deta";
    /// let error = Response::new(200, body).decode(&Schema::EMPTY).unwrap_err();
    /// assert_eq!(error.fault().expect("a fault").reason(), "Expected List<int>");
    /// ```
    pub fn decode(self, schema: &Schema) -> Result<Envelope, CallError<Infallible>> {
        self.decode_with(schema, &DecodeOptions::new())
    }

    /// The same, with options. Their limit on size holds for the unpacked body.
    pub fn decode_with(self, schema: &Schema, options: &DecodeOptions) -> Result<Envelope, CallError<Infallible>> {
        let (limit, hooks) = (options.limits.size, &Hooks::default());
        let reader = Reader {
            schema,
            options,
            limit,
            address: "the service",
            message: None,
            hooks,
            #[cfg(feature = "security")]
            signatures: &Default::default(),
        };
        let mut body = AnyBody { schema, elements: Vec::new() };
        let (success, _) = reader.read(Arrival { response: self, interruption: None }, &mut body)?;
        let mut envelope = Envelope::of_parts(success.version, success.headers, body.elements, success.deviations);
        envelope.attachments = success.attachments;
        Ok(envelope)
    }
}

struct Reader<'a> {
    schema: &'a Schema,
    options: &'a DecodeOptions,
    /// The most bytes that a body may have, before and after unpacking.
    limit: usize,
    address: &'a str,
    /// The output that must come. `None` if the body may be empty.
    message: Option<&'static Message>,
    hooks: &'a Hooks,
    #[cfg(feature = "security")]
    signatures: &'a super::signing::Signatures,
}

impl Reader<'_> {
    /// Of all that can be wrong, a fault comes first, then the transport, then the status.
    fn read(
        &self,
        Arrival { mut response, mut interruption }: Arrival,
        expectation: &mut dyn Expectation,
    ) -> Result<(Success, Response), Untyped> {
        let (mut flaws, packed_size) = (Flaws::new(self.options.strict), response.body.len());
        self.hooks.observe(Traffic::Response(&response));
        packaging::unpack(&mut response, self.limit, &mut flaws);
        if packed_size.max(response.body.len()) > self.limit {
            response.body.truncate(self.limit);
            interruption = Some(TransportError::new(Problem::TooLarge(self.limit), self.address, None));
        }
        if interruption.is_some() {
            flaws.refuse(Error::new(ErrorKind::Syntax, "the response is not whole"));
        }
        let refusal = self.hooks.change_response(&mut response).err();
        refusal.iter().for_each(|error| flaws.refuse(error.clone()));
        let is_success = response.is_success();
        let outcome = if self.message.is_none() && flaws.error.is_none() && response.body.trim_ascii().is_empty() {
            Ok(Success::new(Version::Soap11, Vec::new()))
        } else {
            // Attachments share the body, and only an outcome that has none needs it back.
            let body = Arc::new(std::mem::take(&mut response.body));
            let reception = Reception {
                schema: self.schema,
                options: self.options,
                expectation,
                flaws,
                is_success,
                #[cfg(feature = "security")]
                signatures: self.signatures,
                #[cfg(feature = "security")]
                verdict: None,
            };
            let outcome = reception.receive(&body, &response.media_type(), response.header("content-location"));
            response.body = Arc::try_unwrap(body).unwrap_or_default();
            outcome
        };
        Err(match (outcome, interruption) {
            (Err(Failure::Fault(mut fault)), _) => {
                fault.0.http_delay = requested_delay(response.status, &response.headers);
                fault.0.http_refusal = Some(response.status).filter(|status| matches!(status, 401 | 407 | 429));
                fault.0.http_offer = describe_offer(response.status, &response.headers);
                CallError::Undeclared(fault)
            }
            (_, Some(error)) => CallError::Transport(error),
            _ if !is_success => CallError::Http(HttpError::of(&response)),
            (Ok(success), _) => return Ok((success, response)),
            (Err(Failure::Unreadable(error)), _) if refusal.is_none() && !is_meant_as_soap(&response, &error) => {
                CallError::Http(HttpError::of(&response))
            }
            (Err(Failure::Unreadable(error) | Failure::Invalid(error)), _) => {
                let mut secrets = self.schema.secrets();
                self.message.into_iter().flat_map(Message::secret_parts).for_each(|part| secrets.add(part));
                CallError::Decode(secrets.screen(error).with_input(response))
            }
        })
    }
}

/// Tells a broken envelope from a login or error page, which comes with 200 as often as not.
fn is_meant_as_soap(response: &Response, error: &Error) -> bool {
    let (media, start) = (response.media_type(), response.body[..response.body.len().min(1024)].to_ascii_lowercase());
    let has = |text: &str| start.windows(text.len()).any(|window| window == text.as_bytes());
    let starts_as_page =
        ["<html", "<!doctype html"].iter().any(|text| start.trim_ascii_start().starts_with(text.as_bytes()));
    // Some servers call anything `text/html`.
    let is_web_page = starts_as_page
        || (!has("envelope") && (has("<html") || has("<!doctype html") || (has("<") && media.is("text/html"))));
    let is_markup =
        response.body.trim_ascii_start().starts_with(b"<") || media.is("multipart/related") || has(":envelope");
    !is_web_page && (is_markup || matches!(error.kind(), ErrorKind::Limit | ErrorKind::Encoding))
}
