//! Decides which symbols the words of a rule stand for.

use std::collections::HashMap;

use super::layout::{RawRule, is_declaration};
use super::scan::{Kind, Piece, is_name, is_name_char};
use super::{Messages, Page};
use crate::diagnostic::{Code, Span};

const EMPTY_WORDS: &[&str] = &["ε", "ϵ", "λ", "eps", "epsilon", "%empty"];
/// What fonts, keyboards and LaTeX make of `ε`.
const OTHER_EMPTY_WORDS: &[&str] = &[
    "ɛ",
    "Ɛ",
    "ℇ",
    "є",
    "Є",
    "∈",
    "∊",
    "𝜀",
    "𝜖",
    "𝛆",
    "𝜆",
    "Λ",
    "\u{f065}",
    "\\epsilon",
    "\\varepsilon",
    "\\lambda",
];
/// The words that stay whole where each character is a symbol.
pub(super) const COMPACT_WORDS: &[&str] = &["id", "num"];
/// Longer names are not looked for inside words, which keeps that search linear.
const MAX_GLUED_NAME: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Rule,
    Bare,
    Quoted,
}

#[derive(Clone, Debug)]
pub(super) struct Symbol {
    pub role: Role,
    pub text: String,
    /// Written in angle brackets.
    pub angled: bool,
    pub span: Span,
}

impl Symbol {
    /// Whether this is the unquoted terminal `text`.
    pub fn is(&self, text: &str) -> bool {
        self.role == Role::Bare && self.text == text
    }

    /// Whether this is one of `characters` as an unquoted terminal.
    pub fn is_one_of(&self, characters: &str) -> bool {
        self.role == Role::Bare && self.text.len() == 1 && characters.contains(&self.text)
    }

    pub fn touches(&self, next: &Symbol) -> bool {
        self.span.end == next.span.start
    }
}

#[derive(Debug)]
pub(super) struct Body {
    pub symbols: Vec<Symbol>,
    pub span: Span,
}

/// What the whole file says about how to read a word.
pub(super) struct Vocabulary<'a> {
    /// The first definition of each rule.
    pub heads: HashMap<&'a str, &'a Piece>,
    /// Every rule's name is a capital with primes or digits.
    pub capitals: bool,
    /// Each character is a symbol.
    pub compact: bool,
    /// Some alternative has a space, but a word such as `TX` or `aS` is several symbols all the same.
    pub splits_runs: bool,
    longest_head: usize,
}

/// `A`, `E'`, `S1`.
pub(super) fn is_capital_name(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_uppercase)
        && characters.all(|it| it == '\'' || it.is_numeric())
}

fn alternatives(rule: &RawRule) -> impl Iterator<Item = &[Piece]> {
    rule.pieces.chunk_by(|_, next| next.kind != Kind::Bar)
}

impl<'a> Vocabulary<'a> {
    pub fn new(rules: &'a [RawRule], page: &Page) -> Self {
        let heads: HashMap<_, _> =
            rules.iter().rev().map(|rule| (rule.head.text.as_str(), &rule.head)).collect();
        let capitals = heads.keys().all(|name| is_capital_name(name));
        let is_tight = |pieces: &[Piece]| pieces[1..].windows(2).all(|it| it[0].touches(&it[1]));
        let compact = capitals && rules.iter().flat_map(alternatives).all(is_tight);
        let longest_head = heads.keys().map(|name| name.len()).max().unwrap_or(0);
        let longest_head = longest_head.min(MAX_GLUED_NAME);
        let mut vocabulary = Self { heads, capitals, compact, splits_runs: false, longest_head };
        if capitals && !compact && !page.is_literal {
            let whole = vocabulary.reached(rules);
            vocabulary.splits_runs = true;
            vocabulary.splits_runs = page.latex.is_some() || vocabulary.reached(rules) > whole;
        }
        vocabulary
    }

    /// How many rules the first one leads to.
    fn reached(&self, rules: &[RawRule]) -> usize {
        let mut used: HashMap<&str, Vec<&str>> = HashMap::new();
        for rule in rules {
            let words =
                rule.pieces.iter().filter(|it| matches!(it.kind, Kind::Word | Kind::Angled));
            used.entry(&rule.head.text)
                .or_default()
                .extend(words.flat_map(|it| self.parts(&it.text)));
        }
        let (mut pending, mut count) = (Vec::from_iter(rules.first().map(|it| &*it.head.text)), 0);
        while let Some(name) = pending.pop() {
            pending.extend(used.remove(name).inspect(|_| count += 1).unwrap_or_default());
        }
        count
    }

