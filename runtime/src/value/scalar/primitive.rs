//! Reads and writes each primitive type.

use std::fmt::{Display, LowerExp, Write};
use std::str::FromStr;

use super::moment::{Moment, Parts};
use super::{
    Atom, Date, DateTime, Decimal, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Integer, Time, binary,
};
use crate::error::{Error, Excerpt, Result};
use crate::value::reflect::{Value, cast, cast_mut};
use crate::xml::{HAS_SHORT_CUTS, Node, QName, is_ncname};

/// A lexical mapping, with the Rust type that it fills.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Primitive {
    String,
    Boolean,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    F32,
    F64,
    Integer,
    Decimal,
    Duration,
    DateTime,
    Date,
    Time,
    GYear,
    GYearMonth,
    GMonth,
    GMonthDay,
    GDay,
    Base64,
    Hex,
    QName,
}

/// How QNames in a text are spelled.
#[derive(Clone, Copy)]
pub(crate) enum Names<'a> {
    /// With the prefixes in scope at this element.
    At(Node<'a>),
    /// As `{namespace}local`.
    Expanded,
}

impl Names<'_> {
    fn read(self, text: &str) -> Result<QName> {
        let name = match self {
            Self::Expanded => QName::from(text),
            Self::At(node) => (node.resolve_owned(text))
                .ok_or_else(|| Error::value(format!("the prefix of {} is not declared", Excerpt(text))))?,
        };
        if is_ncname(name.local()) { Ok(name) } else { Err(Error::unreadable(text, "QName")) }
    }
}

/// A table and its Rust type disagree, which only hand-edited generated code can bring about.
#[cold]
pub(crate) fn mismatch() -> Error {
    Error::value("a generated type does not match its table; generate the code again")
}

#[inline]
fn set<T: 'static>(target: &mut dyn Value, value: T) -> Result<()> {
    let Some(place) = cast_mut(target) else { return Err(mismatch()) };
    *place = value;
    Ok(())
}

#[inline]
fn get<T: 'static>(value: &dyn Value) -> Result<&T> {
    match cast(value) {
        Some(value) => Ok(value),
        None => Err(mismatch()),
    }
}

pub(crate) fn boolean(text: &str) -> Result<bool> {
    match text {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(Error::unreadable(text, "boolean")),
    }
}

/// Whether the value of `xsi:nil` says nil, as lenient reading takes it.
pub(crate) fn says_nil(value: &str) -> bool {
    let value = value.trim_ascii();
    value == "1" || value.eq_ignore_ascii_case("true")
}

#[inline]
fn integer<T: FromStr>(text: &str, name: &str) -> Result<T> {
    match text.parse() {
        Ok(value) => Ok(value),
        Err(_) => match unsigned_zero(text).parse() {
            Ok(zero) => Ok(zero),
            Err(_) => Err(Error::unreadable(text, name)),
        },
    }
}

/// Rust refuses `-0` for unsigned types, and XML Schema does not. Any other text is left as it is.
fn unsigned_zero(text: &str) -> &str {
    text.strip_prefix('-').filter(|digits| digits.trim_start_matches('0').is_empty()).unwrap_or(text)
}

fn float<T: FromStr>(text: &str, name: &str) -> Result<T> {
    let is_word = text.bytes().any(|byte| byte.is_ascii_alphabetic() && !matches!(byte, b'e' | b'E'));
    let is_allowed = !is_word || matches!(text, "INF" | "+INF" | "-INF" | "NaN");
    text.parse().ok().filter(|_| is_allowed).ok_or_else(|| Error::unreadable(text, name))
}

fn write_float<T: Display + LowerExp + Into<f64> + Copy>(value: T, out: &mut String) {
    let wide: f64 = value.into();
    let _ = match wide.abs() {
        size if size.is_infinite() => out.write_str(if wide < 0.0 { "-INF" } else { "INF" }),
        size if size >= 1e16 || (size > 0.0 && size < 1e-5) => out.write_str(&format!("{value:e}").to_uppercase()),
        _ => write!(out, "{value}"),
    };
}

/// Most doubles in messages have a few decimals. With at most 15 digits that spelling is the shortest, as `Display`'s is.
fn write_double(value: f64, out: &mut String) {
    const SCALE: u64 = 10_000;
    let scaled = (value.abs() * SCALE as f64 + 0.5) as u64;
    if !(1..10_u64.pow(15)).contains(&scaled) || scaled as f64 / SCALE as f64 != value.abs() {
        return write_float(value, out);
    }
    if value < 0.0 {
        out.push('-');
    }
    out.push_str(itoa::Buffer::new().format(scaled / SCALE));
    let (mut fraction, mut unit) = (scaled % SCALE, SCALE / 10);
    if fraction > 0 {
        out.push('.');
    }
    while fraction > 0 {
        out.push(char::from(b'0' + (fraction / unit) as u8));
        (fraction, unit) = (fraction % unit, unit / 10);
    }
}

