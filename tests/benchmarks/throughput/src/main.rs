//! Usage: `throughput soap|bare` serves on one thread, and prints its address.
//! `throughput async|blocking ADDRESS` calls that server for some seconds, and prints the calls a second.

mod contract {
    wsdl_macros::include_wsdl!("../quotes.wsdl");
}

use std::time::{Duration, Instant};

use axum::Router;
use axum::body::Bytes;
use contract::quotes::{AskFault, Client, Service, routes};
use contract::{Ask, Quote};
use wsdl_runtime::call::{AsyncClient, BlockingClient};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::{Envelope, Version};

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

const CALLING: Duration = Duration::from_secs(2);

struct Desk;

impl Service for Desk {
    async fn ask(&self, ask: Ask, _: &Context) -> Result<Quote, Failure<AskFault>> {
        Ok(Quote::new(ask.symbol, 12.5 * f64::from(ask.count)))
    }
}

/// The same HTTP server with no SOAP. It reads the request, and sends a reply that is ready.
fn bare() -> Result<Router> {
    let reply = Bytes::from(Envelope::new(Version::Soap11).with_body(Quote::new("ACME", 25.0)).to_xml()?);
    let answer = move |_: Bytes| std::future::ready(([("content-type", "text/xml; charset=utf-8")], reply.clone()));
    Ok(Router::new().route("/", axum::routing::post(answer)))
}

async fn serve(router: Router) -> Result<()> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}/", listener.local_addr()?);
    Ok(axum::serve(listener, router).await?)
}

async fn count_calls(call: impl AsyncFn(&Ask) -> Result<Quote>) -> Result<()> {
    let (start, ask, mut calls) = (Instant::now(), Ask::new("ACME", 2), 0.0);
    while start.elapsed() < CALLING {
        assert_eq!(call(&ask).await?.price, 25.0);
        calls += 1.0;
    }
    println!("calls {}", calls / start.elapsed().as_secs_f64());
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["soap"] => serve(Router::new().route_service("/", Server::new(routes(Desk)))).await,
        ["bare"] => serve(bare()?).await,
        ["async", address] => {
            let client = Client::new(AsyncClient::new(address)?);
            count_calls(async |ask| Ok(client.ask(ask).await?)).await
        }
        ["blocking", address] => {
            let client = Client::new(BlockingClient::new(address)?);
            count_calls(async |ask| Ok(client.ask(ask).call()?)).await
        }
        _ => Err("expected `soap`, `bare`, or a client and an address".into()),
    }
}
