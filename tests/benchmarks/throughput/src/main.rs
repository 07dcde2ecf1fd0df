//! Usage: `throughput soap|bare` serves on one thread, and prints its address.
//! `throughput async|blocking ADDRESS` calls that server for some seconds, and prints the calls a second.
//! `throughput reqwest|ureq ADDRESS` does so with an HTTP library alone, which sends fixed bytes and decodes nothing.
//! `throughput request` prints the headers and the body of a call.

mod contract {
    wsdl_macros::include_wsdl!("../quotes.wsdl");
}

use std::sync::mpsc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::Bytes;
use contract::quotes::{AskFault, Client, Service, routes};
use contract::{Ask, Quote};
use wsdl_runtime::call::{AsyncClient, BlockingClient, Endpoint, Request, Traffic};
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

fn ask() -> Ask {
    Ask::new("ACME", 2)
}

/// The request that a client sends, with its default headers.
fn sent_request() -> Result<Request> {
    let (sender, receiver) = mpsc::channel();
    // Nothing can listen on port 0, so the call fails once the observer has seen it.
    let endpoint = Endpoint::new("http://127.0.0.1:0/").with_observer(move |traffic| {
        if let Traffic::Request(request) = traffic {
            sender.send(request.clone()).expect("the receiver outlives the call");
        }
    });
    assert!(Client::new(BlockingClient::new(endpoint)?).ask(&ask()).call().is_err());
    Ok(receiver.try_recv()?)
}

/// The headers that an HTTP library does not add by itself.
fn given_headers(request: &Request) -> impl Iterator<Item = (&str, &str)> {
    request.headers().filter(|(name, _)| *name != "Content-Length")
}

/// `call` says whether the answer was right.
async fn count_calls(call: impl AsyncFn() -> Result<bool>) -> Result<()> {
    let (start, mut calls) = (Instant::now(), 0.0);
    while start.elapsed() < CALLING {
        assert!(call().await?);
        calls += 1.0;
    }
    println!("calls {}", calls / start.elapsed().as_secs_f64());
    Ok(())
}

async fn call_with_reqwest(address: &str) -> Result<()> {
    let (client, url, request) = (reqwest::Client::new(), reqwest::Url::parse(address)?, sent_request()?);
    let body = Bytes::copy_from_slice(request.bytes());
    count_calls(async || {
        let post =
            given_headers(&request).fold(client.post(url.clone()), |post, (name, value)| post.header(name, value));
        let response = post.body(body.clone()).send().await?.error_for_status()?;
        Ok(!response.bytes().await?.is_empty())
    })
    .await
}

/// It sets no time-out, with which ureq would start a thread for each request.
async fn call_with_ureq(address: &str) -> Result<()> {
    let (agent, request) = (ureq::agent(), sent_request()?);
    count_calls(async || {
        let post = given_headers(&request).fold(agent.post(address), |post, (name, value)| post.header(name, value));
        Ok(!post.send(request.bytes())?.body_mut().read_to_vec()?.is_empty())
    })
    .await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["soap"] => serve(Router::new().route_service("/", Server::new(routes(Desk)))).await,
        ["bare"] => serve(bare()?).await,
        ["async", address] => {
            let (client, ask) = (Client::new(AsyncClient::new(address)?), ask());
            count_calls(async || Ok(client.ask(&ask).await?.price == 25.0)).await
        }
        ["blocking", address] => {
            let (client, ask) = (Client::new(BlockingClient::new(address)?), ask());
            count_calls(async || Ok(client.ask(&ask).call()?.price == 25.0)).await
        }
        ["reqwest", address] => call_with_reqwest(address).await,
        ["ureq", address] => call_with_ureq(address).await,
        ["request"] => {
            let request = sent_request()?;
            given_headers(&request).for_each(|(name, value)| println!("{name}: {value}"));
            print!("\n{}", request.body());
            Ok(())
        }
        _ => Err("expected `soap`, `bare`, `request`, or a client and an address".into()),
    }
}
