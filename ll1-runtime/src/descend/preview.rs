//! Keeps the tokens that decisions have looked at, in a grammar with forks.
//!
//! In `a.b = c`, several forks in a row look at the same tokens, and then the rules take them. Each
//! is lexed once, unless it depends on what is allowed.

use core::cell::Cell;

use super::alloc::vec::Vec;
use super::language::{Language, steers};
use super::lex::allowed::Allowed;
use super::lex::kind::{EOF, INVALID, Kind};
use super::lex::source::Cursor;
use super::lex::token::Sight;
use super::parser::Parser;
use super::scouting::whole_token;
use super::tree::sink::Sink;

/// Tokens that lie further ahead are not kept.
const MAX_AHEAD: u32 = 128;

/// A token, and the place after it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Preview {
    /// How many tokens come before it.
    index: u32,
    pub(super) kind: u16,
    pub(super) gap: u8,
    /// Whether the tree has to be told of skipped tokens before it.
    has_skipped: bool,
    start: usize,
    /// Its own effect on the lexer's state is still to come.
    pub(super) after: Cursor,
}

/// A ring, which is empty until it is first used.
#[derive(Debug, Default)]
pub(super) struct Previews(Vec<Preview>);

impl Preview {
    #[inline(always)]
    pub(super) fn sight(&self) -> Sight {
        Sight::after(self.gap, self.kind)
    }
}

impl Previews {
    #[inline(always)]
    fn get(&self, index: u32) -> Option<&Preview> {
        self.0.get((index % MAX_AHEAD) as usize).filter(|it| it.index == index)
    }

    #[inline(always)]
    fn keep(&mut self, preview: Preview) {
        if self.0.is_empty() {
            self.0.resize(MAX_AHEAD as usize, Preview { index: u32::MAX, ..preview });
        }
        self.0[(preview.index % MAX_AHEAD) as usize] = preview;
    }
}

impl<L: Language, S: Sink> Parser<'_, L, S> {
    /// The next token, from which to look further.
    #[inline(always)]
    pub(super) fn preview(&self) -> Preview {
        let (token, offset) = self.finished();
        let Self { gap, start, state, .. } = *self;
        let (index, after) = (self.steer.token, Cursor { offset, state });
        Preview { index, kind: token.index(), gap, has_skipped: false, start, after }
    }

    /// Moves `at` on by one token. `None` where there is none, or only a scout can tell which it is.
    #[inline(always)]
    pub(super) fn advance_preview(&mut self, at: &mut Preview) -> Option<()> {
        match self.steer.previews.get(at.index.wrapping_add(1)) {
            Some(known) => *at = *known,
            None => self.lex_preview(at)?,
        }
        Some(())
    }

    /// The token `ahead` places after the next, if no token so far depends on what is allowed.
    pub(super) fn preview_ahead(&mut self, ahead: usize) -> Option<Sight> {
        let mut at = self.preview();
        for _ in 0..ahead {
            if at.kind != EOF {
                self.advance_preview(&mut at)?;
            }
        }
        Some(at.sight())
    }

    /// Makes the token that is due the next one, if it has been kept and needs no more than that.
    #[inline(always)]
    pub(super) fn load_preview(&mut self) -> bool {
        let known = self.steer.previews.get(self.steer.token);
        let Some(known) = known.filter(|it| !it.has_skipped) else { return false };
        (self.token, self.gap) = (Kind::from_index(known.kind), known.gap);
        (self.start, self.end, self.state) = (known.start, known.after.offset, known.after.state);
        true
    }

    #[inline(always)]
    fn lex_preview(&mut self, at: &mut Preview) -> Option<()> {
        if matches!(at.kind, EOF | INVALID) {
            return None;
        }
        self.source.pass(&mut at.after.state, Kind::from_index(at.kind));
        let (was_asked, mut has_skipped) = (Cell::new(false), false);
        let allowed = Allowed::probe(&was_asked);
        let found = whole_token(&mut self.source, &mut at.after, allowed, &mut has_skipped);
        if steers::<L>() && was_asked.get() {
            return None;
        }
        (at.index, at.kind, at.gap) = (at.index.wrapping_add(1), found.token.index(), found.gap);
        (at.start, at.has_skipped) = (found.start, has_skipped);
        if at.index.wrapping_sub(self.steer.token) < MAX_AHEAD {
            self.steer.previews.keep(*at);
        }
        Some(())
    }
}
