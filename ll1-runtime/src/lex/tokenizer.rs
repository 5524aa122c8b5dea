//! Cuts a whole text into tokens, bad text included, with the grammar's lexer or the user's.

use super::alloc::vec::Vec;
use super::info::{ModeSwitch, TokenInfo};
use super::kind::{EOF, INVALID, Kind, SKIPPED};
use super::memo::Memo;
use super::scan::Match;
use super::text::lines::bom_len;
use super::text::span::Span;
use super::token::RawToken;

/// Offsets are stored in 32 bits.
pub(crate) const MAX_LEN: usize = u32::MAX as usize;

/// A lexer of your own, for a grammar with `%extern` tokens. Any iterator of the right items is one.
///
/// Tokens come in order and do not overlap; they may be empty. Text between them is skipped, as
/// are the grammar's `%skip` tokens. A span that breaks these rules makes the rest of the input
/// bad text. The generated `tokenize` gives the grammar's own tokens, to pass on or add to.
#[warn(missing_docs)]
pub trait Lexer<Token> {
    /// The next token, or `None` at the end of input.
    fn next_token(&mut self) -> Option<(Token, Span)>;
}

impl<Token, I: Iterator<Item = (Token, Span)>> Lexer<Token> for I {
    fn next_token(&mut self) -> Option<(Token, Span)> {
        self.next()
    }
}

/// A text, with its tokens if a lexer of the user's has made them.
#[derive(Debug)]
pub struct Source<'src> {
    pub(crate) text: &'src str,
    pub(crate) tokens: Option<Vec<RawToken>>,
}

impl<'src> Source<'src> {
    #[inline]
    pub fn new(text: &'src str) -> Self {
        Self { text, tokens: None }
    }

    pub fn lexed<T: Kind>(text: &'src str, mut lexer: impl Lexer<T>) -> Self {
        let mut tokens = Vec::new();
        let mut at = 0;
        while let Some((token, span)) = lexer.next_token().filter(|next| next.0.index() != EOF) {
            if span.start < at || text.get(span.range()).is_none() {
                tokens.push(RawToken::new(INVALID, at, text.len()));
                break;
            }
            tokens.push(RawToken::new(token.index(), span.start, span.end));
            at = span.end;
        }
        Self { text, tokens: Some(tokens) }
    }
}

/// `scan` gives the longest token of a mode at an offset.
#[derive(Debug)]
pub struct Tokenizer<'a, F> {
    text: &'a str,
    tokens: &'a [TokenInfo<'a>],
    scan: F,
    at: usize,
    modes: Vec<u16>,
    memo: Memo,
}

impl<'a, F: Fn(u16, &str, usize, &mut Memo) -> Match<u16>> Tokenizer<'a, F> {
    pub fn new(text: &'a str, tokens: &'a [TokenInfo<'a>], scan: F) -> Self {
        Self { text, tokens, scan, at: 0, modes: Vec::new(), memo: Memo::default() }
    }

    pub(crate) fn raw(mut self) -> impl Iterator<Item = RawToken> + use<'a, F> {
        core::iter::from_fn(move || {
            let (kind, span) = self.next()?;
            let opener = self.memo.unclosed.filter(|opener| opener.start == span.start);
            let unclosed = opener.map_or(0, |opener| u16::try_from(opener.len()).unwrap_or(1));
            Some(RawToken { unclosed, ..RawToken::new(kind, span.start, span.end) })
        })
    }

    fn longest(&mut self, start: usize) -> Match<u16> {
        (self.scan)(self.modes.last().copied().unwrap_or(0), self.text, start, &mut self.memo)
    }

    /// Where bad text ends that starts at `start`, given that a scan failed at `stop`.
    fn end_of_invalid(&mut self, start: usize, stop: usize) -> usize {
        if stop > start {
            return self.end_of_quoted(start, stop).unwrap_or(stop);
        }
        let text = self.text;
        let mut later = text[start..].char_indices().skip(1).map(|(offset, _)| start + offset);
        later.find(|&at| self.longest(at).end > at).unwrap_or(text.len())
    }

    /// A string with a mistake in it still ends at its quote or its line. Otherwise that quote
    /// would open the next string, and turn the rest of the line inside out.
    fn end_of_quoted(&mut self, start: usize, stop: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let quote = Some(bytes[start]).filter(|first| b"\"'`".contains(first))?;
        let mut escaped = false;
        let mut end = bytes.len();
        for (at, &byte) in bytes.iter().enumerate().skip(start + 1) {
            if at >= stop && byte == quote && !escaped {
                return Some(at + 1);
            }
            if at >= stop && matches!(byte, b'\n' | b'\r') {
                end = at;
                break;
            }
            escaped = byte == b'\\' && !escaped;
        }
        if self.memo.unclosed.is_none_or(|opener| opener.start != start) {
            self.memo.unclosed = Some(Span::new(start, start + 1));
        }
        Some(end)
    }
}

impl<F: Fn(u16, &str, usize, &mut Memo) -> Match<u16>> Iterator for Tokenizer<'_, F> {
    type Item = (u16, Span);

    fn next(&mut self) -> Option<Self::Item> {
        let start = Some(self.at).filter(|&at| at < self.text.len())?;
        let mut found = match bom_len(self.text) {
            end if start < end => Match::new(SKIPPED, end),
            _ => self.longest(start),
        };
        if found.token == INVALID {
            found.end = self.end_of_invalid(start, found.end);
        }
        match self.tokens[usize::from(found.token)].switch {
            ModeSwitch::Stay => {}
            ModeSwitch::Push(mode) => self.modes.push(mode),
            ModeSwitch::Pop => drop(self.modes.pop()),
        }
        self.at = found.end;
        Some((found.token, Span::new(start, found.end)))
    }
}
