//! A stand-in for a service. The runtime's own server reads each request and writes each answer; this decides what that is.

use std::collections::HashMap;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::task::{Poll, Waker};
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use tower_service::Service;
use wsdl_runtime::__private::loaded::{Instance, http_status, routes};
use wsdl_runtime::__private::xml::XSI;
use wsdl_runtime::call::{CallError, Endpoint, Response};
use wsdl_runtime::server::{Context, Server};
use wsdl_runtime::soap::Fault;
use wsdl_runtime::{DecodeOptions, QName, RawElement, Schema};

use super::saved::SavedMessage;
use super::{Direction, Explorer, Operation, SampleOptions};
use crate::bind::Role;
use crate::diagnostic::{Diagnostic, Error};

const OWN_NAMESPACE: &str = "urn:wsdl-codegen:mock";
const SECURITY: &str = "{http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd}Security";

/// A way in which real services go wrong.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Misbehaviour {
    UndeclaredFault,
    UnknownRefinement,
    ErrorPage,
    CutOff,
    Delay(Duration),
}

impl std::str::FromStr for Misbehaviour {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let delay = || Duration::try_from_secs_f64(text.strip_prefix("delay:")?.parse().ok()?).ok();
        Ok(match text {
            "undeclared-fault" => Self::UndeclaredFault,
            "unknown-refinement" => Self::UnknownRefinement,
            "error-page" => Self::ErrorPage,
            "cut-off" => Self::CutOff,
            _ => Self::Delay(
                delay().ok_or("expected undeclared-fault, unknown-refinement, error-page, cut-off or delay:SECONDS")?,
            ),
        })
    }
}

/// How an operation is answered.
#[derive(Debug, Clone, Default)]
pub struct Behaviour {
    /// The name of a fault to raise.
    pub fault: Option<String>,
    pub misbehaviours: Vec<Misbehaviour>,
}

#[derive(Default)]
pub struct MockOptions {
    /// Where clients reach the mock.
    pub address: String,
    /// Each after the name of an operation, or `*`.
    pub behaviours: Vec<(String, Behaviour)>,
    /// A folder with a reply for some operations.
    pub replies: Option<PathBuf>,
    pub is_lenient: bool,
}

/// What to send, and how.
pub struct Answer {
    pub response: Response,
    pub delay: Duration,
    /// Whether the connection is to break in the middle of the body.
    pub is_cut_off: bool,
    /// The line for the log.
    pub note: String,
}

pub struct Mock {
    /// One for all port types, and then one for each, for port types that have the same messages.
    servers: Vec<Server>,
    replies: Option<PathBuf>,
}

/// Where a handler leaves what it was asked, and what it was told to do.
type Visit = Arc<OnceLock<(Operation, Behaviour)>>;

/// A fault, with the index of its variant.
type Raised = (Fault, Option<usize>);

impl Explorer {
    pub fn mock(self, options: MockOptions) -> Result<Mock, Error> {
        let behaviours = Arc::new(self.behaviours(&options.behaviours)?);
        let all: Vec<_> = self.operations().collect();
        let each_routes = all.chunk_by(|first, second| first.place.0 == second.place.0).filter_map(|operations| {
            let (methods, operations, behaviours) =
                (self.tables().methods[operations[0].place.0], operations.to_vec(), behaviours.clone());
            let handler = move |index: usize, context: &Context| {
                let operation: Operation = operations[index];
                let behaviour = with_headers(behaviours.get(&operation.place).cloned().unwrap_or_default(), context)?;
                let visit = context.http().extensions.get::<Visit>();
                visit.map(|visit| visit.get_or_init(|| (operation, behaviour.clone())));
                operation.answer(&behaviour)
            };
            routes(methods, Arc::new(handler))
        });
        let each_routes: Vec<_> = each_routes.collect();
        let (first, others) = each_routes
            .split_first()
            .ok_or_else(|| Diagnostic::error("the contract has no operation with a SOAP binding"))?;
        let combined = others.iter().cloned().fold(Server::new(first.clone()), Server::with_routes);
        let documents = Vec::from_iter(self.published.iter().map(|it| (it.query.as_str(), it.text.as_str()))).leak();
        let combined =
            combined.with_contract(Box::leak(wsdl_runtime::__private::contract(documents).into()), options.address);
        let single = each_routes.iter().filter(|_| !others.is_empty()).cloned().map(Server::new);
        let reading = DecodeOptions::new().strict(!options.is_lenient);
        let finish = |server: Server| {
            server.with_decode_options(reading.clone()).with_facet_checks(false).with_understood_header(SECURITY)
        };
        Ok(Mock { servers: [combined].into_iter().chain(single).map(finish).collect(), replies: options.replies })
    }

