//! Our clients against JAX-WS. It checks what it decodes, and answers with an undeclared fault if that is wrong.

use std::error::Error;

use wsdl_runtime::Poly;
use wsdl_runtime::call::{AsyncClient, BlockingClient, CallError, Endpoint};
use wsdl_runtime::soap::addressing::{AddressingVersion, MessageHeaders};
use wsdl_runtime::soap::{Code, Version};

use crate::contract::depot::{self, PutFault};
use crate::contract::ledger::{self, ReserveFault};
use crate::contract::storage::Put;
use crate::contract::{GetInput, ReserveInput};
use crate::peers::Peer;
use crate::{DATA, KEY, LIMIT, UNDECLARED, device, over_quota};

fn expect_undeclared<F: Error>(error: CallError<F>) {
    let CallError::Undeclared(fault) = error else { panic!("{error:?}") };
    assert_eq!((fault.code(), fault.reason()), (Some(Code::Receiver), UNDECLARED));
}

/// Returns the media type and the addressing headers of a response.
async fn check_depot(endpoint: Endpoint) -> (String, Option<MessageHeaders>) {
    // JAX-WS answers with MTOM only to a client that says it reads that.
    let endpoint =
        endpoint.with_http_header("Accept", "text/xml, application/soap+xml, multipart/related, application/xop+xml");
    let client = depot::Client::new(AsyncClient::new(endpoint).unwrap());
    let put = async |key: &str| client.put(&Put::new(key, DATA.to_vec())).await;
    assert_eq!(put(KEY).await.unwrap().version, 41);
    assert_eq!(
        put("device").await.unwrap_err().declared(),
        Some(&PutFault::DeviceFault(device("sda", "Offline").into()))
    );
    expect_undeclared(put("undeclared").await.unwrap_err());

    let error = put("quota").await.unwrap_err();
    assert_eq!(error.declared(), Some(&PutFault::StorageFault(Poly::new(over_quota("main", 4)))));
    assert!(error.source().unwrap().source().unwrap().to_string().contains("Bad block"));

    let CallError::Undeclared(fault) = put("unstamped").await.unwrap_err() else { panic!() };
    assert!(fault.details()[0].error().unwrap().message().contains("`Timestamp` is missing"));

    client.remark(&"noted".into()).await.unwrap();
    let reply = client.get(&GetInput { body: "k".into(), tenant: Some("acme".into()) }).reply().await.unwrap();
    assert_eq!((&reply.output().body.data[..], reply.output().cost), (&b"k\r\nacme\r\nnoted"[..], Some(3)));
    let media = reply.http_header("content-type").unwrap().split(';').next().unwrap();
    (media.to_owned(), MessageHeaders::read(reply.headers()).unwrap())
}

#[tokio::test]
#[ignore = "needs JAX-WS"]
async fn our_clients_call_a_jax_ws_server() {
    let server = Peer::jax_ws();
    let at = |path| Endpoint::new(server.address(path));
    assert_eq!(check_depot(at("11")).await, ("text/xml".into(), None));
    assert_eq!(check_depot(at("12").with_version(Version::Soap12)).await, ("application/soap+xml".into(), None));
    assert_eq!(check_depot(at("mtom")).await, ("multipart/related".into(), None));
    for endpoint in [at("mtom"), at("12-mtom").with_version(Version::Soap12)] {
        assert_eq!(check_depot(endpoint.with_mtom(true)).await, ("multipart/related".into(), None));
    }
    let (_, addressing) = check_depot(at("addressing").with_addressing(AddressingVersion::V1_0)).await;
    assert!(addressing.unwrap().relates_to().unwrap().starts_with("urn:uuid:"));

    let ledger = ledger::Client::new(BlockingClient::new(at("rpc")).unwrap());
    let reserve = |volume: &str, bytes| ledger.reserve(&ReserveInput::new(volume, bytes)).call();
    assert_eq!(reserve("main", 1).unwrap().free, LIMIT - 1);
    let expected = ReserveFault::StorageFault(Poly::new(over_quota("main", LIMIT + 1)));
    assert_eq!(reserve("main", LIMIT + 1).unwrap_err().declared(), Some(&expected));
    expect_undeclared(reserve("undeclared", 1).unwrap_err());
}
