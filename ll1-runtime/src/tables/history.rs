//! The choices that a reading has made, kept so that readings share their past.
//!
//! A reading's history starts where its innermost rule did. A call that has ended is one entry,
//! which holds the history of that call. So two readings that meet in one call of a rule can be
//! compared, whoever its callers are.

use super::alloc::vec::Vec;

/// The address of a choice among tokens that match the same text.
pub(crate) const TIE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    /// The index of the token before which it is made.
    pub(crate) token: u32,
    /// That of a fork, or [`TIE`].
    pub(crate) address: u32,
    /// Zero for the way that is preferred.
    pub(crate) rank: u16,
    /// The fork's branch, or the token's kind.
    pub(crate) picked: u16,
}

/// One of the [`Histories`]. The default has no entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct History(u32);

#[derive(Clone, Copy, Debug)]
enum Event {
    Choice(Choice),
    Call(History),
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    before: History,
    length: u32,
    event: Event,
}

#[derive(Debug, Default)]
pub(crate) struct Histories {
    entries: Vec<Entry>,
    /// Room for [`Self::choices`].
    pending: Vec<History>,
}

impl Histories {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
    }

    #[inline]
    pub(crate) fn with_choice(&mut self, before: History, choice: Choice) -> History {
        self.push(before, Event::Choice(choice))
    }

    #[inline]
    pub(crate) fn with_call(&mut self, before: History, call: History) -> History {
        if call == History::default() { before } else { self.push(before, Event::Call(call)) }
    }

    /// Whether `one` takes the preferred way where the two first part. Adds its steps to `work`.
    pub(crate) fn precedes(&self, mut one: History, mut other: History, work: &mut usize) -> bool {
        while let Some((a, b)) = self.entry(one).zip(self.entry(other)).filter(|_| one != other) {
            *work += 1;
            (one, other) = match (a.event, b.event) {
                _ if a.length > b.length => (a.before, other),
                _ if a.length < b.length => (one, b.before),
                _ if a.before != b.before => (a.before, b.before),
                (Event::Call(a), Event::Call(b)) => (a, b),
                (Event::Choice(a), Event::Choice(b)) => return a.rank < b.rank,
                _ => break,
            };
        }
        false
    }

    /// Adds the choices of a history to `trail`, the last one first.
    pub(crate) fn choices(&mut self, history: History, trail: &mut Vec<Choice>) {
        self.pending.push(history);
        while let Some(next) = self.pending.pop() {
            let Some(Entry { before, event, .. }) = self.entry(next) else { continue };
            self.pending.push(before);
            match event {
                Event::Choice(choice) => trail.push(choice),
                Event::Call(call) => self.pending.push(call),
            }
        }
    }

    #[inline]
    fn push(&mut self, before: History, event: Event) -> History {
        let length = self.entry(before).map_or(0, |entry| entry.length) + 1;
        self.entries.push(Entry { before, length, event });
        History(self.entries.len() as u32)
    }

    #[inline]
    fn entry(&self, history: History) -> Option<Entry> {
        self.entries.get((history.0 as usize).wrapping_sub(1)).copied()
    }
}
