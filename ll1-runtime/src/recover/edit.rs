//! A change to the tokens of the input.

use core::ops::Deref;

/// The most tokens that one repair inserts.
pub(crate) const MAX_INSERTED: usize = 7;

/// A few kinds of token, in order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Phrase {
    kinds: [u16; MAX_INSERTED],
    len: u8,
}

impl Phrase {
    pub(crate) fn of(kind: u16) -> Self {
        Self::default().then(kind)
    }

    /// With one more token, if there is room.
    pub(crate) fn then(mut self, kind: u16) -> Self {
        if let Some(place) = self.kinds.get_mut(usize::from(self.len)) {
            (*place, self.len) = (kind, self.len + 1);
        }
        self
    }
}

impl Deref for Phrase {
    type Target = [u16];

    #[inline]
    fn deref(&self) -> &[u16] {
        &self.kinds[..usize::from(self.len)]
    }
}

/// Takes `removed` tokens out at `at`, and puts `inserted` in their place. If it does both, it
/// removes one token, whose text is read as the first of those inserted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    pub(crate) at: usize,
    pub(crate) removed: usize,
    pub(crate) inserted: Phrase,
    /// The offset at which the removed token is to end, if that is not its own end.
    pub(crate) cut: Option<u32>,
}

impl Edit {
    pub(crate) fn insert(at: usize, inserted: Phrase) -> Self {
        Self { at, removed: 0, inserted, cut: None }
    }

    pub(crate) fn remove(at: usize, removed: usize) -> Self {
        Self { removed, ..Self::insert(at, Phrase::default()) }
    }

    pub(crate) fn replace(at: usize, inserted: Phrase) -> Self {
        Self { removed: 1, ..Self::insert(at, inserted) }
    }

    /// The index after the edit of the first token that it leaves alone.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.at + usize::from(self.inserted.len)
    }

    /// The index before the edit of the token that has `index` after it.
    #[inline]
    pub(crate) fn original(&self, index: usize) -> usize {
        match index.checked_sub(self.end()) {
            Some(later) => self.at + self.removed + later,
            None => index.min(self.at),
        }
    }
}
