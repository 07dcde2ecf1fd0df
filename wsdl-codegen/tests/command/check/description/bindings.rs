//! Bindings and ports.

use crate::check::Case;

const HEADER: &str = r#"<soap:header message="s:Head" part="session" use="literal"/>"#;
const BOUND_CANCEL: &str = r#"<operation name="Cancel"><input><soap:body parts="cancel"/></input></operation>"#;
const TRANSPORT: &str = r#"transport="http://schemas.xmlsoap.org/soap/http""#;
const SECOND_PART: (&str, &str) =
    (r#"element="s:Cancel"/>"#, r#"element="s:Cancel"/><part name="why" element="s:Session"/>"#);
const SECOND_IN_HEADER: (&str, &str) =
    (r#"<soap:body parts="cancel"/>"#, r#"<soap:body parts="cancel"/><soap:header message="s:CancelIn" part="why"/>"#);
const RPC: (&str, &str) = (
    "<!--port types-->",
    r#"<message name="AddIn"><part name="n" type="xs:int"/><part name="m" type="xs:int"/></message>
    <portType name="Sums"><operation name="Add"><input message="s:AddIn"/></operation></portType>
    <binding name="SumsSoap" type="s:Sums">
      <soap:binding style="rpc" transport="http://schemas.xmlsoap.org/soap/http"/>
      <operation name="Add"><input><soap:body namespace="urn:sums"/><!--rpc input--></input></operation>
    </binding>"#,
);
const CANCEL_AS_RPC: (&str, &str) = (
    r#"<input><soap:body parts="cancel"/>"#,
    r#"<soap:operation style="rpc"/><input><soap:body namespace="urn:shop"/>"#,
);

pub(super) const CASES: &[Case] = &[
    ("R2401", &[(r#"wsdl/soap/""#, r#"wsdl/soap12/""#), (r#"use="literal""#, r#"use="encoded""#)], "ShopSoap", &[]),
    ("R2701", &[(TRANSPORT, "")], "soap:binding", &[]),
    ("R2702", &[(TRANSPORT, r#"transport="urn:mail""#)], "urn:mail", &[]),
    (
        "R2705",
        &[CANCEL_AS_RPC, (r#"element="s:Cancel""#, r#"type="xs:int""#)],
        r#"style="rpc""#,
        &[RPC, ("soapAction=", r#"style="document" soapAction="#)],
    ),
    (
        "R2706",
        &[
            (r#"<soap:body use="literal"/>"#, r#"<soap:body use="encoded"/>"#),
            ("<soap:body/>", r#"<soap:body use="encoded"/>"#),
        ],
        "encoded",
        &[(r#"<soap:body use="literal"/>"#, "<soap:body/>")],
    ),
    (
        "R2706",
        &[(r#"part="session" use="literal""#, r#"part="session" use="encoded""#)],
        "soap:header",
        &[(r#"part="session" use="literal""#, r#"part="session""#)],
    ),
    (
        "R2723",
        &[(r#"name="SoldOut" use="literal""#, r#"name="SoldOut" use="encoded""#)],
        "soap:fault",
        &[(r#"name="SoldOut" use="literal""#, r#"name="SoldOut""#)],
    ),
    (
        "R2201",
        &[SECOND_PART, (r#"parts="cancel""#, r#"parts="cancel why""#)],
        "cancel why",
        &[SECOND_PART, SECOND_IN_HEADER],
    ),
    (
        "R2210",
        &[SECOND_PART, (r#" parts="cancel""#, "")],
        r#""Cancel""#,
        &[(r#" parts="cancel""#, ""), (r#"<part name="cancel" element="s:Cancel"/>"#, "")],
    ),
    ("R2209", &[SECOND_PART], r#"parts="cancel""#, &[SECOND_PART, SECOND_IN_HEADER]),
    (
        "R2209",
        &[(r#"parts="cancel""#, r#"parts="""#)],
        r#"parts="""#,
        &[(
            r#"<soap:body parts="cancel"/>"#,
            r#"<soap:body parts=""/><content xmlns="http://schemas.xmlsoap.org/wsdl/mime/" part="cancel"/>"#,
        )],
    ),
    ("R2203", &[RPC, (r#"name="n" type="xs:int""#, r#"name="n" element="s:Cancel""#)], r#""n""#, &[RPC]),
    ("R2204", &[(r#"element="s:Cancel""#, r#"type="xs:int""#)], r#""cancel""#, &[]),
    ("R2204", &[(r#"element="s:Cancel""#, "")], r#""cancel""#, &[]),
    ("R2205", &[(r#"element="s:SoldOut""#, r#"type="s:SoldOutType""#)], "SoldOutFault", &[]),
    ("R2205", &[(r#"element="s:Session""#, r#"type="xs:string""#)], r#""session""#, &[]),
    (
        "R2205",
        &[
            ("<!--messages-->", r#"<message name="M"><part name="p" type="xs:int"/></message>"#),
            (
                HEADER,
                r#"<soap:header message="s:Head" part="session"><soap:headerfault message="s:M" part="p"/></soap:header>"#,
            ),
        ],
        r#""p""#,
        &[(
            HEADER,
            r#"<soap:header message="s:Head" part="session"><soap:headerfault message="s:Head" part="session"/></soap:header>"#,
        )],
    ),
    ("R2205", &[RPC, (HEADER, r#"<soap:header message="s:AddIn" part="absent"/>"#)], "absent", &[]),
    (
        "R2710",
        &[(r#"element="s:Cancel""#, r#"element="s:Order""#)],
        r#""Cancel""#,
        &[(r#"element="s:Cancel""#, r#"element="s:Receipt""#)],
    ),
    (
        "R2711",
        &[(
            "<!--ports-->",
            r#"<port name="B" binding="s:ShopSoap"><soap:address location="http://localhost/shop"/></port>"#,
        )],
        r#""B""#,
        &[(
            "<!--ports-->",
            r#"<port name="B" binding="s:ShopSoap"><soap:address location="http://localhost/b"/></port>"#,
        )],
    ),
    ("R2716", &[("<soap:body/>", r#"<soap:body namespace="urn:shop"/>"#)], "<output>", &[RPC]),
    ("R2716", &[("<soap:fault", r#"<soap:fault namespace="urn:shop""#)], "soap:fault", &[]),
    ("R2717", &[RPC, (r#" namespace="urn:sums""#, "")], r#""Add""#, &[RPC]),
    ("R2717", &[RPC, ("urn:sums", "sums")], r#""sums""#, &[]),
    (
        "R2726",
        &[RPC, ("<!--rpc input-->", r#"<soap:header message="s:Head" part="session" namespace="urn:sums"/>"#)],
        r#""Add""#,
        &[RPC, ("<!--rpc input-->", HEADER)],
    ),
    ("R2718", &[(BOUND_CANCEL, "")], "ShopSoap", &[]),
    ("R2718", &[("</binding>", r#"<operation name="Refund"/></binding>"#)], "Refund", &[]),
    ("R2720", &[(r#" part="session""#, "")], "soap:header", &[]),
    ("R2720", &[(r#"part="session""#, r#"part="session other""#)], "soap:header", &[]),
    ("R2749", &[(r#"part="session""#, r#"part="session" parts="session""#)], "soap:header", &[]),
    ("R2721", &[(r#"<soap:fault name="SoldOut""#, "<soap:fault")], "soap:fault", &[]),
    ("R2754", &[(r#"<soap:fault name="SoldOut""#, r#"<soap:fault name="Gone""#)], "Gone", &[]),
    (
        "R2740",
        &[(r#"<soap:fault name="SoldOut" use="literal"/>"#, "")],
        r#""Order""#,
        &[
            (r#"<soap:fault name="SoldOut" use="literal"/>"#, ""),
            (
                HEADER,
                r#"<soap:header message="s:Head" part="session"><soap:headerfault message="s:SoldOutFault" part="fault"/></soap:header>"#,
            ),
        ],
    ),
];
