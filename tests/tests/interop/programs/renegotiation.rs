mod echo;

use std::time::Duration;

use wsdl_runtime::call::{AsyncClient, BlockingClient, Endpoint};
use wsdl_security::{Certificate, Identity};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let endpoint = Endpoint::new(std::env::args().nth(1).ok_or("give an address")?)
        .with_timeout(Duration::from_secs(10))
        .with_only_roots(Certificate::from_file("rsa.crt")?);
    let (runtime, input) = (tokio::runtime::Builder::new_current_thread().enable_all().build()?, Default::default());
    for (name, is_native, key) in [("rustls", false, "ec"), ("native", true, "ec"), ("stranger", true, "rsa")] {
        let identity = Identity::from_files(format!("{key}.crt"), format!("{key}.key"), "")?;
        let endpoint = endpoint.clone().with_client_certificate(identity).with_native_tls(is_native);
        let first = echo::literal::Client::new(BlockingClient::new(endpoint.clone())?).echo(&input).call();
        let second = runtime.block_on(echo::literal::Client::new(AsyncClient::new(endpoint)?).echo(&input).into_future());
        let [first, second] = [first, second].map(|outcome| outcome.map(|tree| tree.age).map_err(|error| error.retry()));
        println!("{name}: {first:?} {second:?}");
    }
    Ok(())
}
