//! The envelope around a sample.

use wsdl_runtime::__private::default_action;
use wsdl_runtime::__private::xml::{SOAP_ENCODING, XML};
use wsdl_runtime::soap::Version;

use super::Operation;
use super::sample::{Declared, Sampler, Stuck};
use crate::bind::{Boxing, Field, Message, Role};
use crate::diagnostic::{Diagnostic, Error, closest};
use crate::load::vocabulary::SOAP_12_ENCODING;
use crate::model::{Literal, Name, Processing, TypeId};

/// Which message of an operation is meant.
#[derive(Clone, Copy)]
pub enum Direction<'a> {
    Request,
    Response,
    /// By the name of its variant or of its element, or of a type that refines one of them.
    Fault(&'a str),
}

/// What a sample holds.
#[derive(Clone, Copy, Default)]
pub struct SampleOptions<'a> {
    /// Whether it leaves out all that is optional.
    pub is_minimal: bool,
    /// The names of types to use wherever they can stand for the declared one.
    pub subtypes: &'a [String],
}

/// A fault that an operation can raise.
#[derive(Clone, Copy)]
pub(super) struct Raisable {
    pub variant: usize,
    /// A descendant of the variant's type.
    refinement: Option<TypeId>,
}

/// Optional content is shown as deep as it fits in this many elements.
const MOST_ELEMENTS: usize = 200;

impl Operation {
    /// An envelope, with a warning for each value in it that is not valid.
    pub fn sample(
        self,
        direction: Direction<'_>,
        options: SampleOptions<'_>,
    ) -> Result<(String, Vec<Diagnostic>), Error> {
        let name = &self.operation.name;
        let (message, fault) = match direction {
            Direction::Request => (&self.call.input, None),
            Direction::Response => {
                let one_way = || Diagnostic::error(format!("`{name}` is one-way, and has no response"));
                (self.call.output.as_ref().ok_or_else(one_way)?, None)
            }
            Direction::Fault(wanted) => (&self.call.input, Some(self.fault_named(wanted)?)),
        };
        let chosen =
            options.subtypes.iter().map(|name| self.explorer.types_named(name)).collect::<Result<Vec<_>, _>>()?;
        let subtypes: Vec<_> = fault.and_then(|it| it.refinement).into_iter().chain(chosen.concat()).collect();
        let write = |optional_depth| {
            let mut sampler = Sampler::new(self.explorer.contract, optional_depth);
            (sampler.is_minimal, sampler.subtypes) = (options.is_minimal, &subtypes);
            let is_request = matches!(direction, Direction::Request);
            self.envelope(&mut sampler, message, fault, is_request).ok().map(|()| sampler)
        };
        let fits = |sampler: &Sampler<'_>| sampler.writer.element_count <= MOST_ELEMENTS;
        let sampler = (1..=if options.is_minimal { 0 } else { 8 })
            .map_while(|depth| write(depth).filter(fits))
            .last()
            .or_else(|| write(0));
        let sampler = sampler.ok_or_else(|| {
            Diagnostic::error(format!("no sample can be made for `{name}`")).help(
                "something that it requires is abstract with nothing to stand for it, or holds itself without end",
            )
        })?;
        let is_unused =
            |(_, types): &(&String, &Vec<TypeId>)| types.iter().all(|ty| !sampler.used_subtypes.contains(ty));
        if let Some((unused, _)) = options.subtypes.iter().zip(&chosen).find(is_unused) {
            let error = Diagnostic::error(format!("the type `{unused}` can stand nowhere in this message"));
            return Err(error.help("`wsdl-codegen subtypes` lists what derives from a type").into());
        }
        let warn = |local| Diagnostic::warning(format!("the value of `{local}` breaks a facet; replace it"));
        Ok((sampler.writer.finish(), sampler.invalid.iter().map(warn).collect()))
    }

