//! Recognises, raises and displays the variants of an operation's fault enum.

use std::fmt;

use super::rank::{CodeFit, Likeness, Rank};
use crate::codec::{Decoder, Deviation};
use crate::fault::outline::Part;
use crate::fault::{summary, view};
use crate::soap::{Code, Fault, Header};
use crate::value::reflect::{self, Blank, Value, cast, cast_mut};
use crate::value::table::{Field, Kind, Role, Slot, Type};
use crate::value::{Content, Dynamic, Element, Schema};
use crate::ws::coded::{Agreement, agreement};
use crate::xml::{DecodeOptions, QName, is_undeclared};

/// A variant's index, its code or the empty string, and its subcodes, as `{namespace}local`.
type BoundCode = (usize, &'static str, &'static [&'static str]);

/// The variants of an operation's fault enum. Each is the element that it travels in, a wildcard if
/// it takes any detail, or a value if it has no detail and holds the reason.
pub struct FaultTable {
    schema: &'static Schema,
    variants: &'static [Field],
    codes: &'static [BoundCode],
}

/// A variant that a fault may stand for.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    rank: Rank,
    /// `None` for a variant without a detail.
    element: Option<&'a Element>,
}

/// The variants that a fault may stand for.
pub struct Matches<'a> {
    table: &'a FaultTable,
    fault: &'a Fault,
    /// The best comes last.
    pending: Vec<Candidate<'a>>,
    current: Option<Candidate<'a>>,
}

impl FaultTable {
    /// A table. `schema` decodes a detail that was received without it.
    pub const fn new(schema: &'static Schema, variants: &'static [Field]) -> Self {
        Self { schema, variants, codes: &[] }
    }

    /// Adds what WSDL 2.0 bindings say. A variant is raised with its first entry, and recognised by any.
    pub const fn with_codes(mut self, codes: &'static [BoundCode]) -> Self {
        self.codes = codes;
        self
    }

