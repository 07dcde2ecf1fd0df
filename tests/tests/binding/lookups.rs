//! Getting a value out of a document, a choice or a wildcard, by its type or its name.

use wsdl_runtime::{Element, OneOf, Poly, Wildcard};

use crate::office::*;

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
    assert!(matches!(choice, DeskChoice::Calendar(_)));
    assert_eq!(choice.downcast_ref(), Some(&Agenda::new("main")));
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
    assert!(any.child("Gone").unwrap().is_nil() && any.child_text("Gone").is_none());
}
