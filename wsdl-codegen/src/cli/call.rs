//! `wsdl-codegen call`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use wsdl_codegen::__private::{Operation, SavedMessage, endpoint, with_causes};
use wsdl_codegen::Error;
use wsdl_runtime::__private::loaded::{Outcome, Received, envelope_of};
use wsdl_runtime::call::{BlockingClient, CallError};
use wsdl_runtime::soap::Attachment;

use crate::access::{Access, Signatures};
use crate::options::Exploring;
use crate::{outcome, terminal};

const LARGEST_RESPONSE: usize = 256 << 20;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A WSDL file
    #[arg(value_name = "CONTRACT")]
    input: PathBuf,

    /// The envelope to send, or with --json the input as JSON, or - for standard input
    #[arg(value_name = "FILE")]
    request: PathBuf,

    /// `Operation`, `PortType.Operation` or `module::method`
    #[arg(long, value_name = "NAME")]
    operation: String,

    /// Where to send it. The contract's own address is never used
    #[arg(long, value_name = "URL")]
    address: String,

    /// Print the output or the fault as JSON, and take a FILE that is JSON
    #[arg(long)]
    json: bool,

    /// Save the attachments of the reply in this folder
    #[arg(long, value_name = "DIR")]
    attachments: Option<PathBuf>,

    /// How long the call may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u32,

    #[command(flatten)]
    access: Access,

    #[command(flatten)]
    signatures: Signatures,

    #[command(flatten)]
    options: Exploring,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Error> {
    arguments.options.explore(std::slice::from_ref(&arguments.input), |explorer| {
        let operation = explorer.operation(&arguments.operation)?;
        Ok(call(&arguments, operation).unwrap_or_else(|why| terminal::fail(&why)))
    })
}

fn call(arguments: &Arguments, operation: Operation) -> Result<ExitCode, String> {
    let request = terminal::read(&arguments.request)?;
    let endpoint = endpoint(&arguments.address, Duration::from_secs(arguments.timeout.into()));
    let (signatures, access) = (arguments.signatures.prepare()?, arguments.access.prepare()?);
    let changes = [signatures, access.trust].into_iter().chain(access.credentials);
    let endpoint = changes.fold(endpoint.with_max_response_size(LARGEST_RESPONSE), |endpoint, change| change(endpoint));
    let client = BlockingClient::new(endpoint).map_err(|error| with_causes(&error))?;
    let received = send(arguments, operation, &client, &request)?;
    let (envelope, _) = envelope_of(received.response.clone(), LARGEST_RESPONSE);
    let outcome = operation.method().read(client.endpoint(), false, received);
    let printed = match outcome::to_json(&outcome) {
        _ if !arguments.json => terminal::print_received(&envelope),
        Ok(json) => terminal::print_received((json + "\n").as_bytes()),
        Err(why) if outcome.is_ok() => terminal::fail(&why),
        Err(_) => ExitCode::FAILURE,
    };
    outcome::deviations(&outcome).iter().for_each(|it| terminal::note(&terminal::plain(&outcome::deviation_line(it))));
    note_attachments(&outcome, arguments.attachments.as_deref())?;
    note_signature(&outcome);
    let Err(error) = outcome else { return Ok(printed) };
    let report = outcome::report(operation, &error).ok_or_else(|| with_causes(&error))?;
    terminal::note(terminal::plain_lines(&report).trim_end());
    Ok(ExitCode::FAILURE)
}

fn send(
    arguments: &Arguments,
    operation: Operation,
    client: &BlockingClient,
    request: &[u8],
) -> Result<Received, String> {
    let (method, message) = (operation.method(), SavedMessage::new(&arguments.request, request));
    let sent = if arguments.json && message.version().is_none() && !request.trim_ascii_start().starts_with(b"<") {
        let not_input = |error| format!("the file is not the input of the operation as JSON: {error}");
        let json: serde_json::Value = serde_json::from_slice(request).map_err(not_input)?;
        method.send(client, &method.input_from(json).map_err(not_input)?)
    } else {
        if message.version().is_some() {
            let findings = operation.validate_request(message).into_iter();
            terminal::report(&findings.map(|finding| finding.into_warning()).collect::<Vec<_>>());
        }
        method.send_envelope(client, request)
    };
    sent.map_err(|error| match error {
        CallError::Encode(error) if error.position().is_some() => {
            format!("the file is not a SOAP envelope: {error}; `wsdl-codegen sample` prints one")
        }
        error => with_causes(&error),
    })
}

fn note_attachments(outcome: &Outcome, folder: Option<&Path>) -> Result<(), String> {
    let attachments: &[Attachment] = match outcome {
        Ok(reply) => reply.attachments(),
        Err(error) => error.fault().map_or(&[], |fault| fault.attachments()),
    };
    for (index, attachment) in attachments.iter().enumerate() {
        let (id, media_type, size) = (attachment.id(), attachment.media_type(), attachment.bytes().len());
        let mut line = format!("attachment: {id} ({media_type}, {size} bytes)");
        if let Some(folder) = folder {
            // A service does not get to choose the name of a file.
            let path = folder.join(format!("attachment-{}", index + 1));
            let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, attachment.bytes()));
            written.map_err(|error| format!("cannot write `{}`: {error}", path.display()))?;
            line += &format!(", saved as {}", path.display());
        }
        terminal::note(&terminal::plain(&line));
    }
    Ok(())
}

fn note_signature(outcome: &Outcome) {
    let fault = outcome.as_ref().err().and_then(CallError::fault);
    let signer = outcome.as_ref().ok().and_then(|reply| reply.signed_by()).or_else(|| fault?.signed_by());
    if let Some(signer) = signer {
        terminal::note(&terminal::plain(&format!("signed by {}", signer.subject())));
    } else if let Some(error) = fault.and_then(|fault| fault.signature_error()) {
        terminal::note(&terminal::plain(&format!("the fault is not verified: {error}")));
    }
}
