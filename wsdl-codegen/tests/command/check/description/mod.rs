//! The Profile's rules on contracts.

mod bindings;
mod documents;
mod types;

use super::{Case, run_cases};
use crate::support::SHOP;

pub(super) const CASES: [&[Case]; 3] = [documents::CASES, types::CASES, bindings::CASES];

#[test]
fn rules_on_documents() {
    run_cases(SHOP, documents::CASES);
}

#[test]
fn rules_on_types_and_port_types() {
    run_cases(SHOP, types::CASES);
}

#[test]
fn rules_on_bindings() {
    run_cases(SHOP, bindings::CASES);
}
