//! The module of a port type: its fault enums, its client, and the trait of its servers.

mod port;

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wsdl_runtime::soap::Version;

use super::layout::Source;
use super::paths::{ModuleView, ident};
use super::{docs, faults};
use crate::bind::{CallMessages, Endpoints, FaultEnum, Field, Operation, Service};

/// An operation that can be called, in Rust's terms.
struct Method {
    name: proc_macro2::Ident,
    documentation: String,
    /// `None` when the input has no parts.
    input: Option<TokenStream>,
    output: TokenStream,
    fault: proc_macro2::Ident,
    /// The name of an encoded operation, whose method has a default: a service may have been written without it.
    optional: Option<String>,
}

/// What the module has, in parts that can be written at the same time.
enum Piece<'a> {
    Client,
    Server,
    Port,
    /// With an earlier enum that has the same table.
    Faults(&'a Operation, Option<&'a FaultEnum>),
}

pub(super) fn emit(view: ModuleView<'_>, service: &Service, source: &mut Source) {
    let documentation = format!("The port type {}.\n\n{}", service.name.local, service.documentation);
    let view = view.nested();
    let is_callable = service.operations.iter().any(|operation| operation.call.is_some());
    let calling = [Piece::Client, Piece::Server, Piece::Port].into_iter().filter(|_| is_callable);
    let enums = service.operations.iter().zip(faults::earlier_twins(view, &service.operations));
    let pieces: Vec<_> = calling.chain(enums.map(|(operation, twin)| Piece::Faults(operation, twin))).collect();
    source.module(&service.module, &documentation, |source| {
        source.each(&pieces, |piece, source| match piece {
            Piece::Client => {
                source.items(quote! {
                    use ::core::future::Future;
                    use ::wsdl_runtime::call::Call;
                    use ::wsdl_runtime::server::{Context, Failure, Routes};
                });
                addresses(&service.endpoints, source);
                client(&methods(view, service), &service.endpoints.needs, source);
            }
            Piece::Server => server(&methods(view, service), source),
            Piece::Port => port::emit(view, service, source),
            Piece::Faults(operation, twin) => faults::emit(view, operation, *twin, source),
        });
    });
    if let Some(alias) = &service.alias {
        let (module, alias) = (ident(&service.module), ident(alias));
        source.items(quote! {
            #[allow(unused_imports)]
            pub use self::#module as #alias;
        });
    }
}

fn addresses(Endpoints { address, ports, .. }: &Endpoints, source: &mut Source) {
    let preferred =
        address.iter().map(|address| ("Where the contract says that the service is.".to_owned(), "ADDRESS", address));
    let of_ports = ports.iter().map(|it| {
        let version = if it.version == Version::Soap11 { "1.1" } else { "1.2" };
        (
            format!("The address of the port {}, which speaks SOAP {version}.", it.port),
            it.constant.as_str(),
            &it.address,
        )
    });
    for (documentation, name, address) in preferred.chain(of_ports) {
        let (docs, name) = (docs::attributes(&documentation), ident(name));
        source.items(quote! {
            #docs
            #[allow(dead_code)]
            pub const #name: &str = #address;
        });
    }
}

fn methods(view: ModuleView<'_>, service: &Service) -> Vec<Method> {
    let rust = |value: &Option<Field>| value.as_ref().map(|field| view.field_type(field));
    let callable = service.operations.iter().filter_map(|operation| Some((operation, operation.call.as_ref()?)));
    let methods = callable.map(|(operation, call)| Method {
        name: ident(&operation.method),
        documentation: method_documentation(&operation.documentation, call),
        input: rust(&call.input.value),
        output: call.output.as_ref().and_then(|output| rust(&output.value)).unwrap_or_else(|| quote!(())),
        fault: ident(&operation.faults.name),
        optional: call.output.iter().chain([&call.input]).find_map(|it| it.encoding).map(|_| operation.name.clone()),
    });
    methods.collect()
}

/// An attachment has no field, so only the docs can tell a user its name.
fn method_documentation(own: &str, call: &CallMessages) -> String {
    let legs = [("input", &call.input)].into_iter().chain(call.output.iter().map(|output| ("output", output)));
    let notes = legs.flat_map(|(leg, message)| {
        message
            .attached
            .iter()
            .map(move |(name, media_type)| format!("Its {leg} has the attachment {name} ({media_type})."))
    });
    Some(own.to_owned()).filter(|own| !own.is_empty()).into_iter().chain(notes).collect::<Vec<_>>().join("\n\n")
}

fn client(methods: &[Method], needs: &[String], source: &mut Source) {
    let needs = docs::list("The contract requires what you must add:", needs);
    source.items(quote! {
        /// Calls the service through an `AsyncClient`, a `BlockingClient` or a bare `Endpoint`.
        #needs
        #[derive(Debug, Clone)]
        #[allow(dead_code)]
        pub struct Client<T>(T);
    });
    source.row(quote!(#[allow(dead_code, clippy::style, clippy::type_complexity)]));
    source.braces(quote!(impl<T> Client<T>), |source| {
        source.items(quote! {
            /// A client that sends its calls through `transport`.
            pub fn new(transport: T) -> Self {
                Self(transport)
            }

            /// What it sends its calls through.
            pub fn transport(&self) -> &T {
                &self.0
            }
        });
        for (index, Method { name, documentation, input, output, fault, .. }) in methods.iter().enumerate() {
            let (index, mut parameters) = (Literal::usize_unsuffixed(index), vec![quote!(&'a self)]);
            parameters.extend(input.iter().map(|input| quote!(request: &'a #input)));
            let request = if input.is_some() { quote!(request) } else { quote!(&()) };
            let (call, body) = (quote!(Call<'a, T, #output, #fault>), quote!(PORT.call(&self.0, #index, #request)));
            source.docs(documentation);
            source.function(quote!(pub fn #name<'a>), parameters, call, Some(body));
        }
    });
}

fn server(methods: &[Method], source: &mut Source) {
    source.begin_piece();
    source.line("/// What a server implements, with an `async fn` for each operation.");
    source.row(quote!(#[allow(dead_code, clippy::style, clippy::type_complexity)]));
    source.braces(quote!(pub trait Service: Send + Sync + 'static), |source| {
        for Method { name, documentation, input, output, fault, optional } in methods {
            let request = input.iter().map(|input| quote!(request: #input));
            let parameters = [quote!(&self)].into_iter().chain(request).chain([quote!(context: &Context)]).collect();
            let future = quote!(impl Future<Output = Result<#output, Failure<#fault>>> + Send);
            let body =
                optional.as_ref().map(|operation| quote!(::wsdl_runtime::__private::not_implemented(#operation)));
            source.docs(documentation);
            if body.is_some() {
                source.row(quote!(#[allow(unused_variables)]));
            }
            source.function(quote!(fn #name), parameters, future, body);
        }
    });
    source.items(quote! {
        /// The operations of a `Service`, or of an `Arc` of one, for a `Server` to serve.
        #[allow(dead_code)]
        pub fn routes<How>(service: impl IntoRoutes<How>) -> Routes {
            service.__routes()
        }
    });
    let rows = methods.iter().map(|Method { name, input, .. }| {
        let request = input.as_ref().map(|_| quote!(request));
        quote!(#name(#request);)
    });
    source.tight().table("handlers", [quote!(pub trait IntoRoutes: Service in PORT;)].into_iter().chain(rows));
}
