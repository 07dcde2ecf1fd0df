//! Spellings that XML Schema does not allow, and that can mean only one value.

use super::Primitive;

/// A larger exponent would make a short text a very long number.
const LARGEST_EXPONENT: u32 = 100;

impl Primitive {
    /// `text` as XML Schema would spell it. The result may still be no value, such as the 30th of February.
    pub(crate) fn respell(self, text: &str) -> Option<String> {
        match self {
            Self::Boolean => Some(text.to_ascii_lowercase()),
            Self::F32 | Self::F64 => special_float(text).map(str::to_owned),
            Self::Decimal => without_exponent(text),
            Self::DateTime => {
                let (date, time, zone) = split_date_time(text)?;
                Some(format!("{date}T{}{}", with_seconds(time.unwrap_or("00:00")), full_zone(zone)))
            }
            Self::Date => {
                let (date, time, zone) = split_date_time(text)?;
                time.is_none_or(is_midnight).then(|| format!("{date}{}", full_zone(zone)))
            }
            Self::Time => {
                let (time, zone) = split_time(text);
                Some(with_seconds(time) + &full_zone(zone))
            }
            _ if self == Self::Integer || self.is_machine_integer() => whole_number(text),
            _ => None,
        }
    }

    /// Whether `text` is the date of all zeros that databases have for "none".
    pub(crate) fn is_zero_date(self, text: &str) -> bool {
        match self {
            Self::Date | Self::DateTime => {
                let parts = split_date_time(text);
                text == "00000000"
                    || parts.is_some_and(|(date, time, _)| date == "0000-00-00" && time.is_none_or(is_midnight))
            }
            Self::GYearMonth => text == "0000-00",
            _ => false,
        }
    }
}

fn special_float(text: &str) -> Option<&'static str> {
    match text.to_ascii_lowercase().as_str() {
        "inf" | "+inf" | "infinity" | "+infinity" => Some("INF"),
        "-inf" | "-infinity" => Some("-INF"),
        "nan" => Some("NaN"),
        _ => None,
    }
}

/// Moves the point as the exponent says, if there is one.
fn without_exponent(text: &str) -> Option<String> {
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT)?;
    let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (sign, shift) = (&number[..number.len() - unsigned.len()], exponent.unsigned_abs() as usize);
    let zeros = |digits: &str| "0".repeat(shift.saturating_sub(digits.len()));
    let (digits, point) = match exponent {
        ..0 => (zeros(whole) + whole + fraction, whole.len().saturating_sub(shift)),
        _ => ([whole, fraction, &zeros(fraction)].concat(), whole.len() + shift),
    };
    Some(format!("{sign}0{}.{}", &digits[..point], &digits[point..]))
}

fn whole_number(text: &str) -> Option<String> {
    let decimal = without_exponent(text)?;
    let (whole, fraction) = decimal.split_once('.')?;
    fraction.bytes().all(|digit| digit == b'0').then(|| whole.to_owned())
}

/// The date, the time if there is one, and the zone.
fn split_date_time(text: &str) -> Option<(&str, Option<&str>, &str)> {
    let end_of_year = 1 + text.get(1..)?.find('-')?;
    let (date, rest) = text.split_at_checked(end_of_year + "-01-01".len())?;
    match rest.strip_prefix(['T', 't', ' ']).filter(|time| time.starts_with(|c: char| c.is_ascii_digit())) {
        Some(time_and_zone) => {
            let (time, zone) = split_time(time_and_zone);
            Some((date, Some(time), zone))
        }
        None => Some((date, None, rest)),
    }
}

fn split_time(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit() && !matches!(c, ':' | '.')).unwrap_or(text.len()))
}

fn with_seconds(time: &str) -> String {
    format!("{time}{}", if time.len() == "00:00".len() { ":00" } else { "" })
}

fn is_midnight(time: &str) -> bool {
    let (whole, fraction) = time.split_once('.').unwrap_or((time, "0"));
    matches!(whole, "00:00" | "00:00:00") && fraction.bytes().all(|digit| digit == b'0')
}

fn full_zone(zone: &str) -> String {
    let zone = zone.strip_prefix(' ').unwrap_or(zone);
    match zone.as_bytes() {
        b"z" | b"UTC" | b"GMT" => "Z".into(),
        [b'+' | b'-', _, _] => format!("{zone}:00"),
        [b'+' | b'-', _, _, b'0'..=b'9', b'0'..=b'9'] => format!("{}:{}", &zone[..3], &zone[3..]),
        _ => zone.into(),
    }
}
