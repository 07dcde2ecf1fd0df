//! The words of the tables that only strict reading heeds.

use wsdl_runtime::{DecodeOptions, Element, Error};

use super::strict::SCHEMA;

const NAMESPACES: &str = r#" xmlns="urn:strict" xmlns:s="urn:strict" xmlns:o="urn:other"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

fn read(xml: &str, is_strict: bool) -> Result<Element, Error> {
    let (name, rest) = xml.split_at(xml.find([' ', '>', '/']).unwrap());
    SCHEMA.decode_with(format!("{name}{NAMESPACES}{rest}").as_bytes(), &DecodeOptions::new().strict(is_strict))
}

#[test]
fn strict_reading_refuses_what_the_types_could_hold() {
    for (valid, invalid, why) in [
        ("<unextended xsi:type='Narrower'/>", "<unextended xsi:type='Longer'/>", "blocks"),
        ("<unrestricted xsi:type='Longer'/>", "<unrestricted xsi:type='Narrower'/>", "blocks"),
        ("<anything xsi:type='Base'/>", "<anything xsi:type='Opened'/>", "blocks"),
        ("<sealed xsi:type='Sealed'/>", "<sealed xsi:type='Unsealed'/>", "blocks"),
        ("<same/>", "<head/>", "abstract"),
        ("<fields><same/></fields>", "<fields><longer/></fields>", "substitution group"),
        ("<pairs><a/><a/><a/><a/></pairs>", "<pairs><a/><a/><a/></pairs>", "cannot occur 3 times"),
        ("<declared><number>1</number></declared>", "<declared><o:new/></declared>", "as its wildcard requires"),
        ("<declared s:size='1'/>", "<declared o:new='1'/>", "as its wildcard requires"),
        ("<lax o:new='x'><o:new/></lax>", "<lax s:size='big'/>", "not a valid int"),
        ("<closed><a/></closed>", "<closed o:new='1'><a/></closed>", "not allowed"),
        ("<closed><a/></closed>", "<closed><a/><a/></closed>", "2 child elements"),
    ] {
        assert_eq!(read(valid, true).unwrap(), read(valid, false).unwrap(), "{valid}");
        let error = read(invalid, true).unwrap_err();
        assert!(error.message().contains(why), "{invalid}: {error}");
    }
}
