//! Generated clients and servers, with and without a network.

mod clients;
mod delivery;
mod fixtures;
mod generation;
mod mock;
mod mtom;
mod profile;
mod requests;
mod responses;
mod serving;

mod contract {
    wsdl_macros::include_wsdl!("contracts/calls/shop.wsdl");
}
