//! A contract with values of many kinds, and replies to it.

use wsdl_runtime::call::{CallError, Endpoint, Reply, Response};
use wsdl_runtime::soap::Version;
use wsdl_runtime::{DecodeOptions, Deviation, DeviationKind};

use crate::fixtures::envelope;

mod generated {
    wsdl_macros::include_wsdl!("contracts/calls/depot.wsdl");
}
pub use generated::depot::*;
pub use generated::{Crate, Done, Fault as Report, Jammed, SCHEMA};

pub type Outcome = Result<Reply<Crate>, CallError<SwapFault>>;

pub const JAMMED: &str = "<t:Jammed><t:belt>7</t:belt><t:trace>at Belt.run</t:trace><t:retry>true</t:retry></t:Jammed>";

/// What `JAMMED` is read as.
pub fn whole_jam() -> Jammed {
    Jammed { belt: 7, trace: Some("at Belt.run".into()), retry: Some(true) }
}

pub fn strict() -> Endpoint {
    Endpoint::new("").with_decode_options(DecodeOptions::new().strict(true))
}

pub fn swap_at(endpoint: Endpoint, response: Response) -> Outcome {
    Client::new(endpoint).swap(&Crate::new(1)).read(response)
}

pub fn swap(status: u16, body: impl Into<Vec<u8>>) -> Outcome {
    swap_at(Endpoint::new(""), Response::new(status, body))
}

pub fn one_way(response: Response) -> Result<Reply<()>, CallError<ReportFault>> {
    Client::new(Endpoint::new("")).report(&Report::new("")).read(response)
}

/// A success whose crate has these fields after its id.
pub fn success(fields: &str) -> String {
    envelope(Version::Soap11, "", &format!("<t:Crate><t:id>1</t:id>{fields}</t:Crate>"))
}

pub fn fault(version: Version, reason: &str, detail: &str) -> String {
    let parts = match version {
        Version::Soap11 => {
            format!("<faultcode>s:Client</faultcode><faultstring>{reason}</faultstring><detail>{detail}</detail>")
        }
        _ => format!(
            "<s:Code><s:Value>s:Sender</s:Value></s:Code><s:Reason><s:Text xml:lang='en'>{reason}</s:Text></s:Reason>\
             <s:Detail>{detail}</s:Detail>"
        ),
    };
    envelope(version, "<t:Trace>4</t:Trace>", &format!("<s:Fault>{parts}</s:Fault>"))
}

pub fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

pub fn kinds(deviations: &[Deviation]) -> Vec<DeviationKind> {
    deviations.iter().map(Deviation::kind).collect()
}
