//! The options `secret` and `optional`, in a small contract and in a large one.

use super::fleet::{self, Hire};
use super::records::{Login, LoginChoice};

#[test]
fn debug_hides_secrets() {
    let login = Login::new("ada", "hunter2", LoginChoice::Pin(1234));
    let expected = r#"Login { user: "ada", password: <hidden>, realm: None, choice: Pin(<hidden>) }"#;
    assert_eq!(format!("{login:?}"), expected);
    assert_eq!(format!("{:?}", LoginChoice::Badge("b-7".into())), r#"Badge("b-7")"#);
    assert_eq!(format!("{:?}", Hire::new("A-1", 1234)), r#"Hire { plate: "A-1", driver: None, pin: <hidden> }"#);
}

#[test]
fn a_field_that_was_made_optional_may_be_absent() {
    let element = fleet::SCHEMA.decode(br#"<Hire xmlns="urn:fleet"><plate>A-1</plate><pin>1234</pin></Hire>"#).unwrap();
    assert_eq!(element.downcast_ref(), Some(&Hire { plate: "A-1".into(), driver: None, pin: 1234 }));
}
