//! Reads a saved message with the codec, after finding out which message of the contract it is.

use wsdl_runtime::__private::loaded::{MOST_PROBLEMS, Outcome, decode_document, list_problems};
use wsdl_runtime::__private::xml::Document;
use wsdl_runtime::call::{CallError, Endpoint};
use wsdl_runtime::soap::{Envelope, Fault, Header, Version};
use wsdl_runtime::{DecodeOptions, Deviation, Element, Limits, QName, Schema};

use super::problems::{Finding, findings};
use super::saved::{LARGEST_MESSAGE, SavedMessage};
use super::{Explorer, Operation};
use crate::diagnostic::{Diagnostic, closest};

/// What a message was read as.
pub enum Reading {
    /// A bare document, and what was forgiven in it.
    Document(Result<(Element, Vec<Deviation>), wsdl_runtime::Error>),
    /// An envelope for a contract that has no operation with a SOAP binding.
    Envelope(Result<Envelope, CallError<std::convert::Infallible>>),
    Message {
        operation: Operation,
        is_request: bool,
        outcome: Box<Outcome>,
    },
    /// It is nothing that the contract knows.
    Unknown,
}

pub struct Verdict {
    pub reading: Reading,
    /// Empty if it is valid, or with lenient reading if a client would take it. A fault is no error.
    pub findings: Vec<Finding>,
}

/// One thing that a message may be.
#[derive(Clone, Copy)]
enum Candidate {
    Document,
    Envelope,
    Message(Operation, bool),
}

/// The namespace and the local name of the element that a message's Body starts with.
type Signature<'a> = Option<(&'a str, &'a str)>;

fn options(is_strict: bool) -> DecodeOptions {
    DecodeOptions::new().strict(is_strict).limits(Limits::new().max_size(LARGEST_MESSAGE))
}

impl Verdict {
    /// Adds a finding, unless one at the same place is there already.
    pub(crate) fn add(&mut self, finding: Finding) {
        let place = |it: &Finding| it.diagnostic.location().map(|location| (location.line(), location.column()));
        if place(&finding).is_none() || self.findings.iter().all(|known| place(known) != place(&finding)) {
            self.findings.push(finding);
        }
    }
}

impl Reading {
    /// The fault that it is, if any.
    pub fn fault(&self) -> Option<&Fault> {
        match self {
            Self::Envelope(outcome) => outcome.as_ref().err()?.fault(),
            Self::Message { outcome, .. } => outcome.as_ref().as_ref().err()?.fault(),
            Self::Document(_) | Self::Unknown => None,
        }
    }

    fn is_declared_fault(&self) -> bool {
        matches!(self, Self::Message { outcome, .. } if matches!(**outcome, Err(CallError::Declared(..))))
    }

    /// The XML that generated code would write from what it has read.
    pub fn written_back(&self, version: Version) -> Option<Result<String, wsdl_runtime::Error>> {
        match (self, self.fault()) {
            (_, Some(fault)) => Some(Envelope::from_fault(version, fault.clone()).to_xml()),
            (Self::Document(element), _) => element.as_ref().ok().map(|(element, _)| element.to_xml()),
            (Self::Envelope(envelope), _) => envelope.as_ref().ok().map(Envelope::to_xml),
            (Self::Message { operation, is_request, outcome }, _) => outcome
                .as_ref()
                .as_ref()
                .ok()
                .map(|reply| operation.method().write(*is_request, version, reply.output())),
            (Self::Unknown, _) => None,
        }
    }

    /// Why it could not be read, and with `is_strict` why a part of it is kept raw.
    fn failures(&self, message: &SavedMessage, is_strict: bool) -> Vec<Finding> {
        fn of_call<F: std::fmt::Display>(error: &CallError<F>, message: &SavedMessage) -> Option<Finding> {
            match error {
                CallError::Decode(error) => Some(Finding::of(error, message)),
                _ => error.fault().is_none().then(|| Finding::without_place(Diagnostic::error(error.to_string()))),
            }
        }
        let (failure, headers): (_, &[Header]) = match self {
            Self::Document(outcome) => (outcome.as_ref().err().map(|error| Finding::of(error, message)), &[]),
            Self::Envelope(Ok(envelope)) => (None, envelope.headers()),
            Self::Envelope(Err(error)) => (of_call(error, message), &[]),
            Self::Message { outcome, .. } => match &**outcome {
                Ok(reply) => (None, reply.headers()),
                Err(error) => (of_call(error, message), &[]),
            },
            Self::Unknown => (None, &[]),
        };
        let (details, more) = self.fault().map_or((&[][..], &[][..]), |fault| (fault.details(), fault.headers()));
        let parts = details.iter().chain(headers.iter().chain(more).map(Header::element));
        let malformed = parts.filter_map(Element::error).filter(|_| is_strict).map(|error| Finding::of(error, message));
        failure.into_iter().chain(malformed).collect()
    }
}