    /// The symbols of a word that is not written one character to a symbol.
    fn parts<'t>(&self, word: &'t str) -> Vec<&'t str> {
        // `Print` is a word, even beside a rule `P`.
        let is_short = |letters: &str| letters.len() <= 2 || COMPACT_WORDS.contains(&letters);
        let run = self.as_run(word).filter(|_| {
            self.splits_runs && word.split(|it: char| !it.is_lowercase()).all(is_short)
        });
        run.unwrap_or_else(|| self.around_signs(word))
    }

    /// The characters of a word that looks like symbols with no space between them.
    pub fn as_run<'t>(&self, word: &'t str) -> Option<Vec<&'t str>> {
        let parts = if self.capitals { self.characters(word) } else { Vec::new() };
        let is_rule = |part: &&str| self.heads.contains_key(part);
        let is_all_capitals =
            !word.contains(char::is_lowercase) && word.chars().all(char::is_alphabetic);
        (parts.iter().any(is_rule) && (!is_all_capitals || parts.iter().all(is_rule)))
            .then_some(parts)
    }

    /// The piece as one symbol.
    pub fn symbol(&self, piece: &Piece) -> Symbol {
        let role = match piece.kind {
            Kind::Quoted => Role::Quoted,
            _ if self.heads.contains_key(piece.text.as_str()) => Role::Rule,
            _ => Role::Bare,
        };
        let angled = piece.kind == Kind::Angled;
        Symbol { role, text: piece.text.clone(), angled, span: piece.span }
    }

    pub fn bodies(&self, rule: &RawRule, is_start: bool, messages: &mut Messages) -> Vec<Body> {
        let mut bodies = Vec::new();
        for pieces in alternatives(rule) {
            let (mark, pieces) = (&pieces[0], &pieces[1..]);
            let mut symbols = Vec::new();
            for piece in pieces {
                self.read_piece(piece, &rule.pieces[0], &mut symbols, messages);
            }
            if is_start && let Some(end) = symbols.pop_if(|last| last.is("$")) {
                let help = "for a terminal, write \"$\"";
                messages.note(end.span, "read `$` as the end of input", help);
            }
            let span = symbols.iter().map(|symbol| symbol.span).reduce(Span::join);
            drop_empty_words(&mut symbols, messages);
            bodies.push(Body {
                symbols,
                span: span.unwrap_or(Span::new(mark.span.end, mark.span.end)),
            });
        }
        fill_ellipses(bodies, messages)
    }

    fn read_piece(
        &self,
        piece: &Piece,
        arrow: &Piece,
        out: &mut Vec<Symbol>,
        messages: &mut Messages,
    ) {
        let whole = self.symbol(piece);
        let text = piece.text.as_str();
        let quote_it = format!("for a terminal, write {text:?}");
        if piece.kind == Kind::Arrow {
            let before = out.last().filter(|it| it.role == Role::Bare && arrow.text == text);
            if before.is_some_and(|it| it.angled || it.text.starts_with(char::is_uppercase)) {
                let help = format!("put each rule on a line of its own; {quote_it}");
                messages.error(Code::Syntax, piece.span, "a second arrow in one rule", &help);
            }
            let message = format!("read `{text}` inside a rule as a terminal");
            messages.note(
                piece.span,
                message,
                "put it in quotes, or each rule on a line of its own",
            );
        } else if piece.is("||") {
            let help = "put it in quotes; an empty alternative is `| ε |`";
            messages.note(piece.span, "read `||` as a terminal", help);
        } else if is_declaration(piece) && super::declaration::is_known(text) {
            let help = format!("a declaration takes a line of its own; {quote_it}");
            messages.error(
                Code::WrongNotation,
                piece.span,
                format!("`{text}` inside a rule"),
                &help,
            );
        }
        if piece.kind != Kind::Word
            || whole.role == Role::Rule
            || is_empty_word(text)
            || piece.is("||")
        {
            return out.push(whole);
        }
        let parts = match self.compact && !is_ellipsis(&whole) {
            true => self.characters(text),
            false => self.parts(text),
        };
        if parts.len() > 1 {
            let reading = format!("read `{text}` as `{}`", parts.join(" "));
            let message = match self.compact {
                true => {
                    format!("no alternative has a space, so each character is a symbol: {reading}")
                }
                false if self.splits_runs => {
                    format!("{reading}, and other words with a rule's name in them likewise")
                }
                false => reading,
            };
            let help = "put spaces between symbols, or quotes around a word that is one terminal";
            messages.note_once(piece.span, message, help);
        }
        // A curly prime is longer in the source than in the text; then the parts share one span.
        let is_verbatim = piece.span.len() == text.len();
        let mut start = piece.span.start;
        for part in parts {
            let span = if is_verbatim { Span::new(start, start + part.len()) } else { piece.span };
            start += part.len();
            out.push(self.symbol(&Piece { kind: Kind::Word, text: part.to_owned(), span }));
        }
    }

    /// The longest rule name that `text` starts with and that `may_follow` what comes after.
    fn head_at<'t>(&self, text: &'t str, may_follow: fn(char) -> bool) -> Option<&'t str> {
        (1..=self.longest_head).rev().filter_map(|end| text.get(..end)).find(|name| {
            self.heads.contains_key(name)
                && text[name.len()..].chars().next().is_none_or(may_follow)
        })
    }

    /// Each character with its primes, but rule names and the usual words whole.
    pub fn characters<'t>(&self, word: &'t str) -> Vec<&'t str> {
        cut(word, |rest| {
            let usual = || COMPACT_WORDS.iter().copied().find(|it| rest.starts_with(it));
            self.head_at(rest, |next| next != '\'').or_else(usual).map_or_else(
                || {
                    rest.char_indices()
                        .skip(1)
                        .find(|it| it.1 != '\'')
                        .map_or(rest.len(), |it| it.0)
                },
                str::len,
            )
        })
    }

    /// `E+T` and `a*` as several symbols; `else-part`, `c++` and `#include` as one.
    fn around_signs<'t>(&self, word: &'t str) -> Vec<&'t str> {
        let in_name = |it: char| is_name_char(it) || it == '\'';
        let parts = cut(word, |rest| {
            let is_name = rest.starts_with(in_name);
            let head = self.head_at(rest, |next| !is_name_char(next) && next != '\'');
            head.map(str::len).or(rest.find(|it| in_name(it) != is_name)).unwrap_or(rest.len())
        });
        let is_rule = |part: &&str| self.heads.contains_key(part);
        let splits = match parts[..] {
            [name, "*" | "+" | "?"] if name.starts_with(in_name) => true,
            [.., name, "$"] if name.starts_with(in_name) => true,
            _ if is_name(word) => parts.iter().all(|part| *part == "-" || is_rule(part)),
            _ => parts.iter().any(is_rule),
        };
        if splits { parts } else { vec![word] }
    }
}

