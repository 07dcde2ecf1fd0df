//! A contract with faults in the shapes of vendors, and with secrets.

use wsdl_runtime::Poly;
use wsdl_runtime::call::{CallError, Endpoint, Reply, Response};

use crate::accounts::envelope;

mod generated {
    wsdl_macros::wsdl! {
        path = "contracts/calls/adverts.wsdl",
        secret = ["*.pin", "Card.reason", "Card.key", "AccessToken"],
    }
}
pub use generated::adverts::{Client, PayFault, Service, routes};
pub use generated::*;

pub fn pay(endpoint: Endpoint, body: &str) -> Result<Reply<Poly<Card>>, CallError<PayFault>> {
    Client::new(endpoint).pay(&PayInput::default()).read(Response::new(200, envelope("", body)))
}

pub fn fault(reason: &str, detail: &str) -> String {
    format!(
        "<s:Fault><faultcode>s:Server</faultcode><faultstring>{reason}</faultstring><detail>{detail}</detail></s:Fault>"
    )
}

pub fn failure(reason: &str, detail: &str) -> CallError<PayFault> {
    pay(Endpoint::new(""), &fault(reason, detail)).unwrap_err()
}

pub fn chain(error: &dyn std::error::Error) -> Vec<String> {
    std::iter::successors(Some(error), |&error| error.source()).map(ToString::to_string).collect()
}
