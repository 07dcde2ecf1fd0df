//! The regular expressions of XML Schema.
//!
//! General engines copy a Unicode class for each repetition, and so cannot hold `[\p{L} ]{1,4000}`, which contracts are
//! full of. This one shares its classes, and runs in time linear in the text.

#![cfg_attr(not(feature = "patterns"), allow(dead_code))]

mod blocks;
#[cfg(feature = "patterns")]
mod example;
#[cfg(feature = "patterns")]
mod matcher;
mod syntax;

#[cfg(feature = "patterns")]
pub use example::pattern_example;
#[cfg(feature = "patterns")]
pub(super) use matcher::Matcher;

/// Why a pattern cannot be checked, if it cannot.
pub fn pattern_problem(pattern: &str) -> Option<String> {
    syntax::parse(pattern).err()
}

#[cfg(all(test, feature = "patterns"))]
mod tests {
    use super::{Matcher, pattern_problem};

    #[test]
    fn patterns_follow_xml_schema() {
        let long = "é".repeat(4000);
        for (pattern, good, bad) in [
            (r"\d{3}|x", "123", "1234"),
            (r"[a-z-[aeiou]]+", "xyz", "xaz"),
            (r"[^a-c-[x]]", "d", "x"),
            (r"^a$", "^a$", "a"),
            (r"[\i-[:]][\c-[:]]*", "a-1", "a:b"),
            (r"[+-]?[\s\d-]+", "-1 2-", "a"),
            (r"[\w-.]\/", "-/", "_/"),
            (r"[+--][--/][\^-a]", ",._", ",.b"),
            (r"\p{IsBasicLatin}*", "abc", "äbc"),
            (r"\p{IsOgham}\P{IsTamil}\p{IsPrivateUse}", "ᚁa\u{F0000}", "ᚁஅ\u{E000}"),
            (r"\p{Lu}\P{N}", "Ä-", "Ä1"),
            (r"a.c", "a c", "a\rc"),
            (r"[a&&b]", "&", "c"),
            (r"[:alpha:]+", ":a", "z"),
            (r"(a|){2,3}b{0}(c*)*", "ac", "aaaa"),
            (r"(ab){2,}", "ababab", "ab"),
            (r"[\p{L}\p{N} ]{1,4000}", &long, &format!("{long}a")),
            (r"(a*)*b", "aab", &"a".repeat(100_000)),
        ] {
            let matcher = Matcher::new(pattern).unwrap();
            assert!(matcher.is_match(good) && !matcher.is_match(bad), "{pattern}");
        }
    }

    #[test]
    fn what_cannot_be_checked_says_why() {
        for (pattern, problem) in [
            ("[0-9", "`]` is missing"),
            ("(?:a)", "`?` follows nothing"),
            ("a)", "`)` closes nothing"),
            ("a{3,2}", "count"),
            ("[z-a]", "backwards"),
            (r"\b", r"`\b`"),
            (r"\p{IsKlingon}", "IsKlingon"),
            ("(a{1,9999}){1,9999}", "too large"),
            ("(){99999999}", "too large"),
            (&"(".repeat(100_000), "too deeply"),
        ] {
            assert!(pattern_problem(pattern).unwrap().contains(problem), "{pattern}");
            assert!(Matcher::new(pattern).is_none());
        }
    }
}
