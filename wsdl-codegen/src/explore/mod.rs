//! What the command does with a contract's operations: it lists them, makes samples, validates messages and mocks a service.

#![allow(missing_docs)]

mod advice;
mod messages;
mod mock;
mod problems;
mod sample;
mod saved;
mod subtypes;
mod tables;
mod validate;
mod values;
mod xml;

use std::sync::OnceLock;

use wsdl_runtime::__private::loaded::Method;
use wsdl_runtime::Schema;
use wsdl_runtime::soap::Version;

pub use messages::{Direction, SampleOptions};
pub use mock::{Answer, Behaviour, Misbehaviour, Mock, MockOptions};
pub use problems::Finding;
pub use saved::SavedMessage;
pub use validate::{Reading, Verdict};

use crate::bind::{self, CallMessages, Program, Service};
use crate::diagnostic::{Diagnostic, Error, closest};
use crate::emit::signatures;
use crate::load::publish::Published;
use crate::model::Contract;
use tables::Tables;

/// A contract that has been read. The codec's tables are static, so all of it lives until the command ends.
#[derive(Clone, Copy)]
pub struct Explorer {
    contract: &'static Contract,
    program: &'static Program,
    published: &'static [Published],
    tables: &'static OnceLock<Tables>,
}

/// One operation that has a method.
#[derive(Clone, Copy)]
pub struct Operation {
    explorer: Explorer,
    service: &'static Service,
    operation: &'static bind::Operation,
    call: &'static CallMessages,
    /// The index of its service, and its own among the operations of that which have a method.
    place: (usize, usize),
}

/// The names and the Rust signature of an operation. Rust paths start at the root of the generated code.
pub struct Summary {
    pub name: &'static str,
    pub port_type: &'static str,
    pub module: String,
    pub method: &'static str,
    /// `None` if the method takes nothing.
    pub input: Option<String>,
    pub output: String,
    pub is_one_way: bool,
    pub is_rpc: bool,
    pub is_encoded: bool,
    pub fault_enum: String,
    /// Each variant, with the type that it holds.
    pub faults: Vec<(&'static str, String)>,
    pub address: Option<&'static str>,
    pub soap_action: &'static str,
}

impl Explorer {
    pub(crate) fn new(contract: Contract, program: Program, published: Vec<Published>) -> Self {
        let (contract, program) = (Box::leak(contract.into()), Box::leak(program.into()));
        Self { contract, program, published: published.leak(), tables: Box::leak(Box::default()) }
    }

    fn tables(self) -> &'static Tables {
        self.tables.get_or_init(|| Tables::of(self.program))
    }

    /// What the generated `SCHEMA` would be.
    pub fn schema(self) -> &'static Schema {
        self.tables().schema
    }

    /// Every operation that can be called.
    pub fn operations(self) -> impl Iterator<Item = Operation> {
        self.program.services.iter().enumerate().flat_map(move |(number, service)| {
            let callable =
                service.operations.iter().filter_map(|operation| Some((operation, operation.call.as_ref()?)));
            callable.enumerate().map(move |(index, (operation, call))| Operation {
                explorer: self,
                service,
                operation,
                call,
                place: (number, index),
            })
        })
    }

    /// The one that `Operation`, `PortType.Operation` or `module::method` names.
    pub fn operation(self, selector: &str) -> Result<Operation, Error> {
        let error = match &self.operations().filter(|it| it.is_named(selector)).collect::<Vec<_>>()[..] {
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

impl Operation {
    fn is_named(self, selector: &str) -> bool {
        self.service.name.has_operation(&self.operation.name, selector) || self.method_path() == selector
    }

    /// `PortType.Operation`.
    pub fn full_name(self) -> String {
        format!("{}.{}", self.service.name.local, self.operation.name)
    }

    /// What reads, writes and sends its messages.
    pub fn method(self) -> &'static Method {
        &self.explorer.tables().methods[self.place.0][self.place.1]
    }

    fn method_path(self) -> String {
        format!("{}::{}", signatures::module_path(self.explorer.program, self.service), self.operation.method)
    }

    /// The version of SOAP that its client sends.
    pub fn version(self) -> Version {
        self.service.endpoints.versions.first().copied().unwrap_or(Version::Soap11)
    }

    /// Its names and its Rust signature.
    pub fn summary(self) -> Summary {
        let Self { explorer: Explorer { program, .. }, service, operation, call, .. } = self;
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
