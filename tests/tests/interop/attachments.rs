//! MTOM and SOAP with Attachments, with JAX-WS at the other end. Each side checks what it decodes.

use wsdl_runtime::call::BlockingClient;
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::{Attachment, OperationFault};

use crate::our_server::with_server;
use crate::{DATA, peers};

mod contract {
    wsdl_macros::include_wsdl!("contracts/interop/gallery.wsdl");
}
use contract::gallery::{CaptionFault, Client, FlipFault, FrameFault, Service, routes};
use contract::{CaptionInput, Frame, Framed, Picture, Rejected};

const OCTETS: &str = "application/octet-stream";
const FLIPPED: [u8; 4] = [10, 13, 255, 0];

#[test]
#[ignore = "needs JAX-WS"]
fn our_client_exchanges_attachments_with_jax_ws() {
    let server = peers::Peer::jax_ws();
    let client = Client::new(BlockingClient::new(server.address("gallery")).unwrap());
    let (notes, photo) = (Attachment::new(OCTETS, "oak"), Attachment::for_part("photo", OCTETS, DATA));
    let order = Frame::new(notes.reference());
    let reply = client.frame(&order).with_attachment(notes).with_attachment(photo).reply().unwrap();
    assert_eq!(reply.attachment("preview").unwrap().bytes(), FLIPPED);
    assert_eq!(reply.attachment(&reply.output().bill).unwrap().bytes(), b"for oak");
    assert_eq!(client.caption(&CaptionInput::new(1, "é 日本")).call().unwrap(), 4);

    let client = Client::new(BlockingClient::new(server.address("gallery-mtom")).unwrap());
    let reply = client.flip(&Picture::new(DATA.to_vec())).with_mtom(true).reply().unwrap();
    assert_eq!((&reply.output().value[..], reply.attachments().len()), (&FLIPPED[..], 1));
}

struct Workshop;

impl Service for Workshop {
    async fn frame(&self, order: Frame, context: &Context) -> Result<Framed, Failure<FrameFault>> {
        assert_eq!(context.attachment("photo").unwrap().bytes(), DATA);
        let bill = Attachment::new(OCTETS, [b"for ", context.attachment(&order.notes).unwrap().bytes()].concat());
        if bill.bytes() != b"for oak" {
            let fault = FrameFault::Rejection(Rejected::new(bill.reference()).into());
            return Err(fault.to_fault().with_attachment(bill).into());
        }
        context.add_reply_attachment(Attachment::for_part("preview", OCTETS, FLIPPED));
        context.add_reply_attachment(bill.clone());
        Ok(Framed::new(bill.reference()))
    }

    async fn caption(&self, input: CaptionInput, _: &Context) -> Result<i32, Failure<CaptionFault>> {
        Ok(input.caption.chars().count() as i32)
    }

    async fn flip(&self, picture: Picture, context: &Context) -> Result<Picture, Failure<FlipFault>> {
        assert_eq!((&picture.value[..], context.attachments().len()), (&DATA[..], 1));
        Ok(Picture::new(FLIPPED.to_vec()))
    }
}

#[test]
#[ignore = "needs JAX-WS"]
fn jax_ws_exchanges_attachments_with_our_server() {
    let visit = |address| peers::run(peers::java("Visitor").arg(peers::gallery_contract()).arg(address));
    assert_eq!(with_server(Server::new(routes(Workshop)), visit), ["attachments", "fault", "mtom"]);
}
