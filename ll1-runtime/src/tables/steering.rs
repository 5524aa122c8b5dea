//! Lexes a token under what the rules allow after the tokens before it.
//!
//! Right after a token, a table tells what is allowed. Further ahead, where a decision has yet to be
//! made, it is what any reading of the tokens between allows. With `%lookahead 2` and
//! `s = "type" NAME | NAME "=" NAME`, the text `type =` also has two readings of its first word, and
//! the token after it shows which one is meant.

use super::alloc::vec::Vec;
use super::allow::{Allow, Places};
use super::lex::allowed::Allowed;
use super::lex::kind::EOF;
use super::lex::source::Cursor;
use super::lex::token::{RawToken, Sight};
use super::lex::tokens::{Lexed, Tokens, rival_kinds, tied_kinds};
use super::machine::Machine;

/// How many tokens are tried in all to break one tie.
const MAX_TRIED: usize = 256;

/// How the rules of a grammar steer its lexer.
#[derive(Clone, Copy, Debug)]
pub struct Steering<'a> {
    pub(crate) places: Places<'a>,
    /// How many tokens may be looked at to break a tie, the tied one included.
    lookahead: usize,
    /// [`Guide::next`]. A program that makes no `Steering` then holds none of this module's code.
    pub(crate) next: Next,
}

type Next = for<'g> fn(&mut Guide<'g>, &mut Cursor, Option<&mut Vec<RawToken>>) -> Lexed;

impl<'a> Steering<'a> {
    /// `places` has an index into `sets` for each address.
    pub const fn new(sets: &'a [&'a Allow<'a>], places: &'a [u16], lookahead: usize) -> Self {
        let places = Places { sets, by_address: places };
        Self { places, lookahead, next: |guide, cursor, skipped| guide.next(cursor, skipped) }
    }
}

/// Steers the lexer for one token.
pub(crate) struct Guide<'a> {
    pub(crate) steering: &'a Steering<'a>,
    pub(crate) machine: &'a Machine<'a>,
    pub(crate) tokens: &'a mut dyn Tokens,
    /// The tokens between the machine and the one that is wanted.
    pub(crate) prefix: Vec<Sight>,
    /// What was allowed for the last token that was lexed.
    pub(crate) bits: &'a mut Vec<u64>,
}

impl Guide<'_> {
    /// [`Tokens::next`] under what the rules allow.
    pub(crate) fn next(
        &mut self,
        cursor: &mut Cursor,
        skipped: Option<&mut Vec<RawToken>>,
    ) -> Lexed {
        let mut bits = core::mem::take(self.bits);
        self.find_allowed(&mut bits);
        let mut lexed = self.tokens.next(cursor, Allowed::new(&bits), skipped);
        let infos = self.machine.tables.tokens;
        match self.machine.scout.filter(|_| infos[usize::from(lexed.raw.kind)].may_tie) {
            Some(scout) => {
                let mode = cursor.state.mode;
                lexed.tie = scout.tie(&rival_kinds(self.tokens, infos, lexed, mode, &bits));
            }
            None => lexed.raw.kind = self.break_tie(lexed, *cursor, &bits),
        }
        *self.bits = bits;
        lexed
    }

    /// Of the allowed tokens that match the text of `lexed`, the first that gets furthest.
    pub(crate) fn break_tie(&mut self, lexed: Lexed, after: Cursor, bits: &[u64]) -> u16 {
        if !self.machine.tables.token(lexed.raw.kind).may_tie {
            return lexed.raw.kind;
        }
        let tied = self.tied(lexed, after, bits);
        if tied.len() == 1 {
            return lexed.raw.kind;
        }
        self.furthest(&tied, after, self.steering.lookahead, &mut { MAX_TRIED }).0
    }

    /// Puts what is allowed after the prefix into `bits`, and tells whether the prefix can be read.
    fn find_allowed(&self, bits: &mut Vec<u64>) -> bool {
        let places = &self.steering.places;
        bits.clear();
        bits.resize(places.at(0).words(), 0);
        if let Some(scout) = self.machine.scout.filter(|_| !self.machine.is_decided()) {
            scout.allow(self.machine, bits);
            return true;
        }
        let mut is_read = false;
        let mut add = |machine: &Machine<'_>| {
            let (allow, follows) =
                (places.at(machine.top.address), machine.callers.follows.top(bits.len()));
            for (index, word) in bits.iter_mut().enumerate() {
                *word |= allow.word(index, follows);
            }
            is_read = true;
            false
        };
        if self.prefix.is_empty() {
            add(self.machine);
        } else {
            self.machine.unlimited().prober().find_reading(&self.prefix, false, &mut add);
        }
        is_read
    }

    fn tied(&mut self, lexed: Lexed, after: Cursor, bits: &[u64]) -> Vec<Sight> {
        let kinds =
            tied_kinds(self.tokens, self.machine.tables.tokens, lexed, after.state.mode, bits);
        kinds.into_iter().map(|kind| Sight::after(lexed.gap, kind)).collect()
    }

    /// The first of `tied` from which most of `count` tokens can be read, and how many that is.
    fn furthest(
        &mut self,
        tied: &[Sight],
        after: Cursor,
        count: usize,
        budget: &mut usize,
    ) -> (u16, usize) {
        let mut best = (tied[0].kind, 0);
        for &token in tied {
            if best.1 == count || *budget == 0 {
                break;
            }
            *budget -= 1;
            self.prefix.push(token);
            let read = self.readable(token.kind, after, count, budget);
            self.prefix.pop();
            if read > best.1 {
                best = (token.kind, read);
            }
        }
        best
    }

    /// How many of `count` tokens can be read, from the prefix's last one on, which is of this kind.
    fn readable(
        &mut self,
        kind: u16,
        mut after: Cursor,
        count: usize,
        budget: &mut usize,
    ) -> usize {
        if count == 1 || kind == EOF {
            let reading = self.machine.unlimited().read_prefix(&self.prefix, false);
            return reading.map_or(0, |_| count);
        }
        let mut bits = Vec::new();
        if !self.find_allowed(&mut bits) {
            return 0;
        }
        self.tokens.pass(&mut after, kind);
        let next = self.tokens.next(&mut after, Allowed::new(&bits), None);
        let tied = self.tied(next, after, &bits);
        1 + self.furthest(&tied, after, count - 1, budget).1
    }
}
