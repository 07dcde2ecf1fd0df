//! `wsdl-codegen mock`.

use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::process::ExitCode;

use wsdl_codegen::__private::{Behaviour, MockOptions};
use wsdl_codegen::Error;

use crate::options::{Exploring, explore_with};
use crate::{http_server, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// WSDL files
    #[arg(required = true, value_name = "CONTRACT")]
    inputs: Vec<PathBuf>,

    /// The IP address and port to listen on. With port 0, the system chooses one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:0")]
    listen: SocketAddr,

    /// Raise a fault: a variant of the operation's enum, or a type that refines one. * is every operation that can.
    /// The header Mock-Fault does this for one request
    #[arg(long, value_name = "OPERATION=FAULT", value_parser = fault)]
    fault: Vec<(String, Behaviour)>,

    /// HOW is undeclared-fault, unknown-refinement, error-page, cut-off or delay:SECONDS. The header Mock-Misbehave
    /// does this for one request
    #[arg(long, value_name = "OPERATION=HOW", value_parser = misbehaviour)]
    misbehave: Vec<(String, Behaviour)>,

    /// Answer with Operation.xml, or with the saved HTTP response Operation.http, where this folder has one
    #[arg(long, value_name = "DIR")]
    replies: Option<PathBuf>,

    /// Take the requests that a server takes by default, and not only valid ones
    #[arg(long)]
    lenient: bool,

    #[command(flatten)]
    options: Exploring,
}

fn fault(text: &str) -> Result<(String, Behaviour), &'static str> {
    let (operation, name) = text.split_once('=').ok_or("expected OPERATION=FAULT")?;
    Ok((operation.into(), Behaviour { fault: Some(name.into()), ..Behaviour::default() }))
}

fn misbehaviour(text: &str) -> Result<(String, Behaviour), &'static str> {
    let (operation, how) = text.split_once('=').ok_or("expected OPERATION=HOW")?;
    Ok((operation.into(), Behaviour { misbehaviours: vec![how.parse()?], ..Behaviour::default() }))
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Error> {
    let Arguments { inputs, listen, fault, misbehave, replies, lenient, options } = arguments;
    if let Some(folder) = replies.as_ref().filter(|folder| !folder.is_dir()) {
        return Ok(terminal::fail(&format!("`{}` is not a folder", folder.display())));
    }
    explore_with(&options.config().embed_contract(true), &inputs, |explorer| {
        let (address, listener) = match TcpListener::bind(listen).and_then(|it| Ok((it.local_addr()?, it))) {
            Ok((address, listener)) => (format!("http://{address}/"), listener),
            Err(error) => return Ok(terminal::fail(&format!("cannot listen on {listen}: {error}"))),
        };
        let behaviours = [fault, misbehave].concat();
        let mock = explorer.mock(MockOptions { address: address.clone(), behaviours, replies, is_lenient: lenient })?;
        terminal::print(&format!("{address}\n"));
        http_server::serve(&listener, &mock);
        Ok(ExitCode::SUCCESS)
    })
}
