//! `example-server [ADDRESS] [QUOTA]` serves SOAP 1.1 at `/`, and keeps up to QUOTA bytes in memory.

use std::collections::HashMap;
use std::error::Error;
use std::sync::{Mutex, PoisonError};

use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::{BaseFault, Poly};

mod contract {
    wsdl_macros::include_wsdl!("storage.wsdl");
}

use contract::storage::{self, PutFault};
use contract::{DeviceFaultType, Put, PutResponse, QuotaFaultType, StorageFaultType};

const VOLUME: &str = "main";

struct Store {
    quota: i64,
    content: Mutex<Content>,
}

#[derive(Default)]
struct Content {
    /// Each key's version and data.
    entries: HashMap<String, (i64, Vec<u8>)>,
    /// The bytes of all keys and data.
    used: i64,
}

impl storage::Service for Store {
    async fn put(&self, Put { key, data }: Put, _: &Context) -> Result<PutResponse, Failure<PutFault>> {
        if key.is_empty() {
            let fault = StorageFaultType::new(VOLUME).with_description("A key must not be empty");
            return Err(PutFault::StorageFault(fault.into()).into());
        }
        let mut content = self.content.lock().unwrap_or_else(PoisonError::into_inner);
        let (version, freed) =
            content.entries.get(&key).map_or((0, 0), |(version, old)| (*version, key.len() + old.len()));
        let used = content.used - freed as i64 + (key.len() + data.len()) as i64;
        if used > self.quota {
            let cause = DeviceFaultType::new("memory").with_description(format!("No room for {} bytes", data.len()));
            let fault = QuotaFaultType::new(VOLUME, self.quota, content.used)
                .with_description("The volume is over its quota")
                .with_cause(cause);
            return Err(PutFault::StorageFault(Poly::new(fault)).into());
        }
        content.used = used;
        content.entries.insert(key, (version + 1, data));
        Ok(PutResponse { version: version + 1 })
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let address = arguments.next().unwrap_or_else(|| "127.0.0.1:8080".into());
    let quota = arguments.next().map_or(Ok(8 << 20), |quota| quota.parse());
    let quota = quota.map_err(|error| format!("the quota is not a number of bytes: {error}"))?;

    let server = Server::new(storage::routes(Store { quota, content: Mutex::default() }));
    let listener = tokio::net::TcpListener::bind(&address).await;
    let listener = listener.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    println!("Listening on http://{}/", listener.local_addr()?);
    Ok(axum::serve(listener, axum::Router::new().route_service("/", server)).await?)
}
