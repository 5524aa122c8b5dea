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
}
