//! Our client against servers of JAX-WS, Axis and PHP, and clients of JAX-WS, zeep and PHP against our server.
//!
//! They need a JDK, Debian's `jaxws`, `libjaxws-java`, `libaxis-java`, `php-cli` and `php-soap`, and `zeep` for
//! `python3` or for `$PYTHON`.

mod attachments;
mod encoded;
mod our_client;
mod our_server;
mod peers;
mod published;
mod spellings;

mod contract {
    wsdl_macros::include_wsdl!("contracts/interop/depot.wsdl");
}

use wsdl_runtime::BaseFault;

use contract::storage::{DeviceFaultType, QuotaFaultType};

// What every peer sends and expects.
const KEY: &str = "a <é> & 日本";
const DATA: [u8; 4] = [0, 255, 13, 10];
const LIMIT: i64 = 5_000_000_000;
const UNDECLARED: &str = "Not in the contract";

fn described<F: BaseFault>(fault: F, description: &str) -> F {
    fault.with_timestamp("2026-03-01T12:00:00.5+01:00".parse().unwrap()).with_description(description)
}

fn device(name: &str, description: &str) -> DeviceFaultType {
    described(DeviceFaultType { transient: Some(true), ..DeviceFaultType::new(name) }, description)
}

fn over_quota(volume: &str, used: i64) -> QuotaFaultType {
    let array = device("md0", "Degraded").with_cause(device("sdb", "Bad block"));
    described(QuotaFaultType::new(volume, LIMIT, used), "Over quota").with_cause(array)
}
