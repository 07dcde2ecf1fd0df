//! Makes a text that a pattern matches, for the command's samples.

use super::matcher::{characters, contains};
use super::syntax::{Expression, parse};

/// A text of `pattern` that takes the branch with this number where there is one. Repetitions grow until it has
/// `length` characters, if they can.
pub fn pattern_example(pattern: &str, branch: usize, length: usize) -> Option<String> {
    let (expression, mut shortest, mut text) = (parse(pattern).ok()?, String::new(), String::new());
    write(&expression, branch, &mut 0, &mut shortest)?;
    write(&expression, branch, &mut length.saturating_sub(shortest.chars().count()), &mut text)?;
    Some(text)
}

/// `spare` is how many characters are wanted beyond the fewest.
fn write(expression: &Expression, branch: usize, spare: &mut usize, text: &mut String) -> Option<()> {
    match expression {
        Expression::One(class) => {
            let set = characters(class);
            let any = || set.ranges().iter().map(|range| range.end()).find(|&c| c >= ' ');
            text.push("1aA0".chars().chain(' '..='~').find(|&c| contains(&set, c)).or_else(any)?);
        }
        Expression::Sequence(parts) => parts.iter().try_for_each(|part| write(part, branch, spare, text))?,
        Expression::Choice(branches) => write(branches.get(branch).or(branches.first())?, branch, spare, text)?,
        Expression::Repeat { inner, min, max } => {
            (0..*min).try_for_each(|_| write(inner, branch, spare, text))?;
            for _ in *min..max.unwrap_or(u32::MAX) {
                if *spare == 0 {
                    break;
                }
                let start = text.len();
                write(inner, branch, &mut 0, text)?;
                *spare = spare.saturating_sub(text[start..].chars().count().max(1));
            }
        }
    }
    Some(())
}
