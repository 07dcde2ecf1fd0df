//! Other stacks against our server. Each checks what it decodes, and prints the bindings that passed.

use std::process::Command;
use std::sync::Mutex;

use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Fault;
use wsdl_runtime::{DecodeOptions, Poly};

use crate::contract::depot::{self, GetFault, PutFault, RemarkFault};
use crate::contract::ledger::{self, ReserveFault};
use crate::contract::storage::{Put, PutResponse};
use crate::contract::{Blob, GetInput, GetOutput, ReserveInput, ReserveOutput};
use crate::{DATA, KEY, LIMIT, UNDECLARED, device, over_quota, peers};

#[derive(Default)]
struct Store {
    remark: Mutex<String>,
}

impl depot::Service for Store {
    async fn put(&self, Put { key, data }: Put, _: &Context) -> Result<PutResponse, Failure<PutFault>> {
        assert_eq!(data, DATA);
        match key.as_str() {
            KEY => Ok(PutResponse { version: 41 }),
            "device" => Err(PutFault::DeviceFault(device("sda", "Offline").into()).into()),
            "quota" => Err(PutFault::StorageFault(Poly::new(over_quota("main", 4))).into()),
            _ => Err(Fault::receiver(UNDECLARED).into()),
        }
    }

    async fn get(&self, GetInput { body, tenant }: GetInput, _: &Context) -> Result<GetOutput, Failure<GetFault>> {
        let data = [body, tenant.unwrap(), self.remark.lock().unwrap().clone()].join("\r\n");
        Ok(GetOutput { body: Blob::new(data.into()), cost: Some(3) })
    }

    async fn remark(&self, remark: String, _: &Context) -> Result<(), Failure<RemarkFault>> {
        *self.remark.lock().unwrap() = remark;
        Ok(())
    }
}

struct Books;

impl ledger::Service for Books {
    async fn reserve(&self, input: ReserveInput, _: &Context) -> Result<ReserveOutput, Failure<ReserveFault>> {
        match (input.volume.as_str(), input.bytes) {
            ("main", bytes @ ..=LIMIT) => Ok(ReserveOutput::new(LIMIT - bytes)),
            ("main", bytes) => Err(ReserveFault::StorageFault(Poly::new(over_quota("main", bytes))).into()),
            _ => Err(Fault::receiver(UNDECLARED).into()),
        }
    }
}

fn serve(mut client: Command) -> Vec<String> {
    let server = Server::new(depot::routes(Store::default())).with_routes(ledger::routes(Books));
    with_server(server, |address| peers::run(client.arg(peers::contract()).arg(address)))
}

/// Runs a peer against `server`, which reads strictly.
pub fn with_server(server: Server, peer: impl FnOnce(String) -> Vec<String>) -> Vec<String> {
    with_server_at(|_| server, peer)
}

/// The same, for a server that needs to know its address.
pub fn with_server_at<T>(server: impl FnOnce(&str) -> Server, peer: impl FnOnce(String) -> T) -> T {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = format!("http://{}/", listener.local_addr().unwrap());
    let server = server(&address).with_decode_options(DecodeOptions::new().strict(true));
    runtime.spawn(axum::serve(listener, axum::Router::new().route_service("/", server)).into_future());
    peer(address)
}

#[test]
#[ignore = "needs JAX-WS"]
fn a_jax_ws_client_calls_our_server() {
    assert_eq!(serve(peers::java("Client")), ["11", "12", "mtom 11", "mtom 12", "addressing", "rpc"]);
}

#[test]
#[ignore = "needs zeep"]
fn zeep_calls_our_server() {
    assert_eq!(serve(peers::python("zeep_client.py")), ["11", "12", "rpc"]);
}
