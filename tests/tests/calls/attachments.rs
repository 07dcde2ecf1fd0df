//! Attachments and MTOM, from a client to a server and back.

use wsdl_runtime::call::{AsyncClient, CallError, Endpoint, Request, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::{Attachment, Code, OperationFault, Version};
use wsdl_runtime::{ErrorKind, Schema};
use wsdl_tests::assert_fails;

use crate::fixtures::{VERSIONS, envelope, mount, request, send};

mod contract {
    wsdl_macros::include_wsdl!("contracts/interop/gallery.wsdl");
}
use contract::gallery::{Client, FlipFault, FrameFault, Service, routes};
use contract::{Frame, Framed, Picture, Rejected};

/// No `parts` attribute keeps the attached parts out of the message's struct, and its policy asks for MTOM.
mod scanner {
    wsdl_macros::wsdl! {
        inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:t" targetNamespace="urn:t"
            xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:m="http://schemas.xmlsoap.org/wsdl/mime/"
            xmlns:xs="http://www.w3.org/2001/XMLSchema">
          <message name="Page"><part name="number" type="xs:int"/><part name="image" type="xs:base64Binary"/>
            <part name="text" type="xs:string"/></message>
          <portType name="Scanner"><operation name="Scan"><input message="t:Page"/><output message="t:Page"/></operation>
            <operation name="Copy"><input message="t:Page"/></operation></portType>
          <binding name="Soap" type="t:Scanner"><s:binding style="rpc"/>
            <operation name="Scan">
              <input><m:multipartRelated><m:part><s:body namespace="urn:t"/></m:part>
                <m:part><m:content part="image" type="image/tiff"/></m:part>
                <m:part><m:content part="text" type="text/plain"/></m:part></m:multipartRelated></input>
              <output><m:multipartRelated><m:part><s:body namespace="urn:t"/></m:part>
                <m:part><m:content part="image" type="image/*"/></m:part></m:multipartRelated></output>
            </operation>
            <operation name="Copy">
              <Policy xmlns="http://www.w3.org/ns/ws-policy"><OptimizedMimeSerialization
                xmlns="http://schemas.xmlsoap.org/ws/2004/09/policy/optimizedmimeserialization"/></Policy>
              <input><s:body namespace="urn:t"/></input>
            </operation>
          </binding>
        </definitions>"#,
        deny_warnings = true,
    }
}

const BYTES: &[u8] = b"\xff\0\r\n--x\r\n";

struct Workshop;

impl Service for Workshop {
    async fn caption(
        &self,
        _: contract::CaptionInput,
        _: &Context,
    ) -> Result<i32, Failure<contract::gallery::CaptionFault>> {
        Ok(0)
    }

    async fn frame(&self, order: Frame, context: &Context) -> Result<Framed, Failure<FrameFault>> {
        let notes = Attachment::new("text/plain", context.attachment(&order.notes).unwrap().bytes());
        let Some(photo) = context.attachment("photo") else {
            let fault = FrameFault::Rejection(Rejected::new(notes.reference()).into());
            return Err(fault.to_fault().with_attachment(notes).into());
        };
        context.add_reply_attachment(Attachment::for_part("preview", photo.media_type(), photo.bytes()));
        context.add_reply_attachment(notes.clone());
        Ok(Framed::new(notes.reference()))
    }

    async fn flip(&self, mut picture: Picture, _: &Context) -> Result<Picture, Failure<FlipFault>> {
        picture.value.reverse();
        Ok(picture)
    }
}

impl scanner::scanner::Service for Workshop {
    async fn scan(
        &self,
        page: scanner::ScanInput,
        _: &Context,
    ) -> Result<scanner::ScanOutput, Failure<scanner::scanner::ScanFault>> {
        Ok(scanner::ScanOutput::new(page.number, page.image, page.text))
    }

    async fn copy(&self, _: scanner::CopyInput, _: &Context) -> Result<(), Failure<scanner::scanner::CopyFault>> {
        Ok(())
    }
}

async fn serve() -> String {
    mount(Server::new(routes(Workshop)).with_routes(scanner::scanner::routes(Workshop)).with_versions(&VERSIONS)).await
}

async fn connect(version: Version) -> AsyncClient {
    AsyncClient::new(Endpoint::new(serve().await).with_version(version)).unwrap()
}

fn picture() -> Picture {
    Picture { content_type: Some("image/png".into()), value: BYTES.into() }
}

fn content_type(request: &Request) -> &str {
    request.headers().find(|(name, _)| *name == "Content-Type").unwrap().1
}

fn attachments_of(request: &Request, body: &[u8]) -> Vec<Attachment> {
    let response = Response::new(200, body).with_header("Content-Type", content_type(request));
    response.decode(&Schema::EMPTY).unwrap().attachments().to_vec()
}

#[tokio::test]
async fn the_server_answers_mtom_in_kind() {
    for version in VERSIONS {
        let client = Client::new(connect(version).await);
        for is_mtom in [true, false] {
            let reply = client.flip(&picture()).with_mtom(is_mtom).reply().await.unwrap();
            assert!(reply.output().value.iter().rev().eq(BYTES));
            assert_eq!(reply.http_header("content-type").unwrap().contains("application/xop+xml"), is_mtom);
            let media_types: Vec<_> = reply.attachments().iter().map(Attachment::media_type).collect();
            assert_eq!(media_types, if is_mtom { &["image/png"][..] } else { &[] });
            assert!(reply.deviations().is_empty());
        }
    }
}

#[test]
fn a_policy_asks_for_mtom_and_the_user_has_the_last_word() {
    let input = scanner::CopyInput::new(1, BYTES.to_vec(), "");
    let is_mtom = |endpoint| {
        let request = scanner::scanner::Client::new(endpoint).copy(&input).request().unwrap();
        content_type(&request).starts_with("multipart/related; type=\"application/xop+xml\"")
    };
    assert!(is_mtom(Endpoint::new("")));
    assert!(!is_mtom(Endpoint::new("").with_mtom(false)));
}

#[tokio::test]
async fn named_parts_and_references_travel_both_ways_and_with_a_fault() {
    for version in VERSIONS {
        let (client, notes) = (Client::new(connect(version).await), Attachment::new("text/plain", "oak"));
        let order = Frame::new(notes.reference());
        let call = || client.frame(&order).with_attachment(notes.clone());
        let reply = call().with_attachment(Attachment::for_part("photo", "image/png", BYTES)).reply().await.unwrap();
        let preview = reply.attachment("preview").unwrap();
        assert_eq!((preview.media_type(), preview.bytes()), ("image/png", BYTES));
        assert_eq!(reply.attachment(&reply.output().bill).unwrap().bytes(), b"oak");

        let error = call().await.unwrap_err();
        let CallError::Declared(FrameFault::Rejection(rejected), fault) = &error else { panic!("{error:?}") };
        assert_eq!(fault.attachment(&rejected.evidence).unwrap().bytes(), b"oak");
    }
}

#[tokio::test]
async fn a_field_that_is_bound_to_an_attachment_leaves_the_body() {
    let input = scanner::ScanInput::new(7, BYTES.to_vec(), "é <b>");
    let request = scanner::scanner::Client::new(Endpoint::new("")).scan(&input).request().unwrap();
    let sent = attachments_of(&request, request.bytes());
    let sent: Vec<_> = sent.iter().map(|it| (it.name().unwrap(), it.media_type(), it.bytes())).collect();
    assert_eq!(sent, [("image", "image/tiff", BYTES), ("text", "text/plain; charset=utf-8", "é <b>".as_bytes())]);
    assert!(!request.body().contains("<image>"));

    let output = scanner::scanner::Client::new(connect(Version::Soap11).await).scan(&input).await.unwrap();
    assert_eq!(output, scanner::ScanOutput::new(7, BYTES.to_vec(), "é <b>"));
}

#[test]
fn the_text_of_a_request_has_the_same_parts_as_its_bytes() {
    let (client, picture) = (Client::new(Endpoint::new("").with_mtom(true)), picture());
    let call = client.flip(&picture).with_attachment(Attachment::new("a/b", vec![200; 300]));
    let request = call.with_attachment(Attachment::new("a/c", [])).request().unwrap();
    assert_ne!(request.body().as_bytes(), request.bytes());
    assert_eq!(attachments_of(&request, request.bytes()).len(), 3);
    assert_eq!(attachments_of(&request, request.body().as_bytes()), attachments_of(&request, request.bytes()));
}

#[test]
fn an_id_or_a_media_type_cannot_add_a_header() {
    let client = Client::new(Endpoint::new("").with_mtom(true));
    let plain = || Attachment::new("a/b", BYTES);
    for bad in ["a\r\nX-Evil: 1", "a\n\n--b", "a\0", "é"] {
        let reason = |what: &str| format!("cannot be the {what} of an attachment");
        for (attachment, what) in [(plain().with_id(bad), "id"), (Attachment::new(bad, BYTES), "media type")] {
            assert_fails(client.flip(&picture()).with_attachment(attachment).request(), &reason(what));
        }
        assert_fails(
            client.flip(&Picture { content_type: Some(bad.into()), ..picture() }).request(),
            &if bad.contains('\0') { "XML cannot carry".into() } else { reason("media type") },
        );
        assert_eq!(Attachment::for_part(bad, "a/b", BYTES).name(), Some(bad));
    }
    let twice = plain();
    assert_fails(
        client.flip(&picture()).with_attachment(twice.clone()).with_attachment(twice).request(),
        "two attachments have the id",
    );
}

#[tokio::test]
async fn a_reference_to_a_missing_part_is_an_error_but_hides_no_fault() {
    let (order, client) = (Frame::new("CID:gone"), Client::new(Endpoint::new("")));
    let error = Client::new(connect(Version::Soap11).await).frame(&order).await.unwrap_err();
    assert_eq!(error.fault().unwrap().code(), Some(Code::Sender));
    assert!(error.to_string().contains("\"CID:gone\" is missing"), "{error}");

    let read =
        |status, body: &str| client.frame(&order).read(Response::new(status, envelope(Version::Soap11, "", body)));
    let error = read(200, "<Framed xmlns='urn:gallery'><bill>cid:gone</bill></Framed>").unwrap_err();
    assert!(matches!(&error, CallError::Decode(error) if error.kind() == ErrorKind::Missing), "{error}");
    let detail = "<Rejected xmlns='urn:gallery'><evidence>cid:gone</evidence></Rejected>";
    let fault = format!(
        "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring><detail>{detail}</detail></s:Fault>"
    );
    let error = read(500, &fault).unwrap_err();
    assert_eq!(error.declared(), Some(&FrameFault::Rejection(Rejected::new("cid:gone").into())));
    assert!(error.fault().unwrap().deviations()[0].text().contains("cid:gone"));
}

#[tokio::test]
async fn the_server_repairs_no_package() {
    let (address, client) = (serve().await, Client::new(Endpoint::new("").with_mtom(true)));
    let whole = client.flip(&picture()).request().unwrap();
    let lost = whole.body().replacen("href=\"cid:", "href=\"cid:x", 1);
    for body in [&whole.bytes()[..whole.bytes().len() - 50], lost.as_bytes()] {
        assert_eq!(send(request(&address, content_type(&whole), body.to_vec())).await.status, 400);
    }
}

#[test]
fn an_attachment_gets_the_name_of_a_part_only_where_that_is_certain() {
    let name_with = |content: &str| {
        let root = envelope(Version::Soap11, "", &format!("<Framed xmlns='urn:gallery'>{content}</Framed>"));
        let body = format!("--b\r\n\r\n{root}\r\n--b\r\nContent-ID: <1>\r\n\r\nx\r\n--b--");
        let response = Response::new(200, body).with_header("Content-Type", "multipart/related; boundary=b");
        let reply = Client::new(Endpoint::new("")).frame(&Frame::new("")).read(response).unwrap();
        reply.attachments()[0].name().map(str::to_owned)
    };
    assert_eq!(name_with("<bill>urn:none</bill>").as_deref(), Some("preview"));
    assert_eq!(name_with("<bill>urn:none</bill><preview href='cid:1'/>").as_deref(), Some("preview"));
    assert_eq!(name_with("<bill>cid:1</bill>"), None);
}

#[test]
fn a_swa_ref_of_another_namespace_is_plain_text() {
    mod own {
        wsdl_macros::wsdl! {
            inline = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
                <simpleType name="swaRef"><restriction base="anyURI"/></simpleType><element name="link" type="t:swaRef"/>
            </schema>"#,
        }
    }
    let reply = crate::fixtures::envelope(Version::Soap11, "", "<link xmlns='urn:t'>cid:elsewhere</link>");
    assert_eq!(Response::new(200, reply).decode(&own::SCHEMA).unwrap().body()[0].text(), "cid:elsewhere");
}
