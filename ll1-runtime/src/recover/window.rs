//! The tokens that recovery can see: from the first one not yet in the tree to some way ahead.
//!
//! Most repairs are tried on the same window. Where the text after an edit may give other tokens,
//! as it does with steering, the trial gets a branch of its own.

use core::cell::RefCell;
use core::ops::Range;

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::lex::allowed::Allowed;
use super::lex::info::TokenInfo;
use super::lex::kind::{EOF, INVALID};
use super::lex::source::Cursor;
use super::lex::token::{RawToken, Sight};
use super::lex::tokens::{Lexed, Tokens};
use super::slot::Slot;
use super::tables::machine::{Halt, Machine};
use super::tables::steering::{Guide, Steering};
use super::text::span::Span;

/// Without steering, tokens are lexed this many at a time.
const BATCH: usize = 64;

/// The lexer's cursors around a token.
#[derive(Clone, Copy, Debug)]
pub(super) struct Around {
    pub(super) before: Cursor,
    /// Without the token's own effect.
    pub(super) after: Cursor,
}

/// What all windows on a text have in common.
#[derive(Clone, Copy)]
pub(crate) struct Lexing<'a> {
    pub(crate) text: &'a str,
    pub(crate) kinds: &'a [TokenInfo<'a>],
    pub(crate) source: &'a RefCell<dyn Tokens + 'a>,
    pub(crate) steering: Option<&'a Steering<'a>>,
    /// For a completion, the offset from which on every token blocks the machine.
    pub(crate) stop: Option<usize>,
}

pub(crate) struct Window<'a> {
    pub(crate) lexing: Lexing<'a>,
    pub(super) slots: Vec<Slot>,
    /// Whether the lexer has a state, so that there are `cursors`, one for each slot.
    pub(super) has_state: bool,
    pub(super) cursors: Vec<Around>,
    /// How many slots are final. The others were lexed with no rule to steer them.
    pub(super) settled: usize,
    /// Where the lexer goes on.
    pub(super) cursor: Cursor,
    /// The last token with text that was dropped; an empty one at first.
    pub(super) dropped: Span,
    pub(super) end: Slot,
    /// The skipped tokens that were passed, for the tree. A branch keeps none.
    pub(super) skipped: Option<Vec<RawToken>>,
    /// Room for the bits of what is allowed.
    pub(super) bits: Vec<u64>,
}

impl<'a> Window<'a> {
    pub(crate) fn new(lexing: Lexing<'a>) -> Self {
        let Lexing { text, kinds, source, steering, .. } = lexing;
        let end = Slot::new(text, Sight::of(EOF), RawToken::new(EOF, text.len(), text.len()), None);
        let mut skipped = Vec::new();
        let cursor = source.borrow().start(&mut skipped);
        let has_modes =
            kinds.iter().any(TokenInfo::switches_modes) && !source.borrow().is_supplied();
        let (slots, cursors, bits) = Default::default();
        Self {
            lexing,
            slots,
            has_state: steering.is_some() || has_modes,
            cursors,
            settled: 0,
            cursor,
            dropped: Span::new(cursor.offset, cursor.offset),
            end,
            skipped: Some(skipped),
            bits,
        }
    }

    pub(crate) fn is_steered(&self) -> bool {
        self.lexing.steering.is_some()
    }

    /// Reads on, with no rule to steer, until `count` tokens are in view or the input ends.
    pub(crate) fn fill(&mut self, count: usize) {
        while self.slots.len() < count && !self.has_ended() {
            self.push(None);
        }
        if !self.is_steered() {
            self.settled = self.slots.len();
        }
    }

    /// The token `ahead` places after the one at `at`, for a machine that stands before that one.
    #[inline]
    pub(crate) fn see(&mut self, machine: &Machine<'_>, at: usize, ahead: usize) -> Sight {
        if at + ahead >= self.settled {
            self.settle(machine, at, at + ahead + 1);
        }
        self.sight(at + ahead)
    }

    /// Makes a machine that stands before the token at `at` take it.
    pub(crate) fn advance(&mut self, machine: &mut Machine<'_>, at: usize) -> Result<u16, Halt> {
        machine.advance(|machine, ahead| self.see(machine, at, ahead))
    }

    #[inline(never)]
    fn settle(&mut self, machine: &Machine<'_>, at: usize, count: usize) {
        if !self.is_steered() {
            return self.fill(count + BATCH);
        }
        if let Some(unsettled) = self.cursors.get(self.settled) {
            self.truncate(self.settled, unsettled.before);
        }
        while self.slots.len() < count && !self.has_ended() {
            self.push(Some((machine, at)));
        }
        self.settled = self.slots.len();
    }

    fn has_ended(&self) -> bool {
        self.slots.last().is_some_and(|last| last.sight.kind == EOF)
    }

