//! What strict reading refuses although the Rust types could hold it.

use wsdl_runtime::{DecodeOptions, Schema};

use crate::document;

mod whole {
    wsdl_macros::include_wsdl!("contracts/binding/strict.xsd");
}
mod pruned {
    wsdl_macros::wsdl! { path = "contracts/binding/strict.xsd", keep_type = "declared" }
}

fn complaint(schema: &Schema, xml: &str) -> Option<String> {
    schema
        .decode_with(document(xml).as_bytes(), &DecodeOptions::new().strict(true))
        .err()
        .map(|error| error.to_string())
}

#[test]
fn strict_reading_takes_the_valid_twin_and_only_lenient_reading_takes_the_invalid_one() {
    for (valid, invalid, why) in [
        ("<unextended xsi:type='Narrower'/>", "<unextended xsi:type='Longer'/>", "blocks"),
        ("<unrestricted xsi:type='Longer'/>", "<unrestricted xsi:type='Narrower'/>", "blocks"),
        ("<sealed xsi:type='Sealed'/>", "<sealed xsi:type='Unsealed'/>", "blocks"),
        ("<same/>", "<head/>", "abstract"),
        ("<fields><same/></fields>", "<fields><longer/></fields>", "substitution group"),
        ("<fields><loner/></fields>", "<fields><intruder/></fields>", "substitution group"),
        (
            "<fields><number xsi:type='Small'>9</number></fields>",
            "<fields><number xsi:type='Small'>10</number></fields>",
            "at most 9",
        ),
        ("<fields><id>a</id><id>b</id></fields>", "<fields><id>a</id><id> a</id></fields>", "used twice"),
        ("<one/>", "<one xsi:nil='true'/>", "fixed value"),
        ("<maybe xsi:nil='false'>1</maybe>", "<number xsi:nil='false'>1</number>", "not nillable"),
        ("<maybe xsi:nil='true'/>", "<maybe xsi:nil='true' unit='kg'/>", "not allowed"),
        ("<pairs><a/><a/><a/><a/></pairs>", "<pairs><a/><a/><a/></pairs>", "cannot occur 3 times"),
        ("<declared><number>1</number></declared>", "<declared><o:new/></declared>", "as its wildcard requires"),
        ("<declared c:size='1' xml:lang='en'/>", "<declared o:new='1'/>", "as its wildcard requires"),
        ("<lax o:new='x'><o:new/></lax>", "<lax c:size='big'/>", "not a valid int"),
        ("<closed><a/></closed>", "<closed o:new='1'><a/></closed>", "not allowed"),
        ("<closed><a/></closed>", "<closed><a/><a/></closed>", "2 child elements"),
        ("<closed><a/></closed>", "<closed/>", "0 child elements"),
        ("<uri>a b#%20</uri>", "<uri>100%</uri>", "anyURI"),
        ("<year>0001</year>", "<year>0000</year>", "does not allow"),
        ("<real>INF</real>", "<real>+INF</real>", "does not allow"),
        ("<name>a</name>", "<name>:a</name>", "does not allow"),
    ] {
        assert_eq!(complaint(&whole::SCHEMA, valid), None, "{valid}");
        let found = complaint(&whole::SCHEMA, invalid);
        assert!(found.as_ref().is_some_and(|found| found.contains(why)), "{invalid}: {found:?}");
        assert_eq!(whole::SCHEMA.decode(document(invalid).as_bytes()).map(|it| it.is_typed()), Ok(true), "{invalid}");
    }
}

#[test]
fn a_pruned_schema_does_not_hold_its_own_gaps_against_a_document() {
    assert_eq!(complaint(&pruned::SCHEMA, "<declared c:size='1'><number>1</number></declared>"), None);
}
