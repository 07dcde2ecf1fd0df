//! The recorded faults and the WSDL 2.0 contracts of the corpus.

use roxmltree::{Document, Node};
use wsdl_runtime::soap::addressing::AddressingFault;
use wsdl_runtime::soap::{CodedFault, Fault, Version};
use wsdl_tests::{rows, shared};

use crate::xml::{VERSIONS, WSA, expanded, name_of, read, subcodes, write};

/// Each fault's row in the index, and its text.
fn recorded() -> Vec<(std::collections::HashMap<String, String>, String)> {
    let faults = rows(&shared("corpus/messages.tsv")).into_iter().filter(|row| row["kind"] == "fault");
    let with_text = |row: std::collections::HashMap<String, String>| {
        let text = std::fs::read_to_string(shared(&format!("corpus/{}", row["file"]))).unwrap();
        (row, text)
    };
    faults.map(with_text).collect()
}

fn child<'a, 'd>(parent: Node<'a, 'd>, names: &[&str]) -> Option<Node<'a, 'd>> {
    parent.children().find(|child| names.contains(&child.tag_name().name()))
}

/// A code with an unbound prefix is in no namespace.
fn without_prefix(code: &str) -> &str {
    if code.starts_with('{') { code } else { code.rsplit(':').next().unwrap() }
}

fn details(fault: &Fault) -> Vec<String> {
    fault.details().iter().map(|detail| detail.name().to_string()).collect()
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn every_fault_agrees_with_the_index_and_with_a_second_reader() {
    let recorded = recorded();
    assert!(recorded.len() >= 57, "{}", recorded.len());
    for (row, text) in recorded {
        let (file, fault, document) = (&row["file"], read(&text), Document::parse(&text).unwrap());
        let listed = |column: &str| Some(row[column].as_str()).filter(|&cell| cell != "-");
        assert_eq!(fault.code_name().to_string(), without_prefix(listed("code").unwrap_or_default()), "{file}");
        assert_eq!(details(&fault).first().map(String::as_str), listed("detail_element"), "{file}");

        let node = child(child(document.root_element(), &["Body"]).unwrap(), &["Fault"]).unwrap();
        let levels = std::iter::successors(child(node, &["Code"]), |&level| child(level, &["Subcode"])).skip(1);
        let own =
            child(node, &["faultcode"]).filter(|_| listed("code").is_some_and(|code| !code.contains("/envelope/}")));
        let values = own.into_iter().chain(levels.map(|level| child(level, &["Value"]).unwrap()));
        let expected: Vec<_> =
            values.map(|value| without_prefix(&expanded(value, value.text().unwrap().trim())).to_owned()).collect();
        assert_eq!(subcodes(&fault), expected, "{file}");

        let reason = child(node, &["faultstring"]).or_else(|| child(child(node, &["Reason"])?, &["Text"])).unwrap();
        assert_eq!(fault.reason(), reason.text().unwrap_or_default(), "{file}");
        let entries = child(node, &["detail", "Detail"]).into_iter().flat_map(|detail| detail.children());
        assert_eq!(details(&fault), entries.filter(Node::is_element).map(name_of).collect::<Vec<_>>(), "{file}");
        let shown = fault.to_string();
        assert!(
            fault.reason().lines().all(|line| shown.contains(line.trim())) && shown != "SOAP fault",
            "{file}: {shown}"
        );
    }
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn every_fault_survives_both_versions() {
    for (row, text) in recorded() {
        let fault = read(&text);
        for version in VERSIONS {
            let (again, file) = (read(&write(version, fault.clone())), &row["file"]);
            assert_eq!(again.reason(), fault.reason(), "{file}");
            assert_eq!(AddressingFault::from_fault(&again), AddressingFault::from_fault(&fault), "{file}");
            if AddressingFault::from_fault(&fault).is_none() {
                assert_eq!(again.details(), fault.details(), "{file}");
            }
            // SOAP 1.1 has no place for a subcode in no namespace beside a code of its own.
            let is_carried =
                |subcode: &&wsdl_runtime::QName| version == Version::Soap12 || !subcode.namespace().is_empty();
            if let Some(subcode) = fault.subcodes().last().filter(is_carried) {
                assert!(again.has_subcode(subcode), "{file}");
            }
        }
    }
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn exactly_the_faults_of_ws_addressing_are_typed() {
    let describe = |fault: AddressingFault| match &fault {
        AddressingFault::InvalidHeader { header } => {
            format!("invalid {:?}", header.as_ref().map(|header| header.name()))
        }
        AddressingFault::HeaderRequired { header } => format!("required {header:?}"),
        _ => format!("{fault:?}"),
    };
    let typed = recorded().into_iter().filter_map(|(row, text)| {
        Some(format!("{} {}", row["file"], describe(AddressingFault::from_fault(&read(&text))?)).replace(WSA, "wsa"))
    });
    let expected = [
        "messages/ws-management/fault-invalid-header.xml invalid None",
        "messages/misc/fault-wcf-destination-unreachable.xml DestinationUnreachable { address: None }",
        r#"messages/misc/fault-wsa-invalid-header-soap11.xml invalid Some("{wsa}To")"#,
        r#"messages/misc/fault-wsa-header-required-soap11.xml required Some("{wsa}Action")"#,
        r#"messages/misc/fault-wsa-invalid-header-soap12.xml invalid Some("{wsa}To")"#,
    ];
    assert_eq!(typed.collect::<Vec<_>>(), expected);
}

#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_contracts_in_wsdl_20_generate() {
    let generate =
        |path: &str| wsdl_codegen::Config::new().generate([shared(&format!("corpus/contracts/{path}"))]).unwrap();
    let hotel = generate("wsdl2-greath/HotelReservationService.wsdl");
    assert!(hotel.warnings().is_empty(), "{:?}", hotel.warnings());
    for part in ["pub enum OpCheckAvailabilityFault", "InvalidDataFault(String)", "soap-envelope}Sender"] {
        assert!(hotel.source().contains(part), "{part}");
    }
    let sloppy = generate("wsdl2-woden/SOAPBindingFaultExtensions.wsdl");
    assert_eq!(sloppy.warnings().iter().filter(|warning| warning.message().contains("has no `ref`")).count(), 3);
}
