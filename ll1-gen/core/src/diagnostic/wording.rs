//! Pieces of messages: lists, and the "did you mean".

/// `a`, `a or b`, `a, b or c`; a long list ends in a count.
pub fn list(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    const SHOWN: usize = 6;
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > SHOWN + 1 {
        let hidden = items.split_off(SHOWN).len();
        items.push(format!("{hidden} more"));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// The candidate that `word` is most likely a slip for. The first wins a tie.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let letters =
        |text: &str| Vec::from_iter(text.chars().take(LONGEST).flat_map(char::to_lowercase));
    let word = letters(word);
    // Any name of one letter is a single slip away from any other.
    let allowed = (word.len() / 3).max(1).min(word.len().saturating_sub(1));
    let scored = candidates.into_iter().filter_map(|candidate| {
        let other = letters(candidate);
        (word.len().abs_diff(other.len()) <= allowed).then(|| (distance(&word, &other), candidate))
    });
    scored.filter(|&(slips, _)| slips <= allowed).min_by_key(|&(slips, _)| slips).map(|it| it.1)
}

/// The least number of insertions, deletions, replacements and swaps of neighbours.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![Vec::from_iter(0..=b.len())];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut least =
                (rows[i][j] + usize::from(a[i] != b[j])).min(rows[i][j + 1].min(row[j]) + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                least = least.min(rows[i - 1][j - 1] + 1);
            }
            row.push(least);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
