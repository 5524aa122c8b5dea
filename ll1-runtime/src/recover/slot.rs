//! A token as recovery has the machine read it.

use super::lex::token::{RawToken, Sight};
use super::text::lines::{BOM, is_break};
use super::text::span::Span;

const NOT_FIRST: u16 = u16::MAX;
const TAB: u16 = 8;

/// It is copied often, so it is kept small.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) sight: Sight,
    /// What stands in the input. It is of another kind after a replacement, and an empty token
    /// after an insertion.
    pub(crate) real: RawToken,
    pub(crate) invention: Option<Invention>,
    indent: u16,
    opener_start: u32,
    opener_len: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Invention {
    Inserted,
    Replaced,
}

impl Slot {
    /// `unclosed` is this token or a skipped one before it, if that has an opener with no closer.
    #[inline]
    pub(crate) fn new(
        text: &str,
        sight: Sight,
        real: RawToken,
        unclosed: Option<&RawToken>,
    ) -> Self {
        let (opener_start, opener_len) = unclosed.map_or((0, 0), |it| (it.start, it.unclosed));
        let indent = indent_before(text.as_bytes(), real.span()).unwrap_or(NOT_FIRST);
        Self { sight, real, invention: None, indent, opener_start, opener_len }
    }

    pub(crate) fn inserted(sight: Sight, offset: usize) -> Self {
        let real = RawToken::new(sight.kind, offset, offset);
        Self { invention: Some(Invention::Inserted), ..Self::new("", sight, real, None) }
    }

    pub(crate) fn replaced(mut self, sight: Sight) -> Self {
        (self.sight, self.invention, self.opener_len) = (sight, Some(Invention::Replaced), 0);
        self
    }

    /// It takes the place of `removed`, which may have started the line.
    pub(crate) fn moved_to(self, removed: &Self) -> Self {
        Self { indent: self.indent().unwrap_or(removed.indent), ..self }
    }

    /// The columns before it, if it is the first thing on its line.
    #[inline]
    pub(crate) fn indent(&self) -> Option<u16> {
        (self.indent != NOT_FIRST).then_some(self.indent)
    }

    /// An opener that starts at this token, or in the skipped text before it, and is never closed.
    pub(crate) fn unclosed(&self) -> Option<Span> {
        RawToken { start: self.opener_start, unclosed: self.opener_len, ..self.real }.opener()
    }
}

#[inline]
fn indent_before(text: &[u8], token: Span) -> Option<u16> {
    text.get(token.range())?.first().filter(|byte| !byte.is_ascii_whitespace())?;
    let before = &text[..token.start];
    let start =
        before.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).map_or(0, |at| at + 1);
    let (earlier, blanks) = before.split_at(start);
    if earlier.last().is_some_and(|&byte| !is_break(byte)) && earlier != BOM.as_bytes() {
        return None;
    }
    let advance = |columns: u16, &blank: &u8| {
        columns.checked_add(if blank == b'\t' { TAB - columns % TAB } else { 1 })
    };
    blanks.iter().try_fold(0, advance)
}
