//! Turns any name or literal into a Rust identifier that no lint objects to.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

use crate::ordered::{Map, Set};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self Self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
    omicron pi rho sigma sigma tau upsilon phi chi psi omega";
const CYRILLIC: &str = "a b v g d e zh z i j k l m n o p r s t u f h c ch sh shch  y  e yu ya";
const MAX_CHARACTERS: usize = 48;

pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

pub(super) fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// `if stmt'` as `if_stmt_prime`. May be a keyword.
pub(super) fn snake(name: &str) -> String {
    with_a_letter_first(words(name, false).to_snake_case(), "n")
}

/// `if stmt'` as `IfStmtPrime`. May be `Self`.
pub(super) fn camel(name: &str) -> String {
    with_a_letter_first(words(name, false).to_upper_camel_case(), "N")
}

/// `<=` as `LtEq`, `if` as `If`.
pub(super) fn camel_literal(text: &str) -> String {
    let name = match text {
        "->" => "Arrow".to_owned(),
        "=>" => "FatArrow".to_owned(),
        _ => words(text, true).to_upper_camel_case(),
    };
    with_a_letter_first(name, "N")
}

fn with_a_letter_first(name: String, letter: &str) -> String {
    if name.starts_with(char::is_alphabetic) { name } else { format!("{letter}{name}") }
}

/// Rust warns of letters that look like others, and only a whole crate can turn that off. So Greek
/// and Cyrillic are transliterated, and the rarer scripts numbered.
fn words(text: &str, is_literal: bool) -> String {
    let has_letters = text.contains(char::is_alphanumeric);
    let mut words = String::new();
    for character in text.chars().take(MAX_CHARACTERS) {
        let lower = character.to_lowercase().next().unwrap_or(character);
        let nth =
            |list: &'static str, first: char| list.split(' ').nth(lower as usize - first as usize);
        match lower {
            _ if character.is_ascii_alphanumeric() => words.push(character),
            '\'' if !is_literal => words.push_str(" prime "),
            '_' | ' ' if has_letters => words.push(' '),
            '-' | '<' | '>' | ',' | '.' if has_letters && !is_literal => words.push(' '),
            'ß'..='ö' | 'ø'..='ÿ' | 'ā'..='ī' | 'ł'..='ň' | 'ō'..='ž' if character < 'ſ' =>
            {
                words.push(character);
            }
            'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ー' | '一'..='龥' | '가'..='힣' => {
                words.push(character)
            }
            'α'..='ω' => words.extend([" ", nth(GREEK, 'α').unwrap_or_default(), " "]),
            'а'..='я' => words.push_str(nth(CYRILLIC, 'а').unwrap_or_default()),
            _ => match punctuation(character) {
                Some(name) => words.extend([" ", name, " "]),
                None => words.push_str(&format!(" u{:x} ", u32::from(character))),
            },
        }
    }
    words
}

fn punctuation(character: char) -> Option<&'static str> {
    Some(match character {
        '(' => "l paren",
        ')' => "r paren",
        '[' => "l bracket",
        ']' => "r bracket",
        '{' => "l brace",
        '}' => "r brace",
        '<' => "lt",
        '>' => "gt",
        '=' => "eq",
        '+' => "plus",
        '-' => "minus",
        '*' => "star",
        '/' => "slash",
        '\\' => "backslash",
        '%' => "percent",
        '^' => "caret",
        '&' => "amp",
        '|' => "pipe",
        '~' => "tilde",
        '!' => "bang",
        '?' => "question",
        '@' => "at",
        '#' => "hash",
        '$' => "dollar",
        '.' => "dot",
        ',' => "comma",
        ':' => "colon",
        ';' => "semicolon",
        '_' => "underscore",
        '"' => "quote",
        '\'' => "apostrophe",
        '`' => "backtick",
        ' ' => "space",
        '\t' => "tab",
        '\n' => "newline",
        '\r' => "cr",
        _ => return None,
    })
}

/// Hands out names, none twice and none a keyword.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    taken: Set<String>,
    /// How often each wish has been turned down.
    refusals: Map<String, usize>,
}

impl Scope {
    pub fn reserving<S: Into<String>>(names: impl IntoIterator<Item = S>) -> Self {
        Self { taken: names.into_iter().map(Into::into).collect(), refusals: Map::new() }
    }

    pub fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name) && !is_keyword(name)
    }

    /// `wish` if it is free. A keyword becomes `type_`; otherwise `name_2` or `Name2`, and so on.
    pub fn claim(&mut self, wish: &str) -> Ident {
        let mut name = if is_keyword(wish) { format!("{wish}_") } else { wish.to_owned() };
        while !self.is_free(&name) {
            let count = self.refusals.entry(wish.to_owned()).or_insert(1);
            *count += 1;
            let is_snake = wish.starts_with(char::is_lowercase) || wish.contains('_');
            let gap = if is_snake && !wish.ends_with('_') { "_" } else { "" };
            name = format!("{wish}{gap}{count}");
        }
        let claimed = ident(&name);
        self.taken.insert(name);
        claimed
    }
}
