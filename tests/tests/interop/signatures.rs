//! WSS4J, xmlsec1 and zeep verify what we sign, and we verify what they sign, as client and as server.

use std::process::Command;

use http_body_util::BodyExt;
use tower_service::Service as _;
use wsdl_runtime::call::{Endpoint, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Version;
use wsdl_security::SignatureAlgorithm::*;
use wsdl_security::{Canonicalization, KeyReference, Payload, PayloadSigner, SignatureAlgorithm, Signer, Verifier};
use wsdl_tests::workspace;

use crate::echo::{Branch, literal};
use crate::keys::{KEYS, certificate, identity};
use crate::peers::{python, run};

const ALGORITHMS: [(&str, SignatureAlgorithm, &str, &str); 4] = [
    ("rsa", RsaSha1, "2000/09/xmldsig#rsa-sha1", "2000/09/xmldsig#sha1"),
    ("rsa", RsaSha256, "2001/04/xmldsig-more#rsa-sha256", "2001/04/xmlenc#sha256"),
    ("rsa", RsaSha512, "2001/04/xmldsig-more#rsa-sha512", "2001/04/xmlenc#sha512"),
    ("ec", EcdsaSha256, "2001/04/xmldsig-more#ecdsa-sha256", "2001/04/xmlenc#sha256"),
];

/// With WSS4J's names for them.
const REFERENCES: [(KeyReference, &str); 5] = [
    (KeyReference::Token, "BST_DIRECT_REFERENCE"),
    (KeyReference::IssuerSerial, "ISSUER_SERIAL"),
    (KeyReference::Thumbprint, "THUMBPRINT_IDENTIFIER"),
    (KeyReference::SubjectKeyIdentifier, "SKI_KEY_IDENTIFIER"),
    (KeyReference::CertificateIdentifier, "X509_KEY_IDENTIFIER"),
];

fn tree() -> Branch {
    Branch { note: vec!["a <é> &\r\n\t日本".into()], age: Some(41), ..Branch::default() }
}

struct Echo;

impl literal::Service for Echo {
    async fn echo(&self, tree: Branch, _: &Context) -> Result<Branch, Failure<literal::EchoFault>> {
        Ok(tree)
    }
}

fn request(endpoint: Endpoint) -> String {
    literal::Client::new(endpoint).echo(&tree()).request().unwrap().body().into()
}

fn serve(mut server: Server, request: String) -> (u16, String) {
    let version = if request.contains(Version::Soap12.namespace()) { Version::Soap12 } else { Version::Soap11 };
    let request = http::Request::post("/").header("Content-Type", version.content_type()).body(request).unwrap();
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
        let (head, body) = server.call(request).await.unwrap().into_parts();
        (head.status.as_u16(), String::from_utf8(body.collect().await.unwrap().to_bytes().into()).unwrap())
    })
}

fn signer(key: &str, algorithm: SignatureAlgorithm) -> Signer {
    Signer::new(identity(key)).unwrap().with_algorithm(algorithm).with_digest(algorithm.digest())
}

/// A request in SOAP 1.1 and a reply in SOAP 1.2.
fn signed_by_us(signer: Signer) -> [String; 2] {
    let server = Server::new(literal::routes(Echo)).with_versions(&[Version::Soap12]).with_signer(signer.clone());
    [
        request(Endpoint::new("").with_signer(signer)),
        serve(server, request(Endpoint::new("").with_version(Version::Soap12))).1,
    ]
}

fn tampered(xml: &str) -> String {
    xml.replace("age=\"41\"", "age=\"42\"")
}

/// The request and the reply of this operation are alike, so one message is given to a client and to a server.
fn expect_to_verify(key: &str, xml: &str) {
    let verifier = Verifier::trusting(certificate(key)).with_sha1(true);
    for (xml, is_right) in [(xml.to_owned(), true), (tampered(xml), false)] {
        let client = literal::Client::new(Endpoint::new("").with_verifier(verifier.clone()));
        let reply = client.echo(&tree()).read(Response::new(200, &*xml)).map(|reply| reply.into_output());
        assert_eq!(reply.as_ref().ok(), is_right.then(tree).as_ref(), "{reply:?} {xml}");
        let server = Server::new(literal::routes(Echo)).with_versions(&[Version::Soap11, Version::Soap12]);
        let (status, answer) = serve(server.with_verifier(verifier.clone()), xml);
        assert!((status == 200) == is_right && answer.contains("FailedCheck") != is_right, "{answer}");
    }
}

/// Gives what a peer prints for each job, and the message as it is afterwards.
fn run_jobs(mut peer: Command, name: &str, jobs: &[(&str, String, String)]) -> Vec<(String, String)> {
    let file = |index| KEYS.join(&format!("{name}-{index}.xml"));
    let lines = jobs.iter().enumerate().map(|(index, (action, xml, more))| {
        std::fs::write(file(index), xml).unwrap();
        format!("{action} {name}-{index}.xml {more}\n")
    });
    let printed = run(peer.arg(KEYS.write(name, lines.collect::<String>())).current_dir(KEYS.path()));
    assert_eq!(printed.len(), jobs.len());
    printed.into_iter().enumerate().map(|(index, line)| (line, std::fs::read_to_string(file(index)).unwrap())).collect()
}

fn wss4j() -> Command {
    let jars = ["wss4j", "xmlsec", "commons-logging", "commons-codec", "slf4j-api", "slf4j-nop"];
    let (mut java, peer) = (Command::new("java"), workspace().join("tests/peers/wss4j"));
    java.arg(format!("-Djava.security.properties={}", peer.join("sha1.properties").display()));
    java.args(["-cp", &jars.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":")]).arg(peer.join("Filter.java"));
    java
}

