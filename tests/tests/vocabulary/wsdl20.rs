//! WSDL 2.0 and the drafts of 2003.

use std::path::{Path, PathBuf};

use wsdl_codegen::{Config, Diagnostic, Error, Generated};
use wsdl_runtime::RawElement;
use wsdl_runtime::call::{Endpoint, Response};
use wsdl_runtime::soap::addressing::{AddressingVersion, MessageHeaders};
use wsdl_runtime::soap::{Code, Envelope, OperationFault, Version};

use crate::xml::{VERSIONS, assert_same, envelope, read, read_with, soap11, soap12, write};
use coded::depot::{PingFault, ShipFault};

pub mod coded {
    wsdl_macros::include_wsdl!("contracts/vocabulary/coded.wsdl");
}

pub fn contract(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("contracts/vocabulary").join(name)
}

macro_rules! same_service {
    ($($module:ident $path:literal)*) => {$(
        mod $module {
            use wsdl_runtime::soap::OperationFault;

            mod generated {
                wsdl_macros::include_wsdl!($path);
            }

            #[test]
            fn has_the_same_fault_enum() {
                use generated::depot::ShipFault;
                let recognise = |detail| ShipFault::from_fault(&super::read(&super::soap12("", "s:Receiver", "", detail)));
                let shown = |fault| match fault {
                    ShipFault::StockFault(fault) => fault.left.to_string(),
                    ShipFault::Closed(until) => until,
                };
                assert_eq!(recognise(super::STOCK).map(shown).unwrap(), "2");
                assert_eq!(recognise("<d:Closed>May</d:Closed>").map(shown).unwrap(), "May");
            }
        }
    )*};
}

const STOCK: &str = "<d:StockFault><bf:Timestamp>2026-01-02T03:04:05Z</bf:Timestamp><d:depot>n</d:depot><d:left>2</d:left></d:StockFault>";

same_service! {
    version_1_1 "contracts/vocabulary/same-1.1.wsdl"
    version_2_0 "contracts/vocabulary/same-2.0.wsdl"
    proposal "contracts/vocabulary/same-proposal.wsdl"
    early_draft "contracts/vocabulary/same-early.wsdl"
}

#[test]
fn every_form_of_one_service_generates_the_same_source() {
    let source = |text: &str| {
        let generated = Config::new().generate_from_text(text, contract("same.wsdl")).unwrap();
        assert!(generated.warnings().is_empty(), "{:?}", generated.warnings());
        // Only the default WS-Addressing actions of faults differ between the versions.
        let lines =
            generated.source().lines().map(|line| line.split(".fault_actions").next().unwrap().trim_end_matches(';'));
        lines.collect::<Vec<_>>().join("\n")
    };
    let text = |name| std::fs::read_to_string(contract(name)).unwrap();
    let expected = source(&text("same-1.1.wsdl"));
    assert!(expected.contains("pub enum ShipFault"));
    assert_eq!(source(&text("same-2.0.wsdl")), expected);
    for (name, date) in [("same-proposal.wsdl", "2003/11"), ("same-early.wsdl", "2003/06")] {
        for other in ["2003/06", "2003/11", "ns"] {
            assert_eq!(source(&text(name).replace(date, other)), expected, "{name} under {other}");
        }
    }
}

#[test]
fn a_bindings_codes_are_raised() {
    let (night, closed) = (ShipFault::Night("at 6".into()), "<d:Closed>at 6</d:Closed>");
    assert_same(
        &write(Version::Soap12, night.clone()),
        &soap12("", "s:Receiver d:Closed d:Night", "Closed: at 6", closed),
    );
    assert_same(&write(Version::Soap11, night.clone()), &soap11("", "d:Night", "Closed: at 6", closed));
    assert_eq!(night.to_string(), "Night: at 6");
    assert_eq!(ShipFault::Stock(coded::StockFaultType::new("n", 2).into()).to_fault().code(), Some(Code::Sender));
    assert_same(
        &write(Version::Soap12, ShipFault::Busy("Later".into())),
        &soap12("", "s:Receiver site:Busy", "Later", ""),
    );
}

#[test]
fn every_variant_comes_back_in_both_versions() {
    for fault in [
        ShipFault::Holiday("May".into()),
        ShipFault::Night("May".into()),
        ShipFault::Stock(coded::StockFaultType::new("n", 2).into()),
        ShipFault::Busy("Later".into()),
        ShipFault::Foreign(RawElement::new("{urn:x}Odd").with_text("1").into()),
    ] {
        for version in VERSIONS {
            let received = read_with(&write(version, fault.clone()), &coded::SCHEMA);
            assert_eq!(ShipFault::from_fault(&received).as_ref(), Some(&fault));
        }
    }
}

