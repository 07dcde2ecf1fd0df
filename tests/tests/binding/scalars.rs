//! The built-in types: their odd spellings, and conversions to other crates.

use std::time::{SystemTime, UNIX_EPOCH};

use wsdl_runtime::{Date, DateTime, Decimal, DecodeOptions, Duration, Integer, Schema, Time};
use wsdl_tests::assert_fails;

/// The text that `text` is written as after it is read as a built-in type.
fn recoded(ty: &str, text: &str) -> Option<String> {
    recoded_with(ty, text, &DecodeOptions::new())
}

fn recoded_with(ty: &str, text: &str, options: &DecodeOptions) -> Option<String> {
    let xml = crate::document(&format!(r#"<v xsi:type="xs:{ty}">{text}</v>"#));
    let written = Schema::EMPTY.decode_with(xml.as_bytes(), options).ok()?.to_xml().unwrap();
    Some(roxmltree::Document::parse(&written).unwrap().root_element().text().unwrap_or_default().to_owned())
}

#[test]
fn odd_spellings_keep_their_meaning() {
    for (ty, text, written) in [
        ("dateTime", "2025-12-31T24:00:00-05:00", "2026-01-01T00:00:00-05:00"),
        ("time", "24:00:00", "00:00:00"),
        ("dateTime", "-0044-03-15T12:00:00", "-0044-03-15T12:00:00"),
        ("dateTime", " 12026-02-28T01:02:03.123456789+00:00\n", "12026-02-28T01:02:03.123456789Z"),
        ("time", "01:02:03.000000000001000", "01:02:03.000000000001000"),
        ("gMonth", "--05--", "--05"),
        ("gMonthDay", "--02-29Z", "--02-29Z"),
        ("gDay", "---31+14:00", "---31+14:00"),
        ("duration", "-P14M1DT25H0.50S", "-P1Y2M2DT1H0.50S"),
        ("duration", "P0Y", "PT0S"),
        ("double", "INF", "INF"),
        ("double", "-1e300", "-1E300"),
        ("float", "NaN", "NaN"),
        ("float", "-0", "-0"),
        ("int", "+1", "1"),
        ("unsignedInt", "-0", "0"),
        ("boolean", " 1 ", "true"),
        ("decimal", "1.", "1"),
        ("decimal", "-.000000000000000000000000000000000000000010", "-0.000000000000000000000000000000000000000010"),
        (
            "integer",
            "+001461501637330902918203684832716283019655932542976",
            "1461501637330902918203684832716283019655932542976",
        ),
        ("base64Binary", "\n aGVs\r\nbG8=\n", "aGVsbG8="),
        ("hexBinary", "0fA0", "0FA0"),
        ("normalizedString", " a\tb", " a b"),
        ("NMTOKENS", " a  b ", "a b"),
    ] {
        assert_eq!(recoded(ty, text).as_deref(), Some(written), "{ty} {text}");
    }
}

#[test]
fn impossible_values_are_refused() {
    for (ty, texts) in [
        (
            "dateTime",
            &[
                "2026-02-29T00:00:00",
                "2026-01-01T24:00:01",
                "2026-01-01",
                "2026-01-01T00:00:00+15:00",
                "02026-01-01T00:00:00",
            ][..],
        ),
        ("time", &["00:00:60", "00:00:00.", "00:00:00.0000000000000000001"]),
        ("duration", &["P", "PT", "P1S", "P1DT", "P1M1Y", "P99999999999999999999D"]),
        ("decimal", &["", ".", "1e3", "1,5", "--1"]),
        ("integer", &["1.0"]),
        ("byte", &["128", ""]),
        ("double", &["inf", "1f", "0x1"]),
        ("boolean", &["TRUE"]),
        ("base64Binary", &["aGVsbG8", "!"]),
        ("hexBinary", &["F", "ÄÄ"]),
    ] {
        texts.iter().for_each(|text| assert_eq!(recoded_with(ty, text, &strict()), None, "{ty} {text}"));
    }
}

fn strict() -> DecodeOptions {
    DecodeOptions::new().strict(true)
}

#[test]
fn a_wrong_spelling_that_can_mean_one_value_is_that_value_unless_reading_is_strict() {
    for (ty, text, written) in [
        ("boolean", "True", "true"),
        ("boolean", " FALSE ", "false"),
        ("double", "Infinity", "INF"),
        ("float", "-infinity", "-INF"),
        ("double", "nan", "NaN"),
        ("int", "12.0", "12"),
        ("long", "-9007199254740993.00", "-9007199254740993"),
        ("unsignedByte", "1.2E1", "12"),
        ("integer", "1e20", "100000000000000000000"),
        ("decimal", "1.5E-7", "0.00000015"),
        ("decimal", "-12.5e+2", "-1250"),
        ("dateTime", "2021-03-04 05:06:07", "2021-03-04T05:06:07"),
        ("dateTime", "2021-03-04T05:06:07.5+0100", "2021-03-04T05:06:07.5+01:00"),
        ("dateTime", "2021-03-04 05:06:07 -05", "2021-03-04T05:06:07-05:00"),
        ("dateTime", "2021-03-04T05:06Z", "2021-03-04T05:06:00Z"),
        ("dateTime", "2021-03-04", "2021-03-04T00:00:00"),
        ("dateTime", "2021-03-04+01:00", "2021-03-04T00:00:00+01:00"),
        ("date", "2021-03-04T00:00:00.000Z", "2021-03-04Z"),
        ("date", "2021-03-04+0100", "2021-03-04+01:00"),
        ("time", "05:06", "05:06:00"),
        ("time", "05:06:07+01", "05:06:07+01:00"),
    ] {
        assert_eq!(recoded(ty, text).as_deref(), Some(written), "{ty} {text}");
        assert_eq!(recoded_with(ty, text, &strict()), None, "{ty} {text}");
    }
}

#[test]
fn lenient_reading_never_guesses_a_value() {
    for (ty, texts) in [
        ("int", &["", " ", "1,234", "12.5", "1e-1", "1 234", "0x10", "3e9", "NaN"][..]),
        ("decimal", &["1,5", "1.234,5", "1e", "e5", "1e999999999", "Infinity"]),
        ("double", &["1,5", "1f", "Infinite"]),
        ("boolean", &["", "yes", "T", "2", "-1"]),
        (
            "date",
            &["03/04/2021", "04.03.2021", "20210304", "2021-03-04T00:00:01", "2021-03-04T23:00:00Z", "0000-00-00"],
        ),
        (
            "dateTime",
            &["2021-02-30 00:00:00", "2021-03-04 5:06", "2021-03-04T05", "2021-03-04T05:06:07 EST", "1614834367"],
        ),
        ("time", &["5", "05:06 PM", "05:06:07+1"]),
    ] {
        texts.iter().for_each(|text| assert_eq!(recoded(ty, text), None, "{ty} {text}"));
    }
}

fn parse<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

#[test]
fn values_compare_by_meaning() {
    assert_eq!(parse::<DateTime>("2026-01-01T01:00:00+01:00"), parse("2026-01-01T00:00:00Z"));
    assert_eq!(parse::<DateTime>("2026-01-01T00:00:00").partial_cmp(&parse("2026-01-01T00:00:00Z")), None);
    assert_eq!(parse::<Duration>("P1M").partial_cmp(&parse("P30D")), None);
    assert!(parse::<Duration>("P1M") < parse("P32D") && parse::<Duration>("-PT1S") < parse("PT0S"));
    assert!(["-10", "-9.5", "0", "0.05", "0.5", "9", "10"].map(parse::<Decimal>).is_sorted_by(|a, b| a < b));
    assert_eq!(i64::try_from(parse::<Integer>("-0")), Ok(0));
    assert_eq!(Decimal::try_from(1e21).unwrap().to_string(), "1000000000000000000000");
}

#[test]
fn a_timestamp_converts_to_and_from_system_time() {
    let before_epoch = UNIX_EPOCH - std::time::Duration::from_millis(500);
    assert_eq!(DateTime::from(before_epoch).to_string(), "1969-12-31T23:59:59.5Z");
    assert_eq!(SystemTime::try_from(parse::<DateTime>("1970-01-01T00:59:59.5+01:00")), Ok(before_epoch));
    assert!(SystemTime::try_from(parse::<DateTime>("2026-01-01T00:00:00")).unwrap_err().message().contains("no zone"));
}

#[test]
fn dates_agree_with_jiff_and_chrono() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let instant = jiff::Timestamp::new(random.i64(-99_999_999_999..99_999_999_999), 0).unwrap();
        let theirs = chrono::DateTime::from_timestamp(instant.as_second(), 0).unwrap();
        let ours = DateTime::from(SystemTime::from(theirs));
        assert_eq!((DateTime::from(instant), jiff::Timestamp::try_from(ours).unwrap()), (ours, instant));

        assert_eq!((DateTime::from(theirs), ours.try_into()), (ours, Ok(theirs)));
    }
    let text = "2026-03-01T12:00:00.25+05:30";
    assert_eq!(
        DateTime::try_from(&jiff::ZonedDateTime::try_from(parse::<DateTime>(text)).unwrap()).unwrap().to_string(),
        text
    );
    assert_eq!(
        DateTime::try_from(chrono::DateTime::<chrono::FixedOffset>::try_from(parse::<DateTime>(text)).unwrap())
            .unwrap()
            .to_string(),
        text
    );
    assert_eq!(parse::<Date>("2026-03-01").try_into().ok(), Some(jiff::civil::date(2026, 3, 1)));
    assert_eq!(parse::<Time>("12:30:00").try_into().ok(), chrono::NaiveTime::from_hms_opt(12, 30, 0));
    assert_eq!(parse::<Duration>("-PT1M").try_into().ok(), Some(jiff::SignedDuration::from_secs(-60)));
    assert_fails(jiff::civil::Date::try_from(parse::<Date>("12026-01-01")), "not a valid civil::Date");
}

#[test]
fn decimals_convert_to_rust_decimal_only_when_nothing_is_lost() {
    assert_eq!(
        Decimal::from(rust_decimal::Decimal::try_from(parse::<Decimal>("-19.90")).unwrap()).to_string(),
        "-19.90"
    );
    assert_fails(
        rust_decimal::Decimal::try_from(parse::<Decimal>("0.1234567890123456789012345678901")),
        "not a valid rust_decimal::Decimal",
    );
}
