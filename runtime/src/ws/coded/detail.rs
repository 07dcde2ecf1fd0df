//! The typed details of coded faults.

use std::num::NonZeroU64;
use std::time::Duration;

use crate::codec::read_leniently;
use crate::value::reflect::{Blank, XmlType};
use crate::value::scalar::{Date, DateTime, Decimal, Integer};
use crate::value::{Element, RawElement};
use crate::xml::{QName, replace_illegal, trim};

/// A field of a [`coded_faults!`](crate::coded_faults) variant, which travels in the fault's detail.
///
/// | Type | Element |
/// |---|---|
/// | `String` | its text, without white space around it |
/// | `bool`, integers, [`Integer`], [`Decimal`], [`Date`], [`DateTime`], [`QName`] | a value of that type |
/// | `std::time::Duration` | a number of milliseconds |
/// | [`RawElement`], [`Element`] | any content; it is written under the field's name |
/// | `Option<T>` | one that may be absent; one that cannot be read counts as absent |
/// | `Vec<T>` | any number, without those that cannot be read |
///
/// ```
/// use wsdl_runtime::{Element, QName, soap::Detail};
///
/// struct Volume(String);
///
/// impl Detail for Volume {
///     fn read(details: &[Element], name: &QName) -> Option<Self> {
///         String::read(details, name).map(Self)
///     }
///
///     fn write(&self, name: &QName, details: &mut Vec<Element>) {
///         self.0.write(name, details);
///     }
/// }
/// ```
pub trait Detail: Sized {
    /// Reads the field called `name` from all of a fault's details.
    fn read(details: &[Element], name: &QName) -> Option<Self>;

    /// Appends the elements of the field called `name`.
    fn write(&self, name: &QName, details: &mut Vec<Element>);
}

/// The details called `name`, or else those with its local part: servers qualify them as they like.
pub(crate) fn named<'a>(details: &'a [Element], name: &'a QName) -> impl Iterator<Item = &'a Element> {
    let has_exact = details.iter().any(|detail| detail.name() == name);
    details.iter().filter(move |detail| match has_exact {
        true => detail.name() == name,
        false => detail.name().local() == name.local(),
    })
}

impl Detail for Element {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        named(details, name).next().cloned()
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        details.push(if self.name() == name { self.clone() } else { self.clone().renamed(name.clone()) });
    }
}

impl Detail for RawElement {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        Some(named(details, name).next()?.to_raw().ok()?.into_owned())
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        details.push(Element::from(self.clone()).renamed(name.clone()));
    }
}

impl Detail for String {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        Some(trim(&named(details, name).next()?.text()).to_owned())
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        details.push(RawElement::new(name).with_text(replace_illegal(self)).into());
    }
}

impl Detail for QName {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        RawElement::read(details, name)?.qname()
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        details.push(RawElement::new(name).with_text(self).into());
    }
}

/// The value of a detail, in any spelling that lenient reading takes.
fn scalar<T: XmlType + Blank>(details: &[Element], name: &QName) -> Option<T> {
    let mut value = T::blank();
    read_leniently(T::describe(), &String::read(details, name)?, &mut value).then_some(value)
}

macro_rules! scalar_details {
    ($($type:ty),*) => {$(
        impl Detail for $type {
            fn read(details: &[Element], name: &QName) -> Option<Self> {
                scalar(details, name)
            }

            fn write(&self, name: &QName, details: &mut Vec<Element>) {
                self.to_string().write(name, details);
            }
        }
    )*};
}

scalar_details!(bool, i8, i16, i32, i64, u8, u16, u32, u64, Integer, Decimal, Date, DateTime);

impl Detail for NonZeroU64 {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        Self::new(u64::read(details, name)?)
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        self.get().write(name, details);
    }
}

impl Detail for Duration {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        u64::read(details, name).map(Self::from_millis)
    }

    /// Rounds up, since the duration is the least time to wait.
    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        u64::try_from(self.as_nanos().div_ceil(1_000_000)).unwrap_or(u64::MAX).write(name, details);
    }
}

impl<T: Detail> Detail for Option<T> {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        Some(T::read(details, name))
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        self.iter().for_each(|value| value.write(name, details));
    }
}

impl<T: Detail> Detail for Vec<T> {
    fn read(details: &[Element], name: &QName) -> Option<Self> {
        Some(named(details, name).filter_map(|detail| T::read(std::slice::from_ref(detail), name)).collect())
    }

    fn write(&self, name: &QName, details: &mut Vec<Element>) {
        self.iter().for_each(|value| value.write(name, details));
    }
}