    pub(super) fn fault_named(self, wanted: &str) -> Result<Raisable, Diagnostic> {
        let (variants, contract) = (&self.operation.faults.variants, self.explorer.contract);
        let by_variant = variants.iter().position(|variant| variant.ident == wanted);
        let named = by_variant.or_else(|| variants.iter().position(|variant| variant.name.matches(wanted)));
        let by_type = |ty: TypeId| {
            let holds = |ancestor: TypeId| {
                variants.iter().position(|it| {
                    it.role == Role::Element
                        && it.ty == ancestor.into()
                        && (ancestor == ty || it.boxing == Boxing::Poly)
                })
            };
            Some(Raisable { variant: contract.ancestry(ty).find_map(holds)?, refinement: Some(ty) })
        };
        let refined = || self.explorer.types_named(wanted).ok()?.into_iter().find_map(by_type);
        named.map(|variant| Raisable { variant, refinement: None }).or_else(refined).ok_or_else(|| {
            let names: Vec<_> = variants.iter().map(|variant| variant.ident.as_str()).collect();
            let raisable = (0..contract.types.len()).map(TypeId).filter(|&ty| by_type(ty).is_some());
            let refinements = raisable.filter_map(|ty| Some(contract[ty].name()?.local.as_str()));
            let help = match closest(wanted, names.iter().copied().chain(refinements)) {
                Some(name) => format!("did you mean `{name}`?"),
                None if names.is_empty() => "it declares none".to_owned(),
                None => format!("it declares {}", names.join(", ")),
            };
            Diagnostic::error(format!("`{}` has no fault `{wanted}`", self.operation.name)).help(help)
        })
    }

    fn soap(self, local: &str) -> Name {
        Name::new(self.version().namespace(), local)
    }

    /// Its WS-Addressing action, as the runtime derives it.
    fn input_action(self) -> String {
        let (port_type, suffix) = (&self.service.name, if self.call.output.is_some() { "Request" } else { "" });
        let stated = self.call.input.action.clone().or(Some(self.call.soap_action.clone()).filter(|it| !it.is_empty()));
        let message = format!("{}{suffix}", self.operation.name);
        stated.unwrap_or_else(|| default_action(&port_type.namespace, &[&port_type.local, &message]))
    }

    /// A refinement without a name cannot be named by `xsi:type`, so it goes in its own element.
    fn detail_of(self, Raisable { variant, refinement }: Raisable) -> Field {
        let (variant, contract) = (self.operation.faults.variants[variant].clone(), self.explorer.contract);
        match refinement.filter(|&ty| contract[ty].name().is_none()) {
            Some(ty) => Field { name: contract[ty].origin.name.clone(), ty: ty.into(), ..variant },
            None => variant,
        }
    }

