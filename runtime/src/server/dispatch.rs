//! Finds the operation that a request's body stands for.

use std::collections::HashMap;

use super::Routes;
use crate::codec::is_no_root;
use crate::operation::Route;
use crate::soap::Version;
use crate::xml::Node;

/// Every operation that a server has.
#[derive(Clone, Default)]
pub(super) struct Directory {
    routes: Vec<Routes>,
    versions: Vec<Version>,
    /// By the local name of the first element of the body, then with its namespace.
    by_signature: HashMap<&'static str, Vec<(&'static str, Target)>>,
    /// Those that take any element.
    wildcards: Vec<Target>,
}

#[derive(Clone, Copy)]
pub(super) struct Target {
    pub route: Route,
    /// Its place among the directory's routes, and among their operations.
    pub service: usize,
    pub index: usize,
}

impl Directory {
    pub fn add(&mut self, routes: Routes) {
        let (port, service) = (routes.port, self.routes.len());
        for index in 0..port.operations.len() {
            let target = Target { route: port.route(index), service, index };
            match target.route.operation.input.signature() {
                Some((namespace, local)) => self.by_signature.entry(local).or_default().push((namespace, target)),
                None => self.wildcards.push(target),
            }
        }
        let new: Vec<_> = port.versions.iter().filter(|version| !self.versions.contains(version)).collect();
        self.versions.extend(new);
        self.routes.push(routes);
    }

    pub fn routes(&self) -> &[Routes] {
        &self.routes
    }

    pub fn operations(&self) -> impl Iterator<Item = Route> {
        self.routes.iter().flat_map(|routes| (0..routes.port.operations.len()).map(|index| routes.port.route(index)))
    }

    pub fn versions(&self) -> &[Version] {
        &self.versions
    }

    /// The operations whose input starts as `body` does. Basic Profile R2710 allows only one, but
    /// WS-Transfer and others have several.
    pub fn candidates(&self, body: Node<'_>) -> Vec<Target> {
        // SOAP encoding may put a shared value before the call.
        let (namespace, local) = body
            .children()
            .find(|&child| !is_no_root(child))
            .map_or(("", ""), |first| (first.namespace(), first.local()));
        let named = self.by_signature.get(local).into_iter().flatten().filter(|(known, _)| *known == namespace);
        match named.map(|&(_, target)| target).collect::<Vec<_>>() {
            found if found.is_empty() && body.has_children() => self.wildcards.clone(),
            found => found,
        }
    }
}

/// The only candidate. An action decides only among operations that the body cannot tell apart.
pub(super) fn choose(candidates: &[Target], action: impl FnOnce() -> Option<String>) -> Option<Target> {
    if let [only] = candidates {
        return Some(*only);
    }
    let action = action().filter(|action| !action.is_empty())?;
    let is_meant = |route: Route| route.input_action() == action || route.operation.soap_action == action;
    let mut meant = candidates.iter().copied().filter(|target| is_meant(target.route));
    meant.next().filter(|_| meant.next().is_none())
}
