//! The generated client against the generated server.

use wsdl_runtime::call::{AsyncClient, CallError, Endpoint};
use wsdl_runtime::server::{Context, Server};
use wsdl_runtime::soap::addressing::{AddressingVersion, MessageHeaders};
use wsdl_runtime::soap::{Code, Fault, Header};
use wsdl_runtime::{BaseFault, RawElement};

use crate::contract::shop::{BalanceFault, OrderFault, Service};
use crate::contract::*;
use crate::fixtures::{Shop, VERSIONS, mount};

async fn connect(server: Server) -> AsyncClient {
    AsyncClient::new(mount(server).await).unwrap()
}

#[tokio::test]
async fn every_kind_of_operation_works_in_both_versions() {
    for version in VERSIONS {
        let shop = Shop::default();
        let endpoint = Endpoint::new(mount(shop.server()).await).with_version(version);
        let transport = AsyncClient::new(endpoint).unwrap();
        let (client, till) = (shop::Client::new(transport.clone()), till::Client::new(transport));

        let reply = client.order(&Order::new("tea", 2)).reply().await.unwrap();
        assert_eq!((reply.output().text.as_str(), &*reply.headers()[0].text()), ("2 tea", "Ada"));
        assert_eq!(client.order(&Order::new("agent", 1)).with_http_header("X-Agent", "007").await.unwrap().text, "007");
        let input = BalanceInput { body: "main".into(), session: Some(Session::new(5)) };
        assert_eq!(client.balance(&input).await.unwrap(), BalanceOutput { body: 4, remaining: Some(4) });
        assert_eq!(client.balance(&BalanceInput::new("")).await.unwrap(), BalanceOutput::new(0));
        client.note(&"hello".into()).await.unwrap();
        assert_eq!(client.open().await.unwrap(), 9);
        client.close().await.unwrap();
        assert_eq!(till.divide(&DivideInput::new(7, 2)).await.unwrap(), DivideOutput::new(3, 1));
        assert_eq!(till.total().await.unwrap().total, 77);
        assert_eq!(shop.seen(), ["tea", "agent", "hello", "closed"]);
    }
}

#[tokio::test]
async fn every_kind_of_fault_works_in_both_versions() {
    let address = mount(Shop::default().server()).await;
    for version in VERSIONS {
        let client = shop::Client::new(AsyncClient::new(Endpoint::new(&address).with_version(version)).unwrap());

        let error = client.order(&Order::new("bread", 1)).await.unwrap_err();
        let CallError::Declared(OrderFault::Unavailable(sold_out), fault) = &error else { panic!("{error:?}") };
        assert_eq!((fault.code(), fault.reason()), (Some(Code::Receiver), "No bread is left"));
        assert_eq!(sold_out.causes().next().unwrap().downcast_ref::<SoldOutType>().unwrap().item, "flour");
        assert!(std::error::Error::source(&error).unwrap().to_string().contains("No flour is left"));
        assert_eq!(fault.headers()[0].text(), "Ada");

        let error = client.order(&Order::new("beer", 1)).await.unwrap_err();
        assert!(matches!(&error, CallError::Undeclared(fault) if fault.has_subcode("{urn:shop}Age")), "{error:?}");

        let error = client.balance(&BalanceInput::new("")).with_header(Session::new(0)).await.unwrap_err();
        assert_eq!(error.declared(), Some(&BalanceFault::SessionExpired(SessionExpired::new(0).into())));
        assert!(error.fault().unwrap().details().is_empty());
    }
}

#[tokio::test]
async fn a_part_of_any_type_carries_any_element() {
    let client = mirror::Client::new(connect(Server::new(mirror::routes(Shop::default()))).await);
    for element in [Receipt::new("typed").into(), RawElement::new("{urn:x}Raw").with_text("raw").into()] {
        assert_eq!(client.reflect(&element).await.unwrap(), element);
    }
}

