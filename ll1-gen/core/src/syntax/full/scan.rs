//! Cuts the full form into tokens, one at a time, since Rust code lies between them.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::diagnostic::Span;

/// The prime, and what word processors make of it.
pub(super) const PRIMES: [char; 3] = ['\'', '’', '′'];
/// Symbols of several characters, longest first. Some belong to other notations.
const SYMBOLS: &[&str] = &["=>?", "::=", "-->", "=>", "**", "++", "->", "<-", ":=", "..", "%%"];

/// A reading that has a fallback gives up at this depth, so that no text is scanned again and again.
const MAX_GUESSED_DEPTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// `%word`
    Directive,
    /// With its quotes and its `i`.
    Literal,
    /// Text in single or typographic quotes.
    Misquoted,
    /// With its slashes.
    Pattern,
    /// Punctuation, or any other character.
    Symbol,
    /// A literal, a pattern or a comment without its end.
    Unclosed,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    /// The white space and comments before it.
    pub gap: &'a str,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn starts_line(&self) -> bool {
        self.gap.contains('\n') || self.gap.len() == self.span.start
    }

    /// The `///` lines before it, without the slashes.
    pub fn doc(&self) -> Vec<String> {
        let (mut rest, mut lines) = (self.gap, Vec::new());
        while let Some(length) = blank(rest) {
            let line = rest[..length].strip_prefix("///").filter(|it| !it.starts_with('/'));
            lines.extend(line.map(|it| it.trim_end().to_owned()));
            rest = &rest[length..];
        }
        lines
    }
}

/// The first token at or after `from`.
pub(super) fn token(source: &str, from: usize) -> Token<'_> {
    let mut start = from;
    while let Some(length) = blank(&source[start..]) {
        start += length;
    }
    let (kind, length) = measure(&source[start..]);
    let span = Span::new(start, start + length);
    Token { kind, text: &source[span.range()], span, gap: &source[from..start] }
}

/// The length of the white space or the comment that `text` starts with.
fn blank(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        Some(line_length(text))
    } else if let Some(inside) = text.strip_prefix("/*") {
        // Comments nest as in Rust, but one that only mentions `/*` ends as in C.
        nested_comment(text, MAX_GUESSED_DEPTH).or_else(|| Some(inside.find("*/")? + 4))
    } else {
        // Joined files leave byte-order marks in the middle.
        let is_blank = |it: char| it.is_whitespace() || matches!(it, '\u{FEFF}' | '\u{200B}');
        Some(run(text, is_blank)).filter(|&length| length > 0)
    }
}

/// The length of the block comment that `text` starts with.
pub(super) fn nested_comment(text: &str, max_depth: usize) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2).filter(|_| depth <= max_depth)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

fn measure(text: &str) -> (Kind, usize) {
    let Some(first) = text.chars().next() else { return (Kind::End, 0) };
    let rest = &text[first.len_utf8()..];
    let unclosed = || (Kind::Unclosed, line_length(text));
    let symbol = || {
        let known = SYMBOLS.iter().find(|&symbol| text.starts_with(symbol));
        (Kind::Symbol, known.map_or(first.len_utf8(), |it| it.len()))
    };
    match first {
        '"' => match closing(rest, &['"']) {
            Some(end) => (Kind::Literal, 1 + end + usize::from(word(&rest[end..]) == "i")),
            None => unclosed(),
        },
        '\'' | '‘' | '’' | '“' | '”' | '„' | '`' => {
            let closers: &[char] = match first {
                '\'' => &['\''],
                '`' => &['`'],
                '‘' | '’' => &['‘', '’'],
                _ => &['“', '”'],
            };
            let near = rest.char_indices().nth(200).map_or(rest, |(end, _)| &rest[..end]);
            closing(near, closers)
                .map_or_else(symbol, |end| (Kind::Misquoted, first.len_utf8() + end))
        }
        '/' if rest.starts_with('*') => (Kind::Unclosed, text.len()),
        '/' => pattern_end(rest).map_or_else(unclosed, |end| (Kind::Pattern, 1 + end)),
        '%' if rest.starts_with(is_xid_start) => (Kind::Directive, 1 + word(rest).len()),
        '0'..='9' => (Kind::Number, run(text, is_xid_continue)),
        _ if is_name_start(first) => {
            (Kind::Name, run(text, |it| is_xid_continue(it) || PRIMES.contains(&it)))
        }
        _ => symbol(),
    }
}

/// The offset after the first closer on this line that no backslash escapes.
fn closing(text: &str, closers: &[char]) -> Option<usize> {
    let mut characters = text.char_indices();
    loop {
        match characters.next()? {
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next(),
            (at, found) if closers.contains(&found) => return Some(at + found.len_utf8()),
            _ => {}
        }
    }
}

/// The offset after a pattern's closing slash. In a class a slash needs no backslash, and in
/// `(?x)` mode a pattern may have several lines.
fn pattern_end(text: &str) -> Option<usize> {
    let flags = text.trim_start().strip_prefix("(?").map_or("", word);
    let (mut at, mut classes) = (0, 0);
    while let Some(&byte) = text.as_bytes().get(at) {
        at += 1;
        match byte {
            b'\n' if !flags.contains('x') => break,
            _ if classes > MAX_GUESSED_DEPTH => break,
            b'\\' => at += 1,
            b'/' if classes == 0 => return Some(at),
            b'[' => {
                classes += 1;
                // A bracket that stands first in a class is a member of it.
                at += ["]", "^]"]
                    .iter()
                    .find(|&it| text[at..].starts_with(it))
                    .map_or(0, |it| it.len());
            }
            b']' if classes > 0 => classes -= 1,
            _ => {}
        }
    }
    // The lexer has the better message for a class that is never closed.
    closing(text, &['/'])
}

pub(super) fn is_name_start(character: char) -> bool {
    character == '_' || is_xid_start(character)
}

/// The letters, digits and underscores that `text` starts with.
pub(super) fn word(text: &str) -> &str {
    &text[..run(text, is_xid_continue)]
}

pub(super) fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|it| !belongs(it)).unwrap_or(text.len())
}
