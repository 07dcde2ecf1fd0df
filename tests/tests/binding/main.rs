//! Generated code at work, on contracts written for these tests.
//!
//! The snapshots are included as source, so that rustc and clippy check them as they would a user's.

#![deny(warnings)]

mod base_faults;
mod chores;
mod constructs;
mod json;
mod leniency;
mod messages;
mod names;
mod office;
mod properties;
mod scalars;
mod stack;
mod strict;

mod c {
    include!("../../snapshots/constructs.rs");
}
mod n {
    include!("../../snapshots/names.rs");
}
mod scenario {
    include!("../../snapshots/scenario.rs");
}
mod generations {
    wsdl_macros::include_wsdl!("contracts/binding/generations.xsd");
}

use wsdl_runtime::{DecodeOptions, Element, Error};

/// Gives the root of `xml` the namespaces of constructs.xsd.
fn document(xml: &str) -> String {
    let namespaces = r#" xmlns="urn:c" xmlns:c="urn:c" xmlns:o="urn:c:other" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
    let end = xml.find([' ', '>', '/']).unwrap();
    format!("{}{namespaces}{}", &xml[..end], &xml[end..])
}

fn strictly(xml: &str) -> Result<Element, Error> {
    c::SCHEMA.decode_with(document(xml).as_bytes(), &DecodeOptions::new().strict(true))
}

fn leniently<T: Clone + 'static>(xml: &str) -> Result<T, Error> {
    Ok(c::SCHEMA.decode(document(xml).as_bytes())?.downcast_ref::<T>().unwrap().clone())
}

/// Reads a valid document in both modes, and checks that what is written from it reads the same.
fn valid<T: Clone + 'static>(xml: &str) -> T {
    let element = strictly(xml).unwrap();
    assert_eq!(c::SCHEMA.decode(document(xml).as_bytes()).unwrap(), element);
    let written = element.clone().to_xml().unwrap();
    assert_eq!(
        c::SCHEMA.decode_with(written.as_bytes(), &DecodeOptions::new().strict(true)).unwrap(),
        element,
        "{written}"
    );
    element.downcast_ref::<T>().unwrap().clone()
}

fn write(value: impl Into<Element>) -> Result<String, Error> {
    value.into().to_xml()
}
