//! Faults that go somewhere other than back to the caller.

use std::error::Error;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use wsdl_runtime::server::{Delivery, Undelivered};
use wsdl_runtime::soap::Version::Soap11;
use wsdl_runtime::soap::addressing::MessageHeaders;
use wsdl_runtime::soap::destination::FailureHeaders;
use wsdl_runtime::soap::routing::{Policy, RoutingError};
use wsdl_runtime::soap::{Envelope, Header};

use crate::contract::{SCHEMA, SoldOutType};
use crate::fixtures::{Shop, VERSIONS, envelope, mount, order, post, request};
use crate::mock::{Mock, closed_port};

const WSA: &str = "http://www.w3.org/2005/08/addressing";
const PATIENT: Duration = Duration::from_secs(60);

async fn serve(allowed: &str, timeout: Duration) -> (String, Receiver<Undelivered>) {
    let (report, reports) = channel();
    let delivery = Delivery::new(Policy::new().allow(allowed).unwrap(), move |it| report.send(it).unwrap()).unwrap();
    let server = Shop::default().server().with_redaction(|fault, _| fault.with_reason("Redacted"));
    (mount(server.with_delivery(delivery.with_timeout(timeout))).await, reports)
}

fn addressed(local: &str, address: &str) -> String {
    let endpoint = format!("<{local} xmlns='{WSA}'><Address>{address}</Address></{local}>");
    format!("<Action xmlns='{WSA}'>urn:shop/Order</Action><MessageID xmlns='{WSA}'>urn:m:1</MessageID>{endpoint}")
}

fn failure_destination(address: &str) -> String {
    let headers = FailureHeaders::new().with_message_id("urn:m:2").with_destination(address).to_headers();
    headers.iter().map(|header: &Header| header.to_xml().unwrap()).collect()
}

fn received(sink: &Mock) -> Envelope {
    Envelope::decode(sink.request().1.as_bytes(), &SCHEMA).unwrap()
}

#[tokio::test]
async fn a_redacted_fault_goes_to_fault_to_and_the_caller_gets_202() {
    let sink = Mock::answering(202, "", "");
    let (address, reports) = serve(&sink.address, PATIENT).await;
    for version in VERSIONS {
        let answer = post(&address, version, &addressed("FaultTo", &sink.address), &order("bread")).await;
        assert_eq!((answer.status, answer.body.as_str()), (202, ""));
        let envelope = received(&sink);
        let (fault, headers) = (envelope.fault().unwrap(), MessageHeaders::read(envelope.headers()).unwrap().unwrap());
        assert_eq!((envelope.version(), fault.reason()), (version, "Redacted"));
        assert_eq!(fault.find::<SoldOutType>().unwrap().item, "bread");
        assert_eq!((headers.to(), headers.relates_to()), (Some(sink.address.as_str()), Some("urn:m:1")));
    }
    assert_eq!(post(&address, Soap11, &addressed("FaultTo", &sink.address), &order("tea")).await.status, 200);
    assert!(sink.is_idle());
    assert_eq!(reports.try_recv().unwrap_err(), std::sync::mpsc::TryRecvError::Empty);
}

#[tokio::test]
async fn the_fault_of_a_one_way_request_goes_to_its_failure_destination_or_is_reported() {
    let sink = Mock::answering(200, "", "");
    let (address, reports) = serve(&sink.address, PATIENT).await;
    assert_eq!(post(&address, Soap11, &failure_destination(&sink.address), "<t:Note>rude</t:Note>").await.status, 202);
    assert_eq!(FailureHeaders::read(received(&sink).headers()).unwrap().references(), ["urn:m:2"]);

    let answer = post(&address, Soap11, "", "<t:Note>rude</t:Note>").await;
    assert_eq!((answer.status, answer.body.as_str()), (500, ""));
    assert!(reports.try_recv().unwrap().fault().reason() == "Redacted");
}

#[tokio::test]
async fn a_destination_that_is_not_allowed_is_never_contacted() {
    let sink = Mock::answering(202, "", "");
    let (address, reports) = serve(&format!("{}/other", sink.address), PATIENT).await;
    let without_delivery = mount(Shop::default().server()).await;
    for header in [addressed("FaultTo", &sink.address), failure_destination(&sink.address)] {
        for address in [&address, &without_delivery] {
            let fault = post(address, Soap11, &header, &order("bread")).await.fault();
            assert_eq!(fault.find::<SoldOutType>().unwrap().item, "bread");
        }
        let report = reports.try_recv().unwrap();
        assert!(matches!(report.source().unwrap().downcast_ref(), Some(RoutingError::NotAllowed(_))));
    }
    assert!(sink.is_idle());
}

#[tokio::test]
async fn a_failed_delivery_is_reported_and_the_caller_gets_the_fault() {
    let (elsewhere, (closed, _socket)) = (Mock::answering(202, "", ""), closed_port());
    for (destination, timeout, cause) in [
        (Mock::answering(503, "", "").address, PATIENT, "HTTP 503"),
        (Mock::answering(307, &format!("Location: {}\r\n", elsewhere.address), "").address, PATIENT, "HTTP 307"),
        (Mock::stalling_after("").address, Duration::from_millis(200), "TimedOut"),
        (closed, PATIENT, "ConnectionRefused"),
    ] {
        let (address, reports) = serve(&destination, timeout).await;
        let fault = post(&address, Soap11, &addressed("FaultTo", &destination), &order("bread")).await.fault();
        assert_eq!(MessageHeaders::read(fault.headers()).unwrap().unwrap().relates_to(), Some("urn:m:1"));
        let report = reports.try_recv().unwrap();
        assert_eq!((report.destination(), report.fault().details()), (Some(destination.as_str()), fault.details()));
        assert!(format!("{:?}", report.source()).contains(cause), "{report:?}");
    }
    assert!(elsewhere.is_idle());
}

#[test]
fn a_delivery_that_shutdown_cuts_short_is_reported() {
    let (sink, runtime) = (Mock::stalling_after(""), tokio::runtime::Runtime::new().unwrap());
    let (address, reports) = runtime.block_on(serve(&sink.address, PATIENT));
    let xml = envelope(Soap11, &addressed("FaultTo", &sink.address), &order("bread"));
    runtime.spawn(async move { request(&address, "text/xml", xml).send().await });
    sink.request();
    drop(runtime);
    assert_eq!(reports.try_recv().unwrap().destination(), Some(sink.address.as_str()));
}

#[tokio::test]
async fn an_output_goes_only_to_the_caller_or_nowhere() {
    let (shop, sink) = (Shop::default(), Mock::answering(202, "", ""));
    let address = mount(shop.server()).await;
    let fault = post(&address, Soap11, &addressed("ReplyTo", &sink.address), &order("tea")).await.fault();
    assert!(fault.has_subcode("OnlyAnonymousAddressSupported") && shop.seen().is_empty() && sink.is_idle());
    for item in ["tea", "bread"] {
        assert_eq!(
            post(&address, Soap11, &addressed("ReplyTo", &format!("{WSA}/none")), &order(item)).await.status,
            202
        );
    }
    assert_eq!(shop.seen(), ["tea", "bread"]);
}
