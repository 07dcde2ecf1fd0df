//! The third stage: reads each definition into the contract model, with its references linked.

mod arrays;
mod attributes;
mod complex;
mod extensions;
mod link;
mod literals;
pub(crate) mod omissions;
mod particles;
mod policy;
mod references;
mod simple;
mod wsdl11;
mod wsdl20;

use std::collections::HashMap;

use wsdl_runtime::__private::xml::{SOAP_ENCODING, XSD, is_ncname};

use crate::diagnostic::{Diagnostic, Report};
use crate::index::{Container, Definition, Index, Space};
use crate::load::Tag;
use crate::load::vocabulary::WSDL_11;
use crate::model::{
    Array, Attributes, BUILTINS, Compositor, Constraint, Contract, ElementId, GroupDef, GroupId, Literal, Name, Origin,
    Place, TypeDef, TypeId, TypeKind,
};
use crate::options::Options;

struct Resolver<'a, 'r> {
    index: &'a Index<'a>,
    report: &'r mut Report,
    contract: Contract,
    /// For each definition, its index among the model's items of that kind.
    ids: Vec<usize>,
    /// Attributes and attribute groups by definition, read on first use. `None` while one is being read.
    attribute_sets: HashMap<usize, Option<Attributes>>,
    attribute_nesting: usize,
    options: &'r Options,
    /// Members of substitution groups with their heads, and whether they have a type of their own.
    substitutions: Vec<(ElementId, ElementId, bool)>,
    /// The declarations and restrictions whose literals are checked once their types are linked.
    literals: Vec<(literals::Owner, Tag<'a>)>,
    suggestions_left: usize,
}

/// The top-level definition that is being read, and the path to the present place in it.
#[derive(Clone, Copy)]
struct Within<'a, 'p> {
    definition: Definition<'a>,
    path: &'p str,
}

impl<'a> Within<'a, '_> {
    fn container(self) -> Container<'a> {
        self.definition.container
    }

    fn origin(self, tag: Tag<'_>, place: Place) -> Origin {
        let container = self.container();
        Origin {
            name: Name::new(container.namespace, self.path),
            place,
            span: Some(tag.span()),
            is_supplied: container.is_builtin,
        }
    }

    /// The path one step further. Only its end is kept, so that names stay usable at any depth.
    fn step(self, step: &str) -> String {
        let start = self.path.match_indices(' ').rev().nth(7).map_or(0, |(space, _)| space + 1);
        format!("{} {step}", &self.path[start..])
    }

    fn at<'q>(self, path: &'q str) -> Within<'a, 'q> {
        Within { definition: self.definition, path }
    }
}

pub(crate) fn resolve(index: &Index<'_>, options: &Options, report: &mut Report) -> Contract {
    let entry = index.sources.entries.first().map(|&file| index.sources.root(file));
    let mut contract =
        Contract { root_namespace: entry.map_or("", Tag::target_namespace).to_owned(), ..Contract::default() };
    let supplied = |name: Name, kind: TypeKind| TypeDef {
        origin: Origin { name, place: Place::Named, span: None, is_supplied: true },
        documentation: String::new(),
        kind,
    };
    contract.types.extend(BUILTINS.iter().map(|builtin| supplied(Name::new(XSD, builtin.name), TypeKind::Builtin)));
    contract.types.push(supplied(Name::new(SOAP_ENCODING, "Array"), TypeKind::Array(Array::of(TypeId::ANY))));
    let mut resolver = Resolver {
        index,
        report,
        contract,
        ids: Vec::new(),
        attribute_sets: HashMap::new(),
        attribute_nesting: 0,
        options,
        substitutions: Vec::new(),
        literals: Vec::new(),
        suggestions_left: 100,
    };
    resolver.ids = index.definitions.iter().map(|&definition| resolver.reserve(definition)).collect();
    for position in 0..index.definitions.len() {
        resolver.read_schema_definition(position);
    }
    resolver.link();
    resolver.check_literals();
    let mut wsdl20 = wsdl20::Wsdl20::default();
    // In this order, each refers only to what has been read.
    for space in [Space::Message, Space::Interface, Space::Binding, Space::Service] {
        for (position, &definition) in
            index.definitions.iter().enumerate().filter(|(_, definition)| definition.space == space)
        {
            if definition.tag.namespace() == WSDL_11 {
                resolver.ids[position] = resolver.read_wsdl11(definition).unwrap_or(UNREAD);
            }
        }
        resolver.read_wsdl20(space, &mut wsdl20);
    }
    policy::attach(index.sources, &mut resolver.contract);
    Contract { required_extensions: extensions::required(index.sources), ..resolver.contract }
}

