//! The date in a cookie's `Expires`, by the lenient rules of RFC 6265 section 5.1.1.

use std::ops::RangeInclusive;

use time::{Date, Month, OffsetDateTime, Time};

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// The last `Expires` of a `Set-Cookie` header that holds a date.
pub(super) fn expiry(set_cookie: &str) -> Option<OffsetDateTime> {
    let attributes = set_cookie.split(';').skip(1).filter_map(|attribute| attribute.split_once('='));
    attributes.filter(|(name, _)| name.trim().eq_ignore_ascii_case("expires")).filter_map(|(_, it)| date(it)).last()
}

/// Each word is the first part that it can be, of those that are still missing. A zone is ignored.
fn date(text: &str) -> Option<OffsetDateTime> {
    let (mut clock, mut day, mut month, mut year) = (None, None, None, None);
    for word in text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != ':') {
        if let (None, Some(found)) = (clock, clock_in(word)) {
            clock = Some(found);
        } else if let (None, Some(found)) = (day, number_in::<u8>(word, 1..=2)) {
            day = Some(found);
        } else if let (None, Some(found)) = (month, month_in(word)) {
            month = Some(found);
        } else if year.is_none() {
            year = number_in::<i32>(word, 2..=4);
        }
    }
    let year = match year? {
        short @ ..70 => 2000 + short,
        short @ ..100 => 1900 + short,
        ..1601 => return None,
        year => year,
    };
    let [hour, minute, second] = clock?;
    let time = Time::from_hms(hour, minute, second).ok()?;
    Some(Date::from_calendar_date(year, month?, day?).ok()?.with_time(time).assume_utc())
}

/// The number that a word starts with, if it has that many digits.
fn number_in<N: std::str::FromStr>(word: &str, digits: RangeInclusive<usize>) -> Option<N> {
    let length = word.bytes().take_while(u8::is_ascii_digit).count();
    word[..length].parse().ok().filter(|_| digits.contains(&length))
}

fn clock_in(word: &str) -> Option<[u8; 3]> {
    let mut numbers = word.split(':').map(|field| number_in(field, 1..=2));
    Some([numbers.next()??, numbers.next()??, numbers.next()??])
}

fn month_in(word: &str) -> Option<Month> {
    let start = word.get(..3)?;
    let (number, _) = (1..).zip(MONTHS).find(|(_, name)| start.eq_ignore_ascii_case(name))?;
    Month::try_from(number).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_date_is_read_and_a_wrong_one_is_not() {
        let seconds =
            |text: &str| expiry(&format!("a=b; Path=/; EXPIRES = {text}")).map(OffsetDateTime::unix_timestamp);
        for text in [
            "Fri, 02 Jan 1970 00:00:05 GMT",
            "Fri, 2 Jan 1970 0:0:5 UTC",
            "Friday, 02-January-70 00:00:05 +0000",
            "Fri Jan  2 00:00:05 1970",
            "1970/jan/2nd 00:00:05; expires=never",
        ] {
            assert_eq!(seconds(text), Some(86_405), "{text}");
        }
        for text in ["", "0", "30 Feb 1970 00:00:00", "2 Jan 1970", "2 Jan 1600 00:00:00", "2 Jan 1970 24:00:00", "é"]
        {
            assert_eq!(seconds(text), None, "{text}");
        }
        assert_eq!(expiry("expires=2 Jan 1970 00:00:05"), None);
    }
}
