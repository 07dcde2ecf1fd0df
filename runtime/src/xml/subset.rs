//! The internal subset of a contract's DOCTYPE, of which only the entities count.

use std::collections::HashMap;

use super::references::Entities;
use super::{is_name, is_space};

/// Reads the declarations that `text` starts with, and gives what follows the DOCTYPE. An error is what follows the flaw.
pub(super) fn read<'a>(text: &'a str, entities: &mut Entities<'a>) -> Result<&'a str, &'a str> {
    let mut parameters = HashMap::new();
    // The rest of each text that a reference to a parameter entity has interrupted.
    let (mut rest, mut interrupted) = (text, Vec::new());
    loop {
        rest = rest.trim_start_matches(is_space);
        let flaw = interrupted.first().copied().unwrap_or(rest);
        let after = |closer: &str| rest.split_once(closer).map(|(_, after)| after).ok_or(flaw);
        rest = if let Some(outer) = interrupted.pop_if(|_| rest.is_empty()) {
            outer
        } else if let Some(end) = rest.strip_prefix(']').filter(|_| interrupted.is_empty()) {
            return end.trim_start_matches(is_space).strip_prefix('>').ok_or(flaw);
        } else if rest.starts_with("<!--") {
            after("-->")?
        } else if rest.starts_with("<?") {
            after("?>")?
        } else if let Some(reference) = rest.strip_prefix('%') {
            let (name, after) = reference.split_once(';').filter(|(name, _)| is_name(name)).ok_or(flaw)?;
            interrupted.push(after);
            // The first declaration of a name holds, so a second expansion would add nothing.
            parameters.get_mut(name).and_then(Option::take).unwrap_or_default()
        } else {
            let (declaration, after) = split_declaration(rest).ok_or(flaw)?;
            if let Some(entity) = declaration.strip_prefix("ENTITY").map(str::trim_start) {
                let declared = if entity.starts_with('%') { &mut parameters } else { &mut entities.declared };
                let (name, definition) =
                    entity.trim_start_matches('%').trim_start().split_once(is_space).ok_or(flaw)?;
                declared.entry(name).or_insert(unquoted(definition.trim()));
            }
            after
        };
    }
}

/// What stands between `<!` and the first `>` outside a literal, and what follows.
fn split_declaration(text: &str) -> Option<(&str, &str)> {
    let (text, mut quote) = (text.strip_prefix("<!")?, None);
    text.split_once(|c| {
        match quote {
            None if matches!(c, '"' | '\'') => quote = Some(c),
            Some(open) if open == c => quote = None,
            _ => {}
        }
        c == '>' && quote.is_none()
    })
}

/// `None` for the definition of an external entity.
fn unquoted(definition: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| definition.strip_prefix(quote)?.strip_suffix(quote))
}
