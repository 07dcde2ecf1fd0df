//! [`Value`] for the standard containers and the runtime's own types.
//!
//! The generic impls are instantiated for thousands of types, so they avoid calls to other
//! generic functions where a `match` does the job.

#![allow(clippy::manual_map, clippy::redundant_pattern_matching)]

use super::{Blank, Shape, Value, XmlType};
use crate::value::scalar::{
    Date, DateTime, Decimal, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Integer, Time,
};
use crate::value::table::{Type, xs};
use crate::value::{Attributes, Content, Dynamic, Element, Lexical, Nillable, Text, Unlisted};
use crate::xml::QName;

impl<T> Blank for Option<T> {
    fn blank() -> Self {
        None
    }
}

impl<T: Value + Blank> Value for Option<T> {
    fn reflect(&self) -> Shape<'_> {
        Shape::Optional
    }

    fn reflect_part(&self, _: usize) -> Option<&dyn Value> {
        match self {
            Some(value) => Some(value),
            None => None,
        }
    }

    fn reflect_part_mut(&mut self, _: usize) -> Option<&mut dyn Value> {
        if let None = self {
            *self = Some(T::blank());
        }
        match self {
            Some(value) => Some(value),
            None => None,
        }
    }
}

impl<T> Blank for Vec<T> {
    fn blank() -> Self {
        Vec::new()
    }
}

impl<T: Value + Blank> Value for Vec<T> {
    fn reflect(&self) -> Shape<'_> {
        Shape::List(self.len())
    }

    fn reflect_part(&self, index: usize) -> Option<&dyn Value> {
        let items = self.as_slice();
        if index < items.len() { Some(&items[index]) } else { None }
    }

    fn reflect_part_mut(&mut self, mut index: usize) -> Option<&mut dyn Value> {
        if index >= self.len() {
            index = self.len();
            self.push(T::blank());
        }
        Some(&mut self.as_mut_slice()[index])
    }
}

impl<T: Blank> Blank for Box<T> {
    fn blank() -> Self {
        Box::new(T::blank())
    }
}

impl<T: Value> Value for Box<T> {
    fn reflect(&self) -> Shape<'_> {
        T::reflect(self)
    }

    fn reflect_part(&self, index: usize) -> Option<&dyn Value> {
        T::reflect_part(self, index)
    }

    fn reflect_part_mut(&mut self, index: usize) -> Option<&mut dyn Value> {
        T::reflect_part_mut(self, index)
    }
}

impl<T> Blank for Nillable<T> {
    fn blank() -> Self {
        Self::Nil
    }
}

impl<T: Value + Blank> Value for Nillable<T> {
    fn reflect(&self) -> Shape<'_> {
        Shape::Nillable
    }

    fn reflect_part(&self, index: usize) -> Option<&dyn Value> {
        match (self, index) {
            (Self::Value(value), 0) => Some(value),
            (Self::NilWith(attributes), 1) => Some(attributes),
            _ => None,
        }
    }

    fn reflect_part_mut(&mut self, index: usize) -> Option<&mut dyn Value> {
        if self.reflect_part(index).is_none() {
            *self = if index == 0 { Self::Value(T::blank()) } else { Self::NilWith(Attributes::default()) };
        }
        match self {
            Self::Value(value) => Some(value),
            Self::NilWith(attributes) => Some(attributes),
            Self::Nil => None,
        }
    }
}

impl<T: Blank> Blank for Lexical<T> {
    fn blank() -> Self {
        T::blank().into()
    }
}

impl<T: Value> Value for Lexical<T> {
    fn reflect(&self) -> Shape<'_> {
        Shape::Lexical
    }

    fn reflect_part(&self, index: usize) -> Option<&dyn Value> {
        Some(if index == 0 { &self.value } else { &self.spelling })
    }

    fn reflect_part_mut(&mut self, index: usize) -> Option<&mut dyn Value> {
        Some(if index == 0 { &mut self.value } else { &mut self.spelling })
    }
}

macro_rules! leaves {
    ($($ty:ty = $blank:expr $(=> $describe:path)?;)*) => {$(
        impl Blank for $ty {
            #[inline]
            fn blank() -> Self {
                $blank
            }
        }

        impl Value for $ty {
            fn reflect(&self) -> Shape<'_> {
                Shape::Leaf(self)
            }

            fn reflect_part(&self, _: usize) -> Option<&dyn Value> {
                None
            }

            fn reflect_part_mut(&mut self, _: usize) -> Option<&mut dyn Value> {
                None
            }
        }

        $(impl XmlType for $ty {
            fn describe() -> &'static Type {
                $describe()
            }
        })?
    )*};
}

leaves! {
    String = String::new() => xs::string;
    bool = false => xs::boolean;
    i8 = 0 => xs::byte;
    i16 = 0 => xs::short;
    i32 = 0 => xs::int;
    i64 = 0 => xs::long;
    u8 = 0 => xs::unsigned_byte;
    u16 = 0 => xs::unsigned_short;
    u32 = 0 => xs::unsigned_int;
    u64 = 0 => xs::unsigned_long;
    f32 = 0.0 => xs::float;
    f64 = 0.0 => xs::double;
    Integer = Self::default() => xs::integer;
    Decimal = Self::default() => xs::decimal;
    Duration = Self::default() => xs::duration;
    DateTime = Self::PLACEHOLDER => xs::date_time;
    Date = Self::PLACEHOLDER => xs::date;
    Time = Self::PLACEHOLDER => xs::time;
    GYear = Self::PLACEHOLDER => xs::g_year;
    GYearMonth = Self::PLACEHOLDER => xs::g_year_month;
    GMonth = Self::PLACEHOLDER => xs::g_month;
    GMonthDay = Self::PLACEHOLDER => xs::g_month_day;
    GDay = Self::PLACEHOLDER => xs::g_day;
    QName = Self::from_static("", "") => xs::qname;
    Unlisted = Self(Box::default());
    Text = Self::default();
    Attributes = Self::default();
    Element = Self::of(QName::from_static("", "any"), Content::Nil(Attributes::default()));
    Dynamic = Self::unset();
    () = {};
}

impl XmlType for Vec<u8> {
    fn describe() -> &'static Type {
        xs::base64_binary()
    }
}
