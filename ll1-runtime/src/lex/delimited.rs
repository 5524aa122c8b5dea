//! Tokens that run from an opener through a closer: `until` and `nested`.

use super::alloc::borrow::Cow;
use super::alloc::string::String;
use super::alloc::vec;
use super::alloc::vec::Vec;
use super::allowed::Allowed;
use super::closers::Opening;
use super::contest::beats;
use super::info::TokenInfo;
use super::kind::Kind;
use super::memo::Memo;
use super::scan::Match;
use super::text::span::Span;

/// After reading the input this many times over in vain, an unclosed opener is an error instead
/// of a reason to fall back. Only very many different closers get here, as the memo covers the rest.
const WASTED_PASSES: usize = 64;

/// Finding an opener's groups may read this many bytes, or the opener as often as above.
const MIN_CUT_BUDGET: usize = 1 << 16;

/// An opener has no closer.
struct Unclosed {
    /// How many bytes it took to find that out.
    searched: usize,
}

const KNOWN: Unclosed = Unclosed { searched: 0 };

/// An automaton.
pub trait Matcher {
    /// Where its longest match at `start` ends.
    fn longest(&self, text: &str, start: usize, memo: &mut Memo) -> Option<usize>;
}

/// An automaton as generated code has it.
type Function = fn(&str, usize, &mut Memo) -> Option<usize>;

impl Matcher for Function {
    fn longest(&self, text: &str, start: usize, memo: &mut Memo) -> Option<usize> {
        self(text, start, memo)
    }
}

/// A part of a closer.
#[derive(Clone, Copy, Debug)]
pub enum Closer<'a> {
    Text(&'a str),
    /// What this piece of the opener matched.
    Piece(usize),
    /// The whole closer is a pattern, whose automaton is the first piece.
    Pattern,
}

#[derive(Debug)]
pub struct Delimited<'a, T, M = Function> {
    pub token: T,
    pub opener: M,
    /// The opener cut at its groups, if the closer repeats any.
    pub pieces: &'a [M],
    pub closer: &'a [Closer<'a>],
    pub nested: bool,
}

