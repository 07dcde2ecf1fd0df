//! Conversions to and from other crates, each behind the feature of that crate's name.
//!
//! A value without a zone never becomes an instant, and one with a zone becomes a civil date or
//! time as it is written.

#[cfg(any(feature = "jiff", feature = "chrono", feature = "rust_decimal"))]
macro_rules! convert {
    ($($from:ty => $to:ty, |$value:ident| $body:expr;)*) => {$(
        impl TryFrom<$from> for $to {
            type Error = crate::error::Error;

            fn try_from($value: $from) -> Result<Self, crate::error::Error> {
                let converted: Option<Self> = $body;
                converted.ok_or_else(|| crate::error::Error::unreadable(&$value.to_string(), stringify!($to)))
            }
        }
    )*};
}

#[cfg(any(feature = "jiff", feature = "chrono"))]
fn with_zone(local: crate::value::scalar::DateTime, offset_seconds: i32) -> Option<crate::value::scalar::DateTime> {
    local.with_offset_minutes(Some(i16::try_from(offset_seconds / 60).ok().filter(|_| offset_seconds % 60 == 0)?))
}

#[cfg(feature = "jiff")]
mod with_jiff {
    use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil, tz};

    use super::super::moment::{ATTOS_PER_NANO, Moment};
    use crate::value::scalar::{Date, DateTime, Duration, Time};

    fn date(moment: Moment) -> Option<civil::Date> {
        civil::Date::new(moment.year.try_into().ok()?, moment.month as i8, moment.day as i8).ok()
    }

    fn time(moment: Moment) -> Option<civil::Time> {
        civil::Time::new(
            moment.hour as i8,
            moment.minute as i8,
            moment.second as i8,
            (moment.attos / ATTOS_PER_NANO) as i32,
        )
        .ok()
    }

    convert! {
        DateTime => Timestamp, |value| Timestamp::new(value.unix_seconds()?, value.nanosecond() as i32).ok();
        DateTime => ZonedDateTime, |value| {
            let instant = Timestamp::try_from(value)?;
            let offset = tz::Offset::from_seconds(i32::from(value.offset_minutes().unwrap_or(0)) * 60);
            offset.ok().map(|offset| ZonedDateTime::new(instant, offset.to_time_zone()))
        };
        DateTime => civil::DateTime, |value| date(value.0).zip(time(value.0)).map(|(date, time)| date.to_datetime(time));
        Date => civil::Date, |value| date(value.0);
        Time => civil::Time, |value| time(value.0);
        &ZonedDateTime => DateTime, |value| super::with_zone(value.datetime().into(), value.offset().seconds());
        Duration => SignedDuration, |value| {
            let length = SignedDuration::try_from(value.time()).ok().filter(|_| value.months() == 0);
            length.map(|length| if value.is_negative() { -length } else { length })
        };
    }

    impl From<Timestamp> for DateTime {
        fn from(value: Timestamp) -> Self {
            Self::from(tz::Offset::UTC.to_datetime(value)).or_utc()
        }
    }

    impl From<civil::DateTime> for DateTime {
        fn from(value: civil::DateTime) -> Self {
            let Moment { year, month, day, .. } = Date::from(value.date()).0;
            Self(Moment { year, month, day, ..Time::from(value.time()).0 })
        }
    }

    impl From<civil::Date> for Date {
        fn from(value: civil::Date) -> Self {
            Self(Moment {
                year: value.year().into(),
                month: value.month() as u8,
                day: value.day() as u8,
                ..Moment::REFERENCE
            })
        }
    }

    impl From<civil::Time> for Time {
        fn from(value: civil::Time) -> Self {
            let (hour, minute, second) = (value.hour() as u8, value.minute() as u8, value.second() as u8);
            Self(Moment {
                hour,
                minute,
                second,
                attos: value.subsec_nanosecond() as u64 * ATTOS_PER_NANO,
                ..Moment::REFERENCE
            })
        }
    }

    impl From<SignedDuration> for Duration {
        fn from(value: SignedDuration) -> Self {
            let length = Self::from(value.unsigned_abs());
            if value.is_negative() { -length } else { length }
        }
    }
}

#[cfg(feature = "chrono")]
mod with_chrono {
    use chrono::{Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc};

    use super::super::moment::{ATTOS_PER_NANO, Moment};
    use crate::value::scalar::{Date, DateTime, Time};

    fn date(moment: Moment) -> Option<NaiveDate> {
        NaiveDate::from_ymd_opt(moment.year, moment.month.into(), moment.day.into())
    }

    fn time(moment: Moment) -> Option<NaiveTime> {
        let nanosecond = (moment.attos / ATTOS_PER_NANO) as u32;
        NaiveTime::from_hms_nano_opt(moment.hour.into(), moment.minute.into(), moment.second.into(), nanosecond)
    }

    convert! {
        DateTime => chrono::DateTime<Utc>, |value| chrono::DateTime::from_timestamp(value.unix_seconds()?, value.nanosecond());
        DateTime => chrono::DateTime<FixedOffset>, |value| {
            let instant = chrono::DateTime::<Utc>::try_from(value)?;
            FixedOffset::east_opt(i32::from(value.offset_minutes().unwrap_or(0)) * 60).map(|zone| instant.with_timezone(&zone))
        };
        DateTime => NaiveDateTime, |value| date(value.0).zip(time(value.0)).map(|(date, time)| date.and_time(time));
        Date => NaiveDate, |value| date(value.0);
        Time => NaiveTime, |value| time(value.0);
        chrono::DateTime<FixedOffset> => DateTime, |value| {
            let local = value.naive_utc().checked_add_offset(*value.offset());
            local.and_then(|local| super::with_zone(local.into(), value.offset().local_minus_utc()))
        };
    }

    impl From<chrono::DateTime<Utc>> for DateTime {
        fn from(value: chrono::DateTime<Utc>) -> Self {
            Self::from(value.naive_utc()).or_utc()
        }
    }

    impl From<NaiveDateTime> for DateTime {
        fn from(value: NaiveDateTime) -> Self {
            let Moment { year, month, day, .. } = Date::from(value.date()).0;
            Self(Moment { year, month, day, ..Time::from(value.time()).0 })
        }
    }

    impl From<NaiveDate> for Date {
        fn from(value: NaiveDate) -> Self {
            Self(Moment { year: value.year(), month: value.month() as u8, day: value.day() as u8, ..Moment::REFERENCE })
        }
    }

    impl From<NaiveTime> for Time {
        /// XML Schema has no leap second, so one becomes the last nanosecond before it.
        fn from(value: NaiveTime) -> Self {
            let (hour, minute, second) = (value.hour() as u8, value.minute() as u8, value.second() as u8);
            let attos = u64::from(value.nanosecond().min(999_999_999)) * ATTOS_PER_NANO;
            Self(Moment { hour, minute, second, attos, ..Moment::REFERENCE })
        }
    }
}

#[cfg(feature = "rust_decimal")]
mod with_rust_decimal {
    use crate::value::scalar::Decimal;

    fn exact(value: &Decimal) -> Option<rust_decimal::Decimal> {
        let digits = value.as_str();
        let shortest = if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits };
        [digits, shortest].into_iter().find_map(|digits| rust_decimal::Decimal::from_str_exact(digits).ok())
    }

    convert! {
        &Decimal => rust_decimal::Decimal, |value| exact(value);
        Decimal => rust_decimal::Decimal, |value| exact(&value);
    }

    impl From<rust_decimal::Decimal> for Decimal {
        fn from(value: rust_decimal::Decimal) -> Self {
            Self::new(value.mantissa(), value.scale() as u8)
        }
    }
}
