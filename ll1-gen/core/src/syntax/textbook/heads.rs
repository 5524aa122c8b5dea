//! Names that only their use as a head shows to be names: `S"` for `S''`, and `[q0]` for a state.

use super::scan::{arrow_at, is_name, is_name_char};

/// Bounds the search for a closing bracket, which a line may start many times.
const LONGEST: usize = 64;
const BRACKETS: [(char, char); 3] = [('[', ']'), ('(', ')'), ('{', '}')];

#[derive(Default)]
pub(super) struct OddHeads<'a> {
    /// Without their double quote.
    primed: Vec<&'a str>,
    /// Each opening bracket with the name inside it.
    bracketed: Vec<(char, String)>,
}

impl<'a> OddHeads<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut heads = Self::default();
        for line in source.lines().map(str::trim_start) {
            let is_head = |length: usize| {
                let rest = line[length..].trim_start();
                arrow_at(rest).is_some()
            };
            let stem = &line[..line.find(|it| !is_name_char(it)).unwrap_or(line.len())];
            if let Some(mark) = line[stem.len()..].chars().next().filter(|&it| is_double_prime(it))
                && is_name(stem)
                && is_head(stem.len() + mark.len_utf8())
            {
                heads.primed.push(stem);
            }
            if let Some((name, _)) = bracketed(line).filter(|it| is_head(it.1)) {
                heads.bracketed.push(name);
            }
        }
        heads
    }

    /// Whether `mark` is a double prime after this word.
    pub fn is_primed(&self, word: &str, mark: char) -> bool {
        is_double_prime(mark) && self.primed.iter().any(|stem| word.ends_with(stem))
    }

    /// The name and the length of the head in brackets that `text` starts with.
    pub fn bracketed(&self, text: &str) -> Option<(String, usize)> {
        self.bracketed.first()?;
        let (name, length) = bracketed(text).filter(|it| self.bracketed.contains(&it.0))?;
        Some((name.1, length))
    }
}

fn is_double_prime(mark: char) -> bool {
    matches!(mark, '"' | '”' | '“')
}

/// `[q0, X, q1]` is called `q0 X q1`.
fn bracketed(text: &str) -> Option<((char, String), usize)> {
    let &(opener, closer) = BRACKETS.iter().find(|pair| text.starts_with(pair.0))?;
    let is_inside = |it: char| is_name_char(it) || " ,'".contains(it);
    let (end, _) = text
        .char_indices()
        .take(LONGEST)
        .skip(1)
        .find(|it| !is_inside(it.1))
        .filter(|it| it.1 == closer)?;
    let words = Vec::from_iter(text[1..end].split([' ', ',']).filter(|word| !word.is_empty()));
    words.first()?.starts_with(char::is_alphabetic).then(|| ((opener, words.join(" ")), end + 1))
}