    /// It refuses at the start what no request could be answered with.
    fn behaviours(self, wanted: &[(String, Behaviour)]) -> Result<HashMap<(usize, usize), Behaviour>, Error> {
        let mut all: HashMap<_, Behaviour> = HashMap::new();
        for (selector, behaviour) in wanted {
            let mut meant: Vec<_> = self.operations().filter(|it| selector == "*" || it.is_named(selector)).collect();
            let first = meant.first().copied().map_or_else(|| self.operation(selector), Ok)?;
            let can_do = |operation: &Operation| operation.fault_for(behaviour).map(drop);
            meant.retain(|operation| can_do(operation).is_ok());
            if meant.is_empty() {
                can_do(&first)?;
            }
            for operation in meant {
                let own = all.entry(operation.place).or_default();
                own.fault = behaviour.fault.clone().or(own.fault.take());
                own.misbehaviours.extend(&behaviour.misbehaviours);
            }
        }
        Ok(all)
    }
}

/// The headers of a request replace the flags.
fn with_headers(of_flags: Behaviour, context: &Context) -> Result<Behaviour, Raised> {
    let header = |name| {
        context.http().headers.get(name).map(|value| String::from_utf8_lossy(value.as_bytes()).trim().to_owned())
    };
    let (fault, misbehaviours) = (header("mock-fault"), header("mock-misbehave"));
    if fault.is_none() && misbehaviours.is_none() {
        return Ok(of_flags);
    }
    let misbehaviours =
        misbehaviours.iter().flat_map(|list| list.split(',')).map(|word| word.trim().parse()).collect::<Result<_, _>>();
    Ok(Behaviour {
        fault,
        misbehaviours: misbehaviours.map_err(|why: &str| cannot(&format!("in Mock-Misbehave, {why}")))?,
    })
}

fn cannot(why: &str) -> Raised {
    (
        Fault::sender(format!("The mock cannot answer: {why}")).with_subcode(QName::new(OWN_NAMESPACE, "CannotAnswer")),
        None,
    )
}

impl Operation {
    fn answer(self, behaviour: &Behaviour) -> Result<Instance, Raised> {
        let explain =
            |error: Error| cannot(&error.diagnostics().iter().map(Diagnostic::one_line).collect::<Vec<_>>().join("; "));
        if let Some(raised) = self.fault_for(behaviour).map_err(explain)? {
            return Err(raised);
        } else if self.call.output.is_none() {
            return Ok(self.method().blank(false));
        }
        match self.read_sample(Direction::Response).map_err(explain)? {
            Ok(reply) => Ok(reply.into_output()),
            // A sample has no attachments, so those parts stay empty.
            Err(_) if self.call.output.iter().any(|output| !output.attached.is_empty()) => {
                Ok(self.method().blank(false))
            }
            Err(error) => Err(cannot(&format!("its sample is not valid: {error}"))),
        }
    }

    fn read_sample(self, direction: Direction<'_>) -> Result<wsdl_runtime::__private::loaded::Outcome, Error> {
        let (xml, _) = self.sample(direction, SampleOptions::default())?;
        Ok(self.method().read(&Endpoint::new(""), false, Response::new(200, xml).into()))
    }

    /// `None` if the behaviour asks for no fault.
    fn fault_for(self, Behaviour { fault, misbehaviours }: &Behaviour) -> Result<Option<Raised>, Error> {
        if misbehaviours.contains(&Misbehaviour::UndeclaredFault) {
            let detail =
                RawElement::new(QName::new(OWN_NAMESPACE, "Undeclared")).with_text("No contract has this element");
            return Ok(Some((Fault::receiver("An undeclared fault of the mock").with_detail(detail), None)));
        }
        let is_refined = misbehaviours.contains(&Misbehaviour::UnknownRefinement);
        let has_struct = |index: usize| {
            let variant = &self.operation.faults.variants[index];
            variant.role == Role::Element
                && !variant.in_header
                && self.explorer.program[variant.ty].as_struct().is_some()
        };
        let variants = &self.operation.faults.variants;
        let first_struct =
            || (0..variants.len()).find(|&index| has_struct(index)).map(|index| variants[index].ident.as_str());
        let no_base = || Diagnostic::error(format!("`{}` has no fault with a type to refine", self.operation.name));
        let name = match fault.as_deref() {
            Some(name) => name,
            None if is_refined => first_struct().ok_or_else(no_base)?,
            None => return Ok(None),
        };
        let variant = self.fault_named(name)?.variant;
        let raised =
            self.read_sample(Direction::Fault(name))?.err().and_then(|error: CallError<_>| error.into_fault().ok());
        let mut fault = raised.ok_or_else(|| Diagnostic::error(format!("the sample of `{name}` is no fault")))?;
        if is_refined {
            let detail = fault.details_mut().first_mut().filter(|_| has_struct(variant)).ok_or_else(no_base)?;
            let raw = detail.to_raw().map_err(|error| Diagnostic::error(error.to_string()))?.into_owned();
            let added =
                RawElement::new(QName::new(OWN_NAMESPACE, "AddedLater")).with_text("No contract has this field");
            let own_type = QName::new(OWN_NAMESPACE, "UnknownRefinement");
            *detail = raw.with_qname_attribute(QName::new(XSI, "type"), &own_type).with_child(added).into();
        }
        Ok(Some((fault, Some(variant))))
    }
}

