//! Mistakes inside one token: a misspelt keyword, a bad escape, a missing quote.

use super::alloc::string::{String, ToString};
use super::lex::allowed::Allowed;
use super::lex::tokens::is_in_word;
use super::text::span::Span;
use super::window::Lexing;

/// How many mistakes in one string are mended.
const MAX_FLAWS: usize = 16;
/// The most bytes in an escape before the character that is at fault.
const MAX_ESCAPE: usize = 12;

/// Whether `word` is `keyword` but for case, or for one slip of the fingers. A short keyword allows
/// fewer kinds of slip, or every short name would be near one.
pub(crate) fn is_misspelling(word: &str, keyword: &str) -> bool {
    let (mut word, mut rest) = (word.as_bytes(), keyword.as_bytes());
    if word.len().abs_diff(rest.len()) > 1 || rest.len() < 2 || !keyword.chars().all(is_in_word) {
        return false;
    }
    let is_doubled = word.windows(2).any(|pair| pair[0] == pair[1]);
    let is_same = u8::eq_ignore_ascii_case;
    while word.first().zip(rest.first()).is_some_and(|(one, other)| is_same(one, other)) {
        (word, rest) = (&word[1..], &rest[1..]);
    }
    while word.last().zip(rest.last()).is_some_and(|(one, other)| is_same(one, other)) {
        (word, rest) = (&word[..word.len() - 1], &rest[..rest.len() - 1]);
    }
    match (word, rest) {
        ([], []) => true,
        ([a, b], [c, d]) => is_same(a, d) && is_same(b, c),
        ([_], []) if is_doubled => true,
        ([_], []) | ([], [_]) => keyword.len() >= 3,
        ([_], [_]) => keyword.len() >= 4,
        _ => false,
    }
}

/// A bad string, made into a token.
pub(crate) struct Mended {
    pub(crate) kind: u16,
    pub(crate) text: String,
    /// The first escape or character that was at fault, within the string.
    pub(crate) flaw: Option<Span>,
}

impl Lexing<'_> {
    /// The kind of token that the whole of `text` is.
    pub(crate) fn kind_of(&self, mode: u16, text: &str) -> Option<u16> {
        let found = self.source.borrow().scan_other(mode, text, Allowed::ALL);
        (found.found() == Some(text.len())).then_some(found.token)
    }

    /// Doubles the backslash of each bad escape, escapes control characters, and adds the last quote.
    pub(crate) fn mend_string(&self, mode: u16, string: &str) -> Option<Mended> {
        let quote = string.chars().next().filter(|&it| "\"'`".contains(it))?;
        let (mut text, mut flaw) = (string.to_string(), None);
        for _ in 0..MAX_FLAWS {
            let scanned = self.source.borrow().scan_other(mode, &text, Allowed::ALL);
            if let Some(end) = scanned.found() {
                return (end == text.len()).then_some(Mended { kind: scanned.token, text, flaw });
            }
            let stop = scanned.end;
            let Some(bad) = text.get(stop..)?.chars().next() else {
                text.push(quote);
                continue;
            };
            let start = escape_around(&text, stop);
            let end = if bad == quote { stop } else { stop + bad.len_utf8() };
            flaw.get_or_insert(Span::new(start.unwrap_or(stop), end.min(string.len())));
            match start {
                Some(start) => text.insert(start, '\\'),
                None if bad.is_control() => {
                    text =
                        [&text[..stop], &bad.escape_default().to_string(), &text[end..]].concat();
                }
                None => return None,
            }
        }
        None
    }
}

/// The backslash whose escape a scan was reading when it stopped.
fn escape_around(text: &str, stop: usize) -> Option<usize> {
    let before = text[..stop].trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '{');
    let backslashes = before.len() - before.trim_end_matches('\\').len();
    let is_after_whole_escape = stop > before.len() && text[stop..].starts_with(char::is_control);
    (backslashes % 2 == 1 && stop - before.len() < MAX_ESCAPE && !is_after_whole_escape)
        .then(|| before.len() - 1)
}
