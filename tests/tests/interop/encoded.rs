//! SOAP encoding, with PHP and Axis. Each side checks what it decodes.

use wsdl_runtime::call::{AsyncClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::{DecodeOptions, Element};

use crate::peers::{self, Peer, PhpServer};

mod contract {
    wsdl_macros::include_wsdl!("contracts/interop/archive.wsdl");
}
use contract::archive::*;
use contract::xml_soap::{Map, MapItem};
use contract::*;

fn books() -> [Book; 2] {
    [
        Book { title: "a <é>".into(), author: Some(Author::new("Ada", 1815)), tags: vec!["x".into(), "y".into()] },
        Book { title: "b".into(), author: None, tags: Vec::new() },
    ]
}

fn map(key: &str, value: Element) -> Map {
    Map { item: vec![MapItem { key: Element::new("key", key.to_owned()), value }] }
}

fn query() -> Map {
    map("year", Element::new("value", 1843))
}

fn found() -> Map {
    map("title", Element::new("value", "Notes".to_owned()))
}

async fn check(address: String) {
    let endpoint = Endpoint::new(address).with_decode_options(DecodeOptions::new().strict(true));
    let (client, [first, second]) = (Client::new(AsyncClient::new(endpoint).unwrap()), books());
    let output = client.shelve(&ShelveInput { books: books().into(), shelf: 7 }).await.unwrap();
    assert_eq!(output.shelved, [first.clone(), second, first]);
    let output = client.turn(&TurnInput { grid: vec![vec![1, 2], vec![3]] }).await.unwrap();
    assert_eq!(output.turned, [vec![3], vec![1, 2]]);
    assert_eq!(client.look(&LookInput { query: query() }).await.unwrap().found, found());
    let error = client.find(&FindInput::new("Notes")).await.unwrap_err();
    assert_eq!(error.declared(), Some(&FindFault::Lost(Lost::new("Notes", 3).into())), "{error:?}");
}

#[tokio::test]
#[ignore = "needs PHP"]
async fn our_client_calls_php() {
    let server = PhpServer::start("server.php", peers::encoded_contract());
    check(server.address.clone()).await;
}

#[tokio::test]
#[ignore = "needs Axis"]
async fn our_client_calls_axis() {
    let server = Peer::axis();
    check(server.address("axis/services/Archive")).await;
}

struct Shelves;

impl Service for Shelves {
    async fn shelve(&self, input: ShelveInput, _: &Context) -> Result<ShelveOutput, Failure<ShelveFault>> {
        let [first, second] = books();
        assert_eq!(input, ShelveInput { books: vec![first.clone(), second, first], shelf: 7 });
        Ok(ShelveOutput { shelved: input.books.into_iter().rev().collect() })
    }

    async fn find(&self, input: FindInput, _: &Context) -> Result<FindOutput, Failure<FindFault>> {
        Err(FindFault::Lost(Lost::new(input.title, 3).into()).into())
    }

    async fn turn(&self, input: TurnInput, _: &Context) -> Result<TurnOutput, Failure<TurnFault>> {
        Ok(TurnOutput { turned: input.grid.into_iter().rev().collect() })
    }

    async fn look(&self, input: LookInput, _: &Context) -> Result<LookOutput, Failure<LookFault>> {
        assert_eq!(input.query, query());
        Ok(LookOutput { found: found() })
    }
}

#[test]
#[ignore = "needs PHP"]
fn php_calls_our_server() {
    let printed = crate::our_server::with_server(Server::new(routes(Shelves)), |address| {
        peers::run(peers::php("client.php").arg(peers::encoded_contract()).arg(address))
    });
    assert_eq!(printed, ["shelve", "turn", "look", "find"]);
}
