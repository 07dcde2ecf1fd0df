//! A server that echoes its input, and what one request costs it. The fuzz target `server` uses this file too.

use std::alloc::System;
use std::task::{Context as Task, Poll, Waker};

use http_body_util::{BodyExt, Full};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use tower_service::Service;
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Version;

mod contract {
    #[cfg(not(fuzzing))]
    wsdl_macros::include_wsdl!("contracts/calls/echo.wsdl");
    #[cfg(fuzzing)]
    wsdl_macros::include_wsdl!("../contracts/calls/echo.wsdl");
}
use contract::{Branch, CountInput, CountOutput, encoded, literal};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

struct Echo;

impl literal::Service for Echo {
    async fn echo(&self, tree: Branch, _: &Context) -> Result<Branch, Failure<literal::EchoFault>> {
        Ok(tree)
    }
}

impl encoded::Service for Echo {
    async fn count(&self, input: CountInput, _: &Context) -> Result<CountOutput, Failure<encoded::CountFault>> {
        Ok(CountOutput { sizes: input.sizes })
    }
}

pub fn server() -> Server {
    Server::new(literal::routes(Echo))
        .with_routes(encoded::routes(Echo))
        .with_versions(&[Version::Soap11, Version::Soap12])
}

#[derive(Debug, Clone, Copy)]
pub struct Cost {
    pub status: u16,
    /// How often the codec looked at a name or a text.
    pub steps: usize,
    /// The bytes of all allocations, by any thread.
    pub allocated: usize,
    pub reply: usize,
}

/// Nothing in an echo waits.
fn finish<T>(future: impl Future<Output = T>) -> T {
    match std::pin::pin!(future).poll(&mut Task::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => panic!("the server waits"),
    }
}

pub fn cost(server: &Server, content_type: &str, request: &[u8]) -> Cost {
    let body = Full::new(std::io::Cursor::new(request.to_vec()));
    let request = http::Request::post("/").header("content-type", content_type).body(body).unwrap();
    let (region, before) = (Region::new(ALLOCATOR), wsdl_runtime::__private::xml::steps_taken());
    let response = finish(server.clone().call(request)).unwrap();
    let (allocated, steps) = (region.change().bytes_allocated, wsdl_runtime::__private::xml::steps_taken() - before);
    let status = response.status().as_u16();
    Cost { status, steps, allocated, reply: finish(response.into_body().collect()).unwrap().to_bytes().len() }
}