    /// Its variants.
    pub fn variants(&self) -> &'static [Field] {
        self.variants
    }

    fn slot(&self, index: usize) -> Slot {
        Slot::new(&self.variants[index], "", 0, index)
    }

    /// A code that SOAP does not define counts as the first subcode, which is where SOAP 1.1 has it.
    fn codes_of(&self, index: usize) -> Vec<(Option<Code>, Vec<QName>)> {
        let mut codes = Vec::new();
        for &(variant, name, subcodes) in self.codes {
            if variant != index {
                continue;
            }
            let (code, mut chain) = (Code::of(&name.into()), Vec::new());
            if code.is_none() && !name.is_empty() {
                chain.push(name.into());
            }
            for &subcode in subcodes {
                chain.push(subcode.into());
            }
            codes.push((code, chain));
        }
        codes
    }

    /// `None` if the fault's subcodes rule the variant out.
    fn code_fit(&self, index: usize, fault: &Fault) -> Option<CodeFit> {
        let codes = self.codes_of(index);
        if codes.is_empty() {
            return Some(CodeFit { subcodes: Agreement::NONE, code_agrees: true });
        }
        let (received, mut best): (Vec<_>, _) = (fault.subcodes().collect(), None);
        for (code, chain) in &codes {
            // A fault that has only the general subcodes, or none, says nothing against the variant.
            let is_silent = chain.is_empty() || (0..received.len()).all(|at| chain.get(at) == Some(received[at]));
            if let Some(subcodes) = agreement(&received, chain).or(is_silent.then_some(Agreement::NONE)) {
                best = best.max(Some(CodeFit { subcodes, code_agrees: code.is_none() || *code == fault.code() }));
            }
        }
        best
    }

    fn is_declared_by_type(&self, slot: &Slot) -> bool {
        slot.namespace.is_empty() && self.schema.find_element("", slot.local).is_none()
    }

    fn likeness(&self, slot: &Slot, element: &Element) -> Option<Likeness> {
        let (name, is_fault_type) = (element.name(), slot.ty.is_fault() && !slot.field.in_header);
        if matches!(slot.field.role, Role::Any(_)) {
            return Some(Likeness::Wildcard);
        }
        let claimed =
            || element.type_name().and_then(|name| self.schema.find_type(name.namespace(), name.local(), &|_| true));
        // Parts that are declared by type often share one name, such as `fault`, so a known type outranks it.
        let known = || element.dynamic().map(|value| value.ty).or_else(claimed).filter(|ty| !ty.is_open());
        if let Some(ty) = (is_fault_type && self.is_declared_by_type(slot)).then(known).flatten() {
            return ty.ancestry().position(|ancestor| ancestor.is(slot.ty)).map(Likeness::Ancestor);
        } else if slot.has_name(name.namespace(), name.local()) {
            return Some(Likeness::Name);
        }
        let by_name = || self.schema.find_element(name.namespace(), name.local()).map(|slot| slot.ty);
        let ancestor = || {
            let ty = element.dynamic().map(|value| value.ty).or_else(claimed).or_else(by_name)?;
            ty.ancestry().position(|ancestor| ancestor.is(slot.ty)).map(Likeness::Ancestor)
        };
        let is_unqualified =
            name.namespace().is_empty() || is_undeclared(name.namespace()) || slot.namespace.is_empty();
        let by_local_name = (slot.local == name.local() && is_unqualified).then_some(Likeness::LocalName);
        let by_class = || {
            let ty = self.type_of_java_class(slot, element).filter(|_| claimed().is_none())?;
            ty.ancestry().position(|ancestor| ancestor.is(slot.ty)).map(Likeness::JavaClass)
        };
        is_fault_type.then(ancestor).flatten().or(by_local_name).or_else(by_class)
    }

    /// Axis names a detail after its class, as in `com.shop.NoShelf`, and may send no `xsi:type`.
    fn type_of_java_class(&self, slot: &Slot, element: &Element) -> Option<&'static Type> {
        let (_, class) = element.name().local().rsplit_once('.').filter(|_| !element.is_typed())?;
        let named = self.schema.find_type(slot.ty.head.namespace, class, &|ty| ty.extends(slot.ty));
        named.or((class == slot.local).then_some(slot.ty))
    }

    /// `fault`, which was matched with this variant. It learns what only the operation could tell of a raw detail.
    pub(crate) fn recognise(&self, (index, payload): (usize, &dyn Value), mut fault: Fault) -> Fault {
        let slot = self.slot(index);
        let matched = fault.details().iter().filter_map(|detail| Some((self.likeness(&slot, detail)?, detail)));
        let Some((likeness, element)) = matched.min_by_key(|&(likeness, _)| likeness) else { return fault };
        if element.as_raw().is_some() && reflect::dynamic(payload).is_some() {
            let name = element.name().local().to_owned();
            if matches!(likeness, Likeness::JavaClass(_)) {
                fault.0.deviations.0.push(Deviation::wrong_name(format!("/Envelope/Body/Fault/detail/{name}"), name));
            }
            fault.0.recognised.0 = Some(detail(&slot, payload));
        }
        fault
    }

    /// The variants that `fault` may stand for.
    pub fn matches<'a>(&'a self, fault: &'a Fault) -> Matches<'a> {
        let mut pending = Vec::new();
        for index in 0..self.variants.len() {
            let slot = self.slot(index);
            let Some(codes) = self.code_fit(slot.index, fault) else { continue };
            let rank = |likeness, position| Rank::new(codes, likeness, position, slot.index);
            if matches!(slot.field.role, Role::Value) {
                if codes.subcodes > Agreement::NONE {
                    pending.push(Candidate { rank: rank(Likeness::NoDetail, 0), element: None });
                }
                continue;
            }
            let (in_header, headers, details) = (slot.field.in_header, fault.headers(), fault.details());
            for position in 0..if in_header { headers.len() } else { details.len() } {
                let element = if in_header { headers[position].element() } else { &details[position] };
                if let Some(likeness) = self.likeness(&slot, element) {
                    pending.push(Candidate { rank: rank(likeness, position), element: Some(element) });
                }
            }
        }
        pending.sort_by_key(|candidate| std::cmp::Reverse(candidate.rank));
        // A malformed detail of a declared fault must not pass for the fault that takes any detail.
        if let Some(best) = pending.last().map(|candidate| candidate.rank) {
            pending.retain(|candidate| !candidate.rank.is_wildcard_behind(best));
        }
        // The name of a class says too little to choose between two types.
        if let [.., second, best] = pending[..]
            && matches!(best.rank.likeness, Likeness::JavaClass(_))
            && best.rank.likeness == second.rank.likeness
            && !self.slot(best.rank.variant).ty.is(self.slot(second.rank.variant).ty)
        {
            pending.retain(|candidate| !matches!(candidate.rank.likeness, Likeness::JavaClass(_)));
        }
        Matches { table: self, fault, pending, current: None }
    }

    /// Makes a variant's payload of `element`. `false` if it is malformed for that variant.
    fn fill(&self, slot: &Slot, element: &Element, payload: &mut dyn Value) -> bool {
        if matches!(slot.field.role, Role::Any(_)) {
            return cast_mut::<Element>(payload).map(|payload| *payload = element.clone()).is_some();
        }
        let mut take = |element: &Element| {
            let value = element.dynamic().filter(|value| value.ty.extends(slot.ty));
            value.zip(reflect::dynamic_mut(payload)).map(|(value, boxed)| *boxed = value.clone()).is_some()
        };
        if take(element) {
            return true;
        }
        // Raw XML, or a value of another crate's copy of the type, is read again by this contract.
        let (None, Ok(document)) = (element.error(), element.to_document()) else { return false };
        let mut decoder = Decoder::new(self.schema, &DecodeOptions::new());
        decoder.set_encoded(self.is_declared_by_type(slot));
        // What is malformed as its own type would lose fields if it were read as an ancestor.
        let Ok(again) = decoder.global(document.root()) else { return false };
        let slot = Slot { ty: self.type_of_java_class(slot, element).unwrap_or(slot.ty), ..*slot };
        take(&again) || decoder.element(document.root(), &slot, payload).is_ok()
    }

    pub(super) fn raise(&self, (index, payload): (usize, &dyn Value)) -> Fault {
        let slot = self.slot(index);
        let mut fault = match cast::<String>(payload).filter(|_| matches!(slot.field.role, Role::Value)) {
            Some(reason) => Fault::receiver(reason),
            None => Fault::from_detail(detail(&slot, payload)),
        };
        if slot.field.in_header {
            let blocks = std::mem::take(fault.details_mut());
            fault.headers_mut().extend(blocks.into_iter().map(Header::new));
        }
        match self.codes_of(index).into_iter().next() {
            Some((code, subcodes)) => {
                subcodes.into_iter().fold(fault.with_code(code.unwrap_or(Code::Receiver)), Fault::with_subcode)
            }
            None => fault,
        }
    }

    /// `Display` of the enum.
    pub fn display(&self, (index, payload): (usize, &dyn Value), f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slot = self.slot(index);
        if !slot.field.is_secret && (matches!(slot.ty.kind, Kind::Struct) || slot.ty.is_open()) {
            return view::display_fault(payload, f);
        }
        // Several variants may share one element, and then only the subcode says which this is.
        let subcode = self.codes_of(index).iter_mut().find_map(|(_, subcodes)| subcodes.pop());
        let part = if slot.field.is_secret { Some(Part::Hidden) } else { Part::typed(slot.ty, payload) };
        f.write_str(&summary::line(subcode.as_ref().map_or(slot.local, QName::local), part.as_ref()))
    }
}

