//! `example-client [URL]` stores a short note in `example-server`, and then more than its quota.

use std::error::Error;

use wsdl_runtime::BaseFault;
use wsdl_runtime::call::AsyncClient;

mod contract {
    wsdl_macros::include_wsdl!("storage.wsdl");
}

use contract::storage::{self, PutFault};
use contract::{Put, QuotaFaultType};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = std::env::args().nth(1).unwrap_or_else(|| storage::ADDRESS.into());
    let client = storage::Client::new(AsyncClient::new(address)?);

    for request in [Put::new("note", b"Buy milk".to_vec()), Put::new("film", vec![0; 9 << 20])] {
        let key = &request.key;
        match client.put(&request).await {
            Ok(response) => println!("{key}: stored as version {}", response.version),
            Err(error) => match error.declared() {
                Some(PutFault::StorageFault(fault)) => {
                    match fault.downcast_ref::<QuotaFaultType>() {
                        Some(quota) => println!("{key}: only {} bytes are free", quota.limit - quota.used),
                        None => println!("{key}: refused by the volume {}", fault.volume),
                    }
                    fault.causes().for_each(|cause| println!("  because of {cause}"));
                }
                _ => return Err(error.into()),
            },
        }
    }
    Ok(())
}
