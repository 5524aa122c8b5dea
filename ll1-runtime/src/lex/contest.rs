//! Picks the winner among tokens that have automata of their own.
//!
//! Most tokens share one automaton. A token that the rules steer, or that looks at what follows it,
//! is scanned apart, and only if it is allowed. So in `a / b / c` no time goes into a pattern that
//! cannot stand there, and what a failed scan has shown stays true whatever is allowed next time.

use super::allowed::Allowed;
use super::delimited::{Delimited, Matcher};
use super::info::TokenInfo;
use super::kind::Kind;
use super::memo::Memo;
use super::scan::Match;

#[derive(Debug)]
pub struct Contest<'a, T> {
    best: Match<T>,
    tokens: &'a [TokenInfo<'a>],
    allowed: Allowed<'a>,
    memo: &'a mut Memo,
}

impl<'a, T: Kind> Contest<'a, T> {
    /// `first` is what the shared automaton found.
    #[inline(always)]
    pub fn new(
        first: Match<T>,
        tokens: &'a [TokenInfo<'a>],
        allowed: Allowed<'a>,
        memo: &'a mut Memo,
    ) -> Self {
        Self { best: first, tokens, allowed, memo }
    }

    /// Enters a token that is tried everywhere.
    #[inline(always)]
    #[must_use]
    pub fn always(mut self, scan: impl FnOnce(&mut Memo) -> Match<T>) -> Self {
        let (best, found) = (self.best, self.memo.contested(scan));
        self.memo.has_rivals = true;
        let wins = match (found.found(), best.found()) {
            (Some(end), None) => {
                self.memo.dead_ends.overtake(end, best.end);
                true
            }
            (None, Some(_)) => false,
            (Some(end), Some(other)) if end == other => self.wins_tie(found.token),
            _ => found.end > best.end,
        };
        self.best = if wins { found } else { best };
        self
    }

    /// Enters a token if the rules allow it.
    #[inline(always)]
    #[must_use]
    pub fn if_allowed(self, token: T, scan: impl FnOnce(&mut Memo) -> Match<T>) -> Self {
        if self.allowed.has(token) { self.always(scan) } else { self }
    }

    /// Enters an `until` or `nested` token, unless it is steered and not allowed.
    #[inline]
    #[must_use]
    pub fn delimited<M: Matcher>(
        mut self,
        delimited: &Delimited<'_, T, M>,
        text: &str,
        start: usize,
    ) -> Self {
        let (token, info) = (delimited.token, self.info(delimited.token));
        if !info.is_steered || info.skip || self.allowed.has(token) {
            let (best, tokens, allowed) = (self.best, self.tokens, self.allowed);
            let wins_tie = || beats(token, best.token, tokens, allowed);
            self.best = delimited.against(best, wins_tie, text, start, self.memo);
        }
        self
    }

    #[inline(always)]
    pub fn winner(self) -> Match<T> {
        self.best
    }

    fn info(&self, token: T) -> &'a TokenInfo<'a> {
        &self.tokens[usize::from(token.index())]
    }

    #[inline(always)]
    fn wins_tie(&self, token: T) -> bool {
        beats(token, self.best.token, self.tokens, self.allowed)
    }
}

/// Whether `token` wins over `other` when both match the same text. A steered token that is allowed
/// beats a skipped one. Then come exact literals, those that ignore case, and patterns, each in the
/// order declared.
pub(crate) fn beats<T: Kind>(
    token: T,
    other: T,
    tokens: &[TokenInfo<'_>],
    allowed: Allowed<'_>,
) -> bool {
    let info = |token: T| &tokens[usize::from(token.index())];
    let is_wanted = |token: T| info(token).is_steered && allowed.has(token);
    let rank = |token: T, rival: T| {
        let gives_way = info(token).skip && !is_wanted(token) && is_wanted(rival);
        (gives_way, info(token).literal.is_none(), info(token).ignores_case, token.index())
    };
    rank(token, other) < rank(other, token)
}
