//! The table of a contract's types and global elements.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::OnceLock;

use crate::error::{Error, ErrorKind, Result};
use crate::value::pruned::{Pruned, PrunedIndex, PrunedRow};
use crate::value::reflect::XmlType;
use crate::value::table::{Entry, Field, Listing, Numbered, Role, Slot, Type, TypeRef, xs};
use crate::value::{Content, Dynamic, Element, Secrets};
use crate::xml::{QName, SOAP_ENCODING, XSD, split_expanded};

/// Every type and global element of a contract, by name. Generated code has one, called `SCHEMA`.
///
/// ```
/// # mod storage { pub static SCHEMA: wsdl_runtime::Schema = wsdl_runtime::Schema::EMPTY; }
/// # use storage as refinements;
/// use wsdl_runtime::Schema;
///
/// static BOTH: Schema = Schema::combine(&[&storage::SCHEMA, &refinements::SCHEMA]);
/// let element = BOTH.decode(b"<Unknown/>")?;
/// assert!(!element.is_typed());
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Schema {
    own: Option<&'static Declarations>,
    parts: &'static [&'static Schema],
}

/// What one generated file declares.
pub struct Declarations {
    types: &'static [TypeRef],
    elements: &'static [Field],
    listing: Listing,
    /// The named types of a contract that is read at run time.
    #[cfg(feature = "__command")]
    pub(crate) loaded: &'static [&'static Type],
    pruned: &'static [PrunedRow],
    index: OnceLock<Index>,
    secrets: OnceLock<Secrets>,
}

