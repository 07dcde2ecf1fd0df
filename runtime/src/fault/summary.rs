//! A detail in one line of bounded length: its name, its message, and the fields that a person can act on.

use super::outline::{Member, Part};
use crate::error::{HIDDEN, OneLine, start_of};

/// How much of a detail is shown.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    /// The bytes of a message or a reason.
    pub message: usize,
    /// The bytes of any other text.
    text: usize,
    pub fields: usize,
    pub items: usize,
    depth: usize,
    /// The bytes of all fields together.
    total: usize,
}

impl Bounds {
    pub const LINE: Self = Self { message: 1000, text: 200, fields: 6, items: 5, depth: 6, total: 800 };
    pub const REPORT: Self = Self { message: 8000, text: 2000, fields: 50, items: 50, depth: 12, total: 16_000 };
}

/// The parts of a `BaseFaultType`, which have their own places in a text.
pub(super) const STANDARD_PARTS: [&str; 5] =
    ["Timestamp", "Originator", "OriginatorReference", "ErrorCode", "Description"];

/// Writes values, and leaves out the texts that are `said` already.
pub(super) struct Inline<'s> {
    bounds: Bounds,
    bytes_left: usize,
    said: &'s str,
}

/// Whether `said` has all of `text`. A short text, such as a code, could be there by chance.
pub(crate) fn is_said(said: &str, text: &str) -> bool {
    let shown = OneLine { text, most_bytes: Bounds::LINE.message }.to_string();
    let core = shown.trim_end_matches(['.', '…']);
    said.match_indices(core).any(|(start, _)| {
        let (before, after) = (&said[..start], &said[start + core.len()..]);
        core.len() > 3 && !before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric)
    })
}

fn is_code(name: &str) -> bool {
    name.to_ascii_lowercase().contains("code")
}

/// Whether a member is worth a place before the others.
fn is_telling(member: &Member<'_>) -> bool {
    let name = member.name.to_ascii_lowercase();
    is_nested(member) || ["code", "message", "msg", "desc", "reason", "error"].iter().any(|word| name.contains(word))
}

fn is_nested(member: &Member<'_>) -> bool {
    member.items.len() > 1 || member.items.iter().any(|item| !matches!(item, Part::Hidden) && item.text().is_none())
}

impl<'s> Inline<'s> {
    pub fn new(bounds: Bounds, said: &'s str) -> Self {
        Self { bounds, bytes_left: bounds.total, said }
    }

    pub fn is_full(&self) -> bool {
        self.bytes_left == 0
    }

    fn spend(&mut self, shown: String) -> Option<String> {
        self.bytes_left = self.bytes_left.saturating_sub(shown.len() + 4);
        Some(shown)
    }

    /// `None` if it has nothing new to show.
    pub fn part(&mut self, part: &Part<'_>, depth: usize) -> Option<String> {
        match part {
            Part::Hidden => self.spend(HIDDEN.into()),
            Part::Text(text) | Part::Figure(text) if is_said(self.said, text) => None,
            Part::Figure(text) => self.spend(OneLine { text, most_bytes: 80 }.to_string()),
            Part::Text(text) => {
                let shown = start_of(text.trim(), self.bounds.text);
                self.spend(format!("{shown:?}{}", if shown.len() < text.trim().len() { "…" } else { "" }))
            }
            _ if depth > self.bounds.depth => self.spend("…".into()),
            Part::List(items) => self.list(items, depth + 1),
            _ => match &part.members()[..] {
                // The wrapper around a list adds nothing.
                [only] if only.name.is_empty() || is_nested(only) => self.occurrences(only, depth + 1),
                members => self.members(members.iter().collect(), depth + 1).map(|shown| format!("{{{shown}}}")),
            },
        }
    }

    fn occurrences(&mut self, member: &Member<'_>, depth: usize) -> Option<String> {
        match &member.items[..] {
            [only] => self.part(only, depth),
            items => self.list(items, depth),
        }
    }

