//! Faults that a user declares by subcode.

use wsdl_runtime::soap::{Code, CodedFault, Fault, Version};
use wsdl_runtime::{Element, QName};

use crate::xml::{VERSIONS, assert_same, read, soap11, soap12, write};

wsdl_runtime::coded_faults! {
    enum CameraFault {
        namespace = "urn:x";

        InvalidArgument => Sender["InvalidArgVal"], "Invalid argument";
        NoProfile { token: String = "Token" } => Sender["InvalidArgVal", "NoProfile"], "No such profile";
        NoConfig => Sender["InvalidArgVal", "NoConfig"], "No such configuration";
        NotConfigured => Receiver["Action", "NoConfig"], "Not configured";
        Full {
            limit: Option<u32> = "{urn:depot}Limit",
            details: Vec<QName> = "Kind",
            variant: Option<Element> = "Extra",
        } => Receiver["Full"] | ["{urn:depot}Quota"], "Full", action = "urn:full";
    }
}

fn recognise(codes: &str, detail: &str) -> Option<CameraFault> {
    CameraFault::from_fault(&read(&soap12("", codes, "", detail)))
}

fn full() -> CameraFault {
    CameraFault::Full { limit: Some(4), details: vec!["{urn:depot}A".into(), "{urn:site}B".into()], variant: None }
}

#[test]
fn a_fault_is_written_as_declared() {
    let (action, detail) =
        ("<wsa:Action>urn:full</wsa:Action>", "<d:Limit>4</d:Limit><x:Kind>d:A</x:Kind><x:Kind>site:B</x:Kind>");
    assert_same(&write(Version::Soap12, full()), &soap12(action, "s:Receiver x:Full", "Full", detail));
    assert_same(&write(Version::Soap11, CameraFault::NoConfig), &soap11("", "x:NoConfig", "No such configuration", ""));
    assert_eq!(
        (full().code(), full().action(), CameraFault::NoConfig.action()),
        (Code::Receiver, Some("urn:full"), None)
    );
    for version in VERSIONS {
        assert_eq!(CameraFault::from_fault(&read(&write(version, full()))), Some(full()));
    }
}

#[test]
fn the_most_specific_known_subcode_decides() {
    let no_profile = CameraFault::NoProfile { token: "main".into() };
    for (codes, expected) in [
        ("s:Sender x:InvalidArgVal x:NoProfile", Some(no_profile.clone())),
        ("s:Receiver x:InvalidArgVal x:NoProfile d:Vendor", Some(no_profile.clone())),
        ("s:Sender x:NoProfile", Some(no_profile.clone())),
        ("s:Sender unbound:InvalidArgVal unbound:NoProfile", Some(no_profile)),
        ("s:Sender x:InvalidArgVal x:Newer", Some(CameraFault::InvalidArgument)),
        ("s:Sender x:InvalidArgVal x:NoConfig", Some(CameraFault::NoConfig)),
        ("s:Sender x:Action x:NoConfig", Some(CameraFault::NotConfigured)),
        ("s:Receiver x:NoConfig", Some(CameraFault::NotConfigured)),
        ("s:Sender x:Other x:NoConfig", None),
        ("s:Sender d:InvalidArgVal", None),
        ("s:Sender", None),
    ] {
        assert_eq!(recognise(codes, "<x:Token> main </x:Token>"), expected, "{codes}");
    }
}

#[test]
fn a_missing_required_detail_gives_the_more_general_fault() {
    assert_eq!(recognise("s:Sender x:InvalidArgVal x:NoProfile", ""), Some(CameraFault::InvalidArgument));
    assert_eq!(recognise("s:Sender x:NoProfile", ""), None);
}

#[test]
fn details_are_found_by_name_or_else_by_local_name() {
    let limit = |detail| match recognise("s:Receiver d:Quota", detail) {
        Some(CameraFault::Full { limit, .. }) => limit,
        other => panic!("{other:?}"),
    };
    assert_eq!(limit("<x:Limit>1</x:Limit><d:Limit>2</d:Limit>"), Some(2));
    assert_eq!(limit("<Limit>+3</Limit>"), Some(3));
    assert_eq!(limit("<d:Limit>many</d:Limit>"), None);
}

#[test]
fn it_is_an_error_that_converts_with_the_question_mark() {
    fn raise() -> Result<(), Fault> {
        Err(CameraFault::NoProfile { token: "a\0<b>".into() })?
    }
    let received = read(&write(Version::Soap12, raise().unwrap_err()));
    let error: Box<dyn std::error::Error> = CameraFault::from_fault(&received).unwrap().into();
    assert_eq!(error.to_string(), "NoProfile: No such profile (Token: a\u{FFFD}<b>)");
}
