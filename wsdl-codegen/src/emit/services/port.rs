//! The table that tells the runtime how each operation stands in SOAP.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wsdl_runtime::soap::Version;
use wsdl_runtime::soap::addressing::AddressingVersion;

use crate::bind::{Message, ModuleId, Role, Service};
use crate::emit::layout::Source;
use crate::emit::paths::ModuleView;
use crate::emit::tables;
use crate::model::Name;

pub(super) fn emit(view: ModuleView<'_>, service: &Service, source: &mut Source) {
    let (namespace, name) = (view.namespace_token(&service.name.namespace), &service.name.local);
    let schema = view.path(ModuleId::ROOT, "SCHEMA");
    let versions = service.endpoints.versions.iter().copied().map(version);
    let rows = service.operations.iter().filter_map(|operation| {
        let (name, call) = (&operation.name, operation.call.as_ref()?);
        let input = message(view, &call.input);
        let mut row = quote!(operation(#name, #input));
        let output = call.output.iter().map(|output| message(view, output));
        row.extend(output.map(|output| quote!(.returns(#output))));
        row.extend(call.is_robust.then(|| quote!(.robust())));
        let soap_action = &call.soap_action;
        row.extend((!soap_action.is_empty()).then(|| quote!(.soap_action(#soap_action))));
        for &(soap, addressing) in &operation.addressing {
            let (soap, addressing) =
                (version(soap), if addressing == AddressingVersion::V1_0 { quote!(V1_0) } else { quote!(V2004_08) });
            row.extend(quote!(.addressed(#soap, #addressing)));
        }
        row.extend(operation.mtom.iter().copied().map(version).map(|soap| quote!(.mtom(#soap))));
        row.extend(operation.requires_token.then(|| quote!(.token())));
        if !operation.fault_actions.is_empty() {
            let actions = operation.fault_actions.iter().map(|(variant, action)| {
                let variant = Literal::usize_unsuffixed(*variant);
                quote!((#variant, #action))
            });
            row.extend(quote!(.fault_actions(&[#(#actions),*])));
        }
        Some(quote!(#row;))
    });
    let head = quote!(PORT = #namespace, #name, #schema, [#(#versions),*];);
    source.table("port", [head].into_iter().chain(rows));
}

fn version(version: Version) -> TokenStream {
    if version == Version::Soap11 { quote!(Soap11) } else { quote!(Soap12) }
}

fn message(view: ModuleView<'_>, message: &Message) -> TokenStream {
    let Message { value, wrapper, action, encoding, attached, encoded_headers } = message;
    let mut tokens = match value {
        None => quote!(no_parts()),
        Some(field) if field.role == Role::Group => {
            let table = view.table_of(field.ty);
            quote!(parts(#table))
        }
        Some(field) => {
            let field = tables::field(view, field, "");
            quote!(body(#field))
        }
    };
    if let Some(Name { namespace, local }) = wrapper {
        let namespace = view.namespace_token(namespace);
        tokens.extend(quote!(.rpc(#namespace, #local)));
    }
    tokens.extend(encoding.map(version).map(|version| quote!(.encoded(#version))));
    let parts = attached.iter().map(|(name, media_type)| quote!((#name, #media_type)));
    tokens.extend((!attached.is_empty()).then(|| quote!(.attached(&[#(#parts),*]))));
    tokens.extend((!encoded_headers.is_empty()).then(|| quote!(.encoded_headers(&[#(#encoded_headers),*]))));
    tokens.extend(action.iter().map(|action| quote!(.action(#action))));
    tokens
}
