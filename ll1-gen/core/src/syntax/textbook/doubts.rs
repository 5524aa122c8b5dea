//! Notes on symbols that were read by the rules of the form but may have been meant otherwise.

use std::collections::{HashMap, HashSet};

use super::scan::Kind;
use super::symbols::{Body, COMPACT_WORDS, Role, Symbol, Vocabulary, is_capital_name, is_ellipsis};
use super::{Messages, WrittenRule};

/// Words that some authors write for the empty string, and others for a keyword.
const MAYBE_EMPTY: &[&str] = &["lambda", "empty", "epsilon", "eps", "∅", "ø", "φ", "€"];
/// What stands for the empty string where `ε` cannot be typed, in grammars of single letters.
const STAND_INS: &[&str] = &["@", "^", "&", "~", "!", "_", "null", "nil", "NULL", "NIL"];
/// Shorter names are too easily one letter apart by chance, and longer ones cost too much.
const TYPO_LENGTHS: std::ops::RangeInclusive<usize> = 4..=40;

pub(super) fn report(rules: &[WrittenRule], words: &Vocabulary, messages: &mut Messages) {
    let mut lookalikes = HashMap::new();
    for rule in rules.iter().rev() {
        lookalikes.extend(misspellings(&rule.head.text).map(|it| (it, rule.head.text.as_str())));
    }
    let mut seen = HashSet::new();
    let context = Context::new(rules);
    for (rule, body) in
        rules.iter().flat_map(|rule| rule.bodies.iter().map(move |body| (rule, body)))
    {
        note_joined_brackets(body, messages);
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
                    let help = doubt(symbol, body.symbols.len(), words, &lookalikes);
                    if let Some(help) = help.or_else(|| context.doubt(&symbol.text, rule, words)) {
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
    if let Some(typed) = text.parse().ok().and_then(typed_twin) {
        let code = text.chars().next().map_or(0, u32::from);
        return Some(format!(
            "it is U+{code:04X}, which `{typed}` in an input does not match; \
             write `{typed}` or, {otherwise}"
        ));
    }
    let parts = words.as_run(text)?;
    Some(format!("for several symbols, write `{}`; {otherwise}", parts.join(" ")))
}

/// The character on a keyboard that a typeset one stands for.
pub fn typed_twin(character: char) -> Option<char> {
    Some(match character {
        '∗' | '⋆' | '✱' | '⁎' => '*',
        '−' | '–' | '‒' | '‐' | '‑' => '-',
        '∕' | '⁄' => '/',
        '∶' => ':',
        '∼' | '˜' => '~',
        'ˆ' => '^',
        '！'..='～' => char::from_u32(u32::from(character) - 0xFEE0)?,
        _ => return None,
    })
}

/// What the other rules say about a terminal.
struct Context<'a> {
    has_empty: bool,
    /// The terminals that stand beside another symbol somewhere.
    in_sequences: HashSet<&'a str>,
    terminals: HashSet<&'a str>,
}

impl<'a> Context<'a> {
    fn new(rules: &'a [WrittenRule]) -> Self {
        let bodies = || rules.iter().flat_map(|rule| &rule.bodies);
        let terminals = |least: usize| {
            let symbols =
                bodies().filter(|it| it.symbols.len() >= least).flat_map(|it| &it.symbols);
            symbols.filter(|it| it.role != Role::Rule).map(|it| it.text.as_str()).collect()
        };
        let has_empty = bodies().any(|body| body.symbols.is_empty());
        Self { has_empty, in_sequences: terminals(2), terminals: terminals(1) }
    }

    /// `e` or `#` as a whole alternative, and `ac` beside `a S b`.
    fn doubt(&self, text: &str, rule: &WrittenRule, words: &Vocabulary) -> Option<String> {
        let otherwise = format!("for a terminal, write {text:?}");
        let is_lone = |body: &Body, is_like: &dyn Fn(&str) -> bool| match &body.symbols[..] {
            [only] => only.role == Role::Bare && is_like(&only.text),
            _ => false,
        };
        // Not the last of `c | d | e`, nor one of several operators.
        let is_in_series = match text {
            "e" => rule.bodies.iter().any(|it| is_lone(it, &|other| other == "d")),
            _ => rule
                .bodies
                .iter()
                .all(|it| is_lone(it, &|other| !other.contains(char::is_alphanumeric))),
        };
        let could_be_empty =
            ["e", "#"].contains(&text) || words.capitals && STAND_INS.contains(&text);
        if could_be_empty && !self.has_empty && !self.in_sequences.contains(text) && !is_in_series {
            return Some(format!("the empty string is `ε`; {otherwise}"));
        }
        let letters =
            Vec::from_iter(text.char_indices().map(|(at, it)| &text[at..at + it.len_utf8()]));
        let is_known = |letter: &&str| self.terminals.contains(letter);
        let is_plausible = |letter: &&str| is_known(letter) || ("a"..="d").contains(letter);
        let is_run = words.capitals
            && (2..=5).contains(&letters.len())
            && text.chars().all(char::is_alphanumeric)
            && !COMPACT_WORDS.contains(&text)
            && (words.splits_runs || letters.iter().any(is_known))
            && letters.iter().all(is_plausible);
        is_run.then(|| format!("for several symbols, write `{}`; {otherwise}", letters.join(" ")))
    }
}

/// `(*` and `[[`, with a space on each side, are read as two symbols.
fn note_joined_brackets(body: &Body, messages: &mut Messages) {
    let is_sign = |it: &Symbol| it.role == Role::Bare && !it.text.contains(char::is_alphanumeric);
    let groups = body.symbols.chunk_by(|before, next| before.touches(next));
    for group in groups.filter(|group| group.len() < body.symbols.len()) {
        let [first, second] = group else { continue };
        let is_two_sided =
            first.is_one_of("([{") && !second.is_one_of(")]}") && !second.is_one_of(",;")
                || second.is_one_of(")]}") && !first.is_one_of("([{,;");
        if is_sign(first) && is_sign(second) && is_two_sided {
            let (first, second, span) = (&first.text, &second.text, first.span.join(second.span));
            let message =
                format!("read `{first}{second}` as two terminals, `{first}` and `{second}`");
            messages.note_once(
                span,
                message,
                "put a space between two terminals, or quotes around one",
            );
        }
    }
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
