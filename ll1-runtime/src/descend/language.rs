//! What a generated module tells the runtime about its grammar.

use core::marker::PhantomData;

use super::lex::allowed::Allowed;
use super::lex::info::TokenInfo;
use super::lex::kind::{Kind, Kinds};
use super::lex::layout::Layout;
use super::lex::memo::Memo;
use super::lex::scan::Match;
use super::lex::source::Lexicon;
use super::tables::code::Tables;
use super::tables::shelf::Shelf;
use super::tables::steering::Steering;

/// A generated grammar. A module leaves out the items of the features that it does not use.
pub trait Language: Kinds {
    const TABLES: &'static Tables<'static>;
    /// Whether the user's lexer may make the tokens. Any token may then switch modes too.
    const BUFFERED: bool;
    /// Whether every place that takes a token gets its own copy of the look at the next one.
    const INLINE: bool;
    /// Whether there are soft keywords.
    const SOFT: bool;
    /// A skipped token that never follows itself, and so need not be stored. It is not in
    /// [`Self::FIRST`], but [`Self::finish`] finds it.
    const BLANK: Option<Self::Token>;
    /// The token that each byte must begin in the main mode, or the invalid token if only a scan
    /// can tell.
    const FIRST: &'static [Self::Token; 256];

    /// There if tokens depend on what was parsed before them.
    const STEERING: Option<&'static Steering<'static>> = None;
    /// Whether lookahead meets steered tokens, so that the parser has to know all its callers.
    const GUIDED: bool = false;
    /// Whether the tables have forks, or a scout breaks ties between tokens.
    const FORKS: bool = false;
    /// Whether rules name, or guards ask about, any skipped token.
    const WATCHES_SKIPPED: bool = false;
    const LAYOUT: Option<Layout> = None;

    fn is_skipped(token: Self::Token) -> bool;

    /// Where the outcomes of forks are remembered, if the tables have any.
    #[inline(always)]
    fn shelf() -> Option<&'static Shelf> {
        None
    }

    /// Whether the token may switch modes, or open or close a bracket of the layout.
    #[inline(always)]
    fn changes_state(_token: Self::Token) -> bool {
        Self::BUFFERED
    }

    /// [`Self::FIRST`] for any mode.
    #[inline(always)]
    fn first(_mode: u16) -> &'static [Self::Token; 256] {
        Self::FIRST
    }

    /// Whether a mode has [`Self::BLANK`].
    #[inline(always)]
    fn has_blank(_mode: u16) -> bool {
        true
    }

    /// The longest token at `start`. A module has either this or [`Self::scan_among`].
    fn scan(_mode: u16, _text: &str, start: usize, _memo: &mut Memo) -> Match<Self::Token> {
        Match::none(start)
    }

    /// The longest token at `start`, but for the steered ones that are not `allowed`.
    #[inline(always)]
    fn scan_among(
        mode: u16,
        text: &str,
        start: usize,
        _allowed: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<Self::Token> {
        Self::scan(mode, text, start, memo)
    }

    /// Where `token` ends: by scanning it if its first byte tells it, or else at `scanned`.
    fn finish(token: Self::Token, text: &str, start: usize, scanned: usize) -> Option<usize>;
}

/// Spreads ranges of bytes into a table for [`Language::FIRST`].
pub const fn first_bytes<T: Copy>(otherwise: T, ranges: &[(u8, u8, T)]) -> [T; 256] {
    let mut table = [otherwise; 256];
    let mut index = 0;
    while index < ranges.len() {
        let mut byte = ranges[index].0 as usize;
        while byte <= ranges[index].1 as usize {
            table[byte] = ranges[index].2;
            byte += 1;
        }
        index += 1;
    }
    table
}

#[inline(always)]
pub(crate) fn info<L: Language>(token: L::Token) -> &'static TokenInfo<'static> {
    &L::TABLES.tokens[usize::from(token.index())]
}

/// The tokens of a generated grammar.
pub(crate) struct Compiled<L>(pub(crate) PhantomData<fn() -> L>);

impl<L: Language> Lexicon for Compiled<L> {
    type Token = L::Token;

    #[inline(always)]
    fn tokens(&self) -> &[TokenInfo<'_>] {
        L::TABLES.tokens
    }

    #[inline(always)]
    fn is_skipped(&self, token: L::Token) -> bool {
        L::is_skipped(token)
    }

    #[inline(always)]
    fn changes_state(&self, token: L::Token) -> bool {
        L::changes_state(token)
    }

    #[inline(always)]
    fn is_steered(&self) -> bool {
        L::STEERING.is_some()
    }

    #[inline(always)]
    fn watches_skipped(&self) -> bool {
        L::WATCHES_SKIPPED
    }

    #[inline(always)]
    fn may_be_supplied(&self) -> bool {
        L::BUFFERED
    }

    #[inline(always)]
    fn layout(&self) -> Option<Layout> {
        L::LAYOUT
    }

    #[inline(always)]
    fn scan(
        &self,
        mode: u16,
        text: &str,
        start: usize,
        allowed: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<L::Token> {
        L::scan_among(mode, text, start, allowed, memo)
    }
}

/// Whether the rules ever allow a steered token. `%layout` alone has a [`Steering`] for recovery only.
#[inline(always)]
pub(super) fn steers<L: Language>() -> bool {
    L::STEERING.is_some_and(|steering| steering.places.sets.len() > 1)
}