/// Cuts `word` into parts; `first` gives the length of a text's first part.
fn cut(mut word: &str, first: impl Fn(&str) -> usize) -> Vec<&str> {
    let mut parts = Vec::new();
    while !word.is_empty() {
        let (part, rest) = word.split_at(first(word));
        parts.push(part);
        word = rest;
    }
    parts
}

pub(super) fn is_empty_word(text: &str) -> bool {
    EMPTY_WORDS.contains(&text) || OTHER_EMPTY_WORDS.contains(&text)
}

fn drop_empty_words(symbols: &mut Vec<Symbol>, messages: &mut Messages) {
    let is_alone = symbols.len() == 1;
    symbols.retain(|symbol| {
        let text = symbol.text.as_str();
        let is_usual = EMPTY_WORDS.contains(&text);
        if symbol.role != Role::Bare || !is_empty_word(text) {
            return !text.is_empty();
        }
        // Beside other symbols, `λ` is the lambda calculus and `∈` is membership.
        let is_empty = is_alone || ["ε", "ϵ", "%empty"].contains(&text);
        if !is_empty {
            let message = format!("read `{text}` beside other symbols as a terminal");
            messages.note(symbol.span, message, "put it in quotes, or take it away");
        } else if !is_alone || !is_usual {
            let message = format!("read `{text}` as the empty string");
            messages.note(symbol.span, message, "for a terminal, put it in quotes");
        }
        !is_empty
    });
}

pub(super) fn is_ellipsis(symbol: &Symbol) -> bool {
    symbol.is("...") || symbol.is("…") || symbol.is("..")
}

/// Writes out `0 | 1 | ... | 9`.
fn fill_ellipses(bodies: Vec<Body>, messages: &mut Messages) -> Vec<Body> {
    let character = |body: &Body| match &body.symbols[..] {
        [only] if only.role != Role::Rule => only.text.parse::<char>().ok(),
        _ => None,
    };
    let mut filled: Vec<Body> = Vec::new();
    let mut bodies = bodies.into_iter().peekable();
    while let Some(body) = bodies.next() {
        let classes = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
        if matches!(&body.symbols[..], [only] if is_ellipsis(only))
            && let Some(from) = filled.last().and_then(character)
            && let Some(to) = bodies.peek().and_then(character)
            && from < to
            && classes.iter().any(|is_in| is_in(&from) && is_in(&to))
        {
            let message = format!("read the dots as the characters between `{from}` and `{to}`");
            messages.note(body.span, message, "for a terminal, put them in quotes");
            let span = body.span;
            filled.extend((from..to).skip(1).map(|it| {
                let symbol = Symbol { role: Role::Bare, text: it.into(), angled: false, span };
                Body { symbols: vec![symbol], span }
            }));
        } else {
            filled.push(body);
        }
    }
    filled
}