    fn list(&mut self, items: &[Part<'_>], depth: usize) -> Option<String> {
        let (mut shown, mut rest) = (Vec::new(), items.iter());
        while shown.len() < self.bounds.items
            && !self.is_full()
            && let Some(item) = rest.next()
        {
            shown.extend(self.part(item, depth));
        }
        joined(shown, rest.len()).map(|shown| format!("[{shown}]"))
    }

    pub fn members(&mut self, mut members: Vec<&Member<'_>>, depth: usize) -> Option<String> {
        if members.len() > self.bounds.fields {
            members.sort_by_cached_key(|member| !is_telling(member));
        }
        let (mut shown, mut rest) = (Vec::new(), members.into_iter());
        while shown.len() < self.bounds.fields
            && !self.is_full()
            && let Some(member) = rest.next()
        {
            if let Some(value) = self.occurrences(member, depth) {
                let name = start_of(member.name, 80);
                self.bytes_left = self.bytes_left.saturating_sub(name.len());
                shown.push(if name.is_empty() { value } else { format!("{name} = {value}") });
            }
        }
        joined(shown, rest.len())
    }
}

fn joined(mut shown: Vec<String>, more: usize) -> Option<String> {
    if more > 0 {
        shown.push(format!("and {more} more"));
    }
    (!shown.is_empty()).then(|| shown.join(", "))
}

/// What a detail says beyond its name and beyond what is `said`. Beside a message, only codes, lists and structs are shown.
pub(crate) fn content(part: &Part<'_>, said: &str) -> Option<String> {
    let message = part.message();
    let mut lead = message.as_deref().map(|text| OneLine { text, most_bytes: Bounds::LINE.message }.to_string());
    let all = part.members();
    if lead.is_none() && part.is_base_fault() {
        let code = all.iter().find(|member| member.name == "ErrorCode").and_then(|member| member.items[0].text());
        lead = code.map(|text| format!("error code {}", OneLine { text: &text, most_bytes: 80 }));
    }
    let is_standard = |name: &str| STANDARD_PARTS[..if part.is_base_fault() { 5 } else { 3 }].contains(&name);
    let is_message =
        |member: &Member<'_>| message.is_some() && member.items.len() == 1 && member.items[0].text() == message;
    let is_shown = |member: &&Member<'_>| {
        !is_standard(member.name)
            && !is_message(member)
            && (message.is_none() || is_code(member.name) || is_nested(member))
    };
    let said_with_lead = format!("{said} {}", lead.as_deref().unwrap_or_default());
    let mut inline = Inline::new(Bounds::LINE, &said_with_lead);
    let fields = match part {
        Part::Hidden | Part::List(_) => inline.part(part, 0),
        _ => inline.members(all.iter().filter(is_shown).collect(), 0),
    };
    match (lead.filter(|lead| !is_said(said, lead)), fields) {
        (Some(lead), Some(fields)) => Some(format!("{lead} ({fields})")),
        (lead, fields) => lead.or(fields),
    }
}

/// The name of a detail, and its [`content`] if it has any.
pub(crate) fn line(name: &str, part: Option<&Part<'_>>) -> String {
    let name = OneLine { text: name, most_bytes: 200 };
    part.and_then(|part| content(part, "")).map_or_else(|| name.to_string(), |content| format!("{name}: {content}"))
}

/// The same with every field, for a fault whose type cannot be sent.
pub(super) fn line_with_all_fields(name: &str, part: &Part<'_>) -> String {
    let message =
        part.message().map(|text| format!(": {}", OneLine { text: &text, most_bytes: Bounds::REPORT.message }));
    let (lead, all) = (format!("{name}{}", message.unwrap_or_default()), part.members());
    let own = all.iter().filter(|member| !(part.is_base_fault() && STANDARD_PARTS.contains(&member.name)));
    match Inline::new(Bounds::REPORT, &lead).members(own.collect(), 0) {
        Some(fields) => format!("{lead} ({fields})"),
        None => lead,
    }
}