    /// Lexes one more token. `reader` is a machine, and the index of the token that it stands before.
    fn push(&mut self, reader: Option<(&Machine<'_>, usize)>) {
        let (tokens, before) = (&mut *self.lexing.source.borrow_mut(), self.cursor);
        let earlier = self.skipped.as_ref().map_or(0, Vec::len);
        let Lexed { raw: mut real, gap, tie } = match self.lexing.steering.zip(reader) {
            Some((steering, (machine, at))) => {
                let (prefix, bits) = (self.sights(at..self.slots.len()), &mut self.bits);
                let mut guide = Guide { steering, machine, tokens, prefix, bits };
                (steering.next)(&mut guide, &mut self.cursor, self.skipped.as_mut())
            }
            None => tokens.next(&mut self.cursor, Allowed::NONE, self.skipped.as_mut()),
        };
        if self.has_state {
            self.cursors.push(Around { before, after: self.cursor });
        }
        tokens.pass(&mut self.cursor, real.kind);
        let passed = self.skipped.as_ref().map_or(&[][..], |all| &all[earlier..]);
        let unclosed = [&real].into_iter().chain(passed.iter().rev()).find(|it| it.unclosed > 0);
        let unclosed = unclosed.copied();
        if real.kind != EOF && self.lexing.stop.is_some_and(|stop| real.span().end > stop) {
            real.kind = INVALID;
        }
        let sight = Sight { kind: real.kind, gap, tie };
        self.slots.push(Slot::new(self.lexing.text, sight, real, unclosed.as_ref()));
    }

    /// Keeps `count` tokens, and makes the lexer go on at `cursor`.
    pub(super) fn truncate(&mut self, count: usize, cursor: Cursor) {
        self.slots.truncate(count);
        self.cursors.truncate(count);
        (self.settled, self.cursor) = (self.slots.len(), cursor);
        self.forget_skipped_from(cursor.offset);
    }

    pub(super) fn forget_skipped_from(&mut self, offset: usize) {
        if let Some(skipped) = &mut self.skipped {
            skipped.truncate(skipped.partition_point(|token| token.span().start < offset));
        }
    }

    /// Past what has been filled, the end of input.
    #[inline]
    pub(crate) fn slot(&self, index: usize) -> &Slot {
        self.slots.get(index).unwrap_or(&self.end)
    }

    #[inline]
    pub(crate) fn sight(&self, index: usize) -> Sight {
        self.slot(index).sight
    }

    /// Those of the range that are in view.
    pub(crate) fn slots(&self, range: Range<usize>) -> &[Slot] {
        self.slots.get(range.start..range.end.min(self.slots.len())).unwrap_or_default()
    }

    pub(crate) fn sights(&self, range: Range<usize>) -> Vec<Sight> {
        range.map(|index| self.sight(index)).collect()
    }

    pub(crate) fn text(&self, index: usize) -> &'a str {
        &self.lexing.text[self.slot(index).real.span().range()]
    }

    /// Whether the token at `index` lies past the offset of a completion.
    pub(crate) fn is_stop(&self, index: usize) -> bool {
        self.lexing.stop.is_some_and(|stop| self.slot(index).real.span().end > stop)
    }

    /// The last token before `index` that has text.
    pub(crate) fn previous(&self, index: usize) -> Span {
        let mut spans = self.slots.iter().take(index).map(|slot| slot.real.span());
        spans.rfind(|span| !span.is_empty()).unwrap_or(self.dropped)
    }

    /// The skipped tokens that start within `span`.
    pub(crate) fn skipped_in(&self, span: Span) -> &[RawToken] {
        let all = self.skipped.as_deref().unwrap_or_default();
        let index = |offset| all.partition_point(|token| token.span().start < offset);
        all.get(index(span.start)..index(span.end)).unwrap_or_default()
    }

    /// The mode in which the token at `index` was lexed.
    pub(crate) fn mode(&self, index: usize) -> u16 {
        self.cursors.get(index).map_or(self.cursor, |around| around.after).state.mode
    }

    /// The token at `index` as a reader sees it. A longer literal may stand there that was not tried.
    pub(crate) fn as_written(&self, index: usize) -> Slot {
        let (mut slot, kinds) = (*self.slot(index), self.lexing.kinds);
        let Span { start, end } = slot.real.span();
        if self.is_steered() && kinds[usize::from(slot.real.kind)].literal.is_some() {
            let mut literals = vec![0; kinds.len().div_ceil(64)];
            for (kind, info) in kinds.iter().enumerate() {
                literals[kind / 64] |= u64::from(info.literal.is_some()) << (kind % 64);
            }
            let mode = self.mode(index);
            let longest =
                self.lexing.source.borrow_mut().scan(mode, start, Allowed::new(&literals));
            slot.real.end = longest.found().unwrap_or(end).max(end) as u32;
        }
        slot
    }

    /// If the lexer has a state, its cursor before the token at `index`, which is in view or next.
    #[inline]
    pub(crate) fn cursor(&self, index: usize) -> Option<Cursor> {
        self.has_state.then(|| self.cursors.get(index).map_or(self.cursor, |it| it.before))
    }

    /// Ends the input before the first token, and tells where that is.
    pub(crate) fn cut_off(&mut self) -> usize {
        let start = self.slot(0).real.span().start;
        self.forget_skipped_from(start);
        (self.slots, self.cursors, self.settled) = (Vec::from([self.end]), Vec::new(), 1);
        start
    }

    /// Drops `count` tokens, and passes the skipped ones before them to `keep`.
    pub(crate) fn drop_first(&mut self, count: usize, keep: impl FnMut(RawToken)) {
        let Some(last) = count.checked_sub(1) else { return };
        let Slot { sight, real, .. } = *self.slot(last);
        if let Some(skipped) = &mut self.skipped {
            let is_before = |token: &RawToken| sight.kind == EOF || token.start < real.end;
            skipped.drain(..skipped.partition_point(is_before)).for_each(keep);
        }
        self.dropped = self.previous(count);
        self.slots.drain(..count.min(self.slots.len()));
        self.cursors.drain(..count.min(self.cursors.len()));
        self.settled = self.settled.saturating_sub(count);
    }
}
