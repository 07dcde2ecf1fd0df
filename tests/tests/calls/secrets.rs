//! A marker in a secret field shows in no error text, log line or fault that is sent.

use fastrand::Rng;
use wsdl_runtime::call::{AsyncClient, CallError, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Fault;
use wsdl_runtime::{DecodeOptions, Poly};

use crate::accounts::envelope;
use crate::adverts::*;

/// Digits, so that it is a valid `pin`. It is too long for the other secrets.
const MARKER: &str = "97531864";

/// Each way in which a secret can be wrong, as the rest of a card's start tag and its content. `@` is the marker.
const CARDS: [&str; 22] = [
    "><t:serial>1</t:serial><t:pin>1<x@/>2</t:pin>",
    "><t:serial>1</t:serial><t:pin>@",
    "><t:serial>1</t:serial><t:pin>x@</t:pin>",
    "><t:serial>1</t:serial><t:pin>@.0</t:pin>",
    "><t:serial>1</t:serial><t:reason>@</t:reason>",
    " key='@'><t:serial>1</t:serial>",
    " t:key='@'><t:serial>1</t:serial>",
    " key='@'><t:serial>x</t:serial><t:pin>@</t:pin>",
    "><t:pin>@</t:pin><t:serial>1</t:serial>",
    "><t:pin>@</t:pin>",
    "><t:serial>1</t:serial><pin>@</pin>",
    "><t:serial>1</t:serial><t:PIN>@</t:PIN>",
    "><t:serial>1</t:serial><t:pin>1</t:pin><t:pin>@</t:pin>",
    "><t:serial>1</t:serial><t:extra><t:pin>@</t:pin></t:extra>",
    "><t:serial>1</t:serial><t:pin xsi:nil='true'>@</t:pin>",
    "><t:serial>1</t:serial><t:pin><b>@</b></t:pin>",
    "><t:serial>1</t:serial><t:pin href='#bad'/>",
    "><t:serial>1</t:serial><t:pin href='#odd'/>",
    "><t:serial>1</t:serial><t:reason xsi:type='xs:hexBinary'>@x</t:reason>",
    "><t:serial>1</t:serial><t:reason>a<@</t:reason>",
    "><t:serial>1</t:serial><t:reason>&x@;</t:reason>",
    "><t:serial>1</t:serial><t:reason>@&#1;</t:reason>",
];

/// A card, and what it refers to.
fn card(random: &mut Rng) -> (String, String) {
    let (name, rest) = (random.choice(["t:Card", "t:Card", "o:Card", "Card"]).unwrap(), random.choice(CARDS).unwrap());
    let shared =
        [("#bad", "<m id='bad'>x@</m>"), ("#odd", "<m id='odd'>@.0</m>")].into_iter().find(|it| rest.contains(it.0));
    (format!("<{name}{rest}</{name}>").replace('@', MARKER), shared.map_or("", |it| it.1).replace('@', MARKER))
}

fn options(random: &mut Rng) -> DecodeOptions {
    DecodeOptions::new().strict(random.usize(..3) == 0).lossless(random.bool())
}

fn all_texts(error: &CallError<PayFault>) -> String {
    let of_fault = |fault: &Fault| format!("{fault:#} {:?} {:?}", chain(fault), fault.deviations());
    format!("{error:?} {error:#} {:?} {:?}", chain(error), error.fault().map(of_fault))
}

struct Till;

impl Service for Till {
    async fn pay(&self, input: PayInput, context: &Context) -> Result<Poly<Card>, Failure<PayFault>> {
        tracing::info!(?input, headers = ?context.headers(), deviations = ?context.deviations());
        match input.body.serial {
            2 => Ok(Card { reason: Some(MARKER.into()), ..Card::new(2) }.into()),
            3 => Ok(Card { key: Some(MARKER.into()), ..Card::new(3) }.into()),
            4 => Err(PayFault::Card(Card { reason: Some(MARKER.into()), ..Card::new(4) }.into()).into()),
            _ => Ok(Card::new(1).into()),
        }
    }
}

#[test]
fn a_client_shows_no_secret() {
    let (log, mut hidden) = (crate::log::start(), 0);
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let (card, shared) = card(random);
        let body = if random.bool() { card } else { fault("No", &card) } + &shared;
        let shown = match pay(Endpoint::new("").with_decode_options(options(random)), &body) {
            Ok(reply) => format!("{:?} {:?}", reply.output(), reply.deviations()),
            Err(error) => all_texts(&error),
        };
        assert!(!shown.contains(MARKER), "{body}\n{shown}");
        hidden += usize::from(shown.contains("<hidden>"));
    }
    let with = |card: Card, token: Option<&str>| PayInput { body: card.into(), access_token: token.map(String::from) };
    for input in [
        with(Card { reason: Some(MARKER.into()), ..Card::new(1) }, None),
        with(Card { key: Some(MARKER.into()), ..Card::new(1) }, None),
        with(Card::new(1), Some(MARKER)),
    ] {
        let error = Client::new(Endpoint::new("")).pay(&input).request().unwrap_err();
        let shown = format!("{input:?} {error:?} {:?}", chain(&error));
        assert!(!shown.contains(MARKER) && shown.contains("<hidden> must have a length"), "{shown}");
    }
    assert!(hidden > 700 && !log().contains(MARKER), "{hidden} outcomes hide something");
}

#[tokio::test]
async fn a_server_shows_no_secret() {
    let log = crate::log::start();
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let (card, shared) = match seed {
            2..=4 => (format!("<t:Card><t:serial>{seed}</t:serial></t:Card>"), String::new()),
            _ => card(random),
        };
        let token =
            if random.bool() && seed > 4 { format!("<t:AccessToken>{MARKER}</t:AccessToken>") } else { String::new() };
        let request = envelope(&token, &(card + &shared));
        let server = Server::new(routes(Till)).with_decode_options(options(random));
        let endpoint = Endpoint::new("").with_request_hook(move |sent| {
            sent.set_body(request.clone());
            Ok(())
        });
        let endpoint = endpoint.with_response_hook(move |answer| {
            let answer = String::from_utf8_lossy(answer.body());
            assert!(!answer.contains(MARKER), "seed {seed}: {answer}");
            Ok(())
        });
        let outcome = Client::new(AsyncClient::from_service(endpoint, server)).pay(&PayInput::default()).await;
        assert!(seed != 2 || outcome.unwrap_err().to_string().contains("Internal error"));
    }
    let log = log();
    assert!(log.contains("the output is not valid: <hidden>") && log.contains("the fault is not valid"), "{log}");
    assert_eq!(log.lines().find(|line| line.contains(MARKER)), None);
}