impl Mock {
    pub fn answer(&self, request: &http::Request<Vec<u8>>) -> Answer {
        let (visit, mut first) = (Visit::default(), None);
        for server in &self.servers {
            let mut request = request.clone().map(|body| Full::new(std::io::Cursor::new(body)));
            request.extensions_mut().insert(visit.clone());
            let response = serve(server.clone(), request);
            if let Some((operation, behaviour)) = visit.get() {
                return self.finish(*operation, behaviour, response);
            }
            first.get_or_insert(response);
        }
        let response = first.unwrap_or_else(|| Response::new(500, []));
        let why = match response.clone().decode(&Schema::EMPTY) {
            _ if response.status() == 200 => "the contract".to_owned(),
            Err(CallError::Http(error)) => format!("refused: {}", error.excerpt()),
            Err(error) => format!("refused: {}", error.fault().map_or("", Fault::reason)),
            Ok(_) => "refused".to_owned(),
        };
        let note = format!("{} {} {} {why}", response.status(), request.method(), request.uri());
        Answer { response, delay: Duration::ZERO, is_cut_off: false, note }
    }

    fn finish(&self, operation: Operation, behaviour: &Behaviour, mut response: Response) -> Answer {
        let has = |misbehaviour| behaviour.misbehaviours.contains(&misbehaviour);
        let is_told_to_fail =
            behaviour.fault.is_some() || has(Misbehaviour::UndeclaredFault) || has(Misbehaviour::UnknownRefinement);
        let mut what = match response.clone().decode(&Schema::EMPTY).map_err(CallError::into_fault) {
            Err(Ok(fault)) => format!("fault: {}", fault.reason()),
            _ if is_told_to_fail => "a one-way request gets no fault".to_owned(),
            _ => "sample".to_owned(),
        };
        if has(Misbehaviour::ErrorPage) {
            let page = "<html><head><title>502 Bad Gateway</title></head><body><h1>Bad Gateway</h1></body></html>";
            (response, what) = (Response::new(502, page).with_header("Content-Type", "text/html"), "error page".into());
        } else if let Some((path, saved)) = self.saved_reply(operation).filter(|_| !is_told_to_fail) {
            (response, what) = (saved, path.display().to_string());
        }
        let delays = behaviour
            .misbehaviours
            .iter()
            .filter_map(|it| if let Misbehaviour::Delay(delay) = it { Some(*delay) } else { None });
        let (delay, is_cut_off) = (delays.max().unwrap_or_default(), has(Misbehaviour::CutOff));
        what.extend(is_cut_off.then_some(", cut off"));
        what.extend((!delay.is_zero()).then(|| format!(", after {} s", delay.as_secs_f64())));
        let note = format!("{} {} {what}", response.status(), operation.full_name());
        Answer { response, delay, is_cut_off, note }
    }

    /// The file is read for each request, so that a test can change it.
    fn saved_reply(&self, operation: Operation) -> Option<(PathBuf, Response)> {
        let stems = [operation.full_name(), operation.operation.name.clone()];
        let names = stems
            .iter()
            .filter(|stem| !stem.contains(['/', '\\']))
            .flat_map(|stem| ["xml", "http"].map(|it| format!("{stem}.{it}")));
        let mut paths = names.filter_map(|name| Some(self.replies.as_ref()?.join(name)));
        let (bytes, path) = paths.find_map(|path| Some((std::fs::read(&path).ok()?, path)))?;
        let saved = SavedMessage::new(&path, &bytes);
        if saved.is_request.is_some() {
            return Some((path, saved.into_response()));
        }
        let version = saved.version().unwrap_or(operation.version());
        let mut response = saved.into_response().with_header("Content-Type", version.content_type());
        if let Err(Ok(fault)) = response.clone().decode(&Schema::EMPTY).map_err(CallError::into_fault) {
            response.set_status(http_status(&fault, version));
        }
        Some((path, response))
    }
}

fn serve(mut server: Server, request: http::Request<Full<std::io::Cursor<Vec<u8>>>>) -> Response {
    let Ok(response) = run(server.call(request));
    let (head, body) = response.into_parts();
    let Ok(body) = run(body.collect());
    head.headers.iter().fold(Response::new(head.status.as_u16(), body.to_bytes()), |response, (name, value)| {
        response.with_header(name.as_str(), String::from_utf8_lossy(value.as_bytes()))
    })
}

/// The request is whole and no handler waits, so nothing needs an executor.
fn run<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop())) {
            return value;
        }
    }
}