#[test]
#[ignore = "needs WSS4J and OpenSSL"]
fn wss4j_verifies_ours_and_we_verify_its() {
    let (mut ours, mut theirs, mut keys) = (Vec::new(), Vec::new(), Vec::new());
    for (key, algorithm, signature, digest) in ALGORITHMS {
        for (reference, name) in REFERENCES {
            ours.extend(
                signed_by_us(signer(key, algorithm).with_key_reference(reference))
                    .map(|xml| ("verify", xml, String::new())),
            );
            let settings = format!("{key} {name} http://www.w3.org/{signature} http://www.w3.org/{digest}");
            theirs.push(("sign", request(Endpoint::new("")), settings));
            keys.push(key);
        }
    }
    ours.push(("verify", tampered(&ours[0].1), String::new()));
    let mut verdicts = run_jobs(wss4j(), "wss4j-verify", &ours);
    assert!(verdicts.pop().unwrap().0.starts_with("refused"));
    verdicts.iter().for_each(|(verdict, xml)| assert_eq!(verdict, "Body Timestamp", "{xml}"));
    run_jobs(wss4j(), "wss4j-sign", &theirs).iter().zip(keys).for_each(|((_, xml), key)| expect_to_verify(key, xml));
}

#[test]
#[ignore = "needs zeep, xmlsec and OpenSSL"]
fn zeep_verifies_ours_and_we_verify_its() {
    let signers = [RsaSha1, RsaSha256, RsaSha512].map(|algorithm| signer("old", algorithm));
    let mut ours = Vec::from_iter(signers.into_iter().flat_map(signed_by_us).map(|xml| ("verify", xml, String::new())));
    ours.push(("verify", tampered(&ours[0].1), String::new()));
    let verdicts = run_jobs(python("zeep_signatures.py"), "zeep-verify", &ours);
    assert_eq!(
        Vec::from_iter(verdicts.iter().map(|(verdict, _)| &**verdict)),
        [&["verified"; 6][..], &["refused"]].concat()
    );
    let settings = ["Signature Sha1", "Signature Sha256", "BinarySignature Sha256", "BinarySignature Sha512"];
    let theirs = settings.map(|settings| ("sign", request(Endpoint::new("")), settings.to_owned()));
    run_jobs(python("zeep_signatures.py"), "zeep-sign", &theirs)
        .iter()
        .for_each(|(_, xml)| expect_to_verify("rsa", xml));
}

/// What xmlsec1 prints, if it succeeds.
fn xmlsec1(words: &str, xml: &str) -> Option<String> {
    let ids = ["Body", "Timestamp", "facts"].map(|name| ["--id-attr:Id", name]).concat();
    let mut command = Command::new("xmlsec1");
    command.args(words.split(' ')).args(ids).arg(KEYS.write("xmlsec1.xml", xml)).current_dir(KEYS.path());
    let output = command.output().expect("xmlsec1 is installed");
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

/// A signed message with its digests and its signature emptied, for xmlsec1 to fill in.
fn template(xml: &str) -> String {
    let pieces = xml.split_inclusive('>').map(|piece| match piece.find("</") {
        Some(end) if piece.ends_with("DigestValue>") || piece.ends_with("SignatureValue>") => &piece[end..],
        _ => piece,
    });
    pieces.collect()
}

#[test]
#[ignore = "needs xmlsec1 and OpenSSL"]
fn xmlsec1_verifies_ours_and_we_verify_its() {
    for (key, algorithm, ..) in ALGORITHMS {
        let verifies = |xml: &str| {
            xmlsec1(&format!("--verify --enabled-key-data key-name --pubkey-cert-pem {key}.crt"), xml).is_some()
        };
        let sign_again =
            |xml: &str| xmlsec1(&format!("--sign --privkey-pem {key}.key,{key}.crt"), &template(xml)).unwrap();
        for form in [Canonicalization::Exclusive, Canonicalization::Inclusive] {
            let signer = signer(key, algorithm).with_canonicalization(form);
            for xml in signed_by_us(signer.clone()) {
                assert!(verifies(&xml) && !verifies(&tampered(&xml)), "{xml}");
                expect_to_verify(key, &sign_again(&xml));
            }
            let (whole, verifier) = (PayloadSigner::new(signer), Verifier::trusting(certificate(key)).with_sha1(true));
            let note =
                "<?pi a?><Note xmlns='urn:n' xmlns:u='urn:u' xml:lang='nl'><facts Id='f'>é<!-- c --></facts></Note>";
            let by_id = whole.clone().with_reference_to("facts");
            for xml in [whole.sign(note).unwrap(), by_id.sign(note).unwrap()] {
                assert!(verifies(&xml), "{xml}");
                verifier.verify_payload(&Payload::new(sign_again(&xml))).unwrap();
            }
            for (signer, uri, pointer) in
                [(&whole, "\"\"", "\"#xpointer(/)\""), (&by_id, "\"#f\"", "\"#xpointer(id('f'))\"")]
            {
                let xml = signer.sign(note).unwrap().replace(&format!("URI={uri}"), &format!("URI={pointer}"));
                assert!(xml.contains("xpointer"));
                verifier.verify_payload(&Payload::new(sign_again(&xml))).unwrap();
            }
            let in_body = request(Endpoint::new("").with_signer(whole));
            assert!(verifies(Payload::find(&in_body, "Tree").unwrap().as_str()), "{in_body}");
            let tree = by_id.sign("<Tree xmlns='urn:echo'><facts Id='f'>1</facts></Tree>").unwrap();
            let in_place = request(Endpoint::new("").with_signer(Payload::new(tree)));
            assert!(verifies(&in_place), "{in_place}");
        }
    }
}
