//! The option `optional`, at work on the wire.

use wsdl_runtime::BaseFault;
use wsdl_runtime::call::{Endpoint, Response};
use wsdl_runtime::soap::Version::Soap11;
use wsdl_tests::assert_fails;

use crate::fixtures::envelope;
use crate::responses::fault;

mod named {
    wsdl_macros::wsdl! {
        path = "contracts/calls/shop.wsdl",
        optional = ["Order.count", "Receipt", "SoldOutType.Timestamp", "DivideInput.divisor", "DivideOutput.remainder"],
    }
}
mod all {
    wsdl_macros::wsdl! { path = "contracts/calls/shop.wsdl", optional = "*" }
}

fn with_body(body: &str) -> Response {
    Response::new(200, envelope(Soap11, "", body))
}

#[test]
fn a_named_field_may_be_left_out_of_a_request_and_of_a_reply() {
    let (client, order) = (named::shop::Client::new(Endpoint::new("")), named::Order::new("tea"));
    assert!(!client.order(&order).request().unwrap().body().contains("count"));
    let reply = client.order(&order).read(with_body("<t:Receipt/>")).unwrap();
    assert_eq!((&reply.output().text, reply.deviations()), (&None, &[][..]));
}

#[test]
fn a_fault_may_lack_its_timestamp_and_a_new_one_still_has_it() {
    let (client, order) = (named::shop::Client::new(Endpoint::new("")), named::Order::new("tea"));
    let response = Response::new(500, fault("s:Server", "<t:SoldOut><t:item>tea</t:item></t:SoldOut>"));
    let error = client.order(&order).read(response).unwrap_err();
    let Some(named::shop::OrderFault::Unavailable(sold_out)) = error.declared() else { panic!("{error:?}") };
    assert_eq!((sold_out.base.timestamp, sold_out.timestamp().year()), (None, 1972));
    assert!(named::SoldOutType::new("tea").base.timestamp.unwrap().year() >= 2025);
}

#[test]
fn an_rpc_part_may_be_left_out() {
    let (client, input) = (named::till::Client::new(Endpoint::new("")), named::DivideInput::new(7));
    assert!(!client.divide(&input).request().unwrap().body().contains("divisor"));
    for rest in ["", "<remainder/>"] {
        let response = with_body(&format!("<DivideResponse><quotient>3</quotient>{rest}</DivideResponse>"));
        assert_eq!(client.divide(&input).read(response).unwrap().into_output(), named::DivideOutput::new(3));
    }
}

#[test]
fn a_star_frees_every_field_but_not_the_element_of_a_document() {
    let client = all::shop::Client::new(Endpoint::new(""));
    let request = client.order(&all::Order { item: None, count: None }).request().unwrap();
    assert!(request.body().contains(":Order/>"), "{}", request.body());
    let input = all::BalanceInput::new("main");
    assert_fails(client.balance(&input).read(with_body("")), "`Balance` is missing");
}
