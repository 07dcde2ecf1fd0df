//! ureq's API for connections, which may change with a minor version. Only `wsdl-runtime` uses this crate.
//!
//! The limit on ureq's version is here because Cargo resolves every dependency that a feature mentions, even as
//! `ureq?/rustls`. In the runtime's manifest it would bind each user of `tls`, and here it binds those of `blocking`.

pub use ureq::unversioned::{resolver, transport};
