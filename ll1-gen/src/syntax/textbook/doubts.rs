//! Notes on symbols that were read by the rules of the form but may have been meant otherwise.

use std::collections::{HashMap, HashSet};

use super::scan::Kind;
use super::symbols::{Role, Symbol, Vocabulary, is_capital_name, is_ellipsis};
use super::{Messages, WrittenRule};

/// Words that some authors write for the empty string, and others for a keyword.
const MAYBE_EMPTY: &[&str] = &["lambda", "empty", "epsilon", "eps", "∅", "ø", "φ", "€"];
/// Shorter names are too easily one letter apart by chance, and longer ones cost too much.
const TYPO_LENGTHS: std::ops::RangeInclusive<usize> = 4..=40;

pub(super) fn report(rules: &[WrittenRule], words: &Vocabulary, messages: &mut Messages) {
    let mut lookalikes = HashMap::new();
    for rule in rules.iter().rev() {
        lookalikes.extend(misspellings(&rule.head.text).map(|it| (it, rule.head.text.as_str())));
    }
    let mut seen = HashSet::new();
    for body in rules.iter().flat_map(|rule| &rule.bodies) {
        for (place, symbol) in body.symbols.iter().enumerate() {
            let before = place.checked_sub(1).map(|place| &body.symbols[place]);
            let is_remark = symbol.is("#") || symbol.is("--");
            match symbol.role {
                Role::Rule => mixed_brackets(symbol, before, words, messages),
                Role::Bare
                    if is_remark && before.is_some() && is_prose(&body.symbols[place + 1..]) =>
                {
                    let message =
                        format!("read `{}` and the words after it as terminals", symbol.text);
                    messages.note(symbol.span, message, "comments start with `//`");
                }
                Role::Bare if seen.insert(&symbol.text) => {
                    if let Some(help) = doubt(symbol, body.symbols.len(), words, &lookalikes) {
                        let message = format!("read `{}` as a terminal", symbol.text);
                        messages.note(symbol.span, message, &help);
                    }
                }
                Role::Bare | Role::Quoted => {}
            }
        }
    }
}

fn is_prose(symbols: &[Symbol]) -> bool {
    symbols.iter().any(|it| it.role == Role::Bare && it.text.len() > 2)
}

/// `<if> ::= if ...` and `T -> List<T>`: the name is the same with and without brackets.
fn mixed_brackets(
    symbol: &Symbol,
    before: Option<&Symbol>,
    words: &Vocabulary,
    messages: &mut Messages,
) {
    let head_is_angled =
        words.heads.get(symbol.text.as_str()).is_some_and(|it| it.kind == Kind::Angled);
    let name = &symbol.text;
    if head_is_angled && !symbol.angled {
        let help = format!("write `<{name}>` for the rule, or \"{name}\" for a terminal");
        messages.note(symbol.span, format!("read `{name}` as the rule `<{name}>`"), &help);
    } else if !head_is_angled && symbol.angled && before.is_some_and(|it| it.touches(symbol)) {
        let help = format!("for brackets that are terminals, write `< {name} >`");
        messages.note(symbol.span, format!("read `<{name}>` as the rule `{name}`"), &help);
    }
}

/// What else a terminal may have been meant as.
fn doubt(
    symbol: &Symbol,
    body_length: usize,
    words: &Vocabulary,
    lookalikes: &HashMap<String, &str>,
) -> Option<String> {
    let text = symbol.text.as_str();
    let otherwise = format!("for a terminal, write {text:?}");
    if body_length == 1 && MAYBE_EMPTY.contains(&text.to_lowercase().as_str()) {
        return Some(format!("the empty string is `ε`; {otherwise}"));
    }
    if text == "$" {
        return Some(format!(
            "only at the end of the start rule is it the end of input; {otherwise}"
        ));
    }
    if is_ellipsis(symbol) {
        return Some(format!("write out what the dots stand for; {otherwise}"));
    }
    // A change of case, as in `Number -> number`, is a habit and not a slip.
    let similar = misspellings(text).find_map(|it| lookalikes.get(&it));
    if let Some(name) = similar.filter(|name| case(name) == case(text)) {
        return Some(format!("it has no rule; did you mean `{name}`? Or else, {otherwise}"));
    }
    if symbol.angled
        || text.ends_with('\'') && text.len() > 1
        || words.capitals && is_capital_name(text)
    {
        return Some(format!("it has no rule; give it one or, {otherwise}"));
    }
    let parts = if words.capitals { words.characters(text) } else { Vec::new() };
    let is_rule = |part: &&str| words.heads.contains_key(part);
    let is_all_capitals =
        !text.contains(char::is_lowercase) && text.chars().all(char::is_alphabetic);
    let is_run = parts.iter().any(is_rule) && (!is_all_capitals || parts.iter().all(is_rule));
    is_run.then(|| format!("for several symbols, write `{}`; {otherwise}", parts.join(" ")))
}

/// Whether the name starts with a capital, and whether it has small letters.
fn case(name: &str) -> (bool, bool) {
    (name.starts_with(char::is_uppercase), name.contains(char::is_lowercase))
}

/// The word, and the word less any one letter. Two words that share one of these are a slip apart.
fn misspellings(word: &str) -> impl Iterator<Item = String> {
    let word = if TYPO_LENGTHS.contains(&word.len()) { word.to_lowercase() } else { String::new() };
    let whole = (!word.is_empty()).then(|| word.clone());
    let places: Vec<_> = word.char_indices().filter(|it| it.1.is_alphabetic()).collect();
    let less_one = move |(at, letter): (usize, char)| {
        format!("{}{}", &word[..at], &word[at + letter.len_utf8()..])
    };
    whole.into_iter().chain(places.into_iter().map(less_one))
}
