//! The Profile's rules on messages.

use super::{Case, run_cases};

const FAULT: &str = r#"<?xml version="1.0"?>
<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:a="urn:a">
  <s:Header><a:Session s:mustUnderstand="1">7</a:Session></s:Header>
  <s:Body>
    <s:Fault>
      <faultcode>s:Client</faultcode>
      <faultstring xml:lang="en">Sold out</faultstring>
      <detail a:level="2"><a:SoldOut/><unqualified/></detail>
    </s:Fault>
  </s:Body>
</s:Envelope>"#;
const PLAIN: (&str, &str) = ("</s:Body>", "--><a:Order><item/></a:Order></s:Body>");
const NO_FAULT: (&str, &str) = ("<s:Fault>", "<!--");

pub(super) const CASES: &[Case] = &[
    ("R9980", &[("http://schemas.xmlsoap.org/soap/envelope/", "urn:soap")], "Envelope", &[]),
    (
        "R9980",
        &[("<s:Body>", "<!--"), ("</s:Body>", "-->")],
        "Envelope",
        &[("<s:Header>", "<!--"), ("</s:Header>", "-->")],
    ),
    ("R9980", &[("<s:Body>", "<s:Header/><s:Body>")], "<s:Header/>", &[]),
    ("R9980", &[("<s:Header>", "<s:Header><Bare/>")], "Bare", &[]),
    ("R9980", &[("<s:Body>", "<s:Body>text")], "text", &[("<s:Body>", "<s:Body><!-- text -->")]),
    ("R9980", &[("<s:Envelope", r#"<s:Envelope id="1""#)], "id=", &[("<s:Envelope", r#"<s:Envelope a:id="1""#)]),
    ("R9980", &[(r#"<faultstring xml:lang="en">Sold out</faultstring>"#, "")], "<s:Fault>", &[]),
    ("R9980", &[("</s:Fault>", "<detail/></s:Fault>")], "<detail/>", &[]),
    (
        "R9980",
        &[("</s:Body>", "<s:Fault><faultcode>s:Server</faultcode><faultstring/></s:Fault></s:Body>")],
        "s:Server",
        &[],
    ),
    ("R9980", &[("s:Client", "q:Client")], "q:Client", &[]),
    ("R9980", &[("s:Client", "")], "faultcode", &[]),
    (
        "R1000",
        &[("</s:Fault>", "<a:Trace/></s:Fault>")],
        "Trace",
        &[("</s:Fault>", "<faultactor>urn:a</faultactor></s:Fault>")],
    ),
    (
        "R1001",
        &[("<faultcode>", r#"<faultcode xmlns="urn:a">"#)],
        "faultcode",
        &[("<faultcode>", r#"<faultcode xmlns="">"#)],
    ),
    ("R1004", &[("s:Client", "SoldOut")], "faultcode", &[("s:Client", "a:SoldOut")]),
    ("R1004", &[("s:Client", "s:Sender")], "faultcode", &[("s:Client", "s:MustUnderstand")]),
    ("R1031", &[("s:Client", "s:Client.SoldOut")], "faultcode", &[("s:Client", "a:v1.SoldOut")]),
    (
        "R1005",
        &[("<s:Envelope", r#"<s:Envelope s:encodingStyle="""#)],
        "Envelope",
        &[("<a:Session", r#"<a:Session s:encodingStyle="""#)],
    ),
    (
        "R1006",
        &[NO_FAULT, PLAIN, ("<a:Order", r#"<a:Order s:encodingStyle="""#)],
        "Order",
        &[NO_FAULT, PLAIN, ("<item", r#"<item s:encodingStyle="""#)],
    ),
    (
        "R1008",
        &[("?>", r#"?><!-- first --><!DOCTYPE s:Envelope [<!ENTITY a "b">]>"#)],
        "DOCTYPE",
        &[("?>", "?><!-- <!DOCTYPE a> -->")],
    ),
    ("R1009", &[("<s:Body>", "<s:Body><?trace on?>")], "trace", &[("Sold out", "<![CDATA[<?trace on?>]]>")]),
    ("R1011", &[("</s:Body>", "</s:Body><a:After/>")], "After", &[("</s:Header>", "<a:Before/></s:Header>")]),
    ("R1013", &[(r#"Understand="1""#, r#"Understand="true""#)], "true", &[(r#"Understand="1""#, r#"Understand="0""#)]),
    ("R1014", &[NO_FAULT, PLAIN, ("</s:Body>", "<Bare/></s:Body>")], "Bare", &[NO_FAULT, PLAIN]),
    (
        "R1032",
        &[("<s:Body", r#"<s:Body s:actor="urn:a""#)],
        "actor",
        &[("<a:Session", r#"<a:Session s:actor="urn:a""#)],
    ),
    ("R1033", &[("<s:Envelope", r#"<s:Envelope xmlns:xml="http://www.w3.org/XML/1998/namespace""#)], "xmlns:xml", &[]),
    (
        "R2113",
        &[("<a:SoldOut", r#"<a:SoldOut xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" e:arrayType="a:B[0]""#)],
        "arrayType",
        &[("<a:SoldOut", r#"<a:SoldOut arrayType="a""#)],
    ),
    (
        "SCOPE",
        &[("http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope")],
        "Envelope",
        &[],
    ),
];

#[test]
fn rules_on_envelopes() {
    run_cases(FAULT, CASES);
}
