//! A fault inside an error: how it is found and shown.

use anyhow::Context;
use wsdl_runtime::BaseFault;
use wsdl_runtime::call::{BlockingClient, CallError, Response, ServiceError};
use wsdl_runtime::server::Failure;
use wsdl_runtime::soap::{Fault, Retry, find_detail, find_fault};

use crate::office::office::{BookFault, Client};
use crate::office::*;

fn failing(fault: Fault) -> CallError<BookFault> {
    let fake = BlockingClient::from_fn("", move |request| Ok(Response::of_fault(request, fault.clone())?));
    Client::new(fake).book(&Desk::new("", DeskChoice::Room(1))).call().unwrap_err()
}

fn refused() -> CallError<BookFault> {
    failing(Failure::raise(BookFault::Refused, full()).fault().clone())
}

/// As `#[error(transparent)]` has it.
#[derive(Debug)]
struct Transparent(CallError<BookFault>);

impl std::fmt::Display for Transparent {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Transparent {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source()
    }
}

#[test]
fn a_fault_is_found_in_any_chain_and_the_chain_stays_as_it_is() {
    let wrapped: [anyhow::Error; 5] = [
        refused().into(),
        Transparent(refused()).into(),
        ServiceError::from(refused()).into(),
        refused().into_fault().unwrap().into(),
        Failure::raise(BookFault::Refused, full()).into(),
    ];
    for error in wrapped {
        let (length, error) = (error.chain().count(), Err::<(), _>(error).context("booking").unwrap_err());
        assert_eq!(find_fault(error.as_ref()).unwrap().reason(), "Full: limit = 10");
        assert_eq!(find_detail::<Refusal>(error.as_ref()), Some(&full().base));
        assert_eq!(error.chain().count(), length + 1);
    }
    let outer = Refusal::new().with_cause(full());
    for (bare, refusal) in [
        (anyhow::Error::new(full()), full().base),
        (refused().into_declared().unwrap().into(), full().base),
        (outer.clone().into(), outer),
    ] {
        assert_eq!(find_fault(bare.as_ref()), None);
        assert_eq!(find_detail::<Refusal>(bare.as_ref()), Some(&refusal));
        assert_eq!(find_detail::<Full>(bare.as_ref()).unwrap().limit, 10);
    }
    let undeclared = failing(Fault::sender("Expired"));
    assert_eq!((find_fault(&undeclared).unwrap().reason(), find_detail::<Refusal>(&undeclared)), ("Expired", None));
    assert!(find_fault(&std::fmt::Error).is_none());
}

#[test]
fn one_error_type_serves_every_operation() {
    let error = ServiceError::from(refused());
    assert_eq!((error.to_string(), error.retry()), (refused().to_string(), Retry::Unknown));
    assert_eq!(error.declared(), refused().declared());
    assert_eq!(error.find::<Full>(), Some(&full()));
    assert_eq!(failing(Fault::sender("No")).into_declared().unwrap_err().fault().unwrap().reason(), "No");
}

#[test]
fn a_sentence_that_the_reason_repeats_is_shown_once() {
    let fault = Fault::from_detail(full().with_description("No desk is free."));
    assert_eq!(
        failing(fault.clone().with_reason("FULL: No desk is free.")).to_string(),
        "Full: FULL: No desk is free."
    );
    assert_eq!(failing(fault.with_reason("Closed")).to_string(), "Full: No desk is free. (Closed)");
}
