//! What earlier scans have shown, so that no text makes the lexer slow.
//!
//! Nothing is recorded until a scan has gone a long way in vain, so ordinary input allocates nothing.

use super::closers::Closers;
use super::dead_ends::DeadEnds;
use super::text::span::Span;
use super::trailing::Verdicts;

#[derive(Debug, Default)]
pub struct Memo {
    pub(crate) dead_ends: DeadEnds,
    pub(crate) closers: Closers,
    pub(crate) verdicts: Verdicts,
    /// The last opener that was found unclosed.
    pub(crate) unclosed: Option<Span>,
    /// Whether a token with an automaton of its own has been tried.
    pub(crate) has_rivals: bool,
}

impl Memo {
    /// Runs a scan whose failure may go unseen, because another token wins. The same text can then
    /// be scanned again, so the scan heeds dead ends from its first character.
    #[inline(always)]
    pub(crate) fn contested<T>(&mut self, scan: impl FnOnce(&mut Self) -> T) -> T {
        self.dead_ends.is_contested = true;
        let found = scan(self);
        self.dead_ends.is_contested = false;
        found
    }
}
