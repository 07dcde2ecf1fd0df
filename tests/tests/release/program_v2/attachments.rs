//! Sends and receives every kind of attachment.

use wsdl_runtime::call::{AsyncClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::{Attachment, OperationFault};

use super::gallery::pictures::{Frame, Framed, Picture, Rejected};
use super::gallery::studio::workshop::{self, Client, FlipFault, FrameFault, ScanFault};
use super::gallery::studio::{ScanInput, ScanOutput};
use crate::loopback::serve;

const BYTES: &[u8] = b"\xff\0\r\n--x\r\n";

pub struct Framer;

impl workshop::Service for Framer {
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

    /// Answers with the media types that the parts came in.
    async fn scan(&self, page: ScanInput, context: &Context) -> Result<ScanOutput, Failure<ScanFault>> {
        let media_types: Vec<_> = context.attachments().iter().map(Attachment::media_type).collect();
        Ok(ScanOutput::new(page.number, page.image, format!("{} {}", page.text, media_types.join(" "))))
    }
}

async fn connect() -> Client<AsyncClient> {
    let address = serve(Server::new(workshop::routes(Framer))).await;
    Client::new(AsyncClient::new(Endpoint::new(address)).unwrap())
}

#[tokio::test]
async fn parts_and_references_travel_both_ways_and_with_a_fault() {
    let (client, notes) = (connect().await, Attachment::new("text/plain", "oak"));
    let order = Frame::new(notes.reference());
    let call = || client.frame(&order).with_attachment(notes.clone());

    let reply = call().with_attachment(Attachment::for_part("photo", "image/png", BYTES)).reply().await.unwrap();
    let preview = reply.attachment("preview").unwrap();
    assert_eq!((preview.media_type(), preview.bytes()), ("image/png", BYTES));
    assert_eq!(reply.attachment(&reply.output().bill).unwrap().bytes(), b"oak");

    let error = call().await.unwrap_err();
    let Some(FrameFault::Rejection(rejected)) = error.declared() else { panic!("{error:?}") };
    assert_eq!(error.fault().unwrap().attachment(&rejected.evidence).unwrap().bytes(), b"oak");
}

#[tokio::test]
async fn a_field_that_is_bound_to_a_part_travels_as_an_attachment() {
    let reply = connect().await.scan(&ScanInput::new(7, BYTES.into(), "Preface")).reply().await.unwrap();
    assert_eq!(reply.output(), &ScanOutput::new(7, BYTES.into(), "Preface image/tiff text/plain; charset=utf-8"));
    let image = reply.attachment("image").unwrap();
    assert_eq!((image.media_type(), image.bytes()), ("image/tiff", BYTES));
}

#[tokio::test]
async fn the_policy_makes_a_call_mtom() {
    let picture = Picture { content_type: Some("image/png".into()), value: vec![1, 2, 255] };
    let reply = connect().await.flip(&picture).reply().await.unwrap();
    assert_eq!(reply.output(), &Picture { value: vec![255, 2, 1], ..picture });
    // The server answers with MTOM only if it was asked with it.
    let parts: Vec<_> = reply.attachments().iter().map(|part| (part.media_type(), part.bytes())).collect();
    assert_eq!(parts, [("image/png", &[255, 2, 1][..])]);
}
