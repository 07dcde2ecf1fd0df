//! `xs:duration`.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::str::FromStr;

use super::moment::{ATTOS_PER_NANO, Cursor, days_from_epoch, number, write_fraction};
use crate::error::{Error, Result};

/// An `xs:duration`: months and seconds, which cannot be traded for each other.
///
/// ```
/// let lease: wsdl_runtime::Duration = "PT1M30S".parse()?;
/// assert_eq!(std::time::Duration::try_from(lease)?.as_secs(), 90);
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Duration {
    negative: bool,
    months: u32,
    seconds: u64,
    attos: u64,
    digits: FewestDigits,
}

/// How many digits a fraction was parsed with. They are written back, and are no part of the value.
#[derive(Clone, Copy, Default, Eq)]
struct FewestDigits(u8);

impl PartialEq for FewestDigits {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::hash::Hash for FewestDigits {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl Duration {
    /// A duration of so many months and so much time.
    pub fn new(months: u32, time: std::time::Duration) -> Self {
        Self {
            negative: false,
            months,
            seconds: time.as_secs(),
            attos: u64::from(time.subsec_nanos()) * ATTOS_PER_NANO,
            digits: FewestDigits(0),
        }
    }

    /// Whether it points backwards.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// Its years and months, in months.
    pub fn months(&self) -> u32 {
        self.months
    }

    /// Its days, hours, minutes and seconds.
    pub fn time(&self) -> std::time::Duration {
        std::time::Duration::new(self.seconds, (self.attos / ATTOS_PER_NANO) as u32)
    }

    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let negative = cursor.eat(b'-');
        (cursor.eat(b'P') && !cursor.0.is_empty()).then_some(())?;
        let months = sum(cursor, &[(b'Y', 12), (b'M', 1)])?.try_into().ok()?;
        let mut duration = Self { months, seconds: sum(cursor, &[(b'D', 86_400)])?, ..Self::default() };
        if cursor.eat(b'T') {
            cursor.0.first()?;
            duration.seconds = duration.seconds.checked_add(sum(cursor, &[(b'H', 3600), (b'M', 60)])?)?;
            if !cursor.0.is_empty() {
                let whole = cursor.digits();
                let has_fraction = cursor.eat(b'.');
                if has_fraction {
                    (duration.attos, duration.digits.0) = cursor.fraction()?;
                }
                let whole = if whole.is_empty() && has_fraction { 0 } else { number(whole)? };
                duration.seconds = duration.seconds.checked_add(whole)?;
                cursor.eat(b'S').then_some(())?;
            }
        }
        cursor.0.is_empty().then_some(if negative { -duration } else { duration })
    }

    /// Its length in seconds and attoseconds, when it starts on the first of a month.
    fn length_from(&self, year: i64, month: u8) -> (i128, i128) {
        let sign = if self.negative { -1 } else { 1 };
        let end = year * 12 + i64::from(month - 1) + sign * i64::from(self.months);
        let days =
            days_from_epoch(end.div_euclid(12), end.rem_euclid(12) as u8 + 1, 1) - days_from_epoch(year, month, 1);
        (
            i128::from(days) * 86_400 + i128::from(sign) * i128::from(self.seconds),
            i128::from(sign) * i128::from(self.attos),
        )
    }
}

/// Adds up the numbers with these designators, each optional, in this order.
fn sum(cursor: &mut Cursor<'_>, units: &[(u8, u64)]) -> Option<u64> {
    let mut total = 0_u64;
    for &(designator, size) in units {
        let mut ahead = Cursor(cursor.0);
        let digits = ahead.digits();
        if ahead.eat(designator) {
            total = total.checked_add(number(digits)?.checked_mul(size)?)?;
            *cursor = ahead;
        }
    }
    Some(total)
}

impl std::ops::Neg for Duration {
    type Output = Self;

    fn neg(self) -> Self {
        Self { negative: !self.negative && self != Self::default(), ..self }
    }
}

impl FromStr for Duration {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(&mut Cursor(text.as_bytes())).ok_or_else(|| Error::unreadable(text, "duration"))
    }
}

impl PartialOrd for Duration {
    /// Ordered only if XML Schema's four reference dates agree: `P1M` and `P30D` are not.
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)]
            .map(|(year, month)| self.length_from(year, month).cmp(&other.length_from(year, month)));
        Some(orders[0]).filter(|first| orders.iter().all(|order| order == first) && (first.is_ne() || self == other))
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::from(if self.negative { "-P" } else { "P" });
        let part =
            |out: &mut String, count: u64, unit: char| if count > 0 { write!(out, "{count}{unit}") } else { Ok(()) };
        part(&mut out, u64::from(self.months / 12), 'Y')?;
        part(&mut out, u64::from(self.months % 12), 'M')?;
        part(&mut out, self.seconds / 86_400, 'D')?;
        let has_seconds =
            !self.seconds.is_multiple_of(60) || self.attos > 0 || self.digits.0 > 0 || *self == Self::default();
        if has_seconds || !self.seconds.is_multiple_of(86_400) {
            out.push('T');
        }
        part(&mut out, self.seconds / 3600 % 24, 'H')?;
        part(&mut out, self.seconds / 60 % 60, 'M')?;
        if has_seconds {
            write!(out, "{}", self.seconds % 60)?;
            write_fraction(self.attos, self.digits.0, &mut out);
            out.push('S');
        }
        f.pad(&out)
    }
}

impl fmt::Debug for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<std::time::Duration> for Duration {
    fn from(time: std::time::Duration) -> Self {
        Self::new(0, time)
    }
}

impl TryFrom<Duration> for std::time::Duration {
    type Error = Error;

    /// Fails for a negative duration, and for one with months, whose length varies.
    fn try_from(duration: Duration) -> Result<Self> {
        if duration.negative || duration.months > 0 {
            return Err(Error::value(format!("{duration} is negative or has no fixed length")));
        }
        Ok(duration.time())
    }
}
