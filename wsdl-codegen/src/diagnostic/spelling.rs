//! Suggests the name that was meant.

/// The candidate that `wanted` is most likely a slip for.
pub(crate) fn closest<'a>(wanted: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let most = (wanted.len() / 4).clamp(1, 3);
    let near = candidates.filter(|candidate| candidate.len().abs_diff(wanted.len()) <= most && wanted.len() <= 100);
    near.map(|candidate| (distance(wanted, candidate), candidate))
        .filter(|&(edits, _)| edits <= most)
        .min()
        .map(|(_, best)| best)
}

/// Levenshtein's, without regard to case.
fn distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.bytes().enumerate() {
            let best = (diagonal + usize::from(!x.eq_ignore_ascii_case(&y))).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}
