//! An operation of a contract that is read at run time: what its generated method, handler and fault enum would do.

use std::error::Error;
use std::fmt;
use std::sync::Arc;

use serde::{Deserializer, Serialize, Serializer};

use super::types::{Form, Types};
use crate::call::by_route::{self, Content, Leg, Received};
use crate::call::{BlockingClient, CallError, Endpoint, Reply};
use crate::error::Result;
use crate::fault::view::first_cause;
use crate::json;
use crate::operation::faults::FaultTable;
use crate::operation::{Message, Port, Route, Wrapping};
use crate::server::routes::{ByIndex, routes_by_index};
use crate::server::{Context, Routes};
use crate::soap::{Fault, PLAIN, Version, WriteOptions};
use crate::value::reflect::{self, Shown, Value};
use crate::value::table::Type;

/// One operation.
#[allow(missing_docs)]
pub struct Method {
    pub types: &'static Types,
    pub port: &'static Port,
    /// Its place in the port's table.
    pub index: usize,
    pub input: Form,
    pub output: Form,
    pub faults: &'static FaultTable,
    /// The name and the payload of each variant of its fault enum.
    pub variants: (&'static [&'static str], &'static [Form]),
}

/// The input or the output of an operation. It has the `Debug` and the JSON of its generated type.
pub struct Instance {
    /// `None` for `()`.
    ty: Option<&'static Type>,
    value: Box<dyn Value>,
}

/// A variant of an operation's fault enum.
pub struct Declared {
    method: &'static Method,
    index: usize,
    payload: Box<dyn Value>,
}

/// What a generated client's `reply()` would give.
pub type Outcome = Result<Reply<Instance>, CallError<Declared>>;

impl Method {
    fn route(&self) -> Route {
        self.port.route(self.index)
    }

    fn message(&self, is_request: bool) -> Option<&'static Message> {
        let operation = self.route().operation;
        if is_request { Some(&operation.input) } else { operation.output.as_ref() }
    }

    /// The namespace and local name of the first element in the Body of its request or response. Both are empty for an
    /// empty Body. `None` if any element will do, or if there is no such message.
    pub fn signature(&self, is_request: bool) -> Option<(&'static str, &'static str)> {
        self.message(is_request)?.signature()
    }

    /// A blank input or output.
    pub fn blank(&self, is_request: bool) -> Instance {
        let value = self.types.blank(if is_request { self.input } else { self.output });
        Instance { ty: self.message(is_request).and_then(Message::value_type), value }
    }

    /// Reads its request or its response, with the options of `endpoint`.
    pub fn read(&'static self, endpoint: &Endpoint, is_request: bool, received: Received) -> Outcome {
        let (mut instance, leg) = (self.blank(is_request), if is_request { Leg::Input } else { Leg::Output });
        match by_route::read(endpoint, (self.route(), leg), received, &mut *instance.value) {
            Ok(reply) => Ok(reply.with_output(instance)),
            Err(CallError::Undeclared(fault)) => Err(self.classify(fault)),
            Err(other) => Err(other.map_declared(|never| match never {})),
        }
    }

    fn classify(&'static self, fault: Fault) -> CallError<Declared> {
        let mut matches = self.faults.matches(&fault);
        while let Some(index) = matches.next_variant() {
            let mut payload = self.types.blank(self.variants.1[index]);
            if matches.fill(&mut *payload) {
                let fault = self.faults.recognise((index, &*payload), fault);
                return CallError::Declared(Declared { method: self, index, payload }, fault);
            }
        }
        CallError::Undeclared(fault)
    }

    /// Writes its request or its response as an envelope, or as MIME if it has attachments. Empty if there is no such message.
    pub fn write(&self, is_request: bool, version: Version, instance: &Instance) -> Result<String> {
        let Some(message) = self.message(is_request) else { return Ok(String::new()) };
        let options = WriteOptions { version, checks_facets: false, encoding: None };
        let wrapping =
            Wrapping { content_type: version.content_type(), is_mtom: false, attachments: &[], style: &PLAIN };
        let reply_to = Some(self.route()).filter(|_| !is_request);
        Ok(message.write(reply_to, options, &*instance.value, &[], wrapping)?.to_text())
    }

    /// Reads its input from JSON.
    pub fn input_from<'de, D: Deserializer<'de>>(&self, deserializer: D) -> Result<Instance, D::Error> {
        let mut instance = self.blank(true);
        if let Some(ty) = instance.ty {
            json::deserialize_into(ty, self.port.schema, deserializer, &mut *instance.value)?;
        }
        Ok(instance)
    }

    /// Sends an input.
    pub fn send(&self, client: &BlockingClient, input: &Instance) -> Result<Received, CallError<Declared>> {
        self.send_content(client, Content::Value(&*input.value))
    }

    /// Sends an envelope as it is, with the HTTP headers that its version of SOAP and its encoding need.
    pub fn send_envelope(&self, client: &BlockingClient, envelope: &[u8]) -> Result<Received, CallError<Declared>> {
        self.send_content(client, Content::Envelope(envelope))
    }

    fn send_content(&self, client: &BlockingClient, content: Content<'_>) -> Result<Received, CallError<Declared>> {
        by_route::send(client, self.route(), content).map_err(|error| error.map_declared(|never| match never {}))
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown(&*self.value).fmt(f)
    }
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.ty {
            Some(ty) => json::serialize(ty, &*self.value, serializer),
            None => serializer.serialize_unit(),
        }
    }
}

impl Declared {
    /// The index of the variant.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The number of the type that came, if the variant holds a `Poly`.
    pub fn type_number(&self) -> Option<usize> {
        Some(reflect::dynamic(&*self.payload)?.ty.maker?.1)
    }
}

impl fmt::Debug for Declared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.method.variants.0[self.index]).finish_non_exhaustive()
    }
}

impl fmt::Display for Declared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.method.faults.display((self.index, &*self.payload), f)
    }
}

impl Error for Declared {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        first_cause(&*self.payload)
    }
}

impl Serialize for Declared {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json::serialize_variant(
            self.method.variants.0,
            self.method.faults.variants(),
            (self.index, &*self.payload),
            serializer,
        )
    }
}

/// Answers the operation with this index: with an output, or with a fault and the index of its variant.
pub type Handler = dyn Fn(usize, &Context) -> Result<Instance, (Fault, Option<usize>)> + Send + Sync;

impl ByIndex for (&'static [Method], Arc<Handler>) {
    fn blank_input(&self, index: usize) -> Box<dyn Value> {
        self.0[index].blank(true).value
    }

    fn answer(&self, index: usize, context: &Context) -> Result<Box<dyn Value>, (Fault, Option<usize>)> {
        self.1(index, context).map(|output| output.value)
    }
}

/// The routes for all the methods of one port type. `None` if it has none.
pub fn routes(methods: &'static [Method], handler: Arc<Handler>) -> Option<Routes> {
    Some(routes_by_index(methods.first()?.port, Box::new((methods, handler))))
}
