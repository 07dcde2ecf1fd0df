//! The fault model, the standard faults, routing, and the faults of every version of WSDL.

mod addressing;
mod coded;
mod corpus;
mod declared;
mod model;
mod routing;
mod transfer;
mod wsdl20;
mod xml;
