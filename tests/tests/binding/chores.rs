//! Everyday work with generated values and their errors.

use anyhow::Context;
use wsdl_runtime::call::{BlockingClient, CallError, Response, ServiceError};
use wsdl_runtime::server::Failure;
use wsdl_runtime::soap::{Fault, Retry, find_detail, find_fault};
use wsdl_runtime::{BaseFault, Element, OneOf, Poly, RawElement, Wildcard};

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
    for bare in [
        anyhow::Error::new(full()),
        refused().into_declared().unwrap().into(),
        Refusal::new().with_cause(full()).into(),
    ] {
        assert!(find_fault(bare.as_ref()).is_none() && find_detail::<Refusal>(bare.as_ref()).is_some());
        assert_eq!(find_detail::<Full>(bare.as_ref()).unwrap().limit, 10);
    }
    let undeclared = failing(Fault::sender("Expired"));
    assert!(find_fault(&undeclared).is_some() && find_detail::<Refusal>(&undeclared).is_none());
    assert!(find_fault(&std::fmt::Error).is_none());
}

#[test]
fn one_error_type_serves_every_operation() {
    let error = ServiceError::from(refused());
    assert_eq!((error.to_string(), error.retry()), (refused().to_string(), Retry::Unknown));
    assert_eq!(error.declared(), refused().declared());
    assert_eq!(error.find::<Full>(), Some(&full()));
    assert!(failing(Fault::sender("No")).into_declared().is_err());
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

#[test]
fn a_document_is_read_as_a_known_type_or_names_its_root() {
    let message = |xml: &str| SCHEMA.decode_as::<Folder>(xml.as_bytes()).unwrap_err().to_string();
    assert_eq!(message(DESK), "expected a Folder, but the root {urn:office}Desk is a Desk");
    assert_eq!(message("<html/>"), "expected a Folder, but the root html is not in the schema");
    let calendar = Element::from(Calendar::new("main")).to_xml().unwrap();
    assert!(message(&calendar).ends_with("is a Calendar; read it as a Poly<Folder>"));

    let boxed: Poly<Folder> = SCHEMA.decode_as(calendar.as_bytes()).unwrap();
    let boxed = boxed.downcast::<Agenda>().unwrap_err();
    assert_eq!(boxed.clone().downcast::<Calendar>().unwrap(), Calendar::new("main"));
    assert_eq!(boxed.downcast::<Folder>().unwrap().id, "main");
    assert_eq!(Element::from(7).downcast::<String>().unwrap_err().downcast::<i32>().unwrap(), 7);
}

#[test]
fn a_choice_is_read_and_built_by_type() {
    let mut choice = DeskChoice::holding(Agenda::new("main")).unwrap();
    assert!(matches!(choice, DeskChoice::Calendar(_)) && choice.downcast_ref::<Agenda>().is_some());
    choice.downcast_mut::<Folder>().unwrap().id.push('!');
    assert_eq!(choice.downcast_ref::<Folder>().unwrap().id, "main!");
    assert!(choice.downcast_ref::<i32>().is_none() && choice.downcast_mut::<String>().is_none());
    assert_eq!(DeskChoice::holding(4).unwrap().downcast_ref(), Some(&4));
    assert!(DeskChoice::holding(String::new()).unwrap_err().message().starts_with("several variants"));
    assert!(DeskChoice::holding(true).unwrap_err().message().starts_with("no variant"));
}

#[test]
fn a_wildcard_is_searched_by_name() {
    let mut any = desk().any;
    any.push(Element::of_text(NAMESPACE, "Note", "second"));
    assert_eq!(any.child_text("Note").unwrap(), "x:urgent");
    assert_eq!(any.child_text("{urn:office}Note").unwrap(), "second");
    assert_eq!(any.children_named("Note").count(), 2);
    assert!(any.child("Gone").is_some() && any.child_text("Gone").is_none());
}

#[test]
fn a_secret_stays_out_of_debug_in_any_box() {
    let desk = Desk { choice: DeskChoice::Alias("hunter2".into()), ..desk() };
    for shown in [format!("{desk:?}"), format!("{:#?}", Element::from(desk))] {
        assert!(
            shown.contains("password: <hidden>") && shown.contains("lost") && !shown.contains("hunter2"),
            "{shown}"
        );
    }
}

#[test]
fn indenting_changes_no_text() {
    let raw =
        RawElement::parse("<a> <b><c/></b><d> </d><e>1<f><g/></f></e><h xml:space='preserve'><i/></h></a>").unwrap();
    let expected =
        "<a>\n  <b>\n    <c/>\n  </b>\n  <d> </d>\n  <e>1<f><g/></f></e>\n  <h xml:space=\"preserve\"><i/></h>\n</a>";
    assert_eq!(raw.to_xml_indented().unwrap(), expected);
    let indented = Element::from(desk()).to_xml_indented().unwrap();
    assert_eq!((indented.lines().count(), SCHEMA.decode_as(indented.as_bytes())), (14, Ok(desk())));
}
