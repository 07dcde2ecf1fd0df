//! Indents what the writer has written.

use super::trim;

/// Deeper levels are indented no further, so that the output stays linear in the input.
const DEEPEST: usize = 64;

/// `xml` has only elements and text, and no `>` outside its markup.
pub(crate) fn indented(xml: &str) -> String {
    let pieces: Vec<(&str, &str)> = xml.split('<').filter_map(|piece| piece.split_once('>')).collect();
    let (is_end, is_empty) = (|tag: &str| tag.starts_with('/'), |tag: &str| tag.ends_with('/'));

    // For each start tag, whether white space inside its element would change a value.
    let (mut is_verbatim, mut open) = (vec![false; pieces.len()], Vec::new());
    for (index, &(tag, text)) in pieces.iter().enumerate() {
        if is_end(tag) {
            open.pop();
        } else if !is_empty(tag) {
            let is_leaf = pieces.get(index + 1).is_some_and(|(next, _)| is_end(next));
            is_verbatim[index] = is_leaf || tag.contains(" xml:space=\"preserve\"");
            open.push(index);
        }
        if let Some(&parent) = open.last() {
            is_verbatim[parent] |= !trim(text).is_empty();
        }
    }

    // `verbatim_from` is the depth of the outermost element that is copied as it is.
    let (mut out, mut depth, mut verbatim_from) = (String::new(), 0_usize, None);
    for (index, &(tag, text)) in pieces.iter().enumerate() {
        depth = depth.saturating_sub(is_end(tag).into());
        if verbatim_from.is_none() && index > 0 {
            out.push('\n');
            (0..depth.min(DEEPEST)).for_each(|_| out.push_str("  "));
        }
        out.extend(["<", tag, ">"]);
        if is_end(tag) {
            verbatim_from = verbatim_from.filter(|&from| from < depth);
        } else if !is_empty(tag) {
            verbatim_from = verbatim_from.or(is_verbatim[index].then_some(depth));
            depth += 1;
        }
        out.extend(verbatim_from.map(|_| text));
    }
    out
}
