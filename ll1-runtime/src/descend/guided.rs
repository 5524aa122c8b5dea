//! What the rule functions of a grammar with steered tokens call.
//!
//! A rule says what may follow a token as it takes that token, since the one after it is lexed at
//! once. Lookahead needs to know more, and asks a machine that starts where the rule function stands.

use core::cell::Cell;

use super::alloc::vec::Vec;
use super::language::{Language, info};
use super::lex::allowed::Allowed;
use super::lex::kind::{INVALID, Kind};
use super::lex::source::Cursor;
use super::lex::token::{RawToken, Sight};
use super::lex::tokens::{Lexed, Tokens};
use super::parser::{Parsed, Parser};
use super::steer::Seen;
use super::tables::allow::Allow;
use super::tables::machine::Machine;
use super::tables::steering::Guide;
use super::tree::sink::Sink;

impl<L: Language, S: Sink> Parser<'_, L, S> {
    /// Says which steered tokens may come after the token that is taken next.
    #[inline(always)]
    pub fn allowing(&mut self, allow: &'static Allow<'static>) -> &mut Self {
        self.steer.allow = allow;
        self
    }

    /// [`Self::allowing`] where two of them may tie. `address` is that place in the tables.
    #[inline(always)]
    pub fn allowing_at(&mut self, allow: &'static Allow<'static>, address: u32) -> &mut Self {
        self.steer.address = Some(address);
        self.allowing(allow)
    }

    /// Calls `rule`, and tells it which steered tokens may follow it.
    #[inline(always)]
    pub fn passing<T>(
        &mut self,
        allow: &'static Allow<'static>,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let height = self.steer.callers.follows.len();
        allow.pass_down(&mut self.steer.callers.follows);
        let result = rule(self);
        self.steer.callers.follows.truncate(height);
        result
    }

    /// [`Self::passing`] that also notes the address at which the tables go on after the call.
    #[inline(always)]
    pub fn passing_at<T>(
        &mut self,
        allow: &'static Allow<'static>,
        address: u32,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.calling(address, |p| p.passing(allow, rule))
    }

    /// The token `ahead` places after the next, for the decision at `address` in the tables.
    pub fn peek_steered(&mut self, address: u32, ahead: usize) -> L::Token {
        while self.steer.seen.len() < ahead {
            let next = self.see_one(address);
            self.steer.seen.push_back(next);
        }
        Kind::from_index(self.steer.seen[ahead - 1].sight.kind)
    }

    fn see_one(&mut self, address: u32) -> Seen {
        let (last, before) = match self.steer.seen.back() {
            Some(last) => (last.sight.kind, last.after),
            None => {
                let (token, offset) = self.finished();
                let mut cursor = Cursor { offset, state: self.state };
                self.source.pass(&mut cursor.state, token);
                (token.index(), cursor)
            }
        };
        let (mut after, mut bits, was_asked) = (before, Vec::new(), Cell::new(false));
        if last == INVALID {
            return Seen { sight: Sight::of(INVALID), bits, after };
        }
        // Most tokens are the same whatever is allowed, and need no machine.
        let mut lexed = self.source.next(&mut after, Allowed::probe(&was_asked), None);
        if was_asked.get() {
            let next = Sight::after(self.gap, self.token.index());
            let seen = self.steer.seen.iter().map(|token| token.sight);
            let prefix = [next].into_iter().chain(seen).collect();
            after = before;
            lexed = self
                .guided(address, prefix, &mut bits, |guide| guide.next(&mut after, None))
                .unwrap_or(lexed);
        }
        Tokens::pass(&mut self.source, &mut after, lexed.raw.kind);
        Seen { sight: lexed.sight(), bits, after }
    }

    /// Gives the token that has just been lexed the kind that lookahead picks among those that tie.
    #[inline]
    pub(super) fn settle_kind(&mut self) {
        if let Some(seen) = self.steer.seen.pop_front() {
            if info::<L>(self.token).may_tie {
                self.token = Kind::from_index(seen.sight.kind);
            }
        } else if let Some(address) = self.steer.address.filter(|_| info::<L>(self.token).may_tie) {
            self.break_tie(address);
        }
    }

    fn break_tie(&mut self, address: u32) {
        let bits = self.steer.allowed_bits();
        let raw = RawToken::new(self.token.index(), self.start, self.end);
        let (lexed, after) =
            (Lexed { raw, gap: self.gap, tie: 0 }, Cursor { offset: self.end, state: self.state });
        let kind = self.guided(address, Vec::new(), &mut Vec::new(), |guide| {
            guide.break_tie(lexed, after, &bits)
        });
        self.token = kind.map_or(self.token, Kind::from_index);
    }

    /// Asks a guide whose machine stands at `address`, with the parser's callers.
    fn guided<T>(
        &mut self,
        address: u32,
        prefix: Vec<Sight>,
        bits: &mut Vec<u64>,
        ask: impl FnOnce(&mut Guide<'_>) -> T,
    ) -> Option<T> {
        let steering = L::STEERING?;
        let mut machine = Machine::new(L::TABLES, Some(&steering.places), address, usize::MAX);
        machine.callers = self.steer.callers.fork();
        let tokens = &mut self.source;
        Some(ask(&mut Guide { steering, machine: &machine, tokens, prefix, bits }))
    }
}