impl Explorer {
    /// Reads a message as one of `only`, or else of whichever operation it fits best.
    pub fn validate(self, message: &SavedMessage, only: Option<Operation>, is_strict: bool) -> Verdict {
        let candidates = match self.candidates(message, only, is_strict) {
            Ok(candidates) => candidates,
            Err(finding) => return Verdict { reading: Reading::Unknown, findings: vec![*finding] },
        };
        let mut best: Option<(Candidate, Verdict)> = None;
        let rank = |it: &Verdict| (!it.reading.is_declared_fault(), it.findings.len());
        for candidate in candidates {
            let reading = self.read(message, candidate, is_strict);
            let verdict = Verdict { findings: reading.failures(message, is_strict), reading };
            let is_settled = verdict.reading.is_declared_fault()
                || (verdict.findings.is_empty() && verdict.reading.fault().is_none());
            if best.as_ref().is_none_or(|(_, best)| rank(&verdict) < rank(best)) {
                best = Some((candidate, verdict));
            }
            if is_settled {
                break;
            }
        }
        let Some((candidate, mut verdict)) = best else {
            return Verdict { reading: Reading::Unknown, findings: Vec::new() };
        };
        // The plain reading gives the verdict. This second one only lists more of the reasons.
        if is_strict && !verdict.findings.is_empty() {
            let mut last = Vec::new();
            let problems = list_problems(|| last = self.read(message, candidate, true).failures(message, true));
            if !problems.is_empty() {
                verdict.findings = findings(&problems, message);
                last.into_iter().for_each(|finding| verdict.add(finding));
            }
            if problems.len() == MOST_PROBLEMS {
                verdict.add(Finding::without_place(Diagnostic::error("there are more errors, which are not listed")));
            }
        }
        verdict
    }

    fn read(self, message: &SavedMessage, candidate: Candidate, is_strict: bool) -> Reading {
        let (options, response) = (options(is_strict), message.response.clone());
        match candidate {
            Candidate::Document => Reading::Document(decode_document(self.schema(), &message.xml, &options)),
            Candidate::Envelope => Reading::Envelope(response.decode_with(self.schema(), &options)),
            Candidate::Message(operation, is_request) => {
                let endpoint = Endpoint::new("").with_decode_options(options).with_max_response_size(LARGEST_MESSAGE);
                let outcome = operation.method().read(&endpoint, is_request, response.into()).into();
                Reading::Message { operation, is_request, outcome }
            }
        }
    }

    fn candidates(
        self,
        message: &SavedMessage,
        only: Option<Operation>,
        is_strict: bool,
    ) -> Result<Vec<Candidate>, Box<Finding>> {
        if message.is_request.is_none() {
            match Document::read(&message.xml, &options(is_strict)) {
                Ok(document) if document.root().local() != "Envelope" && only.is_none() => {
                    return Ok(vec![Candidate::Document]);
                }
                Err(error) if is_strict => return Err(Finding::of(&error, message).into()),
                _ => {}
            }
        }
        let operations: Vec<_> = only.map_or_else(|| self.operations().collect(), |only| vec![only]);
        let legs = |operation: Operation| [true, false].map(|is_request| (operation, is_request));
        let messages = operations
            .iter()
            .copied()
            .flat_map(legs)
            .filter(|&(_, is_request)| message.is_request.is_none_or(|it| it == is_request));
        let messages: Vec<_> = messages
            .filter(|(operation, is_request)| *is_request || only.is_some() || operation.call.output.is_some())
            .collect();
        let chosen = |is_wanted: &dyn Fn(Signature<'_>, bool) -> bool| -> Vec<_> {
            let wanted =
                messages.iter().filter(|(it, is_request)| is_wanted(it.method().signature(*is_request), *is_request));
            wanted.map(|&(operation, is_request)| Candidate::Message(operation, is_request)).collect()
        };
        let envelope = match message.response.clone().decode_with(&Schema::EMPTY, &options(false)) {
            Ok(envelope) => envelope,
            Err(error) if only.is_some() || (error.fault().is_some() && !messages.is_empty()) => {
                return Ok(chosen(&|_, is_request| is_request == (message.is_request == Some(true))));
            }
            Err(_) => return Ok(vec![Candidate::Envelope]),
        };
        // SOAP encoding may put a shared value before the call.
        let mut names: Vec<_> =
            envelope.body().iter().map(|element| (element.name().namespace(), element.name().local())).collect();
        if names.is_empty() {
            names.push(("", ""));
        }
        let exact = chosen(&|signature, _| signature.is_some_and(|it| names.contains(&it)));
        let near =
            || chosen(&|signature, _| signature.is_none_or(|(_, local)| names.iter().any(|name| name.1 == local)));
        let is_global = |element: &Element| {
            self.program.elements.iter().any(|it| element.name().is(&it.name.namespace, &it.name.local))
        };
        match (exact, near()) {
            (exact, _) if !exact.is_empty() => Ok(exact),
            (_, near) if !near.is_empty() && (only.is_some() || !envelope.body().iter().any(is_global)) => Ok(near),
            _ if only.is_some() => Ok(chosen(&|_, is_request| is_request == message.is_request.unwrap_or(false))),
            _ if operations.is_empty() && envelope.body().iter().any(is_global) => Ok(vec![Candidate::Envelope]),
            _ => Err(self.no_operation(envelope.body().first().map(Element::name)).into()),
        }
    }

    fn no_operation(self, first: Option<&QName>) -> Finding {
        let Some(name) = first else {
            return Finding::without_place(Diagnostic::error("no operation has a message with an empty Body"));
        };
        let known = self.operations().flat_map(|it| [true, false].map(|is_request| it.method().signature(is_request)));
        let suggestion = closest(name.local(), known.flatten().map(|(_, local)| local));
        let help =
            suggestion.map_or("name the operation with `--operation`".into(), |it| format!("did you mean `{it}`?"));
        let error = Diagnostic::error(format!("no operation has a message that starts with {name}")).help(help);
        Finding { suggestion: suggestion.map(str::to_owned), ..Finding::without_place(error) }
    }
}

impl Operation {
    /// The errors in a request that is about to be sent.
    pub fn validate_request(self, mut message: SavedMessage) -> Vec<Finding> {
        message.is_request = Some(true);
        self.explorer.validate(&message, Some(self), true).findings
    }
}
