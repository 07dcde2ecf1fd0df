//! WS-Addressing in both versions.

use std::collections::HashSet;
use std::time::Duration;

use wsdl_runtime::RawElement;
use wsdl_runtime::soap::addressing::AddressingVersion::{V1_0, V2004_08};
use wsdl_runtime::soap::addressing::{
    AddressingFault, EndpointReference, MessageHeaders, ProblemAction, ProblemHeader,
};
use wsdl_runtime::soap::{CodedFault, Version};

use crate::xml::{WSA, WSA04, assert_headers, assert_same, headers, read, read_with, soap11, soap12, subcodes, write};

const INVALID: &str =
    "A header representing a Message Addressing Property is not valid and the message cannot be processed";
const REQUIRED: &str = "A required header representing a Message Addressing Property is not present";
const UNREACHABLE: &str = "No route can be determined to reach the destination";
const UNSUPPORTED: &str = "The action cannot be processed at the receiver";
const UNAVAILABLE: &str = "The endpoint is unable to process the message at this time";

fn named(local: &str) -> Option<ProblemHeader> {
    Some(ProblemHeader::Name(format!("{{{WSA}}}{local}").as_str().into()))
}

fn block(namespace: &str) -> Option<ProblemHeader> {
    Some(ProblemHeader::Block(Box::new(RawElement::new(format!("{{{namespace}}}To").as_str()).with_text("nowhere"))))
}

#[track_caller]
fn check(fault: AddressingFault, codes: &str, reason: &str, detail: &str) {
    let action = format!("<wsa:Action>{WSA}/fault</wsa:Action>");
    let in_header = format!("{action}<wsa:FaultDetail>{detail}</wsa:FaultDetail>");
    let old = soap11(&in_header, codes.rsplit(' ').next().unwrap(), reason, "");
    let new = soap12(&action, codes, reason, detail);
    for (version, xml, other) in [(Version::Soap11, &old, &new), (Version::Soap12, &new, &old)] {
        assert_same(&write(version, fault.clone()), xml);
        assert_same(&write(version, read(other)), xml);
        assert_same(&write(version, read(xml)), xml);
        assert_eq!(AddressingFault::from_fault(&read(xml)).as_ref(), Some(&fault));
        // A contract that has the schema of WS-Addressing reads the details as its own types.
        let typed = read_with(xml, &crate::declared::depot::SCHEMA);
        assert_eq!(AddressingFault::from_fault(&typed).as_ref(), Some(&fault));
    }
}

#[test]
fn the_faults_of_version_1_0() {
    let (invalid, by_name) =
        ("s:Sender wsa:InvalidAddressingHeader", "<wsa:ProblemHeaderQName>wsa:To</wsa:ProblemHeaderQName>");
    let whole = "<wsa:ProblemHeader><wsa:To>nowhere</wsa:To></wsa:ProblemHeader>";
    check(AddressingFault::InvalidHeader { header: block(WSA) }, invalid, INVALID, whole);
    check(AddressingFault::InvalidHeader { header: named("To") }, invalid, INVALID, by_name);
    for (fault, subcode) in [
        (AddressingFault::InvalidAddress { header: named("To") }, "InvalidAddress"),
        (AddressingFault::InvalidEpr { header: named("To") }, "InvalidEPR"),
        (AddressingFault::InvalidCardinality { header: named("To") }, "InvalidCardinality"),
        (AddressingFault::MissingAddressInEpr { header: named("To") }, "MissingAddressInEPR"),
        (AddressingFault::DuplicateMessageId { header: named("To") }, "DuplicateMessageID"),
        (AddressingFault::ActionMismatch { header: named("To") }, "ActionMismatch"),
        (AddressingFault::OnlyAnonymousAddressSupported { header: named("To") }, "OnlyAnonymousAddressSupported"),
        (AddressingFault::OnlyNonAnonymousAddressSupported { header: named("To") }, "OnlyNonAnonymousAddressSupported"),
    ] {
        assert_eq!(fault.problem_header(), named("To").as_ref());
        check(fault, &format!("{invalid} wsa:{subcode}"), INVALID, by_name);
    }
    let header = named("To").map(|header| header.name().clone());
    check(
        AddressingFault::HeaderRequired { header },
        "s:Sender wsa:MessageAddressingHeaderRequired",
        REQUIRED,
        by_name,
    );
    let (address, iri) = (Some("urn:a".to_owned()), "<wsa:ProblemIRI>urn:a</wsa:ProblemIRI>");
    let unreachable = AddressingFault::DestinationUnreachable { address: address.clone() };
    check(unreachable, "s:Sender wsa:DestinationUnreachable", UNREACHABLE, iri);
    check(
        AddressingFault::ActionNotSupported { action: Some(ProblemAction::new("urn:a").with_soap_action("urn:b")) },
        "s:Sender wsa:ActionNotSupported",
        UNSUPPORTED,
        "<wsa:ProblemAction><wsa:Action>urn:a</wsa:Action><wsa:SoapAction>urn:b</wsa:SoapAction></wsa:ProblemAction>",
    );
    check(
        AddressingFault::EndpointUnavailable { retry_after: Some(Duration::from_secs(2)), address },
        "s:Receiver wsa:EndpointUnavailable",
        UNAVAILABLE,
        &format!("<wsa:RetryAfter>2000</wsa:RetryAfter>{iri}"),
    );
}

