//! From a value to its tree.

use super::data::{DEEPEST, Data, too_deep};
use super::{keys, untyped};
use crate::codec::text_of;
use crate::error::Result;
use crate::value::reflect::{self, Shape, Value, cast};
use crate::value::scalar::{Primitive, mismatch};
use crate::value::table::{Holder, Kind, Role, Slot, Type, xs};
use crate::value::{Attributes, Content, Dynamic, Element, Text};

type Entries = Vec<(String, Data)>;

/// One occurrence of `ty`, in whatever wrapper. `depth` counts the levels of the tree above it.
pub(super) fn value(ty: &'static Type, item: &dyn Value, depth: usize) -> Result<Data> {
    if depth > DEEPEST {
        return Err(too_deep());
    } else if let Some(element) = cast(item) {
        return self::element(element, depth);
    }
    match (item.reflect(), ty.rules().representation.kind) {
        (Shape::Optional | Shape::Nillable, _) => match (item.reflect_part(0), item.reflect_part(1).and_then(cast)) {
            (Some(present), _) => value(ty, present, depth),
            (None, Some(attributes)) => Ok(Data::Map(vec![("$nil".into(), untyped::attributes(attributes))])),
            (None, None) => Ok(Data::Null),
        },
        (Shape::Poly, _) => boxed(reflect::dynamic(item).ok_or_else(mismatch)?, Some(ty), Vec::new(), depth),
        (Shape::Struct(ty), _) => Ok(Data::Map(fields(ty, item, depth)?)),
        (Shape::Variant(ty, index), Kind::Choice | Kind::Union) => {
            let (name, field) = ty.member_names().zip(ty.fields).nth(index).ok_or_else(mismatch)?;
            let payload = item.reflect_part(index).ok_or_else(mismatch)?;
            Ok(Data::Map(vec![(name.into(), self::field(&Slot::new(field, "", 0, index), payload, depth + 1)?)]))
        }
        (Shape::List(_), Kind::List(inner) | Kind::Array(inner)) => list(inner.get(), item, depth),
        (Shape::List(_), Kind::Struct) => list(ty.item_type().ok_or_else(mismatch)?, item, depth),
        (Shape::Lexical, _) => Ok(Data::Text(text_of(ty, item))),
        (_, Kind::Atomic(primitive)) => Ok(scalar(primitive, ty, item)),
        _ => Ok(Data::Text(text_of(ty, item))),
    }
}

fn scalar(primitive: Primitive, ty: &'static Type, item: &dyn Value) -> Data {
    let text = text_of(if primitive == Primitive::Hex { xs::base64_binary() } else { ty }, item);
    let native = match primitive {
        Primitive::Boolean => cast(item).copied().map(Data::Boolean),
        Primitive::U64 => cast(item).copied().map(Data::Unsigned),
        Primitive::F32 => cast::<f32>(item).copied().filter(|number| number.is_finite()).map(Data::Single),
        Primitive::F64 => cast::<f64>(item).copied().filter(|number| number.is_finite()).map(Data::Double),
        _ if primitive.is_machine_integer() => text.parse().ok().map(Data::Signed),
        _ => None,
    };
    native.unwrap_or(Data::Text(text))
}

fn list(ty: &'static Type, items: &dyn Value, depth: usize) -> Result<Data> {
    let mut list = Vec::new();
    while let Some(item) = items.reflect_part(list.len()) {
        list.push(value(ty, item, depth + 1)?);
    }
    Ok(Data::List(list))
}

fn field(slot: &Slot, content: &dyn Value, depth: usize) -> Result<Data> {
    match (slot.role, slot.field.holder) {
        (Role::Text, _) => cast(content).map(untyped::text).ok_or_else(mismatch),
        (Role::AnyAttribute(_), _) => cast(content).map(untyped::attributes).ok_or_else(mismatch),
        (_, Holder::Vec) => list(slot.ty, content, depth),
        _ => value(slot.ty, content, depth),
    }
}

fn fields(ty: &'static Type, owner: &dyn Value, depth: usize) -> Result<Entries> {
    let mut entries = Vec::new();
    for (key, slot) in keys::fields_of(ty) {
        let content = slot.of(owner).ok_or_else(mismatch)?;
        let is_left_out = match (slot.role, slot.field.holder) {
            (Role::Text, _) => cast::<Text>(content).is_some_and(|text| text.runs.is_empty()),
            (Role::AnyAttribute(_), _) => cast(content).is_some_and(Attributes::is_empty),
            (_, Holder::Option) | (Role::Any(_), Holder::Vec) => content.reflect_part(0).is_none(),
            _ => false,
        };
        if !is_left_out {
            entries.push((key, field(&slot, content, depth + 1)?));
        }
    }
    Ok(entries)
}

/// A value with the name of its type. `declared` is `None` for an element, whose types are named in full.
fn boxed(content: &Dynamic, declared: Option<&'static Type>, mut entries: Entries, depth: usize) -> Result<Data> {
    let ty = content.ty;
    match (ty.qname(), ty.element_name()) {
        (Some(name), _) if declared.is_some_and(|declared| declared.head.namespace == name.namespace()) => {
            entries.push(("$type".into(), Data::text(name.local())))
        }
        (Some(name), _) => {
            entries.push(("$type".into(), Data::Text(format!("{{{}}}{}", name.namespace(), name.local()))))
        }
        (None, Some(name)) if declared.is_none_or(|it| !it.is(ty)) => {
            entries.push(("$element".into(), Data::text(name)))
        }
        (None, _) => {}
    }
    match content.value.reflect() {
        Shape::Struct(_) => entries.append(&mut fields(ty, &*content.value, depth)?),
        _ => entries.push(("$value".into(), value(ty, &*content.value, depth + 1)?)),
    }
    if let Some(refinement) = &content.refinement {
        entries.push(("$unknown".into(), untyped::refinement(refinement)?));
    }
    Ok(Data::Map(entries))
}

pub(super) fn element(element: &Element, depth: usize) -> Result<Data> {
    let mut entries = vec![("$name".to_owned(), Data::text(element.name()))];
    match &element.content {
        Content::Typed(content) if content.ty.qname().or(content.ty.element_name()).is_some() => {
            return boxed(content, None, entries, depth);
        }
        // Only the element's own declaration leads back to a type without a name.
        Content::Typed(content) if element.declaration.is_some_and(|field| field.ty.get().is(content.ty)) => {
            return boxed(content, None, entries, depth);
        }
        Content::Nil(attributes) => entries.push(("$nil".into(), untyped::attributes(attributes))),
        _ => entries.push(("$xml".into(), Data::Text(element.to_raw()?.to_xml()?))),
    }
    entries.extend(element.error().map(|error| ("$error".into(), untyped::error(error))));
    Ok(Data::Map(entries))
}
