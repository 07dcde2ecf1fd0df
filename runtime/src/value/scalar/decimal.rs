//! Exact numbers of any length.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use crate::error::{Error, Result};

/// An `xs:decimal` of any length. It keeps its trailing zeros, and compares without them.
///
/// ```
/// use wsdl_runtime::Decimal;
///
/// let price: Decimal = "+019.90".parse()?;
/// assert_eq!(price.to_string(), "19.90");
/// assert_eq!(price, Decimal::new(199, 1));
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Decimal(
    /// Without `+` or leading zeros. Empty stands for `0`, so that the default allocates nothing.
    Box<str>,
);

/// An `xs:integer` of any length. It converts from every primitive integer, and to each that it fits.
///
/// ```
/// use wsdl_runtime::{ErrorKind, Integer};
///
/// let serial: Integer = "1461501637330902918203684832716283019655932542976".parse()?;
/// assert_eq!(u128::try_from(&serial).unwrap_err().kind(), ErrorKind::Value);
/// assert_eq!(u8::try_from(Integer::from(42))?, 42);
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(Decimal);

impl Decimal {
    /// `units` divided by ten to the power of `scale`.
    pub fn new(units: i128, scale: u8) -> Self {
        let scale = usize::from(scale);
        let digits = format!("{:0>width$}", units.unsigned_abs(), width = scale + 1);
        let (whole, fraction) = digits.split_at(digits.len() - scale);
        Self::from_digits(units < 0, whole, fraction)
    }

    fn from_digits(negative: bool, whole: &str, fraction: &str) -> Self {
        let whole = whole.trim_start_matches('0');
        let is_zero = whole.is_empty() && fraction.bytes().all(|digit| digit == b'0');
        let sign = if negative && !is_zero { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        Self([sign, if whole.is_empty() { "0" } else { whole }, point, fraction].concat().into())
    }

    /// Its digits, never with an exponent.
    pub fn as_str(&self) -> &str {
        if self.0.is_empty() { "0" } else { &self.0 }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.as_str().parse().unwrap_or(f64::NAN)
    }

    /// Whether it is negative, and its digits before and after the point without outer zeros.
    pub(super) fn significant(&self) -> (bool, &str, &str) {
        let digits = self.0.trim_start_matches('-');
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        (self.0.starts_with('-'), whole.trim_start_matches('0'), fraction.trim_end_matches('0'))
    }
}

impl Integer {
    /// Its digits.
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
        {
            return Err(Error::unreadable(text, "decimal"));
        }
        Ok(Self::from_digits(text.starts_with('-'), whole, fraction))
    }
}

impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse().ok().filter(|_| !text.contains('.')).map(Self).ok_or_else(|| Error::unreadable(text, "integer"))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let ((a_negative, a_whole, a_fraction), (b_negative, b_whole, b_fraction)) =
            (self.significant(), other.significant());
        let size = (a_whole.len(), a_whole, a_fraction).cmp(&(b_whole.len(), b_whole, b_fraction));
        b_negative.cmp(&a_negative).then(if a_negative { size.reverse() } else { size })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.significant() == other.significant()
    }
}

impl Eq for Decimal {}

impl Hash for Decimal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.significant().hash(state);
    }
}

impl From<Integer> for Decimal {
    fn from(value: Integer) -> Self {
        value.0
    }
}

impl TryFrom<f64> for Decimal {
    type Error = Error;

    /// The shortest decimal that reads back as `value`. Infinities and NaN have none.
    fn try_from(value: f64) -> Result<Self> {
        value.to_string().parse()
    }
}

macro_rules! formats_as_digits {
    ($($format:ident for $ty:ty),*) => {$(
        impl fmt::$format for $ty {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let digits = self.as_str();
                f.pad_integral(!digits.starts_with('-'), "", digits.trim_start_matches('-'))
            }
        }
    )*};
}

formats_as_digits!(Display for Decimal, Debug for Decimal, Display for Integer, Debug for Integer);

macro_rules! converts_with {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Decimal {
            fn from(value: $primitive) -> Self {
                Self(itoa::Buffer::new().format(value).into())
            }
        }

        impl From<$primitive> for Integer {
            fn from(value: $primitive) -> Self {
                Self(value.into())
            }
        }

        impl TryFrom<&Integer> for $primitive {
            type Error = Error;

            fn try_from(value: &Integer) -> Result<Self> {
                value.as_str().parse().map_err(|_| Error::unreadable(value.as_str(), stringify!($primitive)))
            }
        }

        impl TryFrom<Integer> for $primitive {
            type Error = Error;

            fn try_from(value: Integer) -> Result<Self> {
                Self::try_from(&value)
            }
        }
    )*};
}

converts_with!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
