//! From a tree to its value.

use super::data::{Data, Entries};
use super::{keys, registry, untyped};
use crate::codec::{literal, read_leniently};
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::value::reflect::{self, APPEND, Shape, Value, cast_mut};
use crate::value::scalar::{Primitive, mismatch};
use crate::value::table::{Holder, Kind, Role, Slot, Type, xs};
use crate::value::{Content, Dynamic, Element, Schema};
use crate::xml::QName;

/// Reads values, and looks for names in this schema first.
#[derive(Clone, Copy)]
pub(super) struct Reader(pub Schema);

fn set<T: 'static>(target: &mut dyn Value, value: T) -> Result<()> {
    *cast_mut(target).ok_or_else(mismatch)? = value;
    Ok(())
}

fn part(target: &mut dyn Value, index: usize) -> Result<&mut dyn Value> {
    target.reflect_part_mut(index).ok_or_else(mismatch)
}

impl Reader {
    /// Fills a blank occurrence of `ty`, in whatever wrapper.
    pub fn value(self, ty: &'static Type, data: Data, target: &mut dyn Value) -> Result<()> {
        if let Some(element) = cast_mut(target) {
            *element = self.element(data)?;
            return Ok(());
        }
        match (target.reflect(), ty.rules().representation.kind, data) {
            (Shape::Optional | Shape::Nillable, _, Data::Null) => Ok(()),
            (Shape::Nillable, _, Data::Map(mut entries)) if entries.len() == 1 && entries[0].0 == "$nil" => {
                set(part(target, 1)?, untyped::read_attributes(entries.remove(0).1)?)
            }
            (Shape::Optional | Shape::Nillable, _, data) => self.value(ty, data, part(target, 0)?),
            (Shape::Poly, _, data) => {
                let mut entries = data.into_entries()?;
                let (own, reader) = self.named_type(&mut entries, Some(ty))?.unwrap_or((ty, self));
                set(part(target, 0)?, reader.boxed(own, entries)?)
            }
            (Shape::Struct(ty), _, data) => {
                let mut entries = data.into_entries()?;
                match self.named_type(&mut entries, Some(ty))? {
                    Some((own, _)) if !own.is(ty) => Err(Error::value(format!("a {} needs a Poly", own.rust_name()))),
                    _ => self.fields(ty, entries, target),
                }
            }
            (Shape::Variant(ty, _), Kind::Choice | Kind::Union, data) => {
                let (index, payload) = data.into_variant(ty.member_names())?;
                self.field(&Slot::new(&ty.fields[index], "", 0, index), payload, part(target, index)?)
            }
            (Shape::List(_), Kind::List(item) | Kind::Array(item), data) => self.list(item.get(), data, target),
            (Shape::List(_), Kind::Struct, data) => self.list(ty.item_type().ok_or_else(mismatch)?, data, target),
            (shape, kind, data) => {
                let is_hex = matches!((shape, kind), (Shape::List(_), Kind::Atomic(Primitive::Hex)));
                let text =
                    if let Kind::Atomic(primitive) = kind { data.into_text_of(primitive) } else { data.into_text() };
                scalar(if is_hex { xs::base64_binary() } else { ty }, text?, target)
            }
        }
    }

    fn list(self, ty: &'static Type, data: Data, target: &mut dyn Value) -> Result<()> {
        data.into_list()?.into_iter().try_for_each(|item| self.value(ty, item, part(target, APPEND)?))
    }

    fn field(self, slot: &Slot, data: Data, target: &mut dyn Value) -> Result<()> {
        match (slot.role, slot.field.holder, data) {
            (Role::Text, _, data) => set(target, untyped::read_text(data)?),
            (Role::AnyAttribute(_), _, data) => set(target, untyped::read_attributes(data)?),
            (_, Holder::Vec, data) => self.list(slot.ty, data, target),
            (_, Holder::Option, Data::Null) if slot.field.nillable => part(target, 0).map(drop),
            (_, Holder::List, Data::Null) => Ok(()),
            (_, _, data) => self.value(slot.ty, data, target),
        }
    }

    fn fields(self, ty: &'static Type, mut entries: Entries, target: &mut dyn Value) -> Result<()> {
        for (key, slot) in keys::fields_of(ty) {
            let may_be_absent =
                slot.field.holder != Holder::Plain || matches!(slot.role, Role::Text | Role::AnyAttribute(_));
            let data = if may_be_absent { entries.take(&key) } else { Some(entries.require(&key)?) };
            if let Some(data) = data {
                self.field(&slot, data, slot.of_mut(target).ok_or_else(mismatch)?)
                    .map_err(|error| error.within(&key))?;
            }
        }
        entries.finish()
    }

