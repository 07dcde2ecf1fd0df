//! The value of a `Content-Type` header.

pub(crate) struct MediaType<'a> {
    essence: &'a str,
    parameters: &'a str,
}

impl<'a> MediaType<'a> {
    pub fn parse(value: &'a str) -> Self {
        let (essence, parameters) = value.split_once(';').unwrap_or((value, ""));
        Self { essence: essence.trim(), parameters }
    }

    pub fn is(&self, essence: &str) -> bool {
        self.essence.eq_ignore_ascii_case(essence)
    }

    /// Servers leave out the quotes that a URI needs, so a value runs to the next semicolon.
    pub fn parameter(&self, wanted: &str) -> Option<String> {
        let mut rest = self.parameters;
        loop {
            let (name, after) = rest.split_once('=')?;
            let mut value = String::new();
            if let Some(quoted) = after.trim_start().strip_prefix('"') {
                let mut chars = quoted.chars();
                while let Some(c) = chars.next().filter(|&c| c != '"') {
                    value.extend(if c == '\\' { chars.next() } else { Some(c) });
                }
                rest = chars.as_str();
            } else {
                let (plain, after) = after.split_once(';').unwrap_or((after, ""));
                (value, rest) = (plain.trim().to_owned(), after);
            }
            if name.rsplit(';').next().is_some_and(|name| name.trim().eq_ignore_ascii_case(wanted)) {
                return Some(value).filter(|value| !value.is_empty());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::MediaType;

    #[test]
    fn parameters_are_found_quoted_or_not() {
        let media =
            MediaType::parse(r#" Multipart/Related ;info="a;charset=x\"" ; flag; CHARSET = utf-8 ;start=<a=b>"#);
        assert!(media.is("multipart/related"));
        let found = ["info", "charset", "start", "flag"].map(|name| media.parameter(name));
        assert_eq!(found, [Some("a;charset=x\"".into()), Some("utf-8".into()), Some("<a=b>".into()), None]);
    }
}
