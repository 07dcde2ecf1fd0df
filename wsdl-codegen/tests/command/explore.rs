//! `operations`, `sample` and `call`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::thread::JoinHandle;

use crate::support::{Folder, Run};

fn sample(folder: &Folder, more: &[&str]) -> Run {
    folder.run(&[&["sample", "shop.wsdl", "--operation", "Order"], more].concat())
}

/// A shop whose basket has this content.
fn with_basket(content: &str, schema: &str) -> Folder {
    Folder::with_shop(&[(r#"<xs:element name="item" type="xs:string"/>"#, content), ("<!--schema-->", schema)])
}

/// Answers one request on loopback, and then gives it.
fn answer_once(status: u16, body: String) -> (String, JoinHandle<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://ada:p%40ss@{}/My Shop", listener.local_addr().unwrap());
    let serve = move || {
        let mut stream = BufReader::new(listener.accept().unwrap().0);
        let head: Vec<_> = stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok()).unwrap();
        let mut request = head.join("\n") + "\n\n";
        stream.by_ref().take(length).read_to_string(&mut request).unwrap();
        write!(stream.get_mut(), "HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        request
    };
    (address, std::thread::spawn(serve))
}

fn call(folder: &Folder, request: &str, status: u16, reply: &str) -> (Run, String) {
    let (address, server) = answer_once(status, reply.to_owned());
    folder.write("request.xml", request);
    let arguments =
        ["call", "shop.wsdl", "--operation", "Order", "--address", &address, "--header", "X-A: b", "request.xml"];
    (folder.run(&arguments), server.join().unwrap())
}

#[test]
fn operations_have_their_signatures_faults_and_address() {
    let folder = Folder::with_shop(&[]);
    let expected = "Shop = shop::Client, at http://localhost/shop

  Order
    fn order(&OrderInput) -> Result<i32, CallError<shop::OrderFault>>
    fault SoldOut(Poly<SoldOutType>)
  Cancel (one-way)
    fn cancel(&i32) -> Result<(), CallError<shop::CancelFault>>
";
    assert_eq!(folder.run(&["operations", "shop.wsdl"]).succeeds().out, expected);
    let first = &folder.run(&["operations", "shop.wsdl", "--format", "json"]).json()["operations"][0];
    assert!(first["soap_action"] == "urn:shop/Order" && first["faults"][0]["variant"] == "SoldOut", "{first}");
}

#[test]
fn a_sample_keeps_facets_and_ends_where_its_types_recurse() {
    let restricted = |name: &str, base: &str, facets: &str| {
        format!(
            r#"<xs:element name="{name}"><xs:simpleType><xs:restriction base="xs:{base}">{facets}</xs:restriction></xs:simpleType></xs:element>"#
        )
    };
    let content = [
        restricted("code", "string", r#"<xs:pattern value="[A-Z]{2}-\d+"/><xs:minLength value="6"/>"#),
        restricted("share", "decimal", r#"<xs:minExclusive value="0"/><xs:maxExclusive value="1"/>"#),
        r#"<xs:choice><xs:element name="inner" type="s:Basket"/><xs:element name="shape" type="s:Shape"/></xs:choice>
           <xs:element name="a--b" type="s:Basket" minOccurs="0"/><xs:element name="unit" type="xs:QName" fixed="x:kg"/>"#
            .into(),
    ];
    let schema = r#"<xs:complexType name="Shape" abstract="true"/>
        <xs:complexType name="Disc"><xs:complexContent><xs:extension base="s:Shape"/></xs:complexContent></xs:complexType>"#;
    let expected = r#"
      <ns1:code>AA-111</ns1:code>
      <ns1:share>0.5</ns1:share>
      <!-- a choice: inner | shape -->
      <!-- any type that derives from Shape -->
      <ns1:shape xsi:type="ns1:Disc"/>
      <!-- optional, left out: a- -b -->
      <ns1:unit>ns3:kg</ns1:unit>
"#;
    let run = sample(&with_basket(&content.concat(), schema), &[]).succeeds();
    assert!(run.out.contains(expected) && run.out.contains("<ns1:Session>") && run.err.is_empty(), "{}", run.out);

    let impossible = restricted("code", "string", r#"<xs:pattern value="a"/><xs:length value="2"/>"#);
    assert!(sample(&with_basket(&impossible, ""), &[]).succeeds().err.contains("`code` breaks a facet"));
    sample(&with_basket(r#"<xs:element name="inner" type="s:Basket"/>"#, ""), &[]).fails_with("no sample can be made");
}

#[test]
fn a_call_has_the_headers_of_its_envelope_and_prints_the_reply() {
    let folder = Folder::with_shop(&[]);
    let (request, reply) = (sample(&folder, &[]).out, sample(&folder, &["--response"]).out);
    let (run, sent) = call(&folder, &request, 200, &reply);
    assert_eq!(run.succeeds().out, reply);
    let head = "POST /My%20Shop HTTP/1.1\nContent-Type: text/xml; charset=utf-8\nSOAPAction: \"urn:shop/Order\"\n\
                Authorization: Basic YWRhOnBAc3M=\nX-A: b\n";
    assert!(head.lines().all(|line| sent.contains(line)) && sent.ends_with(&request), "{sent}");

    let twelve =
        request.replace("http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope");
    let (run, sent) = call(&folder, &twelve, 503, "Back soon");
    assert!(sent.contains("application/soap+xml; charset=utf-8; action=\"urn:shop/Order\""), "{sent}");
    run.fails_with("HTTP 503");
}

#[test]
fn a_fault_is_explained() {
    let refinement = r#"<xs:complexType name="Gone"><xs:complexContent><xs:extension base="s:SoldOutType">
        <xs:sequence><xs:element name="cause" type="s:Trouble"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>"#;
    let folder = Folder::with_shop(&[("<!--schema-->", refinement)]);
    let (request, plain) = (sample(&folder, &[]).out, sample(&folder, &["--fault", "SoldOut"]).succeeds().out);
    let typed = r#"xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type"#;
    let cause =
        format!(r#"<ns1:cause {typed}="ns1:Trouble"><ns1:reason>No flour</ns1:reason></ns1:cause></ns1:SoldOut>"#);
    let refined = plain
        .replace("<ns1:SoldOut>", &format!(r#"<ns1:SoldOut {typed}="ns1:Gone">"#))
        .replace("</ns1:SoldOut>", &cause);
    let expected = "Gone: string (cause = {reason = \"No flour\"}) (SoldOut)
  code: {http://schemas.xmlsoap.org/soap/envelope/}Server
  reason: SoldOut
  detail: Gone: string
    cause: {reason = \"No flour\"}
match on `shop::OrderFault::SoldOut(fault)`, a `Poly<SoldOutType>`, and then `fault.downcast_ref::<Gone>()`
";
    let run = call(&folder, &request, 500, &refined).0;
    assert_eq!((run.code, run.err.as_str(), run.out), (1, expected, refined));
    call(&folder, &request, 200, &plain.replace("SoldOut>", "Other>")).0.fails_with("`CallError::Undeclared(fault)`");
}

#[test]
fn a_call_needs_an_address_and_an_envelope() {
    let folder = Folder::with_shop(&[]);
    let call = |more: &[&str]| folder.run(&[&["call", "shop.wsdl", "--operation", "Order"], more].concat());
    assert_eq!(call(&["shop.wsdl"]).code, 2);
    call(&["--address", "shop", "shop.wsdl"]).fails_with("must start with `http://`");
    let idle = TcpListener::bind("127.0.0.1:0").unwrap();
    call(&["--address", &format!("http://{}/", idle.local_addr().unwrap()), "shop.wsdl"])
        .fails_with("not a SOAP envelope");
}

#[test]
fn a_slip_gets_a_suggestion() {
    let folder = Folder::with_shop(&[]);
    let run = folder.run(&["fualts", "shop.wsdl"]);
    assert!(run.code == 2 && run.err.contains("did you mean `faults`?"), "{}", run.err);
    folder.run(&["sample", "shop.wsdl", "--operation", "Odrer"]).fails_with("did you mean `Order`?");
    sample(&folder, &["--fault", "Late"]).fails_with("it declares SoldOut");
    folder.run(&["sample", "shop.wsdl", "--operation", "Cancel", "--response"]).fails_with("one-way");
    let run = folder.run(&["faults", "shop.wsdl", "--operation", "zzz"]).fails_with("no operation `zzz`");
    assert!(!run.err.contains("keep"), "{}", run.err);
}
