//! One fault model: sloppy reading, conforming writing, and conversion between the versions.

use std::error::Error;

use wsdl_runtime::soap::{Code, Envelope, Fault, Header, Version};
use wsdl_runtime::{DecodeOptions, RawElement, Schema};

use crate::xml::{VERSIONS, assert_same, envelope, read, soap11, soap12, subcodes, write};

fn fault_of(version: Version, children: &str) -> Fault {
    read(&envelope(version, "", &format!("<s:Fault>{children}</s:Fault>")))
}

fn full() -> Fault {
    Fault::sender("No such volume")
        .with_subcode("{urn:x}Argument")
        .with_subcode("{urn:depot}Volume")
        .with_reason_in("de", "Kein solcher Datenträger")
        .with_node("urn:node")
        .with_role("urn:role")
        .with_detail(RawElement::new("{urn:x}Name").with_text("v1"))
        .with_detail(RawElement::new("plain"))
        .with_header(Header::new(RawElement::new("{urn:x}Trace").with_text("7")).with_must_understand(true))
}

const FULL_12: &str = r#"<s:Fault>
    <s:Code><s:Value>s:Sender</s:Value>
      <s:Subcode><s:Value>x:Argument</s:Value><s:Subcode><s:Value>d:Volume</s:Value></s:Subcode></s:Subcode>
    </s:Code>
    <s:Reason><s:Text xml:lang="en">No such volume</s:Text><s:Text xml:lang="de">Kein solcher Datenträger</s:Text></s:Reason>
    <s:Node>urn:node</s:Node><s:Role>urn:role</s:Role>
    <s:Detail><x:Name>v1</x:Name><plain/></s:Detail>
</s:Fault>"#;