#[tokio::test]
async fn what_fails_inside_the_service_reveals_nothing() {
    let transport = connect(Shop::default().server()).await;
    let client = shop::Client::new(transport.clone());
    let mut faults =
        vec![till::Client::new(transport).divide(&DivideInput::new(1, 0)).await.unwrap_err().fault().cloned()];
    for item in ["panic", "error", "invalid output"] {
        faults.push(client.order(&Order::new(item, 1)).await.unwrap_err().fault().cloned());
    }
    for fault in faults.into_iter().map(Option::unwrap) {
        assert_eq!((fault.to_string().as_str(), fault.details()), ("SOAP fault Server: Internal error", &[][..]));
    }
    assert_eq!(client.open().await.unwrap(), 9);
}

#[tokio::test]
async fn a_fault_with_an_invalid_detail_keeps_its_code_and_reason() {
    let client = shop::Client::new(connect(Shop::default().server()).await);
    let error = client.order(&Order::new("invalid fault", 1)).await.unwrap_err();
    assert_eq!(error.to_string(), "SOAP fault Server: No \u{fffd} is left");
}

#[tokio::test]
async fn redaction_sees_every_fault_and_fails_closed() {
    let server = Shop::default().server().with_redaction(|mut fault: Fault, _: &Context| {
        assert!(!fault.has_subcode("Age"));
        for base in fault.details_mut().iter_mut().filter_map(|detail| detail.downcast_mut::<wsbf::BaseFaultType>()) {
            (base.originator, base.fault_cause) = (None, None);
        }
        fault.with_reason("Redacted")
    });
    let client = shop::Client::new(connect(server).await);
    let error = client.order(&Order::new("bread", 1)).await.unwrap_err();
    let Some(OrderFault::Unavailable(fault)) = error.declared() else { panic!("{error:?}") };
    assert!(fault.originator().is_none() && fault.causes().len() == 0 && fault.item == "bread");

    let unknown = Header::new(RawElement::new("{urn:x}New")).with_must_understand(true);
    assert_eq!(client.open().with_header(unknown).await.unwrap_err().fault().unwrap().reason(), "Redacted");
    assert_eq!(client.order(&Order::new("beer", 1)).await.unwrap_err().fault().unwrap().reason(), "Internal error");
}

#[tokio::test]
async fn replies_and_faults_have_their_addressing_actions() {
    let address = mount(Shop::default().server()).await;
    for version in [AddressingVersion::V1_0, AddressingVersion::V2004_08] {
        let client = shop::Client::new(AsyncClient::new(Endpoint::new(&address).with_addressing(version)).unwrap());
        let action = |headers: &[Header]| {
            let read = MessageHeaders::read(headers).unwrap().unwrap();
            assert!(read.version() == version && read.relates_to().unwrap().starts_with("urn:uuid:"));
            read.action().unwrap().to_owned()
        };
        assert_eq!(action(client.order(&Order::new("tea", 1)).reply().await.unwrap().headers()), "urn:shop:ordered");
        assert_eq!(action(client.open().reply().await.unwrap().headers()), "urn:shop:Shop:OpenResponse");
        for (item, in_1_0) in [
            ("bread", "urn:shop:Shop:Order:Fault:Unavailable"),
            ("cake", "urn:shop:Shop:Order:Fault:SoldOut"),
            ("beer", "http://www.w3.org/2005/08/addressing/soap/fault"),
        ] {
            let expected = if version == AddressingVersion::V1_0 { in_1_0 } else { version.fault_action() };
            let error = client.order(&Order::new(item, 1)).await.unwrap_err();
            assert_eq!(action(error.fault().unwrap().headers()), expected);
        }
    }
}

#[tokio::test]
async fn a_handler_can_be_tested_without_a_server() {
    let failure = Shop::default().order(Order::new("bread", 1), &Context::default()).await.unwrap_err();
    assert!(matches!(failure.declared(), Some(OrderFault::Unavailable(fault)) if fault.item == "bread"));
}
