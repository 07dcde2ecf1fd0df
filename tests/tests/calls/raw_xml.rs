//! The same few helpers on every kind of raw XML.

use wsdl_runtime::soap::Header;
use wsdl_runtime::{Element, HeaderBlocks, Nillable, RawElement, Wildcard};

const ORDER: &str = "<Order xmlns='urn:shop' id='7'><item>tea</item><count>2</count></Order>";

#[test]
fn each_holder_finds_children_texts_and_attributes() {
    macro_rules! check {
        ($holder:expr) => {
            assert_eq!($holder.child_text("{urn:shop}item").as_deref(), Some("tea"));
            assert_eq!(
                ($holder.children_named("count").count(), $holder.child("count").unwrap().text().trim()),
                (1, "2")
            );
            assert!($holder.child("{urn:other}item").is_none() && $holder.child_text("price").is_none());
        };
    }
    let (raw, element) = (ORDER.parse::<RawElement>().unwrap(), ORDER.parse::<Element>().unwrap());
    let typed = crate::contract::SCHEMA.decode(ORDER.as_bytes()).unwrap();
    let blocks = ["<item xmlns='urn:shop'>tea</item>", "<count xmlns='urn:shop'>2</count>"];
    let (elements, headers) =
        (blocks.map(|it| it.parse::<Element>().unwrap()), blocks.map(|it| it.parse::<Header>().unwrap()));
    check!(raw);
    check!(element);
    check!(typed);
    check!(elements[..]);
    check!(headers[..]);
    assert_eq!(
        (raw.attribute("id"), element.attribute("id").as_deref(), typed.is_typed()),
        (Some("7"), Some("7"), true)
    );
}

#[test]
fn the_rows_of_a_diffgram_are_walked_without_its_schema_and_old_versions() {
    let result: Element = "<Result><schema xmlns='http://www.w3.org/2001/XMLSchema'/>
        <d:diffgram xmlns:d='urn:schemas-microsoft-com:xml-diffgram-v1'>
            <Set><Row><N>1</N></Row><Row><N>2</N></Row></Set><d:before><Row><N>0</N></Row></d:before>
        </d:diffgram></Result>"
        .parse()
        .unwrap();
    assert_eq!(Vec::from_iter(result.rows().map(|row| row.child_text("N").unwrap().into_owned())), ["1", "2"]);
}

#[test]
fn nillable_has_the_short_ways_of_option() {
    let (some, nil) = (Nillable::<String>::from("a"), Nillable::<String>::Nil);
    assert_eq!((some.as_deref(), nil.as_deref()), (Some("a"), None));
    assert_eq!((some.map(|it| it.len()).unwrap_or(9), nil.unwrap_or_default()), (1, String::new()));
}