/// The id of a definition that is not in the model.
const UNREAD: usize = usize::MAX;

impl<'a> Resolver<'a, '_> {
    /// Gives a schema definition its id, so that references can be linked in any order.
    fn reserve(&mut self, definition: Definition<'a>) -> usize {
        let Definition { tag, local, is_replaced, .. } = definition;
        let path = if is_replaced { format!("{local} Original") } else { local.to_owned() };
        let within = Within { definition, path: &path };
        let origin = || within.origin(tag, if is_replaced { Place::Nested } else { Place::Named });
        match definition.space {
            Space::Type => self.add_type(origin(), tag, TypeKind::Builtin).0,
            Space::Group => self.add_group(origin(), tag).0,
            Space::Element => self.add_element(tag, within, true).0,
            _ => UNREAD,
        }
    }

    fn read_schema_definition(&mut self, position: usize) {
        let (definition, id) = (self.index.definitions[position], self.ids[position]);
        let within = Within { definition, path: definition.local };
        match definition.space {
            Space::Type => self.contract[TypeId(id)].kind = self.type_kind(definition.tag, within),
            Space::Element => self.read_element(ElementId(id), definition.tag, within),
            Space::Group => self.read_named_group(GroupId(id), definition.tag, within),
            Space::Attribute if !definition.container.is_builtin => {
                let declared = self.attribute_set(position).declared;
                self.contract.attributes.extend(declared);
            }
            Space::Attribute | Space::AttributeGroup => drop(self.attribute_set(position)),
            _ => {}
        }
    }

    fn add_type(&mut self, origin: Origin, documented_by: Tag<'a>, kind: TypeKind) -> TypeId {
        self.contract.types.push(TypeDef { origin, documentation: documented_by.documentation(), kind });
        TypeId(self.contract.types.len() - 1)
    }

    fn add_group(&mut self, origin: Origin, tag: Tag<'a>) -> GroupId {
        let (documentation, compositor) = (tag.documentation(), Compositor::Sequence);
        self.contract.groups.push(GroupDef {
            origin,
            documentation,
            compositor,
            particles: Vec::new(),
            is_emptiable: true,
            has_no_elements: true,
        });
        GroupId(self.contract.groups.len() - 1)
    }

    fn type_kind(&mut self, tag: Tag<'a>, within: Within<'a, '_>) -> TypeKind {
        if tag.local() == "simpleType" { self.simple_type(tag, within) } else { self.complex_type(tag, within) }
    }

    fn anonymous_type(&mut self, tag: Tag<'a>, within: Within<'a, '_>, place: Place) -> TypeId {
        let id = self.add_type(within.origin(tag, place), tag, TypeKind::Builtin);
        self.contract[id].kind = self.type_kind(tag, within);
        id
    }

    /// The type that `attribute` names, or else the anonymous one inside `tag`.
    fn type_of(&mut self, tag: Tag<'a>, attribute: &str, within: Within<'a, '_>, place: Place) -> Option<TypeId> {
        match tag.attribute(attribute) {
            Some(name) => Some(self.type_named(tag, attribute, name, within.definition)),
            None => {
                Some(self.anonymous_type(tag.child("simpleType").or_else(|| tag.child("complexType"))?, within, place))
            }
        }
    }

    /// The `name` of an element or attribute, which must be one that XML can carry.
    fn declared_name(&mut self, tag: Tag<'a>) -> &'a str {
        let name = tag.attribute("name").unwrap_or_default();
        if !is_ncname(name) {
            let error = match name {
                "" => Diagnostic::error(format!("this `{}` has no name", tag.local()))
                    .help("add a `name` or a `ref` attribute"),
                _ => Diagnostic::error(format!("`{name}` is not a valid XML name"))
                    .help("a name has no spaces or colons, and starts with a letter or `_`"),
            };
            self.report.add(error.at(tag.attribute_span("name")));
        }
        name
    }
}

fn constraint(tag: Tag<'_>) -> Option<Constraint> {
    let fixed = tag.literal("fixed");
    Some(Constraint { is_fixed: fixed.is_some(), value: literal(tag, fixed.or(tag.literal("default"))?) })
}

fn literal(tag: Tag<'_>, text: &str) -> Literal {
    let name = |word: &str| {
        tag.resolve(word)
            .filter(|(_, local)| is_ncname(local))
            .map(|(namespace, local)| Name::new(namespace, local).to_string())
    };
    // A list of a union can mix QNames with other words.
    let words = text.split_ascii_whitespace().map(|word| name(word).unwrap_or_else(|| word.to_owned()));
    Literal { text: text.to_owned(), words_as_names: words.collect() }
}
