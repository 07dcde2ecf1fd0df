//! The module of a port type: its fault enums, its client, and the trait of its servers.

mod port;

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wsdl_runtime::soap::Version;

use super::files::Files;
use super::layout::Source;
use super::paths::{ModuleView, ident};
use super::{docs, faults};
use crate::bind::{CallMessages, Endpoints, FaultEnum, Field, Service};

/// An operation that can be called, in Rust's terms.
struct Method {
    name: proc_macro2::Ident,
    docs: TokenStream,
    /// A line that names what it can raise.
    raises: String,
    /// `None` when the input has no parts.
    input: Option<TokenStream>,
    output: TokenStream,
    fault: proc_macro2::Ident,
    /// The name of an operation that an earlier release left out. Its method has a default, since a service may lack it.
    optional: Option<String>,
}

pub(super) fn emit(view: ModuleView<'_>, service: &Service, files: &mut Files, source: &mut Source) {
    let documentation = format!("The port type {}.\n\n{}", service.name.local, service.documentation);
    let view = view.nested();
    let methods = methods(view, service);
    files.module(source, &service.module, &documentation, |_, source| {
        if !methods.is_empty() {
            source.items(quote! {
                use ::core::future::Future;
                use ::wsdl_runtime::call::Call;
                use ::wsdl_runtime::server::{Context, Failure, Routes};
            });
            addresses(&service.endpoints, source);
            client(&methods, &service.endpoints.needs, source);
            server(&methods, service.operations.iter().any(|operation| operation.requires_token), source);
            port::emit(view, service, source);
        }
        for (operation, table_owner) in service.operations.iter().zip(faults::table_owners(view, &service.operations)) {
            faults::emit(view, operation, table_owner, source);
        }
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
        docs: docs::attributes(&method_documentation(&operation.documentation, call)),
        raises: raises(&operation.faults),
        input: rust(&call.input.value),
        output: call.output.as_ref().and_then(|output| rust(&output.value)).unwrap_or_else(|| quote!(())),
        fault: ident(&operation.faults.name),
        optional: (operation.has_untyped_field
            || call.output.iter().chain([&call.input]).any(|it| it.encoding.is_some()))
        .then(|| operation.name.clone()),
    });
    methods.collect()
}

fn raises(FaultEnum { name, variants, .. }: &FaultEnum) -> String {
    const MOST_NAMED: usize = 12;
    let named: Vec<_> = variants.iter().take(MOST_NAMED).map(|variant| format!("`{}`", variant.ident)).collect();
    match variants.len() - named.len() {
        _ if named.is_empty() => " It declares no fault.".to_owned(),
        0 => format!(" It can raise a [`{name}`]: {}.", named.join(", ")),
        more => format!(" It can raise a [`{name}`]: {} and {more} more.", named.join(", ")),
    }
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
    [own.to_owned()].into_iter().chain(notes).collect::<Vec<_>>().join("\n\n")
}

fn client(methods: &[Method], needs: &[String], source: &mut Source) {
    let needs = docs::list("The contract requires what you must add:", needs);
    let calls = methods.iter().enumerate().map(|(index, Method { name, docs, raises, input, output, fault, .. })| {
        let gap = (!docs.is_empty()).then(|| quote!(#[doc = ""]));
        let (index, parameter) = (Literal::usize_unsuffixed(index), input.iter());
        let request = if input.is_some() { quote!(request) } else { quote!(&()) };
        quote! {
            #docs
            #gap
            /// Send it with `.call()` on a `BlockingClient`, or with `.await` on an `AsyncClient`.
            #[doc = #raises]
            pub fn #name<'a>(&'a self #(, request: &'a #parameter)*) -> Call<'a, T, #output, #fault> {
                PORT.call(&self.0, #index, #request)
            }
        }
    });
    source.items(quote! {
        /// Calls the service through an `AsyncClient`, a `BlockingClient` or a bare `Endpoint`.
        #needs
        #[derive(Debug, Clone)]
        #[allow(dead_code)]
        pub struct Client<T>(T);

        #[allow(dead_code, clippy::style, clippy::type_complexity)]
        impl<T> Client<T> {
            /// A client that sends its calls through `transport`.
            pub fn new(transport: T) -> Self {
                Self(transport)
            }

            /// What it sends its calls through.
            pub fn transport(&self) -> &T {
                &self.0
            }

            #(#calls)*
        }
    });
}

fn server(methods: &[Method], requires_token: bool, source: &mut Source) {
    let token = requires_token.then(|| {
        quote! {
            ///
            /// The contract requires a UsernameToken. Without `Server::with_token_verifier`, every caller is admitted.
        }
    });
    let handlers = methods.iter().map(|Method { name, docs, raises, input, output, fault, optional }| {
        let gap = (!docs.is_empty()).then(|| quote!(#[doc = ""]));
        let docs = quote!(#docs #gap #[doc = #raises]);
        let parameter = input.iter();
        let signature = quote! {
            fn #name(
                &self,
                #(request: #parameter,)*
                context: &Context,
            ) -> impl Future<Output = Result<#output, Failure<#fault>>> + Send
        };
        match optional {
            None => quote!(#docs #signature;),
            Some(operation) => quote! {
                #docs
                #[allow(unused_variables)]
                #signature { ::wsdl_runtime::__private::not_implemented(#operation) }
            },
        }
    });
    source.items(quote! {
        /// What a server implements, with an `async fn` for each operation.
        #token
        #[allow(dead_code, clippy::style, clippy::type_complexity)]
        pub trait Service: Send + Sync + 'static {
            #(#handlers)*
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
