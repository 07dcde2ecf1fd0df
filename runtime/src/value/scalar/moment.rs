//! The representation that all eight date and time types share.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::error::{Error, Result};

/// Fractions of a second are kept to so many digits.
pub(super) const MOST_DIGITS: u8 = 18;
pub(super) const ATTOS_PER_SECOND: u64 = 1_000_000_000_000_000_000;
pub(super) const ATTOS_PER_NANO: u64 = 1_000_000_000;

/// Which parts a type has.
#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub name: &'static str,
    pub year: bool,
    pub month: bool,
    pub day: bool,
    pub time: bool,
}

/// Parts that a type lacks are those of [`Moment::REFERENCE`].
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub year: i32,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub attos: u64,
    /// The fewest digits that the fraction is written with. It is no part of the value.
    pub digits: u8,
    /// Minutes east of UTC.
    pub offset: Option<i16>,
}

pub(super) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        self.0.strip_prefix(&[byte]).map(|rest| self.0 = rest).is_some()
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Option<()> {
        self.eat(byte).then_some(())
    }

    #[inline]
    fn two_digits(&mut self) -> Option<u8> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] = self.0 else { return None };
        self.0 = rest;
        Some((tens - b'0') * 10 + (ones - b'0'))
    }

    #[inline]
    pub fn digits(&mut self) -> &'a [u8] {
        let count = self.0.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        digits
    }

    /// The digits after a point in attoseconds, and how many are kept. `None` if there are none, or any would be lost.
    pub fn fraction(&mut self) -> Option<(u64, u8)> {
        let digits = self.digits();
        let (kept, rest) = digits.split_at(digits.len().min(MOST_DIGITS.into()));
        let count = kept.len() as u8;
        rest.iter().all(|&digit| digit == b'0').then_some((number(kept)? * attos_in_last_of(count), count))
    }
}

/// What the last of so many digits after the point stands for.
pub(super) fn attos_in_last_of(digits: u8) -> u64 {
    10_u64.pow(MOST_DIGITS.saturating_sub(digits).into())
}

#[inline]
pub(super) fn number(digits: &[u8]) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0_u64, |sum, digit| sum.checked_mul(10)?.checked_add(u64::from(digit - b'0')))
}

pub(super) fn write_fraction(attos: u64, fewest_digits: u8, out: &mut String) {
    if attos > 0 || fewest_digits > 0 {
        let mut buffer = itoa::Buffer::new();
        // The leading 1 keeps the zeros after the point.
        let digits = &buffer.format(ATTOS_PER_SECOND + attos)[1..];
        out.push('.');
        out.push_str(&digits[..digits.trim_end_matches('0').len().max(fewest_digits.into())]);
    }
}

