//! Logins, client certificates and signatures, without outside peers.

mod certificates;
mod connections;
mod gate;
mod keys;
mod logins;
mod payloads;
mod signing;
mod tampering;
mod verifying;
