//! The command's HTTP requests: downloads for `vendor`, and envelopes for `call`.

pub(crate) mod fetch;
mod post;

pub use post::Post;
