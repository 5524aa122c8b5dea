//! Tells, from a first look at the whole text, what its signs mean.

use std::collections::HashSet;

use super::super::cursor::{Cursor, Delimiters};
use super::spelling::{self, DEFINERS, Head};
use crate::diagnostic::Span;

/// A dialect may lack the first and the last.
const COMMENTS: Delimiters = &[("(*", "*)"), ("/*", "*/"), ("//", "\n"), ("#", "\n")];
/// Those of a dialect that also has `#x20`.
const COMMENTS_BESIDE_CODES: Delimiters = &[("(*", "*)"), ("/*", "*/"), ("//", "\n"), ("# ", "\n")];

#[derive(Default)]
pub struct Dialect {
    pub comments: Delimiters,
    /// That of the first rule. With no rule there is none.
    pub definer: Option<&'static str>,
    /// The keys of the names that have rules.
    pub defined: HashSet<String>,
    pub has_angle_brackets: bool,
    /// Whether signs are terminals without quotes: `term { + term }`.
    pub has_bare_signs: bool,
    /// Whether words are: they are no names if those have angle brackets.
    pub has_bare_words: bool,
    pub quotes_parentheses: bool,
    /// Whether commas part the items of a sequence, so that a name can have several words.
    pub has_commas: bool,
    /// Whether square brackets always hold characters, as in W3C's notation.
    pub has_no_options: bool,
    /// The sign that ends every rule.
    pub terminator: Option<char>,
}

impl Dialect {
    pub fn of(text: &str, files: &[Span]) -> Self {
        let comments = comments(text);
        let mut survey =
            Survey { dialect: Self { comments, ..Self::default() }, ..Survey::default() };
        files.iter().for_each(|&span| survey.file(Cursor::new(text, span, comments)));
        survey.verdict()
    }

    /// The head that comes next, if one may stand there.
    pub fn head<'a>(&self, cursor: &Cursor<'a>) -> Option<Head<'a>> {
        let before = cursor.line_so_far().trim_end();
        let is_free = before.is_empty()
            || before.ends_with([';', '.'])
            || before.ends_with("*)")
            || before.ends_with("*/");
        let definers = self.definer.as_ref().map_or(DEFINERS, std::slice::from_ref);
        is_free.then(|| spelling::head(cursor.rest(), definers)).flatten()
    }
}

fn comments(text: &str) -> Delimiters {
    // `(* | /)` is a choice of two operators, and `#` may be one too.
    let has_choice =
        text.match_indices("(*").any(|it| text[it.0 + 2..].trim_start().starts_with('|'));
    let has_codes = text.match_indices("#x").any(|it| spelling::code(&text[it.0..]).is_some());
    let is_comment = |line: &str| line.starts_with('#') && spelling::code(line).is_none();
    let has_lines = text.lines().map(str::trim_start).any(is_comment);
    let has_trailing = text.contains(['"', '\'']) && text.contains("  # ");
    let all = if has_codes { COMMENTS_BESIDE_CODES } else { COMMENTS };
    &all[usize::from(has_choice)..all.len() - usize::from(!has_lines && !has_trailing)]
}

#[derive(Default)]
struct Survey<'a> {
    dialect: Dialect,
    literals: Vec<String>,
    has_bare_comma: bool,
    has_suffix: bool,
    /// Whether a sign that EBNF has no use for stands without quotes.
    has_odd_sign: bool,
    /// What stands in the square brackets that may be options.
    bracketed: Vec<&'a str>,
    /// The last character of each rule.
    endings: Vec<Option<char>>,
}

impl<'a> Survey<'a> {
    fn file(&mut self, mut cursor: Cursor<'a>) {
        while let Some(next) = cursor.peek() {
            if let Some(Head { number, name, definer }) = self.dialect.head(&cursor) {
                self.dialect.definer = Some(definer);
                self.dialect.defined.insert(spelling::key(name));
                self.dialect.has_angle_brackets |= spelling::bracketed_name(name).is_some();
                self.endings.push(None);
                [number, name.len(), definer.len()]
                    .into_iter()
                    .for_each(|length| _ = cursor.take(length));
                continue;
            }
            let length = self.piece(&cursor, next);
            let piece = cursor.take(length);
            self.endings
                .last_mut()
                .into_iter()
                .for_each(|last| *last = Some(next).filter(|_| piece.len() == 1));
        }
    }

    /// Gives its length.
    fn piece(&mut self, cursor: &Cursor<'a>, next: char) -> usize {
        let rest = cursor.rest();
        if let Some((literal, length)) = spelling::quoted(rest) {
            self.literals.push(literal);
            return length;
        }
        match (next, spelling::set(rest)) {
            (_, Some(set)) if set.is_sure => return set.inside.len() + 2,
            ('[', set) => self.bracketed.push(set.map_or(" ", |it| it.inside)),
            (',', _) => self.has_bare_comma = true,
            ('*' | '+' | '?', _) => self.has_suffix |= cursor.touches(),
            ('=' | '/' | '!' | '^' | '%' | '&', _) => self.has_odd_sign = true,
            _ => {}
        }
        let name = spelling::bracketed_name(rest).unwrap_or(spelling::words(rest, 1));
        spelling::code(rest).map_or(name.len().max(next.len_utf8()), |it| it.1)
    }

    fn verdict(self) -> Dialect {
        let quotes =
            |signs: &str| self.literals.iter().any(|it| it.contains(|it| signs.contains(it)));
        let quotes_signs = self
            .literals
            .iter()
            .any(|it| !it.contains(|it: char| it.is_alphanumeric() || "()[]{}|".contains(it)));
        let quotes_words = self.literals.iter().any(|it| it.contains(char::is_alphanumeric));
        let terminator =
            [';', '.'].into_iter().find(|&sign| self.endings.iter().all(|&it| it == Some(sign)));
        let is_standard = quotes_words || terminator.is_some() && self.dialect.definer == Some("=");
        let has_bare_signs = !quotes_signs && (!is_standard || self.has_odd_sign);
        let is_option = |inside: &&str| {
            let is_constraint = super::constraint(inside).is_some();
            let has_name = self.dialect.defined.contains(&spelling::key(inside));
            !is_constraint
                && (has_name
                    || inside.contains(' ')
                    || spelling::quoted(inside).is_some_and(|it| it.1 == inside.len()))
        };
        Dialect {
            has_bare_signs,
            has_bare_words: self.dialect.has_angle_brackets || has_bare_signs && !quotes_words,
            quotes_parentheses: quotes("()") || !has_bare_signs,
            has_commas: self.has_bare_comma && !has_bare_signs,
            has_no_options: self.has_suffix
                && !has_bare_signs
                && !self.bracketed.iter().any(is_option),
            terminator,
            ..self.dialect
        }
    }
}
