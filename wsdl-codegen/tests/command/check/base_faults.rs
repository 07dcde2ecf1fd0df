//! The rules of WS-BaseFaults.

use wsdl_codegen::{Config, Severity};

use super::{Case, findings, run_cases};
use crate::support::{Folder, SHOP, edited, schema};

const BASE_FAULTS: &str = "http://www.ibm.com/xmlns/stdwip/web-services/WS-BaseFaults";
const LATE: (&str, &str) = (
    "<!--port types-->",
    r#"<message name="LateFault"><part name="fault" element="s:Late"/></message>
    <portType name="Post"><operation name="Send">
      <input message="s:Head"/><output message="s:Head"/>
      <fault name="Late" message="s:LateFault"/><!--late-->
    </operation></portType>"#,
);
const OWN_TYPE: (&str, &str) = (
    "<!--schema-->",
    r#"<xs:complexType name="LateType"><xs:complexContent><xs:extension base="bf:BaseFaultType"></xs:extension></xs:complexContent></xs:complexType><!--schema-->"#,
);

pub(super) const CASES: &[Case] = &[
    (
        "BF1",
        &[LATE, ("<!--schema-->", r#"<xs:element name="Late" type="s:Basket"/><!--schema-->"#)],
        r#"name="Late""#,
        &[LATE, OWN_TYPE, ("<!--schema-->", r#"<xs:element name="Late" type="s:LateType"/><!--schema-->"#)],
    ),
    (
        "BF1",
        &[LATE, ("<!--schema-->", r#"<xs:element name="Late" type="bf:BaseFaultType"/><!--schema-->"#)],
        r#"name="Late""#,
        &[
            LATE,
            (r#"<part name="fault" element="s:Late"/>"#, r#"<part name="Fault" element="bf:BaseFault"/>"#),
            (r#"name="Late""#, r#"name="BaseFault""#),
        ],
    ),
    (
        "BF2",
        &[LATE, ("<!--schema-->", r#"<xs:element name="Late" type="s:SoldOutType"/><!--schema-->"#)],
        r#"name="Late""#,
        &[LATE, ("<!--schema-->", r#"<xs:element name="Late" type="s:Trouble"/><!--schema-->"#)],
    ),
    (
        "BF3",
        &[
            LATE,
            OWN_TYPE,
            ("<!--schema-->", r#"<xs:element name="Late" type="s:LateType"/><!--schema-->"#),
            (r#"element="s:Late""#, r#"type="s:LateType""#),
        ],
        "LateFault",
        &[],
    ),
    (
        "BF3",
        &[
            LATE,
            OWN_TYPE,
            ("<!--schema-->", r#"<xs:element name="Late" type="s:LateType"/><!--schema-->"#),
            ("<!--late-->", r#"<fault name="Later" message="s:LateFault"/>"#),
        ],
        "Later",
        &[
            LATE,
            OWN_TYPE,
            ("<!--schema-->", r#"<xs:element name="Late" type="s:LateType"/><!--schema-->"#),
            ("<!--late-->", r#"<fault name="SoldOut" message="s:SoldOutFault"/>"#),
        ],
    ),
    (
        "BF4",
        &[(r#"element="s:SoldOut"/>"#, r#"element="s:SoldOut"/><part name="more" element="s:Session"/>"#)],
        "SoldOutFault",
        &[],
    ),
    (
        "BF4",
        &[
            (r#"<part name="fault" element="s:SoldOut"/>"#, ""),
            LATE,
            OWN_TYPE,
            ("<!--schema-->", r#"<xs:element name="Late" type="s:LateType"/><!--schema-->"#),
        ],
        "SoldOutFault",
        &[],
    ),
    ("BF5", &[(r#"name="fault""#, r#"name="detail""#)], "detail", &[]),
    (
        "BF6",
        &[
            LATE,
            OWN_TYPE,
            ("<!--schema-->", r#"<xs:element name="Late" type="s:LateType"/><!--schema-->"#),
            (r#"fault name="Late""#, r#"fault name="Tardy""#),
        ],
        "Tardy",
        &[
            LATE,
            OWN_TYPE,
            ("<!--schema-->", r#"<xs:element name="Late" type="s:LateType"/><!--schema-->"#),
            (
                "<!--types-->",
                r#"<xs:schema targetNamespace="urn:extra"><xs:import namespace="urn:shop"/><xs:element name="Late" type="s:Trouble"/></xs:schema>"#,
            ),
            ("<!--messages-->", r#"<message name="M"><part name="fault" element="x:Late"/></message>"#),
            ("<!--late-->", r#"<fault name="OtherLate" message="s:M"/>"#),
        ],
    ),
    (
        "BF7",
        &[(
            "<!--schema-->",
            r#"<xs:complexType name="A"><xs:complexContent><xs:restriction base="s:Trouble"></xs:restriction></xs:complexContent></xs:complexType>"#,
        )],
        r#""A""#,
        &[(
            "<!--schema-->",
            r#"<xs:complexType name="A"><xs:complexContent><xs:restriction base="s:Basket"></xs:restriction></xs:complexContent></xs:complexType>"#,
        )],
    ),
    (
        "BF8",
        &[(r#"name="reason""#, r#"name="Timestamp" form="unqualified""#)],
        "Timestamp",
        &[(r#"name="reason""#, r#"name="Timestamp""#)],
    ),
];

/// The shop, with its faults rooted in one generation of BaseFaults.
fn shop_on(namespace: &str) -> String {
    let reason = r#"<xs:sequence><xs:element name="reason" type="xs:string"/></xs:sequence>"#;
    let rooted = format!(
        r#"<xs:complexContent><xs:extension base="bf:BaseFaultType">{reason}</xs:extension></xs:complexContent>"#
    );
    edited(
        SHOP,
        &[
            ("xmlns:x=", &format!(r#"xmlns:bf="{namespace}" xmlns:x="#)),
            ("<!--schema-->", &format!(r#"<xs:import namespace="{namespace}"/><!--schema-->"#)),
            (reason, &rooted),
        ],
    )
}

fn rules_broken_by(contract: String) -> Vec<(String, Severity)> {
    let folder = Folder::new();
    let found = findings(&Config::new(), &folder.write("shop.wsdl", contract));
    found.iter().map(|finding| (finding.rule().unwrap().to_owned(), finding.severity())).collect()
}

#[test]
fn rules_of_base_faults() {
    run_cases(&shop_on(BASE_FAULTS), CASES);
}

#[test]
fn they_apply_only_to_a_contract_that_takes_up_base_faults() {
    let misnamed = (r#"name="fault""#, r#"name="detail""#);
    assert_eq!(rules_broken_by(edited(SHOP, &[misnamed])), []);
    let import = format!(r#"<xs:import namespace="{BASE_FAULTS}"/>"#);
    let through_another = schema("urn:extra", &import);
    assert_eq!(rules_broken_by(edited(SHOP, &[misnamed, ("<!--types-->", &through_another)])), []);
    assert_eq!(rules_broken_by(edited(SHOP, &[("<!--schema-->", &import)])), [("BF1".into(), Severity::Error)]);
}

#[test]
fn the_part_name_is_only_a_warning_under_oasis() {
    let contract =
        edited(&shop_on("http://docs.oasis-open.org/wsrf/bf-2"), &[(r#"name="fault""#, r#"name="SoldOut""#)]);
    assert_eq!(rules_broken_by(contract), [("BF5".into(), Severity::Warning)]);
}