fn write_integer<T: itoa::Integer + 'static>(value: &dyn Value, out: &mut String) -> Result<()> {
    out.push_str(itoa::Buffer::new().format(*get::<T>(value)?));
    Ok(())
}

impl Primitive {
    pub(crate) fn is_machine_integer(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64 | Self::U8 | Self::U16 | Self::U32 | Self::U64)
    }

    pub(crate) fn is_number(self) -> bool {
        self.is_machine_integer() || matches!(self, Self::F32 | Self::F64 | Self::Integer | Self::Decimal)
    }

    /// Reads text whose white space is already normalised.
    pub(crate) fn read(self, text: &str, names: Names<'_>, target: &mut dyn Value) -> Result<()> {
        match self {
            Self::String => set(target, text.to_owned()),
            Self::Boolean => set(target, boolean(text)?),
            Self::I8 => set(target, integer::<i8>(text, "byte")?),
            Self::I16 => set(target, integer::<i16>(text, "short")?),
            Self::I32 => set(target, integer::<i32>(text, "int")?),
            Self::I64 => set(target, integer::<i64>(text, "long")?),
            Self::U8 => set(target, integer::<u8>(text, "unsignedByte")?),
            Self::U16 => set(target, integer::<u16>(text, "unsignedShort")?),
            Self::U32 => set(target, integer::<u32>(text, "unsignedInt")?),
            Self::U64 => set(target, integer::<u64>(text, "unsignedLong")?),
            Self::F32 => set(target, float::<f32>(text, "float")?),
            Self::F64 => set(target, float::<f64>(text, "double")?),
            Self::Integer => set(target, text.parse::<Integer>()?),
            Self::Decimal => set(target, text.parse::<Decimal>()?),
            Self::Duration => set(target, text.parse::<Duration>()?),
            Self::DateTime => set(target, text.parse::<DateTime>()?),
            Self::Date => set(target, text.parse::<Date>()?),
            Self::Time => set(target, text.parse::<Time>()?),
            Self::GYear => set(target, text.parse::<GYear>()?),
            Self::GYearMonth => set(target, text.parse::<GYearMonth>()?),
            Self::GMonth => set(target, text.parse::<GMonth>()?),
            Self::GMonthDay => set(target, text.parse::<GMonthDay>()?),
            Self::GDay => set(target, text.parse::<GDay>()?),
            Self::Base64 => set(target, binary::read_base64(text)?),
            Self::Hex => set(target, binary::read_hex(text)?),
            Self::QName => set(target, names.read(text)?),
        }
    }

    /// Whether text that can be [read](Self::read) is still no value in XML Schema 1.0.
    #[inline]
    pub(crate) fn is_beyond_schema(self, text: &str) -> bool {
        match self {
            Self::F32 | Self::F64 => text == "+INF",
            Self::DateTime | Self::Date | Self::GYear | Self::GYearMonth => {
                text.trim_start_matches('-').starts_with("0000")
            }
            Self::QName => text.starts_with(':'),
            _ => false,
        }
    }

    /// Whether a finite number other than zero was [read](Self::read) as infinity or zero.
    #[inline]
    pub(crate) fn is_out_of_range(self, text: &str, value: &dyn Value) -> bool {
        let number = match self {
            Self::F32 => cast::<f32>(value).map(|&number| number.into()),
            Self::F64 => cast::<f64>(value).copied(),
            _ => None,
        };
        let mut mantissa = text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E'));
        number.is_some_and(|it| it == 0.0 || it.is_infinite()) && mantissa.any(|byte| matches!(byte, b'1'..=b'9'))
    }

    pub(crate) fn check_spelling(self, text: &str) -> Result<()> {
        if self.is_beyond_schema(text) {
            Err(Error::value(format!("XML Schema 1.0 does not allow {}", Excerpt(text))))
        } else {
            Ok(())
        }
    }

    /// Appends a value's text. A QName is written as `{namespace}local`.
    pub(crate) fn write(self, value: &dyn Value, out: &mut String) -> Result<()> {
        match self {
            Self::String => out.push_str(get::<String>(value)?),
            Self::Boolean => out.push_str(if *get(value)? { "true" } else { "false" }),
            Self::I8 => write_integer::<i8>(value, out)?,
            Self::I16 => write_integer::<i16>(value, out)?,
            Self::I32 => write_integer::<i32>(value, out)?,
            Self::I64 => write_integer::<i64>(value, out)?,
            Self::U8 => write_integer::<u8>(value, out)?,
            Self::U16 => write_integer::<u16>(value, out)?,
            Self::U32 => write_integer::<u32>(value, out)?,
            Self::U64 => write_integer::<u64>(value, out)?,
            Self::F32 => write_float(*get::<f32>(value)?, out),
            Self::F64 if HAS_SHORT_CUTS => write_double(*get::<f64>(value)?, out),
            Self::F64 => write_float(*get::<f64>(value)?, out),
            Self::Integer => out.push_str(get::<Integer>(value)?.as_str()),
            Self::Decimal => out.push_str(get::<Decimal>(value)?.as_str()),
            Self::Duration => out.push_str(&get::<Duration>(value)?.to_string()),
            Self::DateTime => get::<DateTime>(value)?.write(out),
            Self::Date => get::<Date>(value)?.write(out),
            Self::Time => get::<Time>(value)?.write(out),
            Self::GYear => get::<GYear>(value)?.write(out),
            Self::GYearMonth => get::<GYearMonth>(value)?.write(out),
            Self::GMonth => get::<GMonth>(value)?.write(out),
            Self::GMonthDay => get::<GMonthDay>(value)?.write(out),
            Self::GDay => get::<GDay>(value)?.write(out),
            Self::Base64 => binary::write_base64(get::<Vec<u8>>(value)?, out),
            Self::Hex => binary::write_hex(get::<Vec<u8>>(value)?, out),
            Self::QName => out.push_str(&get::<QName>(value)?.to_string()),
        }
        Ok(())
    }

    /// The meaning of normalised text, for facets.
    pub(crate) fn atom(self, text: &str, names: Names<'_>) -> Result<Atom> {
        self.check_spelling(text)?;
        let moment = |parts: Parts| Moment::parse(text, parts).map(Atom::Moment);
        let whole = |fits: Result<()>| fits.and_then(|()| text.parse().map(Atom::Number));
        match self {
            Self::String => Ok(Atom::Text(text.to_owned())),
            Self::Boolean => boolean(text).map(Atom::Boolean),
            Self::I8 => whole(self.read(text, names, &mut 0_i8)),
            Self::I16 => whole(self.read(text, names, &mut 0_i16)),
            Self::I32 => whole(self.read(text, names, &mut 0_i32)),
            Self::I64 => whole(self.read(text, names, &mut 0_i64)),
            Self::U8 => whole(self.read(text, names, &mut 0_u8)),
            Self::U16 => whole(self.read(text, names, &mut 0_u16)),
            Self::U32 => whole(self.read(text, names, &mut 0_u32)),
            Self::U64 => whole(self.read(text, names, &mut 0_u64)),
            Self::F32 => float::<f32>(text, "float").map(|value| Atom::float(value.into())),
            Self::F64 => float(text, "double").map(Atom::float),
            Self::Integer => text.parse::<Integer>().map(|value| Atom::Number(value.into())),
            Self::Decimal => text.parse().map(Atom::Number),
            Self::Duration => text.parse().map(Atom::Duration),
            Self::DateTime => moment(DateTime::PARTS),
            Self::Date => moment(Date::PARTS),
            Self::Time => moment(Time::PARTS),
            Self::GYear => moment(GYear::PARTS),
            Self::GYearMonth => moment(GYearMonth::PARTS),
            Self::GMonth => moment(GMonth::PARTS),
            Self::GMonthDay => moment(GMonthDay::PARTS),
            Self::GDay => moment(GDay::PARTS),
            Self::Base64 => binary::read_base64(text).map(Atom::Bytes),
            Self::Hex => binary::read_hex(text).map(Atom::Bytes),
            Self::QName => names.read(text).map(Atom::Name),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_double_with_few_decimals_is_written_as_any_other() {
        let mut random = fastrand::Rng::with_seed(1);
        let decimal = |_| (random.i64(..) >> random.u32(..64)) as f64 / 10_f64.powi(random.i32(0..7));
        for value in (0..100_000).map(decimal).chain([-0.0, 0.1 + 0.2, f64::NAN, f64::INFINITY]) {
            let (mut short, mut general) = (String::new(), String::new());
            super::write_double(value, &mut short);
            super::write_float(value, &mut general);
            assert_eq!(short, general);
        }
    }
}