impl Declarations {
    /// Named types, global elements and attributes, and the structs of a large contract, which are not among `types`.
    pub const fn new(
        types: &'static [TypeRef],
        elements: &'static [Field],
        pages: &'static [&'static [Entry]],
    ) -> Self {
        Self {
            types,
            elements,
            listing: Listing::new(pages),
            #[cfg(feature = "__command")]
            loaded: &[],
            pruned: &[],
            index: OnceLock::new(),
            secrets: OnceLock::new(),
        }
    }

    /// Adds the names of the subtypes that are left out.
    pub const fn with_pruned(mut self, pruned: &'static [PrunedRow]) -> Self {
        self.pruned = pruned;
        self
    }

    /// The schema that holds just these.
    pub const fn schema(&'static self) -> Schema {
        Schema { own: Some(self), parts: &[] }
    }

    fn named_types(&'static self) -> Vec<&'static Type> {
        let mut types = Vec::new();
        for ty in self.listing.types() {
            if !ty.head.local.is_empty() {
                types.push(ty);
            }
        }
        for ty in self.types {
            types.push(ty());
        }
        #[cfg(feature = "__command")]
        types.extend(self.loaded);
        types
    }

    fn secrets(&'static self) -> &'static Secrets {
        self.secrets.get_or_init(|| {
            let Index { elements, attributes, .. } = self.index();
            let globals = elements.values().chain(attributes.values()).flatten().map(|slot| slot.field);
            Secrets::reachable_from(globals, self.named_types())
        })
    }

    fn index(&'static self) -> &'static Index {
        self.index.get_or_init(|| {
            let mut index = Index { pruned: PrunedIndex::of(self.pruned), ..Index::default() };
            for ty in self.named_types() {
                index.types.entry(ty.head.local).or_default().push(ty);
            }
            for field in self.elements.iter().chain(&*self.listing.elements().leak()) {
                let slots =
                    if matches!(field.role, Role::Attribute) { &mut index.attributes } else { &mut index.elements };
                slots.entry(field.local).or_default().push(Slot::new(field, "", 0, 0));
            }
            index
        })
    }
}

/// By local name. Namespaces are long and seldom differ, so they are compared, not hashed.
#[derive(Default)]
struct Index {
    types: HashMap<&'static str, Vec<&'static Type>, BuildHasherDefault<NameHasher>>,
    elements: HashMap<&'static str, Vec<Slot>, BuildHasherDefault<NameHasher>>,
    attributes: HashMap<&'static str, Vec<Slot>, BuildHasherDefault<NameHasher>>,
    pruned: PrunedIndex,
}

/// The keys are fixed at build time, so a fast hash opens no way to flood the table.
#[derive(Default)]
struct NameHasher(u64);

impl Hasher for NameHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks::<8>();
        let last = rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        for word in words.iter().map(|&word| u64::from_le_bytes(word)).chain([last]) {
            self.0 = (self.0 ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Schema {
    /// Knows only the built-in types.
    pub const EMPTY: Self = Self { own: None, parts: &[] };

    /// Knows all that `parts` know. Where two declare one name, the first that fits is taken.
    pub const fn combine(parts: &'static [&'static Schema]) -> Self {
        Self { own: None, parts }
    }

    /// Puts a value into the global element `{namespace}local`, or the only one named `local`.
    ///
    /// It fails if there is no such element, or the value is not of its type or a descendant.
    pub fn element<T: XmlType>(&self, name: &str, value: T) -> Result<Element> {
        let (namespace, local) = split_expanded(name);
        let mut found: Vec<&Slot> = Vec::new();
        self.search(&mut |index| {
            let named = index.elements.get(local).into_iter().flatten();
            found.extend(named.filter(|slot| !name.starts_with('{') || slot.namespace == namespace));
            None::<()>
        });
        let unknown = |why: &str| Error::new(ErrorKind::Unexpected, format!("the global element `{name}` {why}"));
        let first = found.first().ok_or_else(|| unknown("is not in the schema"))?;
        if found.iter().any(|slot| slot.namespace != first.namespace) {
            return Err(unknown("is in several namespaces; write it as `{namespace}local`"));
        }
        let mut value = Dynamic::new(Box::new(value), T::describe());
        let is_alias =
            |slot: &Slot| slot.ty.is_simple() && crate::value::reflect::same_rust_type(&*slot.ty.make(), &*value.value);
        let fitting = found.iter().find(|slot| is_alias(slot) || value.ty.derives_from(slot.ty));
        let slot = fitting.ok_or_else(|| unknown(&format!("cannot hold a {}", value.ty.rust_name())))?;
        if is_alias(slot) {
            value.ty = slot.ty;
        }
        let element = Element::of(QName::from_static(slot.namespace, slot.local), Content::Typed(value));
        Ok(Element { declared: Some(slot.ty), declaration: Some(slot.field), ..element })
    }

    /// The table of the struct with this number in its own listing.
    #[inline]
    pub(crate) fn listed(&self, number: usize) -> &'static Type {
        self.own.map_or_else(xs::any_type, |own| own.listing.get(number))
    }

    pub(crate) fn secrets(&self) -> Secrets {
        let mut all = self.own.map(Declarations::secrets).cloned().unwrap_or_default();
        self.parts.iter().for_each(|part| all.extend(&part.secrets()));
        all
    }

    fn search<T>(&self, look: &mut impl FnMut(&'static Index) -> Option<T>) -> Option<T> {
        let own = self.own.and_then(|own| look(own.index()));
        own.or_else(|| self.parts.iter().find_map(|part| part.search(look)))
    }

    pub(crate) fn find_element(&self, namespace: &str, local: &str) -> Option<&'static Slot> {
        self.search(&mut |index| index.elements.get(local)?.iter().find(|slot| slot.namespace == namespace))
    }

    pub(crate) fn find_attribute(&self, namespace: &str, local: &str) -> Option<&'static Slot> {
        self.search(&mut |index| index.attributes.get(local)?.iter().find(|slot| slot.namespace == namespace))
    }

    /// The subtype of this name, if it is left out.
    pub(crate) fn find_pruned_type(&self, namespace: &str, local: &str) -> Option<Pruned> {
        self.search(&mut |index| find_pruned(&index.pruned.types, (namespace, local)))
    }

    /// The type of the global element of this name, if both are left out.
    pub(crate) fn find_pruned_element(&self, namespace: &str, local: &str) -> Option<Pruned> {
        self.search(&mut |index| find_pruned(&index.pruned.elements, (namespace, local)))
    }

    /// The first type of this name that `fits`.
    pub(crate) fn find_type(
        &self,
        namespace: &str,
        local: &str,
        fits: &dyn Fn(&'static Type) -> bool,
    ) -> Option<&'static Type> {
        let declared = self.search(&mut |index| {
            index.types.get(local)?.iter().copied().find(|ty| ty.head.namespace == namespace && fits(ty))
        });
        declared.or_else(|| xs::find(local).filter(|ty| matches!(namespace, XSD | SOAP_ENCODING) && fits(ty)))
    }
}

fn find_pruned<'a>(all: &HashMap<(&'a str, &'a str), Pruned>, name: (&'a str, &'a str)) -> Option<Pruned> {
    all.get(&name).cloned()
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (types, elements) =
            self.own.map_or((0, 0), |own| (own.named_types().len(), own.elements.len() + own.listing.elements().len()));
        f.debug_struct("Schema")
            .field("types", &types)
            .field("elements", &elements)
            .field("parts", &self.parts)
            .finish()
    }
}