#[test]
fn a_bindings_codes_are_recognised() {
    let ship = |codes, detail| ShipFault::from_fault(&read(&soap12("", codes, "Why", detail)));
    let closed = "<d:Closed>May</d:Closed>";
    assert_eq!(ship("s:Receiver d:Closed d:Night x:Vendor", closed), Some(ShipFault::Night("May".into())));
    assert_eq!(ship("s:Receiver", closed), Some(ShipFault::Holiday("May".into())));
    assert_eq!(ship("s:Receiver d:Closed", closed), Some(ShipFault::Holiday("May".into())));
    assert!(matches!(ship("s:Receiver d:Closed d:Strike", closed), Some(ShipFault::Foreign(_))));
    assert!(matches!(ship("s:Receiver x:Any", STOCK), Some(ShipFault::Stock(_))));
    assert_eq!(ship("s:Sender", "<d:StockFault/>"), None);
    assert_eq!(ship("s:Receiver d:Closed d:Night", ""), None);
    assert_eq!(ship("s:Receiver site:Busy", "<x:Hint/>"), Some(ShipFault::Busy("Why".into())));
    assert_eq!(ship("s:Receiver", ""), None);
}

#[test]
fn an_inherited_operation_has_the_codes_of_every_binding() {
    for code in ["site:Busy", "site:Overloaded"] {
        assert_eq!(PingFault::from_fault(&read(&soap11("", code, "Why", ""))), Some(PingFault::Busy("Why".into())));
    }
    let generated = Config::new().faults_only(true).generate([contract("coded.wsdl")]).unwrap();
    // Site, Gate, Yard and Depot have it once each, although Depot inherits it twice.
    assert_eq!(generated.source().matches("pub enum Ping").count(), 4);
}

#[test]
fn a_client_calls_what_its_interface_inherits() {
    let endpoint = Endpoint::new("http://127.0.0.1/").with_addressing(AddressingVersion::V1_0);
    let client = coded::depot::Client::new(endpoint);
    let request = client.ping().request().unwrap();
    let request = Envelope::decode(request.body().as_bytes(), &coded::SCHEMA).unwrap();
    let addressing = MessageHeaders::read(request.headers()).unwrap().unwrap();
    assert_eq!((request.version(), addressing.action()), (Version::Soap12, Some("urn:site:Site:Ping")));
    assert!(request.body().is_empty());

    let reply = Response::new(500, soap12("", "s:Receiver site:Busy", "Later", ""));
    assert_eq!(client.ping().read(reply).unwrap_err().declared(), Some(&PingFault::Busy("Later".into())));
}

#[test]
fn a_binding_without_an_interface_takes_that_of_its_service() {
    let client = coded::any_soap11::Client::new(Endpoint::new("http://127.0.0.1/"));
    let request = client.ship(&coded::Ship::new("rope")).request().unwrap();
    assert_same(request.body(), &envelope(Version::Soap11, "", "<d:Ship><d:item>rope</d:item></d:Ship>"));
}

#[test]
fn a_binding_adds_its_headers() {
    let client = coded::depot::Client::new(Endpoint::new("http://127.0.0.1/"));
    let input = coded::ShipInput { body: coded::Ship::new("rope"), ticket: Some("7".into()) };
    let expected = envelope(Version::Soap12, "<d:Ticket>7</d:Ticket>", "<d:Ship><d:item>rope</d:item></d:Ship>");
    assert_same(client.ship(&input).request().unwrap().body(), &expected);
}

fn generate(content: &str) -> Result<Generated, Error> {
    let text = format!(
        r#"<description xmlns="http://www.w3.org/ns/wsdl" xmlns:soap="http://www.w3.org/ns/wsdl/soap" xmlns:d="urn:depot"
             xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:depot">
           <types><xs:import namespace="urn:depot" schemaLocation="depot.xsd"/></types>
           {content}</description>"#
    );
    Config::new().faults_only(true).generate_from_text(&text, contract("inline.wsdl"))
}

