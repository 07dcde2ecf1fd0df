//! Logins, client certificates and signatures, without outside peers.

mod certificates;
mod connections;
mod digest;
mod gate;
mod keys;
mod logins;
mod ntlm;
mod payloads;
mod signing;
mod tampering;
mod verifying;