#[test]
fn the_faults_of_2004() {
    let action = format!("<old:Action>{WSA04}/fault</old:Action>");
    let missing = Some(format!("{{{WSA04}}}To").as_str().into());
    let unsupported = AddressingFault::ActionNotSupported { action: Some(ProblemAction::new("urn:a")) };
    let unavailable =
        AddressingFault::EndpointUnavailable { retry_after: Some(Duration::from_millis(5)), address: None };
    let invalid = AddressingFault::InvalidHeader { header: block(WSA04) };
    for (fault, code, subcode, reason, detail) in [
        (invalid, "Sender", "InvalidMessageInformationHeader", INVALID, "<old:To>nowhere</old:To>"),
        (
            AddressingFault::HeaderRequired { header: missing },
            "Sender",
            "MessageInformationHeaderRequired",
            REQUIRED,
            "old:To",
        ),
        (
            AddressingFault::DestinationUnreachable { address: None },
            "Sender",
            "DestinationUnreachable",
            UNREACHABLE,
            "",
        ),
        (unsupported, "Sender", "ActionNotSupported", UNSUPPORTED, "<old:Action>urn:a</old:Action>"),
        (unavailable, "Receiver", "EndpointUnavailable", UNAVAILABLE, "<old:RetryAfter>5</old:RetryAfter>"),
    ] {
        let old = soap11(&action, &format!("old:{subcode}"), reason, detail);
        let new = soap12(&action, &format!("s:{code} old:{subcode}"), reason, detail);
        for (version, xml) in [(Version::Soap11, old), (Version::Soap12, new)] {
            assert_same(&write(version, fault.to_fault_in(V2004_08)), &xml);
            assert_eq!(AddressingFault::from_fault(&read(&xml)).as_ref(), Some(&fault));
        }
    }
}

#[test]
fn a_refinement_is_the_general_fault_in_2004() {
    let fault = AddressingFault::InvalidCardinality { header: named("To") }.to_fault_in(V2004_08);
    assert_eq!(subcodes(&fault), [format!("{{{WSA04}}}InvalidMessageInformationHeader")]);
    let received = AddressingFault::from_fault(&read(&write(Version::Soap12, fault)));
    assert_eq!(received, Some(AddressingFault::InvalidHeader { header: named("To") }));
}

#[test]
fn an_applications_detail_stays_in_the_body() {
    let fault = AddressingFault::DestinationUnreachable { address: Some("urn:a".into()) }.to_fault();
    let header =
        "<wsa:Action>urn:own</wsa:Action><wsa:FaultDetail><wsa:ProblemIRI>urn:a</wsa:ProblemIRI></wsa:FaultDetail>";
    assert_same(
        &write(Version::Soap11, fault.with_detail(RawElement::new("{urn:x}Hint")).with_action("urn:own")),
        &soap11(header, "wsa:DestinationUnreachable", UNREACHABLE, "<x:Hint/>"),
    );
}

#[test]
fn the_same_local_name_in_another_namespace_is_another_fault() {
    assert_eq!(AddressingFault::from_fault(&read(&soap12("", "s:Receiver x:ActionNotSupported", "", ""))), None);
}

#[test]
fn message_headers_are_read_and_written() {
    let template = r#"<P:To>urn:to</P:To><P:Action>urn:act</P:Action><P:MessageID>urn:id</P:MessageID>
        <P:From><P:Address>urn:from</P:Address></P:From>
        <P:ReplyTo><P:Address>ANONYMOUS</P:Address></P:ReplyTo>
        <P:FaultTo><P:Address>urn:faults</P:Address><P:ReferenceParameters><x:Job>7</x:Job></P:ReferenceParameters></P:FaultTo>
        <P:RelatesTo RelationshipType="KIND">urn:other</P:RelatesTo><P:RelatesTo>urn:earlier</P:RelatesTo>"#;
    for (version, prefix, written, kind) in [(V1_0, "wsa:", "urn:k", "urn:k"), (V2004_08, "old:", "x:K", "{urn:x}K")] {
        let xml = template.replace("P:", prefix).replace("ANONYMOUS", version.anonymous()).replace("KIND", written);
        let built = MessageHeaders::new(version)
            .with_to(EndpointReference::new("urn:to"))
            .with_action("urn:act")
            .with_message_id("urn:id")
            .with_from(EndpointReference::new("urn:from"))
            .with_reply_to(EndpointReference::anonymous())
            .with_fault_to(
                EndpointReference::new("urn:faults").with_parameter(RawElement::new("{urn:x}Job").with_text("7")),
            )
            .with_relationship(kind, "urn:other")
            .with_relates_to("urn:earlier");
        assert_headers(built.to_headers(), &xml);
        let read = MessageHeaders::read(&headers(&xml)).unwrap().unwrap();
        assert_eq!(read, built.with_reply_to(EndpointReference::new(version.anonymous())));
        assert_eq!(
            (read.to(), read.action(), read.relates_to()),
            (Some("urn:to"), Some("urn:act"), Some("urn:earlier"))
        );
    }
}

