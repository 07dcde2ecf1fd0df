//! The runtime's tables for a contract, built at run time. `emit::tables` writes the same ones as source.

use wsdl_runtime::__private::loaded::{self, Build, Definition, Form, Head, Method, Types};
use wsdl_runtime::__private::{FaultTable, Kind, Port, port_words, words};
use wsdl_runtime::Schema;

use crate::bind::{
    AliasKind, Boxing, EnumKind, Facet, FaultEnum, Field, Holder, Item, ItemId, Message, Nil, Operation, Program, Role,
    Rust, Service, Shape, Struct,
};
use crate::model::{Bound, Count, Derivation, FaultKind, Name, Namespaces, Processing, TypeId, Values};

pub(super) struct Tables {
    pub schema: &'static Schema,
    /// For each service, those of its operations that can be called.
    pub methods: Vec<&'static [Method]>,
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn leak_all<T>(values: impl IntoIterator<Item = T>) -> &'static [T] {
    Vec::from_iter(values).leak()
}

#[derive(Clone, Copy)]
struct Builder {
    program: &'static Program,
    types: &'static Types,
}

impl Tables {
    pub fn of(program: &'static Program) -> Self {
        let builder = Builder { program, types: leak(Types::default()) };
        let named: Vec<_> = program.ids().filter(|&id| program.is_in_schema(id)).map(|id| id.0).collect();
        let definitions = program.items.iter().map(|item| builder.definition(item)).collect();
        let schema = builder.types.define(definitions, &named, builder.fields(&program.elements));
        Self { schema, methods: program.services.iter().map(|service| builder.methods(service, schema)).collect() }
    }
}

impl Builder {
    fn definition(self, item: &'static Item) -> Definition {
        let names = item.fields().iter().fold(item.name.clone(), |names, field| names + " " + &field.ident);
        let (mut head, link) = (self.head(item), |id: &ItemId| self.types.link(id.0));
        let forms = || leak_all(item.fields().iter().filter(|it| it.role != Role::Listed).map(|it| self.form(it)));
        let (kind, build) = match &item.shape {
            Shape::Builtin(builtin) => return Definition::Builtin(builtin.name),
            Shape::Struct(shape) => {
                head = self.struct_head(head, shape);
                (Kind::Struct, Build::Struct { base: item.base().map(|base| base.0), fields: forms() })
            }
            Shape::Enum { kind, blank, .. } => {
                let kind = match kind {
                    EnumKind::Choice => Kind::Choice,
                    EnumKind::Union => Kind::Union,
                    EnumKind::Enumeration => Kind::Enumeration,
                };
                (kind, Build::Enum { blank: *blank, payloads: forms() })
            }
            Shape::Alias(alias) => {
                let kind = match &alias.kind {
                    AliasKind::Restriction => Kind::Restriction,
                    AliasKind::List(inner) => Kind::List(link(inner)),
                    AliasKind::Array(inner, form) => {
                        head = head.dimensions(form.dimensions.max(1));
                        head =
                            form.item_name.iter().fold(head, |head, it| head.items(leak((&*it.namespace, &*it.local))));
                        Kind::Array(link(inner))
                    }
                    AliasKind::Wrapper(wrapper) => return self.bare_list(&self.program[*wrapper], &alias.rust),
                };
                (kind, Build::Alias(self.rust_form(&alias.rust)))
            }
        };
        Definition::Table { rust_names: names.leak(), kind, head, fields: self.fields(item.fields()), build }
    }

    fn bare_list(self, wrapper: &'static Item, rust: &Rust) -> Definition {
        let (head, build) = (self.head(wrapper).bare_list(), Build::Alias(self.rust_form(rust)));
        Definition::Table {
            rust_names: &wrapper.name,
            kind: Kind::Struct,
            head,
            fields: self.fields(wrapper.fields()),
            build,
        }
    }

    fn head(self, item: &'static Item) -> Head {
        let head = words::named(&item.origin.name.namespace, item.xml_name().map_or("", |name| &name.local));
        let head =
            item.parent.iter().fold(head, |head, it| head.linked_to(self.types.link(it.0), item.base().is_some()));
        head.facets(leak_all(item.facets.iter().map(facet)))
    }

    fn struct_head(self, mut head: Head, shape: &'static Struct) -> Head {
        head = head.narrows(self.fields(&shape.narrowed));
        head = shape.element.iter().fold(head, |head, name| head.element_in(&name.namespace, &name.local));
        head = shape.more_attributes.iter().fold(head, |head, more| head.more_attributes(namespaces(more)));
        head = shape.child_count.iter().fold(head, |head, count| head.children(count.min, count.max));
        head = shape.allowed_attributes.iter().fold(head, |head, allowed| head.allows(self.fields(allowed)));
        if shape.fault != FaultKind::None && !shape.is_group {
            head = head.loaded_fault(shape.fault == FaultKind::Base);
        }
        with_flags(
            head,
            [
                (shape.is_abstract, Head::is_abstract),
                (shape.any_order, Head::any_order),
                (shape.unusual_derivation == Some(Derivation::Restriction), Head::restricts),
                (shape.unusual_derivation == Some(Derivation::Extension), Head::extends_any),
            ],
        )
    }

