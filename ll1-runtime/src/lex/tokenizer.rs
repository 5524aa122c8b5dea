//! Cuts a whole text into tokens with no parser to steer it.

use super::alloc::vec::Vec;
use super::allowed::Allowed;
use super::described::{Described, Scanner};
use super::info::TokenInfo;
use super::kind::EOF;
use super::layout::Layout;
use super::memo::Memo;
use super::scan::Match;
use super::source::{Cursor, Lexicon, Source};
use super::text::span::Span;
use super::token::RawToken;
use super::tokens::Tokens;

/// Every token but the end of input, skipped and invalid ones too. A steered token is tried only
/// where no other matches.
#[derive(Debug)]
pub(crate) struct AllTokens<'src, L> {
    source: Source<'src, L>,
    /// `None` after the end of input.
    cursor: Option<Cursor>,
    /// Tokens that have been cut, the next one last.
    ready: Vec<RawToken>,
}

impl<'src, L: Lexicon> AllTokens<'src, L> {
    pub(crate) fn new(lexicon: L, text: &'src str) -> Self {
        let (source, mut ready) = (Source::new(lexicon, text, None), Vec::new());
        let cursor = Some(Tokens::start(&source, &mut ready));
        Self { source, cursor, ready }
    }
}

impl<L: Lexicon> Iterator for AllTokens<'_, L> {
    type Item = RawToken;

    fn next(&mut self) -> Option<RawToken> {
        if self.ready.is_empty() {
            let cursor = self.cursor.as_mut()?;
            let token = self.source.next(cursor, Allowed::NONE, Some(&mut self.ready)).raw;
            Tokens::pass(&mut self.source, cursor, token.kind);
            match token.kind {
                EOF => self.cursor = None,
                _ => self.ready.push(token),
            }
            self.ready.reverse();
        }
        self.ready.pop()
    }
}

/// The kind and the span of every token of a text, by a grammar that is not compiled.
#[derive(Debug)]
pub struct Tokenizer<'a, S>(AllTokens<'a, Described<'a, S>>);

impl<'a, F: Fn(u16, &str, usize, &mut Memo) -> Match<u16>> Tokenizer<'a, F> {
    pub fn new(text: &'a str, tokens: &'a [TokenInfo<'a>], scan: F) -> Self {
        Self::with_layout(text, tokens, None, scan)
    }
}

impl<'a, S: Scanner> Tokenizer<'a, S> {
    pub fn with_layout(
        text: &'a str,
        tokens: &'a [TokenInfo<'a>],
        layout: Option<Layout>,
        scanner: S,
    ) -> Self {
        Self(AllTokens::new(Described::new(tokens, layout, scanner), text))
    }
}

impl<S: Scanner> Iterator for Tokenizer<'_, S> {
    type Item = (u16, Span);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|token| (token.kind, token.span()))
    }
}
