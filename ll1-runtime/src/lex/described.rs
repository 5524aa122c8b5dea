//! The tokens of a grammar that is not compiled.

use super::allowed::Allowed;
use super::info::TokenInfo;
use super::layout::Layout;
use super::memo::Memo;
use super::scan::Match;
use super::source::Lexicon;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Described<'a, S> {
    pub(crate) tokens: &'a [TokenInfo<'a>],
    pub(crate) layout: Option<Layout>,
    pub(crate) is_steered: bool,
    pub(crate) scanner: S,
}

/// The automata of a grammar that is not compiled.
pub trait Scanner {
    /// The longest token of a mode at `start`.
    fn scan(
        &self,
        mode: u16,
        text: &str,
        start: usize,
        allowed: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<u16>;
}

/// A scanner of tokens that are not steered.
impl<F: Fn(u16, &str, usize, &mut Memo) -> Match<u16>> Scanner for F {
    fn scan(
        &self,
        mode: u16,
        text: &str,
        start: usize,
        _: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<u16> {
        self(mode, text, start, memo)
    }
}

impl<'a, S> Described<'a, S> {
    pub(crate) fn new(tokens: &'a [TokenInfo<'a>], layout: Option<Layout>, scanner: S) -> Self {
        Self { tokens, layout, is_steered: tokens.iter().any(|token| token.is_steered), scanner }
    }
}

impl<S: Scanner> Lexicon for Described<'_, S> {
    type Token = u16;

    fn tokens(&self) -> &[TokenInfo<'_>] {
        self.tokens
    }

    fn is_skipped(&self, token: u16) -> bool {
        self.tokens[usize::from(token)].skip
    }

    fn changes_state(&self, _: u16) -> bool {
        true
    }

    fn is_steered(&self) -> bool {
        self.is_steered
    }

    fn watches_skipped(&self) -> bool {
        true
    }

    fn may_be_supplied(&self) -> bool {
        false
    }

    fn layout(&self) -> Option<Layout> {
        self.layout
    }

    fn scan(
        &self,
        mode: u16,
        text: &str,
        start: usize,
        allowed: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<u16> {
        self.scanner.scan(mode, text, start, allowed, memo)
    }
}