    fn fields(self, fields: &'static [Field]) -> &'static [loaded::Field] {
        leak_all(fields.iter().map(|field| self.field(field)))
    }

    fn field(self, field: &'static Field) -> loaded::Field {
        use loaded::Field as Row;
        let (local, unlinked, ty) = (&field.name.local, words::xs::string, self.types.link(field.ty.0));
        let mut row = match &field.role {
            Role::Element => words::element(local, unlinked).linked_to(ty),
            Role::Attribute => words::attribute(local, unlinked).linked_to(ty),
            Role::Group => words::group(unlinked).linked_to(ty),
            Role::Value | Role::Member => words::value(unlinked).linked_to(ty),
            Role::Any(taken) => words::any(namespaces(taken)),
            Role::AnyAttribute(taken) => words::any_attribute(namespaces(taken)),
            Role::Text => words::text(),
            Role::Listed => return words::listed(local),
        };
        row = match field.holder {
            Holder::Plain => row,
            Holder::Option => row.optional(),
            Holder::Vec => row.many(),
            Holder::List => row.unless_empty(),
        };
        row = row.ns(&field.name.namespace).occurs(field.min, field.max);
        row = match &field.constraint {
            Some(fixed) if fixed.is_fixed => {
                fixed.spelling.iter().fold(row.fixed(&fixed.literal), |row, it| row.spelled(it))
            }
            Some(default) => row.default(&default.literal),
            None => row,
        };
        let strictness = field.strictness;
        with_flags(
            strictness.run.iter().fold(row, |row, run| row.in_runs(run.min, run.max)),
            [
                (!matches!(field.nil, Nil::Never | Nil::Dropped), Row::nillable),
                (field.nil == Nil::Dropped, Row::drops_nil),
                (field.is_secret, Row::secret),
                (field.in_header, Row::header),
                (strictness.processing == Processing::Skip, Row::skip),
                (strictness.processing == Processing::Strict, Row::strict),
                (strictness.blocks.extension, Row::blocks_extension),
                (strictness.blocks.restriction, Row::blocks_restriction),
                (strictness.is_forbidden, Row::forbidden),
            ],
        )
    }

    /// What `ModuleView::field_type` spells.
    fn form(self, field: &Field) -> Form {
        let one = match field.role {
            Role::Text => return Form::Text,
            Role::AnyAttribute(_) => return Form::Attributes,
            _ if self.program.is_open(field) => Form::Element,
            _ => self.slot_form(field.ty, field.boxing == Boxing::Poly),
        };
        let one = match field.nil {
            Nil::Never | Nil::Inside | Nil::Dropped => one,
            Nil::AsNone => Form::Option(leak(one)),
            Nil::AsNillable => Form::Nillable(leak(one)),
        };
        match field.holder {
            Holder::Plain | Holder::List => one,
            Holder::Option => Form::Option(leak(one)),
            Holder::Vec => Form::List(leak(one)),
        }
    }

    fn slot_form(self, id: ItemId, is_poly: bool) -> Form {
        match self.program[id].shape {
            Shape::Builtin(builtin) => self.rust_form(&Rust::Builtin(builtin)),
            _ if is_poly => Form::Poly,
            _ => Form::Defined(id.0),
        }
    }

    fn rust_form(self, rust: &Rust) -> Form {
        match rust {
            Rust::Builtin(builtin) if builtin.values == Values::Any => Form::Element,
            Rust::Builtin(builtin) => Form::Builtin(builtin.name),
            Rust::Item(id) => self.slot_form(*id, false),
            Rust::Slot { item, .. } if *item == TypeId::ANY_SIMPLE.into() => Form::Element,
            Rust::Slot { item, is_poly } => self.slot_form(*item, *is_poly),
            Rust::Vec(item) => Form::List(leak(self.rust_form(item))),
            Rust::Lexical(inner) => Form::Lexical(leak(self.rust_form(inner))),
            Rust::FieldOf(wrapper) => {
                self.program[*wrapper].fields().first().map_or(Form::Unit, |only| self.form(only))
            }
        }
    }

    fn methods(self, service: &'static Service, schema: &'static Schema) -> &'static [Method] {
        let rows = leak_all(service.operations.iter().filter_map(|operation| self.operation(operation)));
        let port =
            leak(Port::new((&service.name.namespace, &service.name.local), schema, &service.endpoints.versions, rows));
        let callable =
            service.operations.iter().filter_map(|operation| Some((&operation.faults, operation.call.as_ref()?)));
        leak_all(callable.enumerate().map(|(index, (faults, call))| {
            let form = |message: Option<&Message>| {
                message.and_then(|it| it.value.as_ref()).map_or(Form::Unit, |it| self.form(it))
            };
            let names = leak_all(faults.variants.iter().map(|variant| variant.ident.as_str()));
            Method {
                types: self.types,
                port,
                index,
                input: form(Some(&call.input)),
                output: form(call.output.as_ref()),
                faults: self.fault_table(faults, schema),
                variants: (names, leak_all(faults.variants.iter().map(|variant| self.form(variant)))),
            }
        }))
    }

