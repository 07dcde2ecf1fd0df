//! Generated clients and servers, with and without a network.

mod accounts;
mod addressed;
mod adverts;
mod attachments;
mod broken_faults;
mod clients;
mod delivery;
mod depot;
mod deviations;
mod encoded;
mod fault_texts;
mod fixtures;
mod generation;
mod hooks;
mod in_process;
mod log;
mod losses;
mod mock;
mod mtom;
mod mutations;
mod networks;
mod optional;
mod packaging;
mod plain_types;
mod policy;
mod profile;
mod publishing;
mod raw_xml;
mod references;
mod repairs;
mod requests;
mod responses;
mod secrets;
mod secured;
mod security;
mod serving;
mod shapes;
mod styles;
mod wire;

mod contract {
    wsdl_macros::include_wsdl!("contracts/calls/shop.wsdl");
}