#[test]
fn a_faults_direction_follows_from_its_form() {
    let both = r#"<input messageReference="Ask" element="d:Ship"/><output element="d:ShipResponse"/>"#;
    for (pattern, messages, fault, is_inbound) in [
        ("in-out", both, r#"<fault messageReference="Out" details="d:Closed"/>"#, false),
        ("in-out", both, r#"<fault messageReference="Ask" details="d:Closed"/>"#, true),
        (
            "robust-in-only",
            r#"<input element="d:Ship"/>"#,
            r#"<fault messageReference="In" details="d:Closed"/>"#,
            false,
        ),
        ("in-opt-out", both, r#"<fault messageReference="Out" details="d:Closed"/>"#, true),
        ("in-opt-out", both, r#"<infault name="C" messages="d:Closed"/>"#, true),
        ("in-opt-out", both, r#"<infault ref="d:Closed"/>"#, true),
        ("in-opt-out", both, r#"<infault ref="d:Closed"/><outfault ref="d:Closed"/>"#, false),
    ] {
        let operation = format!(
            r#"<operation name="Ship" pattern="http://www.w3.org/ns/wsdl/{pattern}">{messages}{fault}</operation>"#
        );
        let generated = generate(&format!(
            r#"<interface name="I"><fault name="Closed" element="d:Closed"/>{operation}</interface>"#
        ))
        .unwrap();
        assert!(generated.warnings().is_empty(), "{:?}", generated.warnings());
        assert_eq!(generated.source().matches("Closed(String)").count(), 1, "{fault}");
        assert_eq!(generated.source().contains("It is sent to the service"), is_inbound, "{pattern} {fault}");
    }
}

fn interface(operation: &str) -> String {
    let fault = r#"<fault name="Closed" element="d:Closed"/>"#;
    format!(
        r#"<interface name="I">{fault}<operation name="Ship"><input element="d:Ship"/>{operation}</operation></interface>"#
    )
}

fn binding(content: &str) -> String {
    let interface = interface(r#"<outfault ref="d:Closed"/>"#);
    format!(r#"{interface}<binding name="B" interface="d:I" type="http://www.w3.org/ns/wsdl/soap">{content}</binding>"#)
}

#[track_caller]
fn assert_only(diagnostics: &[Diagnostic], expected: &str) {
    let [only] = diagnostics else { panic!("{diagnostics:?}") };
    let shown = format!("{} | {}", only.message(), only.advice().unwrap_or_default());
    assert!(expected.split(" | ").all(|part| shown.contains(part)), "{shown}");
    assert_eq!(only.location().unwrap().line(), 4);
}

#[test]
fn a_broken_reference_is_reported_once_with_its_place() {
    for (content, expected) in [
        (interface(r#"<outfault ref="d:Closet"/>"#), "has no fault `{urn:depot}Closet` | did you mean `Closed`?"),
        (interface(r#"<outfault ref="q:Closed"/>"#), "the prefix `q` is not declared"),
        (interface("<outfault/>"), "this `outfault` names no fault"),
        (interface(r#"<fault messageReference="In" details="d:Nothing"/>"#), "there is no element `Nothing`"),
        (r#"<interface name="I" extends="d:I"/>"#.into(), "the interface `I` extends itself"),
        (r#"<interface name="I" extends="d:Missing"/>"#.into(), "`Missing`"),
        (binding(r#"<fault ref="d:Closed" soap:subcodes="q:A"/>"#), "the prefix `q` is not declared"),
        (binding(r#"<fault ref="d:Closed" soap:code="d:{a}"/>"#), "is not a qualified name"),
    ] {
        match generate(&content) {
            Ok(rest) => assert_only(rest.warnings(), expected),
            Err(nothing_left) => assert_only(nothing_left.diagnostics(), expected),
        }
    }
}

#[test]
fn what_binds_nothing_is_a_warning_with_its_place() {
    for (content, expected) in [
        (binding(r#"<fault soap:code="d:A"/>"#), "this `fault` has no `ref`"),
        (binding(r#"<fault ref="d:Other"/>"#), "the interface has no fault `d:Other`"),
        (binding(r#"<operation ref="d:Other"/>"#), "has no operation `d:Other`"),
        (
            binding(r#"<operation ref="d:Ship"><fault messageReference="Z"/></operation>"#),
            "the operation has no fault `Z`",
        ),
        (interface(r#"<fault messageReference="Z" details="d:Closed"/>"#), "refers to no message"),
        (interface(r#"<input element="d:Ship"/>"#), "several `input` messages"),
    ] {
        assert_only(generate(&content).unwrap().warnings(), expected);
    }
}

#[test]
fn a_long_chain_of_interfaces_needs_no_stack() {
    let chain: String = (0..1000).map(|n| format!(r#"<interface name="I{n}" extends="d:I{}"/>"#, n + 1)).collect();
    let last = r#"<interface name="I1000"><fault name="Far" element="d:Closed"/></interface>"#;
    let first = r#"<interface name="I" extends="d:I0"><operation name="Ship"><input/><outfault ref="d:Far"/></operation></interface>"#;
    assert!(generate(&format!("{first}{chain}{last}")).unwrap().source().contains("Far(String)"));
}
