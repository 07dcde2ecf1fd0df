//! The Rust types of the built-in types.

use crate::model::Values;

/// A Rust type, by where its name comes from.
pub(crate) enum BuiltinRust {
    Primitive(&'static str),
    /// A type at the root of the runtime.
    Runtime(&'static str),
    String,
    /// `Vec<String>`.
    Strings,
    /// `Vec<u8>`.
    Bytes,
}

impl From<Values> for BuiltinRust {
    fn from(values: Values) -> Self {
        match values {
            Values::String => Self::String,
            Values::Strings => Self::Strings,
            Values::Bytes => Self::Bytes,
            Values::Boolean => Self::Primitive("bool"),
            Values::F32 => Self::Primitive("f32"),
            Values::F64 => Self::Primitive("f64"),
            Values::I64 => Self::Primitive("i64"),
            Values::I32 => Self::Primitive("i32"),
            Values::I16 => Self::Primitive("i16"),
            Values::I8 => Self::Primitive("i8"),
            Values::U64 => Self::Primitive("u64"),
            Values::U32 => Self::Primitive("u32"),
            Values::U16 => Self::Primitive("u16"),
            Values::U8 => Self::Primitive("u8"),
            Values::Any => Self::Runtime("Element"),
            Values::QName => Self::Runtime("QName"),
            Values::Integer => Self::Runtime("Integer"),
            Values::Decimal => Self::Runtime("Decimal"),
            Values::Duration => Self::Runtime("Duration"),
            Values::DateTime => Self::Runtime("DateTime"),
            Values::Date => Self::Runtime("Date"),
            Values::Time => Self::Runtime("Time"),
            Values::GYear => Self::Runtime("GYear"),
            Values::GYearMonth => Self::Runtime("GYearMonth"),
            Values::GMonth => Self::Runtime("GMonth"),
            Values::GMonthDay => Self::Runtime("GMonthDay"),
            Values::GDay => Self::Runtime("GDay"),
        }
    }
}

/// Whether the Rust type has `Default`. A date, a name or an element has no natural zero.
pub(super) fn has_default(values: Values) -> bool {
    use Values::*;
    !matches!(values, Any | QName | DateTime | Date | Time | GYear | GYearMonth | GMonth | GMonthDay | GDay)
}
