//! A shop whose answer depends on what is ordered, and ways to talk to it.

use std::sync::{Arc, Mutex};

use wsdl_runtime::call::{CallError, Endpoint, Reply, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::{Code, Envelope, Fault, Version};
use wsdl_runtime::{BaseFault, Element, RawElement};

use crate::contract::shop::{self, BalanceFault, CloseFault, NoteFault, OpenFault, OrderFault};
use crate::contract::*;

pub const VERSIONS: [Version; 2] = [Version::Soap11, Version::Soap12];

/// Remembers what reached its handlers.
#[derive(Clone, Default)]
pub struct Shop(Arc<Mutex<Vec<String>>>);

impl Shop {
    pub fn seen(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }

    pub fn server(&self) -> Server {
        Server::new(shop::routes(self.clone())).with_routes(till::routes(self.clone()))
    }
}

impl shop::Service for Shop {
    async fn order(&self, Order { item, count }: Order, context: &Context) -> Result<Receipt, Failure<OrderFault>> {
        self.0.lock().unwrap().push(item.clone());
        context.add_reply_header(RawElement::new("{urn:x}Clerk").with_text("Ada"));
        tokio::task::yield_now().await;
        let sold_out = |item: &str| SoldOutType::new(item).with_description(format!("No {item} is left"));
        match item.as_str() {
            "bread" => {
                let fault = sold_out("bread").with_originator("http://oven.internal/").with_cause(sold_out("flour"));
                Err(OrderFault::Unavailable(fault.into()).into())
            }
            "cake" => Err(OrderFault::SoldOut(sold_out("cake").into()).into()),
            "invalid fault" => Err(OrderFault::Unavailable(sold_out("\0").into()).into()),
            "invalid output" => Ok(Receipt::new("secret \0")),
            "beer" => Err(Fault::sender("Too young").with_subcode("{urn:shop}Age").into()),
            "error" => Err(Failure::internal(std::io::Error::other("secret"))),
            "panic" => panic!("secret"),
            "agent" => Ok(Receipt::new(context.http().headers["x-agent"].to_str().unwrap())),
            _ => Ok(Receipt::new(format!("{count} {item}"))),
        }
    }

    async fn balance(&self, input: BalanceInput, _: &Context) -> Result<BalanceOutput, Failure<BalanceFault>> {
        match input.session {
            Some(Session { id: 0 }) => Err(BalanceFault::SessionExpired(SessionExpired::new(0).into()).into()),
            session => Ok(BalanceOutput { body: input.body.len() as i64, remaining: session.map(|it| it.id - 1) }),
        }
    }

    async fn note(&self, note: String, _: &Context) -> Result<(), Failure<NoteFault>> {
        self.0.lock().unwrap().push(note.clone());
        if note == "rude" { Err(Fault::sender("Mind your words").into()) } else { Ok(()) }
    }

    async fn open(&self, _: &Context) -> Result<i64, Failure<OpenFault>> {
        Ok(9)
    }

    async fn close(&self, _: &Context) -> Result<(), Failure<CloseFault>> {
        self.0.lock().unwrap().push("closed".into());
        Ok(())
    }
}

impl till::Service for Shop {
    fn divide(
        &self,
        DivideInput { dividend, divisor }: DivideInput,
        _: &Context,
    ) -> impl Future<Output = Result<DivideOutput, Failure<till::DivideFault>>> + Send {
        // Division by zero panics before there is a future.
        std::future::ready(Ok(DivideOutput::new(dividend / divisor, dividend % divisor)))
    }

    async fn total(&self, _: &Context) -> Result<TotalOutput, Failure<till::TotalFault>> {
        Ok(TotalOutput::new(77))
    }
}

impl mirror::Service for Shop {
    async fn reflect(&self, element: Element, _: &Context) -> Result<Element, Failure<mirror::ReflectFault>> {
        Ok(element)
    }
}

/// Mounts `server` in axum, for as long as the test's runtime lives.
pub async fn mount(server: Server) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = format!("http://{}/soap", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, axum::Router::new().route_service("/soap", server)).into_future());
    address
}

pub fn envelope(version: Version, header: &str, body: &str) -> String {
    let namespace = version.namespace();
    format!(
        "<s:Envelope xmlns:s='{namespace}' xmlns:t='urn:shop'><s:Header>{header}</s:Header><s:Body>{body}</s:Body></s:Envelope>"
    )
}

pub fn order(item: &str) -> String {
    format!("<t:Order><t:item>{item}</t:item><t:count>2</t:count></t:Order>")
}

pub struct Answer {
    pub status: u16,
    pub content_type: String,
    pub body: String,
}

impl Answer {
    pub fn envelope(&self) -> Envelope {
        Envelope::decode(self.body.as_bytes(), &SCHEMA).unwrap_or_else(|error| panic!("{error}: {}", self.body))
    }

    pub fn fault(&self) -> Fault {
        self.envelope().into_result().unwrap_err()
    }

    pub fn outcome(&self) -> (u16, Option<Code>) {
        (self.status, self.fault().code())
    }
}

pub async fn send(request: reqwest::RequestBuilder) -> Answer {
    let response = request.send().await.unwrap();
    let content_type = response.headers().get("content-type").map_or("", |value| value.to_str().unwrap()).to_owned();
    Answer { status: response.status().as_u16(), content_type, body: response.text().await.unwrap() }
}

pub fn request(address: &str, content_type: &str, body: impl Into<reqwest::Body>) -> reqwest::RequestBuilder {
    reqwest::Client::new().post(address).header("content-type", content_type).body(body)
}

pub async fn post(address: &str, version: Version, header: &str, body: &str) -> Answer {
    send(request(address, version.content_type(), envelope(version, header, body))).await
}

/// The item that the declared fault of a call of `Order` reports as unavailable.
pub fn unavailable(error: &CallError<OrderFault>) -> &str {
    match error.declared() {
        Some(OrderFault::Unavailable(fault)) => &fault.item,
        _ => panic!("{error:?}"),
    }
}

/// What a call of `Order` makes of a response.
pub fn read(
    status: u16,
    content_type: &str,
    body: impl Into<Vec<u8>>,
) -> Result<Reply<Receipt>, CallError<OrderFault>> {
    let response = Response::new(status, body).with_header("Content-Type", content_type);
    shop::Client::new(Endpoint::new(shop::ADDRESS)).order(&Order::new("tea", 1)).read(response)
}
