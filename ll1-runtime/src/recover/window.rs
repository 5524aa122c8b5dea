//! The tokens that recovery can see: from the first one not yet in the tree to some way ahead.
//!
//! Without steering, a text has one sequence of tokens, and every repair is tried on the same window.
//! With it, what follows an edit is lexed again, so each trial gets a branch of its own.

use core::cell::RefCell;
use core::ops::Range;

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::lex::allowed::Allowed;
use super::lex::info::TokenInfo;
use super::lex::kind::EOF;
use super::lex::source::Cursor;
use super::lex::token::{RawToken, Sight};
use super::lex::tokens::{Lexed, Tokens};
use super::tables::machine::{Halt, Machine};
use super::tables::steering::{Guide, Steering};
use super::text::span::Span;

/// Without steering, tokens are lexed this many at a time.
const BATCH: usize = 64;

/// A token as the machine is to read it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) sight: Sight,
    /// What stands in the input. It is of another kind after a replacement, and an empty token
    /// after an insertion.
    pub(crate) real: RawToken,
    pub(crate) repair: Option<Invention>,
    /// The start and the length of [`Self::unclosed`]. A slot is copied often, so it is kept small.
    opener: (u32, u16),
}

impl Slot {
    /// An opener that starts at this token, or in the skipped text before it, and is never closed.
    pub(crate) fn unclosed(&self) -> Option<Span> {
        RawToken { start: self.opener.0, unclosed: self.opener.1, ..self.real }.opener()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Invention {
    Inserted,
    Replaced,
}

/// Takes `removed` tokens out at `at`, and puts one in their place if `inserted` says so.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    pub(crate) at: usize,
    pub(crate) removed: usize,
    pub(crate) inserted: Option<u16>,
}

impl Edit {
    /// The index before the edit of the token that has `index` after it.
    pub(crate) fn original(self, index: usize) -> usize {
        let inserted = usize::from(self.inserted.is_some());
        if index < self.at + inserted { index } else { index + self.removed - inserted }
    }
}

/// The lexer's cursors around a token.
#[derive(Clone, Copy, Debug)]
struct Around {
    before: Cursor,
    /// Without the token's own effect.
    after: Cursor,
}

pub(crate) struct Window<'a> {
    source: &'a RefCell<dyn Tokens + 'a>,
    steering: Option<&'a Steering<'a>>,
    slots: Vec<Slot>,
    /// One for each slot, with steering.
    cursors: Vec<Around>,
    /// How many slots are final. The others were lexed with no rule to steer them.
    settled: usize,
    /// Where the lexer goes on.
    cursor: Cursor,
    end: Slot,
    /// The skipped tokens that were passed, for the tree. A branch keeps none.
    skipped: Option<Vec<RawToken>>,
    /// Room for the bits of what is allowed.
    bits: Vec<u64>,
}

impl<'a> Window<'a> {
    pub(crate) fn new(
        source: &'a RefCell<dyn Tokens + 'a>,
        steering: Option<&'a Steering<'a>>,
        text_len: usize,
    ) -> Self {
        let real = RawToken::new(EOF, text_len, text_len);
        let end = Slot { sight: Sight::of(EOF), real, repair: None, opener: (0, 0) };
        let mut skipped = Vec::new();
        let cursor = source.borrow().start(&mut skipped);
        let (slots, cursors, bits) = Default::default();
        Self {
            source,
            steering,
            slots,
            cursors,
            settled: 0,
            cursor,
            end,
            skipped: Some(skipped),
            bits,
        }
    }

    pub(crate) fn is_steered(&self) -> bool {
        self.steering.is_some()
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
        let (tokens, before) = (&mut *self.source.borrow_mut(), self.cursor);
        let earlier = self.skipped.as_ref().map_or(0, Vec::len);
        let Lexed { raw: real, gap, tie } = match self.steering.zip(reader) {
            Some((steering, (machine, at))) => {
                let (prefix, bits) = (self.sights(at..self.slots.len()), &mut self.bits);
                let mut guide = Guide { steering, machine, tokens, prefix, bits };
                (steering.next)(&mut guide, &mut self.cursor, self.skipped.as_mut())
            }
            None => tokens.next(&mut self.cursor, Allowed::NONE, self.skipped.as_mut()),
        };
        if self.is_steered() {
            self.cursors.push(Around { before, after: self.cursor });
        }
        tokens.pass(&mut self.cursor, real.kind);
        let passed = self.skipped.as_ref().map_or(&[][..], |all| &all[earlier..]);
        let unclosed = [&real].into_iter().chain(passed.iter().rev()).find(|it| it.unclosed > 0);
        self.slots.push(Slot {
            sight: Sight { kind: real.kind, gap, tie },
            real,
            repair: None,
            opener: unclosed.map_or((0, 0), |it| (it.start, it.unclosed)),
        });
    }

    /// Keeps `count` tokens, and makes the lexer go on at `cursor`.
    fn truncate(&mut self, count: usize, cursor: Cursor) {
        self.slots.truncate(count);
        self.cursors.truncate(count);
        (self.settled, self.cursor) = (self.slots.len(), cursor);
        self.forget_skipped_from(cursor.offset);
    }