#[test]
fn a_stated_reply_relationship_is_a_reply() {
    for blocks in [
        format!(r#"<wsa:Action>a</wsa:Action><wsa:RelatesTo RelationshipType="{WSA}/reply"> urn:id </wsa:RelatesTo>"#),
        r#"<old:Action>a</old:Action><old:RelatesTo RelationshipType="old:Reply">urn:id</old:RelatesTo>"#.into(),
    ] {
        assert_eq!(MessageHeaders::read(&headers(&blocks)).unwrap().unwrap().relates_to(), Some("urn:id"));
    }
}

#[test]
fn invalid_headers_give_the_fault_to_send() {
    let reply_to = |content| format!("<wsa:Action>a</wsa:Action><wsa:ReplyTo>{content}</wsa:ReplyTo>");
    let spoof =
        "<wsa:Address>urn:a</wsa:Address><wsa:ReferenceParameters><wsa:To>urn:b</wsa:To></wsa:ReferenceParameters>";
    let action = named("Action").map(|header| header.name().clone());
    for (blocks, expected) in [
        ("<wsa:To>a</wsa:To>".into(), AddressingFault::HeaderRequired { header: action }),
        ("<wsa:Action>a</wsa:Action>".repeat(2), AddressingFault::InvalidCardinality { header: named("Action") }),
        ("<wsa:Action/>".into(), AddressingFault::InvalidHeader { header: named("Action") }),
        (reply_to(""), AddressingFault::MissingAddressInEpr { header: named("ReplyTo") }),
        (reply_to("<wsa:Address/>"), AddressingFault::InvalidEpr { header: named("ReplyTo") }),
        (reply_to(spoof), AddressingFault::InvalidEpr { header: named("ReplyTo") }),
    ] {
        let fault = MessageHeaders::read(&headers(&blocks)).unwrap_err();
        assert_eq!(AddressingFault::from_fault(&fault), Some(expected), "{blocks}");
    }
    let old = MessageHeaders::read(&headers("<old:To>a</old:To>")).unwrap_err();
    assert_eq!(subcodes(&old), [format!("{{{WSA04}}}MessageInformationHeaderRequired")]);
}

#[test]
fn blocks_for_other_nodes_are_left_alone() {
    assert_eq!(MessageHeaders::read(&headers(r#"<x:To/><wsa:Action s:role="urn:gateway">a</wsa:Action>"#)), Ok(None));
}

#[test]
fn an_endpoint_reference_converts_from_2004() {
    let reference = r#"<x:Sink><old:Address> urn:a </old:Address>
        <old:ReferenceProperties><x:A/></old:ReferenceProperties><old:ReferenceParameters><x:B/></old:ReferenceParameters>
        <old:PortType>d:Depot</old:PortType><x:Policy/></x:Sink>"#;
    let read = EndpointReference::from_element(headers(reference)[0].as_raw().unwrap()).unwrap();
    assert_headers(vec![read.to_element("{urn:x}Sink", V2004_08).into()], reference);
    assert_headers(
        vec![read.to_element("{urn:x}Sink", V1_0).into()],
        r#"<x:Sink><wsa:Address>urn:a</wsa:Address><wsa:ReferenceParameters><x:A/><x:B/></wsa:ReferenceParameters>
           <wsa:Metadata><old:PortType>d:Depot</old:PortType></wsa:Metadata><x:Policy/></x:Sink>"#,
    );
}

#[test]
fn each_request_has_a_new_uuid() {
    let new_id = |_| MessageHeaders::request(V1_0, "urn:to", "urn:act").message_id().unwrap().to_owned();
    let ids: HashSet<_> = (0..1000).map(new_id).collect();
    assert_eq!(ids.len(), 1000);
    for id in ids {
        let groups: Vec<_> = id.strip_prefix("urn:uuid:").unwrap().split('-').collect();
        assert_eq!(groups.iter().map(|group| group.len()).collect::<Vec<_>>(), [8, 4, 4, 4, 12]);
        assert!(groups[2].starts_with('4') && groups[3].starts_with(['8', '9', 'a', 'b']), "{id}");
    }
}
