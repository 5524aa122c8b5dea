//! A text to parse, with its tokens if a lexer of the user's has made them.

use super::alloc::vec::Vec;
use super::kind::{EOF, INVALID, Kind};
use super::text::span::Span;
use super::token::RawToken;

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

#[derive(Debug)]
pub struct Input<'src> {
    pub(crate) text: &'src str,
    pub(crate) tokens: Option<Vec<RawToken>>,
}

impl<'src> Input<'src> {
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
