//! What the command tells about a contract's operations: their signatures, sample messages, and what a reply means.

#![allow(missing_docs)]

mod explain;
mod messages;
mod sample;
mod values;
mod xml;

use wsdl_runtime::soap::Version;

pub use explain::Outcome;
pub use messages::Direction;

use crate::bind::{self, CallMessages, Program, Service};
use crate::diagnostic::{Diagnostic, Error, closest};
use crate::emit::signatures;
use crate::model::Contract;

/// A contract that has been read.
#[derive(Clone, Copy)]
pub struct Explorer<'a> {
    pub(crate) contract: &'a Contract,
    pub(crate) program: &'a Program,
}

/// One operation that has a method.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    explorer: Explorer<'a>,
    service: &'a Service,
    operation: &'a bind::Operation,
    call: &'a CallMessages,
}

/// An operation in words. Rust paths start at the root of the generated code.
pub struct Summary<'a> {
    pub name: &'a str,
    pub port_type: &'a str,
    pub module: String,
    pub method: &'a str,
    /// `None` if the method takes nothing.
    pub input: Option<String>,
    pub output: String,
    pub is_one_way: bool,
    pub is_rpc: bool,
    pub is_encoded: bool,
    pub fault_enum: String,
    /// Each variant, with the type that it holds.
    pub faults: Vec<(&'a str, String)>,
    pub address: Option<&'a str>,
    pub soap_action: &'a str,
}

impl<'a> Explorer<'a> {
    /// Every operation that can be called.
    pub fn operations(self) -> impl Iterator<Item = Operation<'a>> {
        self.program.services.iter().flat_map(move |service| {
            service.operations.iter().filter_map(move |operation| {
                Some(Operation { explorer: self, service, operation, call: operation.call.as_ref()? })
            })
        })
    }

    /// The one that `Operation`, `PortType.Operation` or `module::method` names.
    pub fn operation(self, selector: &str) -> Result<Operation<'a>, Error> {
        let is_meant = |it: &Operation<'_>| {
            it.service.name.has_operation(&it.operation.name, selector) || it.method_path() == selector
        };
        let error = match &self.operations().filter(is_meant).collect::<Vec<_>>()[..] {
            [only] => return Ok(*only),
            [] => {
                let near = closest(selector, self.operations().map(|it| it.operation.name.as_str()));
                let help = near.map_or(LISTED.into(), |name| format!("did you mean `{name}`?"));
                Diagnostic::error(format!("the contract has no operation `{selector}` that can be called")).help(help)
            }
            several => {
                let paths: Vec<_> = several.iter().map(|it| format!("`{}`", it.method_path())).collect();
                Diagnostic::error(format!("several operations are named `{selector}`"))
                    .help(format!("name one by its method: {}", paths.join(", ")))
            }
        };
        Err(error.into())
    }
}

const LISTED: &str = "`wsdl-codegen operations` lists them";

impl<'a> Operation<'a> {
    fn method_path(self) -> String {
        format!("{}::{}", signatures::module_path(self.explorer.program, self.service), self.operation.method)
    }

    /// The version of SOAP that its client sends.
    pub fn version(self) -> Version {
        self.service.endpoints.versions.first().copied().unwrap_or(Version::Soap11)
    }

    /// It in words.
    pub fn summary(self) -> Summary<'a> {
        let Self { explorer: Explorer { program, .. }, service, operation, call } = self;
        let (module, rust) =
            (signatures::module_path(program, service), |field| signatures::field_type(program, field));
        Summary {
            name: &operation.name,
            port_type: &service.name.local,
            method: &operation.method,
            input: call.input.value.as_ref().map(rust),
            output: call.output.as_ref().and_then(|output| output.value.as_ref()).map_or("()".into(), rust),
            is_one_way: call.output.is_none(),
            is_rpc: call.input.wrapper.is_some(),
            is_encoded: call.output.iter().chain([&call.input]).any(|message| message.encoding.is_some()),
            fault_enum: format!("{module}::{}", operation.faults.name),
            faults: operation.faults.variants.iter().map(|variant| (&*variant.ident, rust(variant))).collect(),
            address: service.endpoints.address.as_deref(),
            soap_action: &call.soap_action,
            module,
        }
    }
}