#[test]
fn soap12_carries_everything() {
    let xml = envelope(Version::Soap12, r#"<x:Trace s:mustUnderstand="true">7</x:Trace>"#, FULL_12);
    assert_same(&write(Version::Soap12, full()), &xml);
    let fault = read(&xml);
    assert_eq!(fault, full());
    assert_eq!((fault.code(), fault.node(), fault.role()), (Some(Code::Sender), Some("urn:node"), Some("urn:role")));
    assert_eq!(subcodes(&fault), ["{urn:x}Argument", "{urn:depot}Volume"]);
    assert_eq!((fault.reason_in("DE-at"), fault.reason_in("fr")), (Some("Kein solcher Datenträger"), None));
    assert_eq!(fault.headers()[0].text(), "7");
}

/// R1000, R1001, R1013 and R1016.
#[test]
fn soap11_has_four_unqualified_children_and_the_last_subcode() {
    let body = r#"<s:Fault><faultcode>d:Volume</faultcode><faultstring xml:lang="en">No such volume</faultstring>
        <faultactor>urn:node</faultactor><detail><x:Name>v1</x:Name><plain/></detail></s:Fault>"#;
    let expected = envelope(Version::Soap11, r#"<x:Trace s:mustUnderstand="1">7</x:Trace>"#, body);
    assert_same(&write(Version::Soap11, full()), &expected);
}

#[test]
fn codes_convert_both_ways() {
    for (old, new) in [
        ("s:Client", "s:Sender"),
        ("s:Server", "s:Receiver"),
        ("s:MustUnderstand", "s:MustUnderstand"),
        ("s:VersionMismatch", "s:VersionMismatch"),
        ("x:Own", "s:Receiver x:Own"),
        ("wsrt:ConcurrencyFault", "s:Sender wsrt:ConcurrencyFault"),
        ("wsa:ActionMismatch", "s:Sender wsa:InvalidAddressingHeader wsa:ActionMismatch"),
        ("old:MessageInformationHeaderRequired", "s:Sender old:MessageInformationHeaderRequired"),
    ] {
        let (old, new) = (soap11("", old, "Why", "<x:A/>"), soap12("", new, "Why", "<x:A/>"));
        assert_same(&write(Version::Soap12, read(&old)), &new);
        assert_same(&write(Version::Soap11, read(&new)), &old);
    }
}

/// R1004 and R1031.
#[test]
fn faultcode_is_of_soap_or_in_a_namespace_and_has_no_dot() {
    let dotted = "{http://schemas.xmlsoap.org/soap/envelope/}Client.Login";
    for (fault, code) in [
        (read(&soap11("", "s:Client.Login", "Why", "")), "s:Client"),
        (read(&write(Version::Soap12, read(&soap11("", "s:Server.userException", "Why", "")))), "s:Server"),
        (Fault::sender("Why").with_subcode(dotted), "s:Client"),
        (Fault::sender("Why").with_subcode("Bare"), "s:Client"),
        (Fault::sender("Why").with_subcode("{urn:x}Own").with_subcode("Bare"), "x:Own"),
        (Fault::new(Code::DataEncodingUnknown, "Why"), "s:Client"),
        (Fault::new(Code::MustUnderstand, "Why").with_subcode("{urn:x}Own"), "s:MustUnderstand"),
        (read(&soap11("", "", "Why", "")), "s:Server"),
    ] {
        assert_same(&write(Version::Soap11, fault), &soap11("", code, "Why", ""));
    }
}

#[test]
fn a_dotted_code_has_its_suffix_as_a_subcode() {
    let fault = read(&soap11("", "s:Client.Login", "Why", ""));
    assert_eq!((fault.code(), fault.code_name().local()), (Some(Code::Sender), "Client.Login"));
    assert!(fault.has_subcode("Login"));
    assert_eq!(fault.to_string(), "SOAP fault Client/Login: Why");
    assert_same(&write(Version::Soap12, fault), &soap12("", "s:Sender Login", "Why", ""));
}

/// R1000, R1001, R1005, R1006, R1008, R1009, R1011 and R1014.
#[test]
fn a_sloppy_fault_is_passed_on_clean() {
    let sloppy = r#"<?pi here?><s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" s:encodingStyle="urn:e"><s:Body>
        <Fault s:encodingStyle="urn:e">
          <s:detail s:encodingStyle="urn:e" kind="a" xmlns:x="urn:x" x:kind="b"><?pi there?><x:A/></s:detail>
          <s:FaultString xml:lang="en">Why</s:FaultString><stack>main</stack><s:faultcode>s:Client</s:faultcode>
        </Fault></s:Body><trailer/></s:Envelope>"#;
    let fault = read(sloppy);
    assert_eq!(fault.other_children()[0].text(), "main");
    let written = write(Version::Soap11, fault);
    let body = r#"<s:Fault><faultcode>s:Client</faultcode><faultstring xml:lang="en">Why</faultstring>
        <detail kind="a" x:kind="b"><x:A/></detail></s:Fault>"#;
    assert_same(&written, &envelope(Version::Soap11, "", body));
    assert!(!written.contains("<?") && !written.contains("<!") && !written.contains("xmlns:xml"), "{written}");
}

/// R1002 and R1003.
#[test]
fn a_detail_may_hold_anything() {
    let fault = |detail: &str| fault_of(Version::Soap11, &format!("<faultcode>s:Server</faultcode>{detail}"));
    assert!(fault("<detail/>").details().is_empty());
    let several = fault(r#"<detail a="1" x:b="2"><x:A/><B/><x:A/></detail>"#);
    let names: Vec<_> = several.details().iter().map(|detail| detail.name().to_string()).collect();
    assert_eq!(names, ["{urn:x}A", "B", "{urn:x}A"]);
    assert_eq!(
        (several.detail_attributes().get("a"), several.detail_attributes().get("{urn:x}b")),
        (Some("1"), Some("2"))
    );
    let text = fault("<detail>at main\n<![CDATA[at <init>]]></detail>");
    assert_eq!(text.detail_text().joined(), "at main\nat <init>");
    assert_eq!(read(&write(Version::Soap11, text.clone())).detail_text(), text.detail_text());
    assert!(!write(Version::Soap11, text.with_detail_text("")).contains("detail"));
}

#[test]
fn a_fault_arrives_whatever_its_code() {
    for (children, code, name) in [
        ("<faultcode/>", None, ""),
        ("", None, ""),
        ("<faultcode> Client </faultcode>", Some(Code::Sender), "Client"),
        ("<faultcode>unbound:Server</faultcode>", Some(Code::Receiver), "Server"),
        ("<faultcode>unbound:Busy</faultcode>", None, "Busy"),
        ("<faultcode>x:Client</faultcode>", None, "{urn:x}Client"),
        ("<faultcode>404 not found</faultcode>", None, "404 not found"),
        (r#"<faultcode xmlns:x="urn:inner">x:Busy</faultcode>"#, None, "{urn:inner}Busy"),
        ("<x:faultcode>x:Busy</x:faultcode>", None, "{urn:x}Busy"),
        ("<s:Code>x:Busy</s:Code>", None, "{urn:x}Busy"),
    ] {
        for version in VERSIONS {
            let xml =
                envelope(version, "", &format!("<s:Fault>{children}<s:faultstring>Why</s:faultstring></s:Fault>"));
            let strictly = Envelope::decode_with(xml.as_bytes(), &Schema::EMPTY, &DecodeOptions::new().strict(true));
            let fault = strictly.unwrap().into_result().unwrap_err();
            assert_eq!(
                (fault.code(), &*fault.code_name().to_string(), fault.reason()),
                (code, name, "Why"),
                "{children}"
            );
            assert_eq!(read(&write(version, fault)).reason(), "Why");
        }
    }
}

#[test]
fn subcodes_side_by_side_are_a_chain() {
    let subcode = |name| format!("<s:Subcode><s:Value>{name}</s:Value></s:Subcode>");
    let code = format!("<s:Code><s:Value>s:Sender</s:Value>{}{}</s:Code>", subcode("x:A"), subcode("x:B"));
    assert_eq!(subcodes(&fault_of(Version::Soap12, &code)), ["{urn:x}A", "{urn:x}B"]);
}

#[test]
fn a_subcode_is_asked_for_with_or_without_its_namespace() {
    for fault in [full(), read(&write(Version::Soap11, full()))] {
        assert!(fault.has_subcode("Volume") && fault.has_subcode("{urn:depot}Volume"));
        assert!(!fault.has_subcode("{urn:x}Volume") && !fault.has_subcode("Sender"));
    }
}

#[test]
fn a_new_code_keeps_an_applications_own() {
    let fault = read(&soap11("", "x:Own", "Why", "")).with_code(Code::Sender);
    assert_same(&write(Version::Soap12, fault), &soap12("", "s:Sender x:Own", "Why", ""));
}

#[test]
fn any_text_can_be_a_reason() {
    for version in VERSIONS {
        let fault = Fault::receiver("a\0 <b> ]]> &\r\n").with_node("\u{1}").with_detail_text("\u{2}");
        assert_eq!(read(&write(version, fault)).reason(), "a\u{FFFD} <b> ]]> &\r\n");
    }
}

#[test]
fn display_says_what_to_act_on() {
    assert_eq!(full().to_string(), "SOAP fault Sender/Argument/Volume: No such volume (Name: v1; plain) (at urn:node)");
    assert!(full().source().is_none());
    let problem = "<wsa:FaultDetail><wsa:ProblemHeaderQName>wsa:To</wsa:ProblemHeaderQName></wsa:FaultDetail>";
    for (xml, shown) in [
        (soap11("", "s:Server", " Failed ", "at main\nat start"), "SOAP fault Server: Failed: at main"),
        (soap11("", "", "", "<error><number>80</number></error>"), "SOAP fault (error: number = 80)"),
        (
            soap11(problem, "wsa:InvalidEPR", "Invalid", ""),
            "SOAP fault InvalidEPR: Invalid (ProblemHeaderQName: wsa:To)",
        ),
    ] {
        assert_eq!(read(&xml).to_string(), shown);
    }
}

#[test]
fn debug_hides_what_headers_hold() {
    let shown =
        format!("{:?}", Fault::sender("Why").with_header(RawElement::new("{urn:x}Password").with_text("sesame")));
    assert!(shown.contains("Password") && !shown.contains("sesame"), "{shown}");
}
