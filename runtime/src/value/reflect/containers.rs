//! [`Value`] for the standard containers and the runtime's own types.
//!
//! The generic impls are instantiated for thousands of types, so they avoid calls to other
//! generic functions where a `match` does the job.

#![allow(clippy::redundant_pattern_matching)]

use super::{Blank, NoPart, Part, Reflection, Shape, Value, WHOLE, XmlType, no_part_mut};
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
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        match self {
            Some(value) if index != WHOLE => Reflection::Part(value),
            _ => Reflection::Whole(Shape::Optional),
        }
    }

    fn reflect_at_mut(&mut self, _: usize) -> &mut Part {
        if let None = self {
            *self = Some(T::blank());
        }
        match self {
            Some(value) => value,
            None => no_part_mut(),
        }
    }
}

impl<T> Blank for Vec<T> {
    fn blank() -> Self {
        const { Vec::new() }
    }
}

impl<T: Value + Blank> Value for Vec<T> {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        let items = self.as_slice();
        if index < items.len() { Reflection::Part(&items[index]) } else { Reflection::Whole(Shape::List(items.len())) }
    }

    fn reflect_at_mut(&mut self, mut index: usize) -> &mut Part {
        let length = self.as_slice().len();
        if index >= length {
            index = length;
            self.push(T::blank());
        }
        &mut self.as_mut_slice()[index]
    }
}

impl<T: Blank> Blank for Box<T> {
    fn blank() -> Self {
        Box::new(T::blank())
    }
}

impl<T: Value> Value for Box<T> {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        T::reflect_at(self, index)
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        T::reflect_at_mut(self, index)
    }
}

impl<T> Blank for Nillable<T> {
    fn blank() -> Self {
        Self::Nil
    }
}

impl<T: Value + Blank> Value for Nillable<T> {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        match (self, index) {
            (Self::Value(value), 0) => Reflection::Part(value),
            (Self::NilWith(attributes), 1) => Reflection::Part(attributes),
            _ => Reflection::Whole(Shape::Nillable),
        }
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        if !matches!((&*self, index), (Self::Value(_), 0) | (Self::NilWith(_), 1)) {
            *self = if index == 0 { Self::Value(T::blank()) } else { Self::NilWith(Attributes::default()) };
        }
        match self {
            Self::Value(value) => value,
            Self::NilWith(attributes) => attributes,
            Self::Nil => no_part_mut(),
        }
    }
}

impl<T: Blank> Blank for Lexical<T> {
    fn blank() -> Self {
        T::blank().into()
    }
}

impl<T: Value> Value for Lexical<T> {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        match index {
            0 => Reflection::Part(&self.value),
            1 => Reflection::Part(&self.spelling),
            _ => Reflection::Whole(Shape::Lexical),
        }
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        if index == 0 { &mut self.value } else { &mut self.spelling }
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
            fn reflect_at(&self, _: usize) -> Reflection<'_> {
                Reflection::Whole(Shape::Leaf(self))
            }

            fn reflect_at_mut(&mut self, _: usize) -> &mut Part {
                no_part_mut()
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
    NoPart = Self;
}

impl XmlType for Vec<u8> {
    fn describe() -> &'static Type {
        xs::base64_binary()
    }
}
