//! Types that derive from `soapenc:Array`.

use wsdl_runtime::__private::xml::SOAP_ENCODING;

use super::{Resolver, Within};
use crate::diagnostic::Diagnostic;
use crate::load::Tag;
use crate::load::vocabulary::WSDL_11;
use crate::model::{Array, Name, Place, TypeId, TypeKind};

/// The Rust type and the name of its table grow with each level, and rustc has a limit on nesting.
const DEEPEST_ARRAY: usize = 32;

impl<'a> Resolver<'a, '_> {
    /// Its items have the type in `wsdl:arrayType`, or else that of its first element.
    pub(super) fn array(&mut self, body: Tag<'a>, within: Within<'a, '_>) -> Array {
        let elements: Vec<_> = body.own_children().flat_map(|group| group.named("element")).collect();
        let item_name = if let [only] = elements[..] { item_name(only, within) } else { None };
        let declared = body.named("attribute").find_map(|attribute| {
            let is_array_type = attribute.resolve(attribute.attribute("ref")?)? == (SOAP_ENCODING, "arrayType");
            Some((attribute, attribute.find_attribute(WSDL_11, "arrayType").filter(|_| is_array_type)?.value().trim()))
        });
        let path = within.step("Item");
        let Some((attribute, array_type)) = declared else {
            let item = elements.first().and_then(|&it| self.type_of(it, "type", within.at(&path), Place::Nested));
            return Array { item_name, ..Array::of(item.unwrap_or(TypeId::ANY)) };
        };
        let (name, ranks) = array_type.split_once('[').unwrap_or((array_type, ""));
        let mut array = Array::of(self.type_named(attribute, "", name, within.definition));
        // `int[][]` is an array of arrays, and `int[,]` one array of two dimensions. The last rank is the outermost.
        let dimensions = |rank: &str| if self.options.array_rows { 1 + rank.matches(',').count() } else { 1 };
        let levels: Vec<_> = ranks.split('[').flat_map(|rank| 1..=dimensions(rank)).collect();
        if levels.len() > DEEPEST_ARRAY {
            let message = format!("this array nests {} deep, and the limit is {DEEPEST_ARRAY}", levels.len());
            let error = Diagnostic::error(message).at(attribute.span());
            self.report.add(error.help("give an inner array a type of its own"));
            return array;
        }
        for &dimensions in &levels[1..] {
            let item = self.add_type(within.at(&path).origin(body, Place::Nested), body, TypeKind::Array(array));
            array = Array { dimensions: dimensions as u8, ..Array::of(item) };
        }
        Array { item_name, ..array }
    }
}

fn item_name(element: Tag<'_>, within: Within<'_, '_>) -> Option<Name> {
    match element.attribute("ref") {
        Some(reference) => element.resolve(reference).map(|(namespace, local)| Name::new(namespace, local)),
        None => Some(Name::new(within.container().namespace_of_local(element), element.attribute("name")?)),
    }
}
