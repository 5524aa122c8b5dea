//! The tokens that recovery can see: from the first one not yet in the tree to some way ahead.

use super::alloc::vec::Vec;
use super::lex::kind::EOF;
use super::lex::token::RawToken;
use super::tables::code::Tables;
use super::text::span::Span;

/// A token as the machine is to read it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) kind: u16,
    /// What stands in the input. It is of another kind after a replacement, and an empty token
    /// before the next real one after an insertion.
    pub(crate) real: RawToken,
    pub(crate) repair: Option<Invention>,
    /// An opener that starts at this token, or in the skipped text before it, and is never closed.
    pub(crate) unclosed: Option<Span>,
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

pub(crate) struct Window<'a> {
    tables: &'a Tables<'a>,
    source: &'a mut dyn Iterator<Item = RawToken>,
    slots: Vec<Slot>,
    end: Slot,
    /// The skipped tokens that were passed, for the tree.
    pub(crate) skipped: Vec<RawToken>,
}

impl<'a> Window<'a> {
    pub(crate) fn new(
        tables: &'a Tables<'a>,
        source: &'a mut dyn Iterator<Item = RawToken>,
        text_len: usize,
    ) -> Self {
        let real = RawToken::new(EOF, text_len, text_len);
        let end = Slot { kind: EOF, real, repair: None, unclosed: None };
        Self { tables, source, slots: Vec::new(), end, skipped: Vec::new() }
    }

    /// Reads on until `count` tokens are in view or the input ends.
    pub(crate) fn fill(&mut self, count: usize) {
        while self.slots.len() < count {
            let Some(real) = self.source.next() else { return };
            let start = real.span().start;
            if real.unclosed > 0 {
                self.end.unclosed = Some(Span::new(start, start + usize::from(real.unclosed)));
            }
            if self.tables.token(real.kind).skip {
                self.skipped.push(real);
            } else {
                let unclosed = self.end.unclosed.take();
                self.slots.push(Slot { kind: real.kind, real, repair: None, unclosed });
            }
        }
    }

    /// Past what has been filled, the end of input.
    #[inline]
    pub(crate) fn slot(&self, index: usize) -> &Slot {
        self.slots.get(index).unwrap_or(&self.end)
    }

    #[inline]
    pub(crate) fn kind(&self, index: usize) -> u16 {
        self.slot(index).kind
    }

    pub(crate) fn kinds(&self, range: core::ops::Range<usize>) -> Vec<u16> {
        range.map(|index| self.kind(index)).collect()
    }

    /// The kind that would stand at `index` after `edit`.
    #[inline]
    pub(crate) fn edited(&self, edit: Edit, index: usize) -> u16 {
        let inserted = edit.inserted.filter(|_| index == edit.at);
        inserted.unwrap_or_else(|| self.kind(edit.original(index)))
    }

    /// Makes the edit, and gives the tokens that the machine will now never see.
    pub(crate) fn apply(&mut self, edit: Edit) -> Vec<RawToken> {
        let Some(kind) = edit.inserted else {
            let end = (edit.at + edit.removed).min(self.slots.len());
            let removed = self.slots.drain(edit.at.min(end)..end);
            let real = removed.filter(|slot| slot.repair != Some(Invention::Inserted));
            return real.map(|slot| slot.real).collect();
        };
        let old = *self.slot(edit.at);
        if edit.removed == 0 {
            let real = RawToken { end: old.real.start, ..old.real };
            let slot = Slot { kind, real, repair: Some(Invention::Inserted), unclosed: None };
            self.slots.insert(edit.at, slot);
        } else {
            self.slots[edit.at] = Slot { kind, repair: Some(Invention::Replaced), ..old };
        }
        Vec::new()
    }

    /// Ends the input before the first token, and tells where that is. It is not filled again.
    pub(crate) fn cut_off(&mut self) -> usize {
        let start = self.slot(0).real.span().start;
        self.slots.clear();
        self.skipped.retain(|token| token.span().start < start);
        start
    }

    pub(crate) fn drop_first(&mut self, count: usize) {
        self.slots.drain(..count.min(self.slots.len()));
    }
}