    fn envelope(
        self,
        sampler: &mut Sampler<'_>,
        message: &Message,
        fault: Option<Raisable>,
        is_request: bool,
    ) -> Result<(), Stuck> {
        let detail = fault.map(|fault| self.detail_of(fault));
        let parts = match (&detail, &message.value) {
            (Some(detail), _) => std::slice::from_ref(detail),
            (None, Some(group)) if group.role == Role::Group => self.explorer.program[group.ty].fields(),
            (None, value) => value.as_slice(),
        };
        let (headers, parts): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.in_header);
        let headers: Vec<_> = headers.into_iter().filter(|_| fault.is_some() || !sampler.is_minimal).collect();
        let addressing = self.operation.addressing.iter().find(|(version, _)| is_request && *version == self.version());
        let envelope = sampler.writer.start(&self.soap("Envelope"), &Vec::new());
        if !headers.is_empty() || addressing.is_some() {
            let start = sampler.writer.start(&self.soap("Header"), &Vec::new());
            if let Some((_, version)) = addressing {
                let address = self.service.endpoints.address.as_deref().unwrap_or(version.anonymous());
                let id = "urn:uuid:00000000-0000-4000-8000-000000000000";
                for (local, text) in [("To", address), ("Action", &self.input_action()), ("MessageID", id)] {
                    sampler.writer.leaf(&Name::new(version.namespace(), local), &Vec::new(), text);
                }
            }
            for header in headers {
                if fault.is_none() {
                    sampler.writer.comment("optional");
                }
                part(sampler, header, Vec::new())?;
            }
            sampler.writer.end(&self.soap("Header"), start);
        }
        let body = sampler.writer.start(&self.soap("Body"), &Vec::new());
        let is_12 = |style| style == Version::Soap12 && self.version() == Version::Soap12;
        sampler.encoding = message.encoding.map(|style| if is_12(style) { SOAP_12_ENCODING } else { SOAP_ENCODING });
        match fault {
            Some(fault) => self.fault(sampler, fault.variant, parts.first().copied())?,
            None => self.body(sampler, message, &parts)?,
        }
        sampler.writer.end(&self.soap("Body"), body);
        sampler.writer.end(&self.soap("Envelope"), envelope);
        Ok(())
    }

    fn body(self, sampler: &mut Sampler<'_>, message: &Message, parts: &[&Field]) -> Result<(), Stuck> {
        let mut style = Vec::from_iter(sampler.encoding.map(|style| (self.soap("encodingStyle"), style.to_owned())));
        let wrapper =
            message.wrapper.as_ref().map(|name| (name, sampler.writer.start(name, &std::mem::take(&mut style))));
        for (name, media_type) in &message.attached {
            sampler.writer.comment(&format!("{name} travels as an attachment of the type {media_type}"));
        }
        let is_attached = |field: &Field| message.attached.iter().any(|(name, _)| field.name == Name::new("", name));
        parts.iter().filter(|field| !is_attached(field)).try_for_each(|field| part(sampler, field, style.clone()))?;
        wrapper.into_iter().for_each(|(name, start)| sampler.writer.end(name, start));
        Ok(())
    }

    fn fault(self, sampler: &mut Sampler<'_>, index: usize, detail: Option<&Field>) -> Result<(), Stuck> {
        let (writer, none) = (&mut sampler.writer, &Vec::new());
        let bound = self.operation.faults.codes.iter().find(|code| code.fault == index);
        let (subcodes, reason) =
            (bound.map_or(&[][..], |it| &it.subcodes), &self.operation.faults.variants[index].ident);
        let start = writer.start(&self.soap("Fault"), none);
        let holder = if self.version() == Version::Soap11 {
            let code = writer.spell(subcodes.last().unwrap_or(&self.soap("Server")));
            writer.leaf(&Name::new("", "faultcode"), none, &code);
            writer.leaf(&Name::new("", "faultstring"), none, reason);
            Name::new("", "detail")
        } else {
            let (code, mut open) = (bound.and_then(|it| it.code.clone()).unwrap_or(self.soap("Receiver")), Vec::new());
            for (level, code) in [&code].into_iter().chain(subcodes).enumerate() {
                let (name, text) = (self.soap(if level == 0 { "Code" } else { "Subcode" }), writer.spell(code));
                open.push((writer.start(&name, none), name));
                writer.leaf(&self.soap("Value"), none, &text);
            }
            open.into_iter().rev().for_each(|(start, name)| writer.end(&name, start));
            let start = writer.start(&self.soap("Reason"), none);
            writer.leaf(&self.soap("Text"), &vec![(Name::new(XML, "lang"), "en".into())], reason);
            writer.end(&self.soap("Reason"), start);
            self.soap("Detail")
        };
        if let Some(detail) = detail.filter(|detail| detail.role != Role::Value) {
            let start = sampler.writer.start(&holder, none);
            part(sampler, detail, Vec::new())?;
            sampler.writer.end(&holder, start);
        }
        sampler.writer.end(&self.soap("Fault"), start);
        Ok(())
    }
}

fn part(sampler: &mut Sampler<'_>, field: &Field, attributes: Vec<(Name, String)>) -> Result<(), Stuck> {
    if let Role::Any(namespaces) = &field.role {
        return sampler.wildcard(namespaces, Processing::Lax);
    }
    let text = field.constraint.as_ref().map(|constraint| constraint.literal.clone());
    let value = text.map(|text| Literal { words_as_names: vec![text.clone()], text });
    sampler.element(&Declared { value: value.as_ref(), attributes, ..Declared::new(&field.name, TypeId(field.ty.0)) })
}
