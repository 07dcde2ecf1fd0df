//! Values as people read them: in `Debug`, and as indented XML.

use wsdl_runtime::{Element, RawElement};

use crate::office::*;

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