    fn forget_skipped_from(&mut self, offset: usize) {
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

    pub(crate) fn sights(&self, range: Range<usize>) -> Vec<Sight> {
        range.map(|index| self.sight(index)).collect()
    }

    /// The token at `index` as a reader sees it. A longer literal may stand there that was not tried.
    pub(crate) fn as_written(&self, index: usize, kinds: &[TokenInfo<'_>]) -> Slot {
        let mut slot = *self.slot(index);
        let (Some(around), Span { start, end }) = (self.cursors.get(index), slot.real.span())
        else {
            return slot;
        };
        if kinds[usize::from(slot.real.kind)].literal.is_some() {
            let mut literals = vec![0; kinds.len().div_ceil(64)];
            for (kind, info) in kinds.iter().enumerate() {
                literals[kind / 64] |= u64::from(info.literal.is_some()) << (kind % 64);
            }
            let mode = around.after.state.mode;
            let longest = self.source.borrow_mut().scan(mode, start, Allowed::new(&literals));
            slot.real.end = longest.found().unwrap_or(end).max(end) as u32;
        }
        slot
    }

    /// With steering, the lexer's cursor before the token at `index`, which has to be in view or next.
    pub(crate) fn cursor(&self, index: usize) -> Option<Cursor> {
        self.is_steered().then(|| self.cursors.get(index).map_or(self.cursor, |it| it.before))
    }

    /// What a token that `edit` brings in looks like. One that replaces another has its gap.
    #[inline]
    pub(crate) fn invented(&self, edit: Edit, kind: u16) -> Sight {
        Sight::after(if edit.removed == 0 { 0 } else { self.sight(edit.at).gap }, kind)
    }

    /// Without steering, the token that would stand at `index` after `edit`.
    #[inline]
    pub(crate) fn edited(&self, edit: Edit, index: usize) -> Sight {
        match edit.inserted {
            Some(kind) if index == edit.at => self.invented(edit, kind),
            _ => self.sight(edit.original(index)),
        }
    }

    /// With steering, a window on the tokens from `first` on as they would be after `edit`.
    pub(crate) fn branch(&self, first: usize, edit: Edit, closers: &[u16]) -> Option<Self> {
        let cursor = self.cursor_after(edit, closers)?;
        let (slots, cursors) = (&self.slots[first..edit.at], &self.cursors[first..edit.at]);
        let mut branch = Self {
            slots: slots.to_vec(),
            cursors: cursors.to_vec(),
            settled: slots.len(),
            cursor,
            skipped: None,
            bits: Vec::new(),
            ..*self
        };
        branch.append(self.invention(edit), self.cursor(edit.at)?);
        Some(branch)
    }

    /// Makes the edit, and gives the tokens that the machine will now never see. With steering, the
    /// lexer goes on as if it had read `closers` in their place.
    pub(crate) fn apply(&mut self, edit: Edit, closers: &[u16]) -> Vec<RawToken> {
        let removed = edit.at..(edit.at + edit.removed).min(self.slots.len());
        let is_junk =
            |slot: &&Slot| edit.inserted.is_none() && slot.repair != Some(Invention::Inserted);
        let junk = self.slots[removed.clone()].iter().filter(is_junk).map(|it| it.real).collect();
        let invention = self.invention(edit);
        if let Some((before, cursor)) = self.cursor(edit.at).zip(self.cursor_after(edit, closers)) {
            self.truncate(edit.at, cursor);
            self.append(invention, before);
        } else {
            self.slots.drain(removed);
            invention.into_iter().for_each(|slot| self.slots.insert(edit.at, slot));
            self.settled = self.slots.len();
        }
        junk
    }

    fn invention(&self, edit: Edit) -> Option<Slot> {
        let (sight, old) = (self.invented(edit, edit.inserted?), *self.slot(edit.at));
        if edit.removed > 0 {
            return Some(Slot { sight, repair: Some(Invention::Replaced), ..old });
        }
        // The skipped text that is lexed again must come after it.
        let at = self.cursor(edit.at).map_or(old.real.start, |cursor| cursor.offset as u32);
        let real = RawToken { start: at, end: at, ..old.real };
        Some(Slot { sight, real, repair: Some(Invention::Inserted), opener: (0, 0) })
    }

    /// With steering, where the lexer goes on after what `edit` removes, which has no effect.
    fn cursor_after(&self, edit: Edit, closers: &[u16]) -> Option<Cursor> {
        let before = self.cursor(edit.at)?;
        let last = self.cursors[edit.at..].get(edit.removed.wrapping_sub(1));
        let mut cursor = last.map_or(before, |last| last.after.nested_as(before));
        closers.iter().for_each(|&closer| self.source.borrow_mut().pass(&mut cursor, closer));
        Some(cursor)
    }

    /// Adds an invented token, which ends at the cursor.
    fn append(&mut self, invention: Option<Slot>, before: Cursor) {
        if let Some(slot) = invention {
            self.slots.push(slot);
            self.cursors.push(Around { before, after: self.cursor });
            self.source.borrow_mut().pass(&mut self.cursor, slot.sight.kind);
            self.settled = self.slots.len();
        }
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
        self.slots.drain(..count.min(self.slots.len()));
        self.cursors.drain(..count.min(self.cursors.len()));
        self.settled = self.settled.saturating_sub(count);
    }
}
