mod echo;

use std::time::Duration;

use wsdl_runtime::call::{AsyncClient, BlockingClient, Endpoint};
use wsdl_security::{Certificate, Identity};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let endpoint = Endpoint::new(std::env::args().nth(1).ok_or("give an address")?)
        .with_timeout(Duration::from_secs(10))
        .with_only_roots(Certificate::from_file("rsa.crt")?)
        .with_client_certificate(Identity::from_files("ec.crt", "ec.key", "")?);
    let (runtime, input) = (tokio::runtime::Builder::new_current_thread().enable_all().build()?, Default::default());
    for (name, is_native) in [("rustls", false), ("native", true)] {
        let endpoint = endpoint.clone().with_native_tls(is_native);
        let first = echo::literal::Client::new(BlockingClient::new(endpoint.clone())?).echo(&input).call();
        let second = runtime.block_on(echo::literal::Client::new(AsyncClient::new(endpoint)?).echo(&input).into_future());
        let [first, second] = [first, second].map(|outcome| outcome.ok().and_then(|tree| tree.age));
        println!("{name}: {first:?} {second:?}");
    }
    Ok(())
}
