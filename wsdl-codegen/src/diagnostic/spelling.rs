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

/// The edits between two words, without regard to case. Swapping two neighbours is one edit.
fn distance(a: &str, b: &str) -> usize {
    let (a, b) = (a.to_ascii_lowercase().into_bytes(), b.to_ascii_lowercase().into_bytes());
    let mut rows = vec![(0..=b.len()).collect::<Vec<_>>()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let best = (rows[i][j] + usize::from(a[i] != b[j])).min(row[j] + 1).min(rows[i][j + 1] + 1);
            let is_swap = i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j];
            row.push(if is_swap { best.min(rows[i - 1][j - 1] + 1) } else { best });
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