/// Days from 1970-01-01 in the proleptic Gregorian calendar.
pub(super) fn days_from_epoch(year: i64, month: u8, day: u8) -> i64 {
    // Counting from March puts the leap day at the end of the year.
    let (year, month) = if month > 2 { (year, i64::from(month) - 3) } else { (year - 1, i64::from(month) + 9) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + i64::from(day) - 719_469
}

impl Moment {
    /// A leap year and a long month, so that every `gMonthDay` and `gDay` is a real date.
    pub const REFERENCE: Self =
        Self { year: 1972, month: 1, day: 1, hour: 0, minute: 0, second: 0, attos: 0, digits: 0, offset: None };

    pub fn parse(text: &str, parts: Parts) -> Result<Self> {
        Self::read(&mut Cursor(text.as_bytes()), parts).ok_or_else(|| Error::unreadable(text, parts.name))
    }

    #[inline]
    fn read(cursor: &mut Cursor<'_>, parts: Parts) -> Option<Self> {
        let mut moment = Self::REFERENCE;
        let has_date = parts.year || parts.month || parts.day;
        if parts.year {
            let sign = if cursor.eat(b'-') { -1 } else { 1 };
            let digits =
                Some(cursor.digits()).filter(|digits| digits.len() == 4 || (digits.len() > 4 && digits[0] != b'0'))?;
            moment.year = i32::try_from(i64::try_from(number(digits)?).ok()? * sign).ok()?;
        } else if has_date {
            cursor.expect(b'-')?;
        }
        if parts.month || parts.day {
            cursor.expect(b'-')?;
        }
        if parts.month {
            moment.month = cursor.two_digits()?;
        }
        if parts.day {
            cursor.expect(b'-')?;
            moment.day = cursor.two_digits()?;
        } else if !parts.year && parts.month {
            // The first edition of XML Schema wrote a gMonth as `--05--`.
            cursor.0 = cursor.0.strip_prefix(b"--").unwrap_or(cursor.0);
        }
        if parts.time {
            if has_date {
                cursor.expect(b'T')?;
            }
            moment.read_time(cursor)?;
        }
        moment.read_offset(cursor)?;
        cursor.0.is_empty().then_some(())?;
        if (moment.hour, moment.minute, moment.second, moment.attos) == (24, 0, 0, 0) {
            let midnight = Self { hour: 0, ..moment }.checked()?;
            let next_day = Self::from_local_seconds(midnight.local_seconds() + 86_400)?;
            return Some(if has_date {
                Self { offset: moment.offset, digits: moment.digits, ..next_day }
            } else {
                midnight
            });
        }
        moment.checked()
    }

    #[inline]
    fn read_time(&mut self, cursor: &mut Cursor<'_>) -> Option<()> {
        self.hour = cursor.two_digits()?;
        cursor.expect(b':')?;
        self.minute = cursor.two_digits()?;
        cursor.expect(b':')?;
        self.second = cursor.two_digits()?;
        if cursor.eat(b'.') {
            (self.attos, self.digits) = cursor.fraction()?;
        }
        Some(())
    }

    #[inline]
    fn read_offset(&mut self, cursor: &mut Cursor<'_>) -> Option<()> {
        if cursor.eat(b'Z') {
            self.offset = Some(0);
        } else if !cursor.0.is_empty() {
            let sign = if cursor.eat(b'-') { -1 } else { cursor.expect(b'+').map(|()| 1)? };
            let hours = cursor.two_digits()?;
            cursor.expect(b':')?;
            let minutes = cursor.two_digits().filter(|&minutes| minutes < 60)?;
            self.offset = Some(sign * (i16::from(hours) * 60 + i16::from(minutes)));
        }
        Some(())
    }

    /// Itself, if every part is in range.
    #[inline]
    pub fn checked(self) -> Option<Self> {
        let last_day = match self.month {
            2 if self.year % 4 == 0 && (self.year % 100 != 0 || self.year % 400 == 0) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => return None,
        };
        let is_time = self.hour < 24 && self.minute < 60 && self.second < 60 && self.attos < ATTOS_PER_SECOND;
        let is_offset = self.offset.is_none_or(|minutes| (-840..=840).contains(&minutes));
        ((1..=last_day).contains(&self.day) && is_time && is_offset).then_some(self)
    }

    pub fn write(&self, parts: Parts, out: &mut String) {
        // The masks let the compiler see that each digit is one byte.
        let two_digits = |out: &mut String, value: u8| {
            out.push(char::from(b'0' | ((value / 10) & 15)));
            out.push(char::from(b'0' | ((value % 10) & 15)));
        };
        let after = |out: &mut String, separator: char, value: u8| {
            out.push(separator);
            two_digits(out, value);
        };
        let has_date = parts.year || parts.month || parts.day;
        if (parts.year && self.year < 0) || (!parts.year && has_date) {
            out.push('-');
        }
        match self.year.unsigned_abs() {
            _ if !parts.year => {}
            year @ 10_000.. => out.push_str(itoa::Buffer::new().format(year)),
            year => [year / 100, year % 100].into_iter().for_each(|half| two_digits(out, half as u8)),
        }
        if parts.month {
            after(out, '-', self.month);
        } else if parts.day {
            out.push('-');
        }
        if parts.day {
            after(out, '-', self.day);
        }
        if parts.time {
            if has_date {
                out.push('T');
            }
            two_digits(out, self.hour);
            after(out, ':', self.minute);
            after(out, ':', self.second);
            write_fraction(self.attos, self.digits, out);
        }
        match self.offset {
            None => {}
            Some(0) => out.push('Z'),
            Some(minutes) => {
                after(out, if minutes < 0 { '-' } else { '+' }, (minutes.abs() / 60) as u8);
                after(out, ':', (minutes.abs() % 60) as u8);
            }
        }
    }

    fn local_seconds(&self) -> i64 {
        let time = i64::from(self.hour) * 3600 + i64::from(self.minute) * 60 + i64::from(self.second);
        days_from_epoch(self.year.into(), self.month, self.day) * 86_400 + time
    }

    /// Seconds from the Unix epoch, taking a missing zone as UTC.
    pub fn unix_seconds(&self) -> i64 {
        self.local_seconds() - i64::from(self.offset.unwrap_or(0)) * 60
    }

    /// The moment without a zone, if its year fits.
    pub fn from_local_seconds(seconds: i64) -> Option<Self> {
        let (days, time) = (seconds.div_euclid(86_400), seconds.rem_euclid(86_400));
        // 400 years have 146,097 days, so this estimate is at most one year off.
        let estimate = 1970 + (days * 400).div_euclid(146_097);
        let year = (estimate - 1..=estimate + 1).rfind(|&year| days_from_epoch(year, 1, 1) <= days)?;
        let month = (1..=12).rfind(|&month| days_from_epoch(year, month, 1) <= days)?;
        Some(Self {
            year: year.try_into().ok()?,
            month,
            day: (days - days_from_epoch(year, month, 1) + 1) as u8,
            hour: (time / 3600) as u8,
            minute: (time / 60 % 60) as u8,
            second: (time % 60) as u8,
            ..Self::REFERENCE
        })
    }

    fn key(&self) -> (bool, i64, u64) {
        (self.offset.is_some(), self.unix_seconds(), self.attos)
    }
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Moment {}

impl Hash for Moment {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl PartialOrd for Moment {
    /// A moment without a zone is ordered against one with a zone only if no zone could change that.
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let ((a_zoned, a, a_attos), (b_zoned, b, b_attos)) = (self.key(), other.key());
        (a_zoned == b_zoned || a.abs_diff(b) > 14 * 3600).then(|| (a, a_attos).cmp(&(b, b_attos)))
    }
}
