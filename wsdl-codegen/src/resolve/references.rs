//! Finds what a QName in a contract refers to.

use wsdl_runtime::__private::xml::{SOAP_ENCODING, split_prefix};

use super::{Resolver, UNREAD};
use crate::diagnostic::{Diagnostic, closest};
use crate::index::{Definition, Space};
use crate::load::Tag;
use crate::load::vocabulary::{SOAP_12_ENCODING, is_xsd};
use crate::model::{BUILTINS, Reference, TypeId};

impl<'a> Resolver<'a, '_> {
    /// The namespace and local name of `name`, which stands in `attribute` of `tag`.
    pub(super) fn expand(
        &mut self,
        tag: Tag<'a>,
        attribute: &str,
        name: &'a str,
        owner: Definition<'a>,
    ) -> Option<(&'a str, &'a str)> {
        match tag.resolve(name) {
            Some(("", local)) if owner.container.is_chameleon => Some((owner.container.namespace, local)),
            Some(expanded) => Some(expanded),
            None => {
                let (prefix, _) = split_prefix(name);
                let error = Diagnostic::error(format!("the prefix `{prefix}` is not declared"))
                    .at(tag.attribute_span(attribute));
                self.report.add(error.help(format!("add `xmlns:{prefix}=\"…\"` to this element or one around it")));
                None
            }
        }
    }

    /// The position in the index of the definition that `attribute` names.
    pub(super) fn definition_named(
        &mut self,
        space: Space,
        tag: Tag<'a>,
        attribute: &str,
        owner: Definition<'a>,
    ) -> Option<usize> {
        let Some(name) = tag.attribute(attribute) else {
            let error = Diagnostic::error(format!("this `{}` has no `{attribute}`", tag.local())).at(tag.span());
            self.report.add(error.help(format!("name the {} in a `{attribute}` attribute", space.noun())));
            return None;
        };
        let name = self.expand(tag, attribute, name, owner)?;
        self.look_up(space, tag, attribute, name, owner)
    }

    /// The id in the model of the definition that `attribute` names.
    pub(super) fn id_named(
        &mut self,
        space: Space,
        tag: Tag<'a>,
        attribute: &str,
        owner: Definition<'a>,
    ) -> Option<usize> {
        self.definition_named(space, tag, attribute, owner)
            .map(|position| self.ids[position])
            .filter(|&id| id != UNREAD)
    }

    pub(super) fn look_up(
        &mut self,
        space: Space,
        tag: Tag<'a>,
        attribute: &str,
        (namespace, local): (&'a str, &'a str),
        owner: Definition<'a>,
    ) -> Option<usize> {
        let is_own_name = (owner.space, owner.container.namespace, owner.local) == (space, namespace, local);
        let original = owner.original.filter(|_| is_own_name && (space != Space::Type || attribute == "base"));
        if let Some(found) = original.or_else(|| self.index.find(space, namespace, local)) {
            return Some(self.refer(tag, found));
        }
        let span = tag.attribute_span(attribute);
        let is_unprefixed = tag.attribute(attribute) == Some(local);
        if let Some(found) = self.index.find(space, owner.container.namespace, local).filter(|_| is_unprefixed) {
            let warning = Diagnostic::warning(format!(
                "`{local}` has no prefix; the {} in the target namespace is used",
                space.noun()
            ));
            self.report.add(warning.at(span).help("write it with a prefix that is bound to the target namespace"));
            return Some(self.refer(tag, found));
        }
        let place = if namespace.is_empty() { "without a namespace".into() } else { format!("in `{namespace}`") };
        let error = Diagnostic::error(format!("there is no {} `{local}` {place}", space.noun())).at(span);
        if self.index.sources.incomplete.contains(namespace) {
            self.contract.unloaded.push(error.help("a file of that namespace did not load"));
        } else {
            let help = self.suggest(space, namespace, local);
            if space == Space::Type
                && matches!(attribute, "type" | "")
                && matches!(tag.local(), "element" | "attribute" | "part")
            {
                self.contract.undefined_types.push(span);
            }
            self.report.add(error.help(help));
        }
        None
    }

    /// Notes that `tag` needs the definition at `position`.
    pub(super) fn refer(&mut self, tag: Tag<'a>, position: usize) -> usize {
        self.contract.references.push(Reference { from: tag.span(), to: self.index.definitions[position].tag.span() });
        position
    }

    fn suggest(&mut self, space: Space, namespace: &str, local: &str) -> String {
        // Each suggestion reads every name, so a contract full of errors gets only so many.
        let searched = if self.suggestions_left > 0 { &self.index.definitions[..] } else { &[] };
        self.suggestions_left = self.suggestions_left.saturating_sub(1);
        let of_kind = searched.iter().filter(|definition| definition.space == space);
        let neighbours = of_kind
            .clone()
            .filter(|definition| definition.container.namespace == namespace)
            .map(|definition| definition.local);
        let builtins =
            BUILTINS.iter().map(|builtin| builtin.name).filter(|_| space == Space::Type && is_xsd(namespace));
        let other_kind = searched.iter().find(|other| other.local == local && other.container.namespace == namespace);
        if let Some(similar) = closest(local, neighbours.chain(builtins)) {
            format!("did you mean `{similar}`?")
        } else if let Some(elsewhere) = of_kind.clone().find(|definition| definition.local == local) {
            format!("there is one in `{}`; use a prefix that is bound to that namespace", elsewhere.container.namespace)
        } else if let Some(other) = other_kind {
            format!("that name belongs to a top-level `{}`", other.tag.local())
        } else if self.index.namespaces.contains(namespace) || is_xsd(namespace) {
            "define it, or import the file that does".into()
        } else {
            "no file defines that namespace: import it with a location, map it in a catalog, or download the whole contract by `wsdl-codegen vendor URL --out DIR`".into()
        }
    }

    /// The type that `name` refers to. After an error it is a stand-in.
    pub(super) fn type_named(&mut self, tag: Tag<'a>, attribute: &str, name: &'a str, owner: Definition<'a>) -> TypeId {
        let Some((namespace, local)) = self.expand(tag, attribute, name, owner) else { return TypeId::STRING };
        if let Some(builtin) = builtin(namespace, local) {
            return builtin;
        }
        let is_defined = |namespace: &'a str| self.index.find(Space::Type, namespace, local).is_some();
        let (stand_in, why) = match (namespace, local) {
            _ if is_defined(namespace) || is_defined(owner.container.namespace) => (None, ""),
            // Axis refers to these without ever defining them.
            ("http://xml.apache.org/xml-soap", "DataHandler") => {
                (TypeId::find_builtin("base64Binary"), "is not defined")
            }
            ("http://xml.apache.org/xml-soap", _) => (Some(TypeId::ANY), "is not defined"),
            _ => (TypeId::find_builtin(name), "has no prefix"),
        };
        if let Some((stand_in, builtin)) = stand_in.and_then(|id| Some((id, id.as_builtin()?))) {
            let warning = Diagnostic::warning(format!("`{name}` {why}; `xs:{}` is used", builtin.name));
            self.report.add(
                warning.at(tag.attribute_span(attribute)).help("refer to a type that is defined, with its prefix"),
            );
            return stand_in;
        }
        if self.index.sources.untyped.contains(&tag.id()) {
            return if tag.local() == "attribute" && attribute == "type" { TypeId::STRING } else { TypeId::ANY };
        }
        let position = self.look_up(Space::Type, tag, attribute, (namespace, local), owner);
        position.map_or(if attribute == "base" { TypeId::ANY } else { TypeId::STRING }, |position| {
            TypeId(self.ids[position])
        })
    }
}

fn builtin(namespace: &str, local: &str) -> Option<TypeId> {
    if !is_xsd(namespace) && !matches!(namespace, SOAP_ENCODING | SOAP_12_ENCODING) {
        return None;
    }
    // The names that SOAP encoding, the drafts of XML Schema, and version 1.1 have for them.
    TypeId::find_builtin(match local {
        "Array" if namespace == SOAP_ENCODING => return Some(TypeId::ARRAY),
        "base64" | "binary" => "base64Binary",
        "timeInstant" | "dateTimeStamp" => "dateTime",
        "timeDuration" | "dayTimeDuration" | "yearMonthDuration" => "duration",
        "uriReference" => "anyURI",
        "ur-type" => "anyType",
        "anyAtomicType" => "anySimpleType",
        _ => local,
    })
}