    fn fault_table(self, faults: &'static FaultEnum, schema: &'static Schema) -> &'static FaultTable {
        let spell = |name: &Name| &*name.to_string().leak();
        let codes = faults
            .codes
            .iter()
            .map(|it| (it.fault, it.code.as_ref().map_or("", spell), leak_all(it.subcodes.iter().map(spell))));
        leak(FaultTable::new(schema, self.fields(&faults.variants)).with_codes(leak_all(codes)))
    }

    fn operation(self, operation: &'static Operation) -> Option<loaded::Operation> {
        let call = operation.call.as_ref()?;
        let mut row = port_words::operation(&operation.name, self.message(&call.input)).soap_action(&call.soap_action);
        row = call.output.iter().fold(row, |row, output| row.returns(self.message(output)));
        row = operation.addressing.iter().fold(row, |row, &(soap, addressing)| row.addressed(soap, addressing));
        row = operation.mtom.iter().fold(row, |row, &soap| row.mtom(soap));
        row = row.fault_actions(leak_all(
            operation.fault_actions.iter().map(|(variant, action)| (*variant, action.as_str())),
        ));
        Some(with_flags(
            row,
            [(call.is_robust, loaded::Operation::robust), (operation.requires_token, loaded::Operation::token)],
        ))
    }

    fn message(self, message: &'static Message) -> loaded::Message {
        let Message { value, wrapper, action, encoding, attached, encoded_headers } = message;
        let mut row = match value {
            None => port_words::no_parts(),
            Some(field) if field.role == Role::Group => loaded::linked_parts(self.types.link(field.ty.0)),
            Some(field) => port_words::body(self.field(field)),
        };
        row = wrapper.iter().fold(row, |row, name| row.rpc(&name.namespace, &name.local));
        row = encoding.iter().fold(row, |row, &version| row.encoded(version));
        row = action.iter().fold(row, |row, action| row.action(action));
        row.attached(leak_all(attached.iter().map(|(name, media_type)| (name.as_str(), media_type.as_str()))))
            .encoded_headers(leak_all(encoded_headers.iter().map(String::as_str)))
    }
}

/// A table's word that takes no argument.
type Word<T> = fn(T) -> T;

/// Applies each word whose condition holds.
fn with_flags<T, const N: usize>(row: T, flags: [(bool, Word<T>); N]) -> T {
    flags.into_iter().filter(|(is_set, _)| *is_set).fold(row, |row, (_, word)| word(row))
}

fn facet(facet: &'static Facet) -> loaded::Facet {
    match facet {
        Facet::Count(Count::Length, count) => words::length(*count),
        Facet::Count(Count::MinLength, count) => words::min_length(*count),
        Facet::Count(Count::MaxLength, count) => words::max_length(*count),
        Facet::Count(Count::TotalDigits, count) => words::total_digits(*count),
        Facet::Count(Count::FractionDigits, count) => words::fraction_digits(*count),
        Facet::Bound(Bound::MinInclusive, value) => words::min_inclusive(value),
        Facet::Bound(Bound::MaxInclusive, value) => words::max_inclusive(value),
        Facet::Bound(Bound::MinExclusive, value) => words::min_exclusive(value),
        Facet::Bound(Bound::MaxExclusive, value) => words::max_exclusive(value),
        Facet::Pattern(pattern) => words::pattern(pattern),
        Facet::OneOf(values) => words::one_of(leak_all(values.iter().map(String::as_str))),
        Facet::ReplaceSpace => words::REPLACE_SPACE,
        Facet::CollapseSpace => words::COLLAPSE_SPACE,
    }
}

fn namespaces(namespaces: &'static Namespaces) -> loaded::Namespaces {
    match namespaces {
        Namespaces::Any => words::ANY_NAMESPACE,
        Namespaces::Other(excluded) => words::other_than(excluded),
        Namespaces::Only(listed) => words::only(leak_all(listed.iter().map(String::as_str))),
    }
}
