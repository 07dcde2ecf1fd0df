//! Calls and serves rpc/encoded operations, with the WS-Addressing that their bindings require.

use wsdl_runtime::call::{AsyncClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::addressing::AddressingVersion;

use super::archive::archive::{self, ShelveFault};
use super::archive::{
    Book, Full, LEFT_OUT, ShelveInput, ShelveOutput, TurnInput, TurnInputMessage, TurnInputMessage2, TurnOutputMessage,
    annex, annex_queue, annex_soap,
};
use crate::loopback::serve;

const ENCODING_11: &str = r#"encodingStyle="http://schemas.xmlsoap.org/soap/encoding/""#;
const ENCODING_12: &str = r#"encodingStyle="http://www.w3.org/2003/05/soap-encoding""#;

struct Clerk;

/// Leaves `turn` to its default.
impl archive::Service for Clerk {
    async fn shelve(&self, request: ShelveInput, _: &Context) -> Result<ShelveOutput, Failure<ShelveFault>> {
        if request.shelf > 9 {
            return Err(Failure::raise(ShelveFault::Full, Full::new(request.shelf)));
        }
        Ok(ShelveOutput::new(request.books.into_iter().rev().collect()))
    }
}

impl annex::Service for Clerk {
    async fn turn(&self, input: TurnInputMessage, _: &Context) -> Result<TurnOutputMessage, Failure<annex::TurnFault>> {
        Ok(TurnOutputMessage::new(input.grid.into_iter().rev().collect()))
    }
}

async fn connect(server: Server) -> AsyncClient {
    AsyncClient::new(serve(server).await.as_str()).unwrap()
}

#[tokio::test]
async fn arrays_and_faults_travel_in_soap_11() {
    let client = archive::Client::new(connect(Server::new(archive::routes(Clerk))).await);
    let (emma, beowulf) = (Book::new("Emma", Some(1815)), Book::new("Beowulf", None));
    let output = client.shelve(&ShelveInput::new(vec![emma.clone(), beowulf.clone()], 1)).await.unwrap();
    assert_eq!(output.shelved, [beowulf, emma]);

    let full = client.shelve(&ShelveInput::new(Vec::new(), 10)).await.unwrap_err();
    assert_eq!(full.declared(), Some(&ShelveFault::Full(Full::new(10).into())));
    let missing = client.turn(&TurnInput::new(Vec::new())).await.unwrap_err();
    assert_eq!(missing.fault().unwrap().reason(), "The operation turn is not implemented");
}

#[tokio::test]
async fn nested_arrays_travel_in_soap_12() {
    let client = annex_soap::Client::new(connect(Server::new(annex::routes(Clerk))).await);
    let output = client.turn(&TurnInputMessage::new(vec![vec![1, 2], vec![3]])).await.unwrap();
    assert_eq!(output.grid, [vec![3], vec![1, 2]]);
}

#[test]
fn each_binding_writes_its_own_encoding_and_addressing() {
    let (endpoint, grid) = (|| Endpoint::new("http://127.0.0.1/"), || vec![vec![1, 2], vec![3]]);
    let old = archive::Client::new(endpoint()).turn(&TurnInput::new(grid())).request().unwrap();
    let new = annex::Client::new(endpoint()).turn(&TurnInputMessage::new(grid())).request().unwrap();
    let mixed = annex_queue::Client::new(endpoint()).turn(&TurnInputMessage2::new(grid())).request().unwrap();
    for (request, marks) in [
        (old, [ENCODING_11, r#":int[][2]""#, AddressingVersion::V2004_08.namespace()]),
        (new, [ENCODING_12, r#":arraySize="2""#, AddressingVersion::V1_0.namespace()]),
        (mixed, [ENCODING_11, r#":int[][2]""#, "http://www.w3.org/2003/05/soap-envelope"]),
    ] {
        for mark in marks {
            assert!(request.body().contains(mark), "no {mark} in {}", request.body());
        }
    }
}

#[test]
fn what_is_left_out_is_listed() {
    let [reason] = LEFT_OUT else { panic!("{LEFT_OUT:?}") };
    assert!(reason.contains("`burn`"), "{reason}");
}
