//! Reads a SOAP-encoded array. A `Vec` has no holes, so the items that came are put side by side, in their order.

use super::super::{Decoder, unexpected};
use super::ItemType;
use crate::codec::{DeviationKind, ENCODING_12};
use crate::error::{Error, Result};
use crate::value::reflect::{APPEND, Shape, Value};
use crate::value::scalar::mismatch;
use crate::value::table::{Kind, Slot, Type, UNBOUNDED};
use crate::xml::{Node, SOAP_ENCODING, trim};

/// The lengths that an array states for its dimensions. They are never used to allocate.
struct Dimensions(Vec<Option<u64>>);

impl Dimensions {
    fn of(array: Node<'_>) -> Self {
        let length = |text: &str| trim(text).parse().ok();
        let stated = array.find_attribute(SOAP_ENCODING, "arrayType").and_then(|it| it.value().rsplit_once('['));
        Self(match (stated, array.find_attribute(ENCODING_12, "arraySize")) {
            (Some((_, lengths)), _) => trim(lengths).trim_end_matches(']').split(',').map(length).collect(),
            (None, Some(lengths)) => lengths.value().split_ascii_whitespace().map(length).collect(),
            (None, None) => vec![None],
        })
    }

    /// How many places the dimensions from `first` on have together.
    fn places_from(&self, first: usize) -> Option<u64> {
        self.0.iter().skip(first).try_fold(1, |places: u64, &length| places.checked_mul(length?))
    }

    /// The place that an attribute such as `position="[1,2]"` names, counted row by row.
    fn place(&self, node: Node<'_>, local: &str) -> Result<Option<u64>> {
        let Some(attribute) = node.find_attribute(SOAP_ENCODING, local) else { return Ok(None) };
        let text = trim(attribute.value());
        let indexes: Vec<_> = text.trim_start_matches('[').trim_end_matches(']').split(',').collect();
        let place = (0..indexes.len()).try_fold(0_u64, |place, level| {
            let length = *self.0.get(level)?;
            let index = trim(indexes[level]).parse().ok().filter(|&index| level == 0 || Some(index) < length)?;
            place.checked_mul(length.unwrap_or(1))?.checked_add(index)
        });
        let place = place.filter(|_| indexes.len() == self.0.len());
        place.map(Some).ok_or_else(|| node.locate(Error::unreadable(text, &format!("{local} in this array"))))
    }
}

/// The items of an array with their places, in the order of those.
fn placed<'d>(array: Node<'d>, dimensions: &Dimensions) -> Result<Vec<(u64, Node<'d>)>> {
    let (mut items, mut next) = (Vec::new(), dimensions.place(array, "offset")?.unwrap_or(0));
    for item in array.children() {
        let place = dimensions.place(item, "position")?.unwrap_or(next);
        items.push((place, item));
        next = place.saturating_add(1);
    }
    items.sort_by_key(|&(place, _)| place);
    match items.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(unexpected(pair[1].1, "two items of an array have the same position")),
        None => Ok(items),
    }
}

/// The last row of `rows`, or a new one.
fn row(rows: &mut dyn Value, is_new: bool) -> Result<&mut dyn Value> {
    let Shape::List(length) = rows.reflect() else { return Err(mismatch()) };
    rows.reflect_part_mut(if is_new { APPEND } else { length.saturating_sub(1) }).ok_or_else(mismatch)
}

/// The type of the innermost items, and how many places a row has at each level above them. Dimensions that the
/// Rust type has no level for are read row by row into its innermost `Vec`.
fn levels(array: Node<'_>, dimensions: &Dimensions, mut item: &'static Type) -> Result<(&'static Type, Vec<u64>)> {
    let mut rows = Vec::new();
    while let (Kind::Array(inner), true) = (item.kind, rows.len() + 1 < dimensions.0.len()) {
        let places = dimensions.places_from(rows.len() + 1).filter(|&places| places > 0 || !array.has_children());
        rows.push(places.ok_or_else(|| unexpected(array, "the array does not say how long its rows are"))?);
        item = inner.get();
    }
    Ok((item, rows))
}

impl Decoder<'_> {
    /// Its items may have any name.
    #[inline(never)]
    pub(in crate::codec::decode) fn array(
        &mut self,
        node: Node<'_>,
        ty: &'static Type,
        item: &'static Type,
        target: &mut dyn Value,
    ) -> Result<()> {
        self.check_array(node, ty, item)?;
        self.note_skipped_attributes(node);
        let dimensions = Dimensions::of(node);
        let (items, (item, rows)) = (placed(node, &dimensions)?, levels(node, &dimensions, item)?);
        let count = items.len() as u64;
        let has_holes = items.last().is_some_and(|&(last, _)| last >= count);
        let declared = dimensions.places_from(0).unwrap_or(count);
        if has_holes || declared != count {
            if self.strict {
                return Err(unexpected(
                    node,
                    format!("the {count} items of the array do not fill the places that it declares"),
                ));
            }
            self.record.element(DeviationKind::WrongCount.losing(has_holes), node);
        }
        let (mut slot, mut previous) = (Slot { max: UNBOUNDED, ..Slot::array_item(item) }, None);
        if item.is_open() {
            slot.field = Slot::nillable_array_item();
        }
        let item_type = ItemType::of(node);
        for (place, child) in items {
            if self.takes_as_absent(&slot, child) {
                continue;
            }
            let mut list = &mut *target;
            for places in &rows {
                list = row(list, previous.is_none_or(|previous: u64| previous / places != place / places))?;
            }
            self.item = Some((child.id(), item_type));
            let outcome = self.element(child, &slot, row(list, true)?);
            self.go_on_after(outcome, crate::codec::problems::Subject::Other)?;
            previous = Some(place);
        }
        Ok(())
    }
}
