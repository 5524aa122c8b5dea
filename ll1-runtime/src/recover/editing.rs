//! A window as it is after an edit: seen through the edit, lexed again in a branch, or changed for good.

use super::alloc::boxed::Box;
use super::alloc::vec::Vec;
use super::edit::Edit;
use super::lex::kind::INVALID;
use super::lex::source::Cursor;
use super::lex::token::{RawToken, Sight};
use super::slot::{Invention, Slot};
use super::window::{Around, Window};

impl Window<'_> {
    /// What the token looks like that `edit` brings in first. One that replaces another has its gap.
    #[inline]
    pub(crate) fn invented(&self, edit: &Edit, kind: u16) -> Sight {
        Sight::after(if edit.removed == 0 { 0 } else { self.sight(edit.at).gap }, kind)
    }

    /// The token that would stand at `index` after `edit`, if nothing were lexed again.
    #[inline]
    pub(crate) fn edited(&self, edit: &Edit, index: usize) -> Sight {
        if index >= edit.end() {
            return self.sight(edit.original(index));
        }
        match index.checked_sub(edit.at) {
            None => self.sight(index),
            Some(0) => self.invented(edit, edit.inserted[0]),
            Some(later) => Sight::of(edit.inserted[later]),
        }
    }

    /// The tokens that `edit` brings in.
    pub(crate) fn inventions(&self, edit: &Edit) -> Vec<Slot> {
        let mut old = *self.slot(edit.at);
        old.real.end = edit.cut.unwrap_or(old.real.end);
        // Skipped text that is lexed again must come after them.
        let offset = match edit.removed {
            0 if self.relexes(edit) => self.cursor_before(edit.at).offset,
            0 => old.real.span().start,
            _ => old.real.span().end,
        };
        let invention = |index| match self.edited(edit, index) {
            sight if index == edit.at && edit.removed > 0 => old.replaced(sight),
            sight => Slot::inserted(sight, offset),
        };
        (edit.at..edit.end()).map(invention).collect()
    }

    /// Whether the text after `edit` may give other tokens than before. Where many tokens are
    /// skipped and none is steered, the modes stay as they were read.
    #[inline]
    fn relexes(&self, edit: &Edit) -> bool {
        self.is_steered() || edit.cut.is_some() || self.has_state && self.switches_modes(edit)
    }

    /// Whether `edit` inserts a token that switches modes, or removes just such a one.
    pub(crate) fn switches_modes(&self, edit: &Edit) -> bool {
        let switches = |kind: &u16| self.lexing.kinds[usize::from(*kind)].switches_modes();
        edit.inserted.iter().any(switches)
            || edit.removed == 1 && switches(&self.sight(edit.at).kind)
    }

    /// A window on the tokens from `first` on as they would be after `edit`, if it needs one.
    #[inline]
    pub(crate) fn branch(&self, first: usize, edit: &Edit, closers: &[u16]) -> Option<Box<Self>> {
        self.relexes(edit).then(|| self.relexed(first, edit, closers))
    }

    fn relexed(&self, first: usize, edit: &Edit, closers: &[u16]) -> Box<Self> {
        let mut branch = Box::new(Self {
            slots: self.slots[first..edit.at].to_vec(),
            cursors: self.cursors.get(first..edit.at).unwrap_or_default().to_vec(),
            settled: edit.at - first,
            cursor: self.cursor_after(edit, closers),
            skipped: None,
            bits: Vec::new(),
            ..*self
        });
        branch.append(self.inventions(edit), self.cursor_before(edit.at));
        branch
    }

    /// Makes the edit, and gives the tokens that the machine will now never see. With steering, the
    /// lexer goes on as if it had read `closers` in their place.
    pub(crate) fn apply(&mut self, edit: &Edit, closers: &[u16]) -> Vec<RawToken> {
        let removed = edit.at..(edit.at + edit.removed).min(self.slots.len());
        let is_junk =
            |slot: &&Slot| edit.inserted.is_empty() && slot.invention != Some(Invention::Inserted);
        let junk = self.slots[removed.clone()].iter().filter(is_junk).map(|slot| match edit.cut {
            Some(end) => RawToken { kind: INVALID, end, ..slot.real },
            None => slot.real,
        });
        let (junk, inventions) = (junk.collect(), self.inventions(edit));
        let before = self.cursor_before(edit.at);
        if self.relexes(edit) {
            let (cursor, old) = (self.cursor_after(edit, closers), self.slot(edit.at).real.span());
            self.truncate(edit.at, cursor);
            edit.cut.inspect(|_| self.forget_skipped_from(old.start));
            self.append(inventions, before);
            return junk;
        }
        self.slots.drain(removed.clone());
        (edit.at..).zip(inventions).for_each(|(at, slot)| self.slots.insert(at, slot));
        if self.has_state {
            self.cursors.drain(removed);
            let around = Around { before, after: before };
            (edit.at..edit.end()).for_each(|at| self.cursors.insert(at, around));
        }
        self.settled = self.slots.len();
        junk
    }

    fn cursor_before(&self, index: usize) -> Cursor {
        self.cursor(index)
            .unwrap_or_else(|| Cursor { offset: self.previous(index).end, ..self.cursor })
    }

    /// Where the lexer goes on after what `edit` removes, which has no effect.
    fn cursor_after(&self, edit: &Edit, closers: &[u16]) -> Cursor {
        let before = self.cursor_before(edit.at);
        let last = self.cursors.get(edit.at..).and_then(|it| it.get(edit.removed.wrapping_sub(1)));
        let mut cursor = last.map_or(before, |last| last.after.nested_as(before));
        cursor.offset = edit.cut.map_or(cursor.offset, |end| end as usize);
        closers
            .iter()
            .for_each(|&closer| self.lexing.source.borrow_mut().pass(&mut cursor, closer));
        cursor
    }

    /// Adds invented tokens, which end at the cursor.
    fn append(&mut self, inventions: Vec<Slot>, mut before: Cursor) {
        for slot in inventions {
            self.slots.push(slot);
            self.cursors.extend(self.has_state.then_some(Around { before, after: self.cursor }));
            self.lexing.source.borrow_mut().pass(&mut self.cursor, slot.sight.kind);
            before = self.cursor;
        }
        self.settled = self.slots.len();
    }
}
