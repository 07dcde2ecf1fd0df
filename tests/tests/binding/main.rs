//! Generated code at work, on contracts written for these tests.
//!
//! The snapshots are included as source, so that rustc and clippy check them as they would a user's.

#![deny(warnings)]

mod base_faults;
mod constructs;
mod errors;
mod json;
mod leniency;
mod lookups;
mod messages;
mod names;
mod office;
mod printing;
mod properties;
mod scalars;
mod stack;
mod strict;

mod c {
    #[cfg(not(listed))]
    include!("../../snapshots/constructs.rs");
    #[cfg(listed)]
    wsdl_macros::include_wsdl!("contracts/binding/constructs.xsd");
}
mod n {
    #[cfg(not(listed))]
    include!("../../snapshots/names.rs");
    #[cfg(listed)]
    wsdl_macros::include_wsdl!("contracts/binding/names.xsd");
}
mod scenario {
    #[cfg(not(listed))]
    include!("../../snapshots/scenario.rs");
    #[cfg(listed)]
    wsdl_macros::include_wsdl!("contracts/binding/scenario.wsdl");
}
mod generations {
    wsdl_macros::include_wsdl!("contracts/binding/generations.xsd");
}

use wsdl_runtime::{DecodeOptions, Element, Error};

/// Without this, a switch that had no effect would leave CI running one form twice.
#[test]
fn the_tables_and_the_codec_take_the_paths_that_were_asked_for() {
    let schema = wsdl_tests::workspace().join("tests/contracts/binding/constructs.xsd");
    let generated = wsdl_codegen::Config::new().generate([schema]).unwrap();
    assert_eq!(generated.source().contains("listed!(Person"), cfg!(listed));
    assert_eq!(wsdl_runtime::__private::xml::HAS_SHORT_CUTS, std::env::var_os("WSDL_TEST_NO_SHORT_CUTS").is_none());
}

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
