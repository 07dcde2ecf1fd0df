//! Our clients, server, signatures and mock against JAX-WS, Axis, PHP, zeep, WSS4J, xmlsec1, Apache and pyspnego.
//!
//! `.ci/run` installs them. Python's packages are for `python3`, or for `$PYTHON`.

mod attachments;
mod encoded;
mod keys;
#[cfg(unix)]
mod logins;
mod mock;
mod our_client;
mod our_server;
mod peers;
mod published;
mod signatures;
mod spellings;

mod echo {
    wsdl_macros::include_wsdl!("contracts/calls/echo.wsdl");
}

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
