//! The date and time types.

use std::fmt;
use std::str::FromStr;
use std::time::{SystemTime, UNIX_EPOCH};

use super::moment::{ATTOS_PER_NANO, MOST_DIGITS, Moment, Parts, attos_in_last_of};
use crate::error::{Error, Result};

macro_rules! accessor {
    ($($doc:literal $part:ident: $ty:ty;)*) => {$(
        #[doc = $doc]
        pub fn $part(&self) -> $ty {
            self.0.$part
        }
    )*};
}

macro_rules! accessors {
    (year) => {
        accessor! { "The year as it is written, negative before year 1." year: i32; }
    };
    (month) => {
        accessor! { "The month, from 1." month: u8; }
    };
    (day) => {
        accessor! { "The day of the month, from 1." day: u8; }
    };
    (time) => {
        accessor! {
            "The hour, from 0 to 23." hour: u8;
            "The minute." minute: u8;
            "The whole second." second: u8;
        }

        /// The fraction of the second. Up to nine more digits are kept and written back.
        pub fn nanosecond(&self) -> u32 {
            (self.0.attos / ATTOS_PER_NANO) as u32
        }

        /// The same with another fraction of the second, if it is less than one.
        pub fn with_nanosecond(self, nanosecond: u32) -> Option<Self> {
            Moment { attos: u64::from(nanosecond) * ATTOS_PER_NANO, ..self.0 }.checked().map(Self)
        }

        /// The same, written with exactly so many digits after the second, at most 18. Further digits are cut off.
        /// Without this, a value keeps the digits that it was parsed with.
        #[must_use]
        pub fn with_fraction_digits(self, digits: u8) -> Self {
            let digits = digits.min(MOST_DIGITS);
            Self(Moment { attos: self.0.attos - self.0.attos % attos_in_last_of(digits), digits, ..self.0 })
        }
    };
}

macro_rules! calendar_types {
    ($($name:ident $xsd:literal $example:literal [$($part:ident)*] ($($argument:ident: $ty:ty),*);)*) => {$(
        #[doc = concat!("An `xs:", $xsd, "`. It keeps its zone or the absence of one, and compares as an instant.")]
        ///
        /// ```
        #[doc = concat!("let value: wsdl_runtime::", stringify!($name), " = \"", $example, "+01:00\".parse()?;")]
        /// assert_eq!(value.offset_minutes(), Some(60));
        /// # Ok::<(), wsdl_runtime::Error>(())
        /// ```
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Hash)]
        pub struct $name(pub(super) Moment);

        impl $name {
            pub(crate) const PLACEHOLDER: Self = Self(Moment::REFERENCE);
            pub(super) const PARTS: Parts = {
                let mut parts = Parts { name: $xsd, year: false, month: false, day: false, time: false };
                $(parts.$part = true;)*
                parts
            };

            /// A value without a zone, if the calendar has it.
            pub fn new($($argument: $ty),*) -> Option<Self> {
                Moment { $($argument,)* ..Moment::REFERENCE }.checked().map(Self)
            }

            /// The same reading in a zone this many minutes east of UTC, at most 14 hours, or in none.
            pub fn with_offset_minutes(self, offset: Option<i16>) -> Option<Self> {
                Moment { offset, ..self.0 }.checked().map(Self)
            }

            /// Its zone in minutes east of UTC, if it has one.
            pub fn offset_minutes(&self) -> Option<i16> {
                self.0.offset
            }

            $(accessors!($part);)*

            pub(super) fn write(&self, out: &mut String) {
                self.0.write(Self::PARTS, out);
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Moment::parse(text, Self::PARTS).map(Self)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut text = String::new();
                self.write(&mut text);
                f.pad(&text)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

calendar_types! {
    DateTime "dateTime" "2026-03-01T12:00:00.25" [year month day time]
        (year: i32, month: u8, day: u8, hour: u8, minute: u8, second: u8);
    Date "date" "2026-03-01" [year month day] (year: i32, month: u8, day: u8);
    Time "time" "12:00:00" [time] (hour: u8, minute: u8, second: u8);
    GYear "gYear" "2026" [year] (year: i32);
    GYearMonth "gYearMonth" "2026-03" [year month] (year: i32, month: u8);
    GMonth "gMonth" "--03" [month] (month: u8);
    GMonthDay "gMonthDay" "--03-01" [month day] (month: u8, day: u8);
    GDay "gDay" "---01" [day] (day: u8);
}

impl DateTime {
    /// The present, in UTC, to the millisecond: the finest that most SOAP stacks keep.
    pub fn now() -> Self {
        Self::from(SystemTime::now()).with_fraction_digits(3)
    }

    /// The same value, in UTC if it has no zone.
    #[must_use]
    pub fn or_utc(self) -> Self {
        Self(Moment { offset: self.0.offset.or(Some(0)), ..self.0 })
    }

    /// An instant in UTC. Years beyond `i32` saturate.
    pub(super) fn from_unix(seconds: i64, nanosecond: u32) -> Self {
        let furthest = Moment { year: if seconds < 0 { i32::MIN } else { i32::MAX }, ..Moment::REFERENCE };
        let moment = Moment::from_local_seconds(seconds).unwrap_or(furthest);
        Self(Moment { attos: u64::from(nanosecond.min(999_999_999)) * ATTOS_PER_NANO, offset: Some(0), ..moment })
    }

    /// Seconds from the Unix epoch. A value without a zone is no instant.
    pub(super) fn unix_seconds(&self) -> Result<i64> {
        match self.0.offset {
            Some(_) => Ok(self.0.unix_seconds()),
            None => {
                Err(Error::value(format!("{self} has no zone; give it one with `or_utc` or `with_offset_minutes`")))
            }
        }
    }
}

impl From<SystemTime> for DateTime {
    fn from(time: SystemTime) -> Self {
        let nanos = match time.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        Self::from_unix(nanos.div_euclid(1_000_000_000) as i64, nanos.rem_euclid(1_000_000_000) as u32)
    }
}

impl TryFrom<DateTime> for SystemTime {
    type Error = Error;

    /// Fails without a zone, and outside the platform's range.
    fn try_from(value: DateTime) -> Result<Self> {
        let seconds = value.unix_seconds()?;
        let whole = std::time::Duration::from_secs(seconds.unsigned_abs());
        let time = if seconds < 0 { UNIX_EPOCH.checked_sub(whole) } else { UNIX_EPOCH.checked_add(whole) };
        time.and_then(|time| time.checked_add(std::time::Duration::from_nanos(value.nanosecond().into())))
            .ok_or_else(|| Error::unreadable(&value.to_string(), "SystemTime"))
    }
}
