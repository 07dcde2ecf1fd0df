//! Rust paths as text, for the command to show.

use super::paths::ModuleView;
use super::rows::row_text;
use crate::bind::{Field, ItemId, ModuleId, Program, Service};

fn shown(tokens: proc_macro2::TokenStream) -> String {
    row_text(tokens).replace("::wsdl_runtime::", "")
}

pub(crate) fn field_type(program: &Program, field: &Field) -> String {
    shown(ModuleView::new(program, ModuleId::ROOT).field_type(field))
}

pub(crate) fn item_path(program: &Program, id: ItemId) -> String {
    shown(ModuleView::new(program, ModuleId::ROOT).type_of(id))
}

pub(crate) fn module_path(program: &Program, service: &Service) -> String {
    shown(ModuleView::new(program, ModuleId::ROOT).path(service.parent, &service.module))
}
