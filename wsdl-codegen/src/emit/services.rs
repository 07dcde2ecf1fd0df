//! The module of a port type.

use super::faults;
use super::layout::Source;
use super::paths::Scope;
use crate::bind::Service;

pub(super) fn emit(scope: Scope<'_>, service: &Service, source: &mut Source) {
    let documentation = format!("The port type {}.\n\n{}", service.name.local, service.documentation);
    source.module(&service.module, &documentation, |source| {
        service
            .operations
            .iter()
            .for_each(|operation| faults::emit(scope.nested(), &operation.name, &operation.faults, source));
    });
}
