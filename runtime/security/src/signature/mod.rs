//! XML Signature, for envelopes by WS-Security and for payloads.

mod canonical;
mod digests;
mod embedding;
mod key_info;
mod markup;
mod names;
mod payload;
mod payload_signer;
mod reading;
mod sealing;
mod signer;
mod trust;
mod verifier;

pub use canonical::{Canonicalization, canonical_form};
pub use digests::SignedPart;
pub use key_info::KeyReference;
pub use payload::{Payload, VerifiedPayload};
pub use payload_signer::PayloadSigner;
pub use signer::{HeaderEntry, Part, Signer};
pub use verifier::{Verifier, explain};
