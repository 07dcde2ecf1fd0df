//! `mock`, as `call` sees it.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};

use crate::support::{Folder, Run};
use crate::validate::envelope;

const GONE: &str = r#"<xs:complexType name="Gone"><xs:complexContent><xs:extension base="s:SoldOutType"/></xs:complexContent></xs:complexType>"#;

pub struct Mock {
    child: Child,
    pub address: String,
}

impl Mock {
    pub fn start(folder: &Folder, arguments: &[&str]) -> Self {
        let mut command = folder.command(&[&["mock"], arguments].concat());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        assert!(address.starts_with("http://127.0.0.1:"), "{:?}", child.wait_with_output());
        Self { child, address: address.trim().into() }
    }

    fn call(&self, folder: &Folder, more: &[&str]) -> Run {
        folder.run(
            &[&["call", "shop.wsdl", "--operation", "Order", "--address", &self.address, "request.xml"], more].concat(),
        )
    }

    fn log(mut self) -> String {
        let mut log = String::new();
        self.child.kill().unwrap();
        self.child.stdout.take().unwrap().chain(self.child.stderr.take().unwrap()).read_to_string(&mut log).unwrap();
        log
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        drop(self.child.kill().and_then(|()| self.child.wait()));
    }
}

fn shop() -> Folder {
    let folder = Folder::with_shop(&[("<!--schema-->", GONE)]);
    folder.write("request.xml", folder.run(&["sample", "shop.wsdl", "--operation", "Order"]).succeeds().out);
    folder
}

#[test]
fn it_answers_with_a_sample_validates_and_logs_each_request() {
    let folder = shop();
    let mock = Mock::start(&folder, &["shop.wsdl"]);
    assert!(mock.call(&folder, &[]).succeeds().out.contains("Receipt"));
    folder.write("request.xml", envelope("<Order><itme/></Order>"));
    let run = mock.call(&folder, &[]).fails_with("SOAP fault Client");
    assert!(run.err.contains("warning") && run.err.contains("did you mean `item`?"), "{}", run.err);
    folder.run(&["vendor", &format!("{}?wsdl", mock.address), "--out", "copy"]).succeeds();
    let log = mock.log();
    assert_eq!(log.lines().filter(|line| line.contains("Order")).count(), 2, "{log}");
}

#[test]
fn it_raises_a_fault_or_a_refinement_by_flag_or_by_header() {
    let folder = shop();
    let mock = Mock::start(&folder, &["shop.wsdl", "--fault", "Order=SoldOut"]);
    assert!(!mock.call(&folder, &[]).fails_with("OrderFault::SoldOut(fault)").err.contains("Gone"));
    mock.call(&folder, &["--header", "Mock-Fault: Gone"]).fails_with("downcast_ref::<Gone>()");
    folder.run(&["mock", "shop.wsdl", "--fault", "Order=Gonne"]).fails_with("did you mean `Gone`?");
}

#[test]
fn it_misbehaves_as_real_services_do() {
    let folder = shop();
    let mock = Mock::start(&folder, &["shop.wsdl"]);
    for (how, outcome) in [
        ("undeclared-fault", "CallError::Undeclared"),
        ("unknown-refinement", "unknown_refinement"),
        ("error-page", "HTTP 50"),
        ("cut-off", "error"),
    ] {
        mock.call(&folder, &["--header", &format!("Mock-Misbehave: {how}")]).fails_with(outcome);
    }
    mock.call(&folder, &["--header", "Mock-Misbehave: delay:30", "--timeout", "1"]).fails_with("time");
}

#[test]
fn call_fails_wherever_a_client_does_and_keeps_the_terminal_safe() {
    let folder = shop();
    folder.write("replies/Order.xml", "");
    let mock = Mock::start(&folder, &["shop.wsdl", "--replies", "replies"]);
    for body in ["<Nonsense/>", "<Receipt>soon</Receipt>"] {
        folder.write("replies/Order.xml", envelope(body));
        mock.call(&folder, &[]).fails_with("error");
    }
    let fault = "<e:Fault><faultcode>e:Server</faultcode><faultstring>a\u{9b}2J\u{202e}b</faultstring></e:Fault>";
    folder.write("replies/Order.xml", envelope(fault));
    assert!(!mock.call(&folder, &[]).fails_with("SOAP fault").err.contains(['\u{9b}', '\u{202e}']));
}

#[test]
fn call_takes_and_prints_json() {
    let folder = shop();
    folder.write("replies/Order.xml", envelope("<Receipt>41</Receipt>"));
    folder.write("request.xml", folder.run(&["sample", "shop.wsdl", "--operation", "Order", "--json"]).succeeds().out);
    let mock = Mock::start(&folder, &["shop.wsdl", "--replies", "replies"]);
    assert_eq!(mock.call(&folder, &["--json"]).succeeds().json(), 41);
}

#[cfg(feature = "certificates")]
#[test]
fn call_signs_and_fails_for_a_success_that_does_not_verify() {
    let (folder, own) = (shop(), rcgen::generate_simple_self_signed(["ada".into()]).unwrap());
    let pem = own.cert.pem() + &own.signing_key.serialize_pem();
    folder.write("own.pem", &pem);
    let reply = folder.write("replies/Order.xml", envelope("<Receipt>41</Receipt>"));
    let mock = Mock::start(&folder, &["shop.wsdl", "--replies", "replies"]);
    let flags = ["--sign", "own.pem", "--trust", "own.pem"];
    mock.call(&folder, &flags).fails_with("no Security header");
    let signer = wsdl_security::Signer::new(wsdl_security::Identity::from_bytes(pem.as_bytes(), "").unwrap()).unwrap();
    std::fs::write(reply, signer.sign(&envelope("<Receipt>41</Receipt>")).unwrap()).unwrap();
    mock.call(&folder, &flags).succeeds();
}