impl<'a, T: Kind, M: Matcher> Delimited<'a, T, M> {
    /// This token at `start` if it beats `rival`, or else `rival`.
    #[inline]
    pub fn or(
        &self,
        rival: Match<T>,
        tokens: &[TokenInfo<'_>],
        text: &str,
        start: usize,
        memo: &mut Memo,
    ) -> Match<T> {
        let wins_tie = || beats(self.token, rival.token, tokens, Allowed::NONE);
        self.against(rival, wins_tie, text, start, memo)
    }

    #[inline]
    pub(crate) fn against(
        &self,
        rival: Match<T>,
        wins_tie: impl FnOnce() -> bool,
        text: &str,
        start: usize,
        memo: &mut Memo,
    ) -> Match<T> {
        let Some(body) = self.open(text, start, memo) else { return rival };
        let end = match self.close(text, Span::new(start, body), memo) {
            Ok(end) => end,
            Err(Unclosed { searched }) => {
                memo.unclosed = Some(Span::new(start, body));
                let limit =
                    text.len().saturating_mul(WASTED_PASSES).saturating_add(WASTED_PASSES - 1);
                let is_allowed =
                    memo.closers.waste(self.opening(start), body - start + searched, limit);
                return if is_allowed && rival.found().is_some() {
                    rival
                } else {
                    Match::none(text.len())
                };
            }
        };
        if rival.found().is_none() {
            memo.dead_ends.overtake(end, rival.end);
        }
        match rival.found() {
            Some(rival_end) if rival_end > end || rival_end == end && !wins_tie() => rival,
            _ => Match::new(self.token, end),
        }
    }

    fn opening(&self, start: usize) -> Opening {
        Opening { start, token: self.token.index() }
    }

    #[inline]
    fn open(&self, text: &str, start: usize, memo: &mut Memo) -> Option<usize> {
        memo.contested(|memo| self.opener.longest(text, start, memo))
    }

    fn close(&self, text: &str, opener: Span, memo: &mut Memo) -> Result<usize, Unclosed> {
        let rest = &text[opener.end..];
        let closer = self.closer(text, opener).filter(|it| it.len() <= rest.len()).ok_or(KNOWN)?;
        let pattern = self.pieces.first().filter(|_| matches!(self.closer, [Closer::Pattern]));
        let closes_at = |at: usize, memo: &mut Memo| match pattern {
            Some(pattern) => memo.contested(|memo| pattern.longest(text, at, memo)),
            None => text[at..].starts_with(&*closer).then(|| at + closer.len()),
        };
        if self.nested {
            return self.close_nested(text, opener, closes_at, memo);
        }
        let key = || (pattern.map_or(0, |_| self.token.index()), String::from(&*closer));
        let missing = &memo.closers.missing;
        if !missing.is_empty() && missing.get(&key()).is_some_and(|&from| from <= opener.end) {
            return Err(KNOWN);
        }
        let end = match pattern {
            Some(_) => rest.char_indices().find_map(|(at, _)| closes_at(opener.end + at, memo)),
            None => rest.find(&*closer).map(|at| opener.end + at + closer.len()),
        };
        end.ok_or_else(|| {
            memo.closers.missing.insert(key(), opener.end);
            Unclosed { searched: rest.len() }
        })
    }

    fn close_nested(
        &self,
        text: &str,
        opener: Span,
        closes_at: impl Fn(usize, &mut Memo) -> Option<usize>,
        memo: &mut Memo,
    ) -> Result<usize, Unclosed> {
        if memo.closers.unclosed_nests.contains(&self.opening(opener.start)) {
            return Err(KNOWN);
        }
        let mut inner = Vec::new();
        let mut at = opener.end;
        while let Some(character) = text[at..].chars().next() {
            if let Some(end) = closes_at(at, memo) {
                at = end;
                if inner.pop().is_none() {
                    return Ok(at);
                }
            } else if let Some(end) = self.open(text, at, memo) {
                inner.push(at);
                at = end;
            } else {
                at += character.len_utf8();
            }
        }
        let unclosed = inner.into_iter().chain([opener.start]);
        memo.closers.unclosed_nests.extend(unclosed.map(|start| self.opening(start)));
        Err(Unclosed { searched: text.len() - opener.end })
    }

    /// The text that closes `opener`; empty for a pattern.
    fn closer(&self, text: &str, opener: Span) -> Option<Cow<'a, str>> {
        match self.closer {
            [Closer::Text(whole)] => return Some(Cow::Borrowed(whole)),
            [Closer::Pattern] => return Some(Cow::Borrowed("")),
            _ => {}
        }
        let opener = &text[opener.range()];
        let cuts = self.cut(opener)?;
        let mut closer = String::new();
        for part in self.closer {
            closer.push_str(match *part {
                Closer::Text(text) => text,
                Closer::Piece(piece) => &opener[cuts[piece]..cuts[piece + 1]],
                Closer::Pattern => return None,
            });
        }
        Some(Cow::Owned(closer))
    }

    /// The edges of the pieces in `opener`. Each piece takes as much as the later ones allow.
    fn cut(&self, opener: &str) -> Option<Vec<usize>> {
        let mut cuts = vec![0];
        let mut limit = Some(opener.len());
        let mut budget = opener.len().saturating_mul(WASTED_PASSES).max(MIN_CUT_BUDGET);
        loop {
            let start = *cuts.last()?;
            budget = budget.checked_sub(1 + limit.unwrap_or(0).saturating_sub(start))?;
            let piece = self.pieces.get(cuts.len() - 1);
            if piece.is_none() && start == opener.len() {
                return Some(cuts);
            }
            let end =
                piece.zip(limit.filter(|&limit| limit >= start)).and_then(|(piece, limit)| {
                    piece.longest(&opener[..limit], start, &mut Memo::default())
                });
            limit = Some(opener.len());
            match end {
                Some(end) => cuts.push(end),
                None => limit = opener[..cuts.pop()?].char_indices().next_back().map(|last| last.0),
            }
        }
    }
}
