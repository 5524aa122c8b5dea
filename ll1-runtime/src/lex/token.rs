//! A token in a text.

use super::text::span::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RawToken {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) kind: u16,
    /// The length of an opener that starts here and is never closed, or zero.
    pub(crate) unclosed: u16,
}

impl RawToken {
    #[inline]
    pub(crate) fn new(kind: u16, start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32, kind, unclosed: 0 }
    }

    #[inline]
    pub(crate) fn span(self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }

    /// The opener that starts here and is never closed.
    pub(crate) fn opener(self) -> Option<Span> {
        let start = self.start as usize;
        (self.unclosed > 0).then(|| Span::new(start, start + usize::from(self.unclosed)))
    }
}

/// What a decision sees of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sight {
    pub(crate) kind: u16,
    /// A bit for each sort of skipped token that guards ask about and that lies before this one.
    pub(crate) gap: u8,
    /// Where a scout has to choose among several kinds, the number that it has given their list.
    pub(crate) tie: u16,
}

impl Sight {
    /// A token with nothing skipped before it.
    pub(crate) const fn of(kind: u16) -> Self {
        Self::after(0, kind)
    }

    pub(crate) const fn after(gap: u8, kind: u16) -> Self {
        Self { kind, gap, tie: 0 }
    }
}
