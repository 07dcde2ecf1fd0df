//! Usage: `transfer mtom|swa up|down async|blocking BYTES`. Prints the peak kilobytes of a client and of its server.

mod contract {
    wsdl_macros::include_wsdl!("../../contracts/interop/gallery.wsdl");
}

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use contract::gallery::{CaptionFault, Client, FlipFault, FrameFault, Service, routes};
use contract::{Frame, Framed, Picture};
use wsdl_runtime::call::{AsyncClient, BlockingClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Attachment;

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

const OCTETS: &str = "application/octet-stream";

#[derive(Clone, Copy)]
struct Sizes {
    up: usize,
    down: usize,
}

impl Service for Sizes {
    async fn frame(&self, order: Frame, context: &Context) -> Result<Framed, Failure<FrameFault>> {
        assert_eq!(context.attachments()[0].bytes().len(), self.up);
        context.add_reply_attachment(Attachment::new(OCTETS, vec![0xFF; self.down]));
        Ok(Framed::new(order.notes))
    }

    async fn caption(&self, _: contract::CaptionInput, _: &Context) -> Result<i32, Failure<CaptionFault>> {
        unreachable!("no benchmark calls it")
    }

    async fn flip(&self, picture: Picture, _: &Context) -> Result<Picture, Failure<FlipFault>> {
        assert_eq!(picture.value.len(), self.up);
        Ok(Picture::new(vec![0xFF; self.down]))
    }
}

async fn serve(sizes: Sizes) -> Result<()> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}/", listener.local_addr()?);
    let server = Server::new(routes(sizes)).with_max_request_size(usize::MAX);
    Ok(axum::serve(listener, axum::Router::new().route_service("/", server)).await?)
}

/// Gives the length of what came back.
async fn call(address: &str, format: &str, client: &str, bytes: Vec<u8>) -> Result<usize> {
    let endpoint = Endpoint::new(address).with_max_response_size(usize::MAX).with_mtom(format == "mtom");
    let (order, blocking) = (Frame::new("urn:none"), Client::new(BlockingClient::new(endpoint.clone())?));
    let nonblocking = Client::new(AsyncClient::new(endpoint)?);
    let reply = match (format, client) {
        ("mtom", "async") => return Ok(nonblocking.flip(&Picture::new(bytes)).await?.value.len()),
        ("mtom", _) => return Ok(blocking.flip(&Picture::new(bytes)).call()?.value.len()),
        (_, "async") => nonblocking.frame(&order).with_attachment(Attachment::new(OCTETS, bytes)).reply().await?,
        _ => blocking.frame(&order).with_attachment(Attachment::new(OCTETS, bytes)).reply()?,
    };
    Ok(reply.attachments()[0].bytes().len())
}

fn peak_kilobytes(process: u32) -> Result<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("Linux reports no peak")?;
    Ok(line.trim_end_matches("kB").trim().parse()?)
}

#[tokio::main]
async fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [format, direction, role, size] = &arguments[..] else { return Err("it takes four arguments".into()) };
    let sizes =
        if direction == "up" { Sizes { up: size.parse()?, down: 1 } } else { Sizes { up: 1, down: size.parse()? } };
    if role == "server" {
        return serve(sizes).await;
    }
    let mut server = Command::new(std::env::current_exe()?);
    let mut server = server.args([format, direction, "server", size]).stdout(Stdio::piped()).spawn()?;
    let address = BufReader::new(server.stdout.take().ok_or("no output")?).lines().next().ok_or("no address")??;
    let received = call(&address, format, role, vec![0xFF; sizes.up]).await;
    let server_peak = peak_kilobytes(server.id());
    server.kill().and_then(|()| server.wait())?;
    assert_eq!(received?, sizes.down);
    println!("client {}\nserver {}", peak_kilobytes(std::process::id())?, server_peak?);
    Ok(())
}