    /// The type that `$type` or `$element` names, and a reader for its schema.
    fn named_type(self, entries: &mut Entries, base: Option<&'static Type>) -> Result<Option<(&'static Type, Self)>> {
        let fits = |ty: &'static Type| base.is_none_or(|base| ty.extends(base));
        let (text, found) = if let Some(text) = entries.take_text("$type")? {
            let name = match base.filter(|_| !text.starts_with('{')) {
                Some(base) => QName::new(base.head.namespace, &text),
                None => QName::from(&*text),
            };
            let itself = base.filter(|base| base.has_name(name.namespace(), name.local())).map(|base| (base, self.0));
            let find = |schema: &Schema| schema.find_type(name.namespace(), name.local(), &fits);
            (text, itself.or_else(|| registry::find(self.0, find)))
        } else if let Some(text) = entries.take_text("$element")? {
            let name = QName::from(&*text);
            let find =
                |schema: &Schema| Some(schema.find_element(name.namespace(), name.local())?.ty).filter(|ty| fits(ty));
            (text, registry::find(self.0, find))
        } else {
            return Ok(None);
        };
        let wanted = base.map_or("type".to_owned(), |base| format!("descendant of {}", base.rust_name()));
        let unknown = || Error::new(ErrorKind::Unexpected, format!("{} is no known {wanted}", Excerpt(&text)));
        found.map(|(ty, schema)| Some((ty, Self(schema)))).ok_or_else(unknown)
    }

    fn boxed(self, ty: &'static Type, mut entries: Entries) -> Result<Dynamic> {
        let mut content = Dynamic::blank(ty);
        content.refinement = entries.take("$unknown").map(untyped::read_refinement).transpose()?;
        if matches!(content.value.reflect(), Shape::Struct(_)) {
            self.fields(ty, entries, &mut *content.value)?;
        } else {
            self.value(ty, entries.require("$value")?, &mut *content.value)?;
            entries.finish()?;
        }
        Ok(content)
    }

    pub fn element(self, data: Data) -> Result<Element> {
        let mut entries = data.into_entries()?;
        let name = QName::from(&*entries.require("$name")?.into_text()?);
        let declaration = |preferred| registry::find(preferred, |it| it.find_element(name.namespace(), name.local()));
        let (content, schema) = if let Some(xml) = entries.take("$xml") {
            let error = entries.take("$error").map(untyped::read_error).transpose()?;
            entries.finish()?;
            (Content::Raw(Box::new(untyped::read_raw(xml)?), error), self.0)
        } else if let Some(attributes) = entries.take("$nil") {
            entries.finish()?;
            (Content::Nil(untyped::read_attributes(attributes)?), self.0)
        } else {
            let declared = || declaration(self.0).map(|(slot, schema)| (slot.ty, Self(schema)));
            let unknown = || Error::new(ErrorKind::Unexpected, format!("the type of the element {name} is not known"));
            let (ty, reader) = self.named_type(&mut entries, None)?.or_else(declared).ok_or_else(unknown)?;
            (Content::Typed(reader.boxed(ty, entries)?), reader.0)
        };
        let slot = declaration(schema).map(|(slot, _)| slot).filter(|slot| match &content {
            Content::Typed(value) => value.ty.derives_from(slot.ty),
            Content::Nil(_) => true,
            Content::Raw(..) => false,
        });
        // Whether a wildcard once let it in against its namespaces is not stored.
        Ok(Element {
            name,
            content,
            declared: slot.map(|it| it.ty),
            declaration: slot.map(|it| it.field),
            misplaced: true,
        })
    }
}

fn scalar(ty: &'static Type, text: String, target: &mut dyn Value) -> Result<()> {
    // A string keeps its white space, whatever its type would do to it in XML.
    if let Some(string) = cast_mut::<String>(target) {
        *string = text;
        return Ok(());
    }
    // Lenient reading takes the year 0000, so a value can hold it.
    let is_beyond_schema = matches!(ty.rules().representation.kind, Kind::Atomic(it) if it.is_beyond_schema(&text));
    if is_beyond_schema && read_leniently(ty, &text, target) {
        return Ok(());
    }
    let value = literal(ty, &text).ok_or_else(|| Error::unreadable(&text, ty.rules().representation.label()))?;
    reflect::copy(&*value, target);
    Ok(())
}