/// The element that a variant's payload travels in.
fn detail(slot: &Slot, payload: &dyn Value) -> Element {
    let name = QName::from_static(slot.namespace, slot.local);
    match (cast::<Element>(payload), reflect::dynamic(payload)) {
        (Some(element), _) if matches!(slot.field.role, Role::Any(_)) => element.clone(),
        (Some(element), _) => element.clone().renamed(name),
        // An anonymous descendant cannot be named by xsi:type, so it goes in its own element.
        (_, Some(boxed)) if boxed.ty.qname().is_none() && !boxed.ty.is(slot.ty) => {
            Element::named_after_type(boxed.clone())
        }
        (_, boxed) => {
            let value = boxed.cloned().unwrap_or_else(|| {
                let mut copy = Dynamic::blank(slot.ty);
                reflect::copy(payload, &mut *copy.value);
                copy
            });
            Element {
                declared: Some(slot.ty),
                declaration: Some(slot.field).filter(|field| field.is_secret),
                ..Element::of(name, Content::Typed(value))
            }
        }
    }
}

impl Matches<'_> {
    /// Moves to the best variant that has not been tried, and gives its index.
    pub fn next_variant(&mut self) -> Option<usize> {
        self.current = self.pending.pop();
        self.current.map(|candidate| candidate.rank.variant)
    }

    /// `false` if the fault is malformed for the present variant.
    pub(crate) fn fill(&self, payload: &mut dyn Value) -> bool {
        match self.current {
            Some(Candidate { rank, element: Some(element) }) => {
                self.table.fill(&self.table.slot(rank.variant), element, payload)
            }
            _ => cast_mut::<String>(payload).map(|reason| self.fault.reason().clone_into(reason)).is_some(),
        }
    }
}

/// Gives a variant its payload, whatever type that has.
pub struct Payloads<'a> {
    origin: Origin<'a>,
    is_sound: bool,
}

enum Origin<'a> {
    Received(&'a Matches<'a>),
    CopyOf(&'a dyn Value),
}

impl<'a> Payloads<'a> {
    pub(super) fn received(matches: &'a Matches<'a>) -> Self {
        Self { origin: Origin::Received(matches), is_sound: true }
    }

    pub(super) fn copies_of(payload: &'a dyn Value) -> Self {
        Self { origin: Origin::CopyOf(payload), is_sound: true }
    }

    /// The payload, which is of no use unless `is_sound` afterwards. A `?` in each arm of each enum is slow to compile.
    pub fn take<T: Value + Blank>(&mut self) -> T {
        let mut payload = T::blank();
        self.fill(&mut payload);
        payload
    }

    fn fill(&mut self, payload: &mut dyn Value) {
        match self.origin {
            Origin::Received(matches) => self.is_sound = matches.fill(payload),
            Origin::CopyOf(original) => reflect::copy(original, payload),
        }
    }

    pub(super) fn is_sound(&self) -> bool {
        self.is_sound
    }
}
